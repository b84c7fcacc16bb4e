"""Plots of one result: its stack, and SPT's way to it."""

from collections.abc import Sequence
from typing import Any

from plysweep.errors import InputError
from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import Display
from plysweep.results.plots import style
from plysweep.results.plots.style import Spec
from plysweep.scenario.cautions import shortfall
from plysweep.scenario.fields import Result

MOST_LABELLED_PLIES = 72
SMALLEST_TEXT = 7  # pixels


def stack(result: Result, display: Display) -> Spec:
    """Every ply, from one surface to the other."""
    if not result.ply_angles or not result.thickness_mm:
        raise InputError(f"{result.id} has no layup to draw: {result.message}")
    thickness = display.value("thickness_mm", result.thickness_mm)
    ply = thickness / len(result.ply_angles)
    rows = [
        {"ply": i + 1, "angle": style.angle_name(angle)}
        | {"pale": style.is_pale(style.angle_colour(angle))}
        | {"from": i * ply, "z": (i + 0.5) * ply, "to": (i + 1) * ply}
        for i, angle in enumerate(result.ply_angles)
    ]
    depth = f"depth from the surface [{display.unit('mm')[0]}]"
    layers: list[Spec] = [
        {
            "mark": {"type": "rect", "stroke": "white", "strokeWidth": min(1, 60 / len(rows))},
            "encoding": {
                "x": style.quantity("from", depth, domain=[0, thickness], nice=False),
                "x2": {"field": "to"},
                "color": style.by_angle(result.ply_angles),
                "tooltip": [{"field": "ply"}, {"field": "angle"}],
            },
        },
        {
            "data": {"values": [{"z": thickness / 2}]},
            "mark": {"type": "rule", "strokeDash": [4, 3], "color": style.INK, "y": -8},
            "encoding": {"x": {"field": "z", "type": "quantitative"}, "y2": {"value": "height"}},
        },
    ]
    if len(rows) <= MOST_LABELLED_PLIES:
        ink = {"condition": {"test": "datum.pale", "value": style.INK}, "value": "white"}
        size = f"min(12, 0.9 * width / {len(rows)})"
        text = {"x": {"field": "z", "type": "quantitative"}, "text": {"field": "angle"}}
        mark = {"type": "text", "angle": 270, "fontSize": {"expr": size}}
        mark["opacity"] = {"expr": f"{size} < {SMALLEST_TEXT} ? 0 : 1"}
        layers.append({"mark": mark, "encoding": text | {"color": ink}})
    notes = [style.typeset(result.layup or ""), *_notes(result, display)]
    return style.figure(f"Stack of {len(rows)} plies", notes, rows, height=130, layer=layers)


def history(result: Result, steps: Sequence[Any], display: Display) -> Spec:
    """Both factors at each of SPT's steps, under the load factor that was stored."""
    rows = [
        {"step": number, "factor": name, "value": value}
        | {"phase": step.phase, "layup": style.typeset(step.layup), "note": step.note}
        for number, step in enumerate(steps, start=1)
        for name, value in (("buckling", step.buckling), ("strength", step.strength))
        if value is not None
    ]
    if not rows:
        raise InputError(f"SPT took no steps for {result.id}, so there is no history to draw.")
    tips = [{"field": name} for name in ("step", "phase", "layup", "factor", "note")]
    title = "designs, in the order that SPT tried them"
    across = style.quantity("step", title, zero=False, nice=False, padding=12)
    layers: list[Spec] = [
        {
            "mark": {"type": "line", "point": {"size": 45}, "strokeWidth": 1.6},
            "encoding": {
                "x": across | {"axis": {"tickMinStep": 1, "format": "d"}},
                "y": style.quantity("value", "factor", zero=False, padding=16),
                "color": style.by_category("factor", "factor", ["buckling", "strength"]),
                "tooltip": [*tips, {"field": "value", "type": "quantitative", "format": ".6~r"}],
            },
        },
    ]
    if result.load_factor is not None:
        what = "proven optimum" if result.status == "optimal" else "stored layup"
        level = {"value": result.load_factor, "name": f"{what}: {cell(result.load_factor)}"}
        dashed = {"domain": [level["name"]], "range": [[5, 4]]}
        layers.append(
            {
                "data": {"values": [level]},
                "mark": {"type": "rule", "color": style.MUTED},
                "encoding": {
                    "y": {"field": "value", "type": "quantitative"},
                    "strokeDash": style.by_dash("name", "", dashed),
                },
            }
        )
    layers.append(style.line_at_one("y"))
    return style.figure("SPT's search", _notes(result, display), rows, height=280, layer=layers)


def _notes(result: Result, display: Display) -> list[str]:
    """The plate, and why it may carry less than its load factor says."""
    names = ("label", "material", "a_mm", "b_mm", "governing_case", "nx", "ny", "nxy")
    plate = display.phrase({name: value for name in names if (value := getattr(result, name))})
    cautions = dict.fromkeys(filter(None, [shortfall(result), *result.warnings]))
    return [
        f"{plate} (compression positive), load factor = {cell(result.load_factor)}",
        *[text.partition(". ")[0].rstrip(".") + "." for text in cautions],  # less the advice
    ]
