"""`status`, `cancel` and `delete`."""

import sys
from dataclasses import fields
from typing import TYPE_CHECKING, Annotated

import typer

from plysweep.cli.options import DatabaseOption, Format, FormatOption, NameArgument
from plysweep.cli.output import print_rows, print_table, print_text
from plysweep.results.display.cell_text import counted
from plysweep.results.display.plain_text import plain
from plysweep.scheduler.amounts import spell_duration, spell_rate

if TYPE_CHECKING:
    from plysweep.scheduler.status import CampaignStatus

app = typer.Typer()

ForceOption = Annotated[bool, typer.Option("--force", help="Even if it is another person's.")]
# Scripts may pass --db and --broker to every command alike; these need only the database.
UnusedBroker = Annotated[str | None, typer.Option("--broker", hidden=True)]


@app.command()
def status(
    name: Annotated[str | None, typer.Argument(help="One campaign.")] = None,
    db: DatabaseOption = None,
    form: FormatOption = Format.TABLE,
    _broker: UnusedBroker = None,
) -> None:
    """Show progress, the live workers, and why a campaign waits.

    \b
    Example:
      plysweep status
      plysweep status wing-cover --format json
    """
    from plysweep.models.store import Store
    from plysweep.scheduler.status import CampaignStatus, campaign_statuses, describe_services

    name = name and stored_name(name, db)
    with Store(db) as store:
        statuses = campaign_statuses(store, name)
        alive = describe_services(store)
    if form is not Format.TABLE:
        print_rows([s.to_dict() for s in statuses], [f.name for f in fields(CampaignStatus)], form)
        return
    _print_statuses(statuses)
    for line in alive:
        print_text(line)


@app.command()
def cancel(
    name: NameArgument,
    force: ForceOption = False,
    db: DatabaseOption = None,
    _broker: UnusedBroker = None,
) -> None:
    """Stop a campaign. What it has solved is kept, and `retry` or `run` resumes it.

    \b
    Example:
      plysweep cancel wing-cover
    """
    from plysweep.api.connection import connect

    name = stored_name(name, db)
    with connect(db) as database:
        now = database.cancel(name, force=force)
    print_text(f"{name} is {now.state}, with {now.solved:,} of {now.total:,} solved.")


@app.command()
def delete(
    name: NameArgument,
    yes: Annotated[
        bool, typer.Option("--yes", "-y", help="Do not ask, even in a terminal.")
    ] = False,
    force: ForceOption = False,
    db: DatabaseOption = None,
    _broker: UnusedBroker = None,
) -> None:
    """Remove a campaign, and the results that no other uses.

    \b
    Example:
      plysweep delete wing-cover --yes
    """
    from plysweep.api.connection import connect

    name = stored_name(name, db)
    with connect(db) as database:
        if not yes and sys.stdin is not None and sys.stdin.isatty():
            for now in (each for each in database.status() if each.name == name):
                question = f"Delete {name} and its {counted(now.solved + now.failed, 'result')}?"
                typer.confirm(question, abort=True, err=True)
        removed = database.delete(name, force=force)
    print_text(f"Deleted {name}, and {counted(removed, 'result')} that no other campaign uses.")


def stored_name(typed: str, db: str | None) -> str:
    """A campaign may be named as it is printed here, if this encoding lacks some of its letters."""
    encoding = sys.stdout.encoding or "utf-8"
    if encoding.lower().startswith("utf"):
        return typed
    from plysweep.api.connection import connect

    with connect(db) as database:
        meant = [each.name for each in database.status() if plain(each.name, encoding) == typed]
    return meant[0] if len(meant) == 1 else typed


def _print_statuses(statuses: "list[CampaignStatus]") -> None:
    if not statuses:
        print_text("There are no campaigns yet. Start one with `plysweep run FILE`.")
        return
    headers = ("name", "state", "total", "solved", "failed", "rate", "left", "workers", "owner")
    print_table(headers, [_row(status) for status in statuses])
    for status in statuses:
        if status.waiting:
            print_text(f"{status.name} is {status.state}: {status.waiting}")
        print_verdict(status)


def print_verdict(status: "CampaignStatus") -> None:
    if status.not_holding:
        print_text(f"{status.name}: {status.verdict} `query --holds false` lists them.")


def _row(s: "CampaignStatus") -> tuple[object, ...]:
    rate = s.rate and spell_rate(s.rate)
    left = None if s.seconds_left is None else spell_duration(s.seconds_left)
    return s.name, s.state, s.total, s.solved, s.failed, rate, left, s.workers or None, s.owner
