"""SPT on one scenario: its angles, its answer and its steps."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plysweep.laminate.lamination import ONE, POINT, XI1_D, XI3_D, Floats, harmonics
from plysweep.scenario import Rules
from plysweep.solver.automaton import build_space
from plysweep.solver.classical_plate import ClassicalPlate
from plysweep.solver.design import Design, make_design
from plysweep.solver.plate_model import Plate
from plysweep.solver.rules import longest_run, on_axis
from plysweep.solver.spt.algorithm import LOG_COLUMNS, spt

_NO_LOG = np.empty((0, 0))


class SptAnswer(NamedTuple):
    design: Design
    load_factor: float
    evaluations: int  # of λcb or of λcf, whichever were more


def best_angle(plate: Plate) -> int:
    """The whole number of degrees θ at which a ±θ laminate buckles last (Section 3.1).

    The least over the modes has several peaks, so every angle is tried. If nothing buckles, 45°.
    """
    if not isinstance(plate, ClassicalPlate):
        plate = ClassicalPlate(plate.scenario)  # so that both theories choose from the same angles
    points = np.zeros((POINT, 91))
    points[ONE], points[XI1_D:XI3_D] = 1.0, harmonics(range(91))[:2]
    while len(planes := plate.planes(1)):
        angle = int((planes[:, :POINT] @ points).min(axis=0).argmax())
        if not plate.learn(points[:, angle].tolist(), 1):
            return angle
    return 45


def with_angles_round(best: int, rules: Rules, plies: int) -> Rules:
    """Section 3.1's θ - 90°, θ - 45°, θ and θ + 45°, each with its mirror image for balance.

    Angles that the rules or the ply count cannot do without are added.
    """
    angles = {abs((best + turn + 90) % 180 - 90.0) for turn in (-90, -45, 0, 45)}
    angles |= {abs(angle) for angle in rules.outer}
    if plies % 4 and not any(on_axis(angle, rules.woven) for angle in angles):
        angles |= {0.0, 90.0}
    return rules._replace(angles=tuple(sorted(angles)))


@lru_cache(maxsize=256)
def paper_rules(rules: Rules) -> Rules:
    """The rules that SPT knows of."""
    return type(rules)(rules.angles, rules.max_contiguous)


def run_spt(plate: Plate, rules: Rules, plies: int) -> SptAnswer | None:
    """None if the ply count is odd, or if SPT's layup breaks a rule that it does not know of."""
    if plies % 2:
        return None
    known = paper_rules(rules)
    space = build_space(known, plies)
    while True:
        problem = plate.problem(plies, every_case=True)
        sequence, factor, *counts, _ = spt(problem, space, longest_run(rules), _NO_LOG)
        design = make_design(plate.u, rules, known, plies, sequence.tobytes()) if factor else None
        if not design:
            return None
        if not plate.learn(design.point, plies):
            return SptAnswer(
                design, factor if plate.exact else design.load_factor(plate), max(counts)
            )


def spt_log(plate: Plate, rules: Rules, plies: int) -> tuple[Floats, int, int]:
    """SPT's steps, as rows that `algorithm.record` wrote, and its evaluations of the two factors.

    Call `run_spt` first, so that the plate knows the shapes that SPT's answer rests on.
    """
    problem = plate.problem(plies, every_case=True)
    given = problem, build_space(paper_rules(rules), plies), longest_run(rules)
    _, _, buckling, strength, steps = spt(*given, _NO_LOG)
    log = np.full((steps, LOG_COLUMNS + plies // 2), math.nan)
    spt(*given, log)
    return log, buckling, strength
