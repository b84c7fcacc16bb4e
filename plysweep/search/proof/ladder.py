"""Running the branch and bound at ever tighter gaps, until the tolerance or the effort limit.

Each finished pass proves an upper bound, so one that is cut short leaves the last bound standing.
The loose passes are cheap, and give the tight ones a good layup to beat.
"""

from dataclasses import dataclass

from plysweep.scenario import DEFAULT_EFFORT, Rules
from plysweep.search.design import Design, make_design
from plysweep.search.plate import Plate
from plysweep.search.proof.branching import branch_and_bound
from plysweep.search.proof.state import new_state
from plysweep.search.space import build_space

WORK_PER_STEP = 50
GAPS = (3e-2, 8e-3, 2e-3, 5e-4, 1e-4, 1e-5, 1e-6)
ANY_LAYUP = 1e-7  # of the ceiling; every layup is far above it


@dataclass
class Proof:
    """The search for the best layup of one ply count."""

    plate: Plate
    rules: Rules
    plies: int
    work: int  # left to spend
    best: Design | None = None

    def __post_init__(self) -> None:
        self._space = build_space(self.rules, self.plies)
        self._state = new_state(self._space)
        self.upper_bound = self.plate.ceiling(self.plies)
        self.load_factor = self.best.load_factor(self.plate) if self.best else 0.0

    def find_any(self) -> bool:
        """Find a first layup, whatever the effort limit. False if that is not settled."""
        if self.best:
            return True
        extra = max(DEFAULT_EFFORT * WORK_PER_STEP - self.work, 0)
        self.work += extra
        settled = self._pass(ANY_LAYUP * self.upper_bound, gap=1 / ANY_LAYUP**2)
        self.work -= extra
        return settled or self.best is not None

    def reach(self, floor: float) -> None:
        """Go on until a layup reaches `floor`, none can, or the effort is spent."""
        while self.load_factor < floor < self.upper_bound and self._pass(floor, gap=1.0):
            pass

    def tighten(self, tolerance: float) -> None:
        """Go on until the bound is within `tolerance` of the best layup, or the effort is spent."""
        for gap in (*(gap for gap in GAPS if gap > 2 * tolerance), 0.99 * tolerance):
            while self.upper_bound > self.load_factor * (1 + gap) * (1 + 1e-12):
                if not self._pass(self.load_factor * (1 + gap), gap):
                    return

    def _pass(self, threshold: float, gap: float) -> bool:
        """Look for layups from `threshold` up. False if the search was cut short.

        Where the plate is still learning its shapes, the layup found may prove weaker than it
        seemed. The bound holds all the same, as no known shape is below the true factor.
        """
        search = self._state[0]
        search.tally[0] = (self.load_factor, threshold, gap, self.work, 0, 0, 0, 0)
        finished = branch_and_bound(self.plate.problem(self.plies), self._space, *self._state)
        _, threshold, _, self.work, found, *_ = search.tally[0].item()
        if finished:
            self.upper_bound = min(self.upper_bound, threshold)
        if found:
            path = search.path.tobytes()
            design = make_design(self.plate.u, self.rules, self.rules, self.plies, path)
            assert design, "the search keeps to the rules"
            design.teach(self.plate)
            rivals = [self.best, design] if self.best else [design]
            factors = [rival.load_factor(self.plate) for rival in rivals]
            self.load_factor = max(factors)
            self.best = rivals[factors.index(self.load_factor)]
        return finished
