"""What a campaign holds: the values of its inputs, and how its results came out.

A survey reads every result of the campaign, so whoever needs one often should keep it.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from sqlalchemy import func, select

from plysweep.models.store import Store
from plysweep.models.tables import entries, field_columns, results
from plysweep.results.query.filters import parse_filters
from plysweep.results.query.selection import Selection, selecting
from plysweep.results.query.swept_inputs import (
    INPUTS,
    LOAD_NUMBERS,
    MOST_VALUES,
    SIZES,
    Values,
    field_of,
    given,
    having,
    in_order,
    varying,
)

MOST_LISTED = 200  # values of one field
OUTCOMES = ("plies", "status", "governed_by", "holds")
_HAS_SPT = results.c.spt_load_factor.is_not(None)


class Spread(NamedTuple):
    """The values that one field takes. None among them is an input that was left open."""

    values: list[Any]  # in order; the first MOST_LISTED + 1
    ends: tuple[Any, Any] | None = None  # the least and the greatest, of a size or a load


class Survey(NamedTuple):
    inputs: dict[str, Spread]  # by field, with `label`
    swept: list[str]  # the inputs that vary and do not follow from each other
    outcomes: dict[str, Counter[Any]]  # how many results have each value of each of OUTCOMES
    load_factors: tuple[float, float] | None  # the least and the greatest
    has_spt: bool
    plate: dict[str, Any] | None  # values of `swept` that leave one plate at several load ratios


class Laminate(NamedTuple):
    material: str
    material_id: str
    plies: int
    scenarios: int


def survey(store: Store, campaign: str) -> Survey:
    from plysweep.results.query.value_counts import count_values

    inputs = [given(name).label(f"given_{name}") for name in INPUTS]
    answers = [field_columns[name].label(name) for name in (*OUTCOMES, "load_factor")]
    with selecting(store, parse_filters({"campaign": campaign})) as selection:
        statement = selection.entries(*inputs, *answers, _HAS_SPT.label("has_spt"))
        taken = count_values(selection.connection, statement, MOST_VALUES)
        values = {name: set(taken[f"given_{name}"].counts) for name in INPUTS}
        names = selection.material_names(list(values["material_id"])[: MOST_LISTED + 1])
        plate = _plate(selection, values, taken["given_load_ratio"].ends)
        spreads = {"label": Spread(_labels(selection))}
    for name, found in (values | {"material_id": set(names.values())}).items():
        ends = taken[f"given_{name}"].ends if name in SIZES + LOAD_NUMBERS else None
        spreads[field_of(name)] = Spread(sorted(found, key=in_order)[: MOST_LISTED + 1], ends)
    outcomes = {name: taken[name].counts for name in OUTCOMES}
    swept, has_spt = list(map(field_of, varying(values))), True in taken["has_spt"].counts
    return Survey(spreads, swept, outcomes, taken["load_factor"].ends, has_spt, plate)


def _labels(selection: Selection) -> list[str]:
    """In the order of their table."""
    label = entries.c.label
    statement = selection.entries(label).where(label.is_not(None)).group_by(label)
    first = statement.order_by(func.min(entries.c.position)).limit(MOST_LISTED + 1)
    return list(selection.connection.scalars(first))


def _plate(
    selection: Selection, values: Values, ratios: tuple[float, float] | None
) -> dict[str, Any] | None:
    """A typical plate: of those with the fewest angles, whose layups are the quickest to find, the
    one that holds at the highest load ratio with the least to spare."""
    ratio, names = given("load_ratio"), varying(values, ["load_ratio"])
    if not ratios or len(values["load_ratio"]) < 2:
        return None
    columns = [given(name).label(f"given_{name}") for name in names]
    rated = selection.where(ratio.is_not(None), results.c.layup.is_not(None))
    plainest = (field_columns["holds"].desc(), func.length(given("angles")))
    order = (*plainest, ratio.desc(), results.c.load_factor, results.c.id)
    first = rated.entries(results.c.id, *columns).order_by(*order).limit(1)
    fewest = min(map(len, values["angles"]))
    ideal = (field_columns["holds"], plainest[1] == fewest, results.c.load_ratio == ratios[1])
    ask = selection.connection.execute  # first for what is best in each respect, by its index
    if (row := ask(first.where(*ideal)).first() or ask(first).first()) is None:
        return None
    plate: dict[str, Any] = dict(zip(names, row[1:], strict=True))
    if not rated.where(having(plate)).exceeds(1):  # as in a random sample
        return None
    return {name: plate[name] for name in names if name not in ("load_cases", "given_layup")}


def laminates(store: Store, filters: Mapping[str, Any], among: int) -> list[Laminate]:
    """The materials and ply counts of a selection, or of the first so many results in it."""
    with selecting(store, parse_filters(filters)) as selection:
        solved = selection.where(results.c.layup.is_not(None))
        kind = (results.c.material_id, results.c.plies)
        first = solved.entries(entries.c.material, *kind, results.c.pk).limit(among).subquery()
        keys = (first.c.material_id, first.c.plies)
        counted = select(func.min(first.c.material), *keys, func.count(first.c.pk.distinct()))
        return sorted(map(Laminate._make, selection.connection.execute(counted.group_by(*keys))))
