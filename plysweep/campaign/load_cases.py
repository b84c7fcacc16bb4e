"""Reading load cases a column at a time, as a finite-element model gives thousands of them.

Nothing here reports an error. Cases that are not plain are read again key by key, which does.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import repeat
from typing import Any, NamedTuple

from plysweep import limits
from plysweep.campaign.values.keys import KEYS, LOADS
from plysweep.campaign.values.numerals import DECIMAL, Exact
from plysweep.campaign.values.units import unit_size
from plysweep.errors import InputError
from plysweep.scenario.inputs import INPUTS

# Release 0.1.0 gave every load of a file's cases a key of its own, and took this many. Such a file
# keeps that form, and so its digest, by which a stored campaign is known when it is run again.
KEYED_CASES = 200

Cases = Sequence[dict[str, Any]]
Column = Sequence[Exact | None]

# A load on each line: a number that can be read in one way only, and the unit of the first line.
_NUMBER = r"-?[0-9]{1,12}+(?:\.[0-9]{1,22}+)?+(?:[eE][-+]?[0-4]?[0-9])?+"
_PLAIN_LOADS = re.compile(rf"{_NUMBER} ([A-Za-z]+/[a-z]+)\n(?:{_NUMBER} \1\n)*+")
_KNOWN = frozenset(["name", *LOADS])
_MOST = INPUTS["Nx"].limits[1]


class CaseColumns(NamedTuple):
    """The names of some load cases, and each of their `LOADS`."""

    names: Sequence[str | None]
    nx: Column
    ny: Column
    ratio: Column
    nxy: Column


def read_columns(cases: Cases) -> CaseColumns | None:
    """None if any case has a sweep or a fault, or if only some have a name."""
    keys, absent = set().union(*cases), [None] * len(cases)
    names: Sequence[Any] = list(map(dict.get, cases, repeat("name")))
    if not keys <= _KNOWN or ("name" in keys and not _are_plain(names)):
        return None
    try:
        loads = [_column(key, cases) if key in keys else absent for key in LOADS]
    except InputError:
        return None
    if "load_ratio" in keys or not all(loads[0]):
        for nx, ny, ratio, nxy in zip(*loads, strict=True):
            if not (nx or ny or nxy) or (ratio and (ny or not nx)):
                return None
    return CaseColumns(names, *loads)


def _are_plain(names: Sequence[Any]) -> bool:
    """Whether they are short, printable and all different."""
    return (
        (_joined(names, "") or "\n").isprintable()
        and max(map(len, names)) <= limits.MAX_LABEL_CHARACTERS
        and len(set(names)) == len(names)
    )


def _column(key: str, cases: Cases) -> Column:
    cells = list(map(dict.get, cases, repeat(key)))
    if key != "load_ratio" and (whole := _line_loads(cells)):
        return whole
    given = [cell for cell in cells if cell is not None]
    plain = key != "load_ratio" and _line_loads(given)
    read = iter(plain or [KEYS[key].read(cell, "") for cell in given])
    return [None if cell is None else next(read) for cell in cells]


def _joined(cells: Sequence[Any], between: str) -> str:
    """Empty, unless all are text."""
    try:
        return between.join(cells)
    except TypeError:
        return ""


def _line_loads(cells: list[Any]) -> list[Any] | None:
    """In N/mm, as the reader of `Nx` gives them, if all are plain."""
    plain = _PLAIN_LOADS.fullmatch(text := _joined(cells, "\n") + "\n")
    if not plain or not (size := unit_size(plain[1], "line_load")):
        return None
    *numbers, _ = text.split(f" {plain[1]}\n")
    if size != 1:
        scaled = map(DECIMAL.multiply, map(Decimal, numbers), repeat(Decimal(size.numerator)))
        numbers = list(map(str, map(DECIMAL.divide, scaled, repeat(Decimal(size.denominator)))))
    if (size > 1 or "e" in text or "E" in text) and max(map(abs, map(float, numbers))) > _MOST:
        return None
    return numbers if len(numbers) == len(cells) else None
