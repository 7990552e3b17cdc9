"""The two-sample runs test, exact over the orders of tied values."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType

from flint import fmpq, fmpz
from sympy import Rational

from exactruns.arithmetic.digits import significant
from exactruns.arithmetic.exact import to_sympy
from exactruns.conventions import pvalues
from exactruns.conventions.corrections import NormalApproximation
from exactruns.conventions.presets import settle
from exactruns.distributions.public import Runs, counts_of
from exactruns.distributions.tie_orders import orders_by_runs, tied_across
from exactruns.errors import InputError, TooLargeError, plural
from exactruns.procedures.display import exact_or_reason, hypothesis, summary
from exactruns.sequences.values import Values, read_values, require_numbers


@dataclass(frozen=True, repr=False)
class TwoSampleResult:
    """The result of `two_sample_test`. ``tied`` counts the values that both samples share."""

    distribution: Runs
    alternative: str
    rule: str
    tied: int
    missing: int
    _orders: tuple[tuple[int, int], ...]
    _correction: str

    @property
    def run_counts(self) -> Mapping[int, Rational]:
        """Each possible number of runs, with its probability over the orders of the ties."""
        total = sum(count for _, count in self._orders)
        return MappingProxyType({r: to_sympy(fmpq(count, total)) for r, count in self._orders})

    @cached_property
    def statistic(self) -> int:
        """The number of runs that gives the largest p-value; of several, the largest."""
        if len(self._orders) == 1 or self.alternative != "two-sided":
            return self._orders[0 if self.alternative == "greater" else -1][0]
        return self._sweep[0]

    @cached_property
    def pvalue(self) -> Rational:
        """The largest exact p-value that any order of the ties gives."""
        return self.distribution.pvalue(
            self.statistic, alternative=self.alternative, rule=self.rule
        )

    @property
    def pvalue_range(self) -> tuple[Rational, Rational]:
        """The smallest and the largest exact p-value over the orders of the ties."""
        return self._sweep[1], self.pvalue

    @property
    def mean_pvalue(self) -> Rational:
        """Siegel's (1956) average p-value, each order of the ties weighing the same."""
        return self._sweep[2]

    @property
    def notes(self) -> tuple[str, ...]:
        if len(self._orders) == 1:
            return ()
        fewest, most = self._orders[0][0], self._orders[-1][0]
        return (
            f"{plural(self.tied, 'value')} tied across the samples allow from "
            f"{fewest} to {most} runs. Each p-value is the largest of theirs.",
        )

    def normal(self, *, correction: str | None = None) -> NormalApproximation:
        """The normal approximation at ``statistic``."""
        chosen = self._correction if correction is None else correction
        return self.distribution.normal(
            self.statistic, alternative=self.alternative, correction=chosen
        )

    @cached_property
    def _sweep(self) -> tuple[int, Rational, Rational]:
        """The statistic, the smallest p-value and the mean one, in a pass that stores none."""
        runs, rule = counts_of(self.distribution), pvalues.select(self.alternative, self.rule)
        largest, smallest, weighted = (fmpz(-1), 0), 2 * runs.total, fmpz(0)
        for r, orders in self._orders:
            count = rule(runs, r)
            largest, smallest = max(largest, (count, r)), min(smallest, count)
            weighted += orders * count
        mean = runs.share(weighted) / sum(orders for _, orders in self._orders)
        return largest[1], to_sympy(runs.share(smallest)), to_sympy(mean)

    def __repr__(self) -> str:
        try:
            runs = str(self.statistic)
        except TooLargeError:
            runs = f"{self._orders[0][0]} to {self._orders[-1][0]}"
        facts = {
            "runs": f"{runs} (expected {significant(self.distribution.mean())})",
            "distribution": self.distribution,
            "alternative": hypothesis(self.alternative, self.rule),
            "exact p": exact_or_reason(lambda: self.pvalue),
        }
        if len(self._orders) > 1:
            facts["smallest p"] = exact_or_reason(lambda: self.pvalue_range[0])
            facts["average p"] = exact_or_reason(lambda: self.mean_pvalue)
        return summary("Two-sample runs test", facts, self.notes)


def two_sample_test(
    x: Iterable[object],
    y: Iterable[object],
    *,
    alternative: str = "less",
    rule: str | None = None,
    like: str | None = None,
) -> TwoSampleResult:
    """Test whether two samples come from one distribution (Wald and Wolfowitz, 1940).

    The pooled values are sorted and the runs of sample labels counted. A difference shows as too
    few runs, so the default alternative is ``less``.

    >>> result = two_sample_test([10, 14, 17, 19, 34], [12, 13, 17, 19, 22])
    >>> dict(result.run_counts), result.mean_pvalue
    ({7: 3/4, 9: 1/4}, 55/63)
    """
    return two_sample_result(_sample(x, "x"), _sample(y, "y"), alternative, rule, like)


def two_sample_result(
    x: Values, y: Values, alternative: str, rule: str | None, like: str | None
) -> TwoSampleResult:
    choices = settle(like, rule=rule)
    pvalues.select(alternative, choices.rule)
    groups = pooled_groups(x, y)
    return TwoSampleResult(
        distribution=Runs(len(x.items), len(y.items)),
        alternative=alternative,
        rule=choices.rule,
        tied=tied_across(groups),
        missing=x.missing + y.missing,
        _orders=tuple((r, int(count)) for r, count in orders_by_runs(groups).items()),
        _correction=choices.correction,
    )


def pooled_groups(x: Values, y: Values) -> list[tuple[int, int]]:
    """How often each distinct value, in rising order, occurs in each sample."""
    in_x, in_y = Counter(x.exact_items()), Counter(y.exact_items())
    return [(in_x[value], in_y[value]) for value in sorted(in_x.keys() | in_y.keys())]


def _sample(data: object, name: str) -> Values:
    try:
        return require_numbers(read_values(data, labels_allowed=True), "the two-sample test")
    except InputError as error:
        raise InputError(f"sample {name}: {error}") from None
