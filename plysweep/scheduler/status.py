"""Where each campaign stands. It reads counters, so its cost does not grow with the results."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select

from plysweep.errors import PlysweepError
from plysweep.models.states import BatchState, CampaignState, Role
from plysweep.models.store import Store, clock
from plysweep.models.tables import batches, campaigns
from plysweep.result import in_utc
from plysweep.scheduler.control import BRIEF_COLUMNS, require
from plysweep.scheduler.services import live_services

RATE_WINDOW = 60.0  # seconds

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

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def campaign_statuses(store: Store, name: str | None = None) -> list[CampaignStatus]:
    """Every campaign, oldest first, or only the one called `name`."""
    with store.reading() as connection:
        which = [] if name is None else [campaigns.c.pk == require(connection, name).pk]
        return read_statuses(connection, *which)


def status_by_key(store: Store, pk: int) -> CampaignStatus:
    """The campaign that a run follows, whatever it has been renamed to."""
    with store.reading() as connection:
        for status in read_statuses(connection, campaigns.c.pk == pk):
            return status
    raise PlysweepError("The campaign was deleted, or replaced by an edit, while it ran.")


def read_statuses(connection: Connection, *which: ColumnElement[bool]) -> list[CampaignStatus]:
    rows = connection.execute(select(*BRIEF_COLUMNS).where(*which).order_by(campaigns.c.pk)).all()
    failures, rates, live = _failures(connection), _rates(connection), live_services(connection)
    return [_status(row, failures.get(row.pk, 0), rates.get(row.pk), live) for row in rows]


def _status(
    campaign: Row[Any], failed: int, rate: float | None, live: Sequence[Row[Any]]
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
    campaign: Row[Any], serving: Sequence[Row[Any]], solvers: Sequence[Row[Any]]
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


def _failures(connection: Connection) -> dict[int, int]:
    """Errors by campaign, written so that both planners start from the index of errors."""
    errors = "SELECT pk FROM results WHERE status = 'error'"
    among = f"IN ({errors})" if connection.dialect.name == "sqlite" else f"= ANY(ARRAY({errors}))"
    query = f"SELECT campaign_pk + 0, count(*) FROM entries WHERE result_pk {among} GROUP BY 1"
    return dict(connection.exec_driver_sql(query).all())


def _rates(connection: Connection) -> dict[int, float]:
    now = clock(connection)
    recent = connection.execute(
        select(
            batches.c.campaign_pk,
            func.sum(batches.c.stop - batches.c.start),
            now - func.min(batches.c.started),
        )
        .where(batches.c.state == BatchState.DONE, batches.c.finished > now - RATE_WINDOW)
        .group_by(batches.c.campaign_pk)
    )
    return {pk: int(count) / seconds for pk, count, seconds in recent if seconds > 0}
