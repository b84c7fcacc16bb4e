"""Everything that is known about one stored result."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from plysweep.scenario import Scenario
from plysweep.scenario.fields import FIELDS, Result
from plysweep.solver.analysis import Analysis

if TYPE_CHECKING:
    from plysweep.solver.solving import Step

_FROM_ANALYSIS = (
    *("anisotropic_buckling_factor", "A", "B", "D", "ply_strains"),
    *("buckling_case", "anisotropic_buckling_case", "strength_case", "cases"),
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

    def __getattr__(self, name: str) -> Any:
        if name not in FIELDS:
            raise AttributeError(f"A Detail has no attribute {name!r}.")
        return getattr(self.result, name)

    def to_dict(self) -> dict[str, Any]:
        """Return the result's fields and then the rest, as `show --format json` prints them.

        Example:
            print(db.show(db.query(limit=1)[0].id).to_dict()["ply_strains"])
        """
        analysis = self.analysis.to_dict() if self.analysis else {}
        return {
            **self.result.to_dict(),
            **{name: analysis.get(name) for name in _FROM_ANALYSIS},
            "proof_gap": self.proof_gap,
            "spt_steps": [step._asdict() for step in self.spt_steps],
            "campaigns": list(self.campaigns),
            "warnings": list(self.warnings),
        }


def proof_gap(result: Result) -> float | None:
    if result.upper_bound is None or not result.load_factor:
        return None
    return result.upper_bound / result.load_factor - 1
