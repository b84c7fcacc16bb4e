"""Everything that is known about one stored result."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from plysweep.errors import InputError
from plysweep.identity import SOLVER_VERSION
from plysweep.laminate.analysis import Analysis, analyze_layup
from plysweep.models.tables import campaigns, entries, field_columns, results
from plysweep.result import FIELDS, Result
from plysweep.results.context import Context
from plysweep.results.query import find
from plysweep.results.scenarios import scenario_of
from plysweep.results.selection import ENTRY_KEY, Selection
from plysweep.scenario import Scenario

if TYPE_CHECKING:
    from plysweep.solve import Step

_FROM_ANALYSIS = (
    *("anisotropic_buckling_factor", "A", "B", "D", "ply_strains"),
    *("buckling_case", "anisotropic_buckling_case", "strength_case", "cases"),
)


@dataclass(frozen=True)
class Detail:
    """A result, and what explains it. The result's fields can be read from here as well.

    `analysis` is None where there is no layup. `proof_gap` is upper_bound / load_factor - 1.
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
        """The result's fields, then the rest, as `show --format json` prints them."""
        analysis = self.analysis.to_dict() if self.analysis else {}
        return {
            **self.result.to_dict(),
            **{name: analysis.get(name) for name in _FROM_ANALYSIS},
            "proof_gap": self.proof_gap,
            "spt_steps": [step._asdict() for step in self.spt_steps],
            "campaigns": list(self.campaigns),
            "warnings": list(self.warnings),
        }


def detail(selection: Selection, context: Context, with_steps: bool) -> Detail:
    result = only_result(selection)
    scenario = scenario_of(result, context.material(result.material_id))
    scenario = scenario._replace(case_names=_case_names(selection, result))
    analysis = analyze_layup(scenario, result.ply_angles) if result.ply_angles else None
    holders = Selection(selection.connection).where(results.c.id == result.id)
    names = selection.connection.scalars(holders.entries(field_columns["campaign"]).distinct())
    warnings = dict.fromkeys([*result.warnings, *(analysis.warnings if analysis else ())])
    held_by = tuple(sorted(names))
    steps = spt_steps(result, context) if with_steps else ()
    return Detail(result, analysis, proof_gap(result), steps, held_by, tuple(warnings), scenario)


def _case_names(selection: Selection, result: Result) -> tuple[str, ...]:
    """Only the governing case's name is stored with a result. Its campaign knows the others."""
    if not result.load_cases:
        return (result.governing_case,) if result.governing_case else ()
    from plysweep.campaign import Campaign

    entry = selection.entries(campaigns.c.definition, entries.c.position).order_by(*ENTRY_KEY)
    row = selection.connection.execute(entry.limit(1)).one()
    [listed] = Campaign.from_json(row.definition).scenarios(row.position, row.position + 1)
    return listed.case_names


def proof_gap(result: Result) -> float | None:
    if result.upper_bound is None or not result.load_factor:
        return None
    return result.upper_bound / result.load_factor - 1


def only_result(selection: Selection) -> Result:
    """The one scenario that is selected, as the first campaign to hold it names it."""
    ids = selection.connection.scalars(selection.scenarios(results.c.id).limit(4)).all()
    if len(ids) > 1:
        listed = ", ".join(ids[:3]) + (" and more" if len(ids) > 3 else "")
        raise InputError(f"That selects several results ({listed}). Name one by its id.")
    [result] = find(selection, limit=1)
    return result


def spt_steps(result: Result, context: Context) -> tuple["Step", ...]:
    """SPT is deterministic and quick, so its steps are retraced and not stored."""
    if result.spt_layup is None:
        return ()
    if result.solver_version != SOLVER_VERSION:
        context.warn(
            f"SPT's steps cannot be retraced: solver version {result.solver_version} found this "
            f"result, and this plysweep has {SOLVER_VERSION}."
        )
        return ()
    from plysweep.solve import spt_history, warm_up

    warm_up()
    scenario = scenario_of(result, context.material(result.material_id))
    return tuple(spt_history(scenario))
