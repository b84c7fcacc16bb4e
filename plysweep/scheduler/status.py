"""Where campaigns and services stand. It reads counters, so that polling is cheap."""

import socket
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import Any

from plysweep.errors import PlysweepError
from plysweep.models import batches, campaigns
from plysweep.models.heartbeats import live_services
from plysweep.models.states import CampaignState, Role
from plysweep.models.store import Connection, Record, Store
from plysweep.scenario.cautions import count_not_holding
from plysweep.scenario.fields import in_utc
from plysweep.scenario.html_tables import html_facts
from plysweep.scheduler.control import require

NO_SCHEDULER = "no scheduler is running: start `plysweep scheduler`, or `plysweep run` the file"
NO_WORKER = "no worker is connected to this database: start `plysweep worker`"


@dataclass(frozen=True)
class CampaignStatus:
    """A campaign's progress. `solved` and `failed` add up to `total` once it is `done`."""

    name: str
    state: str  # running, waiting, done, cancelled, failed or replaced
    total: int  # falls if a scenario turns out to be listed twice under one label
    solved: int  # scenarios with an answer, which may be `infeasible`
    failed: int  # scenarios that ended as `error`
    reused: int  # those of `solved` that were stored already
    rate: float | None  # scenarios a second, over the last minute
    seconds_left: float | None
    workers: int  # live commands that can solve it
    processes: int  # their solver processes
    waiting: str | None  # why it is not moving
    owner: str
    submitted_at: datetime
    finished_at: datetime | None
    # Counted once it has stopped: what `holds = false` selects, and those of them whose load
    # factor is at least 1.
    not_holding: int | None = None
    failing_refined_only: int | None = None

    @property
    def is_active(self) -> bool:
        """Whether it is running, or waiting to."""
        return self.state in ("running", "waiting")

    @property
    def verdict(self) -> str | None:
        """How many results do not hold, in words, if any."""
        if not self.not_holding:
            return None
        return count_not_holding(self.not_holding, self.failing_refined_only or 0)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def _repr_html_(self) -> str:
        return html_facts(self.to_dict(), notes=[self.verdict] if self.verdict else [])


def campaign_statuses(store: Store, name: str | None = None) -> list[CampaignStatus]:
    """Every campaign, oldest first, or only the one called `name`."""
    with store.reading() as connection:
        which = {} if name is None else {"pk": require(connection, name).pk}
        keys = {row.name: row.pk for row in campaigns.find(connection, **which)}
        statuses = read_statuses(connection, **which)
    return [_with_verdicts(store, keys.get(status.name), status) for status in statuses]


def status_by_key(store: Store, pk: int) -> CampaignStatus:
    """The campaign that a run follows, whatever it has been renamed to."""
    with store.reading() as connection:
        statuses = read_statuses(connection, pk=pk)
    for status in statuses:
        return _with_verdicts(store, pk, status)
    raise PlysweepError("The campaign was deleted, or replaced by an edit, while it ran.")


def _with_verdicts(store: Store, pk: int | None, status: CampaignStatus) -> CampaignStatus:
    if pk is None or status.is_active:
        return status
    _, failing, refined_only = _verdicts(store, pk, status)
    return replace(status, not_holding=failing + status.failed, failing_refined_only=refined_only)


@lru_cache(maxsize=1024)
def _verdicts(store: Store, pk: int, as_of: CampaignStatus) -> tuple[int, int, int]:
    """Those recorded with the campaign or, if it has changed since, a new count."""
    with store.reading() as connection:
        if row := campaigns.first(connection, pk=pk, judged=as_of.solved):
            return row.judged, row.not_holding, row.failing_refined_only
        return campaigns.count_verdicts(connection, pk)


def read_statuses(connection: Connection, **which: int) -> list[CampaignStatus]:
    rows, failures = campaigns.find(connection, **which), campaigns.failures(connection)
    rates, live = batches.rates(connection), live_services(connection)
    return [_status(row, failures.get(row.pk, 0), rates.get(row.pk), live) for row in rows]


def _status(
    campaign: Record, failed: int, rate: float | None, live: Sequence[Record]
) -> CampaignStatus:
    running = campaign.state == CampaignState.RUNNING
    serving = [s for s in live if running and s.campaign_pk in (None, campaign.pk)]
    solvers = [
        s for s in serving if s.role == Role.WORKER and s.solver_version == campaign.solver_version
    ]
    waiting = _why_waiting(campaign, serving, solvers) if running else campaign.message
    rate = rate if running and not waiting else None
    return CampaignStatus(
        name=campaign.name,
        state="waiting" if running and waiting else campaign.state,
        total=campaign.total,
        solved=campaign.stored - failed,
        failed=failed,
        reused=campaign.reused,
        rate=rate,
        seconds_left=max(0, campaign.total - campaign.stored) / rate if rate else None,
        workers=len({solver.name for solver in solvers}),
        processes=len(solvers),
        waiting=waiting,
        owner=campaign.owner,
        submitted_at=in_utc(campaign.submitted_at),
        finished_at=campaign.finished_at and in_utc(campaign.finished_at),
    )


def _why_waiting(
    campaign: Record, serving: Sequence[Record], solvers: Sequence[Record]
) -> str | None:
    schedulers = [s for s in serving if s.role == Role.SCHEDULER]
    versions = sorted({s.solver_version for s in serving if s.role == Role.WORKER})
    reasons = [] if schedulers else [NO_SCHEDULER]
    for group in (schedulers, solvers):
        if group and all(service.message for service in group):
            return group[0].message
    if versions and not solvers:
        reasons.append(
            f"it needs solver version {campaign.solver_version}, and the workers have "
            f"{', '.join(map(str, versions))}: run the same plysweep release on them as on the "
            "machine that submitted it"
        )
    elif not solvers:
        reasons.append(NO_WORKER)
    return "; ".join(reasons) or None


def describe_services(store: Store) -> list[str]:
    """A line that names the live schedulers, and one for the workers, if there are any."""
    with store.reading() as connection:
        live = live_services(connection)
    schedulers = [service.name for service in live if service.role == Role.SCHEDULER]
    processes = Counter(service.name for service in live if service.role == Role.WORKER)
    workers = [
        f"{name} ({count} {'job' if count == 1 else 'jobs'})" for name, count in processes.items()
    ]
    groups = {"Schedulers": schedulers, "Workers": workers}
    return [f"{title}: {', '.join(names)}" for title, names in groups.items() if names]


def local_complaint(store: Store, role: Role) -> str | None:
    """What is wrong, unless this host has a live service of that role that nothing holds up."""
    host = socket.gethostname()
    with store.reading() as connection:
        live = live_services(connection)
    here = [s for s in live if s.role == role and s.name.rpartition(":")[0] == host]
    if not here:
        return f"No {role} on {host} has been heard from lately."
    return here[0].message if all(service.message for service in here) else None
