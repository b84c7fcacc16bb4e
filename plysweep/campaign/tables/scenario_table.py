"""Adds a scenario table to the draft of its campaign."""

from collections.abc import Sequence
from typing import Any

from plysweep.campaign.assembly import Draft
from plysweep.campaign.ply_definitions import find_name
from plysweep.campaign.tables.cells import Bad
from plysweep.campaign.tables.columns import Table, read_table
from plysweep.campaign.tables.joining import Joiner
from plysweep.campaign.tables.panels import read_panels
from plysweep.errors import InputError


def add_table(draft: Draft, source: Any, sheet: str | None, ignored: Sequence[str]) -> None:
    """Read a table file or a DataFrame into the draft, which holds the campaign file's values."""
    table = read_table(source, sheet, ignored, draft.problems, draft.reads_layup)
    _keep_wanted_layups(table, draft)
    if "material" in table.columns:
        _find_materials(table.columns["material"], draft)
    joiner = Joiner(draft, table)
    scenarios = read_panels(joiner) if "case" in table.columns else joiner.single_rows()
    draft.problems.stop_if_any(rows_too=not scenarios.rows)
    joiner.warn()
    draft.table, draft.table_name, draft.table_keys = scenarios, table.name, joiner.keys
    draft.model_marks = table.model_marks
    draft.units |= table.units


def _keep_wanted_layups(table: Table, draft: Draft) -> None:
    draft.checks = draft.reads_layup or "check" in table.columns.get("method", ())
    if not draft.reads_layup and "layup" in table.columns:
        del table.columns["layup"]
        draft.problems.warn(f'{table.name}: ignored the column layup, as no method is "check".')


def _find_materials(cells: list[Any], draft: Draft) -> None:
    """Spell each name in the column as its material's definition does."""
    found: dict[str, str | Bad] = {}
    for name in {cell for cell in cells if isinstance(cell, str)}:
        try:
            found[name] = find_name(name, draft.materials, "column 'material'")
        except InputError as error:
            found[name] = Bad(str(error))
    cells[:] = [found.get(cell, cell) for cell in cells]
