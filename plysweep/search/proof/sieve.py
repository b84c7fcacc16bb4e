"""Going through every set of counts in a small box, at nanoseconds each.

A linear programme cannot see that a thin sliver of strong laminates falls between whole ply counts;
listing the counts can. Each set that fails, for strength or for buckling, leaves a *cut*: a linear
inequality in the counts, which throws out most of its neighbours unseen.

The free kinds are taken one a *level*, and their counts are measured from the box's least.
"""

import math

from plysweep.search.jit import in_place
from plysweep.search.problem import Problem, first_failure, in_plane_point
from plysweep.search.proof.cuts import priced_cut, rules_cut, sorted_cut, strength_cut
from plysweep.search.proof.leaf import bound_counts, settle
from plysweep.search.proof.ordering import may_gain
from plysweep.search.proof.relaxation import EMPTY, best_mix
from plysweep.search.proof.rows import write_strength_row
from plysweep.search.proof.state import (
    X1,
    X2,
    Graph,
    Orders,
    Paths,
    Program,
    Search,
    Sieve,
)
from plysweep.search.space import Ints, Space

DORMANT = 4.0  # added to a cut, which is scaled to lie within ±1, while its angle is absent


@in_place
def size(space: Space, sieve: Sieve, box: Ints) -> float:
    """How many sets of counts the box holds."""
    free, ways = _free_positions(space, box), sieve.ways
    for taken in range(free + 1):
        ways[taken] = 0.0 if taken else 1.0
    for kind in range(len(space.kinds)):
        stride = space.kinds[kind]["stride"]
        beyond = box[1, kind] - box[0, kind] + stride
        for taken in range(stride, free + 1):
            ways[taken] += ways[taken - stride]
        for taken in range(free, beyond - 1, -1):
            ways[taken] -= ways[taken - beyond]
    return ways[free]


@in_place
def sift(
    problem: Problem,
    space: Space,
    search: Search,
    lp: Program,
    paths: Paths,
    orders: Orders,
    graph: Graph,
    sieve: Sieve,
    box: Ints,
    depth: int,
) -> bool:
    """Settle every set of counts in a box that has just been relaxed. False if cut short."""
    tally, leaf = search.tally[0], sieve.leaf
    levels = _begin(space, sieve, box)
    cuts, level, complete, mix = 0, 0, True, best_mix(lp, tally["threshold"])
    while level >= 0:
        level = _advance(space, search, sieve, box, levels, level, min(cuts, sieve.value.shape[1]))
        if tally["work"] < 0:
            return False
        if level < 0:
            break
        level -= 1
        tally["work"] -= 200 + 12 * len(problem.loads) * len(space.kinds)
        constant = rules_cut(space, sieve)
        if constant < math.inf:
            cuts += _add_cut(space, sieve, box, levels, cuts, constant, -1)
            continue
        threshold, needs = tally["threshold"], -1
        lp.point[X1], lp.point[X2] = in_plane_point(space, leaf[0])
        failure = first_failure(problem, space, leaf[0], lp.point[X1], lp.point[X2])
        strength = 1 / failure.exposure
        if not may_gain(tally, strength):
            write_strength_row(problem, space, box, failure, threshold, lp.point, lp.price)
            constant, needs = strength_cut(space, lp, sieve), failure.kind
        else:
            constant = sorted_cut(problem, space, sieve, mix, threshold)
        if constant == math.inf:
            bound = bound_counts(problem, space, search, lp, paths, leaf, box[1], depth)
            if bound == -math.inf:
                break
            mix = best_mix(lp, threshold)
            if bound >= EMPTY:
                complete &= settle(
                    problem, space, search, lp, paths, orders, graph, leaf, strength, depth
                )
                continue
            constant = priced_cut(lp, sieve, bound)
        cuts += _add_cut(space, sieve, box, levels, cuts, constant, needs)
    return complete


