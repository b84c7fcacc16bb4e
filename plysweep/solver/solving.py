"""One scenario in, one row of results out. Importing this loads numba."""

from functools import cache, lru_cache
from time import perf_counter

from plysweep.laminate.buckling.closed_form import MODE_M
from plysweep.laminate.failure.envelope import FAILURE_MODES
from plysweep.laminate.materials import BUILT_IN
from plysweep.laminate.stiffness import is_anisotropic, is_thick, mass
from plysweep.outcome import Outcome, input_columns, unsolved
from plysweep.result import spell_angles
from plysweep.scenario import LoadCase, Scenario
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
        outcome = unsolved(scenario, "infeasible", str(reason))
        return outcome._replace(solve_seconds=perf_counter() - started)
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
    return Outcome._make(
        (
            *input_columns(scenario, scenario_id, case),
            _spell_angle_set(optimum.rules.angles),
            "feasible" if optimum.doubt else "optimal",
            optimum.doubt,
            plies,
            perf_counter() - started,
            case + 1,
            design.layup,
            design.ply_angles,
            round(problem.thickness, 10),
            mass(scenario.material, scenario.a, scenario.b, problem.thickness),
            *design.point[1:],
            gamma,
            delta,
            is_anisotropic(gamma, delta),
            is_thick(scenario.a, scenario.b, problem.thickness),
            factor,
            buckling if plane >= 0 else None,
            strength,
            "buckling" if buckling <= strength else "strength",
            m,
            n,
            angle,
            FAILURE_MODES[mode],
            factor * load.nx,
            factor * load.ny,
            factor * load.nxy,
            optimum.upper_bound,
            spt_factor,
            spt.design.layup if spt else None,
            max(spt.buckling_evaluations, spt.strength_evaluations) if spt else None,
        )
    )
