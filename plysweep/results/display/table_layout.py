"""Lay a table out in a fixed width without losing a character.

Text folds; numbers never do. Columns that still do not fit go to a further table below, which
repeats the first column. A layup stays in the first, with its label and if possible its verdict.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from rich.cells import cell_len, chop_cells

from plysweep.results.display.cell_text import cell, is_number
from plysweep.results.display.plain_text import plain

GAP = "  "
NARROWEST_FOLD = 24
LONGEST_PHRASE = 40  # between commas, that is kept on one line
TOGETHER = ("label", "layup")  # headers that are always in the first table
# Those that have the next claim on it, in order.
BESIDE = ("load factor", "least factor", "remarks", "plies", "refined factor")
# Where text may break, best first: after a comma, a space, a slash.
_BREAKS = (re.compile("(?<=, )"), re.compile("(?<= )"), re.compile("(?<=/)"))


class _Column(NamedTuple):
    header: str
    cells: list[str]
    numeric: bool
    widest: int
    narrowest: int


def fold(text: str, width: int) -> list[str]:
    """Break `text` into lines. A layup breaks between plies."""
    if cell_len(text) <= width:
        return [text]
    lines = [""]
    for piece in _pieces(text, width, _BREAKS):
        if lines[-1] and cell_len((lines[-1] + piece).rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return [line.rstrip() for line in lines]


def _pieces(text: str, width: int, breaks: Sequence[re.Pattern[str]]) -> list[str]:
    is_clause = breaks == _BREAKS[1:]
    if cell_len(text.rstrip()) <= (min(width, LONGEST_PHRASE) if is_clause else width):
        return [text]
    if not breaks:
        return chop_cells(text, width)
    return [piece for part in breaks[0].split(text) for piece in _pieces(part, width, breaks[1:])]


def lay_out(
    headers: Sequence[str], rows: Sequence[Sequence[Any]], width: int, encoding: str = "utf-8"
) -> Iterator[str]:
    """The lines of a table. Cells are spelled for `encoding` first, so that columns line up."""
    columns = [
        _column(name, [cell(row[i]) for row in rows], encoding) for i, name in enumerate(headers)
    ]
    for number, part in enumerate(_split(columns, width)):
        if number:
            yield ""
        widths = _widths(part, width)
        if any(headers):
            yield from _lines(part, widths, [column.header for column in part], from_bottom=True)
        yield (GAP if any(headers) else "─" * len(GAP)).join("─" * each for each in widths)
        for cells in zip(*[column.cells for column in part], strict=True):
            yield from _lines(part, widths, cells)


def _column(header: str, cells: list[str], encoding: str) -> _Column:
    header = plain(cell(header), encoding) if header else ""
    numeric = all(map(is_number, cells))
    cells = [plain(text, encoding) for text in cells]
    longest_word = max(map(cell_len, header.split()), default=1)
    widest = max(map(cell_len, cells), default=1)
    phrase = max(
        (cell_len(p.rstrip()) for text in cells for p in _BREAKS[0].split(text)), default=1
    )
    narrowest = widest if numeric else min(phrase, NARROWEST_FOLD)
    narrowest = max(narrowest, min(longest_word, NARROWEST_FOLD))
    return _Column(header, cells, numeric, max(widest, cell_len(header)), narrowest)


def _needed(widths: Sequence[int]) -> int:
    return sum(widths) + len(GAP) * (len(widths) - 1)


def _split(columns: list[_Column], width: int) -> list[list[_Column]]:
    def fit(part: Iterable[_Column]) -> bool:
        return _needed([each.narrowest for each in part]) <= width

    places = {column.header: place for place, column in enumerate(columns)}
    first = {0, *[places[header] for header in TOGETHER if header in places]}
    if len(first) == 1:
        first = {0, 1}
    wanted = [places[header] for header in BESIDE if header in places and "layup" in places]
    for order in (wanted, range(len(columns))):
        for place in order:
            if not fit(columns[i] for i in first | {place} if i < len(columns)):
                break
            first.add(place)
    parts = [[column for place, column in enumerate(columns) if place in first]]
    for column in [column for place, column in enumerate(columns) if place not in first]:
        if len(parts) == 1 or not fit([*parts[-1], column]):
            parts.append(columns[:1])
        parts[-1].append(column)
    return parts


def _widths(columns: list[_Column], width: int) -> list[int]:
    """Spare room goes to cells that would fold, the least needy first; to headers if all fit."""
    widths = [column.narrowest for column in columns]
    wanted = [max(map(cell_len, column.cells), default=0) for column in columns]
    for i in sorted(range(len(columns)), key=lambda i: wanted[i] - widths[i]):
        widths[i] += max(0, min(wanted[i] - widths[i], width - _needed(widths)))
    roomy = [column.widest for column in columns]
    return roomy if _needed(roomy) <= width else widths


def _lines(
    columns: list[_Column], widths: list[int], cells: Sequence[str], from_bottom: bool = False
) -> Iterator[str]:
    folded = [fold(text, width) for text, width in zip(cells, widths, strict=True)]
    height = max(map(len, folded))
    padded = []
    for column, width, lines in zip(columns, widths, folded, strict=True):
        blank = [""] * (height - len(lines))
        lines = blank + lines if from_bottom else lines + blank
        padded.append([_pad(line, width, right=column.numeric) for line in lines])
    for pieces in zip(*padded, strict=True):
        yield GAP.join(pieces).rstrip()


def _pad(text: str, width: int, right: bool) -> str:
    spaces = " " * (width - cell_len(text))
    return spaces + text if right else text + spaces
