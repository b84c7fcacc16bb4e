"""The proven best single layup for a selection, stored or not."""

import math

from plysweep.errors import InputError
from plysweep.results.compare.recommend import RECOMMENDATION_FIELDS, one_laminate, selected_optima
from plysweep.results.context import Context
from plysweep.results.query.listing import NO_LAYUPS
from plysweep.results.query.selection import Selection
from plysweep.results.query.targets import Targets, worst_case
from plysweep.results.rows import Row
from plysweep.solver.compromise import best_compromise

COMPROMISE_FIELDS = (*RECOMMENDATION_FIELDS, "status", "upper_bound", "reversed_shear_factor")


def compromise(selection: Selection, context: Context) -> Row:
    stored = selected_optima(selection, context.warn)
    maker, total, made = Targets(stored, context), len(stored), []
    for done, result in enumerate(stored):
        context.progress(done // 2, total)  # the search is the other half
        made.append(maker.of(result))
    maker.warn()
    optima = [optimum for optimum, target in made if target]
    targets = [target for _, target in made if target]
    if not targets:
        raise InputError(NO_LAYUPS)
    if len(targets) < len(stored):
        context.warn(f"Left out, with no layup that meets its rules: {len(stored) - len(targets)}.")
    one_laminate(selection, optima)
    best = best_compromise(
        targets, lambda done: context.progress(min((total + done) // 2, total - 1), total)
    )
    design = best.design
    values = worst_case(targets, design, context)
    context.progress(total, total)
    if not best.proven:
        context.warn(
            f"The search ran out of effort: some layup may have a worst share of up to "
            f"{best.upper_bound:.2%}. Run the campaign with a higher `effort`."
        )
    shares = [target.factors(design).load_factor / target.optimum.factor for target in targets]
    worst = min(zip(shares, optima, strict=True), key=lambda pair: (pair[0], pair[1].id))[1]
    proven = best.proven and all(optimum.status == "optimal" for optimum in optima)
    values |= {
        "rank": 1,
        "fails_refined_only": values["load_factor_min"] >= 1 and not values["holds"],
        "mean_share": math.fsum(shares) / len(shares),
        "worst_id": worst.id,
        "worst_load_ratio": worst.load_ratio,
        "scenarios": len(targets),
        "id": next((each.id for each in stored if each.ply_angles == values["ply_angles"]), None),
        "theory": ", ".join(sorted({optimum.theory for optimum in optima})),
        "status": "optimal" if proven else "feasible",
        "upper_bound": best.upper_bound,
    }
    return Row({name: values[name] for name in COMPROMISE_FIELDS})
