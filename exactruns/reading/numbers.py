"""Numbers, and missing values, as people and their programs spell them."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal

from exactruns.arithmetic.exact import parse_decimal
from exactruns.errors import InputError, quote
from exactruns.reading.source import StoredNumber

ALWAYS_MISSING = {
    "",
    ".",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "#n/a",
    "#na",
    "#null!",
    "<na>",
    "\\n",
}
# Among numbers these mean missing. Among labels they may be a category.
DOUBTFUL = {"-", "--", "\N{EN DASH}", "\N{EM DASH}", "?", "*", "..", "none", "nil", "missing", "nd"}

_PLAIN_SIGNS = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{RIGHT SINGLE QUOTATION MARK}": "'"}
    | dict.fromkeys("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", " ")
    | {unicodedata.lookup(f"FULLWIDTH {unicodedata.name(c)}"): c for c in "0123456789+-.,"}
)
_UNIT = re.compile(r"^([-+]?)([$€£¥]) ?| ?([%$€£¥])$")


def _style(point: str, comma: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{comma} ']\d{{3}})+|[1-9]\d?(?:{comma}\d\d)+{comma}\d{{3}}"
    mantissa = rf"(?:{grouped}|\d+)(?:{point}\d*)?|{point}\d+"
    return re.compile(rf"[+-]?(?:{mantissa})(?:[eE][+-]?\d+)?", re.ASCII)


_STYLES = {"point": _style(r"\.", ","), "comma": _style(",", r"\.")}
_TO_PLAIN = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_HUNDREDS = re.compile(r"[+-]?\d{3}")


def is_missing(cell: str) -> bool:
    return cell.casefold() in ALWAYS_MISSING or cell.casefold() in DOUBTFUL


def _bare(cell: str) -> tuple[str, str]:
    """The cell with plain signs, and the per cent or currency sign that it carried."""
    if cell[:1].isdigit() and cell[-1:].isdigit() and cell.isascii():
        return cell, ""
    cell = cell.translate(_PLAIN_SIGNS).removeprefix("'")
    if cell.startswith("(") and cell.endswith(")"):
        cell = "-" + cell[1:-1]
    if unit := _UNIT.search(cell):
        return _UNIT.sub(lambda found: found[1] or "", cell, count=1), unit[2] or unit[3]
    return cell, ""


def is_number(cell: str) -> bool:
    bare = _bare(cell)[0]
    return any(style.fullmatch(bare) for style in _STYLES.values())


def plain_spellings(
    cells: list[str], decimal: str | None, where: Callable[[int], str], semicolons: bool = False
) -> list[str]:
    """The cells of a column in one agreed style, respelled with a point and no grouping.

    >>> plain_spellings(["1.234,5", "7"], None, str)
    ['1234.5', '7']
    """
    spelled, units = [], set()
    for index, cell in enumerate(cells):
        bare, unit = (cell, "") if type(cell) is StoredNumber else _bare(cell)
        units.add(unit)
        if len(units) > 1:
            raise InputError(f"{where(index)}: {quote(cell)} is not in the unit of the rows above")
        spelled.append(bare)
    typed = [(i, bare) for i, bare in enumerate(spelled) if type(bare) is not StoredNumber]
    style = decimal or _agreed_style(typed, where, semicolons)
    fits, to_plain = _STYLES[style].fullmatch, _TO_PLAIN[style]
    for index, bare in typed:
        if not fits(bare):
            how = f" with a decimal {style}" if is_number(bare) else ""
            raise InputError(f"{where(index)}: {quote(cells[index])} is not a number{how}")
        spelled[index] = bare.translate(to_plain)
    return spelled


def _agreed_style(
    typed: list[tuple[int, str]], where: Callable[[int], str], semicolons: bool
) -> str:
    marked = [(index, bare) for index, bare in typed if "," in bare or "." in bare]
    votes, undecided = dict.fromkeys(_STYLES, 0), []
    for index, bare in marked[:10_000]:
        if _THOUSANDS_OR_DECIMALS.fullmatch(bare):
            undecided.append((index, bare))
        else:
            for name, style in _STYLES.items():
                votes[name] += bool(style.fullmatch(bare))
    if any(votes.values()) or not undecided:
        return max(votes, key=lambda name: votes[name])
    index, bare = next((item for item in undecided if "," in item[1]), undecided[0])
    if "," in bare and semicolons and all("," in other for _, other in undecided):
        return "comma"
    # A point is a decimal point, unless the file or neighbours such as 987 hint at thousands.
    if "." in bare and not semicolons and not any(_HUNDREDS.fullmatch(b) for _, b in typed):
        return "point"
    raise InputError(
        f"{where(index)}: {quote(bare)} could have three decimals or a thousands separator; "
        "give --decimal point or --decimal comma"
    )


def parse_numbers(
    cells: list[str], decimal: str | None, where: Callable[[int], str], semicolons: bool = False
) -> list[Decimal]:
    numbers = []
    for index, spelling in enumerate(plain_spellings(cells, decimal, where, semicolons)):
        try:
            number = parse_decimal(spelling)
        except InputError as error:
            raise InputError(f"{where(index)}: {error}") from None
        if number is None:
            raise InputError(f"{where(index)}: {quote(cells[index])} is not a finite number")
        numbers.append(number)
    return numbers
