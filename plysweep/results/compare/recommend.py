"""One layup for many scenarios: the stored optima, ranked by their worst share of each optimum."""

import heapq
import math
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from plysweep.errors import InputError, PlysweepError
from plysweep.results.context import Context, Warn
from plysweep.results.display.cell_text import counted
from plysweep.results.query.listing import NO_LAYUPS, find
from plysweep.results.query.selection import Selection
from plysweep.results.rows import Row
from plysweep.scenario import Rules, Scenario
from plysweep.scenario.cautions import ANISOTROPIC, UNCHECKED, is_classical, model_warnings
from plysweep.scenario.fields import Result
from plysweep.scenario.outcome import scenario_of
from plysweep.solver.analysis import load_factor
from plysweep.solver.layup_buckling import refined_buckling
from plysweep.solver.rules import rules_of, violation

MOST_SCENARIOS = 20_000
CLEAR = 1.5  # a classical factor that is this high, even once knocked down, is not checked
RECOMMENDATION_FIELDS = (
    *("rank", "layup", "ply_angles", "worst_share", "mean_share", "load_factor_min"),
    *("worst_id", "worst_load_ratio", "scenarios", "anisotropic", "id"),
    *("holds", "theory", "refined_buckling_factor", "fails_refined_only"),
)


class _Target(NamedTuple):
    optimum: Result
    scenario: Scenario
    best: float
    plate: int  # the same for scenarios that differ only in their rules


class _Score(NamedTuple):
    worst_share: float
    mean_share: float
    least_factor: float
    worst: Result
    source: Result
    factors: Sequence[float]  # by plate


def recommend(selection: Selection, limit: int | None, context: Context) -> list[Row]:
    """Every listed layup has been evaluated on every scenario, and meets all their rules."""
    optima = selected_optima(selection, context.warn)
    if unproven := sum(result.status != "optimal" for result in optima):
        context.warn(
            f"No proven optimum for {counted(unproven, 'scenario')}: there the share is of the "
            "stored layup's load factor, and the share of the true optimum may be less."
        )
    ply = context.material(optima[0].material_id)
    plates: dict[Scenario, int] = {}
    targets = []
    for optimum in optima:
        scenario = scenario_of(optimum, ply)
        plate = plates.setdefault(scenario._replace(rules=Rules(), label=None), len(plates))
        targets.append(_Target(optimum, scenario, optimum.load_factor or 0.0, plate))
    candidates = _candidates(targets, context.warn)
    scores: list[_Score] = []
    leaders: list[float] = []  # a heap of the `limit` best worst shares
    for done, candidate in enumerate(candidates):
        context.progress(done, len(candidates))
        to_beat = leaders[0] if limit and len(leaders) == limit else 0.0
        if score := _score(candidate, targets, to_beat):
            scores.append(score)
            keep = heapq.heappushpop if len(leaders) == limit else heapq.heappush
            keep(leaders, score.worst_share)
    context.progress(len(candidates), len(candidates))
    scores.sort(key=lambda score: (-score.worst_share, -score.mean_share, score.source.layup))
    theory = ", ".join(sorted({optimum.theory for optimum in optima}))
    rows = []
    for rank, score in enumerate(scores[:limit], start=1):
        refined = _least_refined(score, list(plates), context.warn)
        rows.append(_row(rank, score, len(targets), theory, refined))
    return rows


def selected_optima(selection: Selection, warn: Warn) -> list[Result]:
    """The selected results that have a layup, each scenario once."""
    if selection.exceeds(MOST_SCENARIOS):
        raise InputError(f"recommend takes up to {MOST_SCENARIOS:,} scenarios. Add a filter.")
    selected = list({result.id: result for result in find(selection)}.values())
    optima = [result for result in selected if result.ply_angles and result.load_factor]
    if not optima:
        raise InputError(NO_LAYUPS)
    one_laminate(selection, optima)
    if left_out := len(selected) - len(optima):
        warn(
            f"Left out: {counted(left_out, 'scenario')} with no layup, which this says nothing of."
        )
    for warning in dict.fromkeys(text for optimum in optima for text in model_warnings(optimum)):
        if warning != ANISOTROPIC:  # that one is of a layup, and has a column
            warn(warning)
    return optima


