"""Bringing one database's campaigns into another, a few thousand rows at a time.

Every step leaves the target consistent and can be repeated, so a merge that is interrupted is
simply run again.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import chain, count
from typing import Any

from sqlalchemy import Connection, case, select

from plysweep.errors import InputError, PlysweepError
from plysweep.models import bulk
from plysweep.models.campaigns import add, change, find, finish
from plysweep.models.failures import RowError
from plysweep.models.revisions import free_name, revision_name, set_aside, trim_revisions
from plysweep.models.states import CampaignState
from plysweep.models.statistics import refresh_statistics
from plysweep.models.store import Lock, Record, Store
from plysweep.models.tables import campaigns, entries, materials, results
from plysweep.scenario.fields import in_utc

CHUNK = 5000

_WIDTH = len(bulk.RESULT_COLUMNS)
_SOLVED_AT = bulk.RESULT_COLUMNS.index("solved_at")
_COPIED = ("owner", "lineage", "digest", "definition", "solver_version", "positions")


@dataclass(frozen=True)
class Merged:
    """What a merge did with one of the source's campaigns."""

    name: str
    merged_as: str  # differs if another campaign had the name
    total: int  # its results in the source
    added: int  # those that the campaign here did not have

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def merge(target: Store, source: Store, advance: Callable[[str, int, int], None]) -> list[Merged]:
    """Copy every campaign. `advance` is told a campaign's name, rows copied and rows in all."""
    if source.url == target.url:
        raise InputError(f"{source.safe_url} is both source and target: name the target with --db.")
    report = []
    target.check_writable()
    with source.reading() as reader:
        with target.writing() as connection:
            bulk.add_materials(connection, map(dict, reader.execute(select(materials)).mappings()))
        # Earlier revisions come last, when the campaigns that replaced them are in place.
        order = (campaigns.c.state == CampaignState.REPLACED, campaigns.c.pk)
        for pk in reader.scalars(select(campaigns.c.pk).order_by(*order)).all():
            theirs = reader.execute(select(campaigns).where(campaigns.c.pk == pk)).one()
            with target.writing(Lock.SCHEDULE) as connection:
                our_pk, name = _counterpart(connection, theirs)
            added = copied = 0
            for rows in _chunks(reader, pk):
                added += _copy(target, our_pk, rows)
                copied += len(rows)
                advance(name, copied, theirs.stored)
            with target.writing(Lock.SCHEDULE) as connection:
                _settle(connection, our_pk, theirs)
            report.append(Merged(theirs.name, name, theirs.stored, added))
    refresh_statistics(target)
    return report


def _counterpart(connection: Connection, theirs: Record) -> tuple[int, str]:
    """The key and name of the campaign here that takes their entries; it is made if need be."""
    kin = (campaigns.c.lineage == theirs.lineage) | (campaigns.c.name == theirs.name)
    related = sorted(find(connection, kin), key=lambda each: each.state == CampaignState.REPLACED)
    ours = [c for c in related if c.lineage == theirs.lineage]
    latest = next((c for c in ours if c.state != CampaignState.REPLACED), None)
    is_current = theirs.state != CampaignState.REPLACED
    is_newer = latest is None or in_utc(theirs.submitted_at) > in_utc(latest.submitted_at)
    takes_over = is_current and is_newer
    for campaign in related:
        same = (campaign.digest, campaign.solver_version) == (theirs.digest, theirs.solver_version)
        if same and not (takes_over and campaign.state == CampaignState.REPLACED):
            return campaign.pk, campaign.name
    if latest is None:
        owned = f"{theirs.name}@{theirs.owner}"
        name = free_name(
            connection, chain([theirs.name, owned], (f"{owned}-{n}" for n in count(2)))
        )
    elif takes_over:
        set_aside(connection, latest)
        name = latest.name
    else:
        name = revision_name(connection, latest.name)
    pk = add(
        connection,
        **{column: getattr(theirs, column) for column in _COPIED},
        name=name,
        # Nobody asked the workers here to finish it: `retry` does that.
        state=CampaignState.CANCELLED if takes_over else CampaignState.REPLACED,
        submitted_at=in_utc(theirs.submitted_at),
    )
    return pk, name


def _chunks(reader: Connection, campaign_pk: int) -> Iterator[Sequence[Record]]:
    """Rows of a result's columns, followed by those of its entry."""
    query = (
        select(*[results.c[name] for name in bulk.RESULT_COLUMNS])
        .add_columns(*[entries.c[name] for name in bulk.Entry._fields[1:]])
        .join_from(entries, results, results.c.pk == entries.c.result_pk)
        .where(entries.c.campaign_pk == campaign_pk)
        .order_by(entries.c.position)
    )
    yield from reader.execute(query, execution_options={"yield_per": CHUNK}).partitions()


def _copy(target: Store, campaign_pk: int, rows: Sequence[Record]) -> int:
    with target.reading() as connection:
        answered = bulk.find_answers(connection, [row[0] for row in rows])
    try:
        return _add(target, campaign_pk, rows, answered)
    except RowError:  # a delete has just taken some of those answers
        return _add(target, campaign_pk, rows, ())


def _add(target: Store, campaign_pk: int, rows: Sequence[Record], answered: Container[str]) -> int:
    wanted = {}
    for row in rows:
        if row[0] not in answered:
            solved_at = bulk.timestamp(row[_SOLVED_AT], target.is_sqlite)
            wanted[row[0]] = (*row[:_SOLVED_AT], solved_at, *row[_SOLVED_AT + 1 : _WIDTH])
    placed = [bulk.Entry(row[0], *row[_WIDTH:]) for row in rows]
    with target.writing() as connection:
        added = bulk.add_results(connection, campaign_pk, list(wanted.values()), placed)
        stored = campaigns.c.stored + added
        total = case((campaigns.c.total < stored, stored), else_=campaigns.c.total)
        if not change(connection, campaign_pk, stored=stored, total=total, key_offset=None):
            raise PlysweepError("A campaign was deleted during the merge. Merge again.")
    return added


def _settle(connection: Connection, pk: int, theirs: Record) -> None:
    """Finish our copy if theirs was finished, and drop from its revisions what it has."""
    if theirs.state == CampaignState.DONE:
        unfinished = campaigns.c.state.not_in([CampaignState.DONE, CampaignState.REPLACED])
        finish(connection, pk, in_utc(theirs.finished_at), unfinished)
    for latest in find(connection, lineage=theirs.lineage, state=CampaignState.DONE):
        trim_revisions(connection, latest.pk, theirs.lineage)
