"""Taking results to other tools."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, get_args

from plysweep.errors import InputError
from plysweep.results.context import Context, Progress
from plysweep.results.export import decks, table_files
from plysweep.results.export.destination import Destination, format_of, replacing
from plysweep.results.query.listing import Order, find, with_layups
from plysweep.results.query.selection import Selection
from plysweep.scenario.fields import FIELDS, Result

SUFFIXES = {
    **{".csv": "csv", ".xlsx": "xlsx", ".parquet": "parquet", ".json": "json"},
    **{".bdf": "nastran", ".nas": "nastran", ".dat": "nastran", ".inp": "abaqus"},
}
_SHEETS = {
    "csv": table_files.to_csv,
    "json": table_files.to_json,
    "parquet": table_files.to_parquet,
    "xlsx": table_files.to_xlsx,
}
ExportFormat = Literal[
    "csv", "xlsx", "parquet", "json", "nastran", "abaqus", "abaqus-sections", "abaqus-materials"
]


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
    if form in decks.DECKS:
        selection = with_layups(selection, context.warn)
    elif units != "si":
        context.warn(
            f"Units are for solver decks. The fields of a {form} file stay in mm and N/mm."
        )
    rows = find(selection, sort, limit)
    total = selection.count(at_most=limit)
    with replacing(path) as draft:
        rows = _reported(rows, total, context.progress)
        if form in _SHEETS:
            _SHEETS[form](draft, rows, columns or list(FIELDS))
        else:
            lines = decks.DECKS[form](
                ((row, context.material(row.material_id)) for row in rows), deck_units
            )
            with draft.open("w", encoding="ascii") as file:
                file.writelines(f"{line}\n" for line in lines)
    if form in ("abaqus", "abaqus-materials"):
        context.warn(decks.ABAQUS_ASSUMES)
    return total


def _reported(rows: Iterable[Result], total: int, progress: Progress) -> Iterator[Result]:
    for done, row in enumerate(rows):
        if done % 1000 == 0:
            progress(done, total)
        yield row
    progress(total, total)
