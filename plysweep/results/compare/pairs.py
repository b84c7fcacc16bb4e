"""Pairing each scenario with the one that differs from it only in having the baseline."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from plysweep.models.arrow import Array
from plysweep.results.compare.scenarios import Scenarios

METHODS = ("spt", "certified")


class Side(NamedTuple):
    """One side of some pairs. `holds` is 1, 0, or NaN where it is not known."""

    pk: Array
    figure: Array
    holds: Array


class Pairs(NamedTuple):
    """All the pairs that have one value of the compared inputs, and one measure."""

    value: dict[str, Any]
    measure: str
    before: Side
    after: Side
    tolerance: Array

    def gains(self) -> Array:
        """NaN where either side has no figure."""
        gain = self.after.figure / np.where(self.before.figure, self.before.figure, np.nan) - 1
        return gain if self.measure == "load_factor" else 0 - gain


def matched_pairs(
    scenarios: Scenarios, among: Array, baseline: Mapping[str, Any], held: Sequence[str]
) -> Iterator[Pairs]:
    """Pairs that agree in `held`, of the scenarios for which `among` is true."""
    is_baseline = scenarios.having(baseline)
    rows, partners = _partners(scenarios, among & ~is_baseline, among & is_baseline, held)
    missing = np.isnan(scenarios.figures["mass_kg"])
    weighed = ~missing[rows] & ~missing[partners] & ("material_id" in baseline)
    measures = ("load_factor", "thickness_mm", "mass_kg")
    kinds = 3 * scenarios.groups(baseline)[rows] + scenarios.sized[rows] + weighed
    order = np.argsort(kinds.astype(np.min_scalar_type(kinds.max(initial=0))), kind="stable")
    for some in filter(len, np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1)):
        value = {name: scenarios.value(name, rows[some[0]]) for name in baseline}
        measure = measures[kinds[some[0]] % 3]
        figure = "mass_kg" if measure == "mass_kg" else "figure"
        before, after = (_side(scenarios, figure, each[some]) for each in (partners, rows))
        yield Pairs(value, measure, before, after, scenarios.tolerances(rows[some]))


def own_pairs(scenarios: Scenarios, baseline: str) -> Pairs:
    """Each certified result against the answer of SPT that is stored with it."""
    rows = np.flatnonzero(scenarios.having({"method": "certified"}))
    spt = _side(scenarios, "spt_load_factor", rows)
    sides = {
        "spt": spt._replace(holds=scenarios.figures["spt_holds"][rows]),
        "certified": _side(scenarios, "load_factor", rows),
    }
    before = sides.pop(baseline)
    [(method, after)] = sides.items()
    return Pairs({"method": method}, "load_factor", before, after, scenarios.tolerances(rows))


def checked_pairs(
    scenarios: Scenarios, method: str, baseline: str, held: Sequence[str]
) -> Iterator[Pairs]:
    """Each checked layup and the answer of `method` that agrees with it in `held`.

    Sized laminates are measured twice: by plies, and by mass or else thickness.
    """
    sides = (scenarios.having({"method": each}) for each in ("check", method))
    rows, found = _partners(scenarios, next(sides), next(sides), held)
    sized, weighed = scenarios.sized[rows], ~np.isnan(scenarios.figures["mass_kg"][rows])
    for measure, figure, applies in (
        ("load_factor", "load_factor", ~sized),
        ("plies", "ply_count", sized),
        ("mass_kg", "mass_kg", weighed),
        ("thickness_mm", "figure", sized & ~weighed),
    ):
        checked, searched = (_side(scenarios, figure, each[applies]) for each in (rows, found))
        tolerance = scenarios.tolerances(rows[applies])
        if baseline == "check":
            yield Pairs({"method": method}, measure, checked, searched, tolerance)
        else:
            yield Pairs({"method": "check"}, measure, searched, checked, tolerance)


def _partners(
    scenarios: Scenarios, seeking: Array, offered: Array, held: Sequence[str]
) -> tuple[Array, Array]:
    """The rows that find a partner, and those partners. Of several, the first stored is taken."""
    groups, rows = scenarios.groups(held), np.flatnonzero(seeking)
    candidates = np.flatnonzero(offered)
    candidates = candidates[np.argsort(scenarios.pk[candidates], kind="stable")]
    none = len(candidates)
    first = np.full(groups.max() + 1, none)
    np.minimum.at(first, groups[candidates], np.arange(none))
    places = first[groups[rows]]
    return rows[places < none], candidates[places[places < none]]


def _side(scenarios: Scenarios, figure: str, rows: Array) -> Side:
    return Side(scenarios.pk[rows], scenarios.figures[figure][rows], scenarios.holds[rows])


def spread(pairs: Pairs) -> dict[str, Any]:
    """The figures of a summary, with keys in place of ids.

    Gains within the proof's tolerance count as equal. Percentiles are by nearest rank.
    """
    gains = pairs.gains()
    solved = ~np.isnan(gains)
    ranked = np.sort(gains[solved])
    size, fails = len(ranked), (pairs.before.holds == 0) | (pairs.after.holds == 0)
    counts = {
        "pairs": solved,
        "better": gains > pairs.tolerance,
        "equal": np.abs(gains) <= pairs.tolerance,
        "worse": gains < -pairs.tolerance,
        "unsolved": ~solved,
        "not_holding": solved & fails,
    }
    found: dict[str, Any] = {name: int(flags.sum()) for name, flags in counts.items()}
    if not size:
        return found
    for name, gain, pick in (("worst", ranked[0], np.argmin), ("best", ranked[-1], np.argmax)):
        tied = np.flatnonzero(gains == gain)
        place = tied[pick(pairs.after.pk[tied])]
        found[f"{name}_id"] = int(pairs.after.pk[place])
        found[f"{name}_baseline_id"] = int(pairs.before.pk[place])
    return found | {
        "gain_min": float(ranked[0]),
        "gain_p10": float(ranked[(size - 1) // 10]),
        "gain_median": float(ranked[(size - 1) // 2] + ranked[size // 2]) / 2,
        "gain_mean": float(ranked.mean()),
        "gain_p90": float(ranked[(9 * size - 1) // 10]),
        "gain_max": float(ranked[-1]),
    }
