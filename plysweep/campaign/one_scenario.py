"""One scenario from keywords, by the same readers and checks as a campaign."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from plysweep.campaign.assembly import Draft
from plysweep.campaign.axes import Values
from plysweep.campaign.checks import Checker
from plysweep.campaign.given_keys import UNUSED_LAYUP, check_complete, check_rivals
from plysweep.campaign.parts import Library
from plysweep.campaign.ply_definitions import BUILT_IN_LIBRARY, define, library_of, read_definitions
from plysweep.campaign.problems import Problems
from plysweep.campaign.values import readers
from plysweep.campaign.values.keys import DEFAULTS, KEYS, unknown_key
from plysweep.errors import InputError
from plysweep.laminate.materials import PROPERTIES, Material
from plysweep.scenario import Scenario
from plysweep.scenario.inputs import INPUTS, Settings

_KEYWORDS = [*(key for key in KEYS if key not in PROPERTIES), "cases"]
_PLAIN = frozenset([str, int, float])


def build_scenario(**keywords: Any) -> tuple[Scenario, tuple[str, ...]]:
    """The scenario that these keys of a campaign file describe, and the warnings about it.

    Each key has one value: a Python value, or text as it is typed on a command line. None means
    not given. `material` is a built-in's name, or a dict like a [materials.x] table.
    """
    problems, values, others = Problems(), {}, {}
    for key, value in keywords.items():
        if type(value) in _PLAIN:
            read = _read_plain(key, False, value)
        elif type(value) in (list, tuple) and _PLAIN.issuperset(map(type, value)):
            read = _read_plain(key, True, *value)
        else:
            read = ()
        if read:
            values[key] = read[0]
        elif value is not None:
            others[key] = value
    library = _read(others, values, problems) if others else BUILT_IN_LIBRARY
    check_rivals(values.keys(), problems)
    reads_layup = values.get("method") == "check"
    if "layup" in values and not reads_layup:
        del values["layup"]
        problems.warn(UNUSED_LAYUP)
    check_complete(values.keys(), reads_layup, problems)
    return Checker(library, problems).scenario(DEFAULTS | values), tuple(problems.warnings)


def analysis_keywords(layup: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `build_scenario` for analysing one layup, which is its `given_plies`."""
    if unused := [k for k, each in INPUTS.items() if each.of_search and values.get(k) is not None]:
        raise InputError(f"{unused[0]}: analyze takes the layup as it is. Leave this out")
    return {**values, "method": "check", "layup": readers.layup(layup, "layup")}


def with_layup(
    stored: Scenario, layup: Any, changes: Mapping[str, Any]
) -> tuple[Scenario, tuple[str, ...]]:
    """A stored scenario with another layup and other values, and the warnings about it."""
    changes = {key: value for key, value in changes.items() if value is not None}
    for key in changes:
        if key.lower() in ("nx", "ny", "nxy", "load_ratio", "sign", "cases", "aspect_ratio"):
            raise InputError(
                f"{key}: a stored result brings its own loads, and its sides change by a and b. "
                "Leave this out, or describe the whole plate in place of the id"
            )
    cases = [
        {key: f"{n!r} N/mm" for key, n in zip(("Nx", "Ny", "Nxy"), load, strict=True)}
        for load in stored.loads
    ]
    kept = {k: getattr(stored.settings, k) for k in Settings._fields if not INPUTS[k].of_search}
    kept |= {"material": stored.material, "a": f"{stored.a!r} mm", "b": f"{stored.b!r} mm"}
    kept |= {"edges": stored.edges, "label": stored.label}
    kept |= {"cases": cases, "sign": "compression-positive"}
    scenario, doubts = build_scenario(**analysis_keywords(layup, kept | changes))
    return scenario._replace(case_names=stored.case_names), doubts


@lru_cache(maxsize=1024, typed=True)
def _read_plain(key: str, is_list: bool, *items: Any) -> tuple[Any, ...]:
    """The one value, if it draws no remark. Most come again when plates are solved in a loop."""
    problems, values = Problems(), dict[str, Any]()
    _read({key: list(items) if is_list else items[0]}, values, problems)
    return () if problems.errors or problems.warnings else (values[key],)


def _read(given: Values, values: Values, problems: Problems) -> Library:
    """Add these to `values`, or note what is wrong with them. Returns the materials."""
    draft = Draft(problems)
    _read_material(draft, given)
    for key, value in given.items():
        with problems.noting():
            if key == "cases":
                draft.read_cases(value, key, stored=False)
            elif key in _KEYWORDS:
                draft.read(key, list(value) if isinstance(value, tuple) else value, key)
            else:
                problems.error(unknown_key(key, _KEYWORDS))
    chosen = str(given.get("material"))
    own = {name: each for name, each in draft.materials.items() if name == chosen}
    for sweeps in (draft.sweeps, *[each.sweeps for each in own.values()]):
        for key in (key for key, sweep in sweeps.items() if sweep.count != 1):
            problems.error(f"{key}: give one value. To sweep several, run a campaign file")
    values.update({key: sweep.at(0) for key, sweep in draft.sweeps.items()})
    return {**BUILT_IN_LIBRARY, **library_of(own)}


def _read_material(draft: Draft, given: dict[str, Any]) -> None:
    """Define the materials, and leave the chosen one's name in `given`."""
    material, tables = given.get("material"), {}
    if isinstance(material, Mapping):
        name = readers.name(material.get("name", material.get("base", "custom")), "material.name")
        given["material"] = name
        tables[name] = {key: value for key, value in material.items() if value is not None}
    draft.materials = read_definitions(tables, draft.problems, sampled=False)
    if isinstance(material, Material):
        given["material"] = material.name or "custom"
        draft.materials[given["material"]] = define(material)
