"""A primal heuristic: simulated annealing over the orders of one set of plies.

Where several modes tie, very many orders come near the bound, but they lie in a thin sliver that a
depth-first search is slow to hit. Annealing hits it quickly. It only ever offers real layups, so no
bound depends on it, and its random numbers are the same in every run.
"""

import math

from plysweep.laminate.lamination import POINT, Floats
from plysweep.solver.automaton import Space
from plysweep.solver.branch_and_bound.exchange import is_legal, swap
from plysweep.solver.branch_and_bound.ordering import copy_path, may_gain, offer
from plysweep.solver.branch_and_bound.workspace import Workspace
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import Problem, add_bending, buckling, height, locate, probe

STAGES = 12  # of the cooling; the planes are renewed after each
HOT = 2.0  # the first temperature, as a share of the factor, times the positions squared
COOLING = 0.63  # from one stage to the next
NEAR = 4  # positions: half of all swaps are over no more than this
_RANGE = 1 << 31


@in_place
def anneal(problem: Problem, space: Space, work: Workspace, ceiling: float, moves: int) -> None:
    """Improve `work.ordering.best` by so many trial swaps, and offer what is found."""
    progress, ordering = work.tree.progress[0], work.ordering
    path, best, positions = ordering.path, ordering.best, len(space.weights)
    point, trial, counts = work.master.solution, work.master.price, work.enumeration.new
    copy_path(path, best)
    temperature, seed, blocker = HOT / positions**2, 1 + moves % _RANGE, 0
    for _ in range(STAGES):
        locate(space, best, counts, point)
        progress["work"] -= probe(problem, point, buckling(problem, point)[0])
        record = buckling(problem, point)[0]
        offer(work.tree, best, min(record, ceiling))
        if not may_gain(progress, ceiling) or record == math.inf:
            return
        locate(space, path, counts, point)
        progress["work"] -= probe(problem, point, buckling(problem, point)[0])
        factor, governing = buckling(problem, point)
        for _ in range(moves // STAGES):
            seed = _next(seed)
            i, j, length = _choose_swap(seed, positions)
            if j + length > positions or path[i] == path[j]:
                continue
            for term in range(POINT):
                trial[term] = point[term]
            for offset in range(length):
                share = space.weights[i + offset] - space.weights[j + offset]
                add_bending(space, path[j + offset], share, trial)
                add_bending(space, path[i + offset], -share, trial)
            seed = _next(seed)
            floor = factor * (1 + temperature * math.log((seed + 1) / _RANGE))
            if min(_factor(problem, governing, trial), _factor(problem, blocker, trial)) < floor:
                continue
            swap(path, i, j, length)
            reached, which = buckling(problem, trial)
            progress["work"] -= 3 * len(problem.oracle.planes) + positions
            if reached < floor or not is_legal(space, path):
                blocker = which if reached < floor else blocker
                swap(path, i, j, length)
                continue
            for term in range(POINT):
                point[term] = trial[term]
            factor, governing = reached, which
            if factor > record:
                record = factor
                copy_path(best, path)
        progress["work"] -= 20 * moves // STAGES
        temperature *= COOLING
    locate(space, best, counts, point)
    progress["work"] -= probe(problem, point, buckling(problem, point)[0])
    offer(work.tree, best, min(buckling(problem, point)[0], ceiling))


@in_place
def _factor(problem: Problem, plane: int, point: Floats) -> float:
    return height(problem.oracle.planes[plane], point) * problem.thickness**3 / 12


@in_place
def _next(seed: int) -> int:
    """Park and Miller's generator."""
    return seed * 48271 % (_RANGE - 1)


@in_place
def _choose_swap(seed: int, positions: int) -> tuple[int, int, int]:
    """Two places, the first the outer, and the length of the runs that trade them."""
    length = 1 + (seed & 3 == 0)
    i, far = (seed >> 3 & 0x3FFF) * positions >> 14, (seed >> 17) * positions >> 14
    j = i + length + far % NEAR if seed & 4 else far
    return min(i, j), max(i, j, min(i, j) + length), length
