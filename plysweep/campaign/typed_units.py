"""The units in which a campaign gave its loads and sides, so that a report can use the same."""

import re
from collections.abc import Iterable
from typing import Any

from plysweep.campaign.values.units import unit_size

# For "line_load" and "length": a unit as it was written, and its size in N/mm or in mm.
TypedUnits = dict[str, tuple[str, float]]

_KINDS = {"Nx": "line_load", "Ny": "line_load", "Nxy": "line_load", "a": "length", "b": "length"}
_NUMBER = re.compile(r"^[-+−\d\s.,']*(?:[eE][-+]?\d+)?\s*")


def note_unit(units: TypedUnits, key: str, values: Iterable[Any]) -> None:
    """Keep the first unit of each kind. A value may be a quantity, a unit, a list or a range."""
    kind = _KINDS.get(key)
    for value in values:
        if kind is None or kind in units:
            return
        if isinstance(value, dict | list | tuple):
            note_unit(units, key, value.values() if isinstance(value, dict) else value)
        elif isinstance(value, str):
            unit = _NUMBER.sub("", value).strip()
            if unit and (size := unit_size(unit, kind)):
                units[kind] = unit, float(size)
