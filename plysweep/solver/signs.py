"""Choosing ply signs where the search has not: for small D16 and D26, or for the loads."""

import math
from typing import NamedTuple

from plysweep.laminate.lamination import Floats
from plysweep.solver.compiler import in_place
from plysweep.solver.rules import may_touch
from plysweep.solver.terms import count_terms

# Costs are in units of ξ3D², of which a plate in compression loses at most about half.
SMALL_ENOUGH = 0.02**2  # under this, no sign is changed
TERM = 0.0012  # the cost of one more term in the layup
SHORTFALL = 2.0  # that of the factor which a plane lacks, since the plane does not show that half
LONGEST_TRADE = 8  # plies
GAIN = 1e-12  # a move must do better than rounding

Move = tuple[float, int, int, int]  # its cost; then two places and a length, as `_flip` takes them


class Limits(NamedTuple):
    """What the rules and the ply say about signs."""

    odd: bool  # the ply count
    fixed: int  # plies, from the surface, that keep theirs
    longest_run: int
    step: float
    unfolding: int  # what the angles and the step are multiplied by
    weight: float  # of ξ4D² against ξ3D², as in D16² + D26²


@in_place
def choose_signs(half: Floats, twist: Floats, limits: Limits, planes: Floats) -> bool:
    """Flip signs in `half`, keeping balance and `limits`. False if it breaks those to begin with.

    It is a steepest descent on `_cost` and the terms. `twist[:, i]` is ply i's part of ξ3D and ξ4D,
    and flips with it.
    """
    if not _is_legal(half, limits):
        return False
    while True:
        _, i, j, length = _best_move(half, twist, limits, planes)
        if length == 0:
            break
        _flip(half, half, i, j, length)
        _flip(twist[0], half, i, j, length)
        _flip(twist[1], half, i, j, length)
    # With nothing to tell it from its mirror image, let +θ come first.
    mirror = 1.0 if limits.fixed or len(planes) else 0.0
    for i in range(len(half)):
        if _has_sign(half[i]):
            mirror = mirror or math.copysign(1.0, half[i])
            half[i] *= mirror
            twist[0, i] *= mirror
            twist[1, i] *= mirror
    return True


@in_place
def _cost(xi3: float, xi4: float, weight: float, planes: Floats) -> float:
    """ξ3D² + weight ξ4D², and a charge for how far the least `plane · (1, ξ3D, ξ4D)` is under 1."""
    short = 0.0
    for i in range(len(planes)):
        short = max(short, 1 - planes[i, 0] - planes[i, 1] * xi3 - planes[i, 2] * xi4)
    return xi3**2 + weight * xi4**2 + SHORTFALL * short


@in_place
def _best_move(half: Floats, twist: Floats, limits: Limits, planes: Floats) -> Move:
    """A move turns a stretch of ± pairs to ∓, or trades the signs of two runs of one angle.

    Runs of single plies are enough unless the step rule forbids +θ beside -θ.
    """
    weight, trade = limits.weight, min(limits.longest_run, LONGEST_TRADE) if limits.step < 90 else 1
    xi3, xi4, terms = 0.0, 0.0, count_terms(half)
    for i in range(len(half)):
        xi3, xi4 = xi3 + twist[0, i], xi4 + twist[1, i]
    best = (_cost(xi3, xi4, weight, planes), 0, 0, 0)
    for i in range(limits.fixed, len(half) if best[0] >= SMALL_ENOUGH else 0):
        if not _has_sign(half[i]):
            continue
        one, two, end = xi3, xi4, i
        while end + 1 < len(half) and (half[end] == -half[end + 1] or not _has_sign(half[end])):
            if _has_sign(half[end]):
                one -= 2 * (twist[0, end] + twist[0, end + 1])
                two -= 2 * (twist[1, end] + twist[1, end + 1])
                end += 1
                best = _better(
                    half, limits, terms, best, (_cost(one, two, weight, planes), i, -1, end + 1 - i)
                )
            end += 1
        for j in range(i + 1, len(half)):
            one, two = xi3, xi4
            for offset in range(min(trade, j - i, len(half) - j)):
                if half[i + offset] != -half[j + offset] or half[i + offset] == 0:
                    break
                one -= 2 * (twist[0, i + offset] + twist[0, j + offset])
                two -= 2 * (twist[1, i + offset] + twist[1, j + offset])
                best = _better(
                    half, limits, terms, best, (_cost(one, two, weight, planes), i, j, offset + 1)
                )
    return best


@in_place
def _better(half: Floats, limits: Limits, terms: int, best: Move, move: Move) -> Move:
    """`move`, with its extra terms in its cost, if it is legal and beats `best`."""
    cost, i, j, length = move
    if cost >= best[0] - GAIN:
        return best
    _flip(half, half, i, j, length)
    cost += TERM * (count_terms(half) - terms) if _is_legal(half, limits) else math.inf
    _flip(half, half, i, j, length)
    return (cost, i, j, length) if cost < best[0] - GAIN else best


@in_place
def _flip(values: Floats, half: Floats, i: int, j: int, length: int) -> None:
    """Negate the values of the plies with a sign, for `length` from `i`, and from `j` unless -1."""
    for start in (i, j):
        for place in range(start, start + length * (start >= 0)):
            values[place] *= -1.0 if _has_sign(half[place]) else 1.0


@in_place
def _has_sign(angle: float) -> bool:
    return angle != 0 and angle != 90


@in_place
def _is_legal(half: Floats, limits: Limits) -> bool:
    run = 1
    for i in range(1, len(half)):
        run = run + 1 if half[i] == half[i - 1] else 1
        if run > limits.longest_run or not may_touch(limits.step, half[i], half[i - 1]):
            return False
    return 2 * run - limits.odd <= limits.longest_run
