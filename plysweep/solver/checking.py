"""`method = "check"`: the result fields of a given layup, balanced or not, with no search."""

import math
from collections.abc import Sequence
from typing import Any

from plysweep.errors import InputError, PlysweepError
from plysweep.laminate.failure.envelope import FAILURE_MODES
from plysweep.laminate.lamination import BENDING, lamination_parameters, point_of
from plysweep.laminate.load_hull import as_rows, outermost
from plysweep.laminate.stiffness import invariants, nemeth, stiffness_matrix
from plysweep.scenario import Scenario
from plysweep.scenario.cautions import NOTHING_FAILS
from plysweep.scenario.fields import spell_angles
from plysweep.solver.classical_plate import ClassicalPlate
from plysweep.solver.layup_buckling import (
    has_shear,
    layup_buckling,
    refined_buckling,
    ritz_cases,
    with_shear_reversed,
)
from plysweep.solver.layup_fields import layup_answers
from plysweep.solver.plate_model import Factors
from plysweep.solver.ply_strains import case_strains, strength_of
from plysweep.solver.real_plate import DOUBT, LEANS, quick_estimate
from plysweep.solver.rules import is_balanced, rules_of, violations


def check_layup(scenario: Scenario) -> dict[str, Any]:
    stack = scenario.given_plies
    factors, point = _factors(scenario, stack), point_of(lamination_parameters(stack))
    if factors.load_factor == math.inf:
        raise InputError(NOTHING_FAILS)
    coupling = nemeth(stiffness_matrix(invariants(scenario.material), point[BENDING:]))
    refined = reverse = None
    try:
        refined = refined_factor(scenario, stack, point, factors)
        if refined < math.inf and has_shear(scenario):
            other = refined_buckling(with_shear_reversed(scenario), stack, rough=True).factor
            reverse = other if other < LEANS * refined else None
    except PlysweepError:  # it does not converge, which the result's warnings say
        pass
    return layup_answers(scenario, len(stack), point, coupling, factors) | {
        "status": "checked",
        "message": "the layup was evaluated as given, and no better one was looked for",
        "layup": scenario.settings.layup,
        "ply_angles": spell_angles(stack),
        "refined_buckling_factor": None if refined == math.inf else refined,
        "reversed_shear_factor": reverse,
        "broken_rules": "; ".join(violations(rules_of(scenario), stack)) or None,
    }


def _factors(scenario: Scenario, stack: Sequence[float]) -> Factors:
    corners = outermost(as_rows(scenario.loads)).tolist()
    worst = scenario._replace(loads=tuple([scenario.loads[case] for case in corners]))
    cases = zip(corners, case_strains(worst, stack), strict=True)
    plies = [(case, ply) for case, each in cases for ply in each.ply_strains]
    case, ply = min(plies, key=lambda pair: strength_of(pair[1]))
    mode = FAILURE_MODES.index(ply.failure_mode) if ply.failure_mode else 0
    buckling = layup_buckling(scenario, stack)
    return Factors(buckling, strength_of(ply), case, ply.angle, mode)


def refined_factor(
    scenario: Scenario, stack: Sequence[float], point: Sequence[float], factors: Factors
) -> float:
    """An estimate under the classical theory, unless it is too near 1 to say whether it holds."""
    settings, material, decides = scenario.settings, scenario.material, factors.load_factor >= 1
    if settings.theory == "refined" or (factors.buckling.factor == math.inf and not settings.mode):
        return factors.buckling.factor
    closed_form = not ritz_cases(scenario, invariants(material))
    simple = (
        closed_form and settings.simple_support == "hard" and is_balanced(stack, material.woven)
    )
    if simple and (quick := quick_estimate(ClassicalPlate(scenario), point, len(stack), decides)):
        return quick
    factor = refined_buckling(scenario, stack, rough=True).factor
    if decides and abs(factor - 1) < DOUBT:
        return refined_buckling(scenario, stack).factor
    return factor
