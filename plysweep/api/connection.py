"""A database of campaigns and their results."""

from typing import TYPE_CHECKING, Self

from plysweep.api.blending import Blending
from plysweep.models.store import Store
from plysweep.models.urls import Location

if TYPE_CHECKING:
    from plysweep.models.merging import Merged
    from plysweep.scheduler.status import CampaignStatus


def connect(url: Location = None, *, create: bool = False) -> "Database":
    """Open a database of results.

    Args:
        url: A PostgreSQL or SQLite URL, or the path of a SQLite file. By default the variable
            PLYSWEEP_DB, or else plysweep.db in the current folder.
        create: Make the file and the tables if they are missing.

    Returns:
        A `Database`. Use it in a `with` block, or `close` it.

    Example:
        with plysweep.connect("results.db") as db:
            print(db.status())
    """
    return Database(Store(url, create))


class Database(Blending):
    """Stored optima to ask about, and control over their campaigns. `connect` opens one.

    The methods that ask take every result field as a filter, by keyword:

        load_ratio=0.25      a value               a="400..600 mm"      a range, with a unit
        plies=[32, 48]       any of a list         load_factor="<1"     a limit
        angles=[0, 45, 90]   an angle set          label="rib-*"        a pattern

    A bare number is in the field's own unit: mm, N/mm or kg. When nothing matches, a warning or an
    `InputError` names the nearest stored values.

    Example:
        with plysweep.connect("results.db") as db:
            failing = db.query(load_factor="<1")
    """

    def status(self, name: str | None = None) -> "list[CampaignStatus]":
        """Report the progress of the campaigns.

        Args:
            name: Only the campaign of this name.

        Returns:
            A list of `CampaignStatus`, oldest first, each with `state`, `total`, `solved`,
            `failed`, `seconds_left` and, if it is not moving, why it is `waiting`.

        Example:
            print(db.status("panels")[0].solved)
        """
        from plysweep.scheduler.status import campaign_statuses

        return campaign_statuses(self._store, name)

    def cancel(self, name: str, *, force: bool = False) -> "CampaignStatus":
        """Stop a campaign. What it has solved is kept, and `retry` resumes it.

        Args:
            name: The campaign's name.
            force: Even if it is another person's.

        Returns:
            Its status afterwards.

        Example:
            print(db.cancel("panels").state)
        """
        from plysweep.scheduler.control import cancel

        cancel(self._store, name, force)
        return self.status(name)[0]

    def retry(self, name: str) -> "CampaignStatus":
        """Queue a campaign's errors again, and resume it if it was stopped.

        It returns at once, like `submit`: a scheduler, or `run` on its file, does the work.

        Args:
            name: The campaign's name.

        Returns:
            Its status afterwards.

        Example:
            print(db.retry("panels").state)
        """
        from plysweep.scheduler.control import retry

        retry(self._store, name)
        return self.status(name)[0]

    def delete(self, name: str, *, force: bool = False) -> int:
        """Remove a campaign, and those of its results that no other campaign uses.

        Args:
            name: The campaign's name.
            force: Even if it is another person's.

        Returns:
            How many results were removed.

        Example:
            removed = db.delete("panels")
        """
        from plysweep.scheduler.control import remove

        return remove(self._store, name, force)

    def merge(self, source: Location, *, progress: bool = False) -> "list[Merged]":
        """Bring in every campaign of another database. Repeating it changes nothing.

        Args:
            source: The other database's URL or path.
            progress: Show progress on stderr.

        Returns:
            A `Merged` for each campaign: its `name`, the name that it was `merged_as`, its `total`
            of results, and how many of them were `added`.

        Example:
            print(db.merge("laptop.db")[0].added)
        """
        from plysweep.models.merging import merge
        from plysweep.scheduler.progress import Meter

        with Store(source) as other, Meter(progress) as meter:
            return merge(self._store, other, meter.show)

    def upgrade(self) -> None:
        """Make the tables, or migrate them to the schema of this release.

        Example:
            db.upgrade()
        """
        self._store.upgrade()

    def close(self) -> None:
        """Close the connections, as the end of a `with` block does.

        Example:
            db.close()
        """
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Database({self._store.safe_url!r})"
