"""Running the branch and bound, pass by pass, until the tolerance or the effort limit.

Most searches end in a first short try. The others work down from a loose gap: each finished pass
proves an upper bound, which stands if the next is cut short, and gives it a good layup to beat.
"""

import math

from plysweep.scenario import DEFAULT_EFFORT, Rules, Settings
from plysweep.search.design import Design, make_design
from plysweep.search.plate import Plate
from plysweep.search.proof.branching import branch_and_bound
from plysweep.search.proof.state import MAX_LAYER, state_for
from plysweep.search.space import build_space

WORK_PER_STEP = 40  # of the user's `effort`
FIRST_TRY = 50_000_000  # its work
PATIENCE = 2000  # for so long, the first try looks for the exact optimum
FIRST_SPLITS = 10  # of boxes, before any is listed
FIRST_WIDEST = 512
EXACT = 0.99e-9
GAPS = (0.5, 0.12, 3e-2, 8e-3, 2e-3, 5e-4, 1e-4, 1e-5, 1e-6)
ANY_LAYUP = 1e-7  # of the ceiling; every layup is far above it


class Proof:
    """The search for the best layup of one ply count, from the layup `start` if there is one."""

    def __init__(
        self, plate: Plate, rules: Rules, plies: int, work: int, start: Design | None = None
    ) -> None:
        self.plate, self.rules, self.plies, self.work = plate, rules, plies, work
        self.upper_bound = plate.ceiling(plies)
        self.load_factor = start.load_factor(plate) if start else 0.0
        self._best: Design | bytes | None = start  # a path gets its signs only when it is wanted
        self._space = build_space(rules, plies)
        self._state = state_for(self._space)
        self._widest = FIRST_WIDEST

    @property
    def best(self) -> Design | None:
        return self._design(self._best) if isinstance(self._best, bytes) else self._best

    def find_any(self) -> bool:
        """Find a first layup, however low the effort limit. False if that is not settled."""
        extra, floor = (
            max(DEFAULT_EFFORT * WORK_PER_STEP - self.work, 0),
            ANY_LAYUP * self.upper_bound,
        )
        self.work += extra
        settled = self.load_factor > 0 or self._pass(0.0, floor=floor)
        self.work -= extra
        return settled or self.load_factor > 0

    def reach(self, floor: float) -> None:
        """Go on until a layup reaches `floor`, none can, or the work is spent."""
        while self.load_factor < floor < self.upper_bound and self._pass(0.0, floor=floor):
            pass

    def tighten(self, tolerance: float) -> None:
        """Go on until the bound is within `tolerance` of the best layup, or the work is spent."""
        final, kept = 0.99 * tolerance, self.work - min(self.work // 4, FIRST_TRY)
        self.work -= kept
        self._close(final, PATIENCE if tolerance <= Settings().tolerance else 0)
        self.work += kept
        for gap in (*(gap for gap in GAPS if gap > 1.5 * tolerance), final):
            if not self._close(gap):
                return

    def _close(self, gap: float, patience: int = 0) -> bool:
        while self.upper_bound > self.load_factor * (1 + gap) * (1 + 1e-12):
            if not self._pass(gap, patience):
                return False
        return True

    def _pass(self, gap: float, patience: int = 0, floor: float = 0.0) -> bool:
        """Look for layups that beat the best by `gap`, or for one that reaches `floor`.

        False if the search was cut short.
        """
        search, first_gap = self._state[0], min(gap, EXACT) if patience else gap
        threshold = max(floor, self.load_factor * (1 + first_gap))
        aims = (self.load_factor, threshold, floor or math.inf, first_gap, gap)
        search.tally[0] = (*aims, patience, self.work, self._widest, -FIRST_SPLITS, 0, 0, 0, 0)
        finished = branch_and_bound(self.plate.problem(self.plies), self._space, *self._state)
        factor, threshold, _, _, _, _, self.work, _, _, found, *_ = search.tally[0].item()
        if finished:
            self.upper_bound = min(self.upper_bound, threshold)
        if found:
            self._consider(search.path.tobytes(), factor)
        if not finished and self.work > 0 and self._widest < MAX_LAYER:
            self._widest *= 8  # some counts were set aside; a better layup may now rule them out
            return self._pass(gap, 0, floor)
        return finished

    def _consider(self, path: bytes, factor: float) -> None:
        """Where the plate is still learning its shapes, a layup may prove weaker than it seemed.

        The bound of its pass holds all the same, as no shape is below the true factor.
        """
        if not self.plate.exact:
            design = self._design(path)
            design.teach(self.plate)
            factor, rival = design.load_factor(self.plate), self.best
            self.load_factor = rival.load_factor(self.plate) if rival else 0.0
        if factor > self.load_factor:
            self.load_factor, self._best = factor, path

    def _design(self, path: bytes) -> Design:
        design = make_design(self.plate.u, self.rules, self.rules, self.plies, path)
        assert design, "the search keeps to the rules"
        return design
