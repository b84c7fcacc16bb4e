"""The best order of the plies, once their counts are fixed.

Strength is then a constant, and buckling the least of several planes. Any weighted mean of planes,
here called a *direction*, is a surrogate bound on it:

    factor <= direction · point <= direction · (plies laid so far) + reach[node],

where `reach` is the best completion in the decision diagram, known exactly. A depth-first search
from the surface inwards prunes a branch as soon as one direction cannot reach the threshold.
"""

import math

import numpy as np

from plysweep.laminate.lamination import BENDING, ONE, POINT
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.branch_and_bound.column_generation import read_surrogate
from plysweep.solver.branch_and_bound.pricing import best_value
from plysweep.solver.branch_and_bound.simplex import assign
from plysweep.solver.branch_and_bound.workspace import (
    MAX_DIRECTIONS,
    MEMO_SLOTS,
    PRUNE,
    Diagram,
    Ordering,
    Tree,
    Workspace,
    spend_narrow_steps,
)
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import (
    TIE,
    Problem,
    add_bending,
    bending_gain,
    buckling,
    copy_plane,
    height,
    locate_counts,
    probe,
)
from plysweep.solver.lanes import LANES, greater, least, lesser, load, spread, store

TILTS = (1.0, 0.25, 0.04)  # a plane's weight in the directions between it and the first
MAX_GUIDES = (MAX_DIRECTIONS - 1) // len(TILTS)  # planes that have directions at once
RESTART_GROWTH = 1.1  # of the steps between restarts, once directions are being replaced
OUT_OF_REACH = 1e6  # times the incumbent: a threshold that ends the search
HUGE = 1e300
SAME_POINT = 1e-13
ROOM_WEIGHT = 0.01  # in a branch's merit: small, so that it mostly breaks ties between bounds
NODES_PER_STEP = 4  # of `narrow_steps`
FIRST_MEMOS = 256  # doubled as the search goes on, so that a short one stays in the cache
_HASH = (3.1, 1.7, 2.3, 1.3)


@in_place
def price_surrogate(problem: Problem, space: Space, work: Workspace, counts: Ints) -> None:
    """Take the surrogate plane as the first direction, and fill `work.pricing` for it.

    The surrogate alone is a true bound. The multipliers of the counts cancel, whatever they are.
    """
    master, plane = work.master, work.ordering.directions[0]
    threshold = work.tree.progress[0]["threshold"]
    found = read_surrogate(master, threshold, plane)
    assign(master.price, master.best_price, 1 / master.surrogate[POINT] if found else 0.0)
    if not found:  # buckling is far off, if there is any
        plane[ONE], which = 2 * threshold, buckling(problem, master.solution)[1]
        if which >= 0:
            copy_plane(problem, which, plane)
    for i in range(BENDING, POINT):
        master.price[i] = plane[i] / threshold
    work.ordering.sources[0] = -1
    locate_counts(space, counts, work.ordering.points[0])
    best_value(space, work.pricing, master.price, counts)


