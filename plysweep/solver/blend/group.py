"""The search for one connected group of panels.

It anneals on the plates' buckling planes, which may overstate a factor. So a design becomes the
incumbent only once its plates have learned it, and it still holds.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

import numpy as np

from plysweep.errors import InputError
from plysweep.laminate.lamination import lamination_parameters, point_of
from plysweep.limits import MAX_PLIES
from plysweep.solver.automaton import Ints
from plysweep.solver.blend.chains import (
    MUST_HOLD,
    Design,
    Population,
    Schedule,
    shortfalls,
    stack_of,
)
from plysweep.solver.blend.guide_moves import first_guide
from plysweep.solver.blend.laminates import COST
from plysweep.solver.blend.lower_bound import Listing, beside_drops, fewest_plies
from plysweep.solver.blend.panel import DEFAULT_EFFORT, SizedPanel, check_rules, no_blend
from plysweep.solver.blend.structure import JUST_OVER_ONE, Pairs, build_structure, with_planes
from plysweep.solver.classical_plate import plate_of
from plysweep.solver.plate_model import Plate
from plysweep.solver.rules import rules_of

FIRST = Schedule((0.5, 0.05), (3, 30), 6)
GUIDE = Schedule((0.6, 0.08), (2, 30), 24)
PATCHES = Schedule((0.5, 0.08), (3, 30), 24)
REPAIR = Schedule((0.05, 0.02), (30, 100), 3)
UNTWIST = Schedule((0.004, 0.0005), (MUST_HOLD, MUST_HOLD), 4, twist=0.5)
CHAINS, FEW_CHAINS = 16, 4  # at the default effort; and in a short run
SHORT_RUN = 40_000  # steps
GUIDE_SHARE = 0.4  # of the effort, where there are patches to anneal after it
FULL_SIZE = 16  # a group of fewer panels gets less than the whole effort
ROOM = 1.4, 12  # the guide has so many times the thickest panel's plies, and so many more
FIRST_TRIES = 3  # each with a longer guide and more steps
LEARNING = 6  # stages from one full Ritz solution of the leader to the next
NEAR_ONE = 1.02  # a rough plane that is above this changes nothing
REPAIRS, FIRST_MARGIN = 10, 5e-4  # a panel that fails again is asked for twice the margin
SAME = 1e-9


class GroupSearch:
    """Masses are in plies of a panel of the mean area."""

    def __init__(
        self,
        panels: Sequence[SizedPanel],
        neighbours: Pairs | None,
        max_drops: int | None,
        effort: int,
        pool: Executor,
    ) -> None:
        self.panels, self._neighbours, self._max_drops = panels, neighbours, max_drops
        self.steps = max(effort * min(len(panels), FULL_SIZE) // FULL_SIZE, 1)
        self._chains = round(CHAINS * max(effort / DEFAULT_EFFORT, 1) ** (1 / 3))
        self._pool, self._seeds = pool, np.random.SeedSequence(0)
        self._rules = [rules_of(panel.scenario) for panel in panels]
        check_rules(panels, self._rules)
        self._plates = [plate_of(panel.scenario) for panel in panels]
        self._exact = all(plate.exact for plate in self._plates)
        least = []
        for panel, plate, rules in zip(panels, self._plates, self._rules, strict=True):
            _learn(plate, panel.stack, True)
            own = len(panel.stack)
            least.append(own if panel.proven else fewest_plies(plate, rules, own))
        least = beside_drops(least, neighbours, max_drops)
        self.structure = build_structure(self._plates, self._rules, least, neighbours, max_drops)
        self.bound = float(self.structure.panels["area"] @ least)
        self.incumbent = self._start = self._first_design(1)

    @property
    def is_optimal(self) -> bool:
        return self.incumbent.mass <= self.bound + SAME

    def find_any(self) -> None:
        """A first incumbent, however low the effort."""
        for attempt in range(FIRST_TRIES):
            self._start = self._first_design(1 + attempt / 2)
            chains = self._population(self._start, FEW_CHAINS)
            steps = max(SHORT_RUN, self.steps * attempt // FIRST_TRIES)
            self._anneal(chains, FIRST, steps)
            if self.incumbent.mass == math.inf and self._neighbours:
                chains.in_patches = True
                self._anneal(chains, FIRST, steps)
            if self.incumbent.mass < math.inf:
                return
        rows = chains.ranked(COST)[0].rows
        stacks = [stack_of(self.structure, row) for row in rows]
        failing = shortfalls(self.structure, rows) > 0
        raise InputError(no_blend(self.panels, self._rules, stacks, failing, self._max_drops))

    def improve(self, advance: Callable[[int], None]) -> None:
        """Spend the effort, or stop at the bound. Tells `advance` of the steps as they are made."""
        self._tighten_bound()
        chains = self._population(self._start, self._chains)
        first = round(GUIDE_SHARE * self.steps) if self._neighbours else self.steps
        self._anneal(chains, GUIDE, first, advance)
        if self._neighbours:
            chains.in_patches = True
            self._anneal(chains, PATCHES, self.steps - first, advance)
        if not all(plate.signed for plate in self._plates):
            chains = self._population(self.incumbent, FEW_CHAINS, bool(self._neighbours))
            self._anneal(chains, UNTWIST, 2 * SHORT_RUN)

    def _tighten_bound(self) -> None:
        plies = [len(stack_of(self.structure, row)) for row in self.incumbent.rows]
        work = 4 * self.steps * max(FULL_SIZE // len(plies), 1)
        listing = Listing(self.structure, self._plates, self._rules, self._max_drops, work)
        self.bound = max(self.bound, listing.bound(self._neighbours, plies))
        self.structure = with_planes(self.structure, self._plates)

    def _first_design(self, length: float) -> Design:
        thickest = max((panel.stack for panel in self.panels), key=len)
        plies = min(length * (ROOM[0] * len(thickest) + ROOM[1]), MAX_PLIES)
        guide = first_guide(self.structure, thickest, int(plies) // (2 * self.structure.width))
        return Design.of_guide(guide, len(self.panels))

    def _population(self, start: Design, size: int, in_patches: bool = False) -> Population:
        return Population(start, size, self._seeds.spawn(1)[0], in_patches)

    def _anneal(
        self,
        chains: Population,
        schedule: Schedule,
        steps: int,
        advance: Callable[[int], None] = lambda _: None,
    ) -> None:
        # A design that only has less twist replaces one of the same mass.
        slack = SAME if schedule.twist else -SAME
        for stage, heat in enumerate(schedule.heats(), start=1):
            if self.is_optimal and not schedule.twist:
                return
            chains.advance(self.structure, heat, steps // schedule.stages, self._pool)
            if not self._exact:
                fully = stage % LEARNING == 0 and stage < schedule.stages
                self._study(chains.ranked(COST)[0].rows, fully)
                if (best := chains.best).mass < math.inf:
                    self._study(best.rows, False)
                chains.recheck(self.structure)
            due = self._exact or stage % LEARNING == 0 or chains.best.mass <= self.bound + SAME
            if due and not schedule.twist and chains.best.mass < self.incumbent.mass + slack:
                self._adopt(chains.best)
                chains.recheck(self.structure)
            chains.cull()
            advance(steps // schedule.stages)
        self._settle(chains, schedule, slack)

    def _settle(self, chains: Population, schedule: Schedule, slack: float) -> None:
        """Adopt the best design, repairing it for as long as it fails and is worth having."""
        best, margins = chains.best, np.zeros(len(self.panels))
        if best.mass == math.inf and not self._exact:
            leader = chains.ranked(COST)[0]
            best = Design(leader.rows, leader.guide, 0.0)
        for _ in range(REPAIRS):
            if best.mass >= self.incumbent.mass + slack:
                return
            failing = self._adopt(best)
            if not failing.any():
                return
            margins[failing] = np.maximum(2 * margins[failing], FIRST_MARGIN)
            repairs = self._population(best, FEW_CHAINS, chains.in_patches)
            for heat in (schedule if schedule.twist else REPAIR).heats():
                stricter = self.structure._replace(panels=self.structure.panels.copy())
                stricter.panels["target"] = JUST_OVER_ONE + margins
                repairs.advance(stricter, heat, SHORT_RUN // 2, self._pool)
                self._study(repairs.ranked(COST)[0].rows, False)
            best = repairs.best

    def _adopt(self, design: Design) -> np.ndarray:
        """Make it the incumbent if it truly holds. Returns which panels do not."""
        self._study(design.rows, True)
        failing = shortfalls(self.structure, design.rows) > 0
        if not failing.any():
            plies = [len(stack_of(self.structure, row)) for row in design.rows]
            mass = float(self.structure.panels["area"] @ plies)
            if mass < self.incumbent.mass + SAME:
                self.incumbent = Design(design.rows.copy(), design.guide.copy(), mass)
        return failing

    def _study(self, rows: Ints, fully: bool) -> None:
        if not self._exact:
            for plate, row in zip(self._plates, rows, strict=True):
                _learn(plate, stack_of(self.structure, row), fully)
            self.structure = with_planes(self.structure, self._plates)


def _learn(plate: Plate, stack: Sequence[float], fully: bool) -> None:
    if not plate.exact:
        point = point_of(lamination_parameters(stack))
        if fully:
            plate.learn(point, len(stack))
        plate.learn_roughly(point, len(stack), NEAR_ONE)
