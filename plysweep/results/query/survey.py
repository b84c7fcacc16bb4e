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
    LOADS,
    SIZES,
    Values,
    field_of,
    given,
    having,
    in_order,
    stored_values,
    varying,
)

MOST_LISTED = 200  # values of one field
OUTCOMES = ("plies", "status", "governed_by", "holds")
_MEASURED = [name for name in SIZES + LOADS if name != "load_cases"]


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
    with selecting(store, parse_filters({"campaign": campaign})) as selection:
        values = stored_values(selection)
        tally = _tally(selection)
        names = selection.material_names(list(values["material_id"])[: MOST_LISTED + 1])
        plate = _plate(selection, values)
        labels = _labels(selection)
    inputs = {"label": Spread(labels)}
    for name, found in (values | {"material_id": set(names.values())}).items():
        listed = sorted(found, key=in_order)[: MOST_LISTED + 1]
        inputs[field_of(name)] = Spread(listed, _ends(tally, name) if name in _MEASURED else None)
    outcomes: dict[str, Counter[Any]] = {name: Counter() for name in OUTCOMES}
    for row in tally:
        for name in OUTCOMES:
            outcomes[name][bool(row[name]) if name == "holds" else row[name]] += row["size"]
    swept = [field_of(name) for name in varying(values)]
    has_spt = any(row["with_spt"] for row in tally)
    return Survey(inputs, swept, outcomes, _ends(tally, "load_factor"), has_spt, plate)


def _tally(selection: Selection) -> list[Any]:
    keys = [field_columns[name] for name in OUTCOMES]
    measures = {name: given(name) for name in [*_MEASURED, "load_factor"]}
    statement = selection.entries(
        *[key.label(name) for key, name in zip(keys, OUTCOMES, strict=True)],
        func.count().label("size"),
        func.count(results.c.spt_load_factor).label("with_spt"),
        *[func.min(column).label(f"least_{name}") for name, column in measures.items()],
        *[func.max(column).label(f"most_{name}") for name, column in measures.items()],
    )
    return list(selection.connection.execute(statement.group_by(*keys)).mappings())


def _ends(tally: list[Any], name: str) -> tuple[Any, Any] | None:
    known = [row for row in tally if row[f"least_{name}"] is not None]
    ends = [row[f"{end}_{name}"] for row in known for end in ("least", "most")]
    return (min(ends), max(ends)) if ends else None


def _labels(selection: Selection) -> list[str]:
    """In the order of their table."""
    label = entries.c.label
    statement = selection.entries(label).where(label.is_not(None)).group_by(label)
    first = statement.order_by(func.min(entries.c.position)).limit(MOST_LISTED + 1)
    return list(selection.connection.scalars(first))


def _plate(selection: Selection, values: Values) -> dict[str, Any] | None:
    """A typical plate: of those with the fewest angles, whose layups are the quickest to find, the
    one that holds at the highest load ratio with the least to spare."""
    ratio, names = given("load_ratio"), varying(values, ["load_ratio"])
    if len(values["load_ratio"]) < 2:
        return None
    columns = [given(name).label(f"given_{name}") for name in names]
    rated = selection.where(ratio.is_not(None), results.c.layup.is_not(None))
    plainest = (field_columns["holds"].desc(), func.length(given("angles")))
    order = (*plainest, ratio.desc(), results.c.load_factor, results.c.id)
    first = rated.scenarios(results.c.id, *columns).order_by(*order).limit(1)
    if (row := selection.connection.execute(first).first()) is None:
        return None
    plate: dict[str, Any] = dict(zip(names, row[1:], strict=True))
    if rated.where(having(plate)).count(at_most=2) < 2:  # as in a random sample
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
