"""Printing: data to stdout, everything else to stderr."""

import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, TextIO

from plysweep.cli.options import Format
from plysweep.cli.streams import use_utf8
from plysweep.results.display.cell_text import printable
from plysweep.results.display.plain_text import plain
from plysweep.results.display.table_layout import fold, lay_out
from plysweep.results.export.csv_json import to_json, write_csv, write_json

if TYPE_CHECKING:
    from rich.console import Console

WIDTH = 100
NARROWEST = 60


def console(*, stderr: bool = False) -> "Console":
    """A console that prints users' text as it is, in at most 100 columns."""
    from rich.console import Console

    out = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    out.width = min(out.width, WIDTH) if out.is_terminal else WIDTH
    return out


def note(message: str, folded: bool = False) -> None:
    """Tell the user something that is not data."""
    lines = fold(_spelled(message, sys.stderr), _width()) if folded else message.split("\n")
    print("\n".join(map(printable, lines)), file=sys.stderr, flush=True)


@cache
def warn(message: str) -> None:
    """Give a warning, once."""
    note(f"warning: {message}")


def print_text(text: str = "") -> None:
    """Print a paragraph, folded to the width of the tables."""
    print("\n".join(fold(_spelled(text, sys.stdout), _width())))


def print_table(
    headers: Sequence[str],
    rows: Iterable[Sequence[Any]],
    title: str = "",
    notes: Sequence[str] = (),
) -> None:
    """Print a table and a blank line; long cells fold."""
    if title:
        print_text(title)
    for line in lay_out(headers, list(rows), _width(), sys.stdout.encoding or "utf-8"):
        print(line)
    for text in notes:
        print_text(text)
    print()


def print_rows(rows: Iterable[Mapping[str, Any]], columns: Sequence[str], form: Format) -> None:
    """Stream `columns` of each row as a table, a JSON list or CSV."""
    if form is Format.TABLE:
        print_table(columns, ([row[name] for name in columns] for row in rows))
        return
    use_utf8()
    if form is Format.CSV:
        write = _write_for_terminal if sys.stdout.isatty() else sys.stdout.write
        write_csv(write, columns, ([row[name] for name in columns] for row in rows))
    else:
        write_json(sys.stdout.write, ({name: row[name] for name in columns} for row in rows))


def print_list(records: Sequence[Mapping[str, Any]], form: Format) -> None:
    """Print all the fields of one or more records."""
    print_rows(records, list(records[0]), form)


def print_record(record: Mapping[str, Any], form: Format) -> None:
    """Print one object as JSON, or as CSV of one row."""
    if form is Format.JSON:
        use_utf8()
        print(to_json(record))
    else:
        print_list([record], form)


def _width() -> int:
    if not sys.stdout.isatty():
        return WIDTH
    return max(NARROWEST, min(WIDTH, shutil.get_terminal_size().columns))


def _spelled(text: str, stream: TextIO) -> str:
    """On one line, and as wide as it will be printed."""
    return plain(printable(text), stream.encoding or "utf-8")


def _write_for_terminal(line: str) -> None:
    print(printable(line.removesuffix("\n")))
