"""Plots of many scenarios: curves, maps and ply shares."""

from collections import Counter
from typing import Any

from plysweep.errors import InputError
from plysweep.results.display.field_names import FACTORS, Display, plain_title
from plysweep.results.plots import channels, style
from plysweep.results.plots.groups import name_groups, tell_apart
from plysweep.results.plots.style import Spec
from plysweep.results.query.slices import Slice
from plysweep.scenario.fields import parse_angles

PANEL_PITCH = 1.3  # from one panel of shares to the next, as a multiple of a panel's height


def curves(cut: Slice, display: Display, x: str, y: str) -> Spec:
    """`y` against `x`, a curve for each group. A point's shape says which failure governs."""
    groups = name_groups(cut, display)
    rows = channels.placed_rows(cut, display, groups.names, x=x, y=y)
    encoding = {
        "x": channels.position(cut, display, "x", x, zero=False, nice=False, padding=12),
        "y": channels.position(cut, display, "y", y),
        "color": {"value": style.SERIES[0]},
    }
    size = 55 if len(rows) < 60 else 26
    points: Spec = {
        "mark": {"type": "point", "filled": True, "size": size, "opacity": 1, "cursor": "pointer"},
        "encoding": {"tooltip": channels.tooltip(cut, display, x=x, y=y), **style.outline()},
    }
    if failures := sorted({row["governed_by"] for row in rows} & {"buckling", "strength"}):
        shapes = [{"buckling": "circle", "strength": "triangle-up"}[name] for name in failures]
        points["encoding"]["shape"] = {
            "field": "governed_by",
            "title": "governed by",
            "scale": {"domain": failures, "range": shapes},
            "legend": {"symbolFillColor": style.MUTED},
        }
    line: Spec = {"mark": {"type": "line", "strokeWidth": 1.8}}
    if cut.groups:
        encoding["color"], line["encoding"] = tell_apart(cut, groups, rows, display)
        pick = {"type": "point", "fields": [encoding["color"]["field"]]}
        points["params"] = [{"name": "chosen", "select": pick, "bind": "legend"}]
        encoding["opacity"] = {"condition": {"param": "chosen", "value": 1}, "value": 0.12}
    apart = cut.scattered or x == "label"  # nothing lies between one panel and the next
    drawn = {"encoding": encoding, "layer": [points] if apart else [line, points]}
    title = f"{plain_title(y)} against {plain_title(x)}"
    return _figure(title, cut, rows, layer=[drawn, *_ones(x=x, y=y)])


def design_map(cut: Slice, display: Display, x: str, y: str, color: str) -> Spec:
    """`color` over `x` and `y`: cells where the scenarios form a grid, or else points."""
    for point in cut.points:
        point["mode"] = None if point["mode_m"] is None else (point["mode_m"], point["mode_n"])
    rows = channels.placed_rows(cut, display, name_groups(cut, display).names, x=x, y=y)
    colour = _colour(cut, display, rows, color)
    tips = channels.tooltip(cut, display, x=x, y=y, color=color)
    encoding: Spec = {"color": colour, "tooltip": tips}
    cells = len({row["x"] for row in rows}) * len({row["y"] for row in rows})
    if cut.scattered or len(rows) < 0.6 * cells:
        for axis, name in (("x", x), ("y", y)):
            encoding[axis] = channels.position(cut, display, axis, name, zero=False)
        mark = {"type": "circle", "size": 80, "opacity": 0.9, "cursor": "pointer"}
        dot = 14.0
    else:
        for axis, name in (("x", x), ("y", y)):
            encoding |= channels.cells(cut, display, rows, axis, name)
        gap = 0.6 if cells <= 2500 else 0
        mark = {"type": "rect", "cursor": "pointer", "stroke": "white", "strokeWidth": gap}
        dot = min(36, 20_000 / max(cells, 1))
    place = {axis: channels.centre(encoding, axis) for axis in "xy"}
    rings = style.rings(rows, place | {"tooltip": tips}, dot)
    title = f"{plain_title(color)} over {plain_title(x)} and {plain_title(y)}"
    return _figure(
        title, cut, rows, layer=[{"mark": mark, "encoding": encoding}, *rings, *_ones(x=x, y=y)]
    )


