"""Taking results to other tools."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, get_args

from plysweep.errors import InputError
from plysweep.laminate.materials import Material
from plysweep.results.context import Context, Progress
from plysweep.results.display.remarks import unmarked
from plysweep.results.export import decks, table_files
from plysweep.results.export.destination import Destination, format_of, replacing
from plysweep.results.query.filters import parse_filter
from plysweep.results.query.listing import find, ordered_rows, with_layups
from plysweep.results.query.paging import Order
from plysweep.results.query.selection import Selection
from plysweep.scenario.cautions import count_not_holding
from plysweep.scenario.fields import Result

SUFFIXES = {
    **{".csv": "csv", ".xlsx": "xlsx", ".parquet": "parquet", ".json": "json"},
    **{".bdf": "nastran", ".nas": "nastran", ".dat": "nastran", ".inp": "abaqus"},
}
_BY_COLUMN = ("csv", "parquet")
_BY_ROW = {"json": table_files.to_json, "xlsx": table_files.to_xlsx}
ExportFormat = Literal[
    "csv", "xlsx", "parquet", "json", "nastran", "abaqus", "abaqus-sections", "abaqus-materials",
    "calculix",
]  # fmt: skip


def export(
    selection: Selection,
    path: Destination,
    *,
    form: str | None,
    units: str,
    columns: Sequence[str],
    sort: Sequence[Order],
    limit: int | None,
    context: Context,
) -> int:
    """Write the selection to `path`, and return how many results went in."""
    if form is not None and form.lower() not in get_args(ExportFormat):
        choices = ", ".join(get_args(ExportFormat))
        raise InputError(f"The format must be one of {choices}, not {form!r}.")
    form = (form or format_of(path, SUFFIXES)).lower()
    deck_units = decks.deck_units(units)
    if form not in (*_BY_COLUMN, *_BY_ROW):
        selection = with_layups(selection, context.warn)
        return _write_deck(selection, path, form, deck_units, sort, limit, context)
    if deck_units is not decks.DECK_UNITS["si"]:
        context.warn(
            f"Units are for solver decks. The fields of a {form} file stay in mm and N/mm."
        )
    total = selection.count(at_most=limit)
    columns = columns or table_files.all_columns(form)
    with replacing(path, context.warn) as draft:
        if form in _BY_ROW:
            rows = _reported(find(selection, sort, limit), total, context.progress)
            _BY_ROW[form](draft, rows, columns)
        else:
            from plysweep.results.export.column_files import to_csv, to_parquet

            batches = selection.batches(ordered_rows(selection, columns, sort, limit), limit)
            write = to_csv if form == "csv" else to_parquet
            write(draft, _reported(batches, total, context.progress, len), columns)
    if "holds" not in columns and (failing := _not_holding(selection, sort, limit)):
        context.warn(unmarked(failing))
    return total


def _not_holding(selection: Selection, sort: Sequence[Order], limit: int | None) -> int:
    if limit is not None:
        rows = selection.stream(ordered_rows(selection, ["holds"], sort, limit))
        return sum(not holds for (holds,) in rows)
    failing = [*selection.filters, parse_filter("holds", False)]
    return Selection(selection.connection, failing).count()


def _write_deck(
    selection: Selection,
    path: Destination,
    form: str,
    units: decks.DeckUnits,
    sort: Sequence[Order],
    limit: int | None,
    context: Context,
) -> int:
    total = selection.count(at_most=limit)
    rows = _reported(find(selection, sort, limit), total, context.progress)
    plies: dict[Material, None] = {}
    failing = 0

    def with_ply(row: Result) -> tuple[Result, Material]:
        nonlocal failing
        failing += not row.holds
        plies[ply := context.material(row.material_id)] = None
        return row, ply

    with replacing(path) as draft:
        if form == "calculix":
            from plysweep.results.export.calculix import model
            from plysweep.results.query.lookup import as_listed

            [one] = as_listed(selection, [with_ply(_only(rows))[0]], context)
            lines, total = model(one.result, one.scenario, units), 1
        else:
            lines = decks.DECKS[form](map(with_ply, rows), units)
        with draft.open("w", encoding="ascii") as file:
            file.writelines(f"{line}\n" for line in lines)
    if failing and form != "abaqus-materials":
        context.warn(f"{count_not_holding(failing, 0)} The deck's comments say which.")
    if form != "abaqus-sections":
        for assumed in dict.fromkeys(filter(None, map(decks.assumed_moduli, plies))):
            context.warn(assumed)
    return total


def _only(rows: Iterable[Result]) -> Result:
    """The one scenario among `rows`, which several campaigns may hold."""
    first = None
    for row in rows:
        first = first or row
        if row.id != first.id:
            raise InputError(
                f"A CalculiX model is of one result, and that selects several ({first.id}, "
                f"{row.id}). Name one by its id."
            )
    if first is None:
        raise InputError("A CalculiX model is of one result, so the limit cannot be 0.")
    return first


def _reported(
    items: Iterable[Any], total: int, progress: Progress, rows: Callable[[Any], int] = lambda _: 1
) -> Iterator[Any]:
    done = 0
    for item in items:
        if done % 1000 == 0:
            progress(done, total)
        yield item
        done += rows(item)
    progress(total, total)
