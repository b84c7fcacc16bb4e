"""Everything that is known about one stored result."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from plysweep.results.report.basis import transverse
from plysweep.results.report.convention import Convention
from plysweep.results.report.margins import (
    BREAKS_RULES,
    FAILS,
    HOLDS,
    NO_LAYUP,
    UNCHECKED,
    CaseMargins,
    Least,
    case_margins,
    least_margins,
)
from plysweep.scenario import Scenario
from plysweep.scenario.fields import FIELDS, Result
from plysweep.solver.analysis import Analysis
from plysweep.solver.case_figures import BucklingByCase, buckling_by_case, laminate_moduli

if TYPE_CHECKING:
    from plysweep.solver.solving import Step

_FROM_ANALYSIS = (
    *("anisotropic_buckling_factor", "A", "B", "D", "ply_strains"),
    *("buckling_case", "anisotropic_buckling_case", "strength_case", "cases"),
    "refined_buckling_case",
)


@dataclass(frozen=True)
class Detail:
    """A result and what explains it. The result's own fields can be read from here as well.

    Attributes:
        result: The stored `Result`.
        analysis: The layup's stiffness and strains, and the load case of each factor. None if
            there is no layup.
        proof_gap: upper_bound / load_factor - 1, the most that another layup could gain.
        spt_steps: The layups that SPT tried, in order, with their factors.
        campaigns: The names of all that hold the scenario.
        warnings: The reasons why the real panel may carry less.
        scenario: The inputs, in plysweep's internal form.
        convention: The sign and the units in which the campaign gave them.

    Example:
        detail = db.show(db.query(limit=1)[0].id)
        print(detail.layup, detail.analysis.D, detail.warnings)
    """

    result: Result
    analysis: Analysis | None
    proof_gap: float | None
    spt_steps: tuple["Step", ...]
    campaigns: tuple[str, ...]  # all that hold the scenario
    warnings: tuple[str, ...]
    scenario: Scenario = field(repr=False)
    convention: Convention = field(default=Convention(), repr=False)

    @cached_property
    def buckling(self) -> BucklingByCase | None:
        """Each load case's own buckling factors, and the buckled shape."""
        return buckling_by_case(self.scenario, self.analysis) if self.analysis else None

    @cached_property
    def margins(self) -> tuple[CaseMargins, ...]:
        """Each load case, with its `buckling_margin` and `strength_margin`."""
        if self.analysis is None or self.buckling is None:
            return ()
        return case_margins(self.analysis, self.buckling)

    @cached_property
    def least(self) -> list[Least]:
        """The least margin in buckling and the least in strength, the lesser first."""
        return least_margins(self.margins)

    @property
    def verdict(self) -> str:
        """`holds`, or else in capitals what is wrong. The refined theory always counts here."""
        if self.result.layup is None:
            return NO_LAYUP
        if not self.result.holds or any(each.margin < 0 for each in self.least):
            return FAILS
        if not self.margins or any(math.isnan(case.refined.factor) for case in self.margins):
            return UNCHECKED
        return BREAKS_RULES if self.result.broken_rules else HOLDS

    def __getattr__(self, name: str) -> Any:
        if name not in FIELDS:
            raise AttributeError(f"A Detail has no attribute {name!r}.")
        return getattr(self.result, name)

    def _repr_html_(self) -> str:
        from plysweep.results.display.notebook import detail_html

        return detail_html(self)

    def to_dict(self) -> dict[str, Any]:
        """Return the result's fields and then the rest, as `show --format json` prints them.

        Example:
            print(db.show(db.query(limit=1)[0].id).to_dict()["ply_strains"])
        """
        analysis = self.analysis.to_dict() if self.analysis else {}
        ply, moduli = self.scenario.material, self.analysis and laminate_moduli(self.analysis)
        return {
            **self.result.to_dict(),
            **{name: analysis.get(name) for name in _FROM_ANALYSIS},
            "proof_gap": self.proof_gap,
            "spt_steps": [step._asdict() for step in self.spt_steps],
            "campaigns": list(self.campaigns),
            "warnings": list(self.warnings),
            "verdict": self.verdict,
            "least_margin": self.least[0].margin if self.least else None,
            "margins": [case.to_dict(self.scenario) for case in self.margins],
            "moduli": moduli and {name: each._asdict() for name, each in moduli.items()},
            **transverse(ply),
            **{f"{key}_assumed": getattr(ply, key) != g for key, g in transverse(ply).items()},
        }


def proof_gap(result: Result) -> float | None:
    if result.upper_bound is None or not result.load_factor:
        return None
    return result.upper_bound / result.load_factor - 1
