"""One scenario from keywords, by the same readers and checks as a campaign."""

from collections.abc import Mapping
from typing import Any

from plysweep.campaign.assembly import Draft
from plysweep.campaign.ply_definitions import define, read_definitions
from plysweep.campaign.problems import Problems
from plysweep.campaign.values import readers
from plysweep.campaign.values.keys import KEYS, unknown_key
from plysweep.laminate.materials import PROPERTIES, Material
from plysweep.scenario import Scenario

_KEYWORDS = [*(key for key in KEYS if key not in PROPERTIES), "cases"]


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
        with problems.noting():
            if key == "cases":
                draft.read_cases(value, key)
            elif key in _KEYWORDS:
                draft.read(key, list(value) if isinstance(value, tuple) else value, key)
            else:
                problems.error(unknown_key(key, _KEYWORDS))
    properties = [pair for each in draft.materials.values() for pair in each.sweeps.items()]
    for key, sweep in [*draft.sweeps.items(), *properties]:
        if sweep.count != 1:
            problems.error(f"{key}: give one value. To sweep several, run a campaign file")
    draft.check_rivals()
    campaign = draft.campaign("")
    return next(campaign.scenarios()), campaign.warnings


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
