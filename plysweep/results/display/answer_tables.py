"""Answers as tables for people. What every row shares is said once, above the table."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from plysweep.results.display import remarks
from plysweep.results.display.cell_text import cell, counted, span
from plysweep.results.display.field_names import Display, plain_title
from plysweep.results.query.bands import BAND_FIELDS, WITHIN_FIELDS
from plysweep.results.query.filters import parse_filter
from plysweep.results.query.listing import find
from plysweep.results.query.selection import Selection
from plysweep.results.query.swept_inputs import RULES, SETTINGS
from plysweep.results.reader import Answer
from plysweep.scenario import Rules, Settings
from plysweep.scenario.cautions import DOES_NOT_HOLD
from plysweep.scenario.fields import Result

SHORT_ID = 10

# A shared value that is the usual one goes without saying.
USUAL = (
    Rules._field_defaults
    | Settings._field_defaults
    | {"angles": None, "edges": "SSSS", "nxy": 0, "fixed_mode": None, "sized": False}
)
_DESCRIBING = (
    *("campaign", "label", "material", "a_mm", "b_mm", "plies", "sized", "nx", "load_ratio", "ny"),
    *("nxy", "governing_case", "angles", "edges", *RULES),
    *[name for name in SETTINGS if name != "given_layup"],
)
_TITLES = {
    "load_factor_min": "least factor",
    "load_factor_mean": "mean factor",
    "load_factor_max": "greatest factor",
    "refined_buckling_factor": "refined factor",
    "worst_load_ratio": "worst at Ny/Nx",
    "gain_min": "least",
    "gain_p10": "10%",
    "gain_median": "median",
    "gain_mean": "mean",
    "gain_p90": "90%",
    "gain_max": "greatest",
}
_COUNTS = {
    "unsolved": "Unsolved: further pairs, in which one side has no layup.",
    "not_holding": "Not holding: pairs in which a layup does not hold. --pairs says which.",
}


class View(NamedTuple):
    caption: str
    names: Sequence[str]
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    sources: Sequence[Any]  # what each row was made from
    notes: Sequence[str] = ()


def views(answer: Answer, rows: Sequence[Any], display: Display, whole: bool = True) -> list[View]:
    """The tables that show `rows`: the `whole` of `answer`, or else one page of it."""
    if not rows:
        return []
    view = view_of(answer.kind, answer.columns, rows, display)
    if answer.kind == "comparison":
        return [view, *_extremes(rows, answer.selection, display)]
    if view.caption and not whole and answer.kind in ("results", "bands"):
        view = view._replace(caption=f"In these rows: {view.caption}")
    return [view]


def view_of(kind: str, columns: Sequence[str], rows: Sequence[Any], display: Display) -> View:
    if kind == "bands":
        return _bands(rows, [n for n in columns if n not in BAND_FIELDS + WITHIN_FIELDS], display)
    makers = {"results": results, "pairs": _pairs, "recommendation": _recommendation}
    make = _comparison if kind == "comparison" else makers.get(kind)
    return make(rows, display) if make else chosen(rows, columns, display)


def chosen(
    rows: Sequence[Any],
    names: Sequence[str],
    display: Display,
    caption: str = "",
    notes: Sequence[str] = (),
    **made: Callable[[Any], Any],
) -> View:
    """These very columns. `made` has a function for each that is not simply read from a row."""

    def text(row: Any, name: str) -> str:
        if name in made:
            return cell(made[name](row))
        value = getattr(row, name)
        if value is not None and name.startswith("gain"):
            return _gain(value)
        if value is not None and name.split("_")[-1] == "id":
            return value[:SHORT_ID]
        return _factor(value) if "factor" in name else cell(display.value(name, value))

    headers = [_TITLES.get(name) or display.title(name) for name in names]
    cells = [[text(row, name) for name in names] for row in rows]
    return View(caption, names, headers, cells, rows, notes)


def _gain(gain: float) -> str:
    return f"{round(gain, 4) + 0.0:+.2%}"  # never -0.00%


def _factor(value: float | None) -> str:
    """Trailing zeros stay, so that a column of factors lines up."""
    if value is None:
        return cell(value)
    return f"{value:.2f}" if 1000 <= value < 1e9 else f"{value:#.6g}"


def _split(rows: Sequence[Any], names: Iterable[str], display: Display) -> tuple[list[str], str]:
    """The fields that differ between rows, and in words those that do not."""
    differing, shared = [], {}
    for name in names:
        values = {getattr(row, name) for row in rows}
        if len(values) > 1:
            differing.append(name)
        elif (value := values.pop()) not in (None, USUAL.get(name)):
            shared[name] = value
    return differing, display.phrase(shared)


def _marked(
    rows: Sequence[Any],
    names: Sequence[str],
    display: Display,
    caption: str,
    **made: Callable[[Any], Any],
) -> View:
    """A table of layups, with the refined factor and the remarks where any row needs them."""
    # Next to the load factor, so that a table that is too wide keeps them on its line.
    place = 1 + next(i for i, name in enumerate(names) if name.startswith("load_factor"))
    needs = {"refined_buckling_factor": remarks.refined_matters, "remarks": remarks.remarks}
    added = [name for name, needed in needs.items() if any(map(needed, rows))]
    names = [*names[:place], *added, *names[place:]]
    notes = remarks.notes(rows)
    return chosen(rows, names, display, caption, notes, remarks=remarks.remarks, **made)


def picked(kind: str, rows: Sequence[Any], names: Sequence[str], display: Display) -> View:
    """Only the columns that a user asked for, so notes say what the remarks would."""
    if kind == "groups":
        failing, said, notes = [row.not_holding for row in rows], "Some results do not hold", []
    else:
        failing, said = list(map(remarks.verdict, rows)), f"The layup {DOES_NOT_HOLD}"
        notes = remarks.notes(rows)
    if places := [str(place) for place, fails in enumerate(failing, 1) if fails]:
        notes.insert(0, f"{said} in row{'s' * (len(places) > 1)} {', '.join(places)}.")
    return chosen(rows, names, display, notes=notes)


def results(rows: Sequence[Result], display: Display) -> View:
    ratios = all(row.load_ratio is not None for row in rows) and len({row.nx for row in rows}) == 1
    names = [name for name in _DESCRIBING if name != ("ny" if ratios else "load_ratio")]
    differing, caption = _split(rows, names, display)
    design = ["layup", "load_factor", "governed_by"]
    if any(row.sized for row in rows):  # then the ply count is the answer
        differing = [name for name in differing if name != "plies"]
        weight = "mass_kg" if any(row.mass_kg for row in rows) else "thickness_mm"
        design = ["plies", "layup", weight, *design[1:]]
    view = _marked(rows, ["id", *differing, *design], display, caption)
    several = any(row.load_cases for row in rows)
    return view._replace(notes=[*view.notes, *[remarks.GOVERNING_NOTE] * several])


def _bands(rows: Sequence[Any], series: Sequence[str], display: Display) -> View:
    differing, caption = _split(rows, [n for n in series if n != "solver_version"], display)
    share = ["worst_share"] * ("worst_share" in rows[0])
    return _marked(
        rows,
        [*differing, "load_ratio", "layup", *share, "load_factor", "governed_by"],
        display,
        caption,
        worst_share=lambda row: row.worst_share and _share(row.worst_share),
        load_ratio=lambda row: span(cell(row.load_ratio_from), cell(row.load_ratio_to)),
        load_factor=lambda row: span(_factor(row.load_factor_from), _factor(row.load_factor_to)),
    )


def _against(row: Any, display: Display) -> str:
    baseline = display.text(row.by, row.baseline)
    return f"against {baseline if ',' in row.by else f'{plain_title(row.by)} = {baseline}'}"


def _comparison(rows: Sequence[Any], display: Display) -> View:
    measures = list(dict.fromkeys(row.measure for row in rows))
    gains = " or ".join(
        "Gain in load factor" if name == "load_factor" else f"Saving in {plain_title(name)}"
        for name in measures
    )
    names = ["value", *(["measure"] if len(measures) > 1 else []), "pairs", "better", "worse"]
    counts = [name for name in _COUNTS if any(row[name] for row in rows)]
    names += [*counts, "gain_min", "gain_p10", "gain_median", "gain_mean", "gain_p90", "gain_max"]
    return chosen(
        rows,
        names,
        display,
        f"{gains.capitalize()}, {_against(rows[0], display)}",
        [_COUNTS[name] for name in counts],
        value=lambda row: display.text(row.by, row.value),
        measure=lambda row: plain_title(row.measure),
    )


def _extremes(rows: Sequence[Any], selection: Selection, display: Display) -> list[View]:
    if not (solved := [row for row in rows if row.pairs]):
        return []
    best, worst = max(solved, key=lambda r: r.gain_max), min(solved, key=lambda r: r.gain_min)
    ends = [("Greatest", best, best.gain_max, best.best_baseline_id, best.best_id)]
    if worst.worst_id != best.best_id:
        ends.append(("Least", worst, worst.gain_min, worst.worst_baseline_id, worst.worst_id))
    return [_extreme(selection, display, *end) for end in ends]


def _extreme(
    selection: Selection, display: Display, word: str, row: Any, gain: float, *ids: str
) -> View:
    named = [each for each in selection.filters if each.field == "campaign"]
    sides = [[*named, parse_filter("id", each)] for each in dict.fromkeys(ids)]
    pair = [one for side in sides for one in find(Selection(selection.connection, side), limit=1)]
    view = results(pair, display)
    if len(pair) == 1:  # a certified result against its own SPT answer
        [one] = pair
        cells = [
            [one.id[:SHORT_ID], "spt", cell(one.spt_layup), _factor(one.spt_load_factor)],
            [one.id[:SHORT_ID], one.method, cell(one.layup), _factor(one.load_factor)],
        ]
        names = ["id", "method", "layup", "load_factor"]
        spt_fails = not one.holds if one.spt_layup == one.layup else (one.spt_load_factor or 1) < 1
        if spt_fails or not one.holds:
            names.append("remarks")
            cells[0].append(cell(DOES_NOT_HOLD if spt_fails else None))
            cells[1].append(cell(remarks.verdict(one)))
        headers = list(map(display.title, names))
        view = View(view.caption, names, headers, cells, [one, one], view.notes)
    return view._replace(caption=f"{word}, {_gain(gain)}: {view.caption}")


def _pairs(rows: Sequence[Any], display: Display) -> View:
    names = ["id", "baseline_id", "value", "measure", "before", "after", "gain"]
    return chosen(
        rows,
        names + ["remarks"] * any(map(remarks.pair_remarks, rows)),
        display,
        f"Pairs {_against(rows[0], display)}",
        value=lambda row: display.text(row.by, row.value),
        measure=lambda row: display.title(row.measure),
        before=lambda row: display.value(row.measure, row.before),
        after=lambda row: display.value(row.measure, row.after),
        remarks=remarks.pair_remarks,
    )


def _recommendation(rows: Sequence[Any], display: Display) -> View:
    scenarios = counted(rows[0].scenarios, "scenario")
    names = ["rank", "layup", "worst_share", "mean_share", "load_factor_min", "worst_load_ratio"]
    caption = f"Layups by their worst share of the optimum, over {scenarios}"
    if status := rows[0].get("status"):
        best = "proven best" if status == "optimal" else "best that was found"
        names, caption = names[1:], f"One layup for {scenarios}: the {best} by its worst share"
    return _marked(
        rows,
        [*names, "worst_id"],
        display,
        caption,
        worst_share=lambda row: _share(row.worst_share),
        mean_share=lambda row: _share(row.mean_share),
    )


def _share(share: float) -> str:
    """Rounded down, so that only the optimum itself shows as 100%."""
    return f"{int(share * 1000 + 1e-6) / 10:.1f}%"
