"""The worksheet for programs that are driven by hand, version 1.

A filled worksheet is judged on the data in its own rows, so it never depends on our case list.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import msgspec

from exactruns.arithmetic.exact import parse_decimal
from exactruns.conformance import suites
from exactruns.conformance.answers import Answer, Criteria, as_float
from exactruns.conformance.cases import Blocks, Case, Suite
from exactruns.conformance.checker import gather, require_checkable
from exactruns.conformance.judge import Judge
from exactruns.conformance.oracle import Oracle, methods, readings
from exactruns.conformance.protocol import Hello, Output
from exactruns.conformance.results import Implementation
from exactruns.errors import InputError, listing, plural, quote
from exactruns.reading.columns import Column, Sheet
from exactruns.rendering.records import csv_text

ANSWER_COLUMNS = {
    "two-sided": {},
    "less": {"alternative": "less"},
    "greater": {"alternative": "greater"},
    "z": {"quantity": "z"},
}
SUITES = {s.name: s for s in suites.SUITES if s.form == "series" and s.test != "run-length"}

# So many cases in each range of n: around the usual switches at 30 and 50, and where C(n, n/2)
# overflows. Each end has three, enough to tell a switch from a slip of the pen.
_SLOTS = {(6, 9): 3, (10, 20): 7, (21, 29): 3, (30, 30): 1, (31, 31): 1, (32, 48): 4, (49, 49): 2}
_SLOTS |= {(50, 50): 2, (51, 64): 4, (1030, 1030): 3}
_VISIBLE_DIFFERENCE = 0.002
_LONGEST_SERIES = 5_000
_REFUSAL = re.compile(r"error|#\w+[/0]*[!?]|#n/a", re.IGNORECASE)


def _output(suite: Suite, column: str) -> Output:
    fields = {"name": column, "test": suite.test, "data": suite.data, **ANSWER_COLUMNS[column]}
    return msgspec.convert(fields, Output)


def _separated(oracle: Oracle, output: Output, case: Case) -> set[tuple[str, str]]:
    """The pairs of methods, and of readings, whose answers differ at three decimals."""
    usual = [r for r in readings(output) if not r.startswith(("mode", "zero", "difference"))]
    pairs = set()
    for conventions in (
        {m: (usual[0], m) for m in methods(output)},
        {r: (r, "normal/none") for r in usual},
    ):
        values = {name: oracle.accepted(output, case, *c) for name, c in conventions.items()}
        known = [(name, as_float(found[0])) for name, found in values.items() if found]
        pairs |= {
            (a, b) for (a, p), (b, q) in combinations(known, 2) if abs(p - q) > _VISIBLE_DIFFERENCE
        }
    return pairs


def worksheet_cases(suite: Suite) -> list[Case]:
    """In each range of n, the cases that best separate the conventions least separated so far."""
    oracle, output = Oracle(), _output(suite, "two-sided")
    times: Counter[tuple[str, str]] = Counter()
    chosen = []
    for (least, most), count in _SLOTS.items():
        pool = {
            case: _separated(oracle, output, case)
            for case in suites.cases(suite)
            # A spreadsheet would take a cell that starts with a minus sign for a formula.
            if least <= case.n <= most
            and "scale" not in case.flags
            and all(series.values()[0] >= 0 for series in (case.x, case.y) if series)
        }
        for _ in range(min(count, len(pool))):
            best = max(pool, key=lambda case: sum(2**40 >> 2 * times[pair] for pair in pool[case]))
            times.update(pool.pop(best))
            chosen.append(best)
    return sorted(chosen, key=lambda case: case.n)


def worksheet(suite: Suite) -> Iterator[str]:
    series = ["x", "y"] if suite.test == "two-sample" else ["x"]
    rows = (
        [1, suite.name, case.id, case.n, *[None] * len(ANSWER_COLUMNS)]
        + [" ".join(map(str, s.values())) for s in (case.x, case.y) if s]
        for case in worksheet_cases(suite)
    )
    return csv_text(["format", "suite", "case", "n", *ANSWER_COLUMNS, *series], rows)


def _series(column: Column, index: int) -> Blocks:
    words = column.cells[index].replace(",", ".").replace("\N{MINUS SIGN}", "-").split()
    numbers = [parse_decimal(word) for word in words]
    if not 0 < len(words) <= _LONGEST_SERIES or None in numbers:
        raise InputError(f"{column.where(index)}: {quote(column.cells[index])} is not the series")
    return Blocks.of([int(w) if w.lstrip("-").isdigit() else float(w) for w in words])


def _answer(column: Column, index: int, case: Case) -> Answer:
    """Neither a p-value nor a z has thousands, so a comma is a decimal comma."""
    text = column.cells[index].replace(",", ".").replace("\N{MINUS SIGN}", "-").removeprefix("'")
    if _REFUSAL.fullmatch(text):
        return Answer(case, text, "error")
    answer = Answer(case, text)
    if answer.figure is None and text.lower().lstrip("-") not in ("nan", "na", "inf"):
        raise InputError(
            f"{column.where(index)}: {quote(column.cells[index])} is not a number; write 'error' "
            "where the program gave none, or leave the cell empty"
        )
    return answer


def _suite(formats: Column, names: Column) -> Suite:
    for index, (version, name) in enumerate(zip(formats.cells, names.cells, strict=True)):
        if not re.fullmatch(r"1([.,]0*)?", version):
            raise InputError(
                f"{formats.where(index)}: this release reads format 1, not {quote(version)}"
            )
        if name not in SUITES:
            raise InputError(f"{names.where(index)}: {quote(name)} is none of {listing(SUITES)}")
        if name != names.cells[0]:
            raise InputError(f"{names.where(index)}: a second suite; check one at a time")
    return SUITES[names.cells[0]]


def check_worksheet(sheet: Sheet, criteria: Criteria) -> Implementation:
    columns = {re.sub(r"[ _]", "-", column.name.casefold()): column for column in sheet.columns}
    for name in ("format", "suite", "case", "n", "x"):
        if name not in columns:
            raise InputError(
                f"{sheet.name} is not a worksheet, as it has no column {quote(name)}; "
                "make one with: exactruns vectors --worksheet"
            )
    suite = _suite(columns["format"], columns["suite"])
    cases = []
    for index, name in enumerate(columns["case"].cells):
        names = ["x", "y"] if suite.test == "two-sample" else ["x"]
        case = Case(name, ("worksheet",), *(_series(sheet.find(n), index) for n in names))
        if re.sub(r"[.,]0{1,2}$|\D", "", columns["n"].cells[index]) != str(case.n):
            raise InputError(
                f"{columns['x'].where(index)}: the series has been altered; it has {case.n} values"
            )
        cases.append(case)
    filled = [name for name in ANSWER_COLUMNS if name in columns and any(columns[name].cells)]
    if not filled:
        raise InputError(f"{sheet.name} has no answers yet under {listing(ANSWER_COLUMNS)}")
    outputs = [_output(suite, name) for name in filled]
    require_checkable(outputs, criteria)
    oracle, judges, blank = Oracle(), [], Counter[str]()
    for output in outputs:
        wanted = [(i, case) for i, case in enumerate(cases) if case.n <= (criteria.max_n or case.n)]
        column = columns[output.name]
        answers = [_answer(column, i, case) for i, case in wanted if column.cells[i]]
        blank[output.name] = len(wanted) - len(answers)
        judges.append(Judge(oracle, output, answers, criteria, least_evidence=2))
    notes = [f"{plural(blank.total(), 'answer')} left blank."] if blank.total() else []
    return gather(Hello(1, Path(sheet.name).name), judges, blank, notes)
