"""Finds the table in a sheet: its title rows, its header, and its columns."""

import re
from collections import Counter
from dataclasses import dataclass, field

from exactruns.errors import InputError, listing, plural, quote
from exactruns.reading.delimited import find_delimiter, rows_of, split_rows
from exactruns.reading.numbers import is_missing, is_number
from exactruns.reading.source import ReadOptions, Row, Source, open_source, require_few_cells
from exactruns.sequences.classify import label_key
from exactruns.sequences.values import split_symbols

DATE = re.compile(r"\d{4}-\d\d-\d\d([T ][\d:.+Z-]+)?|\d{1,4}([./-])\d\d?\2\d{1,4}( [\d:]+)?")

_SAMPLE_ROWS = 500
_MOST_TITLE_ROWS = 30
_SUMMARY_ROW = re.compile(r"(grand )?(totals?|sum|mean|average|median):?", re.IGNORECASE)
_SETTLE_HEADER = "give --header-row with the header's row, or 0 for none"


@dataclass(frozen=True)
class Column:
    """``places`` are row numbers, or positions in a list."""

    name: str
    cells: list[str]
    places: list[int]
    origin: str
    unit: str = "row"
    semicolons: bool = False
    label: str = ""
    value_labels: dict[str, str] = field(default_factory=dict)

    def where(self, index: int) -> str:
        return f"{self.origin}, {self.unit} {self.places[index]}"


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: list[Column]
    notes: list[str]

    def find(self, wanted: str) -> Column:
        """By name, by a name's other case or a variable's label, or by position from 1."""
        key = label_key(wanted)
        for matches in (
            [c for c in self.columns if c.name == wanted],
            [c for c in self.columns if key and key in (label_key(c.name), label_key(c.label))],
            [c for position, c in enumerate(self.columns, 1) if str(position) == wanted],
        ):
            if len(matches) > 1:
                raise InputError(f"several columns are named {quote(wanted)}; give its position")
            if matches:
                return matches[0]
        raise InputError(f"{self.name} has no column {quote(wanted)}; it has {self.listing()}")

    def listing(self) -> str:
        return listing((column.name for column in self.columns), 40)

    def choose(self, wanted: tuple[str, ...]) -> list[Column]:
        if wanted or len(self.columns) == 1:
            return [self.find(name) for name in wanted] or self.columns
        unnamed = self.columns[0].name == "column 1"
        raise InputError(
            f"{self.name} has {len(self.columns)} columns: {self.listing()}; choose with --column"
            + (", or read every cell as one series with --list" if unnamed else "")
        )


def read_sheet(path: str, options: ReadOptions) -> Sheet:
    return sheet_of(open_source(path, options), options)


def typed_sheet(text: str, options: ReadOptions) -> Sheet:
    """Values typed on the command line."""
    line = " ".join(text.split())
    delimiter = find_delimiter("--values", line, options)
    return _as_list(Source("--values"), split_rows("--values", line, delimiter), options)


def sheet_of(source: Source, options: ReadOptions) -> Sheet:
    rows = rows_of(source, options)
    if not rows:
        raise InputError(f"{source.name} has no data")
    if options.as_list:
        return _as_list(source, rows, options)
    if len(rows) == 1 and not source.has_names and not options.header_row:
        line = _as_list(source, rows, options)
        if options.header_row is None and _reads_as_header(line.columns[0].cells):
            raise InputError(
                f"{source.name} has a header, {listing(_filled(rows[0][1]))}, and no data; "
                "give --list if that line is the series"
            )
        return line
    start = 1 if source.has_names else _body_start(source.name, rows, options)
    header = rows[start - 1][1] if start and _has_header(rows, start, options) else []
    body = rows[start:]
    if not body:
        raise InputError(f"{source.name} has a header and no data")
    if not header and _is_wrapped_list(body):
        return _as_list(source, body, options)
    notes = list(source.notes)
    if titles := start - bool(header):
        notes.append(f"Skipped {plural(titles, 'title row')} (see --header-row).")
    return Sheet(source.name, _columns(source, header, body), notes)


def _as_list(source: Source, rows: list[Row], options: ReadOptions) -> Sheet:
    cells = [cell for number, row in rows if number > (options.header_row or 0) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    if len(cells) == 1 and not (is_number(cells[0]) and not cells[0].isdigit()):
        cells = split_symbols(cells[0])
    places = list(range(1, len(cells) + 1))
    return Sheet(source.name, [Column("values", cells, places, source.name, "value")], source.notes)


def _reads_as_header(cells: list[str]) -> bool:
    """The names in a header, and the letters of a word, seldom repeat as categories do."""
    return 2 * len(set(cells)) > len(cells) and 2 * sum(map(_is_value, cells)) < len(cells)


def _is_wrapped_list(body: list[Row]) -> bool:
    """Several full lines of values and a shorter last one, as a book prints a series."""
    widths = [len(cells) for _, cells in body]
    return len(set(widths[:-1])) == 1 and widths[0] >= max(5, widths[-1] + 2)


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _has_header(rows: list[Row], start: int, options: ReadOptions) -> bool:
    """Whether the row above the body is a header, rather than the last title of a wide table."""
    if options.header_row or rows[start - 1][0] == 0:
        return True
    return len(_filled(rows[start - 1][1])) > 1 or _usual_width(rows) <= 2 or start == 1


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(_filled(c)) for _, c in reversed(rows[:_SAMPLE_ROWS])).most_common()[0][0]


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_missing(cell) or bool(DATE.fullmatch(cell))


