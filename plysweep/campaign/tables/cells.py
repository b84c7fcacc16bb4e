"""Turns the cells of a table into values, in the table's own way of writing numbers."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import repeat
from typing import Any, NamedTuple

from plysweep.campaign.problems import show
from plysweep.campaign.tables.headers import Column, kind_of
from plysweep.campaign.tables.number_formats import Formatted
from plysweep.campaign.tables.workbook import Cell, Dated, Failed, Uncalculated
from plysweep.campaign.values import readers
from plysweep.campaign.values.keys import KEYS
from plysweep.campaign.values.numerals import (
    Exact,
    Marks,
    Numeral,
    exact,
    proven_marks,
    split_number,
    starts_with_number,
)
from plysweep.campaign.values.units import KINDS, scaled, unit_size
from plysweep.errors import InputError
from plysweep.scenario.inputs import INPUTS

_SHAPE = str.maketrans("23456789", "11111111")  # many numbers have few shapes
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}( |$)")
_BARE_LINES = r"(?:[-+]?[0-9]{1,20}+(?:[%s][0-9]{1,22}+)?+(?:[eE][-+]?0?[0-4]?[0-9])?+\n)++"


class Blank:
    """The value of an empty cell. None is taken: it is "minimum" plies, or "auto" angles."""


class Bad(NamedTuple):
    """The value of a cell that cannot be read."""

    message: str


def find_marks(cells: Iterable[Cell], separator: str) -> Marks:
    """What `1.500` and `1,500` mean in a table, as far as its other numbers prove it."""
    texts = "\0".join([cell for cell in cells if isinstance(cell, str)])
    shapes = set(texts.translate(_SHAPE).split("\0"))
    proofs = {proof for shape in shapes for proof in proven_marks(shape)}
    decimal = {mark for mark, role in proofs if role == "decimal"}
    if not decimal:
        # Semicolons come from the countries that write 1.500 for fifteen hundred, and a workbook
        # (no separator) keeps a number as text when it was typed in another country's way.
        return {} if separator in (";", "") else {".": "decimal"}
    if len(decimal) > 1:
        return {}
    return dict(proofs)


def read_column(cells: list[Cell], column: Column, marks: Marks) -> list[Any]:
    """The value of each cell, or Blank, or a Bad. Equal cells are read once."""
    if kind_of(column.key) == "line_load" and (loads := _bare_loads(cells, column, marks)):
        return [Blank if cell == "" else next(loads) for cell in cells]
    read: dict[Cell, Any] = dict.fromkeys(cells)
    for cell in read:
        try:
            read[cell] = Blank if cell == "" else _read_cell(cell, column, marks)
        except InputError as error:
            read[cell] = Bad(str(error))
    return list(map(read.__getitem__, cells))


def _bare_loads(cells: list[Cell], column: Column, marks: Marks) -> Iterator[Exact] | None:
    """The filled cells, if each is only a number in the header's unit, as a model's loads are.

    Such a load can only be too large, so the least and the greatest are checked for all.
    """
    filled = [cell for cell in cells if cell != ""]
    types, size = set(map(type, filled)), unit_size(column.unit, "line_load")
    mark = "," if types == {str} and marks.get(",") == "decimal" else "."
    if not size or not (types <= {int, float} or (types == {str} and marks.get(mark) == "decimal")):
        return None
    lines = "\n".join(map(str, filled)) + "\n"
    if lines.count("\n") != len(filled) or not re.fullmatch(_BARE_LINES % mark, lines):
        return None
    numbers = list(map(Decimal, lines.replace(mark, ".").split()))
    try:
        for end in (min(numbers), max(numbers)):
            KEYS[column.key].read(Numeral(end, column.unit), "")
    except InputError:
        return None
    return map(exact, numbers if size == 1 else map(scaled, numbers, repeat(size)))


def _read_cell(cell: Cell, column: Column, marks: Marks) -> Any:
    """The value of a cell that is not empty. A unit in the cell counts before the header's."""
    key, where = column.key, f"column {column.title!r}"
    check_cell(cell, where)
    if key in ("label", "case"):
        return readers.label(str(cell) if isinstance(cell, str | Formatted) else cell, where)
    if isinstance(cell, Dated) or (isinstance(cell, str) and _DATE.match(cell)):
        raise InputError(
            f"{where}: the spreadsheet made a date of this cell, {cell}. Format it as a number or "
            "as text, and type it again"
        )
    if isinstance(cell, str) and KEYS[key].kind and cell.startswith("="):
        raise InputError(f"{where}: {show(cell)} is a formula with no saved value. Type the value")
    if isinstance(cell, Formatted):
        return _read_formatted(cell, column, where)
    if INPUTS[key].is_list:
        return KEYS[key].read(_plain_list(cell, column, marks, where), where)
    if KEYS[key].kind is None or (isinstance(cell, str) and not starts_with_number(cell)):
        return KEYS[key].read(cell, where)
    number, unit = split_number(cell, where, marks)
    if not unit and not column.unit and kind_of(key) in KINDS:
        raise InputError(f"{where}: {show(cell)} has no unit. {ask_for_unit(key)}")
    return KEYS[key].read(Numeral(number, unit or column.unit), where)


def check_cell(cell: Cell, where: str) -> None:
    """Refuse a cell of a workbook that has no value to read."""
    if isinstance(cell, Uncalculated):
        raise InputError(
            f"{where}: {show(cell)} is a formula with no saved value, or with a placeholder 0. "
            "Recalculate the workbook (Excel: Ctrl+Alt+F9; LibreOffice: Ctrl+Shift+F9) and save it"
        )
    if isinstance(cell, Failed):
        raise InputError(f"{where}: the cell shows the error {cell}. Correct its formula")


def ask_for_unit(key: str) -> str:
    kind = KINDS[kind_of(key) or ""]
    return (
        f"Add the one that the values are in ({kind.canonical}, {kind.others}), in the cells or "
        f"in the header: {key} [UNIT]"
    )


def _read_formatted(cell: Formatted, column: Column, where: str) -> Any:
    """A unit that the format shows counts as one typed in the cell. A bare scale is doubtful."""
    kind = kind_of(column.key)
    if kind and cell.unit and unit_size(cell.unit, kind) and cell.held * float(cell.shown) >= 0:
        key, number = KEYS[column.key], Numeral(cell.shown, cell.unit)
        return key.read([number] if INPUTS[column.key].is_list else number, where)
    if kind:
        raise InputError(
            f"{where}: the cell holds {cell.held:.15g}, but its number format shows {show(cell)}. "
            "Give it the format General, and the value that is meant"
        )
    return KEYS[column.key].read(str(cell), where)


def _plain_list(cell: Cell, column: Column, marks: Marks, where: str) -> Any:
    """A cell that holds several numbers, with decimal points and with the header's unit."""
    text = str(cell)
    if marks.get(",") == "decimal" and text.count(",") and column.key != "mode":
        if re.search(r"[;/|]|[^, ] [^,]", text):
            text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
        elif re.fullmatch(r"\S*[0-9],[0-9]\S*", text) and text.count(",") == 1:
            raise InputError(
                f"{where}: {show(cell)} is ambiguous: one number with a decimal comma, or two? "
                f"Write {text.replace(',', '.')} or {text.replace(',', ' ')}"
            )
    if not column.unit:
        return text
    return [f"{i} {column.unit}" if i[-1].isdigit() else i for i in readers.items(text, where)]
