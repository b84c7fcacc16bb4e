"""The optimum against the load ratio, with the curve of each band's own layup."""

from plysweep.errors import InputError
from plysweep.results.context import Context
from plysweep.results.display.cell_text import cell, counted, span
from plysweep.results.plots import style
from plysweep.results.plots.layout import FOLDING
from plysweep.results.plots.style import Spec
from plysweep.results.query.fewest_bands import bands_within
from plysweep.results.query.selection import Selection
from plysweep.scenario.cautions import DOES_NOT_HOLD

COLOURS = style.SERIES[:5]  # they repeat: bands are told apart by their place as well
_NAMED = (
    *("material", "a_mm", "b_mm", "aspect_ratio", "plies", "nx", "ny", "nxy"),
    *("angles", "edges", "theory"),
)


def bands(selection: Selection, within: float, context: Context) -> Spec:
    """Of the first plate in the selection."""
    _, found = bands_within(selection, within, context, most_plates=1)
    found, display = [each for each in found if each.points], context.display
    if not found:
        raise InputError("The first plate selected has no layup at any load ratio. Select another.")
    first = found[0].row
    rows, names = list[Spec](), []
    for band, points in found:
        ratios = span(cell(band.load_ratio_from), cell(band.load_ratio_to))
        remark = "" if band.holds else f"  ({DOES_NOT_HOLD})"
        names.append(f"{ratios}:  {style.typeset(band.layup)}{remark}")
        rows += [
            point._asdict() | {"band": names[-1], "fails": not point.holds} for point in points
        ]
    sized = len({band.plies for band, _ in found}) > 1
    usual = {"edges": "SSSS", "theory": "classical", "plies": sized and first.plies}
    plate = {name: first[name] for name in _NAMED if first.get(name)}
    notes = [display.phrase({name: v for name, v in plate.items() if v != usual.get(name)})]
    notes.append("Thin curve: the optimum at each ratio. Colours: the layup of each band.")
    if any(row["fails"] for row in rows):
        notes.append("A red ring marks a ratio at which the band's layup does not hold.")
    across = style.quantity("load_ratio", display.title("load_ratio"), nice=False, padding=10)

    def up(field: str) -> Spec:
        return style.quantity(field, "load factor", zero=False, padding=10)

    scale = {"domain": names, "range": list(COLOURS)}
    legend = {"orient": "bottom", "direction": "vertical", "columns": 1, "symbolOpacity": 1}
    legend |= FOLDING
    colour = {"field": "band", "type": "nominal", "title": None, "scale": scale, "legend": legend}
    own = {"x": across, "y": up("load_factor"), "color": colour}
    tip = [{"field": name} for name in ("band", "load_ratio", "load_factor", "optimum")]
    layers: list[Spec] = [
        {"mark": {"type": "line", "strokeWidth": 3.5}, "encoding": own},
        {"mark": {"type": "circle", "size": 45, "opacity": 1}, "encoding": own | {"tooltip": tip}},
        {
            "mark": {"type": "line", "strokeWidth": 1, "color": style.INK},
            "encoding": {"x": across, "y": up("optimum")},
        },
        *style.rings(rows, {"x": across, "y": up("load_factor")}, 40),
        style.line_at_one("y"),
    ]
    title = f"{counted(len(found), 'layup')} within {100 * within:g}% of the optimum"
    return style.figure(title, notes, rows, layer=layers)
