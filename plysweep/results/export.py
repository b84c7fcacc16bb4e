"""Taking results to other tools."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, get_args

from plysweep.errors import InputError
from plysweep.models.tables import results
from plysweep.result import FIELDS, Result
from plysweep.results import decks, sheets
from plysweep.results.context import Context, Progress, Warn
from plysweep.results.files import Destination, format_of, replacing
from plysweep.results.query import Order, find
from plysweep.results.selection import Selection
from plysweep.results.text import counted

SUFFIXES = {
    **{".csv": "csv", ".xlsx": "xlsx", ".parquet": "parquet", ".json": "json"},
    **{".bdf": "nastran", ".nas": "nastran", ".dat": "nastran", ".inp": "abaqus"},
}
_SHEETS = {
    "csv": sheets.to_csv,
    "json": sheets.to_json,
    "parquet": sheets.to_parquet,
    "xlsx": sheets.to_xlsx,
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
        selection = _with_layups(selection, context.warn)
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


def _with_layups(selection: Selection, warn: Warn) -> Selection:
    solved = selection.where(results.c.layup.is_not(None))
    if solved.is_empty:
        raise InputError("None of the selected scenarios has a layup. Their `message` says why.")
    if missing := selection.where(results.c.layup.is_(None)).count():
        warn(f"Left out of the deck: {counted(missing, 'scenario')} with no layup.")
    return solved


def _reported(rows: Iterable[Result], total: int, progress: Progress) -> Iterator[Result]:
    for done, row in enumerate(rows):
        if done % 1000 == 0:
            progress(done, total)
        yield row
    progress(total, total)
