"""Reads a scenario table into the values of its known columns, row by row."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from plysweep import limits
from plysweep.campaign.cells import find_marks, read_cell
from plysweep.campaign.headers import Column, kind_of, near_miss, read_title, spell_unit
from plysweep.campaign.keys import KEYS
from plysweep.campaign.numerals import Marks, starts_with_number
from plysweep.campaign.problems import Problems, show, some
from plysweep.campaign.sheets import Cell, Sheet, open_sheet, too_many_rows
from plysweep.campaign.units import KINDS, wrong_unit
from plysweep.errors import InputError

_TOTAL = re.compile(r"(?:grand |sub ?)?(?:totals?|sum):?", re.IGNORECASE)


class Blank:
    """The value of an empty cell. None is taken: it is "minimum" plies, or "auto" angles."""


class Bad(NamedTuple):
    """The value of a cell that cannot be read."""

    message: str


class Table(NamedTuple):
    name: str
    numbers: list[int]  # of the rows, as a spreadsheet shows them
    columns: dict[str, list[Any]]  # by key; each a value, Blank or a Bad


def read_table(path: Path, sheet_name: str | None, problems: Problems) -> Table:
    """Errors in the header stop the reading. Those in cells are left for whoever reads the rows."""
    sheet = open_sheet(path, sheet_name, problems)
    columns = _read_header(sheet, path.name, problems)
    problems.stop_if_any()
    numbers, cells = _read_rows(sheet, columns, path.name, problems)
    if numbers and _is_units_row(columns, [column[0] for column in cells]):
        where = f"{path.name}, row {numbers.pop(0)}"
        units = [str(column.pop(0)) for column in cells]
        columns = [_with_unit(*pair, where) for pair in zip(columns, units, strict=True)]
    if not numbers:
        raise InputError(f"{path.name}: there are no rows below the header. Add one a scenario")
    pairs = list(zip(columns, cells, strict=True))
    _check_units(pairs, path.name, problems)
    numeric = (c for column, own in pairs if _holds_numbers(column) for c in set(own))
    marks = find_marks(numeric, sheet.separator)
    for column, own in pairs:
        _convert(own, column, marks)
    return Table(path.name, numbers, {column.key: own for column, own in pairs})


def _holds_numbers(column: Column) -> bool:
    return column.key in KEYS and KEYS[column.key].kind is not None


def _read_header(sheet: Sheet, name: str, problems: Problems) -> list[Column]:
    number, titles = sheet.header
    where = f"{name}, row {number}"
    columns: dict[str, Column] = {}
    others = []
    for place, title in enumerate(map(str, titles)):
        try:
            column = read_title(place, title)
        except InputError as error:
            problems.error(f"{where}, {error}")
            continue
        if column is None:
            others.append(title)
        elif columns.setdefault(column.key, column) is not column:
            problems.error(
                f"{where}: the columns {show(columns[column.key].title)} and {show(title)} both "
                f"set {column.key}. Remove or rename one"
            )
    for title in others:
        if meant := near_miss(title, set(columns)):
            kind = KINDS.get(kind_of(meant) or "")
            example = f"{meant} [{kind.canonical}]" if kind else meant
            problems.error(
                f"{where}: column {show(title)} is not known. Did you mean {example!r}? If not, "
                "give it a name less like that, and it will be ignored"
            )
    if ignored := [show(title) for title in others if title]:
        problems.warn(f"{name}: ignored the columns {some(ignored, 30)}.")
    return list(columns.values())


def _read_rows(
    sheet: Sheet, columns: list[Column], name: str, problems: Problems
) -> tuple[list[int], list[list[Any]]]:
    """The row numbers, and the cells of each known column. Equal cells are one object."""
    titles = sheet.header[1]
    numbers: list[int] = []
    cells: list[list[Any]] = [[] for _ in columns]
    seen: dict[Cell, Cell] = {}
    case_place = [column.place for column in columns if column.key == "case"]
    for number, row in sheet.rows:
        comment = len(row) == 1 < len(titles) and str(row[0]).startswith("#")
        if comment or row == titles:
            continue
        if len(row) > len(titles) and sheet.separator:
            problems.row_error(
                number,
                f"{name}, row {number}: has {len(row)} cells, and the header has {len(titles)}. "
                f"Put any cell with {sheet.separator!r} in it in quotes, or name the last column",
            )
            continue
        row += [""] * (len(titles) - len(row))
        own = [row[column.place] for column in columns]
        if own.count("") == len(own):
            continue
        if 0 not in case_place and _TOTAL.fullmatch(str(row[0])):
            problems.warn(f"{name}, row {number}: {show(row[0])} looks like a sum, and is ignored.")
            continue
        if len(numbers) == limits.MAX_TABLE_ROWS:
            raise too_many_rows(name)
        numbers.append(number)
        for column_cells, cell in zip(cells, own, strict=True):
            column_cells.append(seen.setdefault(cell, cell) if isinstance(cell, str) else cell)
    problems.stop_if_any(rows_too=not numbers)
    return numbers, cells


def _is_units_row(columns: list[Column], row: list[Cell]) -> bool:
    """Whether the first row has no number where numbers go, and at least one unit."""
    numeric = [(c, str(cell)) for c, cell in zip(columns, row, strict=True) if _holds_numbers(c)]
    if any(starts_with_number(cell) and cell != "1" for _, cell in numeric):
        return False
    return any(
        cell not in ("", "1") and spell_unit(cell, column.key) is not None
        for column, cell in numeric
    )


def _with_unit(column: Column, unit: str, where: str) -> Column:
    kind = kind_of(column.key)
    spelled = spell_unit(unit, column.key)
    if kind is None or spelled == "" or (spelled is None and not _holds_numbers(column)):
        return column
    if spelled is None:
        raise InputError(f"{where}, column {column.title!r}: {wrong_unit(unit, kind)}")
    if column.unit and column.unit != spelled:
        raise InputError(f"{where}, column {column.title!r}: {unit!r} is a second unit. Give one")
    return column._replace(unit=spelled)


def _check_units(pairs: list[tuple[Column, list[Cell]]], name: str, problems: Problems) -> None:
    """Say once for a column, rather than once for each cell, that it has no unit anywhere."""
    for column, cells in pairs:
        kind = KINDS.get(kind_of(column.key) or "")
        filled = [str(cell) for cell in cells if cell != ""] if kind and not column.unit else []
        if kind and filled and all(cell[-1].isdigit() and "/" not in cell for cell in filled):
            problems.error(
                f"{name}: column {column.title!r} has no unit. Write it like "
                f"'{column.key} [{kind.canonical}]', or in {kind.others}"
            )
    problems.stop_if_any()


def _convert(cells: list[Any], column: Column, marks: Marks) -> None:
    """Replace each cell with its value. Equal cells are read once."""
    read: dict[Cell, Any] = {"": Blank}
    for index, cell in enumerate(cells):
        if cell not in read:
            try:
                read[cell] = read_cell(cell, column, marks)
            except InputError as error:
                read[cell] = Bad(str(error))
        cells[index] = read[cell]
