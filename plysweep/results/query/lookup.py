"""Looking up one stored result, and working out what explains it."""

from math import inf, isclose
from typing import TYPE_CHECKING

from plysweep.errors import InputError
from plysweep.identity import SOLVER_VERSION
from plysweep.models.tables import campaigns, entries, field_columns, results
from plysweep.results.context import Context
from plysweep.results.detail import Detail, proof_gap
from plysweep.results.query.listing import find
from plysweep.results.query.selection import ENTRY_KEY, Selection
from plysweep.scenario.fields import Result
from plysweep.scenario.outcome import scenario_of
from plysweep.solver.analysis import analyze_layup

if TYPE_CHECKING:
    from plysweep.solver.solving import Step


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


def only_result(selection: Selection) -> Result:
    """The one scenario that is selected, as the first campaign to hold it names it."""
    ids = selection.connection.scalars(selection.scenarios(results.c.id).limit(4)).all()
    if len(ids) > 1:
        listed = ", ".join(ids[:3]) + (" and more" if len(ids) > 3 else "")
        raise InputError(f"That selects several results ({listed}). Name one by its id.")
    [result] = find(selection, limit=1)
    return result


def spt_steps(result: Result, context: Context) -> tuple["Step", ...]:
    """SPT is deterministic and quick, so its steps are retraced and not stored.

    Another solver version may have taken other steps, so then they must reach the stored factor.
    """
    if result.spt_layup is None:
        return ()
    from plysweep.solver.solving import spt_history, warm_up

    warm_up()
    steps = tuple(spt_history(scenario_of(result, context.material(result.material_id))))
    reached = (min(each.buckling or inf, each.strength or inf) for each in steps[-1:])
    stored = result.spt_load_factor or inf
    if result.solver_version == SOLVER_VERSION or any(isclose(f, stored) for f in reached):
        return steps
    context.warn(
        f"SPT's steps cannot be retraced: solver version {result.solver_version} found this "
        f"result, and this plysweep has {SOLVER_VERSION}."
    )
    return ()
