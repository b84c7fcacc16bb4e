"""A report as a workbook: the summary, then a sheet for each topic with the rows of every panel."""

from collections.abc import Callable, Iterable, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from plysweep.errors import InputError
from plysweep.results.export.table_files import SHEET_ROWS, new_workbook, write_cell
from plysweep.results.report.contents import Contents, Panel
from plysweep.results.report.margins import HOLDS, VERDICTS
from plysweep.results.report.section import FACTS, AtLeast, Margin, Section
from plysweep.results.report.summary import SIGNERS

_PICTURE_ROWS, _ROW_PIXELS = 7, 20
_WIDTHS = {"no.": 6, "basis": 6, "panel": 22, "layup": 44, "text": 110, "meaning": 60}
_WIDTHS |= dict.fromkeys(("check", "governed by", "first failure", "name", "section"), 34)
_WIDTHS |= dict.fromkeys(("sign", "case", "verdict", "property", "material", "fails by"), 22)
_STYLES: dict[str, dict[str, Any]] = {
    "header": {"bold": True, "bg_color": "#eef1f5", "text_wrap": True, "align": "center"},
    "title": {"bold": True, "font_size": 14},
    "fails": {"bold": True, "font_color": "#a12737", "bg_color": "#fbe3e6"},
    "margin": {"num_format": "+0.0000;[Red]-0.0000"},
    "bound": {"num_format": '"≥ "0.0###'},
    "number": {"num_format": "0.0####"},
    "word": {"indent": 1},
    "text": {"text_wrap": True, "align": "left", "valign": "top"},
}


class _Sheet:
    """Rows are written in order, and leave memory at once."""

    def __init__(self, sheet: Any, styles: dict[str, Any]) -> None:
        self.sheet, self.styles, self.line = sheet, styles, 0
        self.headers: Sequence[str] = ()
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")

    def row(self, values: Sequence[Any], style: str = "") -> None:
        if self.line > SHEET_ROWS:
            raise InputError(
                f"The sheet {self.sheet.name} would pass the {SHEET_ROWS:,} rows that a "
                "spreadsheet holds. Select fewer panels, or write the report as .html."
            )
        for place, value in enumerate(values):
            header = self.headers[place] if place < len(self.headers) else ""
            own = "text" if header == "text" else "word" if isinstance(value, str) else ""
            if isinstance(value, Margin | AtLeast):
                own = "margin" if isinstance(value, Margin) else "bound"
            elif header == "verdict" and value in VERDICTS and value != HOLDS:
                own = "fails"
            elif isinstance(value, float) and value % 1:
                own = "number"
            plain = float(value) if isinstance(value, float) else value
            write_cell(self.sheet, self.line, place, plain, self.styles.get(style or own))
        self.line += 1

    def head(self, headers: Sequence[str]) -> None:
        """Start a table, unless the rows above have these headers."""
        if headers == self.headers:
            return
        if not self.headers:
            for place, header in enumerate(headers):
                self.sheet.set_column(place, place, _WIDTHS.get(header, 15))
        if not self.line:
            self.sheet.freeze_panes(1, 0)
            self.sheet.repeat_rows(0)
        self.line += bool(self.line)
        self.headers = headers
        self.row(headers, "header")


class _Book:
    def __init__(self, book: Any) -> None:
        self.book, self.sheets = book, dict[str, _Sheet]()
        self.styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        self.notes: dict[tuple[str, str], None] = {}

    def sheet(self, topic: str) -> _Sheet:
        if topic not in self.sheets:
            self.sheets[topic] = _Sheet(self.book.add_worksheet(topic), self.styles)
        return self.sheets[topic]

    def add(self, section: Section, lead: dict[str, Any]) -> None:
        """`lead` has the columns that say whose rows these are."""
        sheet, headers = self.sheet(section.topic), section.headers
        lead = lead | dict([section.scope] if section.scope else [])
        if headers == FACTS:
            lead, headers = lead | {"section": section.caption}, ("name", "text")
        sheet.head([*lead, *headers])
        for row in (*section.sources, *section.rest):
            sheet.row([*lead.values(), *row])
        self.notes |= {(section.topic, note): None for note in section.notes}

    def add_panel(self, panel: Panel) -> None:
        lead = {"no.": panel.line.number, "panel": panel.line.name}
        said = [("verdict", panel.line.verdict), ("basis", panel.basis)]
        said += [("warning", notice) for notice in panel.notices]
        for section in (Section("Panels", "Verdict", FACTS, said), *panel.sections):
            self.add(section, lead)
        if panel.picture:
            self.add(Section("Buckled shapes", "", ("text",), [[panel.picture.caption]]), lead)
        if panel.picture and (png := panel.picture.png):
            shapes, height = self.sheet("Buckled shapes"), int.from_bytes(png[20:24])
            scale = min(1, (_PICTURE_ROWS - 1) * _ROW_PIXELS / height)
            image = {"image_data": BytesIO(png), "x_scale": scale, "y_scale": scale}
            shapes.sheet.insert_image(shapes.line, 2, "shape.png", image)
            shapes.line += _PICTURE_ROWS


def write_workbook(path: Path, panels: Iterable[Panel], contents: Callable[[], Contents]) -> None:
    with new_workbook(path) as file:
        book = _Book(file)
        front = book.sheet("Summary")
        for panel in panels:
            book.add_panel(panel)
        report = contents()
        front.row([report.title], "title")
        front.row([report.headline], "title" if report.passed else "fails")
        for name, value in report.overview.sources:
            front.row([None, name, value])
        book.add(report.summary, {})
        front.head(["", "signatures", "name", "signature", "date"])
        for signer in SIGNERS:
            front.row([None, signer])
        for number, sections in enumerate(report.bases, start=1):
            for section in sections:
                book.add(section, {"basis": number})
        book.add(report.assumptions, {})
        book.add(Section("Assumptions", "Notes on the sheets", FACTS, list(book.notes)), {})
