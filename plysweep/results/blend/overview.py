"""A blend as a table for people."""

import math
from types import SimpleNamespace

from plysweep.results.blend.question import Blended
from plysweep.results.display import remarks
from plysweep.results.display.answer_tables import View, chosen
from plysweep.results.display.cell_text import counted
from plysweep.results.display.field_names import Display
from plysweep.results.rows import Row

CM3_PER_IN3 = 2.54**3


def headline(rows: list[Row], display: Display) -> str:
    """The total against its bound: as mass or, with no density, as volume."""
    first = rows[0]
    if first.total_mass_kg is None:
        unit, size = ("in³", 1000 * CM3_PER_IN3) if display.us else ("cm³", 1000.0)
        total, bound = first.total_volume_mm3, first.lower_bound_mm3
    else:
        (unit, size), total, bound = display.unit("kg"), first.total_mass_kg, first.lower_bound_kg
    alone = math.fsum(row.volume_mm3 / row.plies * row.unblended_plies for row in rows)
    text = f"{counted(len(rows), 'blended panel')}: {total / size:.5g} {unit}, "
    if first.status == "optimal":
        text += "optimal: no blend is lighter."
    else:
        text += (
            f"at most {first.gap:.2%} over the best: no blend is under {bound / size:.5g} {unit}."
        )
    text += f" Blending adds {round(first.total_volume_mm3 / alone - 1, 4) + 0.0:.2%}."
    if failing := sum(not row.holds for row in rows):
        text += f" {counted(failing, 'panel')} {'does' if failing == 1 else 'do'} not hold."
    return text


def table(blended: Blended, display: Display) -> View:
    rows = [
        SimpleNamespace(**result.to_dict() | row.to_dict() | {"status": "optimal"})  # no remark
        for row, result in zip(blended.rows, blended.results, strict=True)
    ]
    shown = {
        "label": True,
        "group": any(row.group > 1 for row in rows),
        "plies": True,
        "added_plies": True,
        "layup": True,
        "mass_kg": rows[0].mass_kg is not None,
        "load_factor": True,
        "refined_buckling_factor": any(map(remarks.refined_matters, rows)),
        "remarks": any(map(remarks.remarks, rows)),
    }
    names = [name for name, needed in shown.items() if needed]
    return chosen(rows, names, display, headline(blended.rows, display), remarks=remarks.remarks)
