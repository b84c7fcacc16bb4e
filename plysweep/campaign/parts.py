"""Builds the parts of a scenario from the values of the keys. Numbers become canonical here.

Equal parts are one object, because the solver keeps its caches by them.
"""

from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar

from plysweep.campaign.axes import Values
from plysweep.campaign.values.keys import LOADS, case_key
from plysweep.campaign.values.numerals import DECIMAL, Exact
from plysweep.identity import canonical
from plysweep.laminate.materials import PROPERTIES, Material
from plysweep.scenario.inputs import INPUTS, LoadCase, Rules, Settings

# The properties and the source of each material that a campaign uses, by name.
Library = Mapping[str, Values]

Options = TypeVar("Options", Rules, Settings)
_CACHE = 4096


def material(values: Values, library: Library) -> Material:
    """The named material, with any properties that the campaign varies."""
    name = values["material"]
    fixed = library[name]
    properties = [fixed.get(key) if values.get(key) is None else values[key] for key in PROPERTIES]
    return _material(name, fixed.get("source", ""), *properties)


@lru_cache(maxsize=_CACHE)
def _material(name: str, source: str, *properties: Any) -> Material:
    given = zip(PROPERTIES, properties, strict=True)
    return Material(
        name=name, source=source, **{k: _built(k, v) for k, v in given if v is not None}
    )


def options(kind: type[Options], values: Values) -> Options:
    """The rules, or the settings."""
    return _options(kind, *[values[key] for key in kind._fields])  # type: ignore[arg-type]


@lru_cache(maxsize=_CACHE)
def _options(kind: Any, *given: Any) -> Any:
    return kind(*map(_built, kind._fields, given))


def _built(key: str, value: Any) -> Any:
    """A value that was read, with its exact numbers as floats."""
    if isinstance(value, tuple):
        return tuple([_built(key, item) for item in value])
    return _number(value) if isinstance(value, str) and INPUTS[key].kind else value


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

    `values["cases"]` holds a name and the four `LOADS` for each case, or a name alone if
    its loads are keys of their own, to be swept. What a table leaves out comes from [load].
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
