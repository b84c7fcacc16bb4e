"""Editing a campaign without losing anything.

When an edited file is run, the stored campaign is renamed `name@1` and a new one takes its name.
When that is done, `name@1` gives up the entries that both have, and goes if none is left.
"""

from collections.abc import Iterable
from datetime import UTC, datetime
from itertools import count

from sqlalchemy import Connection, delete, exists, select, update

from plysweep.models.states import CampaignState
from plysweep.models.store import Record
from plysweep.models.tables import batches, campaigns, entries


def free_name(connection: Connection, candidates: Iterable[str]) -> str:
    """The first of endless candidates that no campaign has."""
    taken = set(connection.scalars(select(campaigns.c.name)))
    return next(name for name in candidates if name not in taken)


def revision_name(connection: Connection, name: str) -> str:
    return free_name(connection, (f"{name}@{number}" for number in count(1)))


def set_aside(connection: Connection, campaign: Record) -> str:
    """Stop a campaign and free its name for an edit of it. Returns its new name."""
    name = revision_name(connection, campaign.name)
    connection.execute(
        update(campaigns)
        .where(campaigns.c.pk == campaign.pk)
        .values(name=name, state=CampaignState.REPLACED, total=campaigns.c.stored, message=None)
        .values(finished_at=campaign.finished_at or datetime.now(UTC))
    )
    connection.execute(delete(batches).where(batches.c.campaign_pk == campaign.pk))
    return name


def earlier_revisions(connection: Connection, lineage: str) -> list[Record]:
    query = select(campaigns.c.pk, campaigns.c.name, campaigns.c.stored).where(
        campaigns.c.lineage == lineage, campaigns.c.state == CampaignState.REPLACED
    )
    return list(connection.execute(query.order_by(campaigns.c.pk)))


def trim_revisions(connection: Connection, campaign_pk: int, lineage: str) -> None:
    """Leave in a finished campaign's earlier revisions only what it does not have itself."""
    newer = entries.alias("newer")
    in_newer = exists().where(
        newer.c.campaign_pk == campaign_pk,
        newer.c.result_pk == entries.c.result_pk,
        newer.c.naming == entries.c.naming,
    )
    for earlier in earlier_revisions(connection, lineage):
        if connection.dialect.name == "postgresql":  # statistics may not know these campaigns
            connection.exec_driver_sql("SET LOCAL enable_nestloop = off")
        shared = delete(entries).where(entries.c.campaign_pk == earlier.pk, in_newer)
        left = campaigns.c.stored - connection.execute(shared).rowcount
        this = campaigns.c.pk == earlier.pk
        counts = {"stored": left, "total": left, "reused": 0, "judged": None}
        connection.execute(update(campaigns).where(this).values(counts))
        connection.execute(delete(campaigns).where(this, campaigns.c.stored == 0))
