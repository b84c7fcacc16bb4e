"""Choosing ply signs so that D16 and D26, which the search neglects, are small."""

import math

from plysweep.laminate.lamination import Floats
from plysweep.solver.compiler import in_place, in_place_kernel
from plysweep.solver.rules import may_touch

SMALL_ENOUGH = 1e-3  # in ξ3D; past this, breaking up more ± pairs only makes the layup hard to read
LONGEST_TRADE = 8  # plies
GAIN = 1 - 1e-9  # a move must do better than rounding


@in_place_kernel
def choose_signs(
    half: Floats, twist: Floats, odd: bool, fixed: int, limit: int, step: float, weight: float
) -> bool:
    """Flip signs in `half`, keeping balance, contiguity `limit`, angle `step` and `fixed` plies.

    Makes ξ3D² + (weight ξ4D)² small. `twist[:, i]` is ply i's part of those two, and flips with
    it. False if the plies break `limit` or `step`.
    """
    if not _is_legal(half, odd, limit, step):
        return False
    _untwist(half, twist, fixed, odd, limit, step, weight**2)
    mirror = 0.0 if fixed == 0 else 1.0  # the mirror image is as good, so let +θ come first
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
def _untwist(
    half: Floats, twist: Floats, fixed: int, odd: bool, limit: int, step: float, weight: float
) -> None:
    """A steepest descent, in which a move trades the signs of two equally long runs of one angle.

    Single plies are enough unless the step rule forbids +θ beside -θ.
    """
    longest = min(limit, LONGEST_TRADE) if step < 90 else 1
    while True:
        first, second = 0.0, 0.0
        for i in range(len(half)):
            first, second = first + twist[0, i], second + twist[1, i]
        least, move = (first**2 + weight * second**2) * GAIN, (0, 0, 0)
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
                    if one**2 + weight * two**2 < least * GAIN:
                        _flip(half, i, j, length)
                        if _is_legal(half, odd, limit, step):
                            least, move = one**2 + weight * two**2, (i, j, length)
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
def _is_legal(half: Floats, odd: bool, limit: int, step: float) -> bool:
    run = 1
    for i in range(1, len(half)):
        run = run + 1 if half[i] == half[i - 1] else 1
        if run > limit or not may_touch(step, half[i], half[i - 1]):
            return False
    return 2 * run - odd <= limit
