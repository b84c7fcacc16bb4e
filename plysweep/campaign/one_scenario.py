"""One scenario from keywords, by the same readers and checks as a campaign."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from plysweep.campaign.assembly import Draft
from plysweep.campaign.ply_definitions import define, read_definitions
from plysweep.campaign.problems import Problems
from plysweep.campaign.values import readers
from plysweep.campaign.values.keys import KEYS, unknown_key
from plysweep.campaign.values.sweeps import Sweep, read_sweep
from plysweep.errors import InputError
from plysweep.laminate.materials import PROPERTIES, Material
from plysweep.scenario import Scenario
from plysweep.scenario.inputs import INPUTS, Settings

_KEYWORDS = [*(key for key in KEYS if key not in PROPERTIES), "cases"]
_PLAIN = frozenset([str, int, float])


def build_scenario(**values: Any) -> tuple[Scenario, tuple[str, ...]]:
    """The scenario that these keys of a campaign file describe, and the warnings about it.

    Each key has one value: a Python value, or text as it is typed on a command line. None means
    not given. `material` is a built-in's name, or a dict like a [materials.x] table.
    """
    given = {key: value for key, value in values.items() if value is not None}
    problems = Problems()
    draft = Draft(problems)
    _read_material(draft, given)
    for key, value in given.items():
        if sweep := _read_before(key, value):
            draft.sweeps[key] = sweep
            continue
        with problems.noting():
            if key == "cases":
                draft.read_cases(value, key, stored=False)
            elif key in _KEYWORDS:
                draft.read(key, list(value) if isinstance(value, tuple) else value, key)
            else:
                problems.error(unknown_key(key, _KEYWORDS))
    chosen = draft.materials.get(str(given.get("material")))
    for key, sweep in [*draft.sweeps.items(), *(chosen.sweeps.items() if chosen else ())]:
        if sweep.count != 1:
            problems.error(f"{key}: give one value. To sweep several, run a campaign file")
    draft.check_rivals()
    return draft.scenario(), tuple(problems.warnings)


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


def _read_before(key: str, value: Any) -> Sweep | None:
    """A plain value that draws no remark. Most come again, when plates are solved in a loop."""
    if key == "material" or key not in KEYS or key in PROPERTIES:
        return None
    if type(value) in _PLAIN:
        return _read_plain(key, False, value)
    if type(value) in (list, tuple) and _PLAIN.issuperset(map(type, value)):
        return _read_plain(key, True, *value)
    return None


@lru_cache(maxsize=1024, typed=True)
def _read_plain(key: str, is_list: bool, *items: Any) -> Sweep | None:
    problems = Problems()
    try:
        sweep = read_sweep(key, list(items) if is_list else items[0], key, problems, sampled=False)
    except InputError:
        return None
    return None if problems.warnings else sweep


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
