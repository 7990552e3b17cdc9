"""A document that pdflatex compiles. Each ``tabular`` can be lifted out; it needs booktabs."""

import unicodedata
from collections.abc import Iterator, Sequence

from exactruns.rendering.document import (
    Block,
    Bullets,
    Code,
    Document,
    Heading,
    Paragraph,
    Table,
    unfolded,
    visible,
)

_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[margin=18mm]{geometry}
\usepackage{booktabs,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\newsavebox{\grid}
\newcommand{\placegrid}{\ifdim\wd\grid>\linewidth
  \resizebox{\linewidth}{!}{\usebox{\grid}}\else\usebox{\grid}\fi}
\begin{document}
"""
_ROWS_PER_PAGE = 48
_SPECIAL = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "`": "{`}",
}
_LETTERS_IN_EVERY_FONT = set("ßæÆøØłŁœŒ")
_ACCENTS_IN_EVERY_FONT = set("\u0300\u0301\u0302\u0303\u0308\u030a\u0327")


def render(document: Document) -> Iterator[str]:
    yield f"{_PREAMBLE}\\section*{{{_escape(document.title)}}}\n"
    for block in unfolded(document.blocks):
        if text := _block(block):
            yield f"\n{text}\n"
    yield "\n\\end{document}\n"


def _character(character: str) -> str:
    if character.isascii():
        return _SPECIAL.get(character, character)
    accents = set(unicodedata.normalize("NFD", character)[1:])
    latin = character <= "\u00ff" and accents and accents <= _ACCENTS_IN_EVERY_FONT
    return (
        character if latin or character in _LETTERS_IN_EVERY_FONT else f"(U+{ord(character):04X})"
    )


def _escape(text: str) -> str:
    escaped = "".join(map(_character, visible(text)))
    return escaped.replace("$<$=", r"$\le$").replace("$>$=", r"$\ge$").replace("--", "-{}-")


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return rf"\subsection*{{{_escape(text)}}}"
        case Paragraph(text):
            return _escape(text)
        case Bullets(items) if items:
            lines = (rf"\item {_escape(item)}" for item in items)
            return "\n".join([r"\begin{itemize}", *lines, r"\end{itemize}"])
        case Code(text):
            return rf"\texttt{{{_escape(text)}}}"
        case Table(rows=rows):
            starts = range(0, len(rows), _ROWS_PER_PAGE)
            return "\n\n".join(_page(block, rows[at : at + _ROWS_PER_PAGE]) for at in starts)
    return ""


def _page(table: Table, rows: Sequence[Sequence[str]]) -> str:
    def row(cells: Sequence[str]) -> str:
        return " & ".join("--" if cell == "-" else _escape(cell) for cell in cells) + r" \\"

    return "\n".join(
        [
            r"\begin{minipage}{\linewidth}",
            _escape(table.caption),
            r"\par\smallskip\sbox{\grid}{%",
            rf"\begin{{tabular}}{{{table.alignments()}}}",
            r"\toprule",
            *([row(table.header), r"\midrule"] if table.header else []),
            *map(row, rows),
            r"\bottomrule",
            r"\end{tabular}}\placegrid",
            r"\end{minipage}\medskip",
        ]
    )
