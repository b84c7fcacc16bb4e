"""SPT's table and steps for people to read, after the paper's Appendix B."""

import math
from typing import NamedTuple

import numpy as np

from plysweep.laminate.lamination import POINT, Floats, lamination_parameters, point_of
from plysweep.laminate.printing import format_layup
from plysweep.scenario import Rules, Scenario
from plysweep.solver.automaton import build_space
from plysweep.solver.classical_plate import plate_of
from plysweep.solver.design import mirrored, plies_of
from plysweep.solver.optimum import Infeasible, find_optimum, rules_for
from plysweep.solver.plate_model import Plate
from plysweep.solver.rules import contradiction, on_axis
from plysweep.solver.spt import algorithm as spt
from plysweep.solver.spt.heuristic import paper_rules, run_spt, spt_log

PHASES = {
    spt.TABLE: "Step 1",
    spt.WALK: "Steps 2-3",
    spt.SEQ1: "Step 4",
    spt.SEQ2: "Step 4",
    spt.STRENGTHEN: "Step 5",
    spt.STIFFEN: "Steps 7-9",
    spt.KEPT: "Steps 6, 10",
    spt.FINAL: "Step 11",
}


class Step(NamedTuple):
    """A design that SPT looked at. A factor is None if it does not exist or was not evaluated."""

    phase: str
    layup: str
    buckling: float | None
    strength: float | None
    note: str


class Trace(NamedTuple):
    steps: list[Step]
    ending: str


def spt_history(scenario: Scenario) -> list[Step]:
    """Empty where SPT does not run."""
    return _trace(scenario).steps


def explain(scenario: Scenario) -> list[str]:
    """The table and the steps, as lines of text."""
    steps, ending = _trace(scenario)
    table = [step for step in steps if step.phase == PHASES[spt.TABLE]]
    if not table:
        return [ending]
    heading = f"{'λcb':>10} {'λcf':>10}"
    lines = [
        "Sequential permutation table (Step 1). λcb is the buckling factor, λcf that of strength.",
        f"{'by λcb':<8} {heading}    {'by λcf':<8} {heading}",
    ]
    by_buckling = sorted(table, key=lambda step: -(step.buckling or math.inf))
    by_strength = sorted(table, key=lambda step: -(step.strength or 0.0))
    for pair in zip(by_buckling, by_strength, strict=True):
        lines.append("    ".join(f"{step.note:<8} {_factors(step)}" for step in pair))
    lines += ["", f"{'':<11} {heading}"]
    for step in steps[len(table) :]:
        lines.append(f"{step.phase:<11} {_factors(step)}  {step.note:<10} {step.layup}")
    return [*lines, "", ending]


def _factors(step: Step) -> str:
    shown = [
        "–" if value is None else f"{value:.2f}" if 100 <= value < 1e7 else f"{value:.5g}"
        for value in (step.buckling, step.strength)
    ]
    return f"{shown[0]:>10} {shown[1]:>10}"


def _trace(scenario: Scenario) -> Trace:
    if scenario.settings.method == "check":
        return Trace([], "SPT did not run: the layup was checked as given.")
    plate = plate_of(scenario)
    try:
        plies = scenario.plies or find_optimum(plate).design.plies
    except Infeasible as reason:
        return Trace([], f"SPT did not run: {reason}.")
    rules = rules_for(plate, plies)
    if why := contradiction(rules, plies) or (plies % 2 and "it needs an even ply count"):
        return Trace([], f"SPT did not run: {why}.")
    answer = run_spt(plate, rules, plies)
    log, buckling, strength = spt_log(plate, rules, plies)
    ending = f"Evaluations: {buckling} of λcb, {strength} of λcf."
    if not answer:
        ending += " SPT's layup does not meet all the rules, so it is not used."
    return Trace([_step(plate, paper_rules(rules), plies, row) for row in log], ending)


def _step(plate: Plate, rules: Rules, plies: int, row: Floats) -> Step:
    event, buckling, strength = row[: spt.LOG_COLUMNS].tolist()
    half = plies_of(build_space(rules, plies), row[spt.LOG_COLUMNS :].astype(np.int64))
    stack = mirrored(half.tolist(), plies)
    if not plate.exact and 0 < buckling < math.inf:  # SPT saw only the shapes known at the time
        plate.learn(point := point_of(lamination_parameters(stack)), plies)
        buckling = (
            float((plate.planes(plies)[:, :POINT] @ point).min()) * (plies * plate.ply) ** 3 / 12
        )
    notes = {
        spt.TABLE: f"{'' if on_axis(stack[0], rules.woven) else '±'}{stack[0]:g}°",
        spt.WALK: "λcb > λcf" if buckling > strength else "λcf ≥ λcb",
        spt.SEQ1: "Seq1",
        spt.SEQ2: "Seq2",
        spt.STRENGTHEN: "tried",
        spt.STIFFEN: "tried" if buckling else "too weak",
        spt.KEPT: "kept",
        spt.FINAL: "Opt_seq",
    }
    shown = buckling if 0 < buckling < math.inf else None
    return Step(
        PHASES[int(event)],
        format_layup(stack, rules.woven),
        shown,
        strength if strength < math.inf else None,
        notes[int(event)],
    )
