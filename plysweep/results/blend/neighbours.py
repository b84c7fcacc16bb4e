"""Which panels touch: a table with the header `panel,neighbour`, or pairs of labels."""

import csv
import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from plysweep.campaign.file_text import decode, read_bytes
from plysweep.campaign.problems import Problems
from plysweep.campaign.spelling import nearest
from plysweep.errors import InputError
from plysweep.limits import MAX_TABLE_BYTES
from plysweep.results.context import Warn
from plysweep.solver.blend.panel import named

Neighbours = str | os.PathLike[str] | Iterable[Sequence[Any]]
_Line = tuple[str, list[Any]]  # where it stands, and its cells


def read_neighbours(given: Neighbours, labels: Sequence[str], warn: Warn) -> list[tuple[int, int]]:
    """Pairs of places in `labels`."""
    places, pairs = {label.strip(): place for place, label in enumerate(labels)}, []
    for where, cells in _lines(given, warn):
        names = list(map(_label, cells))
        if len(names) != 2 or not all(names):
            raise InputError(f"{where}: give two labels, a panel's and its neighbour's.")
        for name in names:
            if name not in places:
                near = nearest(name, list(places))
                hint = f"Did you mean {near!r}?" if near else f"The labels are {named(labels)}."
                raise InputError(f"{where}: no selected panel has the label {name!r}. {hint}")
        if names[0] == names[1]:
            raise InputError(f"{where}: {names[0]!r} is its own neighbour. Name another panel.")
        pairs.append((places[names[0]], places[names[1]]))
    touching = {place for pair in pairs for place in pair}
    if alone := [label for place, label in enumerate(labels) if place not in touching]:
        warn(f"These panels have no neighbour, so they blend with none: {named(alone)}.")
    return pairs


def _label(cell: Any) -> str:
    """A DataFrame has NaN for an empty cell, and floats for the whole numbers beside it."""
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()


def _lines(given: Any, warn: Warn) -> Iterator[_Line]:
    if isinstance(given, str | os.PathLike):
        path = Path(given).expanduser()
        yield from _below_header(path.name, _file_rows(path, warn))
    elif hasattr(given, "itertuples"):  # a DataFrame
        yield from _below_header("neighbours", [given.columns, *given.itertuples(index=False)])
    elif isinstance(given, Iterable):
        for number, pair in enumerate(given, start=1):
            is_pair = isinstance(pair, Iterable) and not isinstance(pair, str)
            yield f"neighbours, pair {number}", list(pair) if is_pair else [pair]
    else:
        raise InputError("neighbours: give a file's path, or pairs of labels.")


def _below_header(name: str, rows: Iterable[Iterable[Any]]) -> Iterator[_Line]:
    numbered = ((number, list(map(_label, row))) for number, row in enumerate(rows, start=1))
    filled = (row for row in numbered if any(row[1]))
    titles = [title.lower().replace("neighbor", "neighbour") for title in next(filled, (0, []))[1]]
    if titles.count("panel") != 1 or titles.count("neighbour") != 1:
        raise InputError(f"{name}: the first row must be the header panel,neighbour.")
    for number, cells in filled:
        # A cell under no title is most likely a further neighbour, which must not go unread.
        own = [
            cell
            for place, cell in enumerate(cells)
            if (title := titles[place] if place < len(titles) else "") in ("panel", "neighbour")
            or (cell and not title)
        ]
        yield f"{name}, row {number}", own


def _file_rows(path: Path, warn: Warn) -> list[list[Any]]:
    data = read_bytes(path, MAX_TABLE_BYTES, "Name a table with the header panel,neighbour")
    if data.startswith(b"PK\x03\x04"):
        from plysweep.campaign.tables.workbook import Workbook

        book = Workbook(data, path.name)
        sheets = [list(book.rows(title, book.layout(title))) for title in book.visible]
        tables = (rows for rows in sheets if rows and "neighbo" in str(rows[0]).lower())
        return next(tables, sheets[0] if sheets else [])
    problems = Problems()
    text = decode(data, path.name, problems)
    for warning in problems.warnings:
        warn(warning)
    separator = re.search(r"[,;\t|]", text)
    lines = re.findall(r".*\n|.+", text)
    try:
        return list(
            csv.reader(lines, delimiter=separator[0] if separator else ",", skipinitialspace=True)
        )
    except csv.Error as error:
        raise InputError(f"{path.name} is not a table that can be read: {error}.") from None
