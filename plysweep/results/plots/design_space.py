"""Plots of many scenarios: curves, maps and ply shares."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from plysweep.errors import InputError
from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import NUMERIC, PROPERTIES, Display, plain_title
from plysweep.results.plots import style
from plysweep.results.plots.style import Spec
from plysweep.results.query.slices import Slice
from plysweep.results.query.swept_inputs import in_order
from plysweep.scenario.fields import parse_angles

MOST_COLOURS = 60
DASHES = [[1, 0], [6, 4], [2, 3]]


def curves(cut: Slice, display: Display, x: str, y: str) -> Spec:
    """`y` against `x`, a curve for each group. A point's shape says which failure governs."""
    rows = _rows(cut, display, x=x, y=y)
    encoding = {
        "x": _position(cut, display, "x", x, zero=False, nice=False, padding=12),
        "y": _position(cut, display, "y", y),
        "color": {"value": style.SERIES[0]},
    }
    size = 55 if len(rows) < 300 else 22
    points: Spec = {
        "mark": {"type": "point", "filled": True, "size": size, "opacity": 1, "cursor": "pointer"},
        "encoding": {"tooltip": _tooltip(cut, display, x=x, y=y), **style.outline(None, 1.6)},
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
        encoding["color"], line["encoding"] = _tell_apart(cut, rows, display)
        pick = {"type": "point", "fields": [encoding["color"]["field"]]}
        points["params"] = [{"name": "chosen", "select": pick, "bind": "legend"}]
        encoding["opacity"] = {"condition": {"param": "chosen", "value": 1}, "value": 0.12}
    layers = [points] if cut.scattered else [line, points]
    title = f"{plain_title(y)} against {plain_title(x)}"
    return _figure(title, cut, rows, encoding=encoding, layer=layers)


def _tell_apart(cut: Slice, rows: list[Spec], display: Display) -> tuple[Spec, Spec]:
    """A colour for each group; or, of two fields, dashes for one and colours for the other."""
    names = _groups(cut, display)
    if (
        cut.scattered
        or len(cut.groups) != 2
        or len({p["group"][0] for p in cut.points}) > len(DASHES)
    ):
        return style.by_category("group", _heading(cut, display), names), {}
    keys = {_group_name(cut, point["group"], display): point["group"] for point in cut.points}
    channels = []
    for place, (field, name) in enumerate(zip(("dash", "hue"), cut.groups, strict=True)):
        for row in rows:
            row[field] = _category(name, keys[row["group"]][place], display)
        values = sorted({key[place] for key in keys.values()}, key=in_order)
        shown = [_category(name, value, display) for value in values]
        channels.append(style.by_category(field, display.title(name), shown))
    dash, hue = channels
    dash["scale"]["range"] = DASHES
    dash["legend"] = {"symbolType": "stroke", "symbolSize": 500, "symbolStrokeColor": style.MUTED}
    return hue, {"strokeDash": dash}


def design_map(cut: Slice, display: Display, x: str, y: str, color: str) -> Spec:
    """`color` over `x` and `y`: cells where the scenarios form a grid, or else points."""
    for point in cut.points:
        point["mode"] = None if point["mode_m"] is None else (point["mode_m"], point["mode_n"])
    rows = _rows(cut, display, x=x, y=y)
    by_id = {point["id"]: point[color] for point in cut.points}
    is_scale = _is_number(color) and color not in ("mode_m", "mode_n", "failure_angle")
    for row in rows:
        value = by_id[row["id"]]
        row["color"] = display.value(color, value) if is_scale else _category(color, value, display)
    if is_scale:
        colour = style.quantity("color", display.title(color), scheme="viridis")
        colour["legend"] = {"gradientLength": 220}
    else:
        found = sorted({by_id[row["id"]] for row in rows}, key=in_order)
        names = _few([_category(color, value, display) for value in found], color)
        colour = style.by_category(
            "color", "mode (m, n)" if color == "mode" else plain_title(color), names
        )
        if color.startswith("mode"):  # neighbouring modes get neighbouring colours
            colour |= {"type": "ordinal", "scale": {"domain": names, "scheme": "viridis"}}
    encoding: Spec = {"color": colour, "tooltip": _tooltip(cut, display, x=x, y=y, color=color)}
    mark: Spec = {"type": "circle", "size": 60, "opacity": 0.9, "cursor": "pointer"}
    cells = len({row["x"] for row in rows}) * len({row["y"] for row in rows})
    if cut.scattered or len(rows) < 0.6 * cells:
        for axis, name in (("x", x), ("y", y)):
            encoding[axis] = _position(cut, display, axis, name, zero=False)
        encoding |= style.outline(None, 1.4)
    else:
        mark = {"type": "rect", "cursor": "pointer"}
        encoding |= _cells(cut, display, rows, "x", x) | _cells(cut, display, rows, "y", y)
        encoding |= style.outline("white", 1.4) if cells <= 2500 else style.outline(None, 0.4)
        rows.sort(key=lambda row: row["fails"])  # so that no neighbour covers an outline
    title = f"{plain_title(color)} over {plain_title(x)} and {plain_title(y)}"
    return _figure(title, cut, rows, mark=mark, encoding=encoding)


def shares(cut: Slice, display: Display, x: str) -> Spec:
    """The share of the plies at each angle against `x`, a panel for each group."""
    if cut.scattered and len({(p[x], p["group"]) for p in cut.points}) < len(cut.points):
        raise InputError(
            f"Ply shares need one scenario for each value of {x}, and these differ in other "
            "inputs too. Choose another x, or add filters."
        )
    stacks = {point["id"]: point["ply_angles"] for point in cut.points}
    columns = _rows(cut, display, x=x)
    encoding = _cells(cut, display, columns, "x", x)
    rows: list[Spec] = []
    angles: set[float] = set()
    for column in columns:
        counts = Counter(abs(angle) for angle in parse_angles(stacks[column["id"]] or ""))
        angles |= counts.keys()
        below = 0.0
        for angle in sorted(counts):
            share = counts[angle] / counts.total()
            part = {"angle": style.angle_name(angle, paired=True), "share": share}
            rows.append(column | part | {"y": below, "y2": below + share})
            below += share
    tips = [{"field": "angle"}, {"field": "share", "type": "quantitative", "format": ".1%"}]
    encoding |= {
        "y": style.quantity("y", "share of plies", domain=[0, 1]) | {"axis": {"format": "%"}},
        "y2": {"field": "y2"},
        "color": style.by_angle(angles, paired=True),
        "tooltip": [*tips, *_tooltip(cut, display, x=x)],
        **style.outline("white", 1.4),
    }
    mark = {"type": "rect", "cursor": "pointer"}
    body: Spec = {"mark": mark, "encoding": encoding}
    if cut.groups:
        names = _groups(cut, display)
        for row in rows:
            row["place"] = names.index(row["group"])
            row["panel"] = f"{_heading(cut, display)}: {row['group']}"
        facet = {"field": "panel", "title": None, "sort": {"field": "place", "op": "min"}}
        height = max(120, style.HEIGHT // len(names))
        body = {"facet": facet, "columns": 1, "spec": body | {"height": height}}
    return _figure(f"Ply shares against {plain_title(x)}", cut, rows, **body)


def _figure(title: str, cut: Slice, rows: list[Spec], **body: Any) -> Spec:
    if not rows:
        raise InputError(f"None of the selected results has values for a plot of {title}.")
    return style.figure(title, cut.notes, rows, **body)


def _rows(cut: Slice, display: Display, **axes: str) -> list[Spec]:
    """The points that have a place on every axis, in the units shown."""
    return [
        {axis: _placed(name, point[name], display) for axis, name in axes.items()}
        | {name: cell(point[name]) for name in ("label", "layup", "governed_by", "status")}
        | {"id": point["id"], "load_factor": point["load_factor"]}
        | {
            "holds": cell(bool(point["holds"])),
            "fails": bool(point["layup"] and not point["holds"]),
        }
        | {"group": _group_name(cut, point["group"], display)}
        for point in cut.points
        if all(point[name] is not None for name in axes.values())
    ]


def _is_number(name: str) -> bool:
    return name in NUMERIC or name in PROPERTIES


def _placed(name: str, value: Any, display: Display) -> Any:
    return display.value(name, value) if _is_number(name) else _category(name, value, display)


def _position(cut: Slice, display: Display, axis: str, name: str, **scale: Any) -> Spec:
    """An axis of numbers, or else of names, such as those of materials."""
    if _is_number(name):
        return style.quantity(axis, display.title(name), **scale)
    values = sorted({point[name] for point in cut.points} - {None}, key=in_order)
    names = _few([_category(name, value, display) for value in values], name)
    channel = {"field": axis, "type": "ordinal", "title": display.title(name)}
    return channel | {
        "scale": {"domain": names},
        "axis": {"labelAngle": 0 if len(names) < 7 or axis == "y" else -40},
    }


def _tooltip(cut: Slice, display: Display, **axes: str) -> list[Spec]:
    titles = {axis: display.title(name) for axis, name in axes.items()}
    if cut.groups:
        titles["group"] = _heading(cut, display)
    extras = ["label"] if any(point["label"] for point in cut.points) else []
    for name in (*extras, "load_factor", "holds", "governed_by", "layup", "status", "id"):
        if name not in axes.values():
            titles[name] = plain_title(name)
    tips: list[Spec] = [{"field": field, "title": title} for field, title in titles.items()]
    for tip in tips:
        if _is_number(axes.get(tip["field"]) or tip["field"]):
            tip |= {"type": "quantitative", "format": ".6~r"}
    return tips


def _heading(cut: Slice, display: Display) -> str:
    return "; ".join(map(display.title, cut.groups))


def _group_name(cut: Slice, key: Sequence[Any], display: Display) -> str:
    return "; ".join(_category(n, value, display) for n, value in zip(cut.groups, key, strict=True))


def _groups(cut: Slice, display: Display) -> list[str]:
    keys = sorted({point["group"] for point in cut.points}, key=lambda k: list(map(in_order, k)))
    return _few([_group_name(cut, key, display) for key in keys], ", ".join(cut.groups))


def _category(name: str, value: Any, display: Display) -> str:
    if value in (None, ""):
        return "none"
    if name == "mode" and value == (0, 0):
        return "crimping"
    return "({}, {})".format(*value) if name == "mode" else cell(display.value(name, value))


def _few(names: list[str], what: str) -> list[str]:
    if len(names) > MOST_COLOURS:
        raise InputError(
            f"{what} takes {len(names):,} values, and a plot can tell {MOST_COLOURS} apart. "
            "Add a filter."
        )
    return list(dict.fromkeys(names))


def _cells(cut: Slice, display: Display, rows: list[Spec], axis: str, name: str) -> Spec:
    """Give each row the edges of its cell, half-way to its neighbours, and return the channels."""
    if not _is_number(name):
        return {axis: _position(cut, display, axis, name)}
    title = display.title(name)
    centres = sorted({row[axis] for row in rows}) or [0]
    edges = [(low + high) / 2 for low, high in pairwise(centres)]
    first = 2 * centres[0] - edges[0] if edges else centres[0] - 0.5
    last = 2 * centres[-1] - edges[-1] if edges else centres[0] + 0.5
    spans = dict(zip(centres, pairwise([first, *edges, last]), strict=True))
    for row in rows:
        row[f"{axis}_from"], row[f"{axis}_to"] = spans[row[axis]]
    channel = style.quantity(f"{axis}_from", title, domain=[first, last], nice=False, zero=False)
    channel["axis"] = {"grid": False}
    if len(centres) <= 13:
        channel["axis"] |= {"values": centres, "format": ".4~r"}
    return {axis: channel, f"{axis}2": {"field": f"{axis}_to"}}
