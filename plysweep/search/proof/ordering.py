"""The best order of the plies, once their counts are fixed.

Strength is then a constant, and buckling the least of several planes. For any mix of planes, called
a *direction*, the best path from each node of the graph is known exactly. A depth-first search from
the surface inwards drops a branch as soon as one direction cannot reach the threshold.
"""

import math

import numpy as np

from plysweep.search.jit import in_place
from plysweep.search.problem import TIE, Problem, buckling, scaled_plane
from plysweep.search.proof.paths import best_value
from plysweep.search.proof.relaxation import EMPTY, best_mix
from plysweep.search.proof.simplex import assign
from plysweep.search.proof.state import (
    MAX_DIRECTIONS,
    MEMO_SLOTS,
    MIX,
    Y1,
    Y2,
    Graph,
    Orders,
    Paths,
    Program,
    Search,
    wear_patience,
)
from plysweep.search.space import Ints, Space

TILTS = (1.0, 0.25, 0.04)  # a plane's share in the directions between it and the first
OUT_OF_REACH = 1e6
SAME_POINT = 1e-13


@in_place
def aim(
    problem: Problem, space: Space, lp: Program, paths: Paths, orders: Orders, t: float, most: Ints
) -> None:
    """Take the mix of planes in the best price as the first direction, and price the paths by it.

    The mix alone must be a true bound. The prices on counts cancel, whatever they are.
    """
    price, plane, mix = lp.price, orders.directions[0], best_mix(lp, t)
    assign(price, lp.best_price, 1 / lp.best_price[MIX] if mix[0] < math.inf else 0.0)
    if mix[0] == math.inf:  # buckling is far off, if there is any
        which = buckling(problem, lp.point[Y1], lp.point[Y2])[1]
        mix = scaled_plane(problem, which) if which >= 0 else (2 * t, 0.0, 0.0)
    plane[0], plane[1], plane[2], plane[3] = mix[0], mix[1], mix[2], -1
    price[Y1], price[Y2] = mix[1] / t, mix[2] / t
    best_value(space, paths, price, most)


