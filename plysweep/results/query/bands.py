"""Optimal layups by load ratio, with neighbouring ratios that share a layup merged."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import func

from plysweep.errors import InputError
from plysweep.models.collation import sortable
from plysweep.models.store import Condition
from plysweep.models.tables import field_columns, results
from plysweep.results.context import Warn
from plysweep.results.query.listing import as_row
from plysweep.results.query.selection import Selection
from plysweep.results.query.swept_inputs import field_of, given, others, stored_values
from plysweep.results.rows import Row
from plysweep.scenario.cautions import fails_refined_only

BAND_FIELDS = (
    *("load_ratio_from", "load_ratio_to", "scenarios", "layup", "load_factor_from"),
    *("load_factor_to", "load_factor_min", "governed_by", "status", "anisotropic", "thick", "id"),
    *("holds", "refined_buckling_factor", "fails_refined_only"),
)
WITHIN_FIELDS = ("ply_angles", "worst_share", "reversed_shear_factor")  # of a band that was solved
USUAL_WITHIN = 0.02
_READ = (
    *("load_ratio", "layup", "load_factor", "governed_by", "status", "anisotropic", "thick", "id"),
    "refined_buckling_factor",
)


class Series:
    """The selected scenarios, in groups that differ in nothing but the load ratio."""

    def __init__(self, selection: Selection, warn: Warn, all_cases: bool = False) -> None:
        """With `all_cases`, a scenario of several load cases is kept whichever of them governs."""
        kept: Condition = results.c.load_ratio.is_not(None)
        if all_cases:
            kept |= results.c.load_cases.is_not(None)
        if not selection.where(~kept).is_empty:
            warn("Scenarios with Nx = 0 have no load ratio, and are left out.")
        self.selection = selection.where(kept)
        self._values = stored_values(self.selection)
        self._inputs = others(["load_ratio"], self._values)
        self._swept = [name for name in self._inputs if len(self._values[name]) > 1]
        self.fields = [field_of(name) for name in self._inputs]  # those that name a series
        self.swept = [field_of(name) for name in self._swept]

    def __iter__(self) -> Iterator[tuple[dict[str, Any], Iterator[Any]]]:
        """Each one's fields, and its rows from the lowest ratio up."""
        selection, values, swept = self.selection, self._values, self._swept
        fixed: dict[str, Any] = {name: next(iter(values[name]), None) for name in self._inputs}
        materials = selection.material_names(values["material_id"])
        order: list[Any] = [sortable(given(name)).nulls_last() for name in swept]
        if "angles" in swept:  # the smaller set first
            order.insert(swept.index("angles"), func.length(given("angles")))
        statement = selection.scenarios(
            *[given(name).label(f"given_{name}") for name in swept],
            *results.c[_READ],
            field_columns["holds"].label("holds"),
        ).order_by(*order, results.c.load_ratio, results.c.id)
        for key, rows in groupby(selection.stream(statement), key=lambda row: row[: len(swept)]):
            series = fixed | dict(zip(swept, key, strict=True))
            series["material_id"] = materials[series["material_id"]]
            yield as_row({field_of(name): series[name] for name in series}).to_dict(), rows


def bands(series: Series) -> Iterator[Row]:
    for fields, rows in series:
        for _, run in groupby(rows, key=lambda row: row.layup):
            yield Row(fields | band_of(list(run)))


def read_within(value: Any) -> float:
    """A share such as 0.02 or "2%"."""
    text = str(value).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = math.nan
    if not 0 <= share < 1:
        raise InputError(
            f"within must be a share of the optimum from 0 to under 100%, not {text[:40]!r}. "
            "For two per cent, write 2% or 0.02."
        )
    return share


def band_of(rows: Sequence[Any]) -> dict[str, Any]:
    factors = [row.load_factor for row in rows if row.load_factor is not None]
    causes = dict.fromkeys(row.governed_by for row in rows if row.governed_by)
    refined = filter(None, (row.refined_buckling_factor for row in rows))
    return {
        "load_ratio_from": rows[0].load_ratio,
        "load_ratio_to": rows[-1].load_ratio,
        "scenarios": len(rows),
        "layup": rows[0].layup,
        "load_factor_from": rows[0].load_factor,
        "load_factor_to": rows[-1].load_factor,
        "load_factor_min": min(factors, default=None),
        "governed_by": ", ".join(causes) or None,
        "status": ", ".join(dict.fromkeys(row.status for row in rows)),
        "anisotropic": any(row.anisotropic for row in rows),
        "thick": any(row.thick for row in rows),
        "id": rows[0].id,
        "holds": all(row.holds for row in rows),
        "refined_buckling_factor": min(refined, default=None),
        "fails_refined_only": any(map(fails_refined_only, rows)),
    }
