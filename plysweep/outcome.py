"""What solving a scenario gives, in the form that is stored."""

from functools import lru_cache
from typing import Any, NamedTuple

from plysweep.result import spell_angles
from plysweep.scenario import Rules, Scenario, Settings


class Outcome(NamedTuple):
    """The columns of the `results` table that depend on the scenario alone.

    They are the fields of `Result` with angle lists as text, plus `case_number`. Names and labels
    belong to a campaign, and provenance to whoever stores the row. No value is NaN or infinite.
    """

    id: str
    material_id: str
    a_mm: float
    b_mm: float
    aspect_ratio: float
    nx: float
    ny: float
    nxy: float
    load_ratio: float | None
    load_cases: str | None
    edges: str
    sized: bool
    auto_angles: bool
    max_contiguous: int
    ply_group: int
    min_fraction: float
    max_angle_step: float | None
    outer: str
    method: str
    criterion: str
    safety_factor: float
    tolerance: float
    fixed_mode: str | None
    effort: int
    angles: str
    status: str
    message: str | None
    plies: int | None
    solve_seconds: float = 0.0
    case_number: int | None = None  # the governing load case, from 1
    layup: str | None = None
    ply_angles: str | None = None
    thickness_mm: float | None = None
    mass_kg: float | None = None
    xi1_a: float | None = None
    xi2_a: float | None = None
    xi1_d: float | None = None
    xi2_d: float | None = None
    xi3_d: float | None = None
    xi4_d: float | None = None
    nemeth_gamma: float | None = None
    nemeth_delta: float | None = None
    anisotropic: bool | None = None
    thick: bool | None = None
    load_factor: float | None = None
    buckling_factor: float | None = None
    strength_factor: float | None = None
    governed_by: str | None = None
    mode_m: int | None = None
    mode_n: int | None = None
    failure_angle: float | None = None
    failure_mode: str | None = None
    critical_nx: float | None = None
    critical_ny: float | None = None
    critical_nxy: float | None = None
    upper_bound: float | None = None
    spt_load_factor: float | None = None
    spt_layup: str | None = None
    spt_evaluations: int | None = None


def input_columns(scenario: Scenario, scenario_id: str, case: int = 0) -> tuple[Any, ...]:
    """The leading columns of an outcome, from `id` to `effort`, for governing load case `case`."""
    nx, ny, nxy = scenario.loads[case]
    every_case = None
    if len(scenario.loads) > 1:
        every_case = "; ".join(" ".join(f"{n:.12g}" for n in load) for load in scenario.loads)
    return (
        scenario_id,
        scenario.material.id,
        scenario.a,
        scenario.b,
        _ratio(scenario.a, scenario.b),
        nx,
        ny,
        nxy,
        _ratio(ny, nx) if nx else None,
        every_case,
        scenario.edges,
        scenario.plies is None,
        *_option_columns(scenario.rules, scenario.settings),
    )


def unsolved(scenario: Scenario, status: str, message: str) -> Outcome:
    """The outcome of a scenario that has no layup: `infeasible` or `error`."""
    angles = spell_angles(scenario.rules.angles or ())
    columns: tuple[Any, ...] = (
        *input_columns(scenario, scenario.id),
        angles,
        status,
        message,
        scenario.plies,
    )
    return Outcome(*columns)


@lru_cache(maxsize=65536)
def _ratio(top: float, bottom: float) -> float:
    """Ten digits: the last of each operand's twelve must not turn 0.3 into 0.300000000001."""
    return float(f"{top / bottom:.10g}") + 0.0


@lru_cache(maxsize=4096)
def _option_columns(rules: Rules, settings: Settings) -> tuple[Any, ...]:
    return (
        rules.angles is None,
        rules.max_contiguous,
        rules.ply_group,
        rules.min_fraction,
        rules.max_angle_step,
        spell_angles(rules.outer),
        settings.method,
        settings.criterion,
        settings.safety_factor,
        settings.tolerance,
        "{} {}".format(*settings.mode) if settings.mode else None,
        settings.effort,
    )
