"""A selection has only what is solved so far, so it may lack the very panel that fails."""

from collections.abc import Iterable

from plysweep.results.display.cell_text import cell
from plysweep.results.query.selection import Selection
from plysweep.scenario.fields import Result
from plysweep.scheduler.status import read_statuses


def unfinished(selection: Selection, results: Iterable[Result]) -> str | None:
    """What the campaigns of these results have yet to solve. Results named by id lack nothing."""
    if any(each.field == "id" for each in selection.filters):
        return None
    names = {result.campaign for result in results}
    short = [
        f"{cell(status.name)} has yet to solve {left:,} of its {status.total:,} scenarios"
        for status in read_statuses(selection.connection)
        if status.name in names and (left := status.total - status.solved - status.failed) > 0
    ]
    return f"INCOMPLETE: {'; '.join(short)}" if short else None
