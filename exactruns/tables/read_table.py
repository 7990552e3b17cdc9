"""Reads a printed table from a file: as one entry to a row, or else as grids."""

from collections.abc import Iterator
from dataclasses import replace

import msgspec

from exactruns.conventions.critical import CONVENTIONS, SIDES
from exactruns.errors import InputError, choose
from exactruns.reading.columns import sheet_of
from exactruns.reading.source import ReadOptions, Source
from exactruns.rendering.records import Number
from exactruns.tables import printed
from exactruns.tables.families import FAMILIES
from exactruns.tables.printed import Cell, Claims, CriticalCell, CumulativeCell
from exactruns.tables.read_grid import read_grids
from exactruns.tables.read_lines import lines_of
from exactruns.tables.records import TableDocument

_VALUE_COLUMNS = {"lower", "upper", "cdf"}
_COLUMNS = _VALUE_COLUMNS.union(
    ("r", "alpha", "alternative", "convention"), *(family.fields for family in FAMILIES)
)
_MOST_LINES_ABOVE_HEADER = 30

# Where a row is, and its cells by column name.
Record = tuple[str, dict[str, str]]


def read_table(source: Source, options: ReadOptions) -> list[Cell]:
    if source.text and source.text.lstrip().startswith("{"):
        cells = _cells(_json_records(source.name, source.text))
    elif header_row := _header_row(source):
        sheet = sheet_of(source, replace(options, header_row=header_row))
        records = (
            (f"{source.name}, row {row}", {c.name.lower(): c.cells[i] for c in sheet.columns})
            for i, row in enumerate(sheet.columns[0].places)
        )
        cells = _cells(records)
    else:
        cells = read_grids(source.name, lines_of(source, options), source.notes)
    if not cells:
        raise InputError(f"{source.name} holds no table of critical values or probabilities")
    return cells


def _header_row(source: Source) -> int | None:
    """The row that names the columns of a table with one entry to a row."""
    top = [(number, " ".join(cells)) for number, cells in source.rows[:_MOST_LINES_ABOVE_HEADER]]
    top += enumerate((source.text or "")[:10_000].split("\n")[:_MOST_LINES_ABOVE_HEADER], 1)
    for number, line in top:
        words = line.lower().translate(str.maketrans(',;|"', "    ")).split()
        # A sentence may hold these words too, but not at its start and not in the main.
        names = words if 2 * sum(word in _COLUMNS for word in words) > len(words) else words[:3]
        keyed = any(set(family.fields) <= set(names) for family in FAMILIES)
        if keyed and _VALUE_COLUMNS & set(words) and len(words) <= 12:
            return number
    return None


def _json_records(name: str, text: str) -> Iterator[Record]:
    try:
        table = msgspec.json.decode(text, type=TableDocument)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{name} is not the JSON of a table: {error}") from None
    for position, entry in enumerate(table.entries, 1):
        fields = msgspec.structs.asdict(entry)
        fields |= {"alternative": table.alternative, "convention": table.convention}
        present = {key: value for key, value in fields.items() if value is not msgspec.UNSET}
        yield f"{name}, entry {position}", {key: _text(value) for key, value in present.items()}


def _text(value: object) -> str:
    if isinstance(value, Number):
        return value.exact or value.decimal
    return "" if value is None else str(value)


def _cells(records: Iterator[Record]) -> list[Cell]:
    return [cell for where, record in records for cell in _record_cells(where, record)]


def _record_cells(row: str, record: dict[str, str]) -> Iterator[Cell]:
    def at(column: str) -> tuple[str, str]:
        if column not in record:
            raise InputError(f"{row}: there is no column {column}")
        return record[column], f"{row}, column {column}"

    family = next((f for f in FAMILIES if set(f.fields) <= record.keys()), FAMILIES[0])
    key = tuple(printed.whole(*at(field), "a size") for field in family.fields)
    if record.get("cdf"):
        text, where = at("cdf")
        value = printed.probability(text, where)
        yield CumulativeCell(family, key, where, text, value, printed.whole(*at("r")))
    sides = [side for side in ("lower", "upper") if side in record]
    if not sides:
        return
    stated = {}
    for column, known in (("alternative", SIDES), ("convention", CONVENTIONS)):
        try:
            stated[column] = (
                choose(column, record[column].lower(), known) if record.get(column) else None
            )
        except InputError as error:
            raise InputError(f"{at(column)[1]}: {error}") from None
    alpha = printed.level(*at("alpha")) if record.get("alpha") else None
    claims = Claims(alpha, stated["alternative"], stated["convention"])
    for side in sides:
        text, where = at(side)
        yield CriticalCell(
            family, key, where, text, printed.critical_value(text, where), side, claims
        )
