"""Runs every test that applies to one series."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from flint import fmpq

from exactruns.arithmetic import tails
from exactruns.arithmetic.digits import Value, is_approximate
from exactruns.conventions import pvalues
from exactruns.conventions.corrections import normal_pvalue, z_score
from exactruns.conventions.presets import Preset
from exactruns.distributions.counts import Counts
from exactruns.distributions.many_categories import category_counts
from exactruns.distributions.public import counts_of
from exactruns.distributions.updown import UpDown
from exactruns.errors import InputError, TooLargeError
from exactruns.procedures.run_length import RunLengthResult, run_length_result
from exactruns.procedures.runs import runs_result, updown_result
from exactruns.sequences.classify import TIES, UPDOWN_TIES, classify, directions
from exactruns.sequences.symbols import Symbols
from exactruns.sequences.values import Values


@dataclass(frozen=True)
class Settings:
    choices: Preset = field(default_factory=Preset)
    alternative: str = "two-sided"
    alpha: fmpq = field(default_factory=lambda: fmpq(1, 20))
    kind: str | None = None
    reference: str | None = None

    def rejects(self, p: Value) -> bool:
        return bool(p <= (tails.real(self.alpha) if is_approximate(p) else self.alpha))


@dataclass(frozen=True)
class Count:
    """An observed number of runs against its null distribution."""

    runs: Counts
    r: int
    settings: Settings

    @cached_property
    def limit(self) -> str | None:
        """Why there are no exact values, if there are none."""
        try:
            _ = self.runs.total
        except TooLargeError as error:
            return str(error)
        return None

    @cached_property
    def pvalues(self) -> dict[str, Value]:
        """Exact where possible, else the normal approximation."""
        return {alternative: self.best(alternative) for alternative in pvalues.ALTERNATIVES}

    @property
    def p(self) -> Value:
        return self.pvalues[self.settings.alternative]

    def exact(self, alternative: str, rule: str | None = None) -> fmpq:
        pvalue = pvalues.select(alternative, rule or self.settings.choices.rule)
        return self.runs.share(pvalue(self.runs, self.r))

    def normal(self, alternative: str, correction: str | None = None) -> tails.Mpf:
        chosen = correction or self.settings.choices.correction
        return normal_pvalue(self.runs, self.r, alternative, chosen)

    def z(self, alternative: str, correction: str) -> tails.Mpf:
        return z_score(self.runs, self.r, alternative, correction)

    def best(self, alternative: str) -> Value:
        return self.normal(alternative) if self.limit else self.exact(alternative)


@dataclass(frozen=True)
class Counted:
    """One way of turning the series into runs: ``runs`` or ``updown``."""

    key: str
    symbols: Symbols
    count: Count
    notes: tuple[str, ...]

    @property
    def title(self) -> str:
        if self.key == "updown":
            return "Runs up and down"
        if self.symbols.reference is None:
            return "Runs of the categories"
        return f"Runs about the {self.symbols.reference_name}"


@dataclass(frozen=True)
class Reversal:
    """Another convention under which the decision goes the other way."""

    test: str
    option: str
    choice: str
    p: Value


@dataclass(frozen=True)
class Study:
    name: str
    label: str
    values: Values
    settings: Settings
    counted: list[Counted]
    run_length: RunLengthResult | None
    run_length_p: Value | None
    run_length_reason: str | None

    @cached_property
    def reversals(self) -> list[Reversal]:
        decides = self.settings.rejects
        return [
            Reversal(test.key, option, choice, p)
            for test in self.counted
            for option, choice, p in self._other_choices(test)
            if decides(p) != decides(test.count.p)
        ]

    def _other_choices(self, test: Counted) -> Iterator[tuple[str, str, Value]]:
        settings = self.settings
        if settings.alternative == "two-sided" and not test.count.limit:
            for rule in pvalues.RULES:
                yield "rule", rule, test.count.exact("two-sided", rule)
        for ties, count in self.under_each_tie_rule(test).items():
            option = "updown-ties" if test.key == "updown" else "ties"
            yield option, ties, count.best(settings.alternative)

    def under_each_tie_rule(self, test: Counted) -> dict[str, Count]:
        """Empty where no value is tied; without a rule that leaves one category."""
        if not test.symbols.tied:
            return {}
        counts, by_n = {}, {test.count.runs.n: test.count.runs}
        for ties in UPDOWN_TIES if test.key == "updown" else TIES:
            if ties == test.symbols.ties:
                counts[ties] = test.count
            elif test.key == "updown":
                steps = directions(self.values, ties)
                n = len(steps.codes) + 1
                counts[ties] = Count(by_n.setdefault(n, UpDown(n)), steps.runs, self.settings)
            else:
                try:
                    sides = classify(self.values, "numeric", test.symbols.reference, ties)
                except InputError:
                    continue
                counts[ties] = replace(test.count, runs=category_counts(sides.sizes), r=sides.runs)
        return counts


def study(name: str, values: Values, settings: Settings, label: str = "") -> Study:
    choices = settings.choices
    symbols = classify(values, settings.kind, settings.reference, choices.ties)
    found = [("runs", symbols, runs_result(values, symbols, settings.alternative, choices))]
    if symbols.kind == "numeric":
        steps = directions(values, choices.updown_ties)
        found.append(("updown", steps, updown_result(values, steps, settings.alternative, choices)))
    counted = [
        Counted(key, used, Count(counts_of(r.distribution), r.statistic, settings), r.notes)
        for key, used, r in found
    ]
    lengths, p, reason = None, None, None
    try:
        table = dict(zip(symbols.names, symbols.lengths, strict=True))
        lengths = run_length_result(table, "two-sample", None)
        p = lengths.chi2_pvalue
        p = fmpq(lengths.pvalue.p, lengths.pvalue.q)
    except InputError as error:
        reason = str(error)
    return Study(name, label, values, settings, counted, lengths, p, reason)
