"""Recording, finishing, cancelling, retrying and deleting campaigns. Each is one transaction."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from sqlalchemy import ColumnElement, Connection, Row, delete, exists, insert, select, text, update

from plysweep.errors import InputError
from plysweep.identity import SOLVER_VERSION
from plysweep.models.labels import check_labels
from plysweep.models.states import BatchState, CampaignState
from plysweep.models.statistics import refresh_statistics
from plysweep.models.store import Lock, Store, new_key
from plysweep.models.tables import batches, campaigns, entries, results
from plysweep.scheduler.batches import add_pending, release
from plysweep.scheduler.revisions import set_aside, trim_revisions
from plysweep.scheduler.settings import current_user

if TYPE_CHECKING:
    from plysweep.campaign import Campaign

# A definition holds its scenario table, so it can be megabytes long.
BRIEF_COLUMNS = [column for column in campaigns.c if column.name != "definition"]


def named(connection: Connection, name: str) -> Row[Any] | None:
    return connection.execute(select(*BRIEF_COLUMNS).where(campaigns.c.name == name)).first()


def require(connection: Connection, name: str) -> Row[Any]:
    """The campaign called `name`, or an error that lists the likely ones."""
    if campaign := named(connection, name):
        return campaign
    names = list(connection.scalars(select(campaigns.c.name).order_by(campaigns.c.pk.desc())))
    likely = get_close_matches(name, names) or names[:10]
    hint = f"There is: {', '.join(likely)}." if likely else "The database has none yet."
    raise InputError(f"There is no campaign named {name!r}. {hint}")


def is_unchanged(stored: Row[Any], campaign: "Campaign") -> bool:
    same = (stored.digest, stored.solver_version) == (campaign.digest, SOLVER_VERSION)
    return same and stored.state != CampaignState.REPLACED


def record(store: Store, campaign: "Campaign", force: bool) -> tuple[int, str | None]:
    """Store a campaign, or resume it. Returns its key, and the new name of one that it replaces."""
    definition, user = campaign.to_json(), current_user()
    store.check_writable()
    check_labels(store, _labels(campaign))
    with store.writing(Lock.SCHEDULE) as connection:
        stored = named(connection, campaign.name)
        if stored and is_unchanged(stored, campaign):
            if stored.state in (CampaignState.CANCELLED, CampaignState.FAILED):
                _resume(connection, stored.pk)
            return stored.pk, None
        if stored:
            _check_owner(stored, force, "Give yours another `name`, or replace theirs")
        kept_as = set_aside(connection, stored) if stored else None
        pk = add_campaign(
            connection,
            name=campaign.name,
            owner=user,
            lineage=stored.lineage if stored and stored.owner == user else uuid4().hex,
            digest=campaign.digest,
            definition=definition,
            solver_version=SOLVER_VERSION,
            state=CampaignState.RUNNING,
            positions=campaign.total,
            submitted_at=datetime.now(UTC),
        )
        return pk, kept_as


def _labels(campaign: "Campaign") -> Iterator[str]:
    axes = {id(axis): axis for grid in campaign.grids for axis in grid if "label" in axis.keys}
    values: dict[str, Any] = {}
    for axis in axes.values():
        for index in range(axis.count):
            axis.set(values, index)
            yield values.get("label") or ""


def add_campaign(connection: Connection, **values: Any) -> int:
    """Insert a campaign that has no entries yet."""
    total = 0 if values["state"] == CampaignState.REPLACED else values["positions"]
    new = insert(campaigns).values(**values, total=total, stored=0, reused=0)
    pk = new_key(connection, new)
    add_pending(connection, pk, [(0, total)])
    return pk


def has_work() -> ColumnElement[bool]:
    """True of a campaign while any of its positions is still to be done."""
    open_states = [BatchState.PENDING, BatchState.QUEUED, BatchState.RUNNING]
    return exists().where(batches.c.campaign_pk == campaigns.c.pk, batches.c.state.in_(open_states))


def finish(
    connection: Connection, pk: int, moment: datetime, *condition: ColumnElement[bool]
) -> bool:
    """Mark a campaign done, if `condition` holds for it. Needs `Lock.SCHEDULE`."""
    finished = connection.execute(
        update(campaigns)
        .where(campaigns.c.pk == pk, *condition)
        .values(state=CampaignState.DONE, total=campaigns.c.stored)
        .values(finished_at=moment, message=None)
    ).rowcount
    if finished:
        this = select(campaigns.c.lineage).where(campaigns.c.pk == pk)
        connection.execute(delete(batches).where(batches.c.campaign_pk == pk))
        trim_revisions(connection, pk, connection.execute(this).scalar_one())
    return bool(finished)


def cancel(store: Store, name: str, force: bool) -> None:
    with store.writing(Lock.SCHEDULE) as connection:
        campaign = require(connection, name)
        _check_owner(campaign, force, "Cancel it all the same")
        if campaign.state == CampaignState.RUNNING:
            this = campaigns.c.pk == campaign.pk
            connection.execute(update(campaigns).where(this).values(state=CampaignState.CANCELLED))
            release(connection, batches.c.campaign_pk == campaign.pk)


def retry(store: Store, name: str) -> int:
    """Queue a campaign's errors again, and whatever it has left. Returns its key."""
    with store.writing(Lock.RESULTS, Lock.SCHEDULE) as connection:
        campaign = require(connection, name)
        if campaign.state == CampaignState.REPLACED:
            raise InputError(
                f"{name} only keeps results that a later edit dropped, so it cannot be run. "
                "Run a file that lists its scenarios."
            )
        errors = select(results.c.pk).where(text("status = 'error'"))
        failed = (entries.c.campaign_pk == campaign.pk) & entries.c.result_pk.in_(errors)
        positions = sorted(connection.scalars(select(entries.c.position).where(failed)))
        if positions:
            connection.execute(delete(entries).where(failed))
            unused = ~exists().where(entries.c.result_pk == results.c.pk)
            connection.execute(delete(results).where(text("status = 'error'"), unused))
            this, left = campaigns.c.pk == campaign.pk, campaigns.c.stored - len(positions)
            connection.execute(update(campaigns).where(this).values(stored=left))
            add_pending(connection, campaign.pk, _as_ranges(positions))
        if positions or campaign.state != CampaignState.DONE:
            _resume(connection, campaign.pk)
        return campaign.pk


