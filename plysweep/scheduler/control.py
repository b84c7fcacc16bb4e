"""Recording, cancelling, retrying and deleting campaigns. Each is one transaction."""

from datetime import UTC, datetime
from difflib import get_close_matches
from typing import TYPE_CHECKING
from uuid import uuid4

from plysweep.errors import InputError
from plysweep.identity import SOLVER_VERSION
from plysweep.models import campaigns
from plysweep.models.batches import release
from plysweep.models.revisions import set_aside
from plysweep.models.states import CampaignState
from plysweep.models.statistics import refresh_statistics
from plysweep.models.store import Connection, Lock, Record, Store
from plysweep.scheduler.settings import current_user

if TYPE_CHECKING:
    from plysweep.campaign import Campaign


def require(connection: Connection, name: str, guess: bool = True) -> Record:
    """The campaign called `name`, or an error that lists the likely ones, if it may `guess`."""
    if campaign := campaigns.first(connection, name=name):
        return campaign
    names = [each.name for each in reversed(campaigns.find(connection))]
    likely = get_close_matches(name, names) or names[:10]
    hint = f"There is: {', '.join(likely)}." if guess else "`plysweep status` lists them."
    hint = hint if names else "The database has none yet."
    raise InputError(f"There is no campaign named {name!r}. {hint}")


def is_unchanged(stored: Record, campaign: "Campaign") -> bool:
    same = (stored.digest, stored.solver_version) == (campaign.digest, SOLVER_VERSION)
    return same and stored.state != CampaignState.REPLACED


def record(store: Store, campaign: "Campaign", force: bool) -> tuple[int, str | None]:
    """Store a campaign, or resume it. Returns its key, and a note if it replaces one."""
    definition, user = campaign.to_json(), current_user()
    store.check_writable()
    with store.writing(Lock.SCHEDULE) as connection:
        stored = campaigns.first(connection, name=campaign.name)
        if stored and is_unchanged(stored, campaign):
            if stored.state in (CampaignState.CANCELLED, CampaignState.FAILED):
                campaigns.resume(connection, stored.pk)
            return stored.pk, None
        if stored:
            _check_owner(stored, force, "Give yours another `name`, or replace theirs")
        note = _replaced(stored, campaign, set_aside(connection, stored)) if stored else None
        pk = campaigns.add(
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
        return pk, note


def _replaced(stored: Record, campaign: "Campaign", kept_as: str) -> str:
    if stored.solver_version != SOLVER_VERSION:
        return (
            f"{campaign.name} was stored under solver version {stored.solver_version}, so version "
            f"{SOLVER_VERSION} solves it anew. The earlier results are kept as {kept_as}."
        )
    return (
        f"{campaign.name} differs from the stored campaign of that name. Only new scenarios are "
        f"solved; results that the file no longer lists are kept as {kept_as}."
    )


def cancel(store: Store, name: str, force: bool) -> None:
    with store.writing(Lock.SCHEDULE) as connection:
        campaign = require(connection, name)
        _check_owner(campaign, force, "Cancel it all the same")
        if campaign.state == CampaignState.RUNNING:
            campaigns.change(connection, campaign.pk, state=CampaignState.CANCELLED)
            release(connection, campaign_pk=campaign.pk)


def retry(store: Store, name: str) -> int:
    """Queue a campaign's errors again, and whatever it has left. Returns its key."""
    with store.writing(Lock.RESULTS, Lock.SCHEDULE) as connection:
        campaign = require(connection, name)
        if campaign.state == CampaignState.REPLACED:
            raise InputError(
                f"{name} only keeps results that a later edit dropped, so it cannot be run. "
                "Run a file that lists its scenarios."
            )
        had_errors = campaigns.requeue_errors(connection, campaign.pk)
        if had_errors or campaign.state != CampaignState.DONE:
            campaigns.resume(connection, campaign.pk)
        return campaign.pk


def remove(store: Store, name: str, force: bool) -> int:
    """Delete a campaign and the results that no other uses. Returns how many of those."""
    with store.writing(Lock.RESULTS, Lock.SCHEDULE) as connection:
        # The name most like one that is deleted already is that of a campaign to keep.
        campaign = require(connection, name, guess=False)
        _check_owner(campaign, force, "Delete it all the same")
        removed = campaigns.remove(connection, campaign.pk)
    refresh_statistics(store)
    return removed


def _check_owner(campaign: Record, force: bool, advice: str) -> None:
    if campaign.owner != current_user() and not force:
        raise InputError(
            f"The campaign {campaign.name} belongs to {campaign.owner}, and you are "
            f"{current_user()}. {advice} with --force."
        )
