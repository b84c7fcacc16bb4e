"""Rows as CSV and JSON: streamed, at full precision, and safe to open in a spreadsheet."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from plysweep.scenario.fields import spell_angles

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBERS = re.compile(r"-?[\d.]+(e[+-]?\d+)?(;? -?[\d.]+(e[+-]?\d+)?)*")


def as_text(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run. Lists of numbers need none."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBERS.fullmatch(text) else text


def _sequence(values: tuple[Any, ...]) -> str:
    """Angles with spaces between them; anything else, such as a matrix, as JSON."""
    try:
        return spell_angles(values)
    except TypeError:
        return json.dumps(values)


_CSV_FORMS: dict[type, Callable[[Any], str]] = {
    str: as_text,
    bool: json.dumps,
    tuple: _sequence,
    list: json.dumps,
    datetime: datetime.isoformat,
}


class _Lines:
    """Ends each row with LF. The writer is told CRLF, so that it quotes cells that hold either."""

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write

    def write(self, row: str) -> None:
        self._write(row[:-2] + "\n")


def write_csv(
    write: Callable[[str], object], columns: Sequence[str], rows: Iterable[Iterable[Any]]
) -> None:
    """Pass a header line and a line for each row to `write`."""
    writer = csv.writer(_Lines(write), lineterminator="\r\n")
    writer.writerow(columns)
    forms = _CSV_FORMS
    for row in rows:
        writer.writerow([forms[type(v)](v) if type(v) in forms else v for v in row])


def write_json(write: Callable[[str], object], rows: Iterable[Mapping[str, Any]]) -> None:
    """Pass a JSON list to `write`, one object a line."""
    opening = "["
    for row in rows:
        write(f"{opening}\n{to_json(row)}")
        opening = ","
    write("[]\n" if opening == "[" else "\n]\n")


def to_json(value: Any) -> str:
    return json.dumps(value, default=datetime.isoformat, allow_nan=False)
