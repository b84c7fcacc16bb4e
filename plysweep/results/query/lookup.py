"""Looking up one stored result, and working out what explains it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from math import inf, isclose
from typing import TYPE_CHECKING, NamedTuple

from sqlalchemy import select

from plysweep.errors import InputError, PlysweepError
from plysweep.identity import SOLVER_VERSION
from plysweep.models.tables import campaigns, entries, field_columns, results
from plysweep.results.context import Context
from plysweep.results.detail import Detail, proof_gap
from plysweep.results.query.listing import find
from plysweep.results.query.selection import ENTRY_KEY, Selection
from plysweep.results.report.convention import Convention
from plysweep.scenario import Scenario
from plysweep.scenario.fields import Result
from plysweep.scenario.outcome import scenario_of
from plysweep.solver.analysis import analyze_layup

if TYPE_CHECKING:
    from plysweep.solver.solving import Step

_NAMING = ("campaign", "label", "material")  # with its id, these tell a result's entry


class Listed(NamedTuple):
    """A result, with what only its campaign knows: the names of its cases, its sign and units."""

    result: Result
    scenario: Scenario
    convention: Convention
    campaigns: tuple[str, ...]  # all that hold the scenario


def detail(selection: Selection, context: Context, with_steps: bool) -> Detail:
    [listed] = as_listed(selection, [only_result(selection)], context)
    return explained(listed, spt_steps(listed.result, context) if with_steps else ())


def explained(listed: Listed, steps: tuple["Step", ...] = ()) -> Detail:
    """This needs no database."""
    result, scenario, convention, held_by = listed
    analysis, warnings = None, list(result.warnings)
    try:
        if result.ply_angles:
            analysis = analyze_layup(scenario, result.ply_angles)
            warnings += [text for text in analysis.warnings if text not in (result.message or "")]
    except PlysweepError as error:  # one such panel must not cost a report all the others
        warnings.append(f"The stored layup could not be analysed again: {error}")
    # Where the two differ only in a figure, the analysis has the converged one.
    once = tuple({re.sub(r"[\d.]+", "", text): text for text in warnings}.values())
    return Detail(result, analysis, proof_gap(result), steps, held_by, once, scenario, convention)


def as_listed(selection: Selection, found: Iterable[Result], context: Context) -> Iterator[Listed]:
    from plysweep.campaign import Campaign

    connection = selection.connection

    @lru_cache(maxsize=4)  # a definition can be megabytes long
    def campaign(name: str) -> Campaign:
        stored = select(campaigns.c.definition).where(campaigns.c.name == name)
        return Campaign.from_json(connection.execute(stored).scalar_one())

    for result in found:
        holders = Selection(connection).where(results.c.id == result.id)
        names = connection.scalars(holders.entries(campaigns.c.name).distinct()).all()
        entry = holders.entries(entries.c.position).where(
            *[field_columns[name] == getattr(result, name) for name in _NAMING]
        )
        position = connection.execute(entry.order_by(*ENTRY_KEY).limit(1)).scalar_one()
        source = campaign(result.campaign)
        [given] = source.scenarios(position, position + 1)
        ply = context.material(result.material_id)
        ply = replace(ply, name=result.material, source=given.material.source)
        scenario = scenario_of(result, ply)._replace(case_names=given.case_names)
        convention = Convention.of(source.sign(position), source.units)
        yield Listed(result, scenario, convention, tuple(sorted(names)))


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
