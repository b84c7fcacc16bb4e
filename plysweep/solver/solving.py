"""One scenario in, one row of results out. Importing this loads numba."""

from functools import cache, lru_cache
from time import perf_counter

from plysweep.laminate.buckling.closed_form import MODE_M
from plysweep.laminate.failure.envelope import FAILURE_MODES
from plysweep.laminate.lamination import XI1_A, XI1_D, XI2_A, XI2_D, XI3_D, XI4_D
from plysweep.laminate.materials import BUILT_IN
from plysweep.laminate.stiffness import is_anisotropic, is_thick, mass
from plysweep.scenario import LoadCase, Scenario
from plysweep.scenario.fields import spell_angles
from plysweep.scenario.outcome import Outcome, outcome_of, unsolved
from plysweep.solver.compiler import first_use
from plysweep.solver.factors import assess
from plysweep.solver.optimum import Infeasible, Optimum, find_optimum
from plysweep.solver.plate_model import Plate
from plysweep.solver.spt.trace import Step, explain, spt_history

__all__ = ["Step", "explain", "solve", "spt_history", "warm_up"]

_spell_angle_set = lru_cache(maxsize=256)(spell_angles)


def solve(scenario: Scenario, scenario_id: str | None = None) -> Outcome:
    """On one core. Pass `scenario_id` if it is known, to save hashing the scenario again."""
    started = perf_counter()
    plate = Plate(scenario)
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
    scenario, design, spt = plate.scenario, optimum.design, optimum.spt
    plies = design.space.plies
    problem = plate.problem(plies)
    buckling, plane, strength, case, angle, mode = assess(problem, design.space, design.path)
    m = n = None
    if plane >= 0:
        m, n, buckling_case = map(int, problem.planes[plane, MODE_M:].tolist())
        case = buckling_case if buckling <= strength else case
    factor, load = min(buckling, strength), scenario.loads[case]
    gamma, delta = design.nemeth
    spt_factor = None
    if spt:
        spt_factor = factor if spt.design is design else spt.design.load_factor(plate)
    point = design.point
    answers = {
        "id": scenario_id,
        "angles": _spell_angle_set(optimum.rules.angles),
        "status": "feasible" if optimum.doubt else "optimal",
        "message": optimum.doubt,
        "plies": plies,
        "case_number": case + 1,
        "layup": design.layup,
        "ply_angles": design.ply_angles,
        "thickness_mm": round(problem.thickness, 10),
        "mass_kg": mass(scenario.material, scenario.a, scenario.b, problem.thickness),
        "xi1_a": point[XI1_A],
        "xi2_a": point[XI2_A],
        "xi1_d": point[XI1_D],
        "xi2_d": point[XI2_D],
        "xi3_d": point[XI3_D],
        "xi4_d": point[XI4_D],
        "nemeth_gamma": gamma,
        "nemeth_delta": delta,
        "anisotropic": is_anisotropic(gamma, delta),
        "thick": is_thick(scenario.a, scenario.b, problem.thickness),
        "load_factor": factor,
        "buckling_factor": buckling if plane >= 0 else None,
        "strength_factor": strength,
        "governed_by": "buckling" if buckling <= strength else "strength",
        "mode_m": m,
        "mode_n": n,
        "failure_angle": angle,
        "failure_mode": FAILURE_MODES[mode],
        "critical_nx": factor * load.nx,
        "critical_ny": factor * load.ny,
        "critical_nxy": factor * load.nxy,
        "upper_bound": optimum.upper_bound,
        "spt_load_factor": spt_factor,
        "spt_layup": spt.design.layup if spt else None,
        "spt_evaluations": max(spt.buckling_evaluations, spt.strength_evaluations) if spt else None,
        "solve_seconds": perf_counter() - started,
    }
    return outcome_of(scenario, answers)
