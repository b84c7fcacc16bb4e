"""Stored results in order: streamed, paged or grouped."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from sqlalchemy import Select, func, select

from plysweep.errors import InputError
from plysweep.models.collation import sortable
from plysweep.models.tables import field_columns, joined, results
from plysweep.results.context import Warn
from plysweep.results.display.cell_text import counted
from plysweep.results.display.field_names import field_name, split_names
from plysweep.results.query.selection import CHUNK, ENTRY_FIELDS, ENTRY_KEY, Selection
from plysweep.results.rows import Row
from plysweep.scenario.fields import ANGLE_FIELDS, FIELDS, Result, in_utc, parse_angles

Key = tuple[int, ...]  # of an entry

_FIELDS = [field_columns[name].label(name) for name in FIELDS]
NO_LAYUPS = "None of the selected scenarios has a layup. Their `message` says why."
SHORT_WALK = 2_000  # entries
LONG_WALK = 50_000  # several batches, which are not stored in the order of their positions
GROUP_FIELDS = (
    "scenarios",
    "load_factor_min",
    "load_factor_mean",
    "load_factor_max",
    "best_layup",
    "best_id",
    "not_holding",
)


class Order(NamedTuple):
    field: str
    descending: bool


def parse_sort(words: str | Iterable[str] | None, also: Iterable[str] = ()) -> list[Order]:
    """Read `plies,-load_factor`: a minus sign sorts from the largest down."""
    return [
        Order(field_name(word.lstrip("+-"), also), word.startswith("-"))
        for word in split_names(words)
    ]


def check_limit(limit: int | None, name: str = "limit") -> None:
    if limit is not None and (not isinstance(limit, int) or not 0 <= limit < 2**62):
        raise InputError(f"{name} must be a whole number from 0 up, not {limit!r}.")


def find(
    selection: Selection, sort: Sequence[Order] = (), limit: int | None = None, offset: int = 0
) -> Iterator[Result]:
    """Results by `sort`, then in their campaigns' own order. Missing values come last."""
    if limit is not None and limit <= CHUNK:
        keys = (
            _sorted_page(selection, sort, limit, offset)
            if sort
            else _page(selection, limit, offset)
        )
        rows = _rows_at(selection, keys)
    else:
        rows = selection.stream(in_order(selection, FIELDS, sort, limit, offset))
    return map(_result, rows)


def find_all(
    selection: Selection, sort: Sequence[Order], limit: int | None, offset: int
) -> Sequence[Result]:
    """The same, in memory. Many are read as columns; a few are not worth loading Arrow for."""
    if limit is not None and limit <= CHUNK:
        return tuple(find(selection, sort, limit, offset))
    statement = in_order(selection, FIELDS, sort, limit, offset)
    if len(first := list(islice(selection.stream(statement), CHUNK))) < CHUNK:
        return tuple(map(_result, first))
    from plysweep.results.query.result_table import ResultTable

    return ResultTable(selection.batches(statement, limit))


def in_order(
    selection: Selection,
    fields: Iterable[str],
    sort: Sequence[Order],
    limit: int | None,
    offset: int = 0,
) -> Select[Any]:
    """The statement that gives these fields of what `find` finds."""
    columns = [field_columns[name].label(name) for name in dict.fromkeys(fields)]
    order = [_ordering(field_columns[each.field], each) for each in sort]
    statement = selection.entries(*columns).order_by(*order, *ENTRY_KEY)
    return statement.limit(limit).offset(offset or None)


def _result(row: Iterable[Any]) -> Result:
    return Result.from_row(dict(zip(FIELDS, row, strict=False)))


def with_layups(selection: Selection, warn: Warn) -> Selection:
    """The part of a selection that can go into a solver deck."""
    solved = selection.where(results.c.layup.is_not(None))
    if solved.is_empty:
        raise InputError(NO_LAYUPS)
    if missing := selection.where(results.c.layup.is_(None)).count():
        warn(f"Left out of the deck: {counted(missing, 'scenario')} with no layup.")
    return solved


def _ordering(column: Any, order: Order) -> Any:
    column = sortable(column)
    return (column.desc() if order.descending else column.asc()).nulls_last()


