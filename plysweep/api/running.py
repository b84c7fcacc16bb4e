"""Running and submitting campaigns."""

import os
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack, overload

from plysweep.api.caller import warn_caller
from plysweep.campaign import Campaign, load_campaign
from plysweep.campaign.python_values import is_frame
from plysweep.models.failures import UnavailableError
from plysweep.models.heartbeats import live_services
from plysweep.models.states import CampaignState, Role
from plysweep.models.store import MissingDatabaseError, Store
from plysweep.models.urls import Location
from plysweep.results.query.campaign_notes import campaign_notes
from plysweep.scheduler import control
from plysweep.scheduler.broker import Broker, broker_url
from plysweep.scheduler.dispatch import Dispatcher
from plysweep.scheduler.progress import Meter
from plysweep.scheduler.settings import Timing, process_count
from plysweep.scheduler.status import CampaignStatus, status_by_key
from plysweep.scheduler.supervision import Scheduler
from plysweep.worker.dry_run import Estimate, estimate, worker_processes
from plysweep.worker.local import STARTING, LocalRunner

if TYPE_CHECKING:
    import pandas as pd

File = str | os.PathLike[str]
Source: TypeAlias = "File | Mapping[str, Any] | pd.DataFrame"
Table: TypeAlias = "pd.DataFrame | File | None"


class _RunOptions(TypedDict, total=False):
    scenarios: Table
    db: Location
    broker: str | None
    jobs: int | None
    force: bool
    progress: bool


@overload
def run(path: Source, *, dry_run: Literal[True], **options: Unpack[_RunOptions]) -> Estimate: ...
@overload
def run(
    path: Source, *, dry_run: Literal[False] = False, **options: Unpack[_RunOptions]
) -> CampaignStatus: ...
def run(
    path: Source,
    *,
    scenarios: Table = None,
    db: Location = None,
    broker: str | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: bool = True,
    dry_run: bool = False,
) -> CampaignStatus | Estimate:
    """Run a campaign to the end. Running it again resumes.

    Args:
        path: The campaign file, or a dict with the same keys and sections.
        scenarios: A DataFrame with a row for each scenario, read like a scenario table, or the path
            of such a table. If it gives every input, it may be passed as `path`.
        db: The database's URL or path. By default PLYSWEEP_DB, or else plysweep.db.
        broker: A Redis URL, to run on the Celery workers. By default PLYSWEEP_BROKER; with
            neither, the campaign runs on this machine.
        jobs: How many local processes to use. By default one a core.
        force: Replace another person's campaign of the same name.
        progress: Show progress on stderr.
        dry_run: Store nothing, and estimate the time and disk space instead.

    Returns:
        The campaign's status; with `dry_run`, an `Estimate` with `to_solve`, `seconds` and
        `disk_mb`.

    Example:
        status = plysweep.run("panels.toml", db="results.db")
        print(status.solved, status.failed, status.not_holding)
    """
    campaign, processes, url = _load(path, scenarios), process_count(jobs), broker_url(broker)
    if dry_run:
        return _dry_run(campaign, db, processes, on_workers=url is not None)
    Timing.from_environment()  # like the broker, checked before anything is recorded
    if url and jobs:
        warn_caller("A broker is set, so the workers' own --jobs apply, and this one is ignored.")
    sender = Broker(url) if url else None
    with Store(db, create=True) as store:
        pk = _record(store, campaign, force)
        return _run_recorded(store, pk, sender, processes, progress)


def submit(
    path: Source,
    *,
    scenarios: Table = None,
    db: Location = None,
    broker: str | None = None,
    force: bool = False,
) -> CampaignStatus:
    """Record a campaign for the scheduler to run, and return at once.

    Args:
        path: The campaign file, or a dict with the same keys and sections.
        scenarios: A DataFrame with a row for each scenario, read like a scenario table, or the path
            of such a table. If it gives every input, it may be passed as `path`.
        db: The database's URL or path. By default PLYSWEEP_DB, or else plysweep.db.
        broker: A Redis URL; by default PLYSWEEP_BROKER. It is not needed, but if one is set, it is
            checked before anything is recorded.
        force: Replace another person's campaign of the same name.

    Returns:
        The campaign's status.

    Example:
        print(plysweep.submit("panels.toml", db="results.db").total)
    """
    campaign = _load(path, scenarios)
    if url := broker_url(broker):
        Broker(url).close()
    with Store(db, create=True) as store:
        return status_by_key(store, _record(store, campaign, force))


def retry(name: str, *, db: Location, solve_here: bool, jobs: int | None) -> CampaignStatus:
    """Queue a campaign's errors again; with `solve_here`, run them unless a scheduler will."""
    processes = process_count(jobs)
    with Store(db) as store:
        pk = control.retry(store, name)
        with store.reading() as connection:
            shared = [s for s in live_services(connection) if s.campaign_pk is None]
        if solve_here and not any(service.role == Role.SCHEDULER for service in shared):
            return _run_recorded(store, pk, None, processes, progress=True)
        return status_by_key(store, pk)


def run_here(store: Store, campaign: Campaign, jobs: int | None) -> CampaignStatus:
    """Record a campaign that has no file, and solve it on this machine."""
    pk = _record(store, campaign, force=False)
    return _run_recorded(store, pk, None, process_count(jobs), progress=False)


@contextmanager
def without_verdict() -> Iterator[None]:
    """Leave out the warning that results do not hold, for a caller that says so itself."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"[\d,]+ results? do(es)? not hold")
        yield


def _run_recorded(
    store: Store, pk: int, broker: Broker | None, processes: int, progress: bool
) -> CampaignStatus:
    """Schedule one stored campaign until it stops."""
    status = status_by_key(store, pk)
    if status.is_active:
        if broker:
            scheduler: Scheduler = Dispatcher(store, broker, pk)
        else:
            left = status.total - status.solved - status.failed
            scheduler = LocalRunner(store, pk, processes, left)
        with scheduler, Meter(progress) as meter:
            status = _follow(scheduler, pk, meter)
    if status.verdict:
        warn_caller(f"{status.verdict} The filter holds=false lists them.")
    if status.state == CampaignState.DONE:
        for note in campaign_notes(store, pk):
            warn_caller(note)
    return status


def _load(path: Source, scenarios: Table) -> Campaign:
    if is_frame(path) and scenarios is None:
        path, scenarios = {}, path
    campaign = load_campaign(path, scenarios)
    for warning in campaign.warnings:
        warn_caller(warning)
    return campaign


def _record(store: Store, campaign: Campaign, force: bool) -> int:
    pk, note = control.record(store, campaign, force)
    if note:
        warn_caller(note)
    return pk


def _dry_run(campaign: Campaign, db: Location, processes: int, on_workers: bool) -> Estimate:
    try:
        store = Store(db)
    except MissingDatabaseError:
        return estimate(campaign, None, processes)
    with store:
        if store.revision is None:
            return estimate(campaign, None, processes)
        return estimate(campaign, store, (on_workers and worker_processes(store)) or processes)


def _follow(scheduler: Scheduler, pk: int, meter: Meter) -> CampaignStatus:
    while True:
        try:
            scheduler.step()
            status = status_by_key(scheduler.store, pk)
        except UnavailableError:
            meter.waiting(f"the database {scheduler.store.safe_url} does not answer")
        else:
            if not status.is_active:
                return status
            meter.waiting(None if status.waiting == STARTING else status.waiting)
            meter.show(status.name, status.solved + status.failed, status.total, status.rate)
        time.sleep(scheduler.timing.poll)
