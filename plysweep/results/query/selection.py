"""The stored results that pass some filters, as SQL."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from copy import copy
from typing import Any

from sqlalchemy import (
    BigInteger,
    Connection,
    Select,
    and_,
    false,
    func,
    literal,
    or_,
    select,
    true,
)

from plysweep.models.collation import sortable
from plysweep.models.store import Condition, Store
from plysweep.models.tables import campaigns, entries, field_columns, field_tables, joined, results
from plysweep.results.display.plain_text import plain
from plysweep.results.query.filters import MAX_VALUES, Filter, Flag, Span
from plysweep.scenario.fields import TYPES

ENTRY_KEY = (entries.c.campaign_pk, entries.c.position)
CHUNK = 2000  # rows held in memory at a time
FEW = 4
MOST_NAMES = 100_000  # looked through for one that is spelled plainly
LARGE = 0.2  # as a share of all the entries
ENTRY_FIELDS = tuple(name for name, table in field_tables.items() if table is not results)
# Text that may hold commas of its own, or that is compared as it was read.
_VERBATIM = (
    *("layup", "spt_layup", "given_layup", "fixed_mode", "load_cases"),
    *("message", "id", "material_id"),
)


class Selection:
    """Builds statements over the filtered results, on one connection."""

    def __init__(self, connection: Connection, filters: Sequence[Filter] = ()) -> None:
        self.connection = connection
        self.filters = tuple(filters)
        self._streams = ExitStack()
        self.campaign_keys: list[int] | None = None  # if a filter chooses among them
        self._is_large = False  # it chooses a large share of the database, but not all
        tests = ((each.field, self._condition(each)) for each in filters)
        self.by_field = [(field, test) for field, test in tests if test is not true()]
        self.on_entries = [test for field, test in self.by_field if field in ENTRY_FIELDS]
        self.on_results = [test for field, test in self.by_field if field not in ENTRY_FIELDS]

    def where(self, *conditions: Condition) -> "Selection":
        """The part of this selection that meets conditions on the `results` table."""
        part = copy(self)
        part.on_results = [*self.on_results, *conditions]
        return part

    def stream(self, statement: Select[Any]) -> Iterator[Any]:
        """Rows a chunk at a time, so that memory does not grow with their number."""
        rows = self.connection.execute(statement.execution_options(yield_per=CHUNK))
        return iter(self._streams.enter_context(rows))

    def batches(self, statement: Select[Any], limit: int | None = None) -> Iterator[Any]:
        """The same as Arrow record batches. `limit` is the statement's own."""
        from plysweep.results.query.arrow_columns import stream_columns

        batches = stream_columns(self.connection, statement, limit)
        return self._streams.enter_context(closing(batches))

    def close(self) -> None:
        """End the streams that were not read to their end, here or in any part."""
        self._streams.close()

    def entries(self, *columns: Any) -> Select[Any]:
        """One row for each campaign and scenario, as in the `optima` view."""
        return select(*columns).select_from(joined).where(*self.on_entries, *self.on_results)

    def keys(self, *sorted_by: str) -> Select[Any]:
        """The keys of those rows, from no more tables than the filters and a sort need."""
        statement = select(*ENTRY_KEY).where(*self.on_entries, *self.on_results)
        if "campaign" in sorted_by:
            return statement.select_from(joined)
        if self.on_results or any(field_tables[name] is results for name in sorted_by):
            return statement.join_from(entries, results, results.c.pk == entries.c.result_pk)
        return statement

    def scenarios(self, *columns: Any) -> Select[Any]:
        """One row for each scenario, however many campaigns hold it."""
        statement = select(*columns).select_from(results).where(*self.on_results)
        if not self.on_entries:
            return statement
        held = select(entries.c.result_pk).where(*self.on_entries)
        if self._is_large and len(self.on_entries) == 1:  # SQLite would list all that are held
            return statement.where(held.where(entries.c.result_pk == results.c.pk).exists())
        return statement.where(results.c.pk.in_(held.correlate(None)))

    @property
    def is_empty(self) -> bool:
        return not self.exceeds(0)

    def exceeds(self, rows: int) -> bool:
        return self.count(at_most=rows + 1) > rows

    def count(self, at_most: int | None = None) -> int:
        rows = self.keys().limit(at_most).subquery()
        return self.connection.execute(select(func.count()).select_from(rows)).scalar_one()

    def material_names(self, material_ids: Iterable[str]) -> dict[str, str]:
        """What the campaigns call each material. Two that share a name are told apart by id."""
        wanted, name = list(material_ids), entries.c.material
        if len(wanted) > FEW:  # as when a property is sampled
            each_once = self.entries(results.c.material_id, func.min(sortable(name)).label("name"))
            rows = self.connection.execute(each_once.group_by(results.c.material_id))
            names = {row.material_id: row.name for row in rows}
        else:
            first = self.entries(name).limit(1)
            names = {
                each: self.connection.scalar(first.where(results.c.material_id == each)) or each
                for each in wanted
            }
        uses = Counter(names.values())
        return {
            each: f"{text} ({each[:6]})" if uses[text] > 1 else text for each, text in names.items()
        }

    def _condition(self, wanted: Filter) -> Condition:
        passes = or_(false(), *[self._passes(wanted.field, want) for want in wanted.wanted])
        return self._in_campaigns(passes) if wanted.field == "campaign" else passes

    def _in_campaigns(self, named: Condition) -> Condition:
        """By key, so that the planner can walk `entries` in order.

        A large share of the database is put as "none of the others", which no index serves: the
        planner then starts from the index of a sort or of another filter, and stops early.
        """
        found = self.connection.execute(
            select(campaigns.c.pk, campaigns.c.stored, named.label("chosen"))
        ).all()
        self.campaign_keys = [pk for pk, _, chosen in found if chosen]
        if sum(size for _, size, chosen in found if chosen) <= LARGE * sum(row[1] for row in found):
            return entries.c.campaign_pk.in_(self.campaign_keys)
        others = [pk for pk, _, chosen in found if not chosen]
        self._is_large = bool(others)
        return entries.c.campaign_pk.not_in(others) if others else true()

    def _passes(self, field: str, want: Any) -> Condition:
        column = field_columns[field]
        if isinstance(want, Flag):
            return field_columns[want.field] == true()
        if isinstance(want, Span):
            return within(field, want)
        if want is not None and TYPES[field] is str and field not in _VERBATIM:
            return self._reads(field, want)
        return column == want

    def _reads(self, field: str, text: str) -> Condition:
        """Commas part a list and `*` stands for anything, unless that very text is stored.

        A name may also be typed as it is printed where the encoding lacks some of its letters.
        """
        column = field_columns[field]
        text = text.upper() if field == "edges" else text
        is_list = "," in text or "*" in text
        if not is_list and field not in ENTRY_FIELDS:
            return column == text
        if self.connection.scalar(select(column).where(column == text).limit(1)) is not None:
            return column == text
        if field in ENTRY_FIELDS and "*" not in text:
            stored = self.connection.scalars(select(column).distinct().limit(MOST_NAMES))
            spelled = plain(text)
            if meant := [n for n in stored if n and not n.isascii() and plain(n) == spelled]:
                return column.in_(meant)
        if not is_list:
            return column == text
        pieces = [piece.strip() for piece in text.split(",")]
        patterns = [piece for piece in pieces if "*" in piece][:MAX_VALUES]
        return or_(column.in_(pieces), *[column.ilike(_like(p), escape="/") for p in patterns])


@contextmanager
def selecting(store: Store, filters: Sequence[Filter]) -> Iterator[Selection]:
    """A selection on a connection of its own, which lasts as long as the block."""
    with store.reading() as connection, closing(Selection(connection, filters)) as selection:
        yield selection


def within(field: str, span: Span) -> Condition:
    column = field_columns[field]
    low, high = span
    if TYPES[field] is int:  # bounds of the column's own type, so that its index serves
        low = None if low is None else math.ceil(_clipped(low))
        high = None if high is None else math.floor(_clipped(high))
        if low is not None and low == high:
            return column == literal(low, BigInteger)
        low, high = (None if end is None else literal(end, BigInteger) for end in (low, high))
    ends = [column >= low if low is not None else true()]
    ends.append(column <= high if high is not None else true())
    return and_(*ends)


def _clipped(value: float) -> float:
    return max(-1e18, min(1e18, value))


def _like(pattern: str) -> str:
    for special in "/%_":
        pattern = pattern.replace(special, f"/{special}")
    return pattern.replace("*", "%")