def remove(store: Store, name: str, force: bool) -> int:
    """Delete a campaign and the results that no other uses. Returns how many of those."""
    with store.writing(Lock.RESULTS, Lock.SCHEDULE) as connection:
        campaign = require(connection, name)
        _check_owner(campaign, force, "Delete it all the same")
        other = entries.alias("other")
        is_shared = exists().where(
            other.c.result_pk == entries.c.result_pk, other.c.campaign_pk != campaign.pk
        )
        its_own = select(entries.c.result_pk).where(
            entries.c.campaign_pk == campaign.pk, ~is_shared
        )
        removed = connection.execute(delete(results).where(results.c.pk.in_(its_own))).rowcount
        connection.execute(delete(entries).where(entries.c.campaign_pk == campaign.pk))
        connection.execute(delete(batches).where(batches.c.campaign_pk == campaign.pk))
        connection.execute(delete(campaigns).where(campaigns.c.pk == campaign.pk))
    refresh_statistics(store)
    return removed


def _check_owner(campaign: Row[Any], force: bool, mend: str) -> None:
    if campaign.owner != current_user() and not force:
        raise InputError(
            f"The campaign {campaign.name} belongs to {campaign.owner}, and you are "
            f"{current_user()}. {mend} with --force."
        )


def _resume(connection: Connection, pk: int) -> None:
    running = {"state": CampaignState.RUNNING, "message": None, "finished_at": None}
    connection.execute(update(campaigns).where(campaigns.c.pk == pk).values(running))
    connection.execute(update(batches).where(batches.c.campaign_pk == pk).values(losses=0))


def _as_ranges(positions: Iterable[int]) -> list[tuple[int, int]]:
    ranges: list[tuple[int, int]] = []
    for position in positions:
        joins = ranges and ranges[-1][1] == position
        ranges.append((ranges.pop()[0] if joins else position, position + 1))
    return ranges
