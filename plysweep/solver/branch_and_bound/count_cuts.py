"""Cuts: inequalities `constant + listing.new · counts >= 0` that every layup sought meets.

Each function here fills `listing.new` from what is known of the counts in `listing.leaf`, and
gives the constant.
"""

import math

from plysweep.laminate.lamination import ONE, XI1_A, XI2_A, Floats
from plysweep.solver.automaton import Space
from plysweep.solver.branch_and_bound.decision_diagram import insert_by_gain, symbol_count
from plysweep.solver.branch_and_bound.pricing import in_plane_gain
from plysweep.solver.branch_and_bound.simplex import assign
from plysweep.solver.branch_and_bound.workspace import COUNTS, PRUNE, Enumeration, Master
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import (
    Problem,
    add_bending,
    bending_gain,
    buckling,
    copy_plane,
    height,
    locate_counts,
)


@in_place
def rules_cut(space: Space, listing: Enumeration) -> float:
    """From `min_fraction`, or from having one centre ply just if the ply count is odd.

    Infinite if the counts meet both. This must come first: counts with the wrong centre are no
    laminate at all, and other cuts made at them would be false.
    """
    centres = 0
    for k in range(len(space.kinds)):
        centres += listing.leaf[0, k] * (space.kinds[k]["plies"] == 1)
    if centres != space.plies % 2:
        sign = -1.0 if centres else 1.0
        for k in range(len(space.kinds)):
            listing.new[k] = sign * (space.kinds[k]["plies"] == 1)
        return 0.5 - sign
    for sector in range(3):
        plies = 0.0
        for k in range(len(space.kinds) if space.quota[sector] else 0):
            listing.new[k] = space.kinds[k]["plies"] * (space.kinds[k]["sector"] == sector)
            plies += listing.new[k] * listing.leaf[0, k]
        if plies < space.quota[sector]:
            return 0.5 - space.quota[sector]
    return math.inf


@in_place
def strength_cut(space: Space, row: Floats, listing: Enumeration) -> float:
    """`row · point >= 1` for a strength row, whose ξ1A and ξ2A are linear in the counts."""
    for k in range(len(space.kinds)):
        listing.new[k] = in_plane_gain(space, k, row)
    return row[ONE] + row[XI1_A] * space.outer[XI1_A] + row[XI2_A] * space.outer[XI2_A] - PRUNE


@in_place
def lagrangian_cut(master: Master, listing: Enumeration, bound: float) -> float:
    """`bound - 1 - μ · (counts - leaf) >= 0`, where μ is the best price's part for the counts.

    That price is `surrogate / threshold + μ · (counts - leaf)`, and no path passes `bound` at it.
    For a layup sought, the first term is at least 1.
    """
    constant = bound - PRUNE
    for kind in range(len(listing.new)):
        listing.new[kind] = -master.best_price[COUNTS + kind]
        constant -= listing.new[kind] * listing.leaf[0, kind]
    return constant


@in_place
def sorted_cut(problem: Problem, space: Space, listing: Enumeration, threshold: float) -> float:
    """From the most that any order of the plies gives a plane, which must reach the threshold.

    It tries the surrogate plane, then the plane that governs the plies as sorted for that. Infinite
    if the counts pass both. This ignores the rules, but needs no linear programme.
    """
    plane = listing.plane
    assign(plane, listing.surrogate, 1.0)
    for _ in range(2):
        _sort_plies(space, listing, plane)
        margin = height(plane, listing.point) - threshold * PRUNE
        if margin < 0:
            return margin - _sorted_slopes(space, listing, plane)
        factor, which = buckling(problem, listing.point)
        if factor >= threshold:
            break
        copy_plane(problem, which, plane)
    return math.inf


@in_place
def _sort_plies(space: Space, listing: Enumeration, plane: Floats) -> None:
    """Set `listing.point` to that of the best plies for `plane` outermost.

    Weights fall inwards, so by the rearrangement inequality no order gives that plane more.
    """
    for s in range(len(space.symbols)):
        listing.gains[s] = bending_gain(space, s, plane)
        insert_by_gain(listing.ranking, s, s, listing.gains)
    locate_counts(space, listing.leaf[0], listing.point)
    position = 0
    for s in listing.ranking:
        end = position + symbol_count(space, s, listing.leaf[0])
        add_bending(space, s, space.passed[end] - space.passed[position], listing.point)
        position = end


@in_place
def _sorted_slopes(space: Space, listing: Enumeration, plane: Floats) -> float:
    """Fill `listing.new` with the slopes of the sorted value, and give their sum over the counts.

    One more ply of a symbol moves each boundary below it a position inwards. Weights fall inwards,
    so the value is concave in the counts, and lies under this tangent.
    """
    for k in range(len(space.kinds)):
        listing.new[k] = in_plane_gain(space, k, plane)
    last = len(space.weights) - 1
    position, slope, below, total = last + 1, 0.0, 0.0, 0.0
    for rank in range(len(space.symbols) - 1 if position else -1, -1, -1):
        s = listing.ranking[rank]
        weight = (space.weights[min(position, last)] + space.weights[max(position - 1, 0)]) / 2
        slope, below = slope + (listing.gains[s] - below) * weight, listing.gains[s]
        listing.new[space.symbols[s]["kind"]] += slope / space.symbols[s]["parts"]
        position -= symbol_count(space, s, listing.leaf[0])
    for k in range(len(space.kinds)):
        total += listing.new[k] * listing.leaf[0, k]
    return total
