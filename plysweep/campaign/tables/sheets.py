"""Opens a CSV, TSV or xlsx file, and finds the header row of the table in it."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import NamedTuple

from plysweep import limits
from plysweep.campaign.file_text import decode, read_bytes
from plysweep.campaign.problems import Problems, choices, show, some
from plysweep.campaign.tables.headers import looks_known
from plysweep.campaign.tables.workbook import Cell, Workbook
from plysweep.campaign.values.numerals import starts_with_number
from plysweep.errors import InputError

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
    above: Sequence[Row] = ()  # the title rows
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    further_lines: Sequence[Row] = ()  # of the cells in quotes read so far, split like rows
    widths: Sequence[int] = ()  # of each row of text read so far, with its empty cells at the end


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
        found = found._replace(rows=_then_check_quotes(found, path.name, problems))
        if found.separator == ",":
            found = found._replace(rows=_then_check_commas(found, path.name, problems))
    if not found.known:
        raise InputError(
            f"{path.name}: found no header row. Name the columns, like "
            "label, a [mm], b [mm], plies, Nx [N/mm], with commas, semicolons or tabs between"
        )
    _check_title_rows(found, path.name, problems)
    return found


def _find_header(rows: Iterable[Row], separator: str = "") -> Sheet:
    """The header is the first of the rows with the most known titles."""
    filled = (row for row in rows if row[1])
    top = list(islice(filled, _TITLE_ROWS))
    scores = [sum(map(_is_title, set(cells))) for _, cells in top]
    if not top:
        return Sheet((0, []), filled, 0)
    best = scores.index(max(scores))
    return Sheet(top[best], chain(top[best + 1 :], filled), scores[best], separator, top[:best])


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
        further, widths = list[Row](), list[int]()
        try:
            sheet = _find_header(_text_rows(text, separator, name, further, widths), separator)
            sheets.append(sheet._replace(further_lines=further, widths=widths))
        except InputError as error:
            failures.append((text.count(separator), error))
    best = max(sheets, key=lambda sheet: (sheet.known, len(sheet.header[1])), default=None)
    if best is None or (failures and best.known < 2):
        raise max(failures, key=lambda failure: failure[0])[1]
    return best


def _text_rows(
    text: str, separator: str, name: str, further: list[Row], widths: list[int]
) -> Iterator[Row]:
    """Each row. This fills `further` and `widths`, which `Sheet` explains."""
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    reader = csv.reader(chain(lines, ["\n", _END]), delimiter=separator, skipinitialspace=True)
    strip = lru_cache(maxsize=256)(str.strip)  # so that a cell which repeats is one object
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise csv.Error
            if reader.line_num > number + len(further):
                inside = [line for cell in cells for line in cell.split("\n")[1:]]
                further += [(number, [*line.split(separator)]) for line in inside]
            widths.append(len(cells))
            yield _trimmed(list(map(strip, cells)), name, number)
    except csv.Error as error:
        number += bool(error.args)  # the reader's own error comes before its row is counted
        raise InputError(
            f'{name}, row {number}: a cell runs on without end. Close its quote (")'
        ) from None


def _then_check_quotes(sheet: Sheet, name: str, problems: Problems) -> Iterator[Row]:
    """A stray quote makes one cell of all that follows, up to the next quote."""
    yield from sheet.rows
    rows = {number: None for number, cells in sheet.further_lines if _is_scenario(cells, sheet)}
    if rows:
        problems.warn(
            f"{name}: in rows {some(rows)}, a cell in quotes takes in lines that look like "
            'scenarios, so they are not read. If they are, remove or close its quote (").'
        )


def _then_check_commas(sheet: Sheet, name: str, problems: Problems) -> Iterator[Row]:
    """A comma in a number moves the later cells on, which no other check sees if the last is empty.

    Some programs end every row with a comma, so a row must be wider than another too.
    """
    header, widths = sheet.widths[sheet.header[0] - 1], {}
    for row in sheet.rows:
        widths[row[0]] = sheet.widths[row[0] - 1]
        yield row
    usual = max(header, min(widths.values(), default=0))
    if rows := [number for number, width in widths.items() if width > usual]:
        problems.warn(
            f"{name}: rows {some(rows)} have more commas than the others. If one is inside a "
            "number, as in 1,500, its cells were read in the wrong columns: write 1500."
        )


def _open_workbook(data: bytes, name: str, wanted: str | None, problems: Problems) -> Sheet:
    """The wanted sheet, or else the first of the visible ones with the most known titles."""
    book = Workbook(data, name)
    if wanted is not None and wanted not in book.titles:
        raise InputError(
            f"sheet: {name} has no sheet {show(wanted)}. {choices(wanted, book.titles)}"
        )
    sheets = {title: _open_tab(book, title) for title in ([wanted] if wanted else book.visible)}
    for title in book.titles:
        if not wanted and title not in sheets:
            with suppress(InputError):  # a hidden sheet is only mentioned
                sheets[title] = _open_tab(book, title)
    tables = [
        title if title in book.visible else f"{title} (hidden)"
        for title, sheet in sheets.items()
        if sheet.known >= 2
    ]
    best = wanted or max(book.visible, key=lambda title: sheets[title].known, default=None)
    if best is None or not sheets[best].known:
        if tables:
            raise InputError(f'{name}: the table is on {tables[0]}. Choose with sheet = "NAME"')
        return _find_header([])
    if len(tables) > (sheets[best].known >= 2):
        problems.warn(
            f"{name} has tables on the sheets {', '.join(tables)}; only {best} was read. "
            'Choose with sheet = "NAME".'
        )
    return sheets[best]._replace(rows=_then_check_zeros(sheets[best].rows, book, problems))


def _then_check_zeros(rows: Iterator[Row], book: Workbook, problems: Problems) -> Iterator[Row]:
    yield from rows
    if book.may_keep_placeholders():
        problems.warn(
            f"{book.name}: every formula gives 0. If that is wrong, recalculate the workbook "
            "(LibreOffice: Ctrl+Shift+F9) and save it."
        )


def _open_tab(book: Workbook, title: str) -> Sheet:
    layout = book.layout(title)
    rows = enumerate(book.rows(title, layout), 1)
    sheet = _find_header(_trimmed(cells, book.name, number) for number, cells in rows)
    return sheet._replace(hidden_rows=layout.hidden_rows, hidden_columns=layout.hidden_columns)


def _check_title_rows(sheet: Sheet, name: str, problems: Problems) -> None:
    """What stands above the header is not read, so it must not be a table or a value."""
    for (number, cells), (_, below) in pairwise([*sheet.above, (0, [])]):
        keys = [cell for cell in dict.fromkeys(cells) if _is_title(cell)]
        if len(keys) > 1 and not any(map(_is_number, cells)) and any(map(_is_number, below)):
            raise InputError(
                f"{name}: rows {number} and {sheet.header[0]} are both headers, with different "
                "columns. Give one table, with all the columns in its first header"
            )
        for title, value in pairwise(cell for cell in cells if cell != ""):
            if title in keys and title not in sheet.header[1] and _is_number(value):
                problems.warn(
                    f"{name}, row {number}: {show(title)} stands above the header, so its value "
                    f"{value} is not used. Give it in a column, or in the campaign file."
                )
    if rows := [number for number, cells in sheet.above if _is_scenario(cells, sheet)]:
        problems.warn(
            f"{name}: rows {some(rows)} look like scenarios, but stand above the header in row "
            f"{sheet.header[0]}, so they are not read. If they are, move the header to the top."
        )


def _is_scenario(cells: Sequence[Cell], sheet: Sheet) -> bool:
    """Whether they have a number under two of the known titles, or under the only one."""
    under = zip(sheet.header[1], cells, strict=False)
    return sum(_is_number(cell) and _is_title(title) for title, cell in under) >= min(
        sheet.known, 2
    )


def _is_title(cell: Cell) -> bool:
    return isinstance(cell, str) and looks_known(cell)


def _is_number(cell: Cell) -> bool:
    return starts_with_number(str(cell))
