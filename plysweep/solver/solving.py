"""One scenario in, one row of results out. Importing this loads numba."""

import math
from functools import cache, lru_cache
from time import perf_counter

from plysweep.laminate.failure.envelope import FAILURE_MODES
from plysweep.laminate.lamination import XI1_A, XI1_D, XI2_A, XI2_D, XI3_D, XI4_D
from plysweep.laminate.materials import BUILT_IN
from plysweep.laminate.stiffness import is_anisotropic, is_thick, mass
from plysweep.scenario import LoadCase, Scenario
from plysweep.scenario.fields import spell_angles
from plysweep.scenario.outcome import Outcome, outcome_of, unsolved
from plysweep.solver.compiler import first_use
from plysweep.solver.optimum import Infeasible, Optimum, find_optimum
from plysweep.solver.plate_model import Plate, plate_of
from plysweep.solver.real_plate import on_real_plate
from plysweep.solver.spt.trace import Step, explain, spt_history

__all__ = ["Step", "explain", "solve", "spt_history", "warm_up"]

_spell_angle_set = lru_cache(maxsize=256)(spell_angles)


def solve(scenario: Scenario, scenario_id: str | None = None) -> Outcome:
    """On one core. Pass `scenario_id` if it is known, to save hashing the scenario again."""
    started = perf_counter()
    plate = plate_of(scenario)
    try:
        optimum = find_optimum(plate)
    except Infeasible as reason:
        return unsolved(scenario, "infeasible", str(reason), perf_counter() - started)
    return _outcome(plate, optimum, scenario_id or scenario.id, started)


@cache
def warm_up() -> None:
    """Load every kernel, or compile it, by solving a small scenario."""
    with first_use():
        solve(Scenario(BUILT_IN["graphite-epoxy"], 200.0, 100.0, 16, (LoadCase(1.0, 0.5),)))


def _outcome(plate: Plate, optimum: Optimum, scenario_id: str, started: float) -> Outcome:
    scenario, spt = plate.scenario, optimum.spt
    factors, proven = optimum.design.factors(plate), optimum.upper_bound is not None
    real = on_real_plate(plate, optimum.rules, optimum.design, factors, proven)
    design, bound = real.design, optimum.upper_bound
    if plate.signed and real.refined_factor != factors.buckling.finite:
        factors = design.factors(plate)
    buckling, strength, factor = factors.buckling, factors.strength, factors.load_factor
    buckles, fails = buckling.factor <= strength, strength < math.inf
    case = buckling.case if buckles else factors.case
    load, point, (gamma, delta) = scenario.loads[case], design.point, design.nemeth
    plies, thickness = design.plies, design.plies * plate.ply
    spt_factor = spt_layup = None
    if spt and spt.design is optimum.design:
        spt_factor, spt_layup = factor, design.layup
    elif spt:
        spt_factor, spt_layup = spt.design.load_factor(plate), spt.design.layup
    answers = {
        "id": scenario_id,
        "angles": _spell_angle_set(optimum.rules.angles),
        "status": "feasible" if optimum.doubt else "optimal",
        "message": optimum.doubt,
        "plies": plies,
        "case_number": case + 1,
        "layup": design.layup,
        "ply_angles": design.ply_angles,
        "thickness_mm": round(thickness, 10),
        "mass_kg": mass(scenario.material, scenario.a, scenario.b, thickness),
        "xi1_a": point[XI1_A],
        "xi2_a": point[XI2_A],
        "xi1_d": point[XI1_D],
        "xi2_d": point[XI2_D],
        "xi3_d": point[XI3_D],
        "xi4_d": point[XI4_D],
        "nemeth_gamma": gamma,
        "nemeth_delta": delta,
        "anisotropic": is_anisotropic(gamma, delta),
        "thick": is_thick(scenario.a, scenario.b, thickness),
        "load_factor": factor,
        "buckling_factor": buckling.finite,
        "refined_buckling_factor": real.refined_factor,
        "reversed_shear_factor": real.reversed_factor,
        "strength_factor": strength if fails else None,
        "governed_by": "buckling" if buckles else "strength",
        "mode_m": buckling.m,
        "mode_n": buckling.n,
        "failure_angle": factors.angle if fails else None,
        "failure_mode": FAILURE_MODES[factors.mode] if fails else None,
        "critical_nx": factor * load.nx,
        "critical_ny": factor * load.ny,
        "critical_nxy": factor * load.nxy,
        "upper_bound": bound and max(bound, factor),
        "spt_load_factor": spt_factor,
        "spt_layup": spt_layup,
        "spt_evaluations": max(spt.buckling_evaluations, spt.strength_evaluations) if spt else None,
        "solve_seconds": perf_counter() - started,
    }
    return outcome_of(scenario, answers)
