"""A dry run: what a campaign would cost, from a timed sample. It writes nothing."""

import random
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import islice
from typing import Any

from plysweep.campaign import Campaign
from plysweep.identity import SOLVER_VERSION
from plysweep.models import campaigns
from plysweep.models.bulk import find_answers
from plysweep.models.heartbeats import solver_processes
from plysweep.models.states import CampaignState
from plysweep.models.store import Store
from plysweep.scenario import Scenario
from plysweep.scenario.html_tables import html_facts
from plysweep.scenario.outcome import Outcome
from plysweep.scheduler.control import is_unchanged
from plysweep.scheduler.status import read_statuses

EXACT_UP_TO = 250_000  # scenarios; past it, `stored` comes from a sample
SAMPLE = 20_000
TIMED = 400  # scenarios at most are solved
TIMED_SECONDS = 3.0
CHUNK = 10_000

# What a scenario costs beside its solve and its text, as benchmarks/service.py measures it.
OVERHEAD_SECONDS = 70e-6
ROW_BYTES = 480
ENTRY_BYTES = 80


@dataclass(frozen=True)
class Estimate:
    """What `run` would have to do. `seconds` and `disk_mb` are rough."""

    name: str
    total: int
    stored: int  # scenarios that have an answer already
    to_solve: int
    exact: bool  # False if `stored` was scaled up from a sample
    processes: int
    seconds: float
    disk_mb: float

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def _repr_html_(self) -> str:
        return html_facts(self.to_dict())


def estimate(campaign: Campaign, store: Store | None, processes: int) -> Estimate:
    chance, total = random.Random(0), campaign.total
    if store and _is_done(campaign, store):
        return Estimate(campaign.name, total, total, 0, True, processes, 0.0, 0.0)
    exact = store is None or total <= EXACT_UP_TO
    if store and exact:
        looked, scenarios = total, campaign.scenarios(0, total)
    else:
        positions = chance.sample(range(total), min(total, SAMPLE if store else TIMED))
        looked, scenarios = len(positions), (next(campaign.scenarios(p, p + 1)) for p in positions)
    missing, sample = 0, list[Scenario]()
    for missing, scenario in enumerate(_unanswered(scenarios, store), 1):
        sample.insert(chance.randrange(missing), scenario)  # a shuffled reservoir
        del sample[TIMED:]
    to_solve = round(total * missing / looked)
    seconds_each, text_bytes = _measure(sample)
    return Estimate(
        name=campaign.name,
        total=total,
        stored=total - to_solve,
        to_solve=to_solve,
        exact=exact,
        processes=processes,
        seconds=(to_solve * seconds_each + total * OVERHEAD_SECONDS) / min(processes, total),
        disk_mb=(to_solve * (ROW_BYTES + text_bytes) + total * ENTRY_BYTES) / 1e6,
    )


def worker_processes(store: Store) -> int:
    """How many solver processes the live Celery workers have."""
    with store.reading() as connection:
        return solver_processes(connection)[SOLVER_VERSION]


def _is_done(campaign: Campaign, store: Store) -> bool:
    with store.reading() as connection:
        stored = campaigns.first(connection, name=campaign.name)
        if stored is None or not is_unchanged(stored, campaign):
            return False
        (status,) = read_statuses(connection, pk=stored.pk)
    return status.state == CampaignState.DONE and not status.failed


def _unanswered(scenarios: Iterator[Scenario], store: Store | None) -> Iterator[Scenario]:
    if store is None:
        yield from scenarios
        return
    while chunk := [(s.id, s) for s in islice(scenarios, CHUNK)]:
        with store.reading() as connection:
            answered = find_answers(connection, [scenario_id for scenario_id, _ in chunk])
        yield from (scenario for scenario_id, scenario in chunk if scenario_id not in answered)


def _measure(sample: list[Scenario]) -> tuple[float, float]:
    """The mean seconds of a solve, and bytes of text in its row."""
    if not sample:
        return 0.0, 0.0
    from threadpoolctl import threadpool_limits

    from plysweep.solver.solving import warm_up
    from plysweep.worker.batch_work import attempt

    warm_up()
    outcomes: list[Outcome] = []
    with threadpool_limits(1):
        began = time.perf_counter()
        for scenario in sample:
            outcomes.append(attempt(scenario, scenario.id))
            if (seconds := time.perf_counter() - began) > TIMED_SECONDS:
                break
    text = sum(len(value) for outcome in outcomes for value in outcome if isinstance(value, str))
    return seconds / len(outcomes), text / len(outcomes)
