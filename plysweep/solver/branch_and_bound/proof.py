"""Running the branch and bound, pass by pass, until the tolerance or the effort limit.

Most searches end in a first short try. The others work down from a loose gap: each finished pass
proves an upper bound, which stands if the next is cut short, and gives it a good incumbent.
"""

import math

import numpy as np

from plysweep.scenario import DEFAULT_EFFORT, Rules
from plysweep.solver.automaton import build_space
from plysweep.solver.branch_and_bound.allocation import workspace_for
from plysweep.solver.branch_and_bound.entry import Task, search
from plysweep.solver.branch_and_bound.leaf import WIDENING
from plysweep.solver.branch_and_bound.workspace import MAX_LAYER
from plysweep.solver.design import Design, make_design, path_in
from plysweep.solver.factors import TIE
from plysweep.solver.plate_model import Plate

WORK_PER_STEP = 40  # of the user's `effort`
FIRST_TRY = 50_000_000  # the most work that it gets
# A gap narrower than the tolerance leaves room for a simpler layup, so the first try starts with
# this share of it, for so many steps.
NARROW, NARROW_STEPS = 0.4, 200
FIRST_SPLITS = 8  # of boxes, before any is enumerated
FIRST_MAX_WIDTH = 512  # counts that need a wider decision diagram wait for a better incumbent
INSIDE = 0.99  # a pass's gap over the tolerance, so that rounding cannot leave it outside
SHAPE_MARGIN = 0.8  # the same where a layup may be a little weaker than the shapes made it seem
GAPS = (0.5, 0.12, 3e-2, 8e-3, 2e-3, 5e-4, 1e-4, 1e-5, 1e-6)
SIMPLIFYING_WORK = 80_000
RITZ_WORK = 10  # times as much, where a Ritz solution costs more than that anyway
SIMPLIFYING_TRIES = 2  # each of which may cost one
ANY_LAYUP = 1e-7  # of the ceiling; every layup is far above it


class Proof:
    """The search for the best layup of one ply count, perhaps from a layup and its factor."""

    def __init__(
        self,
        plate: Plate,
        rules: Rules,
        plies: int,
        work: int,
        start: tuple[Design, float] | None = None,
    ) -> None:
        self.plate, self.rules, self.plies, self.work = plate, rules, plies, work
        self.upper_bound = math.inf if start else plate.ceiling(plies)
        self._incumbent: Design | bytes | None  # a path gets its signs only when it is wanted
        self._incumbent, self.load_factor = start or (None, 0.0)
        self._space = build_space(rules, plies, plate.signed)
        self._workspace = workspace_for(self._space)
        self._max_width = FIRST_MAX_WIDTH

    @property
    def incumbent(self) -> Design:
        assert self._incumbent is not None, "ask `load_factor` whether there is one"
        found = self._incumbent
        return self._design(found) if isinstance(found, bytes) else found

    def find_any(self) -> bool:
        """Find a first layup, however low the effort limit. False if that is not settled."""
        if self.load_factor:
            return True
        extra = max(DEFAULT_EFFORT * WORK_PER_STEP - self.work, 0)
        self.work += extra
        settled = self._pass(0.0, floor=ANY_LAYUP * self.upper_bound)
        self.work -= extra
        return settled or self.load_factor > 0

    def reach(self, floor: float) -> None:
        """Go on until a layup reaches `floor`, none can, or the work is spent."""
        while self.load_factor < floor < self.upper_bound and self._pass(0.0, floor=floor):
            pass

    def tighten(self, tolerance: float) -> None:
        """Go on until the bound is within `tolerance` of the incumbent, or the work is spent."""
        final, kept = INSIDE * tolerance, self.work - min(self.work // 4, FIRST_TRY)
        self.work -= kept
        closed = self._close(final, NARROW_STEPS)
        self.work += kept
        for gap in () if closed else (*(gap for gap in GAPS if gap > 1.5 * tolerance), final):
            if not self._close(gap):
                return

    def simplify(self, floor: float, patience: int = 1) -> None:
        """Trade the incumbent for a layup with fewer terms, whose load factor reaches `floor`.

        It looks `patience` times as long as it does for the answer to one scenario.
        """
        found, tree, plate = self._incumbent, self._workspace.tree, self.plate
        if isinstance(found, bytes):
            path = np.frombuffer(found, np.int64)
        else:
            path = path_in(self.rules, self.incumbent, plate.signed)
        work = SIMPLIFYING_WORK * max(patience, 1 if plate.exact else RITZ_WORK)
        task = Task(True, float(self.load_factor), float(floor), work)
        for _ in range(SIMPLIFYING_TRIES):
            tree.incumbent[:] = path
            if not search(plate.problem(self.plies), self._space, self._workspace, task)[0]:
                return
            simpler = self._design(tree.incumbent.tobytes())
            plate.learn(simpler.point, self.plies)
            if plate.exact or simpler.load_factor(plate) * TIE**2 >= floor:
                self._incumbent = simpler
                return

    def _close(self, gap: float, narrow_steps: int = 0) -> bool:
        while self.upper_bound > self.load_factor * (1 + gap) * TIE:
            if not self._pass(gap * (SHAPE_MARGIN if self.plate.signed else 1), narrow_steps):
                return False
        return True

    def _pass(self, gap: float, narrow_steps: int = 0, floor: float = 0.0) -> bool:
        """Look for layups that beat the incumbent by `gap`, or for one that reaches `floor`.

        False if the search was cut short.
        """
        task = Task(
            shorten=False,
            incumbent=float(self.load_factor),
            floor=float(floor),
            work=self.work,
            gap=NARROW * gap if narrow_steps else gap,
            wider_gap=gap,
            narrow_steps=narrow_steps,
            max_width=self._max_width,
            first_splits=FIRST_SPLITS,
        )
        plate, workspace = self.plate, self._workspace
        finished, self.work, threshold, improved = search(
            plate.problem(self.plies), self._space, workspace, task
        )
        self.upper_bound = min(
            self.upper_bound, threshold if finished else plate.ceiling(self.plies)
        )
        if improved:
            self._consider(workspace.tree.incumbent.tobytes(), improved)
        if not finished and self.work > 0 and self._max_width < MAX_LAYER:
            self._max_width *= WIDENING
            return self._pass(gap, 0, floor)
        return finished

    def _consider(self, path: bytes, factor: float) -> None:
        """Where the plate is still learning its shapes, a layup may prove weaker than it seemed.

        The bound of its pass holds all the same, as no shape is below the true factor.
        """
        if not self.plate.exact:
            design = self._design(path)
            self.plate.learn(design.point, self.plies)
            factor = design.load_factor(self.plate)
            self.load_factor = self.load_factor and self.incumbent.load_factor(self.plate)
        if factor > self.load_factor:
            self.load_factor, self._incumbent = factor, path

    def _design(self, path: bytes) -> Design:
        design = make_design(
            self.plate.u, self.rules, self.rules, self.plies, path, self.plate.signed
        )
        assert design, "the search keeps to the rules"
        return design
