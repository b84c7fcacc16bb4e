"""Builds the parts of a scenario from the values of the keys. Numbers become canonical here.

Equal parts are one object, because the solver keeps its caches by them.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from operator import itemgetter
from typing import Any, cast

from plysweep.campaign.axes import Values
from plysweep.campaign.load_cases import CaseColumns, Column
from plysweep.campaign.values.keys import LOADS, case_key
from plysweep.campaign.values.numerals import DECIMAL, Exact
from plysweep.identity import DIGITS, canonical
from plysweep.laminate.materials import PROPERTIES, Material
from plysweep.scenario.inputs import INPUTS, LoadCase, Rules, Settings

# The properties and the source of each material that a campaign uses, by name.
Library = Mapping[str, Values]

_CACHE = 4096
_PROPERTIES = frozenset(PROPERTIES)
_RULES, _SETTINGS = itemgetter(*Rules._fields), itemgetter(*Settings._fields)


def material(values: Values, library: Library) -> Material:
    """The named material, with any properties that the campaign varies."""
    name = values["material"]
    fixed = library[name]
    if varied := _PROPERTIES.intersection(values):
        fixed = fixed | {key: values[key] for key in varied if values[key] is not None}
    return _material(name, fixed.get("source", ""), *map(fixed.get, PROPERTIES))


@lru_cache(maxsize=_CACHE)
def _material(name: str, source: str, *properties: Any) -> Material:
    given = zip(PROPERTIES, properties, strict=True)
    return Material(
        name=name, source=source, **{k: _built(k, v) for k, v in given if v is not None}
    )


def options(values: Values) -> tuple[Rules, Settings]:
    return _options(Rules, _RULES(values)), _options(Settings, _SETTINGS(values))


@lru_cache(maxsize=_CACHE)
def _options(kind: Any, given: tuple[Any, ...]) -> Any:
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


def case_columns(values: Values) -> CaseColumns:
    """Unless it is in columns already, `values["cases"]` holds a row for each load case.

    That is its name and its four `LOADS`; or its name alone, if they are keys that may be swept.
    """
    if isinstance(cases := values["cases"], CaseColumns):
        return cases
    rows = [
        case if len(case) > 1 else (*case, *[values.get(case_key(key, number)) for key in LOADS])
        for number, case in enumerate(cases, 1)
    ]
    return CaseColumns(*zip(*rows, strict=True))


def loads(values: Values) -> tuple[tuple[LoadCase, ...], tuple[str, ...]]:
    """The load cases, compression positive, and their names. [load] fills a table's gaps."""
    get = values.get
    flipped = get("sign") == "tension-positive"
    if not get("cases"):
        return _case(get("Nx"), get("Ny"), get("load_ratio"), get("Nxy"), flipped), ()
    names, nx, ny, ratio, nxy = case_columns(values)
    nx, nxy = _filled(nx, get("Nx")), _filled(nxy, get("Nxy"))
    if not all(ny):
        ny = [
            y or (_ny(x, None, own) if own else _ny(x, get("Ny"), get("load_ratio")))
            for x, y, own in zip(nx, ny, ratio, strict=True)
        ]
    columns = _numbers(nx, flipped), _numbers(ny, flipped), _numbers(nxy, False)
    built = tuple(map(tuple.__new__, repeat(LoadCase), zip(*columns, strict=True)))
    if not all(names):
        names = [name or str(n) for n, name in enumerate(names, 1)] if any(names) else []
    return built, cast(tuple[str, ...], tuple(names))


@lru_cache(maxsize=_CACHE)
def _case(nx: Any, ny: Any, ratio: Any, nxy: Any, flipped: bool) -> tuple[LoadCase]:
    x, y = _number(nx or "0"), _number(_ny(nx, ny, ratio))
    if flipped:
        x, y = 0.0 - x, 0.0 - y
    return (LoadCase(x, y, _number(nxy or "0")),)


def _ny(nx: Exact | None, ny: Exact | None, ratio: Exact | None) -> Exact:
    return ny or (str(DECIMAL.multiply(Decimal(nx), Decimal(ratio))) if nx and ratio else "0")


def _filled(column: Column, usual: Exact | None) -> Column:
    if not any(column):
        return [usual or "0"] * len(column)
    return column if all(column) else [each or usual or "0" for each in column]


def _numbers(column: Sequence[Any], flipped: bool) -> list[float]:
    """`_number` of each, but with no rounding if none has the digits to need it."""
    if column[0] == "0" and column.count("0") == len(column):
        return [0.0] * len(column)
    numbers = list(map(float if max(map(len, column)) <= DIGITS else _number, column))
    if flipped:
        return [0.0 - n for n in numbers]
    return numbers if all(numbers) else [n + 0.0 for n in numbers]  # never -0.0


def _number(value: Exact | Decimal | float) -> float:
    return canonical(float(value))
