"""A primal heuristic for one set of plies: a greedy order, then a local search by swaps.

Where modes tie, the best orders differ only in how finely they share the stiffness between them.
Single swaps come near, and two at once, which almost cancel, do the fine tuning. This only ever
offers real layups, so no bound depends on it.
"""

import math

from plysweep.solver.automaton import DEAD, START, Ints, Space
from plysweep.solver.branch_and_bound.beam import EVENNESS
from plysweep.solver.branch_and_bound.completion import can_finish, state_after
from plysweep.solver.branch_and_bound.decision_diagram import most_to_gain
from plysweep.solver.branch_and_bound.ordering import copy_path, may_gain, offer
from plysweep.solver.branch_and_bound.workspace import SWAPS, Ordering, Workspace
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import (
    TIE,
    Problem,
    bending_gain,
    buckling,
    copy_plane,
    height,
    locate,
    probe,
)
from plysweep.solver.lanes import LANES, Lanes, least, load, spread, store

ROUNDS = 12  # each takes in one more plane, or improves the order for those that it has
FARTHEST, NEAR = 32, 4  # positions between the plies of a swap alone, and of one of two


@in_place
def dive(space: Space, work: Workspace, symbols: Ints) -> bool:
    """Lay in `ordering.path` whichever symbol leaves the best bound. False at a dead end.

    Ties go to the one of which the greatest share is left, so that swaps can then go either way.
    """
    ordering, pricing, state = work.ordering, work.pricing, START
    left = ordering.left[: len(symbols)]
    for i in range(len(symbols)):
        left[i] = ordering.whole[i]
    work.tree.progress[0]["work"] -= len(ordering.path) * len(symbols) * (8 + 2 * len(symbols))
    for position in range(len(ordering.path)):
        best, merit = -1, -math.inf
        for i in range(len(symbols)):
            after = state_after(space, state, symbols[i])
            if left[i] and after != DEAD:
                value = EVENNESS * left[i] / ordering.whole[i]
                value += space.weights[position] * pricing.bend[symbols[i]]
                left[i] -= 1
                value += most_to_gain(space, pricing, symbols, position + 1, after, left)
                if value > merit and can_finish(space, ordering, symbols, i, after, left):
                    best, merit = i, value
                left[i] += 1
        if best < 0:
            return False
        left[best] -= 1
        ordering.path[position] = symbols[best]
        state = state_after(space, state, symbols[best])
    return space.accept[state] != 0


@in_place
def exchange(problem: Problem, space: Space, work: Workspace, ceiling: float) -> None:
    """Improve `work.ordering.path` by swaps, offer it, and keep the best in `ordering.best`.

    Swaps are judged by a few planes, one in each lane. The first is the surrogate.
    """
    progress, ordering, point = work.tree.progress[0], work.ordering, work.enumeration.point
    path, guides = ordering.path, 0
    for d in range(LANES):
        _guide_by(space, ordering, d, 0)
    for _ in range(ROUNDS):
        locate(space, path, work.enumeration.new, point)
        factor, plane = buckling(problem, point)
        if factor > progress["best_order"]:
            progress["work"] -= probe(problem, point, min(factor, ceiling))
            factor, plane = buckling(problem, point)
        if factor > progress["best_order"]:
            progress["best_order"] = factor
            copy_path(ordering.best, path)
            offer(work.tree, path, min(factor, ceiling))
        if not may_gain(progress, ceiling) or progress["work"] < 0:
            return
        for d in range(LANES):
            ordering.heights[0, d] = height(ordering.directions[min(d, guides)], point)
        if factor * TIE < least(load(ordering.heights[0], 0)):
            if guides == LANES - 1:
                return
            guides += 1
            copy_plane(problem, plane, ordering.directions[guides])
            for d in range(guides, LANES):
                ordering.heights[0, d] = factor
                _guide_by(space, ordering, d, guides)
        heights = load(ordering.heights[0], 0)
        judged = _swap_singly(space, ordering, heights)
        progress["work"] -= 300 + len(path) * (10 + min(len(path), FARTHEST))
        if judged <= factor * TIE:
            progress["work"] -= SWAPS * SWAPS // 2
            if not _swap_twice(space, ordering, heights):
                return


@in_place
def _guide_by(space: Space, ordering: Ordering, lane: int, d: int) -> None:
    for s in range(len(space.symbols)):
        ordering.gains[s, lane] = bending_gain(space, s, ordering.directions[d])


@in_place
def _change(space: Space, ordering: Ordering, i: int, j: int) -> Lanes:
    """What swapping the plies at two positions adds to each plane."""
    outer, inner = ordering.gains[ordering.path[i]], ordering.gains[ordering.path[j]]
    return spread(space.weights[i] - space.weights[j]) * (load(inner, 0) - load(outer, 0))


@in_place
def _swap_singly(space: Space, ordering: Ordering, heights: Lanes) -> float:
    """From the surface inwards, give each position its best swap. Gives the lowest height."""
    path, best = ordering.path, least(heights)
    for i in range(len(path)):
        partner = i
        for j in range(i + 1, min(i + FARTHEST, len(path))):
            value = least(heights + _change(space, ordering, i, j))
            if value > best * TIE and _may_swap(space, path, i, j):
                best, partner = value, j
        heights = heights + _change(space, ordering, i, partner)
        swap(path, i, partner, 1)
    return best


@in_place
def _swap_twice(space: Space, ordering: Ordering, heights: Lanes) -> bool:
    """Make the best two swaps of near plies, among the innermost. False if no two gain."""
    path, places, changes = ordering.path, ordering.swaps, ordering.changes
    listed, best, first, second = 0, least(heights), 0, 0
    for i in range(len(path) - 2, -1, -1):
        for j in range(i + 1, min(i + 1 + NEAR, len(path))):
            if path[i] != path[j] and listed < SWAPS:
                store(changes[listed], 0, _change(space, ordering, i, j))
                places[listed, 0], places[listed, 1] = i, j
                listed += ordering.heights[0, 0] + changes[listed, 0] > best
    for one in range(listed):
        after, i, j = heights + load(changes[one], 0), places[one, 0], places[one, 1]
        for other in range(one):
            value, k, m = least(after + load(changes[other], 0)), places[other, 0], places[other, 1]
            if value > best * TIE and i != k and j != k and j != m:
                swap(path, i, j, 1)
                if _may_swap(space, path, k, m):
                    best, first, second = value, one, other
                swap(path, i, j, 1)
    for chosen in (first, second):
        swap(path, places[chosen, 0], places[chosen, 1], int(first > 0))
    return first > 0


@in_place
def _may_swap(space: Space, path: Ints, i: int, j: int) -> bool:
    swap(path, i, j, 1)
    legal = is_legal(space, path)
    swap(path, i, j, 1)
    return legal


@in_place
def swap(path: Ints, i: int, j: int, length: int) -> None:
    for offset in range(length):
        path[i + offset], path[j + offset] = path[j + offset], path[i + offset]


@in_place
def is_legal(space: Space, path: Ints) -> bool:
    state = START
    for symbol in path:
        state = state_after(space, state, symbol)
        if state == DEAD:
            return False
    return space.accept[state] != 0
