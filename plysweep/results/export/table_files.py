"""Results as JSON and xlsx files, written a row at a time."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from plysweep.results.display.field_names import UNITS
from plysweep.results.export.csv_json import write_json
from plysweep.results.export.long_text import CELL_CHARACTERS, LongText
from plysweep.scenario.fields import FIELDS, Result, spell_angles

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_WIDTHS = {"id": 22, "layup": 40, "spt_layup": 40, "solved_at": 19, "material": 16, "campaign": 16}
_READ_FIRST = (
    *("label", "holds", "plies", "layup", "load_factor", "governed_by", "governing_case"),
    *("buckling_factor", "refined_buckling_factor", "strength_factor", "thickness_mm", "mass_kg"),
    *("status", "material", "a_mm", "b_mm", "nx", "ny", "nxy", "campaign", "id"),
)


def all_columns(form: str) -> list[str]:
    """Programs get the documented order. A workbook starts with what people read first."""
    return list(dict.fromkeys([*(_READ_FIRST if form == "xlsx" else ()), *FIELDS]))


def _values(rows: Iterable[Result], columns: Sequence[str]) -> Iterable[Sequence[Any]]:
    read = attrgetter(*columns)
    return map(read, rows) if len(columns) > 1 else ([read(row)] for row in rows)


def to_json(path: Path, rows: Iterable[Result], columns: Sequence[str]) -> None:
    with path.open("w", encoding="utf-8") as file:
        write_json(file.write, (dict(zip(columns, v, strict=True)) for v in _values(rows, columns)))


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """One that is written row by row, and saved if the block ends well."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    # Rows wait in files beside the workbook: the system's temporary folder may be memory.
    with TemporaryDirectory(prefix=".plysweep-", dir=path.parent) as folder:
        options = {"constant_memory": True, "use_zip64": False, "remove_timezone": True}
        book = xlsxwriter.Workbook(path, options | {"tmpdir": folder})
        yield book
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


def to_xlsx(path: Path, rows: Iterable[Result], columns: Sequence[str]) -> None:
    """Rows past Excel's limit go on in further sheets. The last sheet says what each field is."""
    with new_workbook(path) as book:
        bold = book.add_format({"bold": True})
        time = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        long_text = LongText(book)
        for number, values in enumerate(_values(rows, columns)):
            page, line = divmod(number, SHEET_ROWS)
            if line == 0:
                sheet = book.add_worksheet(f"optima {page + 1}" if page else "optima")
                sheet.freeze_panes(1, 0)
                for place, name in enumerate(columns):
                    sheet.set_column(place, place, _WIDTHS.get(name, max(11, len(name) + 2)))
                sheet.write_row(0, 0, columns, bold)
            if number == 100_000:  # the sheet may pass 4 GB; not every reader takes ZIP64
                book.use_zip64()
            for place, value in enumerate(values):
                if type(value) is str and len(value) > CELL_CHARACTERS:
                    value = long_text.add(value, number + 1, columns[place])
                write_cell(sheet, line + 1, place, value, time if type(value) is datetime else None)
        legend = book.add_worksheet("fields")
        legend.set_column(0, 0, 20)
        legend.write_row(0, 0, ("field", "unit", "meaning"), bold)
        for line, name in enumerate(columns, start=1):
            legend.write_row(line, 0, (name, UNITS[name], FIELDS[name].metadata["meaning"]))


def write_cell(sheet: Any, line: int, place: int, value: Any, style: Any = None) -> None:
    """Each value by its own type: `write` would make a formula or a link of some text."""
    kind = type(value)
    if kind in (float, int):
        sheet.write_number(line, place, value, style)
    elif kind is str and value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter takes such a string for markup of its own, unless it comes in pieces.
        sheet.write_rich_string(line, place, value[:1], value[1:2], value[2:])
    elif kind is str:
        sheet.write_string(line, place, value, style)
    elif kind is tuple:
        sheet.write_string(line, place, spell_angles(value), style)
    elif kind is bool:
        sheet.write_boolean(line, place, value, style)
    elif kind is datetime:
        sheet.write_datetime(line, place, value, style)
