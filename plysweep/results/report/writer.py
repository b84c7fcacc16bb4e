"""Writing the report of many panels. Only one panel's analysis is in memory at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from plysweep.errors import InputError
from plysweep.limits import MAX_REPORT_PANELS
from plysweep.results.context import Context
from plysweep.results.display.cell_text import cell
from plysweep.results.display.result_sections import panel_sections
from plysweep.results.export.destination import Destination, format_of, replacing
from plysweep.results.query.listing import find
from plysweep.results.query.lookup import Listed, as_listed, explained
from plysweep.results.query.paging import Order
from plysweep.results.query.selection import Selection
from plysweep.results.report import summary
from plysweep.results.report.basis import assumptions, basis, basis_key
from plysweep.results.report.contents import Contents, Panel
from plysweep.results.report.html_file import write_html
from plysweep.results.report.margins import HOLDS
from plysweep.results.report.picture import buckled_shape
from plysweep.results.report.unfinished import unfinished
from plysweep.results.report.xlsx_file import write_workbook

FORMATS = {".html": "html", ".htm": "html", ".xlsx": "xlsx"}


class Chosen(NamedTuple):
    """All that a report reads from the database, so that no transaction waits on the analysis."""

    panels: list[Listed]
    filters: str
    unfinished: str | None


def choose(
    selection: Selection, sort: Sequence[Order], limit: int | None, context: Context
) -> Chosen:
    total = selection.count(at_most=limit)
    if not total:
        raise InputError("A report needs at least one panel. Raise the limit.")
    if total > MAX_REPORT_PANELS:
        raise InputError(
            f"That selects {total:,} results, and a report takes at most {MAX_REPORT_PANELS:,}. "
            "Narrow it with filters such as --campaign or --holds false, or use `export` for a "
            "table of any size."
        )
    said = [f"{each.field} = {each.written}" for each in selection.filters]
    if total == limit and (matches := selection.count()) > total:
        said.append(f"only the first {total:,} of {matches:,} results")
    panels = list(as_listed(selection, list(find(selection, sort, total)), context))
    missing = unfinished(selection, [each.result for each in panels])
    return Chosen(panels, "; ".join(said) or "every stored result", missing)


def write_report(chosen: Chosen, path: Destination, units: str | None, context: Context) -> int:
    """Returns the number of panels."""
    write = write_html if format_of(path, FORMATS) == "html" else write_workbook
    display, total = chosen.panels[0].convention.in_units(units).display, len(chosen.panels)
    lines: list[summary.Line] = []
    bases: dict[object, tuple[int, Listed]] = {}

    def panels() -> Iterator[Panel]:
        for number, listed in enumerate(chosen.panels, start=1):
            context.progress(number - 1, total)
            detail, convention = explained(listed), listed.convention.in_units(units)
            shared = basis_key(listed.scenario)
            rests_on, _ = bases.setdefault((shared, convention.display), (len(bases) + 1, listed))
            lines.append(summary.Line.of(number, detail))
            notices = [text for text in detail.warnings if text not in (detail.message or "")]
            notices = [detail.message, *notices] if detail.message else notices
            sections = panel_sections(detail, convention)
            yield Panel(lines[-1], notices, sections, buckled_shape(detail), rests_on)

    def contents() -> Contents:
        names = ", ".join(dict.fromkeys(cell(line.result.campaign) for line in lines))
        return Contents(
            title=f"Stress report: {names}",
            headline=". ".join(filter(None, [summary.headline(lines), chosen.unfinished])),
            passed=not chosen.unfinished and all(line.verdict == HOLDS for line in lines),
            overview=summary.overview(lines, display, {"selection": chosen.filters}),
            summary=summary.table(lines, display),
            bases=[
                basis(listed.scenario, listed.convention.in_units(units).display)
                for _, listed in bases.values()
            ],
            assumptions=assumptions(),
        )

    with replacing(path, context.warn) as draft:
        write(draft, panels(), contents)
    context.progress(total, total)
    if any(line.verdict != HOLDS for line in lines):
        context.warn(f"{summary.headline(lines)}. The report lists them first.")
    if chosen.unfinished:
        context.warn(f"{chosen.unfinished}. The report lacks those.")
    return total
