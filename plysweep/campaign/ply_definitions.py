"""Materials as users define them: from nothing, or on top of another."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Any, NamedTuple

from plysweep.campaign.axes import Values
from plysweep.campaign.parts import Library
from plysweep.campaign.problems import Problems, choices, show
from plysweep.campaign.spelling import squash
from plysweep.campaign.values import readers
from plysweep.campaign.values.keys import unknown_key
from plysweep.campaign.values.numerals import plain
from plysweep.campaign.values.sweeps import Listed, Sweep, read_sweep
from plysweep.campaign.values.units import KINDS
from plysweep.errors import InputError
from plysweep.laminate import failure
from plysweep.laminate.materials import (
    BUILT_IN,
    ELASTIC,
    MOST_UNLIKE,
    PROPERTIES,
    Material,
    unlikeness,
)
from plysweep.limits import MAX_MATERIALS

_OTHER_KEYS = ("base", "source", "name")


class Definition(NamedTuple):
    """A material's properties, any of which may be swept."""

    source: str
    sweeps: dict[str, Sweep]


def define(material: Material) -> Definition:
    """A ready material in the form of one that was read."""
    sweeps: dict[str, Sweep] = {k: Listed((plain(v),)) for k, v in material.stated().items()}
    return Definition(material.source, sweeps)


def library_of(definitions: Mapping[str, Definition]) -> Library:
    """The source of each material, and those of its properties that are not swept."""
    return {
        name: {"source": source} | {k: s.at(0) for k, s in sweeps.items() if s.count == 1}
        for name, (source, sweeps) in definitions.items()
    }


_BUILT_IN = {name: define(material) for name, material in BUILT_IN.items()}
BUILT_IN_LIBRARY = library_of(_BUILT_IN)


def find_name(name: str, known: Mapping[str, Any], where: str) -> str:
    """The known material that `name` spells, whatever its letter case and punctuation."""
    matches = [name] if name in known else [each for each in known if squash(each) == squash(name)]
    if len(matches) != 1:
        raise InputError(
            f"{where}: there is no material {show(name)}. {choices(name, known)}; or define it "
            "under [materials] in a campaign file"
        )
    return matches[0]


def flatten(tables: Any) -> dict[str, Values]:
    """The [materials] tables, each merged with those it builds on and holding its own `name`.

    What is left as `base` is a built-in. A table named after a built-in builds on that.
    """
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise InputError(
            "materials: give each material a table of its own, like [materials.my-ply]"
        )
    if len(tables) > MAX_MATERIALS:
        raise InputError(f"materials: past the limit of {MAX_MATERIALS}. Sweep a property instead")
    bases = {name: _base(name, tables) for name in tables}
    return {readers.name(name, "materials"): _merged(name, tables, bases) for name in tables}


def _merged(name: str, tables: Mapping[str, Values], bases: Mapping[str, str | None]) -> Values:
    merged, chain, base = tables[name] | {"name": name}, [name], bases[name]
    while base is not None and base in tables and base != chain[-1]:
        if base in chain:
            circle = " builds on ".join([*chain, base])
            raise InputError(f"materials.{name}.base: {circle}. Remove one base")
        merged = {key: value for key, value in tables[base].items() if key != "source"} | merged
        chain.append(base)
        base = bases[base]
    merged.pop("base", None)
    return merged | {"base": base} if base else merged


def _base(name: str, tables: Mapping[str, Values]) -> str | None:
    where = f"materials.{name}.base"
    if "base" not in tables[name]:
        return next((each for each in BUILT_IN if squash(each) == squash(name)), None)
    others = {each: None for each in tables if each != name}
    return find_name(readers.name(tables[name]["base"], where), BUILT_IN | others, where)


def read_definitions(tables: Any, problems: Problems, sampled: bool) -> dict[str, Definition]:
    """The built-in materials, and those of the [materials] tables."""
    definitions = dict(_BUILT_IN)
    with problems.noting():
        for name, table in flatten(tables).items():
            if squash(table.get("base", "")) == squash(name):
                definitions.pop(table.get("base", ""), None)
            definitions[name] = _read_definition(table, f"materials.{name}", problems, sampled)
    return definitions


def _read_definition(table: Values, where: str, problems: Problems, sampled: bool) -> Definition:
    base = table.get("base")
    sweeps = dict(_BUILT_IN[base].sweeps) if base else {}
    source = f"{base}, changed by the user" if base else ""
    for key, value in table.items():
        with problems.noting():
            if key in PROPERTIES:
                sweeps[key] = read_sweep(key, value, f"{where}.{key}", problems, sampled)
            elif key == "source":
                source = readers.label(value, f"{where}.source")
            elif key not in _OTHER_KEYS:
                problems.error(unknown_key(str(key), [*PROPERTIES, "base", "source"], f"{where}."))
    missing = [key for key in ELASTIC if key not in table and not base]
    if missing:
        problems.error(
            f"{where}: {', '.join(missing)} missing. Add what is missing, or start from another "
            'material with base = "T300/5208"'
        )
    return Definition(source, sweeps)


def faults(material: Material, criterion: str) -> Iterator[str]:
    """Why this material cannot exist, or cannot be judged by this criterion."""
    if material.nu12**2 * material.E2 >= material.E1:
        yield (
            f"material {material.name!r} is impossible: nu12² must be less than E1 / E2, but "
            f"nu12 = {material.nu12:g}, E1 = {material.E1:g} MPa and E2 = {material.E2:g} MPa. "
            "Check nu12, and the units of the moduli (GPa, not MPa?)"
        )
    if material.woven and unlikeness(material) > MOST_UNLIKE:
        yield (
            f"material {material.name!r} is woven, so E1 and E2 must be within a factor of "
            f"{MOST_UNLIKE:g}, but E1 = {material.E1:g} MPa and E2 = {material.E2:g} MPa. Check "
            "them, or leave woven out to treat the ply as tape"
        )
    pulled, pushed = material.puck_inclinations
    if pulled < pushed:
        yield (
            f"material {material.name!r}: puck_inclinations = [{pulled:g}, {pushed:g}] give an "
            "envelope that is not convex. The first, of tension, must be at least the second"
        )
    if not (missing := failure.missing(material, criterion)):
        try:
            failure.CRITERIA[criterion].limits(material)
        except InputError as error:
            yield f"material {material.name!r}: {error}"
    else:
        other = "max-stress" if criterion == "max-strain" else "max-strain"
        need = f", which the {criterion} criterion needs" if missing != ["ply_thickness"] else ""
        yield (
            f"material {material.name!r} has no {', '.join(missing)}{need}. Add what is missing "
            f'under [materials."{material.name}"]'
            + ("" if failure.missing(material, other) else f', or set criterion = "{other}"')
        )


def slips(material: Material) -> Iterator[tuple[str, str]]:
    """The properties that are legal but unlikely, each with a warning."""
    for key, given in material.stated().items():
        low, high, usual = PROPERTIES[key].usual or (-inf, inf, "")
        for value in given if isinstance(given, tuple) else [given]:
            if not low <= value <= high:
                kind = KINDS.get(PROPERTIES[key].kind or "")
                amount = f"{value:g} {kind.canonical}" if kind else f"{value:g}"
                yield key, f"{key} = {amount} is unlikely: check the value and its unit. {usual}."
    if material.E2 > 1.2 * material.E1:
        yield "order", "E2 is larger than E1, the modulus along the fibres. Are they swapped?"
