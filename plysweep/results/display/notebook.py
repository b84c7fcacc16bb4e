"""Rows and details in a notebook: the terminal's tables, as HTML."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from plysweep.results.display.answer_tables import view_of
from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import Display
from plysweep.scenario.cautions import DOES_NOT_HOLD
from plysweep.scenario.html_tables import html_facts, html_table

if TYPE_CHECKING:
    from plysweep.results.detail import Detail

SHOWN = 60  # rows


def rows_html(kind: str, columns: Sequence[str], rows: Sequence[Any]) -> str:
    if not rows:
        return html_table(columns[:8], [], notes=["No rows."])
    view = view_of(kind, columns, rows[:SHOWN], Display.of("si"))
    if len(rows) <= SHOWN:
        return html_table(view.headers, view.rows, view.caption, view.notes)
    failing = sum(getattr(row, "holds", None) is False for row in rows[SHOWN:])
    more = f"The first {SHOWN} of {len(rows):,} rows; .to_pandas() has them all."
    more += f" Of the others, {failing:,} do not hold." * bool(failing)
    caption = view.caption and f"In these rows: {view.caption}"
    return html_table(view.headers, view.rows, caption, [*view.notes, more])


def row_html(row: Mapping[str, Any]) -> str:
    facts = {name: cell(value) for name, value in row.items() if value is not None}
    return html_facts({"verdict": DOES_NOT_HOLD if row.get("holds") is False else None, **facts})


def detail_html(detail: "Detail") -> str:
    from plysweep.results.display.result_sections import sections

    facts = {"id": detail.id, "status": detail.status, "verdict": detail.verdict}
    tables = [
        html_table(each.headers, each.rows, each.caption, each.notes)
        for each in sections(detail, detail.convention)
        if each.sources
    ]
    return html_facts(facts | {"message": detail.message}, notes=detail.warnings) + "".join(tables)
