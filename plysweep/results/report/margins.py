"""Margins of safety, and the verdict that follows from them."""

import math
from typing import Any, NamedTuple

from plysweep.results.report.section import Margin
from plysweep.scenario import Scenario
from plysweep.solver.analysis import Analysis
from plysweep.solver.case_figures import BucklingByCase, CaseBuckling, ply_stress
from plysweep.solver.ply_strains import CaseStrains, PlyStrain

FAILS, NO_LAYUP, UNCHECKED, BREAKS_RULES, HOLDS = VERDICTS = (  # worst first
    *("DOES NOT HOLD", "NO LAYUP", "NOT CHECKED", "BREAKS RULES", "holds"),
)
CRIMPING = "shear crimping"


class CaseMargins(NamedTuple):
    """One load case. Each factor is already divided by its safety factor."""

    strains: CaseStrains
    classical: CaseBuckling | None  # None under the refined theory
    refined: CaseBuckling

    @property
    def name(self) -> str | None:
        return self.strains.name

    @property
    def buckling(self) -> CaseBuckling:
        """The lesser of the two theories, so that the classical one cannot hide a failure."""
        known = [each for each in (self.classical, self.refined) if each and each.factor >= 0]
        return min(known, key=lambda each: each.factor, default=self.refined)

    @property
    def first_failure(self) -> PlyStrain | None:
        failing = [ply for ply in self.strains.ply_strains if ply.strength_factor]
        return min(failing, key=lambda ply: ply.strength_factor or 0.0, default=None)

    @property
    def buckling_margin(self) -> Margin | None:
        """None if the case does not buckle the plate, or if the real plate could not be solved."""
        margin = margin_of(self.buckling.factor)
        return None if math.isnan(self.refined.factor) and (margin or 0) >= 0 else margin

    @property
    def strength_margin(self) -> Margin | None:
        return margin_of(self.strains.strength_factor)

    def to_dict(self, scenario: Scenario) -> dict[str, Any]:
        own, ply = self.classical or self.refined, self.first_failure
        names = ("angle", "fibre", "transverse", "shear")
        return {
            "case": self.name,
            "buckling_factor": finite(own.factor),
            "mode_m": own.m,
            "mode_n": own.n,
            "refined_buckling_factor": finite(self.refined.factor),
            "buckling_is_lower_bound": own.at_least or self.refined.at_least,
            "buckling_margin": self.buckling_margin,
            "strength_factor": self.strains.strength_factor,
            "failure_angle": ply and ply.angle,
            "failure_mode": ply and ply.failure_mode,
            "strength_margin": self.strength_margin,
            "ply_stresses": [
                dict(zip(names, (each.angle, *ply_stress(scenario.material, each)), strict=True))
                for each in self.strains.ply_strains
            ],
        }


class Least(NamedTuple):
    """The least margin of one kind, and its load case."""

    margin: Margin
    kind: str  # "buckling" or "strength"
    case: CaseMargins

    @property
    def cause(self) -> str:
        if self.kind == "strength":
            return f"strength: {failure_text(self.case.first_failure)}"
        found = self.case.buckling
        theory = " (refined)" if self.case.classical and found is self.case.refined else ""
        return (CRIMPING if found.m == 0 else "buckling") + theory


def case_margins(analysis: Analysis, buckling: BucklingByCase) -> tuple[CaseMargins, ...]:
    classical = buckling.classical or [None] * len(analysis.cases)
    return tuple(map(CaseMargins, analysis.cases, classical, buckling.refined))


def least_margins(cases: tuple[CaseMargins, ...]) -> list[Least]:
    """In buckling and in strength, where there is one; the lesser first."""
    least: dict[str, Least] = {}
    for case in cases:
        margins = {"buckling": case.buckling_margin, "strength": case.strength_margin}
        for kind, margin in margins.items():
            if margin is not None and (kind not in least or margin < least[kind].margin):
                least[kind] = Least(margin, kind, case)
    return sorted(least.values(), key=lambda each: each.margin)


def finite(factor: float | None) -> float | None:
    return factor if factor is not None and math.isfinite(factor) else None


def margin_of(factor: float | None) -> Margin | None:
    return Margin(factor - 1) if factor is not None and math.isfinite(factor) else None


def mode_text(m: int | None, n: int | None) -> str | None:
    return None if m is None else f"({m}, {n})" if m else CRIMPING


def failure_text(ply: PlyStrain | None) -> str | None:
    return None if ply is None else f"{ply.failure_mode}, {ply.angle:g}° plies"
