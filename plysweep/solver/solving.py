"""One scenario in, one row of results out. Importing this loads numba."""

import os
from functools import cache, lru_cache
from time import perf_counter
from typing import Any

from plysweep.laminate.cloth import cloth_assumption
from plysweep.scenario import Scenario
from plysweep.scenario.fields import spell_angles
from plysweep.scenario.outcome import Outcome, outcome_of, unsolved
from plysweep.solver.checking import check_layup
from plysweep.solver.classical_plate import plate_of
from plysweep.solver.compiler import first_use
from plysweep.solver.first_compile import SMALL, compile_on_two_cores
from plysweep.solver.layup_fields import layup_answers
from plysweep.solver.optimum import Infeasible, Optimum, find_optimum
from plysweep.solver.plate_model import Plate
from plysweep.solver.real_plate import on_real_plate
from plysweep.solver.spt.trace import Step, explain, spt_history

__all__ = ["Step", "explain", "solve", "spt_history", "warm_up"]

_spell_angle_set = lru_cache(maxsize=256)(spell_angles)


def solve(scenario: Scenario, scenario_id: str | None = None) -> Outcome:
    """On one core. Pass `scenario_id` if it is known, to save hashing the scenario again."""
    started = perf_counter()
    try:
        if scenario.settings.method == "check":
            answers = check_layup(scenario)
        else:
            answers = _answers(plate := plate_of(scenario), find_optimum(plate))
    except Infeasible as reason:
        return unsolved(scenario, "infeasible", str(reason), perf_counter() - started)
    if assumed := cloth_assumption(scenario.material, scenario.settings.criterion):
        answers["message"] = ". ".join(filter(None, [answers["message"], assumed]))
    answers["id"], answers["solve_seconds"] = scenario_id or scenario.id, perf_counter() - started
    return outcome_of(scenario, answers)


@cache
def warm_up() -> None:
    """Load every kernel, or compile it, by solving a small scenario."""
    with first_use() as compiling:
        if compiling and (os.cpu_count() or 1) > 1:
            compile_on_two_cores()
        solve(SMALL)


def _answers(plate: Plate, optimum: Optimum) -> dict[str, Any]:
    scenario, spt = plate.scenario, optimum.spt
    factors, proven = optimum.factors, optimum.upper_bound is not None
    real = on_real_plate(plate, optimum.rules, optimum.design, factors, proven)
    design, bound = real.design, optimum.upper_bound
    if plate.signed and real.refined_factor != factors.buckling.finite:
        factors = design.factors(plate)
    factor = factors.load_factor
    spt_factor = spt_layup = None
    if spt and spt.design is optimum.design:
        spt_factor, spt_layup = factor, design.layup
    elif spt:
        spt_factor, spt_layup = spt.load_factor, spt.design.layup
    return layup_answers(scenario, design.plies, design.point, design.nemeth, factors) | {
        "angles": _spell_angle_set(scenario.rules.angles or optimum.rules.angles),
        "status": "feasible" if optimum.doubt else "optimal",
        "message": optimum.doubt,
        "layup": design.layup,
        "ply_angles": design.ply_angles,
        "refined_buckling_factor": real.refined_factor,
        "reversed_shear_factor": real.reversed_factor,
        "upper_bound": bound and max(bound, factor),
        "spt_load_factor": spt_factor,
        "spt_layup": spt_layup,
        "spt_evaluations": spt and spt.evaluations,
    }
