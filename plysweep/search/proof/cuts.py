"""Cuts: inequalities `constant + sieve.new · counts >= 0` that every layup sought meets.

Each function here fills `sieve.new` from what is known of the counts in `sieve.leaf`, and gives
the constant.
"""

import math

from plysweep.laminate.strength import Triple
from plysweep.search.jit import in_place
from plysweep.search.problem import Problem, buckling, scaled_plane
from plysweep.search.proof.relaxation import EMPTY
from plysweep.search.proof.state import COUNTS, ONE, X1, X2, Program, Sieve
from plysweep.search.space import Space


@in_place
def rules_cut(space: Space, sieve: Sieve) -> float:
    """From `min_fraction`, or from having one centre ply just if the ply count is odd.

    Infinite if the counts meet both. This must come first: counts with the wrong centre are no
    laminate at all, and other cuts made at them would be false.
    """
    centres = 0
    for k in range(len(space.kinds)):
        centres += sieve.leaf[0, k] * (space.kinds[k]["plies"] == 1)
    if centres != space.plies % 2:
        sign = -1.0 if centres else 1.0
        for k in range(len(space.kinds)):
            sieve.new[k] = sign * (space.kinds[k]["plies"] == 1)
        return 0.5 - sign
    for sector in range(3):
        plies = 0.0
        for k in range(len(space.kinds) if space.quota[sector] else 0):
            sieve.new[k] = space.kinds[k]["plies"] * (space.kinds[k]["sector"] == sector)
            plies += sieve.new[k] * sieve.leaf[0, k]
        if plies < space.quota[sector]:
            return 0.5 - space.quota[sector]
    return math.inf


@in_place
def strength_cut(space: Space, lp: Program, sieve: Sieve) -> float:
    """From the strength row in `lp.price`."""
    row = lp.price
    for k in range(len(space.kinds)):
        kind = space.kinds[k]
        sieve.new[k] = (
            (row[X1] * kind["cos2"] + row[X2] * kind["cos4"]) * kind["plies"] / space.plies
        )
    return row[ONE] + row[X1] * space.outer[0] + row[X2] * space.outer[1] - EMPTY


@in_place
def priced_cut(lp: Program, sieve: Sieve, bound: float) -> float:
    """No path passes `bound` at the best price; so what its counts take, its planes cannot have."""
    constant = bound - EMPTY
    for kind in range(len(sieve.new)):
        sieve.new[kind] = -lp.best_price[COUNTS + kind]
        constant -= sieve.new[kind] * sieve.leaf[0, kind]
    return constant


@in_place
def sorted_cut(
    problem: Problem, space: Space, sieve: Sieve, mix: Triple, threshold: float
) -> float:
    """From sorting the plies for `mix`, or for the plane that governs them when so sorted.

    Infinite if the counts pass both. This ignores the rules, but needs no linear programme.
    """
    for _ in range(2):
        y1, y2 = _sort_plies(space, sieve, mix)
        margin = mix[0] + mix[1] * y1 + mix[2] * y2 - threshold * EMPTY
        if margin < 0:
            return margin - _sorted_slopes(space, sieve)
        factor, which = buckling(problem, y1, y2)
        if factor >= threshold:
            break
        mix = scaled_plane(problem, which)
    return math.inf


@in_place
def _sort_plies(space: Space, sieve: Sieve, plane: Triple) -> tuple[float, float]:
    """ξ1D and ξ2D with the best plies for `plane` outermost: no order gives that plane more."""
    for k in range(len(space.kinds)):
        sieve.new[k] = plane[1] * space.kinds[k]["cos2"] + plane[2] * space.kinds[k]["cos4"]
        place = k
        while place and sieve.new[sieve.ranking[place - 1]] < sieve.new[k]:
            sieve.ranking[place] = sieve.ranking[place - 1]
            place -= 1
        sieve.ranking[place] = k
    y1, y2, position = space.outer[2], space.outer[3], 0
    for k in sieve.ranking:
        share = space.passed[position + sieve.leaf[0, k]] - space.passed[position]
        y1, y2 = y1 + share * space.kinds[k]["cos2"], y2 + share * space.kinds[k]["cos4"]
        position += sieve.leaf[0, k]
    return y1, y2


@in_place
def _sorted_slopes(space: Space, sieve: Sieve) -> float:
    """Turn the gains in `sieve.new` into the sorted value's slopes, and sum them over the counts.

    One more ply of a kind moves each boundary below it a position inwards. Weights fall inwards, so
    the value is concave in the counts, and lies under this tangent.
    """
    last = len(space.weights) - 1
    position, slope, below, total = last + 1, 0.0, 0.0, 0.0
    for rank in range(len(space.kinds) - 1 if position else -1, -1, -1):
        k = sieve.ranking[rank]
        weight = (space.weights[min(position, last)] + space.weights[max(position - 1, 0)]) / 2
        slope, below = slope + (sieve.new[k] - below) * weight, sieve.new[k]
        sieve.new[k], total = slope, total + slope * sieve.leaf[0, k]
        position -= sieve.leaf[0, k]
    return total
