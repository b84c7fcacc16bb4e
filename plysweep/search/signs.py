"""Choosing ply signs so that D16 and D26, which the search neglects, are small."""

import math

from plysweep.laminate.stiffness import Floats
from plysweep.search.jit import in_place, kernel

SMALL_ENOUGH = 1e-3  # in ξ3D; past this, breaking up more ± pairs only makes the layup hard to read


@kernel
def untwist(half: Floats, twist: Floats, fixed: int, odd: bool, limit: int, step: float) -> None:
    """Flip signs in `half`, keeping balance, contiguity `limit`, angle `step` and `fixed` plies.

    `twist[:, i]` is ply i's part of the two sums that make D16 and D26, and flips with it. Each
    move trades the signs of two equally long runs of one angle; the best move is made until none
    helps. Single plies are enough unless the step rule forbids +θ beside -θ.
    """
    longest = min(limit, 8) if step < 90 else 1
    while True:
        first, second = 0.0, 0.0
        for i in range(len(half)):
            first, second = first + twist[0, i], second + twist[1, i]
        least, move = math.hypot(first, second) * (1 - 1e-9), (0, 0, 0)
        if least < SMALL_ENOUGH:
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
                    if one * one + two * two < least * least:
                        _flip(half, i, j, length)
                        if _is_legal(half, odd, limit, step):
                            least, move = math.hypot(one, two), (i, j, length)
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
        jump = abs(half[i] - half[i - 1])
        if run > limit or min(jump, 180 - jump) > step + 1e-9:
            return False
    return 2 * run - odd <= limit
