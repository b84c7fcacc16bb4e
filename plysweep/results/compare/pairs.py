"""SQL that pairs each scenario with the one that differs from it only in having the baseline."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Double, Select, Text, and_, case, cast, func, literal, select, true

from plysweep.models.tables import field_columns, results
from plysweep.results.query.selection import Condition, Selection
from plysweep.results.query.swept_inputs import given

METHODS = ("spt", "certified")
_HOLDS = case((field_columns["holds"], 1), else_=0)  # a number, of which SQL can take the least


def having(values: Mapping[str, Any]) -> Condition:
    """The scenarios whose inputs have these very values."""
    return and_(true(), *[given(name) == value for name, value in values.items()])


def matched_pairs(
    selection: Selection, baseline: Mapping[str, Any], held: Sequence[str]
) -> Select[Any]:
    """Pairs that agree in `held`.

    One sort brings partners together. A self-join on twenty columns would do the same, but turns
    quadratic whenever a planner guesses that few rows match.
    """
    partition = [given(name) for name in held] or None
    own = {
        "pk": results.c.pk,
        "figure": case((results.c.sized, results.c.thickness_mm), else_=results.c.load_factor),
        "holds": _HOLDS,
    }
    if "material_id" in baseline:
        own["mass"] = case((results.c.sized, results.c.mass_kg))
    partners = {
        f"baseline_{name}": func.min(case((having(baseline), column))).over(partition_by=partition)
        for name, column in own.items()
    }
    values = {f"value_{name}": given(name) for name in baseline}
    carried = own | partners | values | {"is_baseline": having(baseline).is_(true())}
    c = (
        selection.scenarios(
            *[column.label(name) for name, column in carried.items()],
            *results.c["sized", "tolerance"],
        )
        .subquery()
        .c
    )
    measure = case((c.sized, "thickness_mm"), else_="load_factor")
    before: Any = c.baseline_figure
    after: Any = c.figure
    if "mass" in own:
        weighed = c.mass.is_not(None) & c.baseline_mass.is_not(None)
        measure = case((weighed, "mass_kg"), else_=measure)
        before, after = (
            case((weighed, c.baseline_mass), else_=before),
            case((weighed, c.mass), else_=after),
        )
    return select(
        *c[tuple(values)],
        measure.label("measure"),
        *_outcome(after, before, c.sized),
        *c["tolerance", "pk", "baseline_pk", "holds", "baseline_holds"],
    ).where(c.baseline_pk.is_not(None), ~c.is_baseline)


def own_pairs(selection: Selection, baseline: str) -> Select[Any]:
    """Each certified result against the answer of SPT that is stored with it.

    SPT's own layup has no refined factor, so under the classical theory it is not known to hold.
    """
    spt_holds = case(
        (results.c.spt_layup == results.c.layup, _HOLDS),
        (results.c.spt_load_factor < 1, 0),
        (results.c.spt_layup.is_not(None) & (results.c.theory == "refined"), 1),
    )
    holds = dict(zip(METHODS, (spt_holds, _HOLDS), strict=True))
    factors = dict(zip(METHODS, results.c["spt_load_factor", "load_factor"], strict=True))
    before = factors.pop(baseline)
    [(method, after)] = factors.items()
    return selection.scenarios(
        literal(method, Text).label("value_method"),
        literal("load_factor", Text).label("measure"),
        *_outcome(after, before),
        results.c.tolerance,
        results.c.pk,
        results.c.pk.label("baseline_pk"),
        holds[method].label("holds"),
        holds[baseline].label("baseline_holds"),
    ).where(results.c.method == "certified")


def checked_pairs(
    selection: Selection, method: str, baseline: str, held: Sequence[str]
) -> list[Select[Any]]:
    """Each checked layup and the answer of `method` that agrees with it in `held`.

    Sized laminates are measured twice: by plies, and by mass or else thickness.
    """
    partition = [given(name) for name in held] or None
    own = [
        *results.c["pk", "load_factor", "plies", "mass_kg", "thickness_mm"],
        _HOLDS.label("holds"),
    ]
    found = [
        func.min(case((results.c.method == method, column)))
        .over(partition_by=partition)
        .label(f"found_{column.name}")
        for column in own
    ]
    c = selection.scenarios(*own, *found, *results.c["method", "sized", "tolerance"]).subquery().c
    before, after = ("", "found_") if baseline == "check" else ("found_", "")
    measures = {
        "load_factor": ~c.sized,
        "plies": c.sized,
        "mass_kg": c.sized & c.mass_kg.is_not(None),
        "thickness_mm": c.sized & c.mass_kg.is_(None),
    }
    return [
        select(
            literal(method if baseline == "check" else "check", Text).label("value_method"),
            literal(name, Text).label("measure"),
            *_outcome(cast(c[after + name], Double), cast(c[before + name], Double), c.sized),
            c.tolerance,
            c[f"{after}pk"].label("pk"),
            c[f"{before}pk"].label("baseline_pk"),
            c[f"{after}holds"].label("holds"),
            c[f"{before}holds"].label("baseline_holds"),
        ).where(c.method == "check", c.found_pk.is_not(None), applies)
        for name, applies in measures.items()
    ]


def _outcome(after: Any, before: Any, less_is_better: Any = None) -> list[Any]:
    gain = after / func.nullif(before, 0.0, type_=before.type) - 1
    if less_is_better is not None:
        gain = case((less_is_better, 0 - gain), else_=gain)
    return [before.label("before"), after.label("after"), gain.label("gain")]
