"""The ply table, with plies down and panels across, as a file."""

from collections.abc import Sequence
from pathlib import Path

from plysweep.results.blend.overview import headline
from plysweep.results.blend.question import BLEND_FIELDS, Blended
from plysweep.results.context import Warn
from plysweep.results.display.cell_text import printable
from plysweep.results.display.field_names import Display
from plysweep.results.export import decks
from plysweep.results.export.csv_json import as_text, write_csv
from plysweep.results.export.destination import Destination, check_writable, format_of, replacing
from plysweep.results.export.table_files import new_workbook, write_cell
from plysweep.results.plots import figure, style
from plysweep.results.rows import Row
from plysweep.scenario.cautions import DOES_NOT_HOLD

FORMATS = {".xlsx": "xlsx", ".csv": "csv", **figure.SUFFIXES}
FORMATS |= dict.fromkeys([".bdf", ".nas", ".dat"], "nastran")
PLY_HEIGHT, NARROWEST_PANEL = 11, 14  # pixels


def check_output(path: Destination) -> None:
    format_of(path, FORMATS)
    check_writable(path)


def write_output(blended: Blended, path: Destination, display: Display, warn: Warn) -> None:
    form, rows = format_of(path, FORMATS), blended.rows
    with replacing(path, warn) as draft:
        if form == "xlsx":
            _write_workbook(draft, rows, display)
        elif form == "csv":
            with draft.open("w", encoding="utf-8", newline="") as file:
                write_csv(file.write, list(map(as_text, _header(rows))), _ply_table(rows))
        elif form == "nastran":
            laminates = [(result, blended.scenarios[0].material) for result in blended.results]
            units = decks.deck_units("us" if display.us else "si")
            lines = decks.nastran(laminates, units, [r.ply_ids for r in rows])
            draft.write_text("".join(f"{line}\n" for line in lines), "ascii")
        else:
            draft.write_bytes(figure.render(_drawing(rows, display), form))


def _header(rows: Sequence[Row]) -> list[str]:
    return ["ply", "angle", *[row.label for row in rows]]


def _ply_table(rows: Sequence[Row]) -> list[list[float | None]]:
    """Each ply's id and angle, then its angle again under each panel that has it."""
    stacks = [dict(zip(row.ply_ids, row.ply_angles, strict=True)) for row in rows]
    angles = {ply: angle for stack in stacks for ply, angle in stack.items()}
    return [[ply, angles[ply], *[stack.get(ply) for stack in stacks]] for ply in sorted(angles)]


def _write_workbook(path: Path, rows: Sequence[Row], display: Display) -> None:
    with new_workbook(path) as book:
        bold, red = book.add_format({"bold": True}), {"bold": True, "font_color": style.FAILS}
        failing, table = book.add_format(red), _ply_table(rows)
        fills = {
            angle: book.add_format({"bg_color": style.angle_colour(angle), "font_color": ink})
            for angle in {line[1] or 0 for line in table}
            for ink in [style.INK if style.is_pale(style.angle_colour(angle)) else "white"]
        }
        plies = book.add_worksheet("plies")
        plies.freeze_panes(1, 2)
        for place, title in enumerate(_header(rows)):
            plies.set_column(place, place, min(max(len(title) + 2, 6), 30))
            holds = place < 2 or rows[place - 2].holds
            write_cell(plies, 0, place, title, bold if holds else failing)
        for number, line in enumerate(table, start=1):
            for place, value in enumerate(line):
                write_cell(plies, number, place, value, fills[line[1] or 0] if place > 1 else None)

        panels = book.add_worksheet("panels")
        panels.freeze_panes(1, 1)
        panels.set_column(0, len(BLEND_FIELDS), 16)
        panels.write_row(0, 0, BLEND_FIELDS, bold)
        for number, row in enumerate(rows, start=1):
            for place, value in enumerate(row.values()):
                write_cell(panels, number, place, value, None if row.holds else failing)
        write_cell(panels, len(rows) + 2, 0, headline(list(rows), display), bold)


def _drawing(rows: Sequence[Row], display: Display) -> style.Spec:
    """From the thickest panel of each group to the thinnest: a ply drops where its bar ends."""
    ordered = sorted(rows, key=lambda row: (row.group, -row.plies))
    names = [
        f"{printable(row.label)} ({row.plies}{'' if row.holds else f', {DOES_NOT_HOLD}'})"
        for row in ordered
    ]
    values = [
        {"panel": name, "ply": ply, "angle": style.angle_name(angle)}
        for name, row in zip(names, ordered, strict=True)
        for ply, angle in zip(row.ply_ids, row.ply_angles, strict=True)
    ]
    across = {"title": "panel (plies)", "scale": {"domain": names}, "axis": {"labelAngle": -45}}
    down = {"title": "global ply id", "scale": {"paddingInner": 0.15}, "axis": {"labelFontSize": 9}}
    return style.figure(
        "Ply drops",
        [headline(list(rows), display)],
        values,
        width=max(style.WIDTH, NARROWEST_PANEL * len(rows)),
        height=PLY_HEIGHT * max(max(row.ply_ids) for row in rows),
        mark="rect",
        encoding={
            "x": {"field": "panel", "type": "nominal", **across},
            "y": {"field": "ply", "type": "ordinal", **down},
            "color": style.by_angle([angle for row in rows for angle in row.ply_angles]),
            "tooltip": [{"field": name} for name in ("panel", "ply", "angle")],
        },
    )
