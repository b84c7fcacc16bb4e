"""Filters as people write them: `0.25`, `0.2..0.5`, `400, 500 mm`, `<1`, `0 45 90`.

Every result field is a filter, in every command, in Python and on the web.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from plysweep.errors import InputError
from plysweep.laminate.notation import parse_layup
from plysweep.laminate.printing import format_layup, spellings
from plysweep.results.display.field_names import (
    FACTORS,
    NUMERIC,
    SHORT_NAMES,
    UNITS,
    US_UNITS,
    field_name,
)
from plysweep.scenario.fields import TYPES, in_utc, spell_angles

MAX_VALUES = 400  # in one filter; SQLite limits the depth of an expression

# The filters that help texts and forms offer first, each with an example.
COMMON = {
    "campaign": "wing-cover",
    "label": "rib-*",
    "material": "graphite-epoxy",
    "a_mm": "400..600 mm",
    "b_mm": "5 in",
    "aspect_ratio": "1,2,4",
    "plies": "32..48",
    "nx": "1500 N/mm",
    "ny": "0..500 N/mm",
    "nxy": "0",
    "load_ratio": "0.2..0.5",
    "angles": "0 45 90",
    "edges": "SSSS",
    "method": "certified",
    "status": "optimal",
    "governed_by": "buckling",
    "load_factor": ">=1",
    "holds": "false",
    "id": "3fa9c1d2",
}

# Words that stand where a campaign file has them, and the flag that each one means.
_FLAG_WORDS = {"plies": ("minimum", "sized"), "angles": ("auto", "auto_angles")}
_KINDS = {"mm": "length", "N/mm": "line_load", "kg": "mass", "°": "angle"}
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?)\s*([^\d\s.+-].*)?")
_COMPARISON = re.compile(r"([<>])(=?)(.*)")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Span(NamedTuple):
    """Values from `low` to `high`, both included. None leaves an end open."""

    low: Any
    high: Any


class Flag(NamedTuple):
    """Results whose yes-or-no `field` is set."""

    field: str


class Filter(NamedTuple):
    """A result passes if `field` is any one of `wanted`: a span, a flag, a plain value or None."""

    field: str
    wanted: tuple[Any, ...]
    written: str

    @property
    def lacks_unit(self) -> bool:
        """Whether it ends in a bare number that would mean something else in US units."""
        return UNITS[self.field] in US_UNITS and self.written.rstrip("0., ")[-1:].isdigit()


def parse_filters(given: Mapping[str, Any]) -> tuple[Filter, ...]:
    """Read filters by name. One whose value is None is not a filter."""
    return tuple(
        parse_filter(field_name(word), value) for word, value in given.items() if value is not None
    )


def parse_filter(field: str, given: Any) -> Filter:
    items = _items(field, given)
    written = ", ".join(map(str, items))
    try:
        wanted = tuple(want for item in items for want in _read(field, item))
        if len(wanted) > MAX_VALUES:
            raise InputError(f"A filter takes up to {MAX_VALUES} values. Use a range.")
    except InputError as error:
        name = SHORT_NAMES.get(field, field)
        raise InputError(f"filter {name} = {written[:80]!r}: {error}") from None
    return Filter(field, wanted, written)


def _items(field: str, given: Any) -> list[Any]:
    """The alternatives in a Python value, each as text where text can say it."""
    if isinstance(given, slice):
        given = {"from": given.start, "to": given.stop}
    if isinstance(given, Mapping):
        if not given or given.keys() - {"from", "to"}:
            raise InputError(f"filter {field}: a range has the keys 'from' and 'to'.")
        return [
            "..".join("" if given.get(end) is None else str(given[end]) for end in ("from", "to"))
        ]
    if isinstance(given, str) or not isinstance(given, Iterable) or hasattr(given, "units"):
        return [str(given)]
    items = list(given)
    is_one_list = TYPES[field] is tuple or field == "fixed_mode"
    if is_one_list and not any(isinstance(item, Iterable) for item in items):
        return [" ".join(map(str, items))]
    return [text for item in items for text in _items(field, item)]


def _read(field: str, text: str) -> Iterator[Any]:
    if "\0" in text or text.encode(errors="replace").decode() != text:
        raise InputError("It holds a character that no stored text has.")
    if field in NUMERIC:
        yield from _numbers(field, text)
    elif TYPES[field] is bool:
        yield _truth(text)
    elif TYPES[field] is datetime:
        yield _times(text)
    elif field in ("layup", "spt_layup", "given_layup"):
        yield from (each for piece in text.split(";") for each in _layups(piece.strip()))
    elif TYPES[field] is tuple or field == "fixed_mode":
        yield from (_angles(field, piece.strip()) for piece in text.split(";"))
    elif field == "broken_rules" and text.lower() == "none":
        yield None
    elif field in ("id", "material_id"):
        yield from (_prefix(piece.strip().lower()) for piece in text.split(","))
    else:
        yield text


def _truth(text: str) -> bool:
    if text.strip().lower() not in _TRUTH:
        raise InputError("Write yes or no.")
    return _TRUTH[text.strip().lower()]


def _prefix(text: str) -> Span:
    if not re.fullmatch(r"[0-9a-f]{1,20}", text):
        raise InputError("An id has up to 20 hexadecimal digits; its first few are enough.")
    return Span(text, text.ljust(20, "f"))


def _flag(field: str, text: str) -> Flag | None:
    word, flag = _FLAG_WORDS.get(field, (None, ""))
    return Flag(flag) if text.lower() == word else None


def _layups(text: str) -> list[str | None]:
    """As it would be stored for cloth, and for tape."""
    if text.lower() in ("", "none"):
        return [None]
    found: list[str | None] = [format_layup(parse_layup(text, True), True)]
    with suppress(InputError):  # only a cloth has a centre ply like (0/90)¯
        found += spellings(parse_layup(text))
    return found


def _angles(field: str, text: str) -> Any:
    if flag := _flag(field, text):
        return flag
    if text.lower() in ("", "none"):
        return "" if field == "outer" else None
    words = re.split(r"[\s,/]+", re.sub("°| ?deg", "", text.strip("[]() ")))
    if field == "angles":
        words = [word.lstrip("±+-") for word in words]
    try:
        angles = tuple(float(word) for word in words)
    except ValueError:
        if field in ("angles", "fixed_mode"):
            raise InputError("Write numbers with spaces or commas between them.") from None
        angles = parse_layup(text if "[" in text else f"[{text}]")
    if field == "angles":
        angles = tuple(sorted({min(angle % 180, -angle % 180) for angle in angles}))
    return spell_angles(angles)


def _numbers(field: str, text: str) -> Iterator[Any]:
    pieces = [piece.strip() for piece in re.split("[,;]", text.replace("−", "-"))]
    # In `400, 500 mm` and `400..500 mm` the last unit serves for all.
    last = _QUANTITY.fullmatch(pieces[-1].rstrip(". ").split("..")[-1].lstrip("<>= "))
    unit = (last[2] or "") if last else ""
    for piece in pieces:
        if piece.lower() == "none":
            yield None
        else:
            yield _flag(field, piece) or _span(field, piece, unit)


def _span(field: str, text: str, unit: str) -> Span:
    if found := _COMPARISON.fullmatch(text):
        limit = _end(field, found[3], unit)
        if found[1] == "<":
            return Span(None, limit.high if found[2] else math.nextafter(limit.low, -math.inf))
        return Span(limit.low if found[2] else math.nextafter(limit.high, math.inf), None)
    if ".." not in text:
        return _around(*_number(field, text, unit))
    first, last = (end.strip() for end in text.split("..", 1))
    if "..." in text or not (first or last):
        raise InputError("Write a range as 0.2..0.5, with two dots.")
    low = _end(field, first, unit).low if first else None
    high = _end(field, last, unit).high if last else None
    if low is not None and high is not None and low > high:
        raise InputError(f"The range is empty. Write {last}..{first}.")
    return Span(low, high)


def _end(field: str, text: str, unit: str) -> Span:
    """One end of a range. Rounding must never carry a factor over a limit such as `>=1`."""
    number, size = _number(field, text, unit)
    return Span(float(number), float(number)) if field in FACTORS else _around(number, size)


def _number(field: str, text: str, unit: str) -> tuple[Decimal, float]:
    """The number as it was written, and the size of its unit in the field's own."""
    found = _QUANTITY.fullmatch(text.strip())
    if not found or not math.isfinite(float(found[1])):
        raise InputError("Write a number (0.25), a list (0.25,0.5), a range (0.2..0.5) or <1.")
    return Decimal(found[1]), _unit_size(UNITS[field], (found[2] or unit).strip())


