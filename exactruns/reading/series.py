"""A column's cells as numbers or as labels."""

import unicodedata
from collections import Counter
from collections.abc import Callable

from exactruns.arithmetic.exact import as_exact
from exactruns.errors import InputError, listing, quote
from exactruns.reading.columns import Column
from exactruns.reading.header import DATE
from exactruns.reading.numbers import ALWAYS_MISSING, DOUBTFUL, is_number, parse_numbers
from exactruns.reading.source import ReadOptions
from exactruns.sequences.classify import label_key, lookalikes
from exactruns.sequences.values import Values

LABEL_MODES = ("merge", "exact")

_SAMPLE = 2_000
_FEW_LABELS = 12


def read_column(column: Column, options: ReadOptions, kind: str | None = None) -> Values:
    """``kind`` is the user's word on what the column holds, if they gave one."""
    present = read_cells(column, options, kind)
    items = list(present.values())
    return Values(items, not isinstance(items[0], str), len(column.cells) - len(items))


def read_cells(column: Column, options: ReadOptions, kind: str | None) -> dict[int, object]:
    """Each value that is present, under its index in the column."""
    missing = {cell.casefold() for cell in options.missing} | {""}
    if options.labels != "exact":
        missing |= ALWAYS_MISSING
    cells = {i: cell for i, cell in enumerate(column.cells) if cell.casefold() not in missing}
    certain = {i: cell for i, cell in cells.items() if cell.casefold() not in DOUBTFUL}
    sample = list(certain.values())[:: len(certain) // _SAMPLE + 1]
    numbers = sum(map(is_number, sample))
    if (
        column.value_labels
        and kind != "numeric"
        and column.value_labels.keys() >= {*cells.values()}
    ):
        names = {code: column.value_labels[code] for code in cells.values()}
        if len(set(names.values())) == len(names) > 0:
            return {i: names[cell] for i, cell in cells.items()}
    if kind in ("binary", "categorical"):
        is_numeric = bool(sample) and all(map(is_number, set(certain.values())))
    else:
        is_numeric = numbers > 0 and (kind == "numeric" or 2 * numbers >= len(sample))
    if is_numeric:
        present = _numbers(column, certain, options)
    else:
        _require_labels(column, cells, kind)
        present = dict(_labels(column, cells, options))
    if not present:
        raise InputError(f"{column.origin}: no data{', only missing values' * bool(column.cells)}")
    return present


def _numbers(column: Column, cells: dict[int, str], options: ReadOptions) -> dict[int, object]:
    indices = list(cells)
    numbers = parse_numbers(
        list(cells.values()), options.decimal, lambda i: column.where(indices[i]), column.semicolons
    )
    codes = [code for code in map(as_exact, options.missing) if code is not None]
    return {i: number for i, number in zip(indices, numbers, strict=True) if number not in codes}


def _first(column: Column, cells: dict[int, str], is_odd: Callable[[str], object]) -> str:
    """Where the first odd cell is and what it holds, or ""."""
    odd = {cell for cell in set(cells.values()) if is_odd(cell)}
    return next((f"{column.where(i)}: {quote(c)}" for i, c in cells.items() if c in odd), "")


def _require_labels(column: Column, cells: dict[int, str], kind: str | None) -> None:
    if not cells or kind in ("binary", "categorical"):
        return
    distinct = set(cells.values())
    settle = "give --kind categorical if these are labels"
    if all(map(DATE.fullmatch, distinct)):
        raise InputError(f"{column.origin} holds dates, not values to test; {settle}")
    if kind == "numeric":
        raise InputError(f"{_first(column, cells, bool)} is not a number")
    if number := _first(column, cells, is_number):
        raise InputError(f"{number} is a number, among labels; correct it, or {settle}")
    mostly_unique = 2 * len(distinct) > len(cells)
    like_numbers = all(cell.lstrip("+-")[:1].isdigit() for cell in distinct)
    if mostly_unique and (len(distinct) > _FEW_LABELS or like_numbers):
        raise InputError(
            f"{_first(column, cells, bool)} is not a number, and {len(distinct):,} different "
            f"labels in {len(cells):,} values do not look like categories; {settle}"
        )


def _labels(column: Column, cells: dict[int, str], options: ReadOptions) -> dict[int, str]:
    if options.labels == "exact":
        return cells
    counts = Counter(cells.values())
    names = {cell: unicodedata.normalize("NFC", cell) for cell in counts}
    signs = {"-", "\N{EN DASH}"} if "+" in counts else set()
    if doubtful := _first(column, cells, lambda c: c.casefold() in DOUBTFUL - signs):
        raise InputError(
            f"{doubtful} could be a category or a missing value; "
            "give it to --missing, or give --labels exact"
        )
    if options.labels == "merge":
        usual = {label_key(names[cell]): names[cell] for cell, _ in reversed(counts.most_common())}
        names = {cell: usual[label_key(name)] for cell, name in names.items()}
    elif twins := lookalikes([names[cell] for cell, _ in counts.most_common()]):
        raise InputError(
            f"{_first(column, cells, lambda cell: names[cell] == twins[1])} differs from "
            f"{quote(twins[0])} only in how it is typed; give --labels merge or --labels exact"
        )
    return {i: names[cell] for i, cell in cells.items()}


def read_groups(column: Column, by: Column, options: ReadOptions) -> list[tuple[str, Values]]:
    """The two samples that a column of numbers and a column of group names hold."""
    numbers, groups = read_cells(column, options, "numeric"), read_cells(by, options, "categorical")
    if ungrouped := numbers.keys() - groups.keys():
        raise InputError(f"{by.where(min(ungrouped))}: the value in this row has no group")
    members: dict[object, list[int]] = {}
    for index, group in groups.items():
        members.setdefault(group, []).append(index)
    names = [str(group) for group in members]
    if len(members) > 2:
        third = sorted(members.values(), key=len, reverse=True)[2][0]
        raise InputError(
            f"{by.where(third)}: {quote(str(groups[third]))} is a third group; "
            f"the test compares two, and there are {listing(names)}"
        )
    if len(members) < 2:
        raise InputError(f"{by.origin}: there is only the group {listing(names)}")
    samples = []
    for name, indices in zip(names, members.values(), strict=True):
        items = [numbers[index] for index in indices if index in numbers]
        if not items:
            raise InputError(f"{column.origin}: the sample {quote(name)} is empty")
        samples.append((name, Values(items, True, len(indices) - len(items))))
    return samples