@in_place
def search_orders(
    problem: Problem, space: Space, work: Workspace, symbols: Ints, ceiling: float, most: int
) -> bool:
    """Raise the incumbent to within the gap of the diagram's best. False if cut short.

    It takes at `most` so many steps, and keeps the best order that it meets in `ordering.best`.
    """
    ordering, diagram = work.ordering, work.diagram
    progress, positions = work.tree.progress[0], len(space.weights)
    progress["directions"] = ordering.nodes[0] = 0
    _add_directions(space, ordering, diagram, progress, symbols, 0, 1)
    spend_narrow_steps(progress, ordering.layers[positions + 1] // NODES_PER_STEP)
    diagram.stamp[0] += 1
    position, arrived, steps, mask = 0, True, 0, FIRST_MEMOS - 1
    guides, next_restart = 0, 0  # planes that have had directions, and the step of the next
    while position >= 0 and may_gain(progress, ceiling):
        if position == positions:
            factor, plane = buckling(problem, ordering.points[position])
            if min(factor, ceiling) > progress["incumbent"] * TIE:
                progress["work"] -= probe(problem, ordering.points[position], min(factor, ceiling))
                factor, plane = buckling(problem, ordering.points[position])
            offer(work.tree, ordering.path, min(factor, ceiling))
            if factor > progress["best_order"]:
                progress["best_order"] = factor
                copy_path(ordering.best, ordering.path)
            progress["work"] -= 20 + len(problem.oracle.planes)
            position, arrived = position - 1, False
            if factor < ceiling and steps >= next_restart and _is_new(ordering, progress, plane):
                d = 1 + guides % MAX_GUIDES * len(TILTS)  # the oldest make way
                for i in range(len(TILTS)):
                    _tilt_towards(problem, ordering, d + i, plane, TILTS[i])
                _add_directions(space, ordering, diagram, progress, symbols, d, d + len(TILTS))
                guides += 1
                next_restart = int(RESTART_GROWTH * steps) if guides >= MAX_GUIDES else 0
                diagram.stamp[0] += 1
                position, arrived = 0, True  # start again, better guided
            continue
        if progress["work"] < 0 or steps > most:
            return False
        if arrived:
            spend_narrow_steps(progress, 1)
            _rate_branches(space, ordering, diagram, progress, symbols, position)
        steps += 1
        if steps > mask and mask < MEMO_SLOTS - 1:
            mask = 2 * mask + 1
        arrived = _take_branch(space, ordering, diagram, progress, symbols, position, mask)
        position += 1 if arrived else -1
    return True


@in_place
def may_gain(progress: np.void, ceiling: float) -> bool:
    """Whether counts whose load factor cannot pass `ceiling` are still worth ordering."""
    return ceiling >= progress["threshold"] * PRUNE and ceiling > progress["incumbent"] * TIE


@in_place
def offer(tree: Tree, path: Ints, factor: float) -> None:
    """Make a path the incumbent if it is better, and raise the threshold."""
    progress = tree.progress[0]
    if factor > progress["incumbent"] * TIE:
        progress["incumbent"], progress["improved"] = factor, 1
        lead = OUT_OF_REACH if factor >= progress["target"] else 1 + progress["gap"]
        progress["threshold"] = max(progress["threshold"], factor * lead)
        copy_path(tree.incumbent, path)


@in_place
def copy_path(target: Ints, source: Ints) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@in_place
def _lay(space: Space, ordering: Ordering, position: int, symbol: int) -> None:
    """Set the point of the next position to what it is with `symbol` at this one."""
    for i in range(POINT):
        ordering.points[position + 1, i] = ordering.points[position, i]
    add_bending(space, symbol, space.weights[position], ordering.points[position + 1])


@in_place
def _rate_branches(
    space: Space,
    ordering: Ordering,
    diagram: Diagram,
    progress: np.void,
    symbols: Ints,
    position: int,
) -> None:
    """Fill `ordering.merit` by the bounds. In a tie, what leaves every plane room comes first."""
    weight, directions = spread(space.weights[position]), progress["directions"]
    for i in range(len(symbols)):
        ordering.merit[position, i] = -math.inf
        child = diagram.child[ordering.nodes[position] * len(symbols) + i]
        if child < 0:
            continue
        bounds = rooms = spread(math.inf)
        for d in range(0, directions, LANES):
            value = load(ordering.heights[position], d) + weight * load(ordering.gains[i], d)
            value = value + load(diagram.reach[d // LANES, child], 0)
            bounds, rooms = lesser(value, bounds), lesser(value + load(ordering.mixed, d), rooms)
        bound, room = least(bounds), least(rooms)
        if bound >= progress["threshold"] * PRUNE:
            ordering.merit[position, i] = bound + (ROOM_WEIGHT * room if directions > 1 else 0.0)
    progress["work"] -= 40 + 3 * directions + len(symbols) * (4 + directions)


@in_place
def _take_branch(
    space: Space,
    ordering: Ordering,
    diagram: Diagram,
    progress: np.void,
    symbols: Ints,
    position: int,
    mask: int,
) -> bool:
    """Step to the best branch not yet taken, unless another order has led to the same place."""
    merit, there = ordering.merit[position], ordering.points[position + 1, BENDING:]
    while True:
        best = 0
        for i in range(1, len(symbols)):
            best = i if merit[i] > merit[best] else best
        if merit[best] == -math.inf:
            return False
        merit[best] = -math.inf
        _lay(space, ordering, position, symbols[best])
        node, key, apart = diagram.child[ordering.nodes[position] * len(symbols) + best], 0.0, 0.0
        for i in range(POINT - BENDING):
            key += there[i] * _HASH[i]
        memo = diagram.memo[(int(node) * 40503 + int(key * 1e9)) & mask]
        for i in range(POINT - BENDING):
            apart += abs(memo[2 + i] - there[i])
            memo[2 + i] = there[i]
        if memo[0] != diagram.stamp[0] or memo[1] != node or apart >= SAME_POINT:
            memo[0], memo[1] = diagram.stamp[0], node
            ordering.nodes[position + 1], ordering.path[position] = node, symbols[best]
            for d in range(0, progress["directions"], LANES):
                gain = spread(space.weights[position]) * load(ordering.gains[best], d)
                store(ordering.heights[position + 1], d, load(ordering.heights[position], d) + gain)
            return True


@in_place
def _is_new(ordering: Ordering, progress: np.void, plane: int) -> bool:
    """Whether a plane has no directions yet."""
    new = True
    for d in range(progress["directions"]):
        new = new and ordering.sources[d] != plane
    return new


@in_place
def _tilt_towards(problem: Problem, ordering: Ordering, d: int, plane: int, tilt: float) -> None:
    """Make direction `d` a mean of a plane and the first direction."""
    new = ordering.directions[d]
    copy_plane(problem, plane, new)
    for i in range(POINT):
        new[i] = tilt * new[i] + (1 - tilt) * ordering.directions[0, i]
    ordering.sources[d] = plane if tilt == 1 else -1


@in_place
def _add_directions(
    space: Space,
    ordering: Ordering,
    diagram: Diagram,
    progress: np.void,
    symbols: Ints,
    first: int,
    end: int,
) -> None:
    """Fill `diagram.reach` for these directions, from the mid-plane outwards.

    Spare lanes repeat the first direction.
    """
    positions, used = len(space.weights), len(symbols)
    progress["directions"] = max(progress["directions"], end)
    for start in range(first // LANES * LANES, end, LANES):
        for lane in range(start, start + LANES):
            d = lane if lane < progress["directions"] else 0
            ordering.heights[0, lane] = height(ordering.directions[d], ordering.points[0])
            ordering.mixed[lane] = 0.0 if ordering.sources[d] >= 0 else HUGE
            for i in range(used):
                ordering.gains[i, lane] = bending_gain(space, symbols[i], ordering.directions[d])
        reach = diagram.reach[start // LANES]
        for node in range(ordering.layers[positions], ordering.layers[positions + 1]):
            store(reach[node], 0, spread(0.0))
        for position in range(positions - 1, -1, -1):
            weight = spread(space.weights[position])
            for node in range(ordering.layers[position], ordering.layers[position + 1]):
                best = spread(-math.inf)
                for i in range(used):
                    child = diagram.child[node * used + i]
                    if child >= 0:
                        gain = weight * load(ordering.gains[i], start) + load(reach[child], 0)
                        best = greater(gain, best)
                store(reach[node], 0, best)
        progress["work"] -= 3 * used * ordering.layers[positions + 1]
