"""The pricing problem: the best layup at a linear price, by dynamic programming.

This is exact for contiguity, angle steps, ply groups and outer plies, which is why the bounds know
about those rules. Limits on ply counts are relaxed: their Lagrange multipliers are in the price.
"""

import math

from plysweep.laminate.lamination import ONE, POINT, XI1_A, XI2_A, Floats
from plysweep.solver.automaton import START, Ints, Space
from plysweep.solver.branch_and_bound.completion import state_after
from plysweep.solver.branch_and_bound.workspace import COUNTS, Pricing
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import bending_gain, locate
from plysweep.solver.lanes import LANES, greater, load, spread, store


@in_place
def in_plane_gain(space: Space, k: int, plane: Floats) -> float:
    """What one position of kind `k` adds to a plane's height through ξ1A and ξ2A."""
    kind = space.kinds[k]
    return (plane[XI1_A] * kind["cos2"] + plane[XI2_A] * kind["cos4"]) * kind["plies"] / space.plies


@in_place
def best_value(space: Space, pricing: Pricing, price: Floats, most: Ints) -> float:
    """The greatest `price · features` over the paths that use no kind whose `most` is 0.

    Fills `pricing`, all but its path.
    """
    for s in range(len(space.symbols)):
        k = space.symbols[s]["kind"]
        pricing.bend[s] = bending_gain(space, s, price)
        flat = price[COUNTS + k] + in_plane_gain(space, k, price)
        if space.signed:
            flat += price[COUNTS + len(space.kinds) + k] * space.symbols[s]["side"]
        pricing.flat[s] = flat if most[k] else -math.inf
    _fill_suffix(space, pricing)
    value = price[ONE] + pricing.suffix[0, START]
    for i in range(1, POINT):
        value += price[i] * space.outer[i]
    return value


@in_place
def _fill_suffix(space: Space, pricing: Pricing) -> None:
    """Bellman's recursion, from the mid-plane outwards."""
    positions, suffix, gain = len(space.weights), pricing.suffix, pricing.gain
    states, groups = space.follow.shape
    for state in range(states):
        suffix[positions, state] = 0.0 if space.accept[state] else -math.inf
    for start in range(0, positions, LANES):
        for group in range(groups):
            store(gain[group], start, spread(-math.inf))
        weights = load(space.lane_weights, start)
        for s in range(len(space.symbols)):
            row = gain[space.symbols[s]["group"]]
            value = weights * spread(pricing.bend[s]) + spread(pricing.flat[s])
            store(row, start, greater(value, load(row, start)))
    for position in range(positions - 1, -1, -1):
        after, here = suffix[position + 1], suffix[position]
        if groups == 3:  # 0°, ±θ and 90°: the usual case is worth unrolling
            first, second, third = gain[0, position], gain[1, position], gain[2, position]
            for state in range(states):
                moves = space.follow[state]
                best = _greater(first + after[moves[0]], second + after[moves[1]])
                here[state] = _greater(best, third + after[moves[2]])
            continue
        for state in range(states):
            best = -math.inf
            for group in range(groups):
                best = _greater(best, gain[group, position] + after[space.follow[state, group]])
            here[state] = best


@in_place
def _greater(first: float, second: float) -> float:
    """One instruction, where `max` also looks for NaN."""
    return first if first > second else second


@in_place
def best_features(space: Space, pricing: Pricing, features: Floats) -> None:
    """Trace the path that `best_value` found last into `pricing.path`, and fill its `features`."""
    state, s = START, 0
    for position in range(len(space.weights)):
        weight, after = space.weights[position], pricing.suffix[position + 1]
        for _ in range(len(space.symbols)):  # the last position's symbol is the likeliest
            following = state_after(space, state, s)
            gain = weight * pricing.bend[s] + pricing.flat[s]
            if gain + after[following] >= pricing.suffix[position, state]:
                break
            s = s + 1 if s + 1 < len(space.symbols) else 0
        state, pricing.path[position] = following, s
    locate(space, pricing.path, features[COUNTS:], features)
    excess = features[COUNTS + len(space.kinds) :]
    for k in range(len(excess)):
        excess[k] = 0.0
    for s in pricing.path[: len(pricing.path) * space.signed]:
        excess[space.symbols[s]["kind"]] += space.symbols[s]["side"]
