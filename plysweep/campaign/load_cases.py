"""Reading the load cases that sweep nothing, of which a finite-element model gives thousands."""

import re
from decimal import Decimal
from typing import Any

from plysweep.campaign.values.keys import KEYS, LOADS
from plysweep.campaign.values.numerals import DECIMAL, Exact
from plysweep.campaign.values.units import unit_size
from plysweep.errors import InputError
from plysweep.scenario.inputs import INPUTS

# Release 0.1.0 gave every load of a file's cases a key of its own, and took this many. Such a file
# keeps that form, and so its digest, by which a stored campaign is known when it is run again.
KEYED_CASES = 200

_PLAIN_LOAD = re.compile(
    r"(-?[0-9]{1,12}(?:\.[0-9]{1,18})?(?:[eE][-+]?0?[0-9])?) ([A-Za-z]+/[a-z]+)"
)
_KNOWN = frozenset(["name", *LOADS])
_MOST = INPUTS["Nx"].limits[1]


def fixed_loads(case: dict[str, Any]) -> tuple[Exact | None, ...]:
    """A case's `LOADS`, as a table's row holds them. None of them if it has a sweep or a fault."""
    nx, ny, ratio, nxy = map(case.get, LOADS)
    if not case.keys() <= _KNOWN or (ratio is not None and (nx is None or ny is not None)):
        return ()
    try:
        ratio = ratio if ratio is None else KEYS["load_ratio"].read(ratio, "")
        loads = _load(nx), _load(ny), ratio, _load(nxy)
    except InputError:  # it is read again key by key, which says what is wrong and where
        return ()
    return loads if any(loads) else ()


def _load(value: Any) -> Exact | None:
    """As its key's reader gives it, but sooner for a number that can be read in one way only."""
    if value is None:
        return None
    if type(value) is str and (plain := _PLAIN_LOAD.fullmatch(value)):
        number, unit = plain.groups()
        if unit != "N/mm" and (size := unit_size(unit, "line_load")):
            scaled = DECIMAL.multiply(Decimal(number), size.numerator)
            number, unit = str(DECIMAL.divide(scaled, size.denominator)), "N/mm"
        if unit == "N/mm" and abs(float(number)) <= _MOST:
            return number
    return str(KEYS["Nx"].read(value, ""))