def _unit_size(stored: str, unit: str) -> float:
    if unit in ("", stored):
        return 1.0
    from plysweep.campaign.values.units import unit_size, wrong_unit

    kind = _KINDS.get(stored, "ratio")
    if (size := unit_size(unit, kind)) is None:
        raise InputError(f"{wrong_unit(unit, kind)}.")
    return float(size)


def _around(number: Decimal, size: float) -> Span:
    """What rounds to `number` at six digits, as in our tables, or at as many as it was given."""
    digits = min(max(6, len(number.as_tuple().digits)), 9)
    slack = 0.5 * 10.0 ** (number.adjusted() + 1 - digits) if number else 1e-12
    return Span((float(number) - slack) * size, (float(number) + slack) * size)


def _times(text: str) -> Span:
    """A day, or a range of days or times, in UTC unless a zone is given."""
    text = text.strip()
    if found := _COMPARISON.fullmatch(text):
        low, high = _moment(found[3].strip())
        if found[1] == "<":
            return Span(None, high if found[2] else low)
        return Span(low if found[2] else high, None)
    first, last = (end.strip() for end in text.split("..", 1)) if ".." in text else (text, text)
    return Span(_moment(first).low if first else None, _moment(last).high if last else None)


def _moment(text: str) -> Span:
    try:
        start = datetime.fromisoformat(text)
        start = in_utc(start)
        length = timedelta(days=1) if len(text) <= len("2026-01-31") else timedelta(seconds=1)
        return Span(start, start + length - timedelta(microseconds=1))
    except (ValueError, OverflowError):
        raise InputError("Write a day (2026-01-31) or a range (2026-01-31T18:00..).") from None