def _page(selection: Selection, limit: int, offset: int) -> list[Key]:
    """The keys of a few rows, in their campaigns' order.

    Planners expect matches to be spread evenly, and would walk the entries until the page is full;
    but a sweep puts all of one value together, perhaps at the end. So walk only a little way: from
    the start, then over the entries of results stored no earlier than the first match. Failing
    that, sort the matches by an expression that exists only after the join.
    """

    def keys(statement: Select[Any]) -> list[Key]:
        return list(map(tuple, selection.connection.execute(statement.limit(limit).offset(offset))))

    if not selection.reads_results:
        return keys(selection.keys().order_by(*ENTRY_KEY))
    if len(early := keys(selection.keys_among_first(SHORT_WALK))) == limit:
        return early
    if (first := selection.first_result()) is None:
        return []
    if len(late := keys(selection.keys_among_first(LONG_WALK, first))) == limit:
        return late
    selection = selection.from_result(first)
    return keys(selection.keys().order_by(ENTRY_KEY[0] + 0 * results.c.pk, ENTRY_KEY[1]))


def _sorted_page(selection: Selection, sort: Sequence[Order], limit: int, offset: int) -> list[Key]:
    """The keys of a few sorted rows.

    No index runs from the greatest value down and then on to the missing ones, so rows that have
    the first sort field are asked for first, and the others only if the page is not yet full.
    """
    columns = [field_columns[each.field] for each in sort]
    rest = [*map(_ordering, columns[1:], sort[1:]), *ENTRY_KEY]
    keys = selection.keys(*[each.field for each in sort])
    lead = sortable(columns[0]).desc() if sort[0].descending else sortable(columns[0])
    parts = [
        keys.where(columns[0].is_not(None)).order_by(lead, *rest),
        keys.where(columns[0].is_(None)).order_by(*rest),
    ]
    found: list[Key] = []
    for part in parts:
        rows = selection.connection.execute(part.limit(limit - len(found)).offset(offset))
        found += map(tuple, rows)
        if len(found) == limit or part is parts[-1]:
            break
        passed = select(func.count()).select_from(part.order_by(None).subquery())
        offset = 0 if found else offset - selection.connection.execute(passed).scalar_one()
    return found


def _rows_at(selection: Selection, keys: Sequence[Key]) -> Iterator[Any]:
    rows: dict[Key, Any] = {}
    for campaign in {campaign for campaign, _ in keys}:
        positions = [position for holder, position in keys if holder == campaign]
        statement = select(*_FIELDS, *ENTRY_KEY).select_from(joined)
        statement = statement.where(ENTRY_KEY[0] == campaign, ENTRY_KEY[1].in_(positions))
        rows |= {row[-2:]: row for row in selection.connection.execute(statement)}
    return (rows[key] for key in keys)


def groups(
    selection: Selection, by: Sequence[str], sort: Sequence[Order], limit: int | None, offset: int
) -> Iterator[Row]:
    """For each group: its size, its load factors, its strongest layup, and how many fail."""
    keys = {name: field_columns[name] for name in by}
    by_entry = bool(keys.keys() & set(ENTRY_FIELDS))
    factor = results.c.load_factor
    size = func.count(results.c.pk.distinct()) if by_entry else func.count()
    figures = (size, func.min(factor), func.avg(factor), func.max(factor))
    named: dict[str, Any] = keys | dict(zip(GROUP_FIELDS, figures, strict=False))
    named["not_holding"] = size.filter(~field_columns["holds"])
    for order in sort:
        if order.field not in named:
            raise InputError(f"Groups can be sorted by {', '.join(named)}; not by {order.field}.")
    source = selection.entries if by_entry else selection.scenarios
    summary = source(*[column.label(name) for name, column in named.items()])
    grouped = summary.group_by(*keys.values()).subquery()

    def best(column: Any) -> Any:
        same = [key.is_not_distinct_from(grouped.c[name]) for name, key in keys.items()]
        leaders = selection.entries(column).where(factor == grouped.c.load_factor_max, *same)
        return leaders.order_by(results.c.id).limit(1).correlate(grouped).scalar_subquery()

    orders = [*sort, *[Order(name, False) for name in by]]
    statement = select(
        grouped, best(results.c.layup).label("best_layup"), best(results.c.id).label("best_id")
    ).order_by(*[_ordering(grouped.c[order.field], order) for order in orders])
    rows = selection.stream(statement.limit(limit).offset(offset))
    return (as_row(row._asdict()) for row in rows)


def as_row(values: dict[str, Any]) -> Row:
    """A row whose angle lists and times are as a result has them."""
    for name in ANGLE_FIELDS:
        if values.get(name) not in (None, "auto"):
            values[name] = parse_angles(values[name])
    if "solved_at" in values:
        values["solved_at"] = in_utc(values["solved_at"])
    return Row(values)