def _body_start(name: str, rows: list[Row], options: ReadOptions) -> int:
    """The index of the first row of data."""
    if options.header_row is not None:
        numbers = [number for number, _ in rows[: options.header_row]]
        if options.header_row and options.header_row not in numbers:
            raise InputError(f"{name} has nothing in row {options.header_row}")
        return numbers.index(options.header_row) + 1 if options.header_row else 0
    sample = [cells for _, cells in rows[:_SAMPLE_ROWS]]
    width, later = _usual_width(rows), sample[len(sample) // 2 :]
    numeric = [
        position
        for position in range(max(map(len, later)))
        if (cells := [row[position] for row in later if position < len(row) and row[position]])
        and 2 * sum(map(_is_value, cells)) > len(cells)
        and any(map(is_number, cells))
    ]
    seen = Counter((i, label_key(cell)) for row in sample for i, cell in enumerate(row) if cell)

    def is_data(cells: list[str]) -> bool:
        if (
            cells[0].startswith("#")
            and not is_missing(cells[0])
            and seen[0, label_key(cells[0])] < 2
        ):
            return False
        if numeric:
            present = [cells[i] for i in numeric if i < len(cells) and cells[i]]
            sparse_title = width > 2 and len(_filled(cells)) <= 2 and not _is_value(cells[0])
            return any(map(_is_value, present)) and not (sparse_title and ":" in cells[0])
        return any(
            seen[i, label_key(cell)] > 1 or is_missing(cell) for i, cell in enumerate(cells) if cell
        )

    start = next((i for i, cells in enumerate(sample[:_MOST_TITLE_ROWS]) if is_data(cells)), 1)
    while numeric and start > 1 and _lacks_only_numbers(sample, start, numeric):
        start -= 1
    if 0 < start < len(rows):
        _require_clear_top(name, rows[: start + 1], later, bool(numeric))
    return start


def _lacks_only_numbers(sample: list[list[str]], start: int, numeric: list[int]) -> bool:
    """Whether the row before ``start`` is data whose numbers are blank or mistyped."""
    above, row = sample[start - 2 : start]
    below = {pair for cells in sample[start:] for pair in enumerate(cells)}
    labels = {(i, cell) for i, cell in enumerate(row) if cell and i not in numeric}
    is_blank = len(labels) == len(_filled(row))
    fills_width = len(_filled(above)) >= max(map(len, map(_filled, sample[start:])))
    return fills_width and bool(labels) and (is_blank or labels <= below)


def _require_clear_top(name: str, top: list[Row], later: list[list[str]], numeric: bool) -> None:
    """A mistyped or unique first value must not pass for a header or a title."""
    *above, (header_number, header), _ = top
    following = [number for number, _ in top[1:]]
    for (number, cells), next_number in zip(above, following, strict=False):
        filled = _filled(cells)
        is_title = " " in filled[0] or filled[0][0] == "#" or next_number > number + 1
        if not is_title and len(filled) >= len(_filled(header)):
            raise InputError(
                f"{name}, row {header_number}: {quote(_filled(header)[0])} could be the header or "
                f"a value, as row {number} is text too; correct it, or {_SETTLE_HEADER}"
            )
    first, *others = _filled(header)
    if numeric:
        doubtful = bool(re.fullmatch(r"[-+.,]?\d\S*|[OolI][\d.,]{2,}|[lI]\d", first))
        doubtful |= bool(above) and bool(re.fullmatch(r"\S*\d\S*", first))
    else:
        labels = [cell for row in later for cell in _filled(row)]
        doubtful = (
            len({(len(c), c.isupper(), c.islower()) for c in [first, *labels]}) == 1 == len(first)
        )
    if doubtful and not others:
        raise InputError(
            f"{name}, row {header_number}: {quote(first)} could be the header or a value; "
            f"correct it, or {_SETTLE_HEADER}"
        )


def _columns(source: Source, header: list[str], body: list[Row]) -> list[Column]:
    width = max(len(header), max(len(cells) for _, cells in body))
    require_few_cells(source.name, width * len(body))
    if len(header) == width - 1 and all(len(cells) == width for _, cells in body):
        row_names = [cells[0] for _, cells in body]
        # R's write.table gives its column of row names no heading.
        if row_names == [str(number) for number in range(1, len(body) + 1)]:
            header = ["", *header]
    if header and width > len(header):
        for number, cells in body:
            if any(cells[len(header) :]):
                raise InputError(
                    f"{source.name}, row {number}: {len(cells)} cells under a header of "
                    f"{len(header)}; quote cells that hold the delimiter, or give --delimiter"
                )
    last_number, last = body[-1]
    if width > 1 and _SUMMARY_ROW.fullmatch(last[0]) and sum(c[0] == last[0] for _, c in body) == 1:
        raise InputError(
            f"{source.name}, row {last_number}: {quote(last[0])} is a summary, not data; remove it"
        )
    places = [number for number, _ in body]
    columns: list[Column] = []
    semicolons = source.text is not None and source.text[:10_000].count(";") >= min(len(body), 20)
    for position in range(width):
        name = header[position] if position < len(header) else ""
        cells = [row[position] if position < len(row) else "" for _, row in body]
        if name or any(cells):
            name = name or f"column {len(columns) + 1}"
            origin = f"{source.name}, column {quote(name)}" if width > 1 else source.name
            label, labels = source.variable_labels.get(name, ""), source.value_labels.get(name, {})
            columns.append(Column(name, cells, places, origin, "row", semicolons, label, labels))
    return columns
