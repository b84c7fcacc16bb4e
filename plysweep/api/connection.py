"""A database of campaigns and their results."""

from typing import TYPE_CHECKING, Self

from plysweep.api.querying import Questions
from plysweep.models.store import Store
from plysweep.models.urls import Location

if TYPE_CHECKING:
    from plysweep.scheduler.merge import Merged
    from plysweep.scheduler.status import CampaignStatus


def connect(url: Location = None, *, create: bool = False) -> "Database":
    """Open the database at a URL or path. Default: PLYSWEEP_DB, or else sqlite:///plysweep.db.

    Only with `create` is a missing file, or are missing tables, made.

    Example:
        with plysweep.connect("results.db") as database:
            print(database.status())
    """
    return Database(Store(url, create))


class Database(Questions):
    """Questions to ask of the stored optima, and control over the campaigns. See `connect`."""

    def status(self, name: str | None = None) -> "list[CampaignStatus]":
        """The progress of every campaign, oldest first; or a list of the one called `name`."""
        from plysweep.scheduler.status import campaign_statuses

        return campaign_statuses(self._store, name)

    def cancel(self, name: str, *, force: bool = False) -> "CampaignStatus":
        """Stop a campaign and keep what it has solved. Another person's needs `force`."""
        from plysweep.scheduler.control import cancel

        cancel(self._store, name, force)
        return self.status(name)[0]

    def retry(self, name: str) -> "CampaignStatus":
        """Queue a campaign's errors again, and resume it if it was stopped.

        It returns at once, like `submit`: a scheduler, or `run` on its file, does the work.
        """
        from plysweep.scheduler.control import retry

        retry(self._store, name)
        return self.status(name)[0]

    def delete(self, name: str, *, force: bool = False) -> int:
        """Remove a campaign, and return how many results went with it.

        Results that another campaign uses are kept. Another person's campaign needs `force`.
        """
        from plysweep.scheduler.control import remove

        return remove(self._store, name, force)

    def merge(self, source: Location, *, progress: bool = False) -> "list[Merged]":
        """Bring in every campaign of the database at `source`. Repeating it changes nothing."""
        from plysweep.scheduler.merge import merge
        from plysweep.scheduler.progress import Meter

        with Store(source) as other, Meter(progress) as meter:
            return merge(self._store, other, meter.show)

    def upgrade(self) -> None:
        """Make the tables, or migrate them to the schema of this release."""
        self._store.upgrade()

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Database({self._store.safe_url!r})"
