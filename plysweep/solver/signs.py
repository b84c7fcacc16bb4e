"""Choosing ply signs where the search has not: for small D16 and D26, or for the loads."""

import math

from plysweep.laminate.lamination import Floats
from plysweep.solver.compiler import in_place, in_place_kernel
from plysweep.solver.rules import may_touch

SMALL_ENOUGH = 1e-3  # in ξ3D; past this, breaking up more ± pairs only makes the layup hard to read
LONGEST_TRADE = 8  # plies
SHORTFALL = 2.0  # twist costs a plate about half its square, which a plane does not show
GAIN = 1 - 1e-9  # a move must do better than rounding

# Whether the ply count is odd, the plies whose signs are fixed, the longest run, the largest step.
Limits = tuple[bool, int, int, float]


@in_place_kernel
def choose_signs(
    half: Floats, twist: Floats, limits: Limits, weight: float, planes: Floats
) -> bool:
    """Flip signs in `half` to lower `_cost`, keeping balance and `limits`. False if it breaks them.

    `twist[:, i]` is ply i's part of ξ3D and ξ4D, and flips with it.
    """
    if not _is_legal(half, limits):
        return False
    _descend(half, twist, limits, weight**2, planes)
    # With nothing to tell it from its mirror image, let +θ come first.
    mirror = 1.0 if limits[1] or len(planes) else 0.0
    for i in range(len(half)):
        if half[i] != 0 and half[i] != 90:
            mirror = mirror or math.copysign(1.0, half[i])
            half[i], twist[0, i], twist[1, i] = (
                mirror * half[i],
                mirror * twist[0, i],
                mirror * twist[1, i],
            )
    return True


@in_place
def _cost(xi3: float, xi4: float, weight: float, planes: Floats) -> float:
    """ξ3D² + weight ξ4D², and a charge for how far the least `plane · (1, ξ3D, ξ4D)` is under 1."""
    short = 0.0
    for plane in planes:
        short = max(short, 1 - plane[0] - plane[1] * xi3 - plane[2] * xi4)
    return xi3**2 + weight * xi4**2 + SHORTFALL * short


@in_place
def _descend(half: Floats, twist: Floats, limits: Limits, weight: float, planes: Floats) -> None:
    """A steepest descent, in which a move trades the signs of two equally long runs of one angle.

    Single plies are enough unless the step rule forbids +θ beside -θ.
    """
    _, fixed, limit, step = limits
    longest = min(limit, LONGEST_TRADE) if step < 90 else 1
    while True:
        first, second = 0.0, 0.0
        for i in range(len(half)):
            first, second = first + twist[0, i], second + twist[1, i]
        least, move = _cost(first, second, weight, planes) * GAIN, (0, 0, 0)
        if least < SMALL_ENOUGH**2:
            return
        for i in range(fixed, len(half)):
            for j in range(i + 1, len(half)):
                one, two = first, second
                for length in range(1, min(longest, j - i, len(half) - j) + 1):
                    p, q = i + length - 1, j + length - 1
                    if half[p] != -half[q] or half[p] == 0:
                        break
                    one -= 2 * (twist[0, p] + twist[0, q])
                    two -= 2 * (twist[1, p] + twist[1, q])
                    if _cost(one, two, weight, planes) < least * GAIN:
                        _flip(half, i, j, length)
                        if _is_legal(half, limits):
                            least, move = _cost(one, two, weight, planes), (i, j, length)
                        _flip(half, i, j, length)
        if move[2] == 0:
            return
        for row in (half, twist[0], twist[1]):
            _flip(row, move[0], move[1], move[2])


@in_place
def _flip(values: Floats, i: int, j: int, length: int) -> None:
    for offset in range(length):
        values[i + offset] = -values[i + offset]
        values[j + offset] = -values[j + offset]


@in_place
def _is_legal(half: Floats, limits: Limits) -> bool:
    odd, _, limit, step = limits
    run = 1
    for i in range(1, len(half)):
        run = run + 1 if half[i] == half[i - 1] else 1
        if run > limit or not may_touch(step, half[i], half[i - 1]):
            return False
    return 2 * run - odd <= limit
