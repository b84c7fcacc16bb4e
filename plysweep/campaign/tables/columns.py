"""Reads a scenario table into the values of its known columns, row by row."""

import re
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from plysweep import limits
from plysweep.campaign.problems import Problems, show, some
from plysweep.campaign.sign_convention import model_marks
from plysweep.campaign.tables.cells import ask_for_unit, check_cell, find_marks, read_column
from plysweep.campaign.tables.frames import FRAME, frame_sheet
from plysweep.campaign.tables.headers import Column, is_layup, kind_of, read_title, spell_unit
from plysweep.campaign.tables.sheets import Sheet, open_sheet, too_many_rows
from plysweep.campaign.tables.unread_columns import (
    Unread,
    UnreadColumns,
    check_unread,
    letter,
    named_places,
    note_unread,
)
from plysweep.campaign.tables.workbook import Cell, Failed
from plysweep.campaign.typed_units import TypedUnits, note_unit
from plysweep.campaign.values.keys import KEYS
from plysweep.campaign.values.numerals import starts_with_number
from plysweep.campaign.values.units import KINDS, wrong_unit
from plysweep.errors import InputError

_TOTAL = re.compile(r"(?:grand |sub ?)?(?:totals?|sum):?", re.IGNORECASE)


class Table(NamedTuple):
    name: str
    numbers: list[int]  # of the rows, as a spreadsheet shows them
    columns: dict[str, list[Any]]  # by key; each a value, Blank or a Bad
    model_marks: tuple[str, ...]  # what makes it look like finite-element output
    units: TypedUnits


def read_table(
    source: Any, sheet_name: str | None, ignored: Sequence[str], problems: Problems, layups: bool
) -> Table:
    """Errors in the header stop the reading. Those in cells are left for whoever reads the rows.

    A layup column is read if `layups` are wanted, or if a method column may want them.
    """
    if isinstance(source, Path):
        sheet, name = open_sheet(source, sheet_name, problems), source.name
        header = f"{name}, row {sheet.header[0]}"
    else:
        sheet, name, header = frame_sheet(source, problems), FRAME, FRAME
    titles = [str(title) for title in sheet.header[1]]
    skipped = named_places(ignored, titles, name, problems)
    columns = _read_header(sheet, skipped, header, problems)
    if layups or any(column.key == "method" for column in columns):
        found = [Column(i, t, "layup", "") for i, t in enumerate(titles) if is_layup(t)]
        found = [column for column in found if column.place not in skipped]
        if layups and len({column.title for column in found}) > 1:
            problems.error(f"{header}: two columns set layup. Name one in ignore_columns")
        columns += found[:1]
    numbers, cells, unread = _read_rows(sheet, columns, name, problems)
    unnamed = [column for column in unread if column.place not in skipped]
    check_unread(unnamed, {column.key for column in columns}, header, problems)
    problems.stop_if_any(rows_too=not numbers)
    note_unread(unread, name, problems)
    first = [_own_text(own[0], c) for c, own in zip(columns, cells, strict=True) if numbers]
    if numbers and _is_units_row(columns, first):
        where = f"{name}, row {numbers.pop(0)}"
        columns = [_with_unit(*pair, where) for pair in zip(columns, first, strict=True)]
        cells = [own[1:] for own in cells]
    if not numbers:
        raise InputError(f"{name}: there are no rows below the header. Add one a scenario")
    _note_hidden(sheet, columns, numbers, name, problems)
    pairs = list(zip(columns, cells, strict=True))
    _check_units(pairs, name, problems)
    numeric = chain.from_iterable(own for column, own in pairs if _holds_numbers(column))
    marks = find_marks(numeric, sheet.separator)
    units: TypedUnits = {}
    for column, own in pairs:
        note_unit(units, column.key, [column.unit, own])
    by_key = {column.key: read_column(own, column, marks) for column, own in pairs}
    remarks = (str(cell) for _, row in sheet.above for cell in row)
    return Table(name, numbers, by_key, model_marks(titles, remarks), units)


def _holds_numbers(column: Column) -> bool:
    return column.key in KEYS and KEYS[column.key].kind is not None


def _own_text(cell: Cell, column: Column) -> str:
    """A title that is merged down into the row of units is no unit."""
    return "" if cell == column.title else str(cell)


