"""Which stored panels to blend, and the answer: a row for each, from a full analysis."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from plysweep.errors import InputError
from plysweep.identity import SOLVER_VERSION
from plysweep.laminate.printing import format_layup
from plysweep.laminate.stiffness import ply_thickness
from plysweep.limits import MAX_BLEND_PANELS, MAX_EFFORT
from plysweep.results.blend.neighbours import Neighbours, read_neighbours
from plysweep.results.context import Context, Warn
from plysweep.results.query.listing import find
from plysweep.results.query.lookup import Listed, as_listed
from plysweep.results.query.selection import Selection
from plysweep.results.report.unfinished import unfinished
from plysweep.results.rows import Row
from plysweep.scenario import Scenario
from plysweep.scenario.cautions import count_not_holding, fails_refined_only, shortfall
from plysweep.scenario.fields import Result
from plysweep.scenario.outcome import result_of
from plysweep.scheduler.settings import current_user, process_count
from plysweep.solver.blend.panel import DEFAULT_EFFORT, SizedPanel, named

_OF_RESULT = (
    *("holds", "buckling_factor", "refined_buckling_factor", "reversed_shear_factor"),
    *("strength_factor", "governed_by", "governing_case", "theory"),
)
BLEND_FIELDS = (
    *("label", "plies", "layup", "ply_angles", "ply_ids", "load_factor", "mass_kg"),
    *("unblended_plies", "total_mass_kg", "lower_bound_kg", "gap", "status"),
    *("added_plies", "added_mass_kg", "volume_mm3", "total_volume_mm3", "lower_bound_mm3", "group"),
    *_OF_RESULT,
)


class Options(NamedTuple):
    neighbours: Neighbours | None = None
    max_drops: int | None = None
    effort: int | None = None
    jobs: int | None = None


class Blended(NamedTuple):
    """Each list has an item for each panel."""

    rows: list[Row]
    results: list[Result]  # of checking its layup
    scenarios: list[Scenario]  # of those checks
    sources: list[Listed]


def sized_panels(selection: Selection, context: Context) -> list[Listed]:
    """All that blending reads from the database, so that no transaction waits on the search."""
    if selection.exceeds(MAX_BLEND_PANELS):
        raise InputError(f"blend takes up to {MAX_BLEND_PANELS:,} panels. Add a filter.")
    found = list(find(selection))
    materials = selection.material_names({result.material_id for result in found})
    if len(materials) > 1:
        raise InputError(
            "Plies that run from panel to panel are of one material, but the selection has "
            f"{named(sorted(materials.values()))}. Choose one with the filter `material`."
        )
    if unsized := [_label(result) for result in found if not result.sized]:
        raise InputError(
            f"These panels were not sized: {named(dict.fromkeys(unsized))}. Run them with "
            'plies = "minimum", or leave them out with the filter `plies` = minimum.'
        )
    if repeated := [label for label, uses in Counter(map(_label, found)).items() if uses > 1]:
        campaigns = dict.fromkeys(result.campaign for result in found)
        advice = "a filter on what differs between them, or a label for each"
        advice = f"one campaign of {named(campaigns)}" if len(campaigns) > 1 else advice
        raise InputError(
            f"Each panel needs a label of its own, but these are repeated: {named(repeated)}. "
            f"Choose {advice}."
        )
    if unsolved := [result for result in found if not result.ply_angles]:
        raise InputError(
            f"These panels have no layup even alone: {named(map(_label, unsolved))}. The first is "
            f"{unsolved[0].status}: {unsolved[0].message}."
        )
    if missing := unfinished(selection, found):
        context.warn(f"{missing}. The blend lacks those.")
    return list(as_listed(selection, found, context))


def blend_panels(sources: list[Listed], options: Options, context: Context) -> Blended:
    max_drops = _whole("max_drops", options.max_drops, 0)
    effort, jobs = _whole("effort", options.effort, 1), process_count(options.jobs)
    labels, pairs = [_label(source.result) for source in sources], None
    if options.neighbours is not None:
        pairs = read_neighbours(options.neighbours, labels, context.warn)
    panels = _to_blend(sources, labels, context.warn)

    from plysweep.solver.blend.search import blend

    found = blend(panels, pairs, max_drops, effort or DEFAULT_EFFORT, jobs, context.progress)
    if found.interrupted:
        context.warn("The search was interrupted. This is the best design that it had found.")
    stacks = [laminate.stack for laminate in found.laminates]
    scenarios = [_check_of(p.scenario, stack) for p, stack in zip(panels, stacks, strict=True)]
    results = list(map(_checked, scenarios))
    _warn_of(results, context.warn)

    material = scenarios[0].material
    ply, density = ply_thickness(material), material.density
    layers = [scenario.a * scenario.b * ply for scenario in scenarios]  # the volume of one ply
    total = math.fsum(layer * len(stack) for layer, stack in zip(layers, stacks, strict=True))
    bound = total - found.excess * ply

    def kilograms(volume: float) -> float | None:
        return None if density is None else density * volume * 1e-9

    rows = []
    for source, result, own, layer in zip(sources, results, found.laminates, layers, strict=True):
        plies, unblended = len(own.stack), source.result.plies or 0
        values = {
            "ply_ids": own.ply_ids,
            "unblended_plies": unblended,
            "total_mass_kg": kilograms(total),
            "lower_bound_kg": kilograms(bound),
            "gap": total / bound - 1,
            "status": "feasible" if found.excess else "optimal",
            "added_plies": plies - unblended,
            "added_mass_kg": kilograms(layer * (plies - unblended)),
            "volume_mm3": layer * plies,
            "total_volume_mm3": total,
            "lower_bound_mm3": bound,
            "group": own.group,
        }
        rows.append(
            Row({n: values[n] if n in values else getattr(result, n) for n in BLEND_FIELDS})
        )
    return Blended(rows, results, scenarios, sources)


def _label(result: Result) -> str:
    return result.label or result.id[:10]


def _whole(name: str, value: int | None, least: int) -> int | None:
    whole = hasattr(value, "__index__") and not isinstance(value, bool)
    if value is not None and not (whole and least <= value <= MAX_EFFORT):
        raise InputError(
            f"{name} is {value!r}: give a whole number from {least} to {MAX_EFFORT:,}."
        )
    return None if value is None else int(value)


def _to_blend(sources: Sequence[Listed], labels: Sequence[str], warn: Warn) -> list[SizedPanel]:
    """Panels with `angles = "auto"` may use any angle that was chosen for one of them."""
    automatic = [source.result for source in sources if source.result.auto_angles]
    chosen = tuple(sorted({float(angle) for result in automatic for angle in result.angles}))
    if automatic:
        warn(
            'Panels with angles = "auto" blend from all the angles that were chosen for them: '
            f"{', '.join(f'{angle:g}' for angle in chosen)}. The bound holds for those alone."
        )
    panels = []
    for (result, scenario, *_), label in zip(sources, labels, strict=True):
        rules = scenario.rules._replace(angles=scenario.rules.angles or chosen)
        scenario = scenario._replace(rules=rules, label=label)
        stack = result.ply_angles or ()
        proven = result.status == "optimal" and result.solver_version == SOLVER_VERSION
        panels.append(
            SizedPanel(scenario, tuple(map(float, stack)), proven and not result.auto_angles)
        )
    return panels


def _check_of(scenario: Scenario, stack: Sequence[float]) -> Scenario:
    layup = format_layup(stack, scenario.material.woven)
    settings = scenario.settings._replace(method="check", layup=layup)
    return scenario._replace(plies=len(stack), settings=settings)


def _checked(scenario: Scenario) -> Result:
    from plysweep.solver.solving import solve

    return result_of(scenario, solve(scenario), current_user())


def _warn_of(results: Sequence[Result], warn: Warn) -> None:
    if failing := [result for result in results if not result.holds]:
        warn(count_not_holding(len(failing), sum(map(fails_refined_only, failing))))
    concerned: dict[str, list[str | None]] = {}
    for result in results:
        for warning in result.warnings:
            if warning != shortfall(result):
                concerned.setdefault(warning, []).append(result.label)
    for warning, labels in concerned.items():
        warn(f"{named(labels)}: {warning}")
