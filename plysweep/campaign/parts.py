"""Builds the parts of a scenario from the values of the keys. Numbers become canonical here.

Equal parts are one object, because the solver keeps its caches by them.
"""

from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any

from plysweep.campaign.axes import Values
from plysweep.campaign.keys import LOADS, PROPERTIES, case_key
from plysweep.campaign.numerals import DECIMAL, Exact
from plysweep.identity import canonical
from plysweep.laminate.materials import Material
from plysweep.scenario import LoadCase, Rules, Settings

# The properties and the source of each material that a campaign uses, by name.
Library = Mapping[str, Values]

_CACHE = 4096


def material(values: Values, library: Library) -> Material:
    """The named material, with any properties that the campaign varies."""
    name = values["material"]
    fixed = library[name]
    properties = tuple([values.get(key) or fixed.get(key) for key in PROPERTIES])
    return _material(name, fixed.get("source", ""), properties)


@lru_cache(maxsize=_CACHE)
def _material(name: str, source: str, properties: tuple[Any, ...]) -> Material:
    numbers: Values = {
        key: tuple(map(_number, value)) if isinstance(value, tuple) else value and _number(value)
        for key, value in zip(PROPERTIES, properties, strict=True)
    }
    return Material(name=name, source=source, **numbers)


def settings(values: Values) -> Settings:
    return _settings(*[values[key] for key in Settings._fields])


@lru_cache(maxsize=_CACHE)
def _settings(method: str, criterion: str, factor: Exact, tolerance: Exact, *rest: Any) -> Settings:
    return Settings(method, criterion, _number(factor), _number(tolerance), *rest)


def rules(values: Values) -> Rules:
    return _rules(*[values[key] for key in Rules._fields])


@lru_cache(maxsize=_CACHE)
def _rules(
    angles: Any, contiguous: int, group: int, fraction: Exact, step: Exact | None, outer: Any
) -> Rules:
    largest_step = None if step is None else _number(step)
    return Rules(angles, contiguous, group, _number(fraction), largest_step, outer)


def sides(values: Values) -> tuple[float, float]:
    """`a` and `b`, from any two of them and their ratio."""
    return _sides(values.get("a"), values.get("b"), values.get("aspect_ratio"))


@lru_cache(maxsize=_CACHE)
def _sides(a: Any, b: Any, ratio: Any) -> tuple[float, float]:
    a = a or DECIMAL.multiply(Decimal(b), Decimal(ratio))
    b = b or DECIMAL.divide(Decimal(a), Decimal(ratio))
    return _number(a), _number(b)


def loads(values: Values) -> tuple[tuple[LoadCase, ...], tuple[str, ...]]:
    """The load cases, compression positive, and their names.

    `values["cases"]` holds a name and the four `LOADS` for each case of a table. A file's cases
    can be swept, so theirs are keys of their own. What a table leaves out comes from [load].
    """
    get = values.get
    flipped = get("sign") == "tension-positive"
    cases = get("cases")
    if not cases:
        return _case(get("Nx"), get("Ny"), get("load_ratio"), get("Nxy"), flipped), ()
    built: list[LoadCase] = []
    for number, (_, *own) in enumerate(cases, 1):
        nx, ny, ratio, nxy = own or [get(case_key(key, number)) for key in LOADS]
        if ny is None and ratio is None:
            ny, ratio = get("Ny"), get("load_ratio")
        built += _case(nx or get("Nx"), ny, ratio, nxy or get("Nxy"), flipped)
    if not any(case[0] for case in cases):
        return tuple(built), ()
    return tuple(built), tuple([case[0] or str(number) for number, case in enumerate(cases, 1)])


@lru_cache(maxsize=_CACHE)
def _case(nx: Any, ny: Any, ratio: Any, nxy: Any, flipped: bool) -> tuple[LoadCase]:
    if ny is None and ratio and nx:
        ny = DECIMAL.multiply(Decimal(nx), Decimal(ratio))
    x, y = _number(nx or 0), _number(ny or 0)
    if flipped:
        x, y = 0.0 - x, 0.0 - y
    return (LoadCase(x, y, _number(nxy) if nxy else 0.0),)


def _number(value: Exact | Decimal | float) -> float:
    return canonical(float(value))
