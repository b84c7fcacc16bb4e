"""The look that every plot shares, and the one colour of each ply angle.

A test holds the colours apart as seen with each common form of colour blindness.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from plysweep.results.display.cell_text import printable
from plysweep.results.plots.layout import FOLDING, PADDING, Spec, with_words

WIDTH, HEIGHT = 680, 380
INK, MUTED, GRID = "#1c2530", "#5b6775", "#e6e9ee"
FAILS = "#e0001b"
# Okabe and Ito's colours, less their yellow and vermilion, then some of Paul Tol's.
SERIES = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"),
    *("#222222", "#882255", "#ddcc77", "#332288", "#bbbbbb"),
)
# Categories that keep their colour from plot to plot.
FIXED_COLOURS = {
    "buckling": "#0072b2",
    "strength": "#e69f00",
    "optimal": "#0072b2",
    "feasible": "#e69f00",
    "checked": "#56b4e9",
    "infeasible": "#222222",
    "error": "#882255",
    "none": "#c9ced6",
}
# 0°, 15°, ... 90°; angles between them are blends.
_ANGLE_COLOURS = ("1b3f9e", "2f86d6", "1f9e89", "e9b820", "d96c12", "a8323e", "2e1420")
# A factor's colours, each from the lower value to the higher.
_UNDER_ONE, _FROM_ONE = ("#b35806", "#fdd9a0"), ("#bcd9ee", "#0b3d78")
_SUBSCRIPTS = str.maketrans("0123456789s-", "₀₁₂₃₄₅₆₇₈₉ₛ−", "_")
_NEGATIVE_TINT = 0.42


@lru_cache(maxsize=512)
def angle_colour(angle: float) -> str:
    """Blue at 0°, gold at 45° and near black at 90°. A negative angle is paler."""
    step = min(int(abs(angle) // 15), len(_ANGLE_COLOURS) - 2)
    share = abs(angle) / 15 - step
    below, above = (bytes.fromhex(colour) for colour in _ANGLE_COLOURS[step : step + 2])
    channels = [low + (high - low) * share for low, high in zip(below, above, strict=True)]
    if angle < 0:
        channels = [value + (255 - value) * _NEGATIVE_TINT for value in channels]
    return "#" + bytes(map(round, channels)).hex()


def is_pale(colour: str) -> bool:
    """Whether text on it should be dark."""
    red, green, blue = bytes.fromhex(colour[1:])
    return 0.3 * red + 0.59 * green + 0.11 * blue > 135


def typeset(layup: str) -> str:
    """With real subscripts. `parse_layup` reads it back.

    >>> typeset("[(0_4/-45)_2/∓45_12]s")
    '[(0₄/−45)₂/∓45₁₂]ₛ'
    """
    return re.sub(r"_\d+|s$|-", lambda found: found[0].translate(_SUBSCRIPTS), layup)


def angle_name(angle: float, paired: bool = False) -> str:
    if angle in (0, 90):
        return f"{angle:g}°"
    return f"{'±' if paired else '+' if angle > 0 else '−'}{abs(angle):g}°"


def in_angle_order(angles: Iterable[float]) -> list[float]:
    """Each angle once: 0, +45, -45, 90."""
    return sorted(set(angles), key=lambda angle: (abs(angle), -angle))


def by_angle(angles: Iterable[float], paired: bool = False) -> Spec:
    """The colour channel for a field `angle` that holds `angle_name`s."""
    ordered = in_angle_order(angles)
    scale = {
        "domain": [angle_name(angle, paired) for angle in ordered],
        "range": [angle_colour(angle) for angle in ordered],
    }
    return {"field": "angle", "type": "nominal", "title": "ply angle", "scale": scale}


def by_category(field: str, title: str, names: list[str]) -> Spec:
    """A colour channel that lists `names` in the order given."""
    scale: Spec = {"domain": names}
    if all(name in FIXED_COLOURS for name in names):
        scale["range"] = [FIXED_COLOURS[name] for name in names]
    elif len(names) <= len(SERIES):
        scale["range"] = list(SERIES)
    else:
        scale["scheme"] = "viridis"
    return {"field": field, "type": "nominal", "title": title or None, "scale": scale} | {
        "legend": dict(FOLDING)
    }


def by_dash(field: str, title: str, scale: Spec) -> Spec:
    legend = {"symbolType": "stroke", "symbolSize": 400, "symbolStrokeColor": MUTED, "columns": 1}
    channel = {"field": field, "type": "nominal", "title": title or None}
    return channel | {"scale": scale, "legend": legend}


def by_factor(field: str, title: str, values: Iterable[float | None]) -> Spec:
    """A colour channel that jumps from orange to blue at 1."""
    known = [1, *[value for value in values if value is not None]]
    low, high = min(known), max(known)
    under = {low: _UNDER_ONE[0], 1 - 1e-9: _UNDER_ONE[1]} if low < 1 else {}
    stops = under | {1: _FROM_ONE[0], max(high, 1 + 1e-9): _FROM_ONE[1]}
    ends = [end for end in (low, high) if abs(end - 1) > 0.1 * (high - low)]  # clear of 1's label
    colour = quantity(field, title, domain=list(stops), range=list(stops.values()))
    return colour | {"legend": {"values": sorted([1, *ends]), "format": ".3~r"}}


def line_at_one(axis: str) -> Spec:
    """The layer that marks a factor of 1 on the x or y axis."""
    mark = {"type": "rule", "color": INK, "strokeWidth": 1.2, "description": "a factor of 1"}
    beside = {"x": "width", "dx": 7} if axis == "y" else {"y": 0, "dy": -7}
    label = {"type": "text", "text": "1", "color": INK, "fontWeight": "bold", **beside}
    layers = [{"mark": mark}, {"mark": label}]
    return {"data": {"values": [{}]}, "encoding": {axis: {"datum": 1}}, "layer": layers}


def outline() -> Spec:
    """The channels that make a point pale, with a red outline, if its layup does not hold."""
    fails = {"test": "datum.fails"}
    return {
        "stroke": {"condition": fails | {"value": FAILS}, "value": None},
        "strokeWidth": {"value": 1},
        "fillOpacity": {"condition": fails | {"value": 0.45}, "value": 1},
    }


def rings(rows: list[Spec], encoding: Spec, size: float) -> list[Spec]:
    """A layer, if it is needed, with a white dot outlined in red on each row that does not hold."""
    mark = {"type": "point", "size": size, "fill": "white", "stroke": FAILS, "opacity": 1}
    mark |= {"strokeWidth": size**0.5 / 5, "cursor": "pointer"}
    failing = [row for row in rows if row["fails"]]
    return [{"data": {"values": failing}, "mark": mark, "encoding": encoding}] if failing else []


def quantity(field: str, title: str, **scale: Any) -> Spec:
    return {"field": field, "type": "quantitative", "title": title, "scale": scale}


def figure(title: str, notes: Iterable[str], rows: list[Spec], **body: Any) -> Spec:
    """A whole Vega-Lite specification. Users' text goes in as data or titles, never as code."""
    spec = {
        "$schema": "https://vega.github.io/schema/vega-lite/v6.json",
        "data": {"values": rows},
        **body,
        "padding": PADDING,
        "background": "white",
        "config": _CONFIG,
    }
    lines = [printable(note) for note in notes if note]
    return with_words(spec, printable(title[:1].upper() + title[1:]), lines)


_LABELS = {"labelFontSize": 11.5, "labelColor": MUTED, "titleFontSize": 12, "titleColor": INK}
_CONFIG = {
    "font": "Liberation Sans, Arial, Helvetica, sans-serif",
    "view": {
        "stroke": None,
        "continuousWidth": WIDTH,
        "continuousHeight": HEIGHT,
        "discreteWidth": WIDTH,
        "discreteHeight": HEIGHT,
    },
    "title": {
        "anchor": "start",
        "color": INK,
        "fontSize": 15,
        "offset": 14,
        "subtitleColor": MUTED,
        "subtitleFontSize": 11.5,
        "subtitleLineHeight": 16,
        "subtitlePadding": 6,
    },
    "axis": _LABELS
    | {"gridColor": GRID, "domainColor": "#aab2bd", "tickColor": "#aab2bd", "titlePadding": 9},
    "axisQuantitative": {"tickCount": 8},
    "legend": _LABELS | {"symbolLimit": 60},
}
