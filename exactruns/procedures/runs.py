"""The tests on the number of runs in one series."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from sympy import Rational

from exactruns.arithmetic.digits import rational, significant
from exactruns.arithmetic.exact import Real, to_sympy
from exactruns.conventions import pvalues
from exactruns.conventions.corrections import NormalApproximation
from exactruns.conventions.presets import Preset, settle
from exactruns.distributions.public import Distribution, Runs, UpDownRuns
from exactruns.errors import plural, quote
from exactruns.procedures.display import exact_or_reason, hypothesis, summary
from exactruns.sequences.classify import classify, directions, lookalikes
from exactruns.sequences.symbols import Symbols
from exactruns.sequences.values import Values, read_values

# Beside categories of at least this size, a category of one is worth a second look.
_USUAL_CATEGORY = 5


@dataclass(frozen=True, repr=False)
class RunsResult:
    """The result of `runs_test` or `updown_test`.

    ``statistic`` is the number of runs, and ``distribution`` its null distribution. ``tied``
    counts the values that the tie rule settled, and ``missing`` those dropped.
    """

    statistic: int
    distribution: Distribution
    alternative: str
    rule: str
    reference: Rational | None
    tied: int
    missing: int
    notes: tuple[str, ...]
    _correction: str
    _title: str

    @cached_property
    def pvalue(self) -> Rational:
        """The exact p-value. Past the distribution's limit, this raises `TooLargeError`."""
        return self.distribution.pvalue(
            self.statistic, alternative=self.alternative, rule=self.rule
        )

    def normal(self, *, correction: str | None = None) -> NormalApproximation:
        """The normal approximation, by default with the correction that ``like`` chose."""
        return self.distribution.normal(
            self.statistic,
            alternative=self.alternative,
            correction=self._correction if correction is None else correction,
        )

    def __repr__(self) -> str:
        facts = {
            "runs": f"{self.statistic} (expected {significant(self.distribution.mean())})",
            "distribution": self.distribution,
            "alternative": hypothesis(self.alternative, self.rule),
            "exact p": exact_or_reason(lambda: self.pvalue),
        }
        return summary(self._title, facts, self.notes)


def runs_test(
    x: Iterable[object],
    *,
    reference: Real | None = None,
    kind: str | None = None,
    ties: str | None = None,
    alternative: str = "two-sided",
    rule: str | None = None,
    like: str | None = None,
) -> RunsResult:
    """Test a series for randomness by its number of runs (Wald and Wolfowitz, 1940).

    Labels, and numbers with two distinct values, are categories. Other numbers are split at
    ``reference``: ``median`` (the default), ``mean``, ``mode`` or a number. ``kind`` (``binary``,
    ``categorical``, ``numeric``) overrides that choice. ``ties`` settles values equal to the
    reference: ``skip`` (the default), ``above``, ``below`` or ``previous``. ``like`` takes the
    choices of ``spss``, ``ncss``, ``desctools``, ``randtests`` or ``rsue``.

    >>> runs_test("HHHTTTHHTTHTHTHTTTHH", alternative="less")
    Runs test
      runs          11 (expected 11)
      distribution  Runs(10, 10)
      alternative   too few runs
      exact p       0.58593 (54127/92378)
    """
    choices = settle(like, ties=ties, rule=rule)
    values = read_series(x, kind)
    return runs_result(
        values, classify(values, kind, reference, choices.ties), alternative, choices
    )


def updown_test(
    x: Iterable[object],
    *,
    ties: str | None = None,
    alternative: str = "two-sided",
    rule: str | None = None,
    like: str | None = None,
) -> RunsResult:
    """Test numbers for randomness by their runs up and down (Bradley, 1968, chapter 12).

    ``ties`` settles a value equal to its predecessor: ``skip`` (the default), ``up``, ``down``
    or ``previous``.

    >>> result = updown_test([1, 2, 3, 5, 4], alternative="less")
    >>> result.statistic, result.pvalue
    (2, 1/4)
    """
    choices = settle(like, updown_ties=ties, rule=rule)
    values = read_values(x, labels_allowed=True)
    return updown_result(values, directions(values, choices.updown_ties), alternative, choices)


def read_series(x: object, kind: str | None) -> Values:
    return read_values(x, labels_allowed=kind is not None)


def runs_result(values: Values, symbols: Symbols, alternative: str, choices: Preset) -> RunsResult:
    title = "Runs test"
    if symbols.reference is not None:
        title += f" about the {symbols.reference_name} {significant(symbols.reference, 15)}"
    notes = classification_notes(symbols)
    return _result(title, Runs(*symbols.sizes), values, symbols, alternative, choices, notes)


def updown_result(values: Values, steps: Symbols, alternative: str, choices: Preset) -> RunsResult:
    notes = _tie_note(steps, "the previous one")
    if len(set(values.items)) < len(values.items):
        notes.append("Runs up and down assume distinct values, and these data repeat some.")
    distribution = UpDownRuns(len(steps.codes) + 1)
    return _result("Runs up and down", distribution, values, steps, alternative, choices, notes)


def classification_notes(symbols: Symbols) -> list[str]:
    notes = _tie_note(symbols, f"the {symbols.reference_name}")
    if symbols.is_nearly_tied:
        notes.append(
            f"A value matches the {symbols.reference_name} to 12 digits, and is not a tie. "
            "If the rest is rounding error, round the data."
        )
    if twins := lookalikes(list(symbols.names)):
        notes.append(f"{quote(twins[0])} and {quote(twins[1])} count as different categories.")
    (fewest, rarest), *others = sorted(zip(symbols.sizes, symbols.names, strict=True))
    if fewest == 1 and len(others) > 1 and others[0][0] >= _USUAL_CATEGORY:
        notes.append(f"{quote(rarest)} occurs once and counts as a category; is it mistyped?")
    return notes


def tie_treatment(rule: str | None) -> str:
    return {"skip": "skipped", "previous": "counted as the previous"}.get(
        rule or "", f"counted as {rule}"
    )


def _tie_note(symbols: Symbols, what: str) -> list[str]:
    if not symbols.tied:
        return []
    return [f"{plural(symbols.tied, 'value')} equal to {what}: {tie_treatment(symbols.ties)}."]


def _result(
    title: str,
    distribution: Distribution,
    values: Values,
    symbols: Symbols,
    alternative: str,
    choices: Preset,
    notes: list[str],
) -> RunsResult:
    pvalues.select(alternative, choices.rule)
    reference = None if symbols.reference is None else to_sympy(rational(symbols.reference))
    return RunsResult(
        statistic=symbols.runs,
        distribution=distribution,
        alternative=alternative,
        rule=choices.rule,
        reference=reference,
        tied=symbols.tied,
        missing=values.missing,
        notes=tuple(notes),
        _correction=choices.correction,
        _title=title,
    )
