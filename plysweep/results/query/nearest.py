"""What to say when nothing matches: the filter to blame, and the stored values nearest to it."""

from difflib import SequenceMatcher
from typing import Any

from plysweep.models.tables import field_columns
from plysweep.results.display.field_names import SHORT_NAMES, Display
from plysweep.results.query.filters import Filter, Span
from plysweep.results.query.selection import Selection, within
from plysweep.scenario.fields import TYPES

SHOWN = 5
CONSIDERED = 5000  # distinct texts


def no_match(selection: Selection, display: Display) -> str:
    connection, filters = selection.connection, selection.filters
    if Selection(connection).is_empty:
        return "The database holds no results yet. Run a campaign with `plysweep run FILE`."
    # Filters that could each be dropped for a match; failing that, the first that leaves nothing.
    rests = [(each, [other for other in filters if other is not each]) for each in filters]
    blamed = [(each, rest) for each, rest in rests if not Selection(connection, rest).is_empty]
    if not blamed:
        kept: list[Filter] = []
        for each in filters:
            if not Selection(connection, [*kept, each]).is_empty:
                kept.append(each)
            else:
                blamed.append((each, kept[:]))
    lines = [_hint(Selection(connection, rest), each, display) for each, rest in blamed]
    return "\n  ".join(["No result matches.", *lines])


def _hint(rest: Selection, wanted: Filter, display: Display) -> str:
    name = SHORT_NAMES.get(wanted.field, wanted.field)
    spans = [want for want in wanted.wanted if isinstance(want, Span)]
    if spans and TYPES[wanted.field] is not str:
        values = _neighbours(rest, wanted.field, spans[:SHOWN])
    else:
        values = _alike(rest, wanted)
    nearest = "; ".join(display.text(wanted.field, value) for value in values) or "none"
    return f"Nearest to {name} = {wanted.written[:80]}: {nearest}"


def _neighbours(rest: Selection, field: str, spans: list[Span]) -> list[Any]:
    """The stored values just below and just above each span."""
    column = field_columns[field]
    found = set()
    for low, high in spans:
        if low is not None:
            below = (
                rest.entries(column).where(~within(field, Span(low, None))).order_by(column.desc())
            )
            found.add(rest.connection.scalar(below.limit(1)))
        if high is not None:
            above = rest.entries(column).where(~within(field, Span(None, high))).order_by(column)
            found.add(rest.connection.scalar(above.limit(1)))
    return sorted(found - {None})


def _alike(rest: Selection, wanted: Filter) -> list[Any]:
    column = field_columns[wanted.field]
    stored = rest.entries(column).where(column.is_not(None)).distinct().limit(CONSIDERED)
    written = wanted.written[:80].lower()

    def unlikeness(value: Any) -> tuple[float, Any]:
        return -SequenceMatcher(None, written, str(value)[:200].lower()).ratio(), value

    return sorted(rest.connection.scalars(stored), key=unlikeness)[:SHOWN]
