"""Stored results as the targets of a new search, and what its layup does in them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from plysweep.errors import InputError, PlysweepError
from plysweep.identity import SOLVER_VERSION
from plysweep.laminate.stiffness import invariants, is_anisotropic
from plysweep.results.context import Context
from plysweep.results.display.cell_text import counted
from plysweep.scenario import Scenario, Settings
from plysweep.scenario.cautions import UNCHECKED
from plysweep.scenario.fields import Result, parse_angles
from plysweep.scenario.outcome import scenario_of
from plysweep.solver.design import Design
from plysweep.solver.joint_plate import Known, Target
from plysweep.solver.layup_buckling import (
    has_shear,
    refined_buckling,
    ritz_cases,
    with_shear_reversed,
)
from plysweep.solver.real_plate import LEANS
from plysweep.solver.rules import rules_of
from plysweep.solver.solving import solve, warm_up

MOST_RITZ = 2_000  # scenarios with no closed form, each of which costs some Ritz solutions
_USUAL = Settings()
_SOLVED = (
    *("status", "plies", "layup", "load_factor", "upper_bound", "refined_buckling_factor", "thick"),
)


class Targets:
    """Makes targets. A scenario whose optimum is not proven, to the usual tolerance, is solved."""

    def __init__(self, results: Sequence[Result], context: Context) -> None:
        self._context, self._solved, self._unproven = context, 0, 0
        if len(results) > MOST_RITZ and sum(map(self._needs_ritz, results)) > MOST_RITZ:
            raise InputError(
                f"The solver takes up to {MOST_RITZ:,} scenarios at once that have shear, edges "
                "other than SSSS or the refined theory. Add a filter."
            )
        warm_up()

    def of(self, result: Result) -> tuple[Result, Target | None]:
        """The result, solved again if need be, and its target if it has a layup."""
        scenario = self._scenario(result)
        if result.layup and not _is_proven(result):
            result = self._solved_again(result, scenario)
        if not result.ply_angles or not result.load_factor:
            return result, None
        best = result.load_factor
        if result.status != "optimal":
            best, self._unproven = result.upper_bound or best, self._unproven + 1
        rules = scenario.rules._replace(angles=tuple(map(float, result.angles)))
        stack = tuple(map(float, result.ply_angles))
        return result, Target(scenario, Known(best, stack, rules_of(scenario, rules), result.holds))

    def warn(self) -> None:
        if self._solved:
            self._context.warn(
                f"Solved again, as this release has not proven their optima to "
                f"{_USUAL.tolerance:.2%}: {counted(self._solved, 'scenario')}. Nothing was stored."
            )
        if self._unproven:
            self._context.warn(
                f"No proven optimum for {counted(self._unproven, 'scenario')}: there the share is "
                "of the upper bound, and the share of the true optimum may be more. Raise `effort`."
            )

    def _scenario(self, result: Result) -> Scenario:
        scenario = scenario_of(result, self._context.material(result.material_id))
        tolerance = min(result.tolerance, _USUAL.tolerance)
        settings = scenario.settings._replace(method="certified", layup=None, tolerance=tolerance)
        return scenario._replace(settings=settings)

    def _needs_ritz(self, result: Result) -> bool:
        scenario = self._scenario(result)
        u = invariants(scenario.material)
        return result.theory == "refined" or bool(ritz_cases(scenario, u))

    def _solved_again(self, result: Result, scenario: Scenario) -> Result:
        self._solved += 1
        try:
            found = solve(scenario)
        except PlysweepError:
            return replace(result, status="error", layup=None, ply_angles=None, load_factor=None)
        fields: dict[str, Any] = {name: getattr(found, name) for name in _SOLVED}
        stack = parse_angles(found.ply_angles) if found.layup else None
        return replace(result, **fields, angles=parse_angles(found.angles), ply_angles=stack)


def _is_proven(result: Result) -> bool:
    tight = (result.upper_bound or math.inf) <= (result.load_factor or 0) * (1 + _USUAL.tolerance)
    return result.status == "optimal" and result.solver_version == SOLVER_VERSION and tight


def worst_case(targets: Sequence[Target], design: Design, context: Context) -> dict[str, Any]:
    """The fields that a band and a compromise share: a layup, and how it fares at its worst."""
    stack = parse_angles(design.ply_angles)
    factors = [target.factors(design).load_factor for target in targets]
    refined = [target.refined_factor(design) for target in targets]
    if None in refined:
        context.warn(UNCHECKED)
    real = [factor or math.inf for factor in refined]
    weakest = real.index(least := min(real))
    return {
        "layup": design.layup,
        "ply_angles": stack,
        "worst_share": min(f / t.optimum.factor for f, t in zip(factors, targets, strict=True)),
        "load_factor_min": min(factors),
        "anisotropic": is_anisotropic(*design.nemeth),
        "holds": min(*factors, least) >= 1,
        "refined_buckling_factor": least if least < math.inf else None,
        "fails_refined_only": any(f >= 1 > r for f, r in zip(factors, real, strict=True)),
        "reversed_shear_factor": _reversed(targets[weakest].scenario, stack, least),
    }


def _reversed(scenario: Scenario, stack: Sequence[float], refined: float) -> float | None:
    """The buckling factor with the shear reversed, if the layup leans on its sign."""
    if refined == math.inf or not has_shear(scenario):
        return None
    try:
        factor = refined_buckling(with_shear_reversed(scenario), stack, rough=True).factor
    except PlysweepError:
        return None
    return factor if factor < LEANS * refined else None
