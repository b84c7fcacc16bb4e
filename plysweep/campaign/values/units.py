"""Values with units, converted to mm, N/mm, MPa, kg/m³ and degrees.

A unit is split into names and small powers here, so that no text is ever evaluated. The everyday
names are looked up below, the engineer's way (`lb` is a force in a load, `mil` is a length, letter
case is free); pint, which is slow to load, knows all the others.
"""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

from plysweep.campaign.problems import show
from plysweep.campaign.python_values import is_quantity
from plysweep.campaign.values.numerals import DECIMAL, split_number
from plysweep.errors import InputError


class _Unit(NamedTuple):
    size: Fraction  # in SI base units
    dimension: tuple[int, ...]  # powers of mass, length and time


class Kind(NamedTuple):
    """A kind of quantity that must carry a unit."""

    noun: str
    canonical: str
    others: str


KINDS = {
    "length": Kind("a length", "mm", "m, in or mil"),
    "line_load": Kind("a force per length", "N/mm", "kN/m or lbf/in"),
    "modulus": Kind("a stress", "MPa", "GPa, ksi or Msi"),
    "density": Kind("a density", "kg/m3", "g/cm3 or lb/in3"),
    "mass": Kind("a mass", "kg", "g or lb"),
}

# The kinds that need no unit, and the units that they may have all the same.
_PLAIN = {"": "1", "-": "1", "1": "1"}
_OPTIONAL_UNITS = {
    "count": _PLAIN | dict.fromkeys(["ply", "plies", "#"], "1"),
    "angle": _PLAIN | dict.fromkeys(["°", "º", "deg", "degree", "degrees"], "1"),
    "ratio": _PLAIN | {"%": "0.01", "percent": "0.01"},
    "strain": _PLAIN | {"%": "0.01"} | dict.fromkeys(["microstrain", "με", "ue"], "1e-6"),
}

_MASS, _LENGTH, _FORCE, _STRESS = (1, 0, 0), (0, 1, 0), (1, 1, -2), (1, -1, -2)
_INCH, _POUND = Fraction("0.0254"), Fraction("0.45359237")
_POUND_FORCE = _POUND * Fraction("9.80665")
_PSI = _POUND_FORCE / _INCH**2
_POUNDS = ("lb", "lbs", "pound", "pounds")
EVERYDAY = {
    name: _Unit(Fraction(size), dimension)
    for dimension, sizes in {
        _LENGTH: {"mm": "1e-3", "cm": "1e-2", "m": 1, "ft": 12 * _INCH}
        | dict.fromkeys(["in", "inch", "inches"], _INCH)
        | dict.fromkeys(["mil", "mils"], _INCH / 1000),
        _FORCE: {"n": 1, "dan": 10, "kn": 1000, "lbf": _POUND_FORCE}
        | dict.fromkeys(["kip", "kips", "klb"], 1000 * _POUND_FORCE),
        _STRESS: {"pa": 1, "kpa": 10**3, "mpa": 10**6, "gpa": 10**9}
        | {"psi": _PSI, "ksi": 10**3 * _PSI, "msi": 10**6 * _PSI},
        _MASS: {"g": "1e-3", "kg": 1, "lbm": _POUND} | dict.fromkeys(_POUNDS, _POUND),
    }.items()
    for name, size in sizes.items()  # type: ignore[attr-defined]
}

# Names that pint reads in one way, and many engineers in another.
_AMBIGUOUS = {
    "(?i)(k|kilo|m|mega)?tons?|mts?": "tonne (1000 kg), short_ton or long_ton",
    "(?i)(k|kilo)?(tons?_?f(orce)?|force_tons?)": "tf (1000 kgf), or the value in kN or kip",
    "(?i)cwt|hundredweights?": "the value in kg or lb",
    "(?i)gal(lon)?s?|pt|pints?|qt|quarts?|bbl|barrels?": "the value in metric units, in or in3",
    "grs?": "g or grain",
    "mi": "mil (0.001 in) or mile",
    "mN": "MN or millinewton",
    "dN": "daN or decinewton",
    "m(psi|ksi|lbf?)": "Msi or Mlbf for millions, or the value in psi or lbf",
    "[GP]m": "g for a gram, or the value in m",
}

# The units of loads, once `load_kind` has dropped their spaces and multiplication signs.
_A_FORCE = (
    "(?:(?:k|m|da|kilo|mega)?(?:n|newtons?)|k?lb[fs]?|pounds?|kips?|kp|dyne?|(?:k?g|oz|t|ton)f)"
)
_A_LENGTH = '(?:[mc]?m|(?:milli|centi)?met(?:er|re)|in(?:ch)?|ft|foot|")'
_A_MOMENT = f"(?:{_A_FORCE}{_A_LENGTH}|{_A_LENGTH}{_A_FORCE})"
_LOAD_UNITS = {
    "force": _A_FORCE,
    "line load": f"(?:{_A_FORCE}|kg|t|tons?|#)/{_A_LENGTH}1?|pl[if]|klf",
    "moment": f"{_A_MOMENT}(?:/{_A_LENGTH}1?)?",
    "stress": f"{_A_FORCE}/{_A_LENGTH}2|[hkmg]?pa|[pkm]si|psf|psi[gd]|m?bar|atm",
}
_TO_LINE_LOAD = {
    "force": "Divide the force by the length of the edge that it acts on",
    "stress": "Multiply the stress by the thickness that it was found for",
    "moment": "Moments are not analysed",
}

