"""The JSON and CSV forms of an analysis."""

from collections.abc import Iterator, Sequence
from typing import Any

from msgspec import UNSET, Struct, UnsetType, field

from exactruns.analysis.study import Count, Counted, Study
from exactruns.arithmetic.digits import is_approximate, significant
from exactruns.conventions.corrections import CORRECTIONS
from exactruns.conventions.pvalues import ALTERNATIVES, RULES
from exactruns.rendering.records import (
    DECIMAL_DIGITS,
    Format,
    Number,
    as_text_cell,
    csv_text,
    number,
)


class ByAlternative(Struct):
    less: Number
    greater: Number
    two_sided: Number = field(name="two-sided")


class Normal(Struct):
    """The normal approximation."""

    correction: str
    z: ByAlternative
    pvalue: ByAlternative


class Category(Struct):
    """``lengths`` maps a run length to the number of runs that have it."""

    name: str
    size: int
    runs: int
    lengths: dict[int, int]


class CountRecord(Struct, kw_only=True):
    """``pvalue`` is exact. Past the limit it is null, and ``limit`` says why."""

    statistic: int
    n: int
    support: tuple[int, int]
    mean: Number
    variance: Number
    pvalue: ByAlternative | None
    limit: str | None
    normal: Normal | None
    reject: bool
    conventions: dict[str, Number] | UnsetType = UNSET


class RunsTest(CountRecord, kw_only=True):
    reference: Number | None
    ties: str | None
    tied: int
    categories: list[Category]
    notes: list[str]


class RunLengthTest(Struct):
    statistic: Number
    df: Number
    pvalue: Number | None
    limit: str | None
    chi2_pvalue: Number
    reject: bool
    notes: list[str]


class Tests(Struct):
    runs: RunsTest
    updown: RunsTest | UnsetType = UNSET
    run_length: RunLengthTest | UnsetType = field(default=UNSET, name="run-length")


class Reversal(Struct):
    """Another choice under which a test decides the other way."""

    test: str
    option: str
    choice: str
    pvalue: Number


class Series(Struct):
    """``undefined`` says why a test that is absent from ``tests`` does not exist."""

    name: str
    n: int
    missing: int
    kind: str
    tests: Tests
    undefined: dict[str, str]
    reversals: list[Reversal]


class TestDocument(Struct):
    """The output of ``exactruns test``."""

    format: Format
    alpha: Number
    alternative: str
    rule: str
    series: list[Series]


def count_fields(count: Count, conventions: bool) -> dict[str, Any]:
    runs, sides = count.runs, ("less", "greater", "two-sided")
    correction, alternative = count.settings.choices.correction, count.settings.alternative
    normal = None
    if runs.variance:
        z = (number(count.z(side, correction)) for side in sides)
        p = (number(count.normal(side)) for side in sides)
        normal = Normal(correction, ByAlternative(*z), ByAlternative(*p))
    every: dict[str, Number] = {}
    if conventions and not count.limit:
        rules = {f"exact/{r}": r for r in RULES} if alternative == "two-sided" else {"exact": None}
        every |= {name: number(count.exact(alternative, rule)) for name, rule in rules.items()}
    if conventions and runs.variance:
        every |= {f"normal/{c}": number(count.normal(alternative, c)) for c in CORRECTIONS}
    return {
        "statistic": count.r,
        "n": runs.n,
        "support": (runs.lowest, runs.highest),
        "mean": number(runs.mean),
        "variance": number(runs.variance),
        "pvalue": None
        if count.limit
        else ByAlternative(*(number(count.pvalues[s]) for s in sides)),
        "limit": count.limit,
        "normal": normal,
        "reject": count.settings.rejects(count.p),
        "conventions": every or UNSET,
    }


def _runs_test(test: Counted, conventions: bool) -> RunsTest:
    symbols = test.symbols
    categories = zip(symbols.names, symbols.sizes, symbols.lengths, strict=True)
    return RunsTest(
        **count_fields(test.count, conventions),
        reference=None if symbols.reference is None else number(symbols.reference),
        ties=symbols.ties,
        tied=symbols.tied,
        categories=[
            Category(n, size, t.total(), dict(sorted(t.items()))) for n, size, t in categories
        ],
        notes=list(test.notes),
    )


def _series(study: Study, conventions: bool) -> Series:
    counted = [_runs_test(test, conventions) for test in study.counted]
    tests = Tests(counted[0], counted[1] if counted[1:] else UNSET)
    result, reason = study.run_length, study.run_length_reason
    if result is not None:
        tests.run_length = RunLengthTest(
            statistic=number(result.statistic),
            df=number(result.df),
            pvalue=None if reason else number(study.run_length_p),
            limit=reason,
            chi2_pvalue=number(result.chi2_pvalue),
            reject=study.settings.rejects(study.run_length_p),
            notes=list(result.notes),
        )
    return Series(
        name=study.name,
        n=len(study.values.items),
        missing=study.values.missing,
        kind=study.counted[0].symbols.kind,
        tests=tests,
        undefined={"run-length": reason} if result is None and reason else {},
        reversals=[Reversal(r.test, r.option, r.choice, number(r.p)) for r in study.reversals],
    )


def studies_record(studies: Sequence[Study], conventions: bool) -> TestDocument:
    settings = studies[0].settings
    series = [_series(study, conventions) for study in studies]
    return TestDocument(
        1, number(settings.alpha), settings.alternative, settings.choices.rule, series
    )


def studies_csv(studies: Sequence[Study]) -> Iterator[str]:
    rows = []
    for study in studies:
        found = [
            (test.key, str(test.count.r), side, test.count.pvalues[side], "normal")
            for test in study.counted
            for side in ALTERNATIVES
        ]
        if study.run_length is not None:
            statistic = significant(study.run_length.statistic, DECIMAL_DIGITS)
            found.append(("run-length", statistic, "greater", study.run_length_p, "chi-square"))
        for *fields, p, approximation in found:
            method = approximation if is_approximate(p) else "exact"
            rows.append([as_text_cell(study.name), *fields, significant(p, DECIMAL_DIGITS), method])
    return csv_text(["series", "test", "statistic", "alternative", "pvalue", "method"], rows)
