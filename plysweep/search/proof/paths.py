"""The best layup at a linear price, by dynamic programming over the automaton.

This is exact for contiguity, angle steps, ply groups and outer plies, which is why the bounds know
about those rules. It ignores limits on ply counts; prices stand in for them.
"""

import math

from plysweep.laminate.stiffness import Floats
from plysweep.search.jit import in_place
from plysweep.search.proof.state import COUNTS, ONE, X1, X2, Y1, Y2, Paths
from plysweep.search.space import START, Ints, Space


@in_place
def best_value(space: Space, paths: Paths, price: Floats, most: Ints) -> float:
    """The greatest `price · features` over all paths that use no kind whose `most` is 0."""
    for k in range(len(space.kinds)):
        kind = space.kinds[k]
        stretch = (
            (price[X1] * kind["cos2"] + price[X2] * kind["cos4"]) * kind["plies"] / space.plies
        )
        paths.bend[k] = price[Y1] * kind["cos2"] + price[Y2] * kind["cos4"]
        paths.flat[k] = price[COUNTS + k] + stretch if most[k] else -math.inf
    _fill_suffix(space, paths)
    value = price[ONE] + paths.suffix[0, START]
    for i in range(4):
        value += price[X1 + i] * space.outer[i]
    return value


@in_place
def _fill_suffix(space: Space, paths: Paths) -> None:
    positions = len(space.weights)
    states, groups = space.follow.shape
    for state in range(states):
        paths.suffix[positions, state] = 0.0 if space.accept[state] else -math.inf
    for position in range(positions - 1, -1, -1):
        gain, after, here = paths.gain[position], paths.suffix[position + 1], paths.suffix[position]
        for group in range(groups):
            gain[group] = -math.inf
        for s in range(len(space.symbols)):
            kind, group = space.symbols[s]["kind"], space.symbols[s]["group"]
            value = space.weights[position] * paths.bend[kind] + paths.flat[kind]
            if value > gain[group]:
                gain[group], paths.pick[position, group] = value, s
        if groups == 3:  # 0°, ±θ and 90°: the usual case is worth unrolling
            first, second, third = gain[0], gain[1], gain[2]
            for state in range(states):
                row = space.follow[state]
                best = _greater(first + after[row[0]], second + after[row[1]])
                here[state] = _greater(best, third + after[row[2]])
            continue
        for state in range(states):
            best = -math.inf
            for group in range(groups):
                best = _greater(best, gain[group] + after[space.follow[state, group]])
            here[state] = best


@in_place
def _greater(first: float, second: float) -> float:
    """One instruction, where `max` also looks for NaN."""
    return first if first > second else second


@in_place
def best_features(space: Space, paths: Paths, features: Floats) -> None:
    """Of the path that `best_value` found last."""
    for i in range(len(features)):
        features[i] = 0.0
    features[ONE] = 1.0
    features[X1], features[X2], features[Y1], features[Y2] = space.outer
    state = START
    for position in range(len(space.weights)):
        gain, after = paths.gain[position], paths.suffix[position + 1]
        group = 0
        while gain[group] + after[space.follow[state, group]] < paths.suffix[position, state]:
            group += 1
        state = space.follow[state, group]
        k = space.symbols[paths.pick[position, group]]["kind"]
        features[COUNTS + k] += 1
        features[Y1] += space.weights[position] * space.kinds[k]["cos2"]
        features[Y2] += space.weights[position] * space.kinds[k]["cos4"]
    for k in range(len(space.kinds)):
        share = features[COUNTS + k] * space.kinds[k]["plies"] / space.plies
        features[X1] += share * space.kinds[k]["cos2"]
        features[X2] += share * space.kinds[k]["cos4"]
