"""Python's values as a campaign file would hold them, so that the same readers check both."""

import os
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from plysweep.campaign.problems import show
from plysweep.errors import InputError

_DEEPEST = 8  # far more than any campaign needs; a dict that holds itself ends here
_MOST_ITEMS = 1_000_000


def is_frame(value: object) -> bool:
    """Whether it is a pandas DataFrame. pandas is slow to import."""
    return hasattr(value, "iloc") and hasattr(value, "columns")


def is_quantity(value: object) -> bool:
    return hasattr(value, "magnitude") and hasattr(value, "units")


def as_written(value: Any, where: str = "", depth: int = 0) -> Any:
    """Dicts, lists, text and plain numbers. `where` names the value in errors."""
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if is_quantity(value) and not getattr(value.magnitude, "ndim", 0):
        number, unit = as_written(value.magnitude, where), f"{value.units:D}"
        # With an exponent, no reader can take the point for a thousands separator.
        exponent = "" if "e" in str(number) or isinstance(number, int) else "e0"
        return number if unit == "dimensionless" else f"{number}{exponent} {unit}"
    if getattr(value, "ndim", None) == 0:  # NumPy's; a float32 of 0.1 means 0.1
        return float(str(value)) if value.dtype.kind == "f" else as_written(value.item(), where)
    if isinstance(value, bool):
        return value
    if isinstance(value, Real | Decimal):
        return int(value) if isinstance(value, Integral) else float(value)
    if depth < _DEEPEST and isinstance(value, Mapping):
        for key in value:
            if not isinstance(key, str):
                raise InputError(f"{where or 'the campaign'}: the key {show(key)} must be text")
        inside = f"{where}." if where else ""
        return {key: as_written(each, inside + key, depth + 1) for key, each in value.items()}
    listed = isinstance(value, list | tuple | range) or hasattr(value, "ndim")
    if depth < _DEEPEST and listed and not is_frame(value):
        if len(value[: _MOST_ITEMS + 1]) > _MOST_ITEMS:
            raise InputError(f"{where}: past the limit of {_MOST_ITEMS:,} values. Give a range")
        return [as_written(each, where, depth + 1) for each in getattr(value, "array", value)]
    advice = "Give text, a number, a list or a dict"
    if value is None:
        advice = 'Leave it out, or write a word such as "none"'
    raise InputError(f"{where}: cannot use {show(value)}. {advice}")
