"""A slice of the design space as the rows, axes and tooltips of a plot."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from plysweep.errors import InputError
from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import NUMERIC, PROPERTIES, Display, plain_title
from plysweep.results.plots import style
from plysweep.results.plots.style import Spec
from plysweep.results.query.slices import Slice
from plysweep.results.query.swept_inputs import in_order

MOST_COLOURS = 60


def placed_rows(cut: Slice, display: Display, groups: dict[Any, str], **axes: str) -> list[Spec]:
    """The points that have a place on every axis, in the units shown."""
    return [
        {axis: _placed(name, point[name], display) for axis, name in axes.items()}
        | {name: category(name, point[name], display) for name in ("label", "layup")}
        | {name: cell(point[name]) for name in ("governed_by", "status")}
        | {"id": point["id"], "load_factor": point["load_factor"]}
        | {"holds": cell(bool(point["holds"])), "group": groups[point["group"]]}
        | {"fails": bool(point["layup"] and not point["holds"])}
        for point in cut.points
        if all(point[name] is not None for name in axes.values())
    ]


def is_quantity(name: str) -> bool:
    return name in NUMERIC or name in PROPERTIES


def _placed(name: str, value: Any, display: Display) -> Any:
    return display.value(name, value) if is_quantity(name) else category(name, value, display)


def category(name: str, value: Any, display: Display) -> str:
    if value in (None, ""):
        return display.text(name, None)
    if name == "mode":
        return "crimping" if value == (0, 0) else "({}, {})".format(*value)
    return style.typeset(value) if name.endswith("layup") else cell(display.value(name, value))


def ordered(name: str, values: Iterable[Any]) -> list[Any]:
    """Each value once, from the least up. Panels keep the order of their table."""
    once = list(dict.fromkeys(values))
    return once if name == "label" else sorted(once, key=in_order)


def categories(name: str, values: Iterable[Any], display: Display) -> list[str]:
    return few([category(name, value, display) for value in ordered(name, values)], name)


def few(names: list[str], what: str) -> list[str]:
    if len(names) > MOST_COLOURS:
        raise InputError(
            f"{what} takes {len(names):,} values, and a plot can tell {MOST_COLOURS} apart. "
            "Add a filter."
        )
    return list(dict.fromkeys(names))


def position(cut: Slice, display: Display, axis: str, name: str, **scale: Any) -> Spec:
    """An axis of numbers, or else of names, such as those of materials."""
    if is_quantity(name):
        return style.quantity(axis, display.title(name), **scale)
    names = categories(name, (p[name] for p in cut.points if p[name] is not None), display)
    crowded = axis == "x" and sum(map(len, names)) + 2 * len(names) > 60
    level = {"labelAngle": -40 if crowded else 0}
    channel = {"field": axis, "type": "ordinal", "title": display.title(name)}
    return channel | {"scale": {"domain": names}, "axis": level}


def cells(cut: Slice, display: Display, rows: list[Spec], axis: str, name: str) -> Spec:
    """Give each row the edges of its cell, half-way to its neighbours, and return the channels."""
    if not is_quantity(name):
        return {axis: position(cut, display, axis, name)}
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
        channel["axis"] |= {"values": centres, "format": ".4~r", "labelOverlap": True}
    return {axis: channel, f"{axis}2": {"field": f"{axis}_to"}}


def centre(encoding: Spec, axis: str) -> Spec:
    """The channel that puts a mark on its scenario's own value, within a cell."""
    return encoding[axis] | {"field": axis}


def tooltip(cut: Slice, display: Display, **axes: str) -> list[Spec]:
    titles = {axis: display.title(name) for axis, name in axes.items()}
    if cut.groups:
        titles["group"] = "; ".join(map(display.title, cut.groups))
    extras = ["label"] if any(point["label"] for point in cut.points) else []
    for name in (*extras, "load_factor", "holds", "governed_by", "layup", "status", "id"):
        if name not in axes.values():
            titles[name] = plain_title(name)
    tips: list[Spec] = [{"field": field, "title": title} for field, title in titles.items()]
    for tip in tips:
        if is_quantity(axes.get(tip["field"]) or tip["field"]):
            tip |= {"type": "quantitative", "format": ".6~r"}
    return tips
