"""A solved scenario as a row of the `results` table, and the way back to the scenario."""

import socket
from collections import namedtuple
from datetime import UTC, datetime
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple, cast

import plysweep
from plysweep.identity import SOLVER_VERSION
from plysweep.laminate.materials import Material
from plysweep.scenario.fields import FIELDS, Result, parse_angles, spell_angles
from plysweep.scenario.inputs import INPUTS, LoadCase, Rules, Scenario, Settings, spell_loads


class Provenance(NamedTuple):
    solved_by: str
    solved_at: Any  # a datetime, or the text in which SQLite keeps one
    host: str
    solver_version: int
    package_version: str


def provenance(user: str) -> Provenance:
    """Of what is solved here and now."""
    now, host = datetime.now(UTC), socket.gethostname()
    return Provenance(user, now, host, SOLVER_VERSION, plysweep.__version__)


_ELSEWHERE = ("campaign", "label", "material", "governing_case", "holds", *Provenance._fields)
_COLUMNS = (*[name for name in FIELDS if name not in _ELSEWHERE], "case_number")
_STORED = (*_COLUMNS, *Provenance._fields)
_in_order = itemgetter(*_COLUMNS)
_Row: Any = cast(Any, namedtuple)("Outcome", _COLUMNS)


class Outcome(_Row):
    """The fields of `Result` that depend on the scenario alone, with lists as text.

    `case_number` is the governing load case, from 1. Names and labels belong to a campaign, and
    provenance to whoever stores the row. No value is NaN or infinite.
    """

    __slots__ = ()


def outcome_of(scenario: Scenario, answers: dict[str, Any]) -> Outcome:
    """The row of a scenario with these fields, `id` among them. Other answers are left None."""
    loads = scenario.loads
    nx, ny, nxy = loads[answers.get("case_number", 1) - 1]
    row = {
        **_blank_row(scenario.rules, scenario.settings),
        "material_id": scenario.material.id,
        "a_mm": scenario.a,
        "b_mm": scenario.b,
        "aspect_ratio": _ratio(scenario.a, scenario.b),
        "edges": scenario.edges,
        "plies": scenario.plies,
        "sized": scenario.plies is None,
        "nx": nx,
        "ny": ny,
        "nxy": nxy,
        "load_ratio": _ratio(ny, nx) if nx else None,
        "load_cases": spell_loads(loads) if len(loads) > 1 else None,
        **answers,
    }
    if len(row) > len(_COLUMNS):
        raise KeyError(f"not fields of Result: {row.keys() - _COLUMNS}")
    return tuple.__new__(Outcome, _in_order(row))


def unsolved(scenario: Scenario, status: str, message: str, seconds: float = 0.0) -> Outcome:
    """The outcome of a scenario that has no layup: `infeasible` or `error`."""
    answers = {"id": scenario.id, "status": status, "message": message, "solve_seconds": seconds}
    return outcome_of(scenario, answers)


def result_of(scenario: Scenario, outcome: Outcome, user: str) -> Result:
    """Of a scenario that was solved just now, in no campaign."""
    row = dict(zip(_STORED, outcome + provenance(user), strict=True))
    row.update(campaign=None, label=scenario.label, material=scenario.material.name)
    row["governing_case"] = scenario.case_name(outcome.case_number)
    return Result.from_row(row)


def scenario_of(result: Result, material: Material) -> Scenario:
    """The scenario that a result answers."""
    cases = map(parse_angles, result.load_cases.split(";")) if result.load_cases else None
    loads = [LoadCase(*map(float, case)) for case in cases or [(result.nx, result.ny, result.nxy)]]
    rules = Rules(**_options(result, Rules._fields))
    return Scenario(
        material=material,
        a=result.a_mm,
        b=result.b_mm,
        plies=None if result.sized else result.plies,
        loads=tuple(loads),
        edges=result.edges,
        rules=rules._replace(angles=None) if result.auto_angles else rules,
        settings=Settings(**_options(result, Settings._fields)),
        label=result.label,
    )


def _options(result: Result, keys: tuple[str, ...]) -> dict[str, Any]:
    options = {key: getattr(result, INPUTS[key].column) for key in keys}
    for key, value in options.items():
        if isinstance(value, tuple):
            options[key] = tuple(map(float, value))
        elif value and INPUTS[key].items:
            options[key] = parse_angles(value)
    return options


@lru_cache(maxsize=65536)
def _ratio(top: float, bottom: float) -> float:
    """Ten digits: the last of each operand's twelve must not turn 0.3 into 0.300000000001."""
    return float(f"{top / bottom:.10g}") + 0.0


@lru_cache(maxsize=4096)
def _blank_row(rules: Rules, settings: Settings) -> dict[str, Any]:
    row: dict[str, Any] = dict.fromkeys(_COLUMNS) | {"auto_angles": rules.angles is None}
    options = rules._asdict() | settings._asdict() | {"angles": rules.angles or ()}
    for key, value in options.items():
        row[INPUTS[key].column] = spell_angles(value) if isinstance(value, tuple) else value
    return row
