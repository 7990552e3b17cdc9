"""An audit, for people and as JSON."""

from collections.abc import Iterator

from msgspec import UNSET, Struct, UnsetType

from exactruns.arithmetic.digits import fixed, with_fraction
from exactruns.errors import plural, shorten
from exactruns.rendering.document import Block, Bullets, Paragraph, Table, series
from exactruns.rendering.records import Format, Number, number
from exactruns.tables.audit import CUMULATIVE, Audit, Reading, WrongCritical, WrongCumulative
from exactruns.tables.entries import level_name
from exactruns.tables.records import Keyed

_MEANING = {
    "reject": "reject at or beyond the printed values",
    "quantile": "reject strictly outside the printed values",
} | {name: f"each entry is {tail}" for name, tail in CUMULATIVE.items()}
_ALTERNATIVES = {"two-sided": "two-sided", "each side": "in each tail"}


class Mismatch(Keyed, kw_only=True):
    """A critical value has ``alpha`` and ``side``, and is null where there is none.

    Its tails are the probabilities that the printed and the computed value reject on that side.
    A probability has ``r``, and ``printed`` is its text.
    """

    alpha: Number | UnsetType = UNSET
    side: str | UnsetType = UNSET
    r: int | UnsetType = UNSET
    printed: int | str | None
    computed: int | Number | None
    printed_tail: Number | UnsetType = UNSET
    computed_tail: Number | UnsetType = UNSET
    boundary: bool
    where: str


class AuditDocument(Struct):
    """The output of ``exactruns audit``."""

    format: Format
    convention: str
    checked: int
    mismatches: list[Mismatch]
    notes: list[str]


def _mismatch(wrong: WrongCritical | WrongCumulative) -> Mismatch:
    cell = wrong.cell
    record = Mismatch(printed=cell.printed, computed=None, boundary=False, where=cell.where)
    for field, part in zip(cell.family.fields, cell.key, strict=True):
        setattr(record, field, part)
    if isinstance(wrong, WrongCumulative):
        record.r, record.computed = wrong.cell.r, number(wrong.computed)
    else:
        record.alpha, record.side = number(wrong.reading.alpha), wrong.side
        record.printed, record.computed = wrong.cell.value, wrong.computed
        record.printed_tail = number(wrong.printed_tail)
        record.computed_tail = number(wrong.computed_tail)
        record.boundary = wrong.on_boundary
    return record


def record(result: Audit) -> AuditDocument:
    mismatches = [_mismatch(wrong) for wrong in result.mismatches]
    return AuditDocument(1, result.convention, result.checked, mismatches, result.notes)


def _level(reading: Reading) -> str:
    return f"{level_name(reading.alpha)} ({_ALTERNATIVES.get(reading.alternative, 'one-sided')})"


def _row(wrong: WrongCritical | WrongCumulative) -> dict[str, str]:
    cell = wrong.cell
    row = dict(zip(cell.family.fields, map(str, cell.key), strict=True))
    if isinstance(wrong, WrongCumulative):
        places = wrong.decimals
        right = str(wrong.computed) if places is None else fixed(wrong.computed, places)
        figures = {"Printed": shorten(cell.printed), "Right": shorten(right)}
        return row | {"r": str(wrong.cell.r), **figures, "Exact": with_fraction(wrong.computed, 8)}
    return row | {
        "alpha": level_name(wrong.reading.alpha),
        "Side": wrong.side,
        "Printed": cell.printed or "-",
        "Its tail": with_fraction(wrong.printed_tail, 4),
        "Right": str(wrong.computed or "-"),
        "Right tail": with_fraction(wrong.computed_tail, 4),
        "": "boundary" * wrong.on_boundary,
    }


def blocks(result: Audit) -> Iterator[Block]:
    wrong = result.mismatches
    if wrong:
        verb = "differs" if len(wrong) == 1 else "differ"
        yield Paragraph(f"{len(wrong):,} of {plural(result.checked, 'value')} {verb}.", "bad")
    else:
        yield Paragraph(f"Every value is right; {result.checked:,} were checked.", "good")
    meaning = f" ({_MEANING[result.convention]})" if result.convention in _MEANING else ""
    levels = list(dict.fromkeys(map(_level, result.readings)))
    yield Paragraph(
        f"The convention is {result.convention}{meaning}"
        + (f", at alpha = {series(levels)}." if levels else ".")
    )
    by_header: dict[tuple[str, ...], list[list[str]]] = {}
    for row in map(_row, wrong):
        by_header.setdefault(tuple(row), []).append(list(row.values()))
    yield from (Table(header, rows, align="r") for header, rows in by_header.items())
    notes = list(result.notes)
    if any(isinstance(one, WrongCritical) and one.on_boundary for one in wrong):
        notes.append(
            "boundary: the tail probability equals its level exactly, so the printed value is "
            "right if equality is decided the other way."
        )
    if 2 * len(wrong) > result.checked:
        notes.append("Most values differ: the table may be of another kind or level than this.")
    yield Bullets(notes)
