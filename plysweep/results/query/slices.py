"""Cutting a design space down to what one plot can show.

A campaign sweeps more inputs than a plot has axes. The rest become groups while they fit, and are
then held at a middle value, so that a curve never joins scenarios that differ in something unseen.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import func

from plysweep.models.tables import field_columns, results
from plysweep.results.display.field_names import Display
from plysweep.results.query.selection import ENTRY_KEY, Selection
from plysweep.results.query.swept_inputs import (
    INPUTS,
    LOADS,
    SIZES,
    Values,
    field_of,
    given,
    having,
    in_order,
    input_name,
    varying,
)
from plysweep.results.rows import Row
from plysweep.scenario.cautions import (
    USE_REFINED,
    count_not_holding,
    fails_refined_only,
    is_classical,
)

MOST_POINTS = 20_000
MOST_SCATTERED = 5_000
MOST_SERIES = 20_000
FEW = 10
_ALWAYS = (
    *("id", "label", "layup", "load_factor", "governed_by", "status", "mode_m", "mode_n"),
    *("campaign", "holds", "theory", "refined_buckling_factor"),
)
_FLAGS = {"thick": "thick", "anisotropic": "anisotropic", "fixed_mode": "checked in one mode only"}
_DESCRIBED = ("material_id", "a_mm", "b_mm", "plies", "nx", "load_ratio", "angles", "edges")


class Slice(NamedTuple):
    points: list[dict[str, Any]]  # in their campaigns' order; `group` has a group's values
    groups: list[str]
    scattered: bool  # neighbouring points differ in more than the axes
    notes: list[str]  # what is fixed, held or left out
    advice: list[str]  # for whoever asked, and not for those who will read the plot
    chosen: bool  # the user named the groups


def take_slice(
    selection: Selection,
    values: Values,
    display: Display,
    *,
    axes: Sequence[str],
    fields: Sequence[str],
    group_by: Sequence[str],
    most_groups: int,
) -> Slice:
    free = ["plies" if name == "thickness_mm" else input_name(name) for name in axes]
    groups = [input_name(name) for name in group_by]
    rest = sorted(varying(values, [*free, *groups]), key=lambda name: _priority(name, values))
    series = _series(selection, [*groups, *rest])
    sizes = [size for _, size in series]
    scattered = (
        len(series) > MOST_SERIES or max(sizes) < 2 ** len(axes) or not set(free) <= set(INPUTS)
    )
    if scattered:  # sizes, loads and sampled plies differ from point to point: leave them free
        rest = [name for name in rest if name not in SIZES + LOADS and len(values[name]) <= FEW]
    if not group_by:
        for name in rest:
            if len({_key(each, [*groups, name]) for each, _ in series}) <= most_groups:
                groups.append(name)
    ungrouped = [name for name in rest if name not in groups]
    held = {} if scattered and len(axes) == 1 else _hold(series, groups, ungrouped)
    materials = selection.material_names(values["material_id"])

    def phrase(chosen: dict[str, Any]) -> str:
        return display.phrase(
            {field_of(n): materials[v] if n == "material_id" else v for n, v in chosen.items()}
        )

    most = MOST_SCATTERED if scattered else MOST_POINTS
    points, sampled = _points(selection.where(having(held)), [*axes, *fields], groups, most)
    taken = {name: {point["group"][i] for point in points} for i, name in enumerate(groups)}
    settled = {} if group_by else {name: one for name, one in taken.items() if len(one) == 1}
    for point in points:
        point["group"] = tuple(
            materials[value] if name == "material_id" else value
            for name, value in zip(groups, point["group"], strict=True)
            if name not in settled
        )
    stated = {name: values[name] for name in _DESCRIBED} | settled
    fixed = {n: v for n, one in stated.items() if len(one) == 1 for v in one if v not in (None, "")}
    cuts = [f"Held at {phrase(held)}."] if held else []
    cuts += [f"An even sample of {len(points):,} scenarios."] if sampled else []
    advice = [f"The plot shows part of the selection. {' '.join(cuts)}"] if cuts else []
    if held:
        advice[0] += " Filter to see other values."
    if (failures := _failures(points)).endswith(USE_REFINED):
        advice.append(failures)
    outlined = failures and f"Outlined in red: {failures.removesuffix(USE_REFINED).strip()}"
    return Slice(
        points,
        [field_of(name) for name in groups if name not in settled],
        scattered,
        [phrase(fixed), *cuts, outlined, _doubts(points)],
        advice,
        bool(group_by),
    )


def are_panels(selection: Selection, values: Values, most: int) -> bool:
    """Whether these are a few labelled panels with loads of their own, as a table gives them."""
    label = field_columns["label"]
    if selection.connection.scalar(selection.entries(label).limit(1)) is None:
        return False
    statement = selection.entries(label).distinct().limit(most + 1)
    labels = selection.connection.scalars(statement).all()
    return None not in labels and len(values["load_ratio"]) <= len(labels) <= most


def _failures(points: list[dict[str, Any]]) -> str:
    failing = {p["id"]: Row(p) for p in points if p["layup"] and not p["holds"]}.values()
    refined_only = sum(map(fails_refined_only, failing))
    return count_not_holding(len(failing), refined_only) if failing else ""


def _doubts(points: list[dict[str, Any]]) -> str:
    points = [point for point in points if is_classical(Row(point))]
    counts = {word: sum(bool(point[flag]) for point in points) for flag, word in _FLAGS.items()}
    flagged = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
    return flagged and f"Buckling may be overstated for some plates: {flagged}."


def _priority(name: str, values: Values) -> tuple[bool, int]:
    """Choices such as the angle set make better groups than sizes and loads."""
    return name in SIZES + LOADS, len(values[name])


def _column(name: str) -> Any:
    return given(name) if name in INPUTS else field_columns[name]


def _key(series: dict[str, Any], names: Sequence[str]) -> tuple[Any, ...]:
    return tuple(series[name] for name in names)


def _series(selection: Selection, names: list[str]) -> list[tuple[dict[str, Any], int]]:
    """Each combination of these inputs, with its number of scenarios."""
    columns = [_column(name).label(f"given_{name}") for name in names]
    statement = selection.entries(func.count(results.c.pk.distinct()), *columns).group_by(*columns)
    rows = selection.connection.execute(statement.limit(MOST_SERIES + 1))
    return [(dict(zip(names, row[1:], strict=True)), row[0]) for row in rows]


def _hold(
    series: list[tuple[dict[str, Any], int]], groups: list[str], names: list[str]
) -> dict[str, Any]:
    """For each input that a group does not settle, the middle one of its best-stocked values."""
    held = {}
    for name in names:
        settled = {_key(each, groups) for each, _ in series}
        if len({_key(each, [*groups, name]) for each, _ in series}) == len(settled):
            continue
        stock: Counter[Any] = Counter()
        for each, size in series:
            stock[each[name]] += size
        most = max(stock.values())
        fullest = sorted((value for value in stock if stock[value] == most), key=in_order)
        held[name] = fullest[(len(fullest) - 1) // 2]
        series = [(each, size) for each, size in series if each[name] == held[name]]
    return held


def _points(
    selection: Selection, fields: list[str], groups: list[str], most: int
) -> tuple[list[dict[str, Any]], bool]:
    names = list(dict.fromkeys([*_ALWAYS, *_FLAGS, *fields]))
    total = selection.count()
    if total > most:  # ids are hashes, so the least of them are an even sample
        selection = selection.where(results.c.id < f"{16**8 * most // total:08x}")
    columns = [*[field_columns[name] for name in names], *map(_column, groups)]
    statement = selection.entries(*[column.label(None) for column in columns])
    points: dict[Any, dict[str, Any]] = {}
    for row in selection.connection.execute(statement.order_by(*ENTRY_KEY)):
        point = dict(zip(names, row, strict=False)) | {"group": tuple(row[len(names) :])}
        # Two panels with the same plate and loads are one scenario, but each has its place.
        points.setdefault((point["id"], point["group"], *map(point.get, fields)), point)
    return list(points.values()), total > most
