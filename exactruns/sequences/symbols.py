"""A sequence of category codes, and its runs."""

import operator
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby


@dataclass(frozen=True)
class Symbols:
    """``codes`` index ``names``. ``tied`` values were settled by the rule ``ties``."""

    codes: list[int]
    names: tuple[str, ...]
    kind: str
    reference: Fraction | None = None
    reference_name: str | None = None
    ties: str | None = None
    tied: int = 0
    is_nearly_tied: bool = False

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        counts = Counter(self.codes)
        return tuple(counts[code] for code in range(len(self.names)))

    @cached_property
    def runs(self) -> int:
        return count_runs(self.codes)

    @cached_property
    def lengths(self) -> tuple[Counter[int], ...]:
        """For each category, how many of its runs have each length."""
        tallies: tuple[Counter[int], ...] = tuple(Counter() for _ in self.names)
        for code, run in groupby(self.codes):
            tallies[code][len(list(run))] += 1
        return tallies


def count_runs(codes: list[int]) -> int:
    """
    >>> count_runs([0, 0, 1, 0])
    3
    """
    return 1 + sum(map(operator.ne, codes, codes[1:]))
