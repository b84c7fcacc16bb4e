"""Enumerating every set of counts in a small box, at nanoseconds each.

A linear programme cannot see that a thin sliver of strong laminates falls between whole ply counts;
listing the counts can. Each set that fails, for strength or for buckling, leaves a *cut*: a linear
inequality in the counts, which throws out most of its neighbours unseen.

The free kinds are taken one a *level*, and their counts are measured from the box's least.
"""

import math

import numpy as np

from plysweep.laminate.lamination import Floats
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.branch_and_bound.column_generation import ceiling_of, read_surrogate
from plysweep.solver.branch_and_bound.count_cuts import (
    lagrangian_cut,
    rules_cut,
    sorted_cut,
    strength_cut,
)
from plysweep.solver.branch_and_bound.inequalities import write_strength_row
from plysweep.solver.branch_and_bound.leaf import bound_counts, settle
from plysweep.solver.branch_and_bound.ordering import may_gain
from plysweep.solver.branch_and_bound.workspace import MAX_CUTS, PRUNE, Enumeration, Workspace
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import Problem, first_failure, locate_counts
from plysweep.solver.lanes import LANES, greater, least, lesser, load, spread, store

BIG_M = 4.0  # added to a cut, which is scaled to lie within ±1, while its angle is absent
ROUNDING = 1e-13  # added to every cut
WHOLE = 1e-6  # a limit on a count is eased by this, and a slope this small sets none


@in_place
def size(space: Space, ways: Floats, box: Ints) -> float:
    """How many sets of counts the box holds. `ways` is scratch."""
    free = _free_positions(space, box)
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
def enumerate_box(problem: Problem, space: Space, work: Workspace, box: Ints, depth: int) -> bool:
    """Settle every set of counts in a box that has just been bounded. False if cut short.

    May improve the incumbent, and uses all of `work` but its stack of boxes.
    """
    progress, master, listing = work.tree.progress[0], work.master, work.enumeration
    leaf, point = listing.leaf, listing.point
    levels = _begin(space, listing, box)
    cuts, level, complete = 0, 0, True
    read_surrogate(master, progress["threshold"], listing.surrogate)
    while level >= 0:
        level = _advance(space, progress, listing, box, levels, level, min(cuts, MAX_CUTS))
        if progress["work"] < 0:
            return False
        if level < 0:
            break
        level -= 1
        progress["work"] -= 200 + 12 * len(problem.loads) * len(space.kinds)
        constant = rules_cut(space, listing)
        if constant < math.inf:
            cuts += _add_cut(space, listing, box, levels, cuts, constant, -1)
            continue
        threshold, needs = progress["threshold"], -1
        locate_counts(space, leaf[0], point)
        failure = first_failure(problem, space, leaf[0], point)
        strength = 1 / failure.exposure
        if not may_gain(progress, strength):
            write_strength_row(problem, space, box, failure, threshold, point, master.price)
            constant, needs = strength_cut(space, master.price, listing), failure.kind
        else:
            constant = sorted_cut(problem, space, listing, threshold)
        if constant == math.inf:
            bound = bound_counts(problem, space, work, box[1], depth)
            if bound == -math.inf:
                break
            read_surrogate(master, threshold, listing.surrogate)
            if bound >= PRUNE:
                ceiling = min(strength, ceiling_of(bound, threshold))
                complete &= settle(problem, space, work, ceiling, depth)
                continue
            constant = lagrangian_cut(master, listing, bound)
        cuts += _add_cut(space, listing, box, levels, cuts, constant, needs)
    return complete


@in_place
def _begin(space: Space, listing: Enumeration, box: Ints) -> int:
    """Give each free kind a level; those that come singly go last, to take up any remainder."""
    levels = 0
    for stride in (2, 1):
        for kind in range(len(space.kinds)):
            listing.leaf[0, kind] = listing.leaf[1, kind] = box[0, kind]
            if box[1, kind] > box[0, kind] and space.kinds[kind]["stride"] == stride:
                listing.levels[levels]["kind"] = kind
                levels += 1
    listing.levels[levels]["room"] = 0
    for level in range(levels - 1, -1, -1):
        kind = listing.levels[level]["kind"]
        listing.levels[level]["room"] = (
            listing.levels[level + 1]["room"] + box[1, kind] - box[0, kind]
        )
    top = listing.levels[0]
    top["free"] = top["last"] = _free_positions(space, box)
    top["taken"], top["first"] = -1, 0
    return levels


