"""The result fields that any layup has, whether it was found or given."""

import math
from collections.abc import Sequence
from typing import Any

from plysweep.laminate.failure.envelope import FAILURE_MODES
from plysweep.laminate.lamination import XI1_A, XI1_D, XI2_A, XI2_D, XI3_D, XI4_D
from plysweep.laminate.stiffness import is_anisotropic, is_thick, mass, ply_thickness
from plysweep.scenario import Scenario
from plysweep.solver.plate_model import Factors


def layup_answers(
    scenario: Scenario,
    plies: int,
    point: Sequence[float],
    nemeth: tuple[float, float],
    factors: Factors,
) -> dict[str, Any]:
    buckling, strength, factor = factors.buckling, factors.strength, factors.load_factor
    buckles, fails = buckling.factor <= strength, strength < math.inf
    case = buckling.case if buckles else factors.case
    load, thickness = scenario.loads[case], plies * ply_thickness(scenario.material)
    return {
        "plies": plies,
        "case_number": case + 1,
        "thickness_mm": round(thickness, 10),
        "mass_kg": mass(scenario.material, scenario.a, scenario.b, thickness),
        "xi1_a": point[XI1_A],
        "xi2_a": point[XI2_A],
        "xi1_d": point[XI1_D],
        "xi2_d": point[XI2_D],
        "xi3_d": point[XI3_D],
        "xi4_d": point[XI4_D],
        "nemeth_gamma": nemeth[0],
        "nemeth_delta": nemeth[1],
        "anisotropic": is_anisotropic(*nemeth),
        "thick": is_thick(scenario.a, scenario.b, thickness),
        "load_factor": factor,
        "buckling_factor": buckling.finite,
        "strength_factor": strength if fails else None,
        "governed_by": "buckling" if buckles else "strength",
        "mode_m": buckling.m,
        "mode_n": buckling.n,
        "failure_angle": factors.angle if fails else None,
        "failure_mode": FAILURE_MODES[factors.mode] if fails else None,
        "critical_nx": factor * load.nx,
        "critical_ny": factor * load.ny,
        "critical_nxy": factor * load.nxy,
    }
