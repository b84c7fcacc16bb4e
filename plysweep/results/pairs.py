"""SQL that pairs each scenario with the one that differs from it only in having the baseline."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Select, Text, and_, case, func, literal, select, true

from plysweep.models.tables import materials, results
from plysweep.results.inputs import given
from plysweep.results.selection import Condition, Selection

METHODS = ("spt", "certified")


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
    own_key = case((having(baseline), results.c.pk))
    partner = func.min(own_key).over(partition_by=[given(name) for name in held] or None)
    matched = selection.scenarios(results.c.pk, partner.label("partner")).subquery("matched")
    base = results.alias("base")
    measures: dict[str, Any] = {"load_factor": ~base.c.sized}
    if "material_id" in baseline:
        dense = select(materials.c.id).where(materials.c.density_kg_m3.is_not(None))
        measures["mass_kg"] = base.c.material_id.in_(dense) & results.c.material_id.in_(dense)
    before, after = (
        case(*[(when, side.c[name]) for name, when in measures.items()], else_=side.c.thickness_mm)
        for side in (base, results)
    )
    return (
        select(
            *[given(name).label(f"value_{name}") for name in baseline],
            case(*[(when, name) for name, when in measures.items()], else_="thickness_mm").label(
                "measure"
            ),
            *_outcome(after, before, base.c.sized),
            results.c.tolerance,
            results.c.pk,
            base.c.pk.label("baseline_pk"),
        )
        .join_from(matched, results, results.c.pk == matched.c.pk)
        .join(base, base.c.pk == matched.c.partner)
        .where(matched.c.pk != matched.c.partner, having(baseline).is_not(true()))
    )


def own_pairs(selection: Selection, baseline: str) -> Select[Any]:
    """Each certified result against the answer of SPT that is stored with it."""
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
    ).where(results.c.method == "certified")


def _outcome(after: Any, before: Any, less_is_better: Any = None) -> list[Any]:
    gain = after / func.nullif(before, 0.0, type_=before.type) - 1
    if less_is_better is not None:
        gain = case((less_is_better, 0 - gain), else_=gain)
    return [before.label("before"), after.label("after"), gain.label("gain")]
