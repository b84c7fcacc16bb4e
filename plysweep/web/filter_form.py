"""The filters that a page offers: those in use, and the fields that vary, each with its values."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import ALIASES, NUMERIC, UNITS, Display
from plysweep.results.query.filters import COMMON
from plysweep.results.query.survey import MOST_LISTED, Survey
from plysweep.results.query.swept_inputs import LOADS, in_order

ALWAYS = ("campaign", "holds", "load_factor", "id")
_OFFERED = {"holds": ["yes", "no"], "load_factor": ["<1", ">=1"]}
_UNTYPABLE = ("load_cases", "given_layup")


class Box(NamedTuple):
    name: str
    value: str
    options: list[str]
    hint: str
    unit: str  # the one shown
    appended: str  # to a bare number, if that unit is not the stored one


def boxes(
    filters: Iterable[tuple[str, str]],
    campaigns: list[str],
    surveys: Mapping[str, Survey],
    display: Display,
) -> list[Box]:
    used = [(ALIASES.get(name, name), value) for name, value in filters]
    values = varying_values(surveys.values())
    wanted = dict.fromkeys([*values, *ALWAYS, *dict(used)])
    last = list(COMMON)[list(COMMON).index("status") :]  # the answers, which follow the inputs
    order = [*[name for name in (*COMMON, *wanted) if name not in last], *last]
    made = []
    for name in filter(wanted.__contains__, dict.fromkeys(order)):
        texts = list(dict.fromkeys(_text(name, each, display) for each in values.get(name, ())))
        options = campaigns if name == "campaign" else _OFFERED.get(name, texts)
        stored = UNITS.get(name, "")
        unit = display.unit(stored)[0]
        appended = unit if unit != stored else ""
        hint = _span(name, surveys.values(), display) if name in NUMERIC else ""
        for value in [value for each, value in used if each == name] or [""]:
            if appended and value[-1:] and value[-1] in "0123456789.":
                value += f" {stored}"
            offered = options if len(options) <= MOST_LISTED else []
            made.append(Box(name, value, offered, hint, unit, appended))
    return made


def varying_values(surveys: Iterable[Survey]) -> dict[str, list[Any]]:
    """The values of each field that has several, over all these campaigns."""
    found: dict[str, dict[Any, None]] = {}
    for survey in surveys:
        for name, spread in survey.inputs.items():
            found.setdefault(name, {}).update(dict.fromkeys(spread.values))
        for name in ("plies", "status", "governed_by"):  # a sized laminate's plies are an answer
            known = [value for value in survey.outcomes[name] if value is not None]
            found.setdefault(name, {}).update(dict.fromkeys(known))
    for name in LOADS:  # None stands for several load cases, which no filter on a load selects
        found.get(name, {}).pop(None, None)
    return {
        name: list(values) if name == "label" else sorted(values, key=in_order)
        for name, values in found.items()
        if len(values) > 1 and name not in _UNTYPABLE
    }


def as_filters(values: Mapping[str, Any], display: Display) -> dict[str, str]:
    """What selects these stored values in an address, whichever units its page shows."""
    return {
        name: _text(name, value, display)
        if value is None or name not in NUMERIC
        else display.text(name, value)
        for name, value in values.items()
    }


def _text(name: str, value: Any, display: Display) -> str:
    if value in (None, ""):
        return "minimum" if name == "plies" else "none"
    return value if isinstance(value, str) else cell(display.value(name, value))


def _span(name: str, surveys: Iterable[Survey], display: Display) -> str:
    ends = [end for each in surveys if name in each.inputs for end in each.inputs[name].ends or ()]
    if len(set(ends)) < 2:
        return ""
    low, high = (float(f"{display.value(name, end):.4g}") for end in (min(ends), max(ends)))
    return f"{low:g}..{high:g}"
