"""The sets of distributions that a table ranges over, and what computing them costs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from exactruns import limits
from exactruns.distributions.counts import Counts
from exactruns.distributions.public import Runs, UpDownRuns, counts_of
from exactruns.errors import InputError, TooLargeError

Key = tuple[int, ...]

# Limits come from a rough cost in microseconds, so that no table takes much over five minutes.
_BUDGET = 300_000_000


class Family(NamedTuple):
    """``fields`` name the parts of a key. ``cost`` is that of one distribution of n values."""

    title: str
    fields: tuple[str, ...]
    counts: Callable[..., Counts]
    largest: int
    cost: Callable[[int], float]


def _equal_categories(k: int, size: int) -> Counts:
    if k > limits.CATEGORIES:
        raise InputError(f"{k:,} categories are past the limit, {limits.CATEGORIES:,}")
    return counts_of(Runs(*[size] * k))


TWO = Family(
    "runs in two categories",
    ("n1", "n2"),
    lambda a, b: counts_of(Runs(a, b)),
    limits.TWO_CATEGORIES,
    lambda n: 80 + n / 2,
)
UPDOWN = Family(
    "runs up and down",
    ("n",),
    lambda n: counts_of(UpDownRuns(n)),
    limits.UP_AND_DOWN,
    lambda n: 100 + n**2.5 / 200,
)
EQUAL = Family(
    "runs in k categories of equal size",
    ("k", "size"),
    _equal_categories,
    limits.MANY_CATEGORIES,
    lambda n: 100 + n**2.5 / 200,
)
FAMILIES = (TWO, UPDOWN, EQUAL)


@dataclass(frozen=True)
class Span:
    """Rows are n1, n, or the categories' size. Columns are n2, or k; runs up and down have none."""

    family: Family
    rows: range
    columns: Sequence[int] = ()

    def keys(self, row: int) -> Iterator[Key]:
        if self.family is UPDOWN:
            return iter([(row,)])
        return ((row, c) if self.family is TWO else (c, row) for c in self.columns)

    @property
    def size(self) -> int:
        return len(self.rows) * max(1, len(self.columns))

    @property
    def largest_n(self) -> int:
        if self.family is EQUAL:
            return self.rows[-1] * max(self.columns)
        return self.rows[-1] + sum(self.columns[-1:])


def require_affordable(family: Family, n: int, entries: int, cost_of_entry: float) -> None:
    if n > family.largest:
        raise TooLargeError(
            f"tables of {family.title} are limited to n = {family.largest:,} values in all, "
            f"and this one reaches n = {n:,}"
        )
    most = min(limits.TABLE_ENTRIES, int(_BUDGET / cost_of_entry))
    if entries > most:
        raise TooLargeError(
            f"this table has up to {entries:,} entries; with n up to {n:,} the limit is {most:,}"
        )
