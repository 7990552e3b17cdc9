"""Splits text into rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

from exactruns.errors import InputError, quote
from exactruns.reading.numbers import is_missing, is_number
from exactruns.reading.source import ReadOptions, Row, Source, require_few_cells

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " ", "none": ""}

_SAMPLE_LINES = 2_000
_QUOTED = re.compile(r'"[^"]*"')
_DECLARED = re.compile(r'"?sep=(.)"?\n')
_GROUPED_BY_SPACES = re.compile(r"[-+]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?")


def rows_of(source: Source, options: ReadOptions) -> list[Row]:
    """The rows that hold anything, each cell stripped."""
    if source.text is None:
        return source.rows
    text, delimiter = source.text, DELIMITERS.get(options.delimiter or "")
    if declared := _DECLARED.match(text):
        text, delimiter = "\n" + text[declared.end() :], delimiter or declared[1]
    if delimiter is None:
        delimiter = find_delimiter(source.name, text, options)
    source.is_spaced = delimiter == " "
    require_few_cells(source.name, text.count("\n") + (text.count(delimiter) if delimiter else 0))
    return split_rows(source.name, text, delimiter)


def split_rows(name: str, text: str, delimiter: str) -> list[Row]:
    lines: Iterable[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") + "\n" for line in lines)
    # No text holds NUL, so that delimiter leaves each line whole.
    reader = csv.reader(lines, delimiter=delimiter or "\0", skipinitialspace=True)
    rows, number = [], 1
    try:
        for cells in reader:
            if reader.line_num > number + 20:
                raise csv.Error("a quotation mark is not closed")
            if any(stripped := [cell.strip() for cell in cells]):
                rows.append((number, stripped))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, row {number}: {error}") from None
    if rows and rows[-1][0] < reader.line_num and text.count('"') % 2:
        raise InputError(f"{name}, row {rows[-1][0]}: a quotation mark is not closed")
    return rows


def find_delimiter(name: str, text: str, options: ReadOptions) -> str:
    """The delimiter, or "" for one value to a line."""
    stripped = (line.strip(" \n") for line in islice(io.StringIO(text[:1_000_000]), _SAMPLE_LINES))
    lines = [_QUOTED.sub("x", line) for line in stripped if line and not line.startswith("#")]

    def is_common(mark: str) -> bool:
        return 2 * sum(mark in line for line in lines) > len(lines)

    for mark in "\t;|":
        if is_common(mark):
            return mark
    if is_common(" ") and _is_spaced(lines):
        return " "
    return "," if "," in text and _comma_separates(name, lines, options) else ""


def _is_value(word: str) -> bool:
    return is_number(word) or is_missing(word)


def _is_spaced(lines: list[str]) -> bool:
    """Spaces separate cells, rather than words in a label or thousands in a number."""
    body = lines[len(lines) // 2 :]
    if any(", " in line or " ," in line for line in body):
        return False
    spaced = [line for line in body if " " in line]
    if len(lines) > 1 and spaced and all(map(_GROUPED_BY_SPACES.fullmatch, spaced)):
        # "1 234" may be two columns; only a header of as many words, or none, leaves that open.
        header = [line for line in lines if not is_number(line)][-1:]
        if len(spaced) < len(body) or (header and " " not in header[0]):
            return False
    words = [word for line in body for word in line.split()]
    if any("," in word and not is_number(word) for word in words):
        return False
    return len(lines) == 1 or any(map(_is_value, words)) or all(len(w) == 1 for w in words)


def _comma_separates(name: str, lines: list[str], options: ReadOptions) -> bool:
    """In "3,5" the comma may part two cells, or be a decimal comma."""
    if options.decimal == "comma":
        return False
    first_number = next((i for i, line in enumerate(lines) if is_number(line)), len(lines))
    headers, body = lines[:first_number], lines[first_number:]
    numbers = sum(map(_is_value, body))
    if 2 * numbers <= len(body) or len(lines) == 1:
        return bool(lines) and Counter("," in line for line in reversed(lines)).most_common()[0][0]
    with_comma = [line for line in body if "," in line]
    if not with_comma or (headers and "," not in headers[-1]):
        return False
    if headers or numbers < len(body) or options.as_list:
        return True
    if len(with_comma) < len(body):
        return False
    raise InputError(
        f"{name}: {quote(with_comma[0])} could be one number or several cells; "
        "give --decimal comma, --delimiter comma, or --delimiter none"
    )