@in_place
def _advance(
    space: Space,
    progress: np.void,
    listing: Enumeration,
    box: Ints,
    levels: int,
    level: int,
    cuts: int,
) -> int:
    """Move `listing.leaf` to the next counts that pass the cuts. Gives `levels`; -1 at the end."""
    while 0 <= level < levels and progress["work"] >= 0:
        here, below = listing.levels[level], listing.levels[level + 1]
        kind = here["kind"]
        stride = space.kinds[kind]["stride"]
        taken = here["taken"] + stride
        if here["taken"] < 0:
            taken = max(here["free"] - below["room"], here["first"])
            taken += taken & (stride - 1)
        if taken > min(here["last"], box[1, kind] - box[0, kind]):
            level -= 1
            continue
        here["taken"], below["taken"], below["free"] = taken, -1, here["free"] - taken
        listing.leaf[0, kind] = listing.leaf[1, kind] = box[0, kind] + taken
        level += _descend(listing, level, cuts)
        progress["work"] -= 30 + cuts // 2
    return level


@in_place
def _descend(listing: Enumeration, level: int, cuts: int) -> bool:
    """Carry the values of the cuts down a level. False if one fails however the rest is filled.

    If the next level takes t of the free positions, no cut can end above

        value + t · slope + (free - t) · steepest,

    with the steepest slope of the levels after that. This must not be negative, which limits t.
    """
    below = listing.levels[level + 1]
    taken, free = float(listing.levels[level]["taken"]), spread(float(below["free"]))
    steps, present = spread(taken), spread(min(taken, 1.0))
    worst = too_few = too_many = spread(0.0)
    for i in range(0, cuts, LANES):
        value = load(listing.value[level], i) + steps * load(listing.slope[level], i)
        value = value - present * load(listing.big_m[level], i)
        store(listing.value[level + 1], i, value)
        with_none = value + free * load(listing.steepest[level + 1], i)
        with_all = value + free * load(listing.slope[level + 1], i)
        worst = lesser(greater(with_none, with_all), worst)
        too_few = lesser(with_none * load(listing.rise[level + 1], i), too_few)
        too_many = lesser(with_all * load(listing.fall[level + 1], i), too_many)
    if least(worst) < 0:
        return False
    below["first"] = math.ceil(-least(too_few) - WHOLE)
    below["last"] = below["free"] - math.ceil(-least(too_many) - WHOLE)
    return True


@in_place
def _add_cut(
    space: Space,
    listing: Enumeration,
    box: Ints,
    levels: int,
    made: int,
    constant: float,
    needs: int,
) -> bool:
    """Keep the cut `constant + listing.new · counts >= 0`, for where kind `needs` is present.

    If `needs` is -1 it holds everywhere. It takes the place of the oldest cut, unless it lets the
    present counts through.
    """
    at_leaf, scale = constant, 0.0
    for kind in range(len(space.kinds)):
        at_leaf += listing.new[kind] * listing.leaf[0, kind]
        constant += listing.new[kind] * box[0, kind]
        scale = max(scale, abs(listing.new[kind]))
    if at_leaf >= 0:
        return False
    cut, scale = made % MAX_CUTS, 1 / (abs(constant) + len(space.weights) * scale)
    conditional = needs >= 0 and not (box[0, needs] or space.kinds[needs]["outer"])
    value = constant * scale + ROUNDING + BIG_M * conditional
    # The first cut of its lanes fills them all, until others take its place.
    for place in range(cut, cut + (LANES if made == cut and cut % LANES == 0 else 1)):
        listing.value[0, place], steepest = value, -1.0
        listing.slope[levels, place] = listing.steepest[levels, place] = 0.0
        listing.rise[levels, place] = listing.fall[levels, place] = 0.0
        for level in range(levels - 1, -1, -1):
            kind = listing.levels[level]["kind"]
            slope = listing.slope[level, place] = listing.new[kind] * scale
            listing.big_m[level, place] = BIG_M * (conditional and kind == needs)
            listing.steepest[level, place], lead = steepest, slope - steepest
            listing.rise[level, place] = 1 / lead if lead > WHOLE else 0.0
            listing.fall[level, place] = -1 / lead if lead < -WHOLE else 0.0
            steepest = max(steepest, slope)
        for level in range(levels):
            taken = listing.levels[level]["taken"]
            step = taken * listing.slope[level, place] - min(taken, 1) * listing.big_m[level, place]
            listing.value[level + 1, place] = listing.value[level, place] + step
    return True


@in_place
def _free_positions(space: Space, box: Ints) -> int:
    free = len(space.weights)
    for count in box[0]:
        free -= count
    return free
