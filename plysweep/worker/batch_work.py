"""Solving one batch and storing it: the one code path of the local runner and of Celery."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from plysweep.errors import PlysweepError
from plysweep.laminate.materials import Material
from plysweep.models import bulk, campaigns
from plysweep.models.batches import Batch, complete
from plysweep.models.material_rows import material_row
from plysweep.models.store import Connection
from plysweep.scenario import Scenario
from plysweep.scenario.outcome import Outcome, provenance, unsolved
from plysweep.solver.solving import solve

MAX_MESSAGE = 1000


class LeaseLostError(Exception):
    """The batch was cancelled or given to another worker, so nothing of it may be committed."""


@dataclass
class Work:
    """What a batch has to store. It has one entry for each position that it reached."""

    outcomes: list[Outcome] = field(default_factory=list)
    entries: list[bulk.Entry] = field(default_factory=list)
    materials: dict[str, Material] = field(default_factory=dict)


def describe(error: BaseException) -> str:
    """An exception as text that any database can hold."""
    text = str(error) if isinstance(error, PlysweepError) else f"{type(error).__name__}: {error}"
    return text[:MAX_MESSAGE].replace("\0", "").encode(errors="replace").decode()


def attempt(scenario: Scenario, scenario_id: str) -> Outcome:
    """Solve a scenario. The solver is deterministic, so one that raises is not tried again."""
    try:
        return solve(scenario, scenario_id)
    except Exception as error:
        return unsolved(scenario, "error", describe(error))


def solve_batch(
    start: int,
    scenarios: Iterable[tuple[Scenario, str]],
    answers: dict[str, int | None],
    answer: Callable[[Scenario, str], Outcome],
    must_stop: Callable[[], bool],
) -> Work:
    """Answer, once each, the scenarios that are not among `answers`, until `must_stop`."""
    work = Work()
    for position, (scenario, scenario_id) in enumerate(scenarios, start):
        material = scenario.material
        if scenario_id not in answers:
            if work.outcomes and must_stop():
                break
            outcome = answer(scenario, scenario_id)
            work.outcomes.append(outcome)
            work.materials[material.id] = material
            answers[scenario_id] = outcome.case_number
        label, name = scenario.label, material.name
        case = scenario.case_name(answers[scenario_id])
        work.entries.append(
            bulk.Entry(scenario_id, position, bulk.naming(label, name), label, name, case)
        )
    return work


def result_rows(outcomes: list[Outcome], owner: str, for_sqlite: bool) -> list[tuple[Any, ...]]:
    """Outcomes with their provenance, in the order of `bulk.RESULT_COLUMNS`."""
    stamp = provenance(owner)
    stamp = stamp._replace(solved_at=bulk.timestamp(stamp.solved_at, for_sqlite))
    return [outcome + stamp for outcome in outcomes]


def store_batch(
    connection: Connection, batch: Batch, work: Work, owner: str, elapsed: Callable[[], float]
) -> None:
    """Write the results, the entries, the counters and the completion, in one transaction."""
    reached = batch.start + len(work.entries)
    merged_in = campaigns.count_entries(connection, batch.campaign_pk, batch.start, reached)
    rows = result_rows(work.outcomes, owner, connection.dialect.name == "sqlite")
    added = bulk.add_results(connection, batch.campaign_pk, rows, work.entries)
    bulk.add_materials(connection, map(material_row, work.materials.values()))
    size = len(work.entries)
    reused, repeats = max(0, added - len(rows)), max(0, size - merged_in - added)
    campaigns.tally(connection, batch.campaign_pk, added, reused, repeats, elapsed() / size)
    if not complete(connection, batch, reached):
        raise LeaseLostError
