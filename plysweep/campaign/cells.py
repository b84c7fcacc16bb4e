"""Turns the cells of a table into values, in the table's own way of writing numbers."""

import re
from collections.abc import Iterable
from typing import Any

from plysweep.campaign import values
from plysweep.campaign.headers import Column, kind_of
from plysweep.campaign.keys import KEYS
from plysweep.campaign.numerals import (
    Marks,
    Numeral,
    proven_marks,
    split_number,
    starts_with_number,
)
from plysweep.campaign.problems import show
from plysweep.campaign.sheets import Cell
from plysweep.campaign.units import KINDS
from plysweep.errors import InputError

_SHAPE = str.maketrans("23456789", "11111111")  # many numbers have few shapes


def find_marks(cells: Iterable[Cell], separator: str) -> Marks:
    """What `1.500` and `1,500` mean in a table, as far as its other numbers prove it."""
    shapes = {cell.translate(_SHAPE) for cell in cells if isinstance(cell, str)}
    proofs = {proof for shape in shapes for proof in proven_marks(shape)}
    decimal = {mark for mark, role in proofs if role == "decimal"}
    if not decimal:
        # Semicolons come from the countries that write 1.500 for fifteen hundred.
        return {} if separator == ";" else {".": "decimal"}
    if len(decimal) > 1:
        return {}
    return dict(proofs)


def read_cell(cell: Cell, column: Column, marks: Marks) -> Any:
    """The value of a cell that is not empty. A unit in the cell counts before the header's."""
    key, where = column.key, f"column {column.title!r}"
    if key == "case":
        return values.label(cell, where)
    if isinstance(cell, str) and KEYS[key].kind and cell.startswith("="):
        raise InputError(f"{where}: {show(cell)} is a formula with no saved value. Type the value")
    if KEYS[key].is_list:
        return KEYS[key].read(_plain_list(cell, column, marks, where), where)
    if KEYS[key].kind is None or (isinstance(cell, str) and not starts_with_number(cell)):
        return KEYS[key].read(cell, where)
    number, unit = split_number(cell, where, marks)
    if not unit and not column.unit and kind_of(key) in KINDS:
        raise InputError(
            f"{where}: {show(cell)} has no unit. Give one in the cell, or in the header, like "
            f"{key} [{KINDS[kind_of(key) or ''].canonical}]"
        )
    return KEYS[key].read(Numeral(number, unit or column.unit), where)


def _plain_list(cell: Cell, column: Column, marks: Marks, where: str) -> Any:
    """A cell that holds several numbers, with decimal points and with the header's unit."""
    text = str(cell)
    if re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2} ", text):
        raise InputError(f"{where}: the spreadsheet made a date of this cell. Format it as text")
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
    return [f"{i} {column.unit}" if i[-1].isdigit() else i for i in values.items(text, where)]