@in_place
def search_orders(
    problem: Problem,
    space: Space,
    search: Search,
    orders: Orders,
    graph: Graph,
    symbols: Ints,
    strength: float,
) -> bool:
    """Raise the best layup to within the gap of the graph's best. False if the work ran out."""
    tally, positions = search.tally[0], len(space.weights)
    tally["directions"] = 0
    _add_direction(space, orders, graph, tally, symbols)
    wear_patience(tally, orders.layers[positions + 1] // 4)
    graph.stamp[0] += 1
    orders.trail[0, 0], orders.trail[0, 1], orders.trail[0, 2] = 0, space.outer[2], space.outer[3]
    position, arrived, steps, mask = 0, True, 0, 255
    while position >= 0 and may_gain(tally, strength):
        if position == positions:
            factor, plane = buckling(problem, orders.trail[position, 1], orders.trail[position, 2])
            _offer(search, orders.path, min(factor, strength))
            tally["work"] -= 20 + len(problem.planes)
            position, arrived = position - 1, False
            if factor < strength and _add_plane(
                problem, space, orders, graph, tally, symbols, plane
            ):
                graph.stamp[0] += 1
                position, arrived = 0, True  # start again, better guided
            continue
        if tally["work"] < 0:
            return False
        if arrived:
            wear_patience(tally, 1)
            _rate_branches(space, orders, graph, tally, symbols, position)
        steps += 1
        if steps > mask and mask < MEMO_SLOTS - 1:  # a short search stays in the processor's cache
            mask = 2 * mask + 1
        arrived = _take_branch(space, orders, graph, symbols, position, mask)
        position += 1 if arrived else -1
    return True


@in_place
def may_gain(tally: np.void, strength: float) -> bool:
    """Whether counts of this strength are still worth ordering."""
    return strength >= tally["threshold"] * EMPTY and strength > tally["best"] * TIE


@in_place
def _offer(search: Search, path: Ints, factor: float) -> None:
    tally = search.tally[0]
    if factor > tally["best"] * TIE:
        tally["best"], tally["found"] = factor, 1
        lead = OUT_OF_REACH if factor >= tally["enough"] else 1 + tally["gap"]
        tally["threshold"] = max(tally["threshold"], factor * lead)
        for position in range(len(path)):
            search.path[position] = path[position]


@in_place
def _rate_branches(
    space: Space, orders: Orders, graph: Graph, tally: np.void, symbols: Ints, position: int
) -> None:
    """By their bounds; where those tie, branches that leave every plane some room come first."""
    node, y1, y2 = (
        int(orders.trail[position, 0]),
        orders.trail[position, 1],
        orders.trail[position, 2],
    )
    for i in range(len(symbols)):
        orders.merit[position, i] = -math.inf
        child = graph.child[node * len(symbols) + i]
        if child < 0:
            continue
        kind, weight = space.kinds[space.symbols[symbols[i]]["kind"]], space.weights[position]
        z1, z2 = y1 + weight * kind["cos2"], y2 + weight * kind["cos4"]
        bound, room = math.inf, math.inf
        for d in range(tally["directions"]):
            plane = orders.directions[d]
            value = plane[0] + plane[1] * z1 + plane[2] * z2 + graph.reach[child, d]
            bound = min(bound, value)
            room = min(room, value) if plane[3] >= 0 else room
        if bound >= tally["threshold"] * EMPTY:
            orders.merit[position, i] = bound + (0.01 * room if room < math.inf else 0.0)
    tally["work"] -= 40 + len(symbols) * (4 + tally["directions"])


@in_place
def _take_branch(
    space: Space, orders: Orders, graph: Graph, symbols: Ints, position: int, mask: int
) -> bool:
    """Step to the best branch not yet taken, unless another order has led to the same place."""
    merit, here, there = orders.merit[position], orders.trail[position], orders.trail[position + 1]
    while True:
        best = 0
        for i in range(1, len(symbols)):
            best = i if merit[i] > merit[best] else best
        if merit[best] == -math.inf:
            return False
        merit[best] = -math.inf
        kind, weight = space.kinds[space.symbols[symbols[best]]["kind"]], space.weights[position]
        node = graph.child[int(here[0]) * len(symbols) + best]
        y1, y2 = here[1] + weight * kind["cos2"], here[2] + weight * kind["cos4"]
        memo = graph.memo[(node * 40503 + int((y1 * 3.1 + y2 * 1.7) * 1e9)) & mask]
        known = memo[0] == graph.stamp[0] and memo[1] == node
        if not (known and abs(memo[2] - y1) + abs(memo[3] - y2) < SAME_POINT):
            memo[0], memo[1], memo[2], memo[3] = graph.stamp[0], node, y1, y2
            there[0], there[1], there[2] = node, y1, y2
            orders.path[position] = symbols[best]
            return True


@in_place
def _add_plane(
    problem: Problem,
    space: Space,
    orders: Orders,
    graph: Graph,
    tally: np.void,
    symbols: Ints,
    which: int,
) -> bool:
    """Add the directions towards a plane, if it is new and they fit."""
    if tally["directions"] + len(TILTS) > MAX_DIRECTIONS:
        return False
    for d in range(tally["directions"]):
        if orders.directions[d, 3] == which:
            return False
    for tilt in TILTS:
        new = orders.directions[tally["directions"]]
        for i in range(3):
            new[i] = tilt * scaled_plane(problem, which)[i] + (1 - tilt) * orders.directions[0, i]
        new[3] = which if tilt == 1 else -1
        _add_direction(space, orders, graph, tally, symbols)
    return True


@in_place
def _add_direction(
    space: Space, orders: Orders, graph: Graph, tally: np.void, symbols: Ints
) -> None:
    """Fill `graph.reach` for the next direction, from the mid-plane outwards."""
    d, positions, used = tally["directions"], len(space.weights), len(symbols)
    for node in range(orders.layers[positions], orders.layers[positions + 1]):
        graph.reach[node, d] = 0.0
    gains, plane = orders.merit[positions], orders.directions[d]
    for position in range(positions - 1, -1, -1):
        for i in range(used):
            kind = space.kinds[space.symbols[symbols[i]]["kind"]]
            gains[i] = space.weights[position] * (plane[1] * kind["cos2"] + plane[2] * kind["cos4"])
        for node in range(orders.layers[position], orders.layers[position + 1]):
            best = -math.inf
            for i in range(used):
                child = graph.child[node * used + i]
                if child >= 0:
                    best = max(best, gains[i] + graph.reach[child, d])
            graph.reach[node, d] = best
    tally["directions"] = d + 1
    tally["work"] -= 3 * used * orders.layers[positions + 1]