_FACTOR = re.compile(r" ?([/*·.]?) ?([A-Za-zμ][A-Za-z_]*)(?: ?(?:\^|\*\*) ?(?=[-1-4]))?(-?[1-4])?")
_LONGEST_UNIT = 60


def exact_quantity(value: object, kind: str, where: str) -> Decimal:
    """A value such as "20 in" in the canonical unit of its kind. `where` names it in errors."""
    if is_quantity(value):
        value = f"{value:D}"
    number, unit = split_number(value, where)
    if not unit and kind in KINDS:
        known = KINDS[kind]
        raise InputError(
            f'{where}: {show(value)} has no unit. Write it like "{float(number):.12g} '
            f'{known.canonical}" if that is its unit, or else with {known.others}'
        )
    size = unit_size(unit, kind)
    if size is None:
        raise InputError(f"{where}: in {show(value)}, {wrong_unit(unit, kind)}")
    return number if size == 1 else scaled(number, size)


def scaled(number: Decimal, size: Fraction) -> Decimal:
    """A number in canonical units. `size` is the `unit_size` of its own."""
    return DECIMAL.divide(DECIMAL.multiply(number, size.numerator), size.denominator)


def wrong_unit(unit: str, kind: str) -> str:
    """Say that `unit` is no unit of this kind, and which are."""
    if kind not in KINDS:
        return f"{show(unit)} does not belong: give a plain number"
    for name in re.findall("[A-Za-z_]+", unit):
        if meanings := _ambiguity(name):
            return f"{show(name)} is ambiguous. Write the one that you mean: {meanings}"
    known = KINDS[kind]
    advice = f"Use {known.canonical}, {known.others}, and convert the value to it"
    if kind == "line_load" and (given := load_kind(unit)):
        advice = _TO_LINE_LOAD.get(given, advice)
    return f"{show(unit)} is not the unit of {known.noun}. {advice}"


def _ambiguity(name: str) -> str | None:
    return next((to for pattern, to in _AMBIGUOUS.items() if re.fullmatch(pattern, name)), None)


@lru_cache(maxsize=4096)
def load_kind(unit: str) -> str | None:
    """Whether this is the unit of a "force", "moment", "line load" or "stress", however spelt."""
    if unit == "nm" or len(unit) > _LONGEST_UNIT:
        return None
    text = unicodedata.normalize("NFKC", unit).casefold().replace("\u2212", "-").strip()
    text = re.sub(r"(?<=[a-z])[ _-]force", "", text)
    text = re.sub(r"[ _]per[ _]|_", "/", text)
    text = re.sub(r"[ .*·⋅]*([a-z]+)\^?-([12])$", r"/\1\2", text)  # N mm-1
    text = re.sub(r"[ .*·⋅^×()-]|^(?:x ?)?10[0-9^]*|^1e[0-9]+", "", text)
    return next((kind for kind, form in _LOAD_UNITS.items() if re.fullmatch(form, text)), None)


@lru_cache(maxsize=1024)
def unit_size(unit: str, kind: str) -> Fraction | None:
    """How many canonical units one `unit` is, or None if it is no unit of this kind."""
    if len(unit) > _LONGEST_UNIT:
        return None
    if kind not in KINDS:
        optional = _OPTIONAL_UNITS[kind].get(unit.casefold())
        return Fraction(optional) if optional else None
    given, canonical = _parse(unit, kind), _parse(KINDS[kind].canonical, kind)
    if given and canonical and given.dimension == canonical.dimension:
        size = given.size / canonical.size
        return size if 1e-30 < size < 1e30 else None
    return None


def _parse(unit: str, kind: str) -> _Unit | None:
    unit = re.sub('["″”]', "in", unit)
    unit = " ".join(unicodedata.normalize("NFKC", unit).replace("\u2212", "-").split())
    unit = re.sub(r"(?i)[ _]per[ _]", "/", unit).replace("./", "/").removesuffix(".")
    size, dimension, at = Fraction(1), (0, 0, 0), 0
    while at < len(unit):
        factor = _FACTOR.match(unit, at)
        named = factor and _named(factor[2], kind)
        if not factor or not named or (at == 0 and factor[1]):
            return None
        power = int(factor[3] or 1) * (-1 if factor[1] == "/" else 1)
        size *= named.size**power
        dimension = tuple(  # type: ignore[assignment]
            mine + power * its for mine, its in zip(dimension, named.dimension, strict=True)
        )
        at = factor.end()
    return _Unit(size, dimension)


def _named(name: str, kind: str) -> _Unit | None:
    if name.lower() in _POUNDS and kind in ("line_load", "modulus"):
        name = "lbf"
    return EVERYDAY.get(name.lower()) or (None if _ambiguity(name) else _from_pint(name))


@lru_cache(maxsize=1024)
def _from_pint(name: str) -> _Unit | None:
    import pint

    try:
        base = _registry().Quantity(1.0, _registry().get_name(name)).to_base_units()
    except (pint.PintError, ValueError):
        return None
    powers = dict(base.dimensionality)
    dimension = tuple(powers.pop(f"[{each}]", 0) for each in ("mass", "length", "time"))
    if powers or not any(dimension) or base.magnitude <= 0:
        return None
    return _Unit(Fraction(f"{base.magnitude:.15g}"), dimension)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
