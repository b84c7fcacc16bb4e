"""`run`, `submit` and `retry`."""

import shlex
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from plysweep.cli.options import (
    BrokerOption,
    DatabaseOption,
    Format,
    FormatOption,
    JobsOption,
    NameArgument,
)
from plysweep.cli.output import note, print_list, print_text
from plysweep.cli.status_commands import print_verdict, stored_name
from plysweep.cli.streams import quote_path
from plysweep.results.display.cell_text import counted
from plysweep.scheduler.amounts import spell_duration, spell_size

if TYPE_CHECKING:
    from plysweep.scheduler.status import CampaignStatus
    from plysweep.worker.dry_run import Estimate

app = typer.Typer()

FileArgument = Annotated[Path, typer.Argument(metavar="FILE", help="The campaign file.")]
ForceOption = Annotated[
    bool, typer.Option("--force", help="Replace another person's campaign of the same name.")
]

INTERRUPTED = 130


@app.command()
def run(
    file: FileArgument,
    jobs: JobsOption = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only check the file, and estimate time and disk.")
    ] = False,
    force: ForceOption = False,
    db: DatabaseOption = None,
    broker: BrokerOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Solve every scenario of a campaign file.

    It runs on local cores, or on the workers if a broker is set. Running it again resumes: a
    scenario that is stored already is never solved again.

    \b
    Example:
      plysweep run campaign.toml
      plysweep run campaign.toml --dry-run
    """
    began = time.monotonic()
    with _solving(form):
        from plysweep.api import running

        if dry_run:
            estimate = running.run(file, db=db, broker=broker, jobs=jobs, dry_run=True)
            _print_estimate(estimate, form)
        else:
            status = running.run(file, db=db, broker=broker, jobs=jobs, force=force)
            _conclude(status, time.monotonic() - began, db, form)


@app.command()
def submit(
    file: FileArgument,
    force: ForceOption = False,
    db: DatabaseOption = None,
    broker: BrokerOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Record a campaign and return, for the scheduler to run.

    Only the database is needed. If a broker is set, it is checked first.

    \b
    Example:
      plysweep submit campaign.toml --db postgresql://plysweep@server/plysweep
    """
    from plysweep.api import running

    status = running.submit(file, db=db, broker=broker, force=force)
    if form is not Format.TABLE:
        print_list([status.to_dict()], form)
        return
    verb = "is done already" if status.state == "done" else "is submitted"
    print_text(f"{status.name} {verb}: {counted(status.total, 'scenario')}.")
    print_verdict(status)
    if status.waiting:
        note(f"Waiting: {status.waiting}")
    print(f"Next: {_command(db, 'status', status.name)}")


@app.command()
def retry(
    name: NameArgument,
    jobs: JobsOption = None,
    no_wait: Annotated[
        bool, typer.Option("--no-wait", help="Only queue the work, as `submit` does.")
    ] = False,
    db: DatabaseOption = None,
    broker: BrokerOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Try a campaign's errors again, and resume it if stopped.

    If a broker is set or a scheduler is running, the work is queued for the workers. Otherwise
    it is done here and now.

    \b
    Example:
      plysweep retry wing-cover
    """
    began = time.monotonic()
    with _solving(form):
        from plysweep.api import running
        from plysweep.scheduler.broker import broker_url

        here = not no_wait and broker_url(broker) is None
        status = running.retry(stored_name(name, db), db=db, solve_here=here, jobs=jobs)
    if not status.is_active:
        _conclude(status, time.monotonic() - began, db, form)
    elif form is not Format.TABLE:
        print_list([status.to_dict()], form)
    else:
        print_text(f"{name}: {counted(status.total - status.solved, 'scenario')} queued.")
        if status.waiting:
            note(f"Waiting: {status.waiting}")


@contextmanager
def _solving(form: Format) -> Iterator[None]:
    """Let SIGTERM, like Ctrl-C, unwind the run and say how to go on."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        from plysweep.api.running import without_verdict

        with without_verdict() if form is Format.TABLE else nullcontext():  # the summary has it
            yield
    except KeyboardInterrupt:
        note("Stopped. What was solved is stored; run the same command again to resume.")
        note("A `plysweep scheduler` on this database would carry on, unless you `cancel`.")
        raise typer.Exit(INTERRUPTED) from None


def _conclude(status: "CampaignStatus", seconds: float, db: str | None, form: Format) -> None:
    if form is Format.TABLE:
        _print_summary(status, seconds, db)
    else:
        print_list([status.to_dict()], form)
    name = status.name
    if status.state != "done":
        why = f" ({status.waiting})" if status.waiting else ""
        note(f"error: the campaign did not finish: its state is {status.state}{why}.")
    elif status.failed:
        note(f"error: {counted(status.failed, 'scenario')} failed.")
        note(f"  See why:   {_command(db, 'query', '--campaign', name, '--status', 'error')}")
        note(f"  Try again: {_command(db, 'retry', name)}")
    if status.failed or status.state != "done":
        raise typer.Exit(1)


def _print_summary(status: "CampaignStatus", seconds: float, db: str | None) -> None:
    how = f" in {spell_duration(seconds)}"
    if status.reused:
        how += f"; {status.reused:,} of them were stored already"
    if status.finished_at and status.finished_at.timestamp() < time.time() - seconds:
        how = " already; there was nothing new to do"
    print_text(
        f"{status.name}: {status.solved:,} of {counted(status.total, 'scenario')} solved{how}."
    )
    if status.verdict:
        print_text(status.verdict)
        print(f"See which: {_command(db, 'query', '--campaign', status.name, '--holds', 'false')}")
    if status.solved:
        print(f"Next: {_command(db, 'query', '--campaign', status.name)}")


def _print_estimate(estimate: "Estimate", form: Format) -> None:
    if form is not Format.TABLE:
        print_list([estimate.to_dict()], form)
        return
    about = "" if estimate.exact else "about "
    print_text(
        f"{estimate.name}: {counted(estimate.total, 'scenario')}, {about}{estimate.stored:,} "
        f"stored already, {about}{estimate.to_solve:,} to solve."
    )
    print_text(
        f"Estimate: {spell_duration(estimate.seconds)} on {counted(estimate.processes, 'core')}, "
        f"and {spell_size(estimate.disk_mb)} of disk. Nothing was stored."
    )


def _command(db: str | None, *words: str) -> str:
    """A command to suggest, on the same database. It never shows a password."""
    from plysweep.models.urls import database_url, without_password

    if db and "://" in db and not db.startswith("sqlite"):
        db = without_password(database_url(db))
    return shlex.join(["plysweep", *words]) + (f" --db {quote_path(db)}" if db else "")
