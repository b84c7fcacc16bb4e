"""Text that is too long for a spreadsheet's cell, as the loads of a thousand cases are."""

from typing import Any

CELL_CHARACTERS = 32_767
SHEET = "long text"


class LongText:
    """A sheet that a workbook gets only if it needs it. Each text runs along a row, in pieces."""

    def __init__(self, book: Any) -> None:
        self._book, self._line = book, 0

    def add(self, text: str, result: int, field: str) -> str:
        """Gives what the text's own cell should say. `result` counts from 1."""
        if not self._line:
            self._sheet = self._book.add_worksheet(SHEET)
            self._sheet.write_row(0, 0, ("result", "field", "text: join the cells from here on"))
        self._line += 1
        self._sheet.write_row(self._line, 0, (result, field))
        for place, start in enumerate(range(0, len(text), CELL_CHARACTERS), start=2):
            self._sheet.write_string(self._line, place, text[start : start + CELL_CHARACTERS])
        return f"too long for a cell: see row {self._line + 1} of the sheet '{SHEET}'"
