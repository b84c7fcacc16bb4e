"""The fewest layups that each stay within a share of the optimum over a run of scenarios.

A layup that serves a run serves every part of it. So growing each band until no layup can serve
one more scenario gives the fewest bands.
"""

from collections.abc import Sequence
from typing import NamedTuple

from plysweep.scenario import Rules, Settings
from plysweep.solver.compromise import Tick, broken, inactive, proof_from, shared_rules, work_for
from plysweep.solver.design import Design, design_of
from plysweep.solver.joint_plate import Demand, Target

SLACK = 1e-9  # so that rounding neither fails an optimum against itself, nor takes a factor under 1
POLISH_GAP = 0.1  # of `within`: how near to the best a band's layup comes before it is shortened
POLISH_SHARE = 50  # that may take a fiftieth of the effort
PATIENCE = 500  # in shortening layups, shared among the bands by their width


class Band(NamedTuple):
    start: int
    stop: int  # as in a slice
    rules: Rules
    design: Design
    proven: bool  # that no layup serves the next scenario too


def fewest_bands(targets: Sequence[Target], within: float, tick: Tick) -> list[Band]:
    """The targets differ in their loads alone, and in any angles that the solver chose.

    The layups hold wherever the optima do, if that takes no more bands.
    """
    bands = _Cover(targets, within, holding=False).bands(tick)
    if not any(_loses_hold(targets, band) for band in bands):
        return bands
    strict = _Cover(targets, within, holding=True)
    holding = strict.bands(lambda _: None, most=len(bands))
    if holding[-1].stop == len(targets):
        proven = all(band.proven for band in bands)
        return [band._replace(proven=proven) for band in holding]
    return [strict.remade(band) if _loses_hold(targets, band) else band for band in bands]


def _loses_hold(targets: Sequence[Target], band: Band) -> bool:
    served = targets[band.start : band.stop]
    return any(target.optimum.holds and not target.holds(band.design) for target in served)


def _demands(target: Target, within: float, holding: bool) -> list[Demand]:
    """A laminate that was sized must carry its loads, whatever share that takes."""
    best, holds = target.optimum.factor * (1 - SLACK), holding and target.optimum.holds
    floor = max(best * (1 - within), min(best, 1 + SLACK) * (holds or target.sized))
    classical = target.scenario.settings.theory == "classical"
    return [Demand(target, floor), *[Demand(target, 1 + SLACK, real=True)] * (holds and classical)]


class _Cover:
    def __init__(self, targets: Sequence[Target], within: float, holding: bool) -> None:
        self._targets, self._work = targets, work_for(targets)
        self._demands = [_demands(target, within, holding) for target in targets]
        self._gap = max(POLISH_GAP * within, Settings().tolerance)
        self._rule_sets = shared_rules(targets)
        self._settled = True  # whether the last search that found nothing proved that there is none

    def bands(self, tick: Tick, most: int | None = None) -> list[Band]:
        bands: list[Band] = []
        start, step = 0, max(len(self._targets) // 8, 1)
        while start < len(self._targets) and len(bands) != most:
            bands.append(self._longest(start, step))
            start, step = bands[-1].stop, max((bands[-1].stop - start) // 2, 1)
            tick(start)
        return bands

    def remade(self, band: Band) -> Band:
        """With a layup that meets these demands, if there is one."""
        active = self._ends(band)
        found = self._reach(band, self._all(band), active)
        return self._shortened(found, active) if found else band

    def _all(self, band: Band) -> list[Demand]:
        return [demand for each in self._demands[band.start : band.stop] for demand in each]

    def _ends(self, band: Band) -> list[Demand]:
        return [self._demands[i][0] for i in sorted({band.start, band.stop - 1})]

    def _longest(self, start: int, step: int) -> Band:
        """By doubling and halving on the ends alone. Only the longest is checked all along."""
        target = self._targets[start]
        rules = target.optimum.rules
        own = design_of(target.plate.u, rules, target.optimum.ply_angles)
        alone = Band(start, start + 1, rules, own, proven=True)
        limit, proven, inner = len(self._targets), True, list[Demand]()
        while True:
            band, overshot = alone, limit < len(self._targets)
            while band.stop < limit:
                halfway = (band.stop + limit + 1) // 2 if overshot else limit
                trial = band._replace(stop=min(band.stop + step, halfway))
                served = self._targets[start : trial.stop]
                active = self._ends(trial) + [each for each in inner if each.target in served]
                watched = [*self._demands[start], *self._demands[trial.stop - 1], *active]
                if found := self._reach(trial, watched, active):
                    band, step = found, 2 * step
                else:
                    limit, proven, overshot = trial.stop - 1, self._settled, True
            if band is alone:
                return self._shortened(alone._replace(proven=proven), self._ends(alone))
            served = self._targets[start : band.stop]
            active = self._ends(band) + [each for each in inner if each.target in served]
            if found := self._reach(band, self._all(band), active):
                return self._shortened(found._replace(proven=proven), active)
            inner += inactive(active, [*inner, *self._ends(band)])
            limit, proven = band.stop - 1, self._settled

    def _reach(self, band: Band, demands: Sequence[Demand], active: list[Demand]) -> Band | None:
        """The band with a layup that meets the demands; its own, if that does. Adds to `active`."""
        if not (weak := broken(demands, band.design)):
            return band
        active += inactive([weak], active)
        self._settled = True
        for rules in dict.fromkeys([band.rules, *self._rule_sets]):
            start = band.design if rules == band.rules else None
            while True:
                proof = proof_from(active, rules, self._work, start)
                proof.reach(1.0)
                if proof.load_factor < 1:
                    self._settled &= proof.upper_bound <= 1
                    break
                start = proof.incumbent
                if not (weak := broken(inactive(demands, active), start)):
                    return band._replace(rules=rules, design=start)
                active.append(weak)
        return None

    def _shortened(self, band: Band, active: list[Demand]) -> Band:
        """Half of the margin is spent first, so that the rest goes only for still fewer terms."""
        demands = self._all(band)
        patience = max(PATIENCE * len(demands) // len(self._targets), 1)
        while True:
            proof = proof_from(active, band.rules, self._work // POLISH_SHARE, band.design)
            proof.tighten(self._gap)
            for floor in ((1 + proof.load_factor) / 2, 1.0):
                proof.simplify(min(floor, proof.load_factor), patience)
                proof.load_factor = proof.incumbent.load_factor(proof.plate)
            if not (weak := broken(inactive(demands, active), proof.incumbent)):
                return band._replace(design=proof.incumbent)
            active.append(weak)
