"""Stored results in order: streamed, paged or grouped."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Select, func, select

from plysweep.errors import InputError
from plysweep.models.tables import entries, field_columns, results
from plysweep.result import ANGLE_FIELDS, FIELDS, Result, parse_angles
from plysweep.results.fields import field_name, split_names
from plysweep.results.rows import Row
from plysweep.results.selection import ENTRY_FIELDS, Selection

ENTRY_ORDER = (entries.c.campaign_pk, entries.c.position)
CHUNK = 2000  # rows held in memory at a time
GROUP_FIELDS = (
    "scenarios",
    "load_factor_min",
    "load_factor_mean",
    "load_factor_max",
    "best_layup",
    "best_id",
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


def stream(selection: Selection, statement: Select[Any]) -> Iterator[Any]:
    """Rows a chunk at a time, so that memory does not grow with their number."""
    with selection.connection.execute(statement.execution_options(yield_per=CHUNK)) as rows:
        yield from rows


def find(
    selection: Selection, sort: Sequence[Order] = (), limit: int | None = None, offset: int = 0
) -> Iterator[Result]:
    """Results by `sort`, then in their campaigns' own order. Missing values come last."""
    statement = selection.entries(*[field_columns[name].label(name) for name in FIELDS])
    statement = statement.order_by(
        *[_ordering(field_columns[o.field], o) for o in sort], *ENTRY_ORDER
    )
    rows = stream(selection, statement.limit(limit).offset(offset or None))
    return (Result.from_row(dict(zip(FIELDS, row, strict=True))) for row in rows)


def _ordering(column: Any, order: Order) -> Any:
    return (column.desc() if order.descending else column.asc()).nulls_last()


def groups(
    selection: Selection, by: Sequence[str], sort: Sequence[Order], limit: int | None, offset: int
) -> Iterator[Row]:
    """For each group: its size, the spread of its load factors, and its strongest layup."""
    keys = [field_columns[name] for name in by]
    factor = results.c.load_factor
    rank = func.row_number().over(
        partition_by=keys, order_by=[factor.desc().nulls_last(), results.c.id]
    )
    wanted = [*[key.label(name) for key, name in zip(keys, by, strict=True)], rank.label("rank")]
    wanted += [factor.label("factor"), results.c.layup.label("stack"), results.c.id.label("hash")]
    if set(by) & set(ENTRY_FIELDS):
        ranked = selection.entries(*wanted).subquery()
    else:
        ranked = selection.scenarios(*wanted).subquery()
    summaries = (
        func.count(ranked.c.hash.distinct()),
        func.min(ranked.c.factor),
        func.avg(ranked.c.factor),
        func.max(ranked.c.factor),
        func.max(ranked.c.stack).filter(ranked.c.rank == 1),
        func.max(ranked.c.hash).filter(ranked.c.rank == 1),
    )
    columns: dict[str, Any] = {name: ranked.c[name] for name in by}
    columns |= dict(zip(GROUP_FIELDS, summaries, strict=True))
    for order in sort:
        if order.field not in columns:
            raise InputError(f"Groups can be sorted by {', '.join(columns)}; not by {order.field}.")
    orders = [*sort, *[Order(name, False) for name in by]]
    statement = (
        select(*[column.label(name) for name, column in columns.items()])
        .group_by(*[ranked.c[name] for name in by])
        .order_by(*[_ordering(columns[order.field], order) for order in orders])
    )
    return (
        as_row(row._asdict()) for row in stream(selection, statement.limit(limit).offset(offset))
    )


def as_row(values: dict[str, Any]) -> Row:
    """A row whose angle lists are numbers, as a result's are."""
    for name in ANGLE_FIELDS:
        if values.get(name) not in (None, "auto"):
            values[name] = parse_angles(values[name])
    return Row(values)
