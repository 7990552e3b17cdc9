"""Turns a grid in any markup into lines of cells."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser
from typing import NamedTuple

from exactruns.reading.delimited import DELIMITERS, split_rows
from exactruns.reading.source import ReadOptions, Source

_SPACED_CELL = re.compile(r"[^\s,]+(?: ?, ?[^\s,]+)*|,\S*")
_RULE = re.compile(r"[\s|:+=-]*")
_LATEX_COMMAND = re.compile(r"\\(?:multicolumn\{\d+\}\{.*?\}|(?:begin|end)\{.*|[a-zA-Z]+|\\)|[{}$]")
_COMMA_SEPARATED = re.compile(r'\S*,\S*,\S*|.*",|.*,"')


class Line(NamedTuple):
    """``spans`` are the cells' character positions, where spaces are all that separates them."""

    number: int
    cells: list[str]
    spans: list[tuple[int, int]] | None = None


def lines_of(source: Source, options: ReadOptions) -> list[Line]:
    if source.text is None:
        return [Line(number, cells) for number, cells in source.rows]
    text = source.text
    if "<table" in text.lower():
        return _Page.read(text)
    if r"\begin{tabular}" in text or r"\begin{longtable}" in text:
        text = _LATEX_COMMAND.sub("", text.replace(r"\alpha", "alpha")).replace("&", "\t")
    lines = text.split("\n")
    delimiter = DELIMITERS.get(options.delimiter or "")
    filled = [line for line in lines if line.strip()]
    if delimiter is None and 2 * sum(bool(_COMMA_SEPARATED.match(x)) for x in filled) > len(filled):
        delimiter = ";" if ";" in filled[-1] else "\t" if "\t" in filled[-1] else ","
    if delimiter and delimiter != " ":
        return [Line(number, cells) for number, cells in split_rows(source.name, text, delimiter)]
    return list(_split(lines))


def _split(lines: list[str]) -> Iterator[Line]:
    for number, line in enumerate(lines, 1):
        if _RULE.fullmatch(line):
            continue
        if line.lstrip().startswith("|"):
            cells = line.strip().strip("|").replace("\\", "").split("|")
        elif mark := next((mark for mark in "\t;" if mark in line), None):
            cells = line.split(mark)
        else:
            found = list(_SPACED_CELL.finditer(line.replace("|", " ")))
            yield Line(number, [cell[0] for cell in found], [cell.span() for cell in found])
            continue
        yield Line(number, [cell.strip().strip('"') for cell in cells])


class _Page(HTMLParser):
    """Each table row of a page, and each paragraph or heading as a line of one cell."""

    lines: list[Line]
    _is_open: bool

    @classmethod
    def read(cls, text: str) -> list[Line]:
        page = cls()
        page.lines, page._is_open = [], False
        page.feed(text)
        return [Line(line.number, [cell.strip() for cell in line.cells]) for line in page.lines]

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("tr", "p", "caption", "h1", "h2", "h3"):
            self.lines.append(Line(self.getpos()[0], [] if tag == "tr" else [""]))
            self._is_open = tag != "tr"
        elif tag in ("td", "th") and self.lines:
            self.lines[-1].cells.append("")
            self._is_open = True

    def handle_data(self, data: str) -> None:
        if self._is_open:
            self.lines[-1].cells[-1] += data
