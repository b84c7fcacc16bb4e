"""Stored results in order: streamed, paged or grouped."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from sqlalchemy import Select, bindparam, func, select

from plysweep.errors import InputError
from plysweep.models.tables import field_columns, joined, results
from plysweep.results.context import Warn
from plysweep.results.display.cell_text import counted
from plysweep.results.display.field_names import field_name, split_names
from plysweep.results.query.paging import Key, Order, ordering, page_keys
from plysweep.results.query.selection import CHUNK, ENTRY_FIELDS, ENTRY_KEY, Selection
from plysweep.results.rows import Row
from plysweep.scenario.fields import ANGLE_FIELDS, FIELDS, Result, in_utc, parse_angles

# Built once, as building so wide a statement takes longer than running it.
_ROWS_AT = (
    select(*field_columns.values(), *ENTRY_KEY)
    .select_from(joined)
    .where(ENTRY_KEY[0] == bindparam("campaign"), ENTRY_KEY[1].in_(bindparam("positions")))
)
NO_LAYUPS = "None of the selected scenarios has a layup. Their `message` says why."
GROUP_FIELDS = (
    *("scenarios", "load_factor_min", "load_factor_mean", "load_factor_max"),
    *("best_layup", "best_id", "not_holding"),
)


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
        rows = _rows_at(selection, page_keys(selection, sort, limit, offset))
    else:
        rows = selection.stream(ordered_rows(selection, FIELDS, sort, limit, offset))
    return map(_result, rows)


def find_all(
    selection: Selection, sort: Sequence[Order], limit: int | None, offset: int
) -> Sequence[Result]:
    """The same, in memory. Many are read as columns; a few are not worth loading Arrow for."""
    if limit is not None and limit <= CHUNK:
        return tuple(find(selection, sort, limit, offset))
    statement = ordered_rows(selection, FIELDS, sort, limit, offset)
    if len(first := list(islice(selection.stream(statement), CHUNK))) < CHUNK:
        return tuple(map(_result, first))
    from plysweep.results.query.result_table import ResultTable

    return ResultTable(selection.batches(statement, limit))


def ordered_rows(
    selection: Selection,
    fields: Iterable[str],
    sort: Sequence[Order],
    limit: int | None,
    offset: int = 0,
) -> Select[Any]:
    """The statement that gives these fields of what `find` finds."""
    columns = [field_columns[name].label(name) for name in dict.fromkeys(fields)]
    statement = selection.entries(*columns).order_by(*ordering(sort))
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


def _rows_at(selection: Selection, keys: Sequence[Key]) -> Iterator[Any]:
    rows: dict[Key, Any] = {}
    for campaign in {campaign for campaign, _ in keys}:
        positions = [position for holder, position in keys if holder == campaign]
        chosen = {"campaign": campaign, "positions": positions}
        rows |= {row[-2:]: row for row in selection.connection.execute(_ROWS_AT, chosen).all()}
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
    ).order_by(*[order.of(grouped.c[order.field]).nulls_last() for order in orders])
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
