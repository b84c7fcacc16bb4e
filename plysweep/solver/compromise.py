"""One layup for many solved scenarios.

Few of them govern. So a search is given only the *active* demands, and one that its answer breaks
is made active for the next. A bound for some of the demands holds for all of them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from plysweep.errors import InputError, PlysweepError
from plysweep.scenario import Rules, Settings
from plysweep.solver.branch_and_bound.proof import INSIDE, WORK_PER_STEP, Proof
from plysweep.solver.design import Design
from plysweep.solver.factors import TIE
from plysweep.solver.joint_plate import Demand, JointPlate, Target
from plysweep.solver.rules import contradiction, joint_contradiction, on_axis

ROUNDING = 1 - 1e-10  # a demand that is met this nearly is met
PATIENCE = 50  # in shortening the layup
NO_LAYUP = "No layup meets the rules of all the selected scenarios: {}. Select one set of rules."

Tick = Callable[[int], None]  # told how many scenarios are done


class Compromise(NamedTuple):
    design: Design
    worst_share: float
    upper_bound: float  # on any layup's worst share
    proven: bool


def work_for(targets: Sequence[Target]) -> int:
    """Of each search."""
    return max(target.scenario.settings.effort for target in targets) * WORK_PER_STEP


def proof_from(active: Sequence[Demand], rules: Rules, work: int, start: Design | None) -> Proof:
    plate, plies = JointPlate(active), active[0].target.plies
    if not start:
        return Proof(plate, rules, plies, work)
    plate.learn(start.point, plies)
    return Proof(plate, rules, plies, work, (start, start.load_factor(plate)))


def broken(
    demands: Sequence[Demand], design: Design, level: float = 1.0, tick: Tick | None = None
) -> Demand | None:
    """A demand that is not met to `level`: the worst on the coarsest sample that has one."""
    count = len(demands)
    sample, stride, done = list(demands[:: max(count - 1, 1)]), 1 << count.bit_length(), 0
    while stride:
        met = []
        for demand in sample:
            met.append(demand.met(design))
            if tick:
                tick(done := done + 1)
        if met and min(met) < level * ROUNDING:
            return sample[met.index(min(met))]
        stride //= 2
        sample = list(demands[stride : count - 1 : 2 * stride]) if stride else []
    return None


def inactive(demands: Sequence[Demand], active: Sequence[Demand]) -> list[Demand]:
    known = set(active)
    return [demand for demand in demands if demand not in known]


def best_compromise(targets: Sequence[Target], tick: Tick) -> Compromise:
    """The layup with the best worst share of the optima. They share a material and a ply count."""
    criteria = sorted({target.scenario.settings.criterion for target in targets} - {"none"})
    if len(criteria) > 1:
        raise InputError(
            "The proof takes one failure criterion, but the selection has "
            f"{', '.join(criteria)}. Choose one with the filter `criterion`."
        )
    demands = [Demand(target, target.optimum.factor) for target in targets]
    tolerance = min(Settings().tolerance, *[t.scenario.settings.tolerance for t in targets])
    active, found, reason = demands[:1], list[Compromise](), None
    for rules in shared_rules(targets):
        if reason := contradiction(rules, targets[0].plies):
            continue
        to_beat = max((each.worst_share for each in found), default=0.0)
        if best := _best_under(rules, demands, active, tolerance, to_beat, tick):
            found.append(best)
        reason = joint_contradiction(rules, targets[0].plies)
    if not found:
        raise InputError(NO_LAYUP.format(reason))
    best, bound = max(found, key=lambda each: each.worst_share), max(e.upper_bound for e in found)
    return best._replace(upper_bound=bound, proven=bound <= best.worst_share * (1 + tolerance))


def _best_under(
    rules: Rules,
    demands: Sequence[Demand],
    active: list[Demand],
    tolerance: float,
    to_beat: float,
    tick: Tick,
) -> Compromise | None:
    """None if no layup meets the rules, or none can pass `to_beat`. It adds to `active`."""
    targets, design = [demand.target for demand in demands], None
    work, holding = work_for(targets), TIE**3 / min(demand.floor for demand in demands)
    while True:
        proof = proof_from(active, rules, work, design)
        if not proof.find_any():
            raise PlysweepError(
                "Found no layup that meets the rules, nor that none does: raise `effort`."
            )
        proof.reach(to_beat)
        if not proof.load_factor or proof.upper_bound <= to_beat:
            return None
        proof.tighten(tolerance)
        reached, bound = proof.load_factor, max(proof.upper_bound, proof.load_factor)
        floor = min(max(bound / (1 + INSIDE * tolerance), holding * (reached >= holding)), reached)
        proof.simplify(floor, PATIENCE)
        design = proof.incumbent
        if not (weak := broken(inactive(demands, active), design, floor, tick)):
            share = min(demand.met(design) for demand in demands)
            return Compromise(design, share, max(bound, share), proven=False)
        active.append(weak)


def shared_rules(targets: Sequence[Target]) -> list[Rules]:
    """The rules of a layup that is allowed in every scenario.

    Where the solver chose all the angle sets, any one of those will do, so each has its own rules.
    """
    every = list(dict.fromkeys(target.optimum.rules for target in targets))
    given = [set(t.optimum.rules.angles or ()) for t in targets if t.scenario.rules.angles]
    angle_sets = [tuple(sorted(set.intersection(*given)))] if given else [r.angles for r in every]
    if not angle_sets[0]:
        raise InputError(NO_LAYUP.format("their angle sets have no angle in common"))
    outer, group = max((r.outer for r in every), key=len), max(r.ply_group for r in every)
    for rules in every:
        reversed_pair = rules.ply_group == 2 and min(outer[len(rules.outer) :: 2], default=0) < 0
        if reversed_pair or outer[: len(rules.outer)] != rules.outer:
            raise InputError(NO_LAYUP.format("they ask for different `outer` plies"))
    if group == 2 and len(outer) % 2:
        outer += (outer[-1] if on_axis(outer[-1], every[0].woven) else -outer[-1],)
    steps = [rules.max_angle_step for rules in every if rules.max_angle_step is not None]
    joint = every[0]._replace(
        max_contiguous=min(filter(None, (rules.max_contiguous for rules in every)), default=None),
        ply_group=group,
        min_fraction=max(rules.min_fraction for rules in every),
        max_angle_step=min(steps, default=None),
        outer=outer,
    )
    return [joint._replace(angles=angles) for angles in dict.fromkeys(angle_sets)]
