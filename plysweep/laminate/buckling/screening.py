"""Finding the load case that buckles first without solving them all, under either theory.

The loads that a plate carries are a convex set, which holds every pure tension. So each case that
is solved, times its factor, is a corner of a polytope of safe loads, and that gives every other
case a lower bound. The one with the least is solved next, until none is under a known factor.

If a plate's stiffness is at least ρ times another's for every strain, it carries ρ times that one's
safe loads. So what was found for one layup serves the next.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from plysweep.laminate.buckling import loads
from plysweep.laminate.buckling.closed_form import NEGLIGIBLE
from plysweep.laminate.buckling.loads import Load
from plysweep.laminate.lamination import Floats
from plysweep.laminate.load_hull import as_rows, distinct

# The most by which a first grid's factor is taken to be too high. The worst met is 1.2, for a
# clamped plate whose plies are all at +45°.
FAR_ABOVE = 1.5
FEW_CASES = 8  # so many are tried one by one
REACH = 2.0  # among many, a case is first tried at this many times the least factor
TIED = 1 - 1e-9  # a bound that is this near the least factor has reached it
FIRST_SHAPES = 6  # cases that are solved where any shapes will do
LAYUPS_KEPT = 6
BIAXIAL = (1.0, 1.0, 0.0)  # its factor bounds every load's, by the principal compression
FURTHEST = 1e3  # times the nearest safe load: where the polytope is cut off

_TURNS = np.linspace(0, 2 * math.pi, 16, endpoint=False)
_TENSIONS = -np.column_stack([1 + np.cos(_TURNS), 1 - np.cos(_TURNS), np.sin(_TURNS)]) / 2


class Solution(Protocol):
    @property
    def factor(self) -> float: ...

    @property
    def excess(self) -> float:
        """0 if converged; else an estimate of the share by which `factor` is too high."""


S = TypeVar("S", bound=Solution)

# A load's solutions on ever finer grids. There may be none if the first is above a ceiling.
Refine = Callable[[Load, float], Iterator[S]]


class Screened(NamedTuple, Generic[S]):
    solutions: dict[int, S]  # the last one of each case that has any
    finished: set[int]  # the cases that were refined to the end; the others are plainly higher
    bounds: Iterator[tuple[int, float]]  # under the factor of each distinct case that compresses


class Screen:
    """The load cases of one plate, by their numbers, and the safe loads of its latest layups."""

    def __init__(self, cases: Mapping[int, Load]) -> None:
        self._given, rows = cases, as_rows(cases.values())
        mean, radius = rows[:, :2].mean(1), np.hypot((rows[:, 0] - rows[:, 1]) / 2, rows[:, 2])
        compression, tension = radius + mean, radius - mean
        kept = distinct(rows)
        kept = kept[compression[kept] > NEGLIGIBLE * tension[kept]]
        # The likeliest to govern come first, and those whose waves are costly last.
        stretched = tension[kept] > loads.SOME_TENSION * compression[kept]
        kept = kept[np.lexsort((-compression[kept], stretched))]
        self._numbers, self._counted = np.fromiter(cases, int, len(cases))[kept], rows[kept]
        for i in np.flatnonzero(tension[kept] > loads.MAX_TENSION * compression[kept]):
            load = cases[self._numbers[i]]
            self._counted[i] = loads.counted_load(load, loads.MAX_TENSION) or load
        self._layups: list[tuple[Floats, Floats]] = []  # a stiffness, and loads that it carries

    def __len__(self) -> int:
        return len(self._numbers)

    def search(
        self, stiffness: Floats | None, refine: Refine[S], known: float = math.inf, wanted: int = 1
    ) -> Screened[S]:
        """Solve the `wanted` cases with the least factors, as far as those are under `known`.

        `stiffness` is the matrix of the strain energy. If it is None, any few shapes will do.
        """
        many, waiting, lower = len(self) > FEW_CASES, np.arange(len(self)), np.zeros(len(self))
        trials: dict[int, _Trial[S]] = {}
        safe, earlier, least = [], self._carried_over(stiffness), known
        if many and not earlier and (first := next(refine(BIAXIAL, math.inf), None)):
            safe.append(_lower_bound(first) * np.array(BIAXIAL))
        while True:
            if many and least < math.inf:
                bounds = _safe_factors(np.vstack([*earlier, *safe]), self._counted[waiting])
                lower[waiting] = np.maximum(lower[waiting], bounds)
            waiting = waiting[lower[waiting] < least * TIED]
            if not len(waiting) or (stiffness is None and many and len(trials) >= FIRST_SHAPES):
                break
            i = int(waiting[lower[waiting].argmin()])
            trial = trials.get(i) or trials.setdefault(i, _Trial(self._given[self._numbers[i]]))
            load, bound = trial.advance(refine, least, many)
            safe.append(min(bound, 1e100) * np.array(load))
            lower[i] = max(lower[i], bound)
            if trial.finished:
                waiting = waiting[waiting != i]
            factors = sorted(each.last.factor for each in trials.values() if each.last)
            least = min([known, *factors[wanted - 1 : wanted]])
        if many and stiffness is not None and safe:
            self._layups.append((stiffness, np.array(safe)))
            del self._layups[1:-LAYUPS_KEPT]  # the first has the biaxial load
        numbered = {int(self._numbers[i]): trial for i, trial in trials.items()}
        return Screened(
            {case: trial.last for case, trial in numbered.items() if trial.last},
            {case for case, trial in numbered.items() if trial.finished and trial.last},
            zip(self._numbers.tolist(), lower.tolist(), strict=True),
        )

    def _carried_over(self, stiffness: Floats | None) -> list[Floats]:
        return [
            np.linalg.eigvals(np.linalg.solve(other, stiffness)).real.min() * carried
            for other, carried in self._layups
            if stiffness is not None
        ]


class _Trial(Generic[S]):
    """How far one load case has been solved."""

    def __init__(self, load: Load) -> None:
        self.load, self.finished, self._costly = load, False, loads.is_stretched(load)
        self.last: S | None = None
        self._steps: Iterator[S] | None = None

    def advance(self, refine: Refine[S], least: float, many: bool) -> tuple[Load, float]:
        """Do some more. Gives this load or a more severe one, and a lower bound on its factor."""
        reached = least * (REACH if many else 1)
        if self._costly and least < math.inf:  # leaving most tension out may be bound enough
            self._costly, bound = False, reached
            eased = loads.counted_load(self.load, TIED * loads.SOME_TENSION) or self.load
            for step in refine(eased, FAR_ABOVE * reached):
                bound = _lower_bound(step)
                if not bound < least < step.factor:
                    break
            return eased, bound
        self._costly, self._steps = False, self._steps or refine(self.load, FAR_ABOVE * reached)
        for step in self._steps:
            self.last, bound, self.finished = step, _lower_bound(step), not step.excess
            if self.finished or bound >= least or not many:
                return self.load, bound
        self.finished = True
        return self.load, _lower_bound(self.last) if self.last else reached


def _lower_bound(solution: Solution) -> float:
    return solution.factor * (1 - solution.excess) if solution.excess < 1 else 0.0


def _safe_factors(safe: Floats, rows: Floats) -> Floats:
    """How far each row can grow inside the hull of the safe loads and of pure tension."""
    from scipy.spatial import ConvexHull, QhullError

    sizes = np.abs(safe).max(axis=1)
    safe, sizes = safe[sizes > 0], sizes[sizes > 0]
    scale = float(sizes.min(initial=math.inf))
    corners = safe / np.maximum(scale, sizes / FURTHEST)[:, None]
    try:
        faces = ConvexHull(np.vstack([corners, FURTHEST * _TENSIONS, np.zeros(3)])).equations
    except QhullError:
        return np.zeros(len(rows))
    if faces[:, 3].max() > -1e-6:  # zero is not well inside, so some loads have no bound
        return np.zeros(len(rows))
    return scale / ((faces[:, :3] / -faces[:, 3:]) @ rows.T).max(axis=0)
