"""Printing: data to stdout, everything else to stderr."""

import csv
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from plysweep.cli.options import Format
from plysweep.result import spell_angles

WIDTH = 100


def console(*, stderr: bool = False) -> Console:
    """A console that prints users' text as it is, in at most 100 columns."""
    out = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    out.width = min(out.width, WIDTH) if out.is_terminal else WIDTH
    return out


def note(message: str) -> None:
    """Tell the user something that is not data."""
    print(message, file=sys.stderr, flush=True)


def cell(value: Any) -> str:
    """A value as a table shows it."""
    if value is None:
        return "–"
    if isinstance(value, float):
        return f"{value:.2f}" if 1000 <= abs(value) < 1e9 else f"{value:.6g}"
    if isinstance(value, tuple):
        return spell_angles(value)
    return str(value)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "") -> None:
    """Print a table; long cells fold."""
    table = Table(title=title or None, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    for header in headers:
        table.add_column(Text(header), overflow="fold")
    for row in rows:
        table.add_row(*[Text(cell(value)) for value in row])
    console().print(table)


def print_rows(rows: Iterable[Mapping[str, Any]], columns: Sequence[str], form: Format) -> None:
    """Stream `columns` of each row as a table, a JSON list or CSV."""
    if form is Format.TABLE:
        print_table(columns, ([row[name] for name in columns] for row in rows))
    elif form is Format.CSV:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        for row in rows:
            values = [row[name] for name in columns]
            writer.writerow([spell_angles(v) if isinstance(v, tuple) else v for v in values])
    else:
        opening = "["
        for row in rows:
            sys.stdout.write(f"{opening}\n{_json({name: row[name] for name in columns})}")
            opening = ","
        sys.stdout.write("[]\n" if opening == "[" else "\n]\n")


def print_record(record: Mapping[str, Any], form: Format) -> None:
    """Print one object as JSON, or as CSV of one row."""
    if form is Format.JSON:
        print(_json(record))
    else:
        print_rows([record], list(record), form)


def _json(record: Mapping[str, Any]) -> str:
    return json.dumps(record, default=datetime.isoformat, allow_nan=False)
