"""Opens a CSV, TSV or xlsx file, and finds the header row of the table in it."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from plysweep import limits
from plysweep.campaign.headers import looks_known
from plysweep.campaign.problems import Problems, choices, show
from plysweep.campaign.text import decode, read_bytes, tidy
from plysweep.errors import InputError

# Text, or a number that a workbook holds as a number. An empty cell is "".
Cell = str | int | float
Row = tuple[int, list[Cell]]  # its number as a spreadsheet shows it, and its cells

_SEPARATORS = (",", ";", "\t", "|")
_TITLE_ROWS = 100  # how far down the header is looked for
_END = "\x00"  # no text file has it
_ENDLESS_LINE = re.compile(r"^.{1000000}", re.MULTILINE)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class Sheet(NamedTuple):
    header: Row
    rows: Iterator[Row]  # below the header, without the empty ones
    known: int  # how many titles look like keys
    separator: str = ""  # "" in a workbook


def open_sheet(path: Path, sheet: str | None, problems: Problems) -> Sheet:
    data = read_bytes(path, limits.MAX_TABLE_BYTES, "Give its path from the campaign file's folder")
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{path.name} is an old or locked workbook. Save it as .xlsx or as CSV")
    if data.startswith(b"PK\x03\x04"):
        found = _open_workbook(data, path.name, sheet, problems)
    elif sheet is not None:
        raise InputError(f"sheet: {path.name} is not a workbook, so it has no sheets. Remove sheet")
    else:
        found = _open_text(decode(data, path.name, problems), path.name)
    if not found.known:
        raise InputError(
            f"{path.name}: found no header row. Name the columns, like "
            "label, a [mm], b [mm], plies, Nx [N/mm], with commas, semicolons or tabs between"
        )
    return found


def _find_header(rows: Iterable[Row], separator: str = "") -> Sheet:
    """The header is the first of the rows with the most known titles."""
    filled = (row for row in rows if row[1])
    top = list(islice(filled, _TITLE_ROWS))
    scores = [sum(isinstance(c, str) and looks_known(c) for c in set(cells)) for _, cells in top]
    if not top:
        return Sheet((0, []), filled, 0)
    best = scores.index(max(scores))
    return Sheet(top[best], chain(top[best + 1 :], filled), scores[best], separator)


def _trimmed(cells: list[Cell], name: str, number: int) -> Row:
    while cells and cells[-1] == "":
        cells.pop()
    if len(cells) > limits.MAX_TABLE_COLUMNS:
        raise InputError(
            f"{name}, row {number}: past the limit of {limits.MAX_TABLE_COLUMNS} columns. "
            "Give one scenario a row"
        )
    return number, cells


def too_many_rows(name: str) -> InputError:
    return InputError(f"{name} is past the limit of {limits.MAX_TABLE_ROWS:,} rows. Split it")


def _open_text(text: str, name: str) -> Sheet:
    if text.count("\n") > 2 * (limits.MAX_TABLE_ROWS + _TITLE_ROWS):
        raise too_many_rows(name)
    if endless := _ENDLESS_LINE.search(text):
        line = text.count("\n", 0, endless.start()) + 1
        raise InputError(
            f"{name}, line {line}: past the limit of 1 MB a line. Give one scenario a row"
        )
    declared = re.match(r'"?sep=([,;\t|])"?\n', text)
    sheets, failures = [], []
    for separator in [declared[1]] if declared else _SEPARATORS:
        try:
            sheets.append(_find_header(_text_rows(text, separator, name), separator))
        except InputError as error:
            failures.append((text.count(separator), error))
    best = max(sheets, key=lambda sheet: (sheet.known, len(sheet.header[1])), default=None)
    if best is None or (failures and best.known < 2):
        raise max(failures, key=lambda failure: failure[0])[1]
    return best


def _text_rows(text: str, separator: str, name: str) -> Iterator[Row]:
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    reader = csv.reader(chain(lines, ["\n", _END]), delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise csv.Error
            yield _trimmed([cell.strip() for cell in cells], name, number)
    except csv.Error as error:
        number += bool(error.args)  # the reader's own error comes before its row is counted
        raise InputError(
            f'{name}, row {number}: a cell runs on without end. Close its quote (")'
        ) from None


def _open_workbook(data: bytes, name: str, wanted: str | None, problems: Problems) -> Sheet:
    """The wanted sheet, or else the first of the visible ones with the most known titles."""
    book = _Workbook(data, name)
    if wanted is not None and wanted not in book.titles:
        raise InputError(
            f"sheet: {name} has no sheet {show(wanted)}. {choices(wanted, book.titles)}"
        )
    titles = book.visible if wanted is None else [wanted]
    sheets = {title: _find_header(book.rows(title)) for title in titles}
    tables = [title for title in titles if sheets[title].known >= 2]
    best = max(titles, key=lambda title: sheets[title].known, default=None)
    if len(tables) > 1:
        problems.warn(
            f"{name} has tables on the sheets {', '.join(tables)}; only {best} was read. "
            'Choose with sheet = "NAME".'
        )
    return _find_header([]) if best is None else sheets[best]


class _Workbook:
    """An xlsx file. openpyxl raises errors of any type for a damaged one, so all are caught."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                unpacked = sum(part.file_size for part in archive.infolist())
            if unpacked > limits.MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{name} unpacks to more than the limit of "
                    f"{limits.MAX_UNPACKED_BYTES // 10**6} MB. Save the table alone, as CSV"
                )
            self.formulas, self.values = (_load(data, saved) for saved in (False, True))
            sheets = self.formulas.worksheets
            self.titles = [sheet.title for sheet in sheets]
            self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        except InputError:
            raise
        except Exception as error:
            raise self._damaged() from error

    def rows(self, title: str) -> Iterator[Row]:
        """A formula gives its saved value. Those take a second pass, made only if needed."""
        saved = enumerate(self._cells(self.values, title), 1)
        for number, cells in enumerate(self._cells(self.formulas, title), 1):
            if number > 2**20:  # Excel's last row
                raise too_many_rows(self.name)
            values = [cell.value for cell in cells]
            if any(cell.data_type == "f" for cell in cells):
                results = next(row for at, row in saved if at == number)
                values = [_result(*pair) for pair in zip(cells, results, strict=True)]
            yield _trimmed([_plain(value) for value in values], self.name, number)

    def _cells(self, book: Any, title: str) -> Iterator[Any]:
        try:
            sheet = book[title]
            sheet.reset_dimensions()  # some programs state the size wrongly
            yield from sheet.iter_rows()
        except Exception as error:
            raise self._damaged() from error

    def _damaged(self) -> InputError:
        return InputError(f"{self.name} is not a readable .xlsx workbook. Save it again, or as CSV")


def _load(data: bytes, saved_values: bool) -> Any:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        return load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values)


def _result(formula: Any, saved: Any) -> Any:
    """A formula that was never calculated stays as its text, so that it cannot pass for empty."""
    if formula.data_type == "f" and saved.value is None and saved.data_type != "str":
        return str(formula.value)
    return saved.value


def _plain(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return "" if value is None else tidy(str(value)).strip()
