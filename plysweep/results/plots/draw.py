"""From a selection and a few choices to a plot; whatever is left open is chosen from the data."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from plysweep.errors import InputError
from plysweep.results.context import Context
from plysweep.results.display.field_names import NUMERIC, PROPERTIES, field_name
from plysweep.results.plots import design_space, one_result
from plysweep.results.plots.channels import MOST_COLOURS
from plysweep.results.plots.style import Spec
from plysweep.results.query.bands import USUAL_WITHIN, read_within
from plysweep.results.query.lookup import only_result, spt_steps
from plysweep.results.query.selection import Selection
from plysweep.results.query.slices import Slice, are_panels, take_slice
from plysweep.results.query.swept_inputs import Values, stored_values, varying
from plysweep.scenario.cautions import fails_refined_only, shortfall
from plysweep.scenario.fields import TYPES, Result

# The choices that each kind of plot has.
KINDS = {
    "curves": ("x", "y", "group_by"),
    "map": ("x", "y", "color"),
    "shares": ("x", "group_by"),
    "bands": ("within",),
    "stack": (),
    "history": (),
}
MOST_GROUPS = {"curves": 10, "map": 1, "shares": 3}


class Choices(NamedTuple):
    kind: str
    x: str | None
    y: str | None
    color: str | None
    group_by: Sequence[str]
    within: float | str | None = None


def draw(selection: Selection, choices: Choices, context: Context) -> Spec:
    if choices.kind not in KINDS:
        raise InputError(
            f"The kind of plot must be one of {', '.join(KINDS)}, not {choices.kind!r}."
        )
    for name in choices._fields[1:]:
        if getattr(choices, name) and name not in KINDS[choices.kind]:
            kinds = " and ".join(kind for kind, has in KINDS.items() if name in has)
            raise InputError(f"A {choices.kind} plot has no {name}; that is for {kinds}.")
    if choices.kind == "bands":
        from plysweep.results.plots.band_curves import bands

        within = USUAL_WITHIN if choices.within is None else read_within(choices.within)
        return bands(selection, within, context)
    if KINDS[choices.kind]:
        return _draw_space(selection, choices, context)
    return _draw_one(only_result(selection), choices.kind, context)


def _draw_one(result: Result, kind: str, context: Context) -> Spec:
    if fails_refined_only(result):
        context.warn(shortfall(result) or "")
    if kind == "stack":
        return one_result.stack(result, context.display)
    return one_result.history(result, spt_steps(result, context), context.display)


def _draw_space(selection: Selection, choices: Choices, context: Context) -> Spec:
    display = context.display
    values = stored_values(selection)
    answer = "plies" if values["plies"] == {None} else "load_factor"
    x, y = (word and _axis(word) for word in (choices.x, choices.y))
    if not x and choices.kind != "map" and are_panels(selection, values, MOST_COLOURS):
        x = "label"
    x = x or _swept(values, [y] if y and choices.kind == "map" else [], choices.group_by)
    if choices.kind == "map":
        y = y or _swept(values, [x], ())
        if x == y:
            raise InputError("A map needs two different fields for x and y.")
        color = "mode" if choices.color == "mode" else _axis(choices.color or answer)
        axes, fields = [x, y], [] if color == "mode" else [color]
    else:
        y = y or answer
        axes, fields = [x], [y if choices.kind == "curves" else "ply_angles"]
    cut = take_slice(
        selection,
        values,
        display,
        axes=["material_id" if name in PROPERTIES else name for name in axes],
        fields=["material_id" if name in PROPERTIES else name for name in fields],
        group_by=choices.group_by,
        most_groups=MOST_GROUPS[choices.kind],
    )
    if PROPERTIES.keys() & {*axes, *fields}:
        cut = _with_properties(cut, axes, context)
    for advice in cut.advice:
        context.warn(advice)
    if choices.kind == "map":
        return design_space.design_map(cut, display, x, y, color)
    if choices.kind == "curves":
        return design_space.curves(cut, display, x, y)
    return design_space.shares(cut, display, x)


def _axis(word: str) -> str:
    properties = {name.lower(): name for name in PROPERTIES}
    name = field_name(word, also=properties)
    if TYPES.get(name) is datetime:
        raise InputError(f"{name} cannot be an axis. Choose an input or an answer.")
    return properties.get(name, name)


def _with_properties(cut: Slice, axes: Sequence[str], context: Context) -> Slice:
    """Give the points their plies' properties. If others change too, no curve may join them."""
    plies = [context.material(point["material_id"]) for point in cut.points]
    for point, ply in zip(cut.points, plies, strict=True):
        point |= {name: getattr(ply, name) for name in PROPERTIES}
    blanks: dict[str, Any] = {name: 0 for name in axes if name in PROPERTIES}
    rest = {replace(ply, **blanks) for ply in set(plies)}
    return cut._replace(scattered=cut.scattered or len(rest) > 1)


def _swept(values: Values, axes: Sequence[str], groups: Sequence[str]) -> str:
    """The load ratio if it was swept, or else the number that takes the most values."""
    swept = [name for name in varying(values, [*axes, *groups]) if name in NUMERIC]
    if not swept and axes:
        raise InputError(
            f"A map needs two swept numbers, and the selection has only {axes[0]}. Draw curves, "
            "or name x and y."
        )
    if not swept or "load_ratio" in swept:
        return "load_ratio" if any(v is not None for v in values["load_ratio"]) else "a_mm"
    name = max(swept, key=lambda name: len(values[name]))
    if name == "a_mm" and _digits(values, "aspect_ratio") < _digits(values, "a_mm"):
        return "aspect_ratio"  # the rounder numbers are the ones that somebody typed
    return name


def _digits(values: Values, name: str) -> tuple[int, int]:
    digits = sum(len(f"{value:.10g}".replace(".", "").strip("0")) for value in values[name])
    return -len(values[name]), digits