def _read_header(sheet: Sheet, skipped: set[int], where: str, problems: Problems) -> list[Column]:
    titles = sheet.header[1]
    columns: dict[str, Column] = {}
    for place, title in enumerate(titles):
        if place in skipped or (place and title == titles[place - 1]):
            continue
        try:
            check_cell(title, f"column {letter(place)}")
            column = read_title(place, str(title))
        except InputError as error:
            problems.error(f"{where}, {error}")
            skipped.add(place)
            continue
        if column and columns.setdefault(column.key, column) is not column:
            problems.error(
                f"{where}: the columns {show(columns[column.key].title)} and {show(title)} both "
                f"set {column.key}. Remove one, or name it in ignore_columns"
            )
            skipped.add(place)
    return list(columns.values())


def _read_rows(
    sheet: Sheet, columns: list[Column], name: str, problems: Problems
) -> tuple[list[int], list[list[Cell]], list[Unread]]:
    """The row numbers, the cells of each known column, and the other columns."""
    titles = sheet.header[1]
    numbers: list[int] = []
    cells: list[Cell] = []  # row after row
    places = [column.place for column in columns]
    case_place = [column.place for column in columns if column.key == "case"]
    spans = _spans(titles, columns)
    unread = UnreadColumns(sheet, {*places, *spans})
    for number, row in sheet.rows:
        comment = len(row) == 1 < len(titles) and str(row[0]).startswith("#")
        if (comment and not isinstance(row[0], Failed)) or row == titles:
            continue
        if len(row) > len(titles) and sheet.separator:
            problems.row_error(
                number,
                f"{name}, row {number}: has {len(row)} cells, and the header has {len(titles)}. "
                f"Put any cell with {sheet.separator!r} in it in quotes, or name the last column",
            )
            continue
        row += [""] * (len(titles) - len(row))
        if 0 not in case_place and _TOTAL.fullmatch(str(row[0])):
            problems.warn(f"{name}, row {number}: {show(row[0])} looks like a sum, and is ignored.")
            continue
        if unread.columns or len(row) > len(titles):
            unread.see(row)
        for place, column in spans.items():
            if row[column.place] == "":
                row[column.place] = row[place]
            elif row[place] not in ("", row[column.place]):
                problems.error(
                    f"{name}: the columns {letter(column.place)} and {letter(place)} both set "
                    f"{column.key}, as {show(column.title)}. Give each a title of its own"
                )
        own = [row[place] for place in places]
        if own.count("") == len(own):
            continue
        if len(numbers) == limits.MAX_TABLE_ROWS:
            raise too_many_rows(name)
        numbers.append(number)
        cells += own
    return numbers, [cells[at :: len(places)] for at in range(len(places))], unread.columns


def _spans(titles: list[Cell], columns: list[Column]) -> dict[int, Column]:
    """The further places that a title covers, if it is merged across several."""
    spans = {}
    for column in columns:
        place = column.place + 1
        while titles[place : place + 1] == [column.title]:
            spans[place] = column
            place += 1
    return spans


def _note_hidden(
    sheet: Sheet, columns: list[Column], numbers: list[int], name: str, problems: Problems
) -> None:
    """A hidden value is still one that the user gave, and may be the load that governs."""
    rows = [number for number in numbers if number in sheet.hidden_rows]
    titles = [show(column.title) for column in columns if column.place in sheet.hidden_columns]
    for what, hidden in (("rows", rows), ("columns", titles)):
        if hidden:
            problems.warn(
                f"{name}: the hidden {what} {some(hidden)} are read like the others. Delete them "
                "to leave them out."
            )


def _is_units_row(columns: list[Column], row: list[str]) -> bool:
    """Whether the first row has no number where numbers go, and at least one unit."""
    numeric = [(c, cell) for c, cell in zip(columns, row, strict=True) if _holds_numbers(c)]
    if any(starts_with_number(cell) and cell != "1" for _, cell in numeric):
        return False
    named = any(
        c.key == "label" and cell.strip("-–[]()") for c, cell in zip(columns, row, strict=True)
    )
    no_units = ("", "1", "-", "–") if named else ("", "1")  # a panel's row may be all dashes
    return any(
        cell not in no_units and spell_unit(cell, column.key) is not None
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
        filled = [cell for cell in cells if cell != ""] if kind and not column.unit else []
        if filled and all(map(_is_bare, filled)):
            problems.error(
                f"{name}: column {column.title!r} has no unit. {ask_for_unit(column.key)}"
            )
    problems.stop_if_any()


def _is_bare(cell: Cell) -> bool:
    if type(cell) is str:
        return cell[-1].isdigit() and "/" not in cell
    return isinstance(cell, int | float)
