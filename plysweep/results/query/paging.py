"""Which entries make up one page, found without reading all that pass the filters.

Planners expect matches to be spread evenly, and would walk an index until the page is full. But a
sweep puts all of one value together, perhaps at the end. So each walk here has a limit.
"""

from collections.abc import Sequence
from operator import eq
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, Select, false, func, literal, literal_column, select, tuple_

from plysweep.models.collation import sortable
from plysweep.models.engines import scanning
from plysweep.models.store import Condition
from plysweep.models.tables import campaigns, entries, field_columns, results
from plysweep.results.query.selection import ENTRY_KEY, Selection

Key = tuple[int, ...]  # of an entry

SHORT_WALK = 1_000  # entries
LONG_WALK = 50_000  # several batches, which are not stored in the order of their positions
_INDEXED = {index.columns[0].name for index in results.indexes}
_IN_KEY_ORDER = {index.columns[0].name for index in results.indexes if "pk" in index.columns}


class Order(NamedTuple):
    field: str
    descending: bool

    def of(self, column: Any) -> Any:
        return sortable(column).desc() if self.descending else sortable(column).asc()


def ordering(sort: Sequence[Order]) -> list[Any]:
    """By `sort`, with missing values last, and then in the campaigns' own order."""
    return [*[each.of(field_columns[each.field]).nulls_last() for each in sort], *ENTRY_KEY]


def page_keys(selection: Selection, sort: Sequence[Order], limit: int, offset: int) -> list[Key]:
    if sort:
        return _sorted(selection, sort, limit, offset)

    def page(statement: Select[Any]) -> list[Key]:
        return _keys(selection, statement, limit, offset)

    if not selection.on_results:
        return page(selection.keys().order_by(*ENTRY_KEY))
    if len(early := page(_among_first(selection, SHORT_WALK))) == limit:
        return early
    first, few = _first_result(selection)
    if first is None:
        return []
    if not few:
        late = page(_among_first(selection, LONG_WALK, *_stored_since(selection, first)))
        if len(late) == limit:
            return late
    if not _indexed(selection):
        selection = selection.where(results.c.pk >= first)
    # Sort all the matches: this expression exists only after the join.
    return page(selection.keys().order_by(ENTRY_KEY[0] + 0 * results.c.pk, ENTRY_KEY[1]))


def _keys(selection: Selection, statement: Select[Any], limit: int, offset: int) -> list[Key]:
    return list(map(tuple, selection.connection.execute(statement.limit(limit).offset(offset))))


def _indexed(selection: Selection) -> list[Condition]:
    return [test for field, test in selection.by_field if field in _INDEXED]


def _among_first(selection: Selection, rows: int, *counted: Condition) -> Select[Any]:
    """In order, the matches among the first `rows` entries that meet the conditions `counted`."""
    walk = select(*ENTRY_KEY, entries.c.result_pk).where(*selection.on_entries, *counted)
    first = walk.order_by(*ENTRY_KEY).limit(rows).subquery()
    passes = select(results.c.pk).where(results.c.pk == first.c.result_pk, *selection.on_results)
    # As a value, not a join: no planner can then choose to start from `results`. The subquery's
    # order is kept. Asked for it again, a planner may walk to the end before it gives a row.
    return select(*first.c["campaign_pk", "position"]).where(passes.scalar_subquery().is_not(None))


def _stored_since(selection: Selection, first: int) -> list[Condition]:
    """The entries whose results have keys from `first` up, and where those can start."""
    since = entries.c.result_pk + 0 >= first  # with + 0, no index serves
    chosen, earliest = selection.campaign_keys, first - campaigns.c.key_offset
    start = select(campaigns.c.pk, func.coalesce(earliest, 0))
    start = start.where(func.coalesce(earliest, 0) < campaigns.c.positions)
    start = start if chosen is None else start.where(campaigns.c.pk.in_(chosen))
    key = selection.connection.execute(start.order_by(campaigns.c.pk).limit(1)).first()
    if key is None:
        return [false()]
    campaign, position = (literal(part, BigInteger) for part in key)
    if chosen == [key[0]]:
        return [since, entries.c.campaign_pk == campaign, entries.c.position >= position]
    return [since, tuple_(*ENTRY_KEY) >= tuple_(campaign, position)]


def _first_result(selection: Selection) -> tuple[int | None, bool]:
    """The least key of a result that passes, and whether such results are known to be few."""
    connection, pk = selection.connection, results.c.pk
    first = select(func.min(pk)).where(*selection.on_results)
    if not _indexed(selection):
        with scanning(connection):
            return connection.scalar(first), False
    for field, test in selection.by_field:
        if field in _IN_KEY_ORDER and getattr(test, "operator", None) is eq:
            # Its index gives its own first match at once, and ours is often near that.
            start = connection.scalar(select(func.min(pk)).where(test)) or 0
            if near := connection.scalar(first.where(pk.between(start, start + SHORT_WALK))):
                return near, False
    by_index = first.with_only_columns(func.min(pk + 0), func.count())
    least, matches = connection.execute(by_index).one()
    return least, matches <= SHORT_WALK


def _sorted(selection: Selection, sort: Sequence[Order], limit: int, offset: int) -> list[Key]:
    """No index runs from the greatest value down and then on to the missing ones. So rows that
    have the first sort field are asked for first, and the others if the page is not yet full."""
    lead, rest = field_columns[sort[0].field], ordering(sort[1:])
    keys = selection.keys(*[each.field for each in sort])
    having = keys.where(lead.is_not(None))
    in_order = having.order_by(sort[0].of(lead), *rest)
    if (near_top := _near_top(selection, sort[0])) is not None:
        found = _keys(selection, in_order.where(near_top), limit, offset)
        if len(found) == limit:
            return found
    if len(found := _keys(selection, in_order, limit, offset)) == limit:
        return found
    passed = select(func.count()).select_from(having.subquery())
    offset = 0 if found else offset - selection.connection.execute(passed).scalar_one()
    lacking = keys.where(lead.is_(None)).order_by(*rest)
    return found + _keys(selection, lacking, limit - len(found), offset)


def _near_top(selection: Selection, order: Order) -> Condition | None:
    """SQLite sorts all that a filter's index gives it, however many. If they are many, this
    condition has it first walk the sort's own index, for no more rows than it would have sorted."""
    connection, indexed = selection.connection, _indexed(selection)
    if connection.dialect.name != "sqlite" or order.field not in _INDEXED or not indexed:
        return None
    matches = select(results.c.pk).where(*indexed).limit(LONG_WALK).subquery()
    rows = connection.execute(select(func.count()).select_from(matches)).scalar_one()
    if rows <= SHORT_WALK:
        return None
    column = results.c[order.field]
    down = select(column).where(column.is_not(None)).order_by(order.of(column))
    if (end := connection.scalar(down.offset(rows).limit(1))) is None:
        return None
    before = column > end if order.descending else column < end
    return func.likelihood(before, literal_column("0.000001"))
