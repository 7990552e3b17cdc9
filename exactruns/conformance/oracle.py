"""What each convention answers for a case.

A convention is a reading, which turns the data into runs, and a method, which turns runs into a
number.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product
from typing import get_args

from flint import fmpq

from exactruns import limits
from exactruns.arithmetic import tails
from exactruns.arithmetic.digits import Value, rational
from exactruns.conformance.cases import Case, Suite
from exactruns.conformance.protocol import Output, Reference
from exactruns.conventions import pvalues
from exactruns.conventions.corrections import (
    CORRECTIONS,
    DEFAULT_CORRECTION,
    normal_pvalue,
    z_score,
)
from exactruns.distributions import run_lengths
from exactruns.distributions.counts import Counts, TabulatedCounts
from exactruns.distributions.many_categories import category_counts
from exactruns.distributions.run_lengths import Lengths
from exactruns.distributions.tie_orders import orders_by_runs
from exactruns.distributions.updown import UpDown
from exactruns.errors import InputError
from exactruns.procedures.run_length import METHODS, parts_of, run_length_result
from exactruns.procedures.two_sample import pooled_groups
from exactruns.sequences.classify import TIES, UPDOWN_TIES, classify, directions
from exactruns.sequences.symbols import count_runs
from exactruns.sequences.values import Values, read_values

# Every value that a convention accepts. None: the input is not valid under it. Empty: it is
# valid, but too large for us to say.
Accepted = tuple[Value, ...] | None

TIE_ORDERS = ("x-first", "y-first", "most-runs", "fewest-runs", "largest-p", "mean-p", "any-order")

_LARGEST_TABULATED = 1_100
_CHI_SQUARE_DF: dict[str, Callable[[fmpq, Sequence[Lengths]], fmpq]] = {
    "chi-square": lambda df, parts: df,
    "chi-square/floor": lambda df, parts: fmpq(max(1, int(df.floor()))),
    "chi-square/rounded": lambda df, parts: fmpq(max(1, int((df + fmpq(1, 2)).floor()))),
    "chi-square/floor+1": lambda df, parts: fmpq(df.floor() + 1),
    "chi-square/floor+1-below-10": lambda df, parts: (
        fmpq(df.floor() + 1) if any(min(p.r, p.n - p.r) < 10 for p in parts) else df
    ),
}


def methods(output: Output) -> list[str]:
    # Our own default comes last: of equal fits, the first is the one a program is known by.
    names = sorted(CORRECTIONS, key=lambda name: name == DEFAULT_CORRECTION)
    normal = [f"normal/{name}" for name in names]
    if output.quantity == "z":
        return normal
    if output.quantity != "pvalue":
        return ["exact"]
    if output.test == "run-length":
        return ["exact", *_CHI_SQUARE_DF]
    two_sided = output.alternative == "two-sided"
    return [*([f"exact/{rule}" for rule in pvalues.RULES] if two_sided else ["exact"]), *normal]


def readings(output: Output) -> list[str]:
    suite = output.suite
    if suite.form != "series" or (suite.test == "runs" and suite.data != "numeric"):
        return [""]
    if suite.test == "runs":
        references = [output.reference] if output.reference else get_args(Reference)
        return [f"{reference}/{ties}" for reference, ties in product(references, TIES)]
    if suite.test == "two-sample":
        of_p = ("largest-p", "mean-p") if output.quantity != "pvalue" else ()
        return [f"ties/{order}" for order in TIE_ORDERS if order not in of_p]
    return [f"ties/{ties}" for ties in UPDOWN_TIES] if suite.test == "updown" else list(METHODS)


@dataclass(frozen=True)
class Observation:
    """A case under one reading. ``orders`` weighs each number of runs that it leaves possible."""

    sizes: tuple[int, ...]
    runs: Counts
    orders: tuple[tuple[int, int], ...]
    parts: tuple[Lengths, ...] = ()


class Oracle:
    """Remembers its work, which the outputs of one program share."""

    def __init__(self) -> None:
        self.observe = lru_cache(maxsize=50_000)(self._observe)
        self._values = lru_cache(maxsize=2_000)(_values)
        self._counts = lru_cache(maxsize=5_000)(_counts)
        self._value = lru_cache(maxsize=200_000)(_value)

    def accepted(self, output: Output, case: Case, reading: str, method: str) -> Accepted:
        seen = self.observe(output.suite, case, reading)
        if seen is None or (method.startswith("normal") and not seen.runs.variance):
            return None
        if seen.parts:
            return _of_run_lengths(seen.parts, output.quantity, method, case.n)
        needs_counts = method.startswith("exact") and output.quantity != "statistic"
        largest = _LARGEST_TABULATED if isinstance(seen.runs, TabulatedCounts) else case.n
        if needs_counts and case.n > largest:
            return ()
        if case.p is not None:
            return _quantiles(seen.runs, case, output.quantity)
        asked = (method, output.quantity, output.alternative)
        values = [self._value(seen.runs, r, *asked) for r, _ in seen.orders]
        if reading == "ties/largest-p":
            return (max(values),)
        if reading == "ties/mean-p":
            weighted = (rational(v) * w for v, (_, w) in zip(values, seen.orders, strict=True))
            return (sum(weighted, fmpq(0)) / sum(weight for _, weight in seen.orders),)
        return tuple(values)

    def _observe(self, suite: Suite, case: Case, reading: str) -> Observation | None:
        if case.x is None:
            return Observation(case.sizes, self._counts(case.sizes), ((case.r or 0, 1),))
        x, *others = self._values(case)
        first, _, second = reading.partition("/")
        if suite.test == "two-sample":
            sizes = (len(x.items), len(others[0].items))
            return Observation(sizes, self._counts(sizes), _orders(x, others[0], second))
        try:
            if suite.test == "updown":
                symbols = directions(x, second)
            elif suite.data != "numeric":
                symbols = classify(x, "categorical", None, "skip")
            else:
                if first == "difference":
                    x = Values([b - a for a, b in pairwise(x.items)], numeric=True)
                reference = 0 if first in ("zero", "difference") else first
                symbols = classify(x, "numeric", reference, second)
            parts: tuple[Lengths, ...] = ()
            if suite.test == "run-length":
                table = dict(zip(symbols.names, symbols.lengths, strict=True))
                parts = tuple(parts_of(run_length_result(table, reading, None)).values())
        except InputError:
            return None
        used = (len(symbols.codes) + 1,) if suite.test == "updown" else symbols.sizes
        return Observation(used, self._counts(used), ((symbols.runs, 1),), parts)


def _values(case: Case) -> list[Values]:
    return [read_values(series.values()) for series in (case.x, case.y) if series]


def _counts(sizes: tuple[int, ...]) -> Counts:
    return UpDown(*sizes) if len(sizes) == 1 else category_counts(sizes)


def _orders(x: Values, y: Values, order: str) -> tuple[tuple[int, int], ...]:
    groups = pooled_groups(x, y)
    if order in ("x-first", "y-first"):
        turn = (0, 1) if order == "x-first" else (1, 0)
        return ((count_runs([label for group in groups for label in turn if group[label]]), 1),)
    orders = tuple((r, int(count)) for r, count in orders_by_runs(groups).items())
    return {"most-runs": orders[-1:], "fewest-runs": orders[:1]}.get(order, orders)


def _value(runs: Counts, r: int, method: str, quantity: str, alternative: str) -> Value:
    kind, _, name = method.partition("/")
    if quantity == "statistic":
        return r
    if kind == "normal":
        return (z_score if quantity == "z" else normal_pvalue)(runs, r, alternative, name)
    if quantity == "pvalue":
        return runs.share(pvalues.select(alternative, name or None)(runs, r))
    counts = {"pmf": runs.exactly(r), "cdf": runs.at_most(r), "sf": runs.at_least(r + 1)}
    share = runs.share(counts[quantity.removeprefix("log")])
    return tails.context().log(tails.real(share)) if quantity.startswith("log") else share


def _quantiles(runs: Counts, case: Case, quantity: str) -> tuple[int, ...]:
    """A level such as 0.025 is not a double, so a tail that equals it may go either way."""
    level = rational(case.p) if quantity == "ppf" else 1 - rational(case.p)
    strictness = (False,) if "boundary" in case.flags else (False, True)
    return tuple(dict.fromkeys(runs.quantile(level, strict=strict) for strict in strictness))


def _of_run_lengths(parts: Sequence[Lengths], quantity: str, method: str, n: int) -> Accepted:
    statistic, df = run_lengths.statistic(parts), run_lengths.degrees_of_freedom(parts)
    if quantity != "pvalue":
        return (df if quantity == "df" else statistic,)
    if method != "exact":
        return (tails.chi_square_sf(statistic, _CHI_SQUARE_DF[method](df, parts)),)
    return (run_lengths.exact_pvalue(parts),) if n <= limits.RUN_LENGTHS // 2 else ()
