"""The look that every plot shares, and the one colour of each ply angle."""

from collections.abc import Iterable
from functools import lru_cache
from textwrap import wrap
from typing import Any

from plysweep.results.display.cell_text import printable

Spec = dict[str, Any]

WIDTH, HEIGHT = 680, 380
INK, MUTED, GRID = "#1c2530", "#5b6775", "#e6e9ee"
FAILS = "#e0001b"
SERIES = (
    *("#2563a8", "#e07b1a", "#2a9470", "#c23b4b", "#7a58b0", "#8a6240"),
    *("#d468a8", "#5b6775", "#a3a022", "#22a3bd", "#14365c", "#f0b43c"),
)
# Categories that keep their colour from plot to plot.
FIXED_COLOURS = {
    "buckling": "#2563a8",
    "strength": "#e07b1a",
    "optimal": "#2a9470",
    "feasible": "#f0b43c",
    "checked": "#7a58b0",
    "infeasible": "#5b6775",
    "error": "#c23b4b",
    "none": "#c9ced6",
}
# 0°, 15°, ... 90°; angles between them are blends.
_ANGLE_COLOURS = ("1f4e9c", "3b9ad9", "17a2a0", "4c9f38", "e2b818", "ee7f27", "c22f3f")
_NEGATIVE_TINT = 0.42


@lru_cache(maxsize=512)
def angle_colour(angle: float) -> str:
    """Blue at 0°, green at 45° and red at 90°. A negative angle is paler than its positive."""
    step = min(int(abs(angle) // 15), len(_ANGLE_COLOURS) - 2)
    share = abs(angle) / 15 - step
    below, above = (bytes.fromhex(colour) for colour in _ANGLE_COLOURS[step : step + 2])
    channels = [low + (high - low) * share for low, high in zip(below, above, strict=True)]
    if angle < 0:
        channels = [value + (255 - value) * _NEGATIVE_TINT for value in channels]
    return "#" + bytes(map(round, channels)).hex()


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
        scale["scheme"] = "turbo"
    return {"field": field, "type": "nominal", "title": title, "scale": scale}


def outline(usual: str | None, width: float) -> Spec:
    """The channels that draw a red line, so wide, round each row whose layup does not hold."""
    return {
        "stroke": {"condition": {"test": "datum.fails", "value": FAILS}, "value": usual},
        "strokeWidth": {"condition": {"test": "datum.fails", "value": width}, "value": 0.6},
    }


def quantity(field: str, title: str, **scale: Any) -> Spec:
    return {"field": field, "type": "quantitative", "title": title, "scale": scale}


def figure(title: str, notes: Iterable[str], rows: list[Spec], **body: Any) -> Spec:
    """A whole Vega-Lite specification. Users' text goes in as data or titles, never as code."""
    subtitle = [line for note in notes for line in wrap(printable(note), 125)]
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v6.json",
        "title": {"text": printable(title[:1].upper() + title[1:]), "subtitle": subtitle},
        "data": {"values": rows},
        **body,
        "padding": 14,
        "background": "white",
        "config": _CONFIG,
    }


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
    "legend": _LABELS | {"labelLimit": 260, "titleLimit": 260, "symbolLimit": 60},
    "header": _LABELS | {"labelFontSize": 12, "labelColor": INK, "labelAnchor": "start"},
}
