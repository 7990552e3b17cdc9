"""Tells a sheet's title rows and header from its data."""

import re
from collections import Counter

from exactruns.errors import InputError, quote
from exactruns.reading.numbers import is_missing, is_number
from exactruns.reading.source import ReadOptions, Row
from exactruns.sequences.classify import label_key

DATE = re.compile(r"\d{4}-\d\d-\d\d([T ][\d:.+Z-]+)?|\d{1,4}([./-])\d\d?\2\d{1,4}( [\d:]+)?")

_SAMPLE_ROWS = 500
_MOST_TITLE_ROWS = 30
_SETTLE_HEADER = "give --header-row with the header's row, or 0 for none"


def filled_cells(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def has_header(rows: list[Row], start: int, options: ReadOptions) -> bool:
    """Whether the row above the body is a header, rather than the last title of a wide table."""
    if options.header_row or rows[start - 1][0] == 0:
        return True
    return len(filled_cells(rows[start - 1][1])) > 1 or _usual_width(rows) <= 2 or start == 1


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(filled_cells(cells)) for _, cells in reversed(rows[:_SAMPLE_ROWS]))
    return widths.most_common()[0][0]


def is_value(cell: str) -> bool:
    return is_number(cell) or is_missing(cell) or bool(DATE.fullmatch(cell))


def body_start(name: str, rows: list[Row], options: ReadOptions) -> int:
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
        and 2 * sum(map(is_value, cells)) > len(cells)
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
            sparse_title = width > 2 and len(filled_cells(cells)) <= 2 and not is_value(cells[0])
            return any(map(is_value, present)) and not (sparse_title and ":" in cells[0])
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
    is_blank = len(labels) == len(filled_cells(row))
    fills_width = len(filled_cells(above)) >= max(map(len, map(filled_cells, sample[start:])))
    return fills_width and bool(labels) and (is_blank or labels <= below)


def _require_clear_top(name: str, top: list[Row], later: list[list[str]], numeric: bool) -> None:
    """A mistyped or unique first value must not pass for a header or a title."""
    *above, (header_number, header), _ = top
    following = [number for number, _ in top[1:]]
    for (number, cells), next_number in zip(above, following, strict=False):
        filled = filled_cells(cells)
        is_title = " " in filled[0] or filled[0][0] == "#" or next_number > number + 1
        if not is_title and len(filled) >= len(filled_cells(header)):
            raise InputError(
                f"{name}, row {header_number}: {quote(filled_cells(header)[0])} could be the "
                f"header or a value, as row {number} is text too; correct it, or {_SETTLE_HEADER}"
            )
    first, *others = filled_cells(header)
    if numeric:
        doubtful = bool(re.fullmatch(r"[<>~]?=? ?[-+.,]?\d\S*|[OolI][\d.,]{2,}|[lI]\d", first))
        doubtful |= bool(above) and bool(re.fullmatch(r"\S*\d\S*", first))
    else:
        labels = [cell for row in later for cell in filled_cells(row)]
        doubtful = (
            len({(len(c), c.isupper(), c.islower()) for c in [first, *labels]}) == 1 == len(first)
        )
    if doubtful and not others:
        raise InputError(
            f"{name}, row {header_number}: {quote(first)} could be the header or a value; "
            f"correct it, or {_SETTLE_HEADER}"
        )
