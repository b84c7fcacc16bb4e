"""Reads the cells of an xlsx workbook as a spreadsheet shows them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cached_property
from typing import Any, NamedTuple
from xml.parsers import expat

from plysweep import limits
from plysweep.campaign.file_text import tidy
from plysweep.campaign.tables.number_formats import Formatted, as_shown
from plysweep.campaign.values.numerals import starts_with_number
from plysweep.errors import InputError

_LAST_ROW = 2**20  # of Excel
_TRUE = ("1", "true")
_SIGNS_OF_LAYOUT = (b"hidden", b"mergeCell", b"array", b"\0")  # the last is of UTF-16


class Uncalculated(str):
    """A formula that has no result yet."""


class Failed(str):
    """An error in place of a value, such as #REF!."""


class Dated(str):
    """A date or a time."""


# Text, or a number that a workbook holds as a number. An empty cell is "".
Cell = str | int | float | Formatted


class _Area(NamedTuple):
    """Columns are counted from 0, and rows from 1."""

    columns: range
    rows: range
    merged: bool  # or else it is filled by one array formula


@dataclass
class Layout:
    """What a sheet says about its cells, besides their values."""

    areas: dict[int, list[_Area]] = field(default_factory=dict)  # by their first row
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    row: int = 0

    def note(self, tag: str, attributes: dict[str, str]) -> None:
        """Take in one element of the sheet's XML."""
        tag = tag.rpartition(":")[2]
        if tag == "row":
            self.row = int(float(attributes.get("r", self.row + 1)))
            if attributes.get("hidden") in _TRUE:
                self.hidden_rows.add(self.row)
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            last = min(int(attributes["max"]), limits.MAX_TABLE_COLUMNS)
            self.hidden_columns.update(range(int(attributes["min"]) - 1, last))
        elif tag == "mergeCell" or (tag == "f" and attributes.get("t") == "array"):
            from openpyxl.utils import range_boundaries

            left, top, right, bottom = range_boundaries(attributes["ref"])
            columns = range((left or 1) - 1, min(right or 2**14, limits.MAX_TABLE_COLUMNS))
            rows = range(top or 1, min(bottom or _LAST_ROW, _LAST_ROW) + 1)
            self.areas.setdefault(rows[0], []).append(_Area(columns, rows, tag == "mergeCell"))


class Workbook:
    """An xlsx file. openpyxl raises errors of any type for a damaged one, so all are caught."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name = data, name
        self.nonzero_results: set[bool] = set()  # of the formulas read so far
        with self._reading(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{name} unpacks to more than the limit of "
                    f"{limits.MAX_UNPACKED_BYTES // 10**6} MB. Save the table alone, as CSV"
                )
            self.calculated = _was_calculated(archive)
            self.by_libreoffice = b"LibreOffice" in _parts(archive, "app.xml")
            self.formulas = _load(data, saved_values=False)
            sheets = self.formulas.worksheets
            self.titles = [sheet.title for sheet in sheets]
            self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]

    @cached_property
    def values(self) -> Any:
        return _load(self.data, saved_values=True)

    def layout(self, title: str) -> Layout:
        """openpyxl leaves this out when it streams a sheet."""
        layout, parser = Layout(), expat.ParserCreate()
        with self._reading(), self.formulas[title]._get_source() as source:
            xml = source.read()
            if any(sign in xml for sign in _SIGNS_OF_LAYOUT):
                parser.StartElementHandler = layout.note
            parser.Parse(xml, True)
        return layout

    def rows(self, title: str, layout: Layout) -> Iterator[list[Cell]]:
        """Every row from the first. Each cell of a merged area has the value that it shows."""
        spreading: list[tuple[_Area, Cell]] = []
        for number, row in enumerate(self._own_values(title), 1):
            for area in layout.areas.get(number, ()):
                first = row[area.columns.start] if area.columns.start < len(row) else ""
                if area.merged or isinstance(first, Uncalculated):
                    spreading.append((area, first))
            spreading = [(area, value) for area, value in spreading if number in area.rows]
            if row.count("") == len(row):  # it only makes the row above it taller
                yield []
                continue
            for area, value in spreading:
                if not _is_banner(area, value, row):
                    row += [""] * (area.columns.stop - len(row))
                    row[area.columns.start : area.columns.stop] = [value] * len(area.columns)
            yield row

    def may_keep_placeholders(self) -> bool:
        """LibreOffice saves a library's placeholders as results, unless told to recalculate."""
        return self.by_libreoffice and self.nonzero_results == {False}

    def _own_values(self, title: str) -> Iterator[list[Cell]]:
        """A formula gives its saved value. Those take a second pass, made only if needed."""
        with self._reading():
            saved = None
            for number, cells in enumerate(_cells(self.formulas, title), 1):
                if number > _LAST_ROW:
                    raise InputError(f"{self.name} has more rows than a spreadsheet can. Split it")
                if any(cell.data_type == "f" for cell in cells):
                    saved = saved or enumerate(_cells(self.values, title), 1)
                    results = next(row for at, row in saved if at == number)
                    yield [self._result(*pair) for pair in zip(cells, results, strict=True)]
                else:
                    yield [_shown(cell) for cell in cells]

    def _result(self, formula: Any, saved: Any) -> Cell:
        """A program that cannot calculate saves no result, or a 0 or an empty text in its place."""
        missing = saved.value is None and saved.data_type != "str"
        if formula.data_type == "f" and (missing or not (self.calculated or saved.value)):
            text = getattr(formula.value, "text", formula.value)  # of an array formula
            return Uncalculated(text if isinstance(text, str) else "=TABLE()")
        if formula.data_type == "f":
            self.nonzero_results.add(saved.value != 0)
        return _shown(saved)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"{self.name} is not a readable .xlsx workbook. Save it again, or as CSV"
            ) from error


def _was_calculated(archive: zipfile.ZipFile) -> bool:
    """Libraries ask for a calculation on opening; a spreadsheet drops that when it has made one."""
    settings = _parts(archive, "workbook.xml")
    if re.search(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""", settings):
        return False
    manual = re.search(rb"""calcOnSave\s*=\s*["'](0|false)""", settings)
    return not manual or bool(_parts(archive, "calcChain.xml"))


def _parts(archive: zipfile.ZipFile, ending: str) -> bytes:
    return b"".join(archive.read(name) for name in archive.namelist() if name.endswith(ending))


def _load(data: bytes, saved_values: bool) -> Any:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        return load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values)


def _cells(book: Any, title: str) -> Iterator[Any]:
    sheet = book[title]
    sheet.reset_dimensions()  # some programs state the size wrongly
    yield from sheet.iter_rows()


def _is_banner(area: _Area, value: Cell, row: list[Cell]) -> bool:
    """A title or a comment that is merged across an empty row is one text, not one a column."""
    if len(area.rows) > 1 or type(value) is not str or starts_with_number(value):
        return False
    return len(row) - row.count("") == 1


def _shown(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return as_shown(value, cell.number_format or "General")
    if isinstance(value, date | time | timedelta):
        return Dated(str(value).removesuffix(" 00:00:00"))
    return Failed(value) if cell.data_type == "e" else tidy(str(value)).strip()