def one_laminate(selection: Selection, optima: Sequence[Result]) -> None:
    materials = selection.material_names({result.material_id for result in optima})
    plies = sorted({result.plies or 0 for result in optima})
    for name, values in (("material", sorted(materials.values())), ("plies", plies)):
        if len(values) > 1:
            raise InputError(
                "One layup needs one material and one ply count, but the selection has "
                f"{name} = {', '.join(map(str, values))}. Choose one with the filter `{name}`."
            )


def _candidates(targets: Sequence[_Target], warn: Warn) -> list[Result]:
    rule_sets = {rules_of(target.scenario) for target in targets}
    distinct = {target.optimum.ply_angles or (): target.optimum for target in reversed(targets)}
    allowed = [
        source
        for angles, source in distinct.items()
        if not any(violation(rules, angles) for rules in rule_sets)
    ]
    if not allowed:
        raise InputError(
            "No stored layup meets the angle sets and rules of all the selected scenarios. "
            "Select one set of rules, as with the filter `angles`."
        )
    if barred := len(distinct) - len(allowed):
        warn(
            f"Left out: {counted(barred, 'layup')} that some selected scenario's angle set or "
            "rules do not allow."
        )
    return allowed


def _score(source: Result, targets: list[_Target], to_beat: float) -> _Score | None:
    """None once any share falls below `to_beat`. The scenario that showed it goes first next."""
    angles = source.ply_angles or ()
    by_plate: dict[int, float] = {}
    factors = []
    for place, target in enumerate(targets):
        if target.plate not in by_plate:
            by_plate[target.plate] = load_factor(target.scenario, angles)
        factors.append(by_plate[target.plate])
        if factors[-1] / target.best < to_beat:
            targets.insert(0, targets.pop(place))
            return None
    shares = [factor / target.best for factor, target in zip(factors, targets, strict=True)]
    worst = min(range(len(targets)), key=lambda i: (shares[i], targets[i].optimum.id))
    mean = math.fsum(shares) / len(shares)
    in_order = array("d", (by_plate[plate] for plate in sorted(by_plate)))
    return _Score(shares[worst], mean, min(factors), targets[worst].optimum, source, in_order)


def _least_refined(score: _Score, plates: Sequence[Scenario], warn: Warn) -> float | None:
    """The layup's least buckling factor on the real plate, from its weakest scenario up.

    Each costs a Ritz solution. So this stops once the layup is known not to hold, or once the rest
    would be `CLEAR` even if they lost as much as any has.
    """
    least, kept = math.inf, 1.0
    for factor, plate in sorted(zip(score.factors, plates, strict=True), key=lambda pair: pair[0]):
        if least < math.inf and (min(least, score.least_factor) < 1 or kept * factor > CLEAR):
            break
        if least < math.inf and not is_classical(plate.settings):
            continue  # its load factor is that of the real plate already
        try:
            refined = refined_buckling(plate, score.source.ply_angles or ()).factor
        except PlysweepError:
            warn(UNCHECKED)
        else:
            least, kept = min(least, refined), min(kept, refined / factor)
    return least if least < math.inf else None


def _row(rank: int, score: _Score, scenarios: int, theory: str, refined: float | None) -> Row:
    carries, buckles = score.least_factor >= 1, (refined or 1.0) < 1
    source, worst = score.source, score.worst
    values = (
        *(rank, source.layup, source.ply_angles),
        *(score.worst_share, score.mean_share, score.least_factor),
        *(worst.id, worst.load_ratio, scenarios, source.anisotropic, source.id),
        *(carries and not buckles, theory, refined, carries and buckles),
    )
    return Row(dict(zip(RECOMMENDATION_FIELDS, values, strict=True)))
