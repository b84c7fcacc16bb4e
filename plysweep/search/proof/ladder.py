"""Running the branch and bound at ever tighter gaps, until the tolerance or the effort limit.

Most searches end in a first short try at the tolerance itself. The others work down from a loose
gap: each finished pass proves an upper bound, which stands if the next is cut short, and gives that
one a good layup to beat.
"""

from dataclasses import dataclass

from plysweep.scenario import DEFAULT_EFFORT, Rules
from plysweep.search.design import Design, make_design
from plysweep.search.plate import Plate
from plysweep.search.proof.branching import branch_and_bound
from plysweep.search.proof.state import MAX_LAYER, new_state
from plysweep.search.space import build_space

WORK_PER_STEP = 40
GAPS = (0.5, 0.12, 3e-2, 8e-3, 2e-3, 5e-4, 1e-4, 1e-5, 1e-6)
FIRST_TRY = 30_000_000
ANY_LAYUP = 1e-7  # of the ceiling; every layup is far above it


@dataclass
class Proof:
    """The search for the best layup of one ply count."""

    plate: Plate
    rules: Rules
    plies: int
    work: int  # left to spend
    start: Design | None = None

    def __post_init__(self) -> None:
        self._space = build_space(self.rules, self.plies)
        self._state = new_state(self._space)
        self.upper_bound = self.plate.ceiling(self.plies)
        self.load_factor = self.start.load_factor(self.plate) if self.start else 0.0
        self._widest = 512
        self._found: bytes | None = None

    @property
    def best(self) -> Design | None:
        return self.start if self._found is None else self._design(self._found)

    def find_any(self) -> bool:
        """Find a first layup, whatever the effort limit. False if that is not settled."""
        if self.load_factor:
            return True
        extra = max(DEFAULT_EFFORT * WORK_PER_STEP - self.work, 0)
        self.work += extra
        settled = self._pass(ANY_LAYUP * self.upper_bound, gap=1 / ANY_LAYUP**2)
        self.work -= extra
        return settled or self.load_factor > 0

    def reach(self, floor: float) -> None:
        """Go on until a layup reaches `floor`, none can, or the effort is spent."""
        while self.load_factor < floor < self.upper_bound and self._pass(floor, gap=1.0):
            pass

    def tighten(self, tolerance: float) -> None:
        """Go on until the bound is within `tolerance` of the best layup, or the effort is spent."""
        final, kept = 0.99 * tolerance, self.work - min(self.work // 4, FIRST_TRY)
        self.work -= kept
        self._close(final)
        self.work += kept
        for gap in (*(gap for gap in GAPS if gap > 1.5 * tolerance), final):
            if not self._close(gap):
                return

    def _close(self, gap: float) -> bool:
        while self.upper_bound > self.load_factor * (1 + gap) * (1 + 1e-12):
            if not self._pass(self.load_factor * (1 + gap), gap):
                return False
        return True

    def _pass(self, threshold: float, gap: float) -> bool:
        """Look for layups from `threshold` up. False if the search was cut short.

        Where the plate is still learning its shapes, the layup found may prove weaker than it
        seemed. The bound holds all the same, as no known shape is below the true factor.
        """
        search, asked = self._state[0], threshold
        search.tally[0] = (self.load_factor, threshold, gap, self.work, self._widest, 0, 0, 0, 0)
        finished = branch_and_bound(self.plate.problem(self.plies), self._space, *self._state)
        factor, threshold, _, self.work, _, found, *_ = search.tally[0].item()
        if finished:
            self.upper_bound = min(self.upper_bound, threshold)
        if found and not self.plate.exact:
            design = self._design(search.path.tobytes())
            design.teach(self.plate)
            factor = design.load_factor(self.plate)
        if found and factor > self.load_factor:
            self.load_factor, self._found = factor, search.path.tobytes()
        if not finished and self.work > 0 and self._widest < MAX_LAYER:
            self._widest *= 8  # some counts were set aside; a better layup may now rule them out
            return self._pass(threshold if self.plate.exact else asked, gap)
        return finished

    def _design(self, path: bytes) -> Design:
        design = make_design(self.plate.u, self.rules, self.rules, self.plies, path)
        assert design, "the search keeps to the rules"
        return design
