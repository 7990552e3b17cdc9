"""The tables of a full analysis."""

from collections import Counter
from collections.abc import Iterator

from flint import fmpq

from exactruns.analysis.study import Count, Counted, Study
from exactruns.analysis.summary import decision, marked
from exactruns.arithmetic import tails
from exactruns.arithmetic.digits import Value, percent, significant, with_fraction
from exactruns.conventions.corrections import CORRECTIONS, NO_VARIANCE
from exactruns.conventions.presets import PRESETS
from exactruns.conventions.pvalues import RULES
from exactruns.distributions.counts import Counts
from exactruns.errors import shorten
from exactruns.procedures.run_length import parts_of
from exactruns.procedures.runs import tie_treatment
from exactruns.rendering.document import Block, Heading, Paragraph, Table

ALTERNATIVE_NAMES = {"greater": "too many runs", "less": "too few runs", "two-sided": "two-sided"}
_MOST_LENGTH_ROWS = 400


def _share(part: int, whole: int) -> str:
    return percent(fmpq(part, whole)) if whole else "-"


def _counted(part: int, whole: int) -> str:
    return f"{part} ({_share(part, whole)})"


def standard_deviation(runs: Counts) -> Value:
    return tails.context().sqrt(tails.real(runs.variance))


def _data_summary(study: Study) -> Table:
    values, symbols = study.values, study.counted[0].symbols
    rows = [
        ["Kind of data", symbols.kind],
        ["Rows", str(len(values.items) + values.missing)],
        ["Missing values", str(values.missing)],
        ["Values in the sequence", str(len(values.items))],
    ]
    if symbols.reference is None:
        rows.append(["Categories", str(len(symbols.names))])
    else:
        rows.append(
            ["Reference", f"{significant(symbols.reference, 15)} ({symbols.reference_name})"]
        )
    for test in study.counted:
        if test.symbols.ties is not None:
            what = "the previous one" if test.key == "updown" else "the reference"
            treatment = f" ({tie_treatment(test.symbols.ties)})" if test.symbols.tied else ""
            rows.append([f"Values equal to {what}", f"{test.symbols.tied}{treatment}"])
    return Table([], rows, "Data summary", "l")


def _runs_summary(test: Counted, digits: int) -> Iterator[Table]:
    runs, symbols = test.count.runs, test.symbols
    yield Table(
        [],
        [
            ["Values used", str(runs.n)],
            ["Least possible runs", str(runs.lowest)],
            ["Most possible runs", str(runs.highest)],
            ["Expected runs", significant(runs.mean, max(digits, 7))],
            ["Standard deviation", significant(standard_deviation(runs), digits)],
            ["Observed runs", str(symbols.runs)],
            ["Longest run", str(max(max(tally, default=0) for tally in symbols.lengths))],
        ],
        "Runs summary",
    )
    rows = [
        [
            shorten(name),
            _counted(size, len(symbols.codes)),
            _counted(tally.total(), symbols.runs),
            str(max(tally, default=0)),
        ]
        for name, size, tally in zip(symbols.names, symbols.sizes, symbols.lengths, strict=True)
    ]
    yield Table(
        ["Category", "Steps" if test.key == "updown" else "Values", "Runs", "Longest"], rows
    )


def tests_table(count: Count, digits: int) -> Iterator[Block]:
    """The exact, z and corrected z tests."""
    settings, rows = count.settings, []
    correction = settings.choices.correction
    if not count.limit:
        for alternative, name in ALTERNATIVE_NAMES.items():
            p = count.pvalues[alternative]
            rows.append(["Exact", name, "", significant(p, digits), decision(settings, p)])
    corrected = "tail" if correction == "none" else correction
    for used in ("none", corrected) if count.runs.variance else ():
        for alternative, name in ALTERNATIVE_NAMES.items():
            z, p = count.z(alternative, used), count.normal(alternative, used)
            method = "z" if used == "none" else f"z, corrected ({used})"
            figures = [significant(z, digits), significant(p, digits)]
            rows.append([method, name, *figures, decision(settings, p)])
    if rows:
        caption = f"Tests at alpha = {significant(settings.alpha, 15)}; z tests are approximations"
        yield Table(["Test", "Alternative", "z", "p", "Reject"], rows, caption, "llr")
    if not count.runs.variance:
        yield Paragraph(f"There is no z: {NO_VARIANCE}.")