@in_place
def _begin(space: Space, sieve: Sieve, box: Ints) -> int:
    """List the free kinds, those that come singly last so that they can take up any remainder."""
    levels = 0
    for stride in (2, 1):
        for kind in range(len(space.kinds)):
            sieve.leaf[0, kind] = sieve.leaf[1, kind] = box[0, kind]
            if box[1, kind] > box[0, kind] and space.kinds[kind]["stride"] == stride:
                sieve.levels[levels]["kind"] = kind
                levels += 1
    sieve.levels[levels]["room"] = 0
    for level in range(levels - 1, -1, -1):
        kind = sieve.levels[level]["kind"]
        sieve.levels[level]["room"] = sieve.levels[level + 1]["room"] + box[1, kind] - box[0, kind]
    sieve.levels[0]["free"], sieve.levels[0]["taken"] = _free_positions(space, box), -1
    return levels


@in_place
def _advance(
    space: Space, search: Search, sieve: Sieve, box: Ints, levels: int, level: int, cuts: int
) -> int:
    """Move `sieve.leaf` to the next counts that pass the cuts. Gives `levels`, or -1 at the end."""
    tally = search.tally[0]
    while 0 <= level < levels and tally["work"] >= 0:
        here, below = sieve.levels[level], sieve.levels[level + 1]
        kind = here["kind"]
        stride = space.kinds[kind]["stride"]
        taken = here["taken"] + stride
        if here["taken"] < 0:
            taken = max(here["free"] - below["room"] + stride - 1, 0) // stride * stride
        if taken > min(here["free"], box[1, kind] - box[0, kind]):
            level -= 1
            continue
        here["taken"], below["taken"], below["free"] = taken, -1, here["free"] - taken
        sieve.leaf[0, kind] = sieve.leaf[1, kind] = box[0, kind] + taken
        level += _descend(sieve, level, 0, cuts)
        tally["work"] -= 30 + cuts // 2
    return level


@in_place
def _descend(sieve: Sieve, level: int, first: int, last: int) -> bool:
    """Add a level's count to some cuts. False if one fails however the rest is filled."""
    taken, free = float(sieve.levels[level]["taken"]), float(sieve.levels[level + 1]["free"])
    before, after = sieve.value[level, first:last], sieve.value[level + 1, first:last]
    slope, wake = sieve.slope[level, first:last], sieve.wake[level, first:last]
    steepest, present, failed = sieve.steepest[level + 1, first:last], min(taken, 1.0), 0
    for cut in range(len(after)):
        value = before[cut] + taken * slope[cut] - present * wake[cut]
        after[cut] = value
        failed += value + free * steepest[cut] < 0
    return failed == 0


@in_place
def _add_cut(
    space: Space, sieve: Sieve, box: Ints, levels: int, made: int, constant: float, needs: int
) -> bool:
    """`constant + sieve.new · counts >= 0` wherever kind `needs`, if any, is present.

    It takes the place of the oldest cut. One that lets the present counts through is dropped.
    """
    at_leaf, scale = constant, 0.0
    for kind in range(len(space.kinds)):
        at_leaf += sieve.new[kind] * sieve.leaf[0, kind]
        constant += sieve.new[kind] * box[0, kind]
        scale = max(scale, abs(sieve.new[kind]))
    if at_leaf >= 0:
        return False
    cut, scale = made % sieve.value.shape[1], 1 / (abs(constant) + len(space.weights) * scale)
    dormant = needs >= 0 and not (box[0, needs] or space.kinds[needs]["outer"])
    sieve.value[0, cut] = constant * scale + 1e-13 + DORMANT * dormant
    sieve.steepest[levels, cut] = -1.0
    for level in range(levels - 1, -1, -1):
        kind = sieve.levels[level]["kind"]
        sieve.slope[level, cut] = sieve.new[kind] * scale
        sieve.wake[level, cut] = DORMANT * (dormant and kind == needs)
        sieve.steepest[level, cut] = max(sieve.steepest[level + 1, cut], sieve.slope[level, cut])
    for level in range(levels):
        _descend(sieve, level, cut, cut + 1)
    return True


@in_place
def _free_positions(space: Space, box: Ints) -> int:
    free = len(space.weights)
    for least in box[0]:
        free -= least
    return free
