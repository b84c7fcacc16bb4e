"""Optimal layups by load ratio, with neighbouring ratios that share a layup merged."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import func

from plysweep.models.collation import sortable
from plysweep.models.tables import field_columns, results
from plysweep.results.context import Warn
from plysweep.results.query.listing import as_row
from plysweep.results.query.selection import Selection
from plysweep.results.query.swept_inputs import field_of, given, others, stored_values
from plysweep.results.rows import Row
from plysweep.scenario.cautions import fails_refined_only

BAND_FIELDS = (
    "load_ratio_from",
    "load_ratio_to",
    "scenarios",
    "layup",
    "load_factor_from",
    "load_factor_to",
    "load_factor_min",
    "governed_by",
    "status",
    "anisotropic",
    "thick",
    "id",
    "holds",
    "refined_buckling_factor",
    "fails_refined_only",
)
_READ = (
    "load_ratio",
    "layup",
    "load_factor",
    "governed_by",
    "status",
    "anisotropic",
    "thick",
    "id",
    "refined_buckling_factor",
)


def bands(selection: Selection, warn: Warn) -> tuple[list[str], Iterator[Row]]:
    """The inputs that name a series, and the bands of each series from its lowest ratio up."""
    if not selection.where(results.c.load_ratio.is_(None)).is_empty:
        warn("Scenarios with Nx = 0 have no load ratio, and are left out.")
    selection = selection.where(results.c.load_ratio.is_not(None))
    values = stored_values(selection)
    inputs = others(["load_ratio"], values)
    swept = [name for name in inputs if len(values[name]) > 1]
    fixed: dict[str, Any] = {name: next(iter(values[name]), None) for name in inputs}
    materials = selection.material_names(values["material_id"])
    order: list[Any] = [sortable(given(name)).nulls_last() for name in swept]
    if "angles" in swept:  # the smaller set first
        order.insert(swept.index("angles"), func.length(given("angles")))
    statement = selection.scenarios(
        *[given(name).label(f"given_{name}") for name in swept],
        *results.c[_READ],
        field_columns["holds"].label("holds"),
    ).order_by(*order, results.c.load_ratio, results.c.id)

    def merged() -> Iterator[Row]:
        rows = selection.stream(statement)
        for (key, _), run in groupby(rows, key=lambda row: (row[: len(swept)], row.layup)):
            series = fixed | dict(zip(swept, key, strict=True))
            series["material_id"] = materials[series["material_id"]]
            yield as_row({field_of(name): series[name] for name in inputs} | _band(list(run)))

    return [field_of(name) for name in inputs], merged()


def _band(rows: Sequence[Any]) -> dict[str, Any]:
    factors = [row.load_factor for row in rows if row.load_factor is not None]
    values = (
        rows[0].load_ratio,
        rows[-1].load_ratio,
        len(rows),
        rows[0].layup,
        rows[0].load_factor,
        rows[-1].load_factor,
        min(factors, default=None),
        ", ".join(dict.fromkeys(row.governed_by for row in rows if row.governed_by)) or None,
        ", ".join(dict.fromkeys(row.status for row in rows)),
        any(row.anisotropic for row in rows),
        any(row.thick for row in rows),
        rows[0].id,
        all(row.holds for row in rows),
        min(filter(None, (row.refined_buckling_factor for row in rows)), default=None),
        any(map(fails_refined_only, rows)),
    )
    return dict(zip(BAND_FIELDS, values, strict=True))
