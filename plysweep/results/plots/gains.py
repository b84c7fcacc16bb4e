"""The spread of a comparison's gains, as a box for each value."""

from collections.abc import Sequence

from plysweep.results.display.field_names import Display, plain_title
from plysweep.results.plots import style
from plysweep.results.plots.style import Spec
from plysweep.results.rows import Row

MOST_BOXES = 40


def gains(summary: Sequence[Row], display: Display) -> Spec | None:
    """None where there is nothing to draw, or too much."""
    mixed = len({row.measure for row in summary}) > 1
    rows = [
        {name: row[name] for name in row if name.startswith("gain_")}
        | {"value": display.text(row.by, row.value) + f" ({plain_title(row.measure)})" * mixed}
        for row in summary
        if row.pairs
    ]
    if not 0 < len(rows) <= MOST_BOXES:
        return None

    def layer(mark: Spec, start: str, end: str | None = None) -> Spec:
        across = style.quantity(start, "gain", padding=10, nice=False) | {"axis": {"format": "+~%"}}
        return {"mark": mark, "encoding": {"x": across} | ({"x2": {"field": end}} if end else {})}

    layers = [
        layer({"type": "rule", "color": style.MUTED}, "gain_min", "gain_max"),
        layer({"type": "bar", "size": 14, "color": "#8fb4de"}, "gain_p10", "gain_p90"),
        layer({"type": "tick", "size": 20, "thickness": 2.5, "color": style.INK}, "gain_median"),
    ]
    down = {"field": "value", "type": "nominal", "sort": None, "title": None}
    notes = ["Line: least to greatest. Box: the middle 80% of the pairs. Tick: the median."]
    body = {"height": 30 * len(rows), "encoding": {"y": down}, "layer": layers}
    return style.figure("Spread of the gain", notes, rows, **body)