def _colour(cut: Slice, display: Display, rows: list[Spec], name: str) -> Spec:
    """Give each row of a map its `color`, and return the channel."""
    by_id = {point["id"]: point[name] for point in cut.points}
    values = [by_id[row["id"]] for row in rows]
    is_scale = channels.is_quantity(name) and name not in ("mode_m", "mode_n", "failure_angle")
    for row, value in zip(rows, values, strict=True):
        row["color"] = (
            display.value(name, value) if is_scale else channels.category(name, value, display)
        )
    if name in FACTORS:
        return style.by_factor("color", display.title(name), values)
    if is_scale:
        return style.quantity("color", display.title(name), scheme="viridis")
    names = channels.categories(name, values, display)
    title = "mode (m, n)" if name == "mode" else plain_title(name)
    colour = style.by_category("color", title, names)
    if name.startswith("mode"):  # neighbouring modes get neighbouring colours
        colour |= {"type": "ordinal", "scale": {"domain": names, "scheme": "viridis"}}
    return colour


def shares(cut: Slice, display: Display, x: str) -> Spec:
    """The share of the plies at each angle against `x`, a panel for each group.

    The panels are one view, each raised by its `floor`: Vega-Lite cannot fit facets to a size.
    """
    if cut.scattered and len({(p[x], p["group"]) for p in cut.points}) < len(cut.points):
        raise InputError(
            f"Ply shares need one scenario for each value of {x}, and these differ in other "
            "inputs too. Choose another x, or add filters."
        )
    groups = name_groups(cut, display)
    floors = {name: PANEL_PITCH * i for i, name in enumerate(reversed(groups.names.values()))}
    stacks = {point["id"]: point["ply_angles"] for point in cut.points}
    columns = channels.placed_rows(cut, display, groups.names, x=x)
    encoding = channels.cells(cut, display, columns, "x", x)
    rows: list[Spec] = []
    angles: set[float] = set()
    for column in columns:
        counts = Counter(abs(angle) for angle in parse_angles(stacks[column["id"]] or ""))
        angles |= counts.keys()
        below = column["floor"] = floors[column["group"]]
        for angle in sorted(counts):
            share = counts[angle] / counts.total()
            part = {"angle": style.angle_name(angle, paired=True), "share": share}
            rows.append(column | part | {"y": below, "y2": below + share})
            below += share
    tips = channels.tooltip(cut, display, x=x)
    share_tips = [{"field": "angle"}, {"field": "share", "type": "quantitative", "format": ".1%"}]
    upwards = _share_axis(list(floors.values()), headed=bool(cut.groups))
    encoding |= {"y": upwards, "y2": {"field": "y2"}, "color": style.by_angle(angles, paired=True)}
    mark = {"type": "rect", "cursor": "pointer", "stroke": "white", "strokeWidth": 0.6}
    ringed = {"x": channels.centre(encoding, "x"), "y": upwards, "tooltip": tips}
    middles = [column | {"y": column["floor"] + 0.5} for column in columns]
    layers = [
        {"mark": mark, "encoding": encoding | {"tooltip": [*share_tips, *tips]}},
        *style.rings(middles, ringed, 26),
    ]
    if cut.groups:
        lead = f"{groups.title}: " if groups.title else ""
        headings = [{"y": floor + 1, "text": lead + name} for name, floor in floors.items()]
        text = {"type": "text", "x": 4, "dy": -9, "align": "left", "fontSize": 12}
        layers.append(
            {
                "data": {"values": headings},
                "mark": text | {"color": style.INK, "limit": {"expr": "width"}},
                "encoding": {"y": upwards, "text": {"field": "text"}},
            }
        )
    height = max(style.HEIGHT, 150 * len(floors))
    return _figure(f"Ply shares against {plain_title(x)}", cut, rows, height=height, layer=layers)


def _share_axis(floors: list[float], headed: bool) -> Spec:
    """From 0 to 100% once for each panel."""
    top = max(floors) + (1.12 if headed else 1)
    ticks = [floor + share for floor in floors for share in (0, 0.5, 1)]
    label = f"format(abs((datum.value + 0.01) % {PANEL_PITCH} - 0.01), '.0%')"
    axis: Spec = {"values": ticks, "labelExpr": label, "labelOverlap": False, "grid": False}
    axis["tickCount"] = 2 * len(ticks)  # or some of them would be dropped
    return style.quantity("y", "share of plies", domain=[0, top], nice=False) | {"axis": axis}


def _ones(**axes: str) -> list[Spec]:
    return [style.line_at_one(axis) for axis, name in axes.items() if name in FACTORS]


def _figure(title: str, cut: Slice, rows: list[Spec], **body: Any) -> Spec:
    if not rows:
        raise InputError(f"None of the selected results has values for a plot of {title}.")
    return style.figure(title, cut.notes, rows, **body)