def _length_table(test: Counted) -> Block:
    symbols = test.symbols
    by_length: Counter[int] = sum(symbols.lengths, Counter())
    if len(by_length) * len(symbols.names) > _MOST_LENGTH_ROWS:
        return Paragraph("The table of run lengths is too long to show; JSON has its counts.")
    rows = []
    for length in [*sorted(by_length), None]:
        counts = [tally[length] if length else tally.total() for tally in symbols.lengths]
        totals = [tally.total() for tally in symbols.lengths]
        named = zip(
            [*symbols.names, "all"], [*counts, sum(counts)], [*totals, symbols.runs], strict=True
        )
        for index, (name, count, total) in enumerate(named):
            shares = (_share(count, whole) for whole in (sum(counts), total, symbols.runs))
            rows.append(["" if index else str(length or "All"), shorten(name), str(count), *shares])
    header = ["Length", "Category", "Runs", "% of length", "% of category", "% of all"]
    return Table(header, rows, "Run lengths", "llr")


def _run_length_test(study: Study, digits: int) -> Iterator[Block]:
    if (result := study.run_length) is None:
        return
    yield Heading("Run-length test (O'Brien and Dyck)", 3)
    yield Table(
        ["Category", "Values", "Runs", "Variance", "Weight", "df"],
        [
            [shorten(name), str(p.n), str(p.r)]
            + [significant(value, digits) for value in (p.variance, p.weight, p.df)]
            for name, p in parts_of(result).items()
        ],
    )
    rows = [
        ["Statistic", significant(result.statistic, max(digits, 7))],
        ["Degrees of freedom", significant(result.df, max(digits, 7))],
        ["Chi-square p (approximation)", significant(result.chi2_pvalue, digits)],
    ]
    if study.run_length_reason is None:
        rows.append(["Exact p", with_fraction(study.run_length_p, digits)])
    yield Table([], rows, align="l")


def details(study: Study, digits: int) -> Iterator[Block]:
    yield _data_summary(study)
    for test in study.counted:
        yield Heading(test.title, 3)
        yield from _runs_summary(test, digits)
        yield from tests_table(test.count, digits)
        yield _length_table(test)
    yield from _run_length_test(study, digits)


def _users(choice: str, name: str) -> str:
    return ", ".join(like for like, preset in PRESETS.items() if getattr(preset, choice) == name)


def conventions_table(count: Count, digits: int, caption: str) -> Table:
    """The p-value under every rule and correction, with the programs that use each."""
    alternative, rows = count.settings.alternative, []

    if not count.limit and alternative == "two-sided":
        rows += [(f"exact/{r}", count.exact(alternative, r), _users("rule", r)) for r in RULES]
    elif not count.limit:
        rows.append(("exact", count.exact(alternative), ", ".join(PRESETS)))
    for name in CORRECTIONS if count.runs.variance else ():
        rows.append((f"normal/{name}", count.normal(alternative, name), _users("correction", name)))
    return Table(
        ["Convention", f"p ({ALTERNATIVE_NAMES[alternative]})", "Reject", "As in --like"],
        [
            [name, significant(p, digits), decision(count.settings, p), like]
            for name, p, like in rows
        ],
        caption,
        "lrrl",
    )


def conventions(study: Study, digits: int) -> Iterator[Block]:
    for test in study.counted:
        yield conventions_table(test.count, digits, f"{test.title}, under every convention")
        choice = "updown_ties" if test.key == "updown" else "ties"
        rows = []
        for ties, count in study.under_each_tie_rule(test).items():
            p = count.best(study.settings.alternative)
            figures = [str(count.runs.n), str(count.r), marked(p, digits)]
            rows.append([ties, *figures, decision(study.settings, p), _users(choice, ties)])
        if rows:
            header = ["Tie rule", "Values", "Runs", "p", "Reject", "As in --like"]
            yield Table(header, rows, f"{test.title}, under every tie rule", "lrrrrl")
