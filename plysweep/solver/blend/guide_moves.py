"""A first guide, and the random changes to one. Each keeps its list a sequence of whole units."""

from collections.abc import Sequence

import numpy as np

from plysweep.solver.automaton import Ints
from plysweep.solver.blend.kernels import below, inlined
from plysweep.solver.blend.structure import Structure
from plysweep.solver.compiler import in_place

ANGLE, DEPTH, LAG = range(3)  # the rows of a guide; its columns are in the order of joining
LONGEST_LAG = 4  # units
GOLDEN = (5**0.5 - 1) / 2  # its multiples, modulo 1, are evenly scattered
NEAR = 3  # places


def first_guide(s: Structure, stack: Sequence[float], tokens: int) -> Ints:
    """The plies of `stack`, over and over until there are about `tokens`.

    Past the `outer` ones they join in a scattered order, so that every level has much the same
    shares and no long run of drops. Rules that tie a ply to the next keep them outermost first.
    """
    index = {angle: i for i, angle in enumerate(s.angles["degrees"].tolist())}
    half = [index[angle] for angle in stack[: max(len(stack) // 2, 1) : s.width]]
    angles, order = half * -(-tokens // len(half)), list[int]()
    waiting = list(range(len(angles)))
    if (s.rules["step"] >= 90).all() and (s.rules["group"] == s.width).all():
        free = slice(max(s.rules["outer"].max() // s.width, 1), len(half))
        waiting[free] = sorted(waiting[free], key=lambda depth: depth * GOLDEN % 1)
    while len(order) < tokens:
        order.append(waiting.pop(0))
        partner = s.angles[angles[order[-1]]]["partner"]
        if partner != angles[order[-1]]:
            order.append(next(depth for depth in waiting if angles[depth] == partner))
            waiting.remove(order[-1])
    depths = np.argsort(np.argsort(order))
    return np.array([[angles[depth] for depth in order], depths, [0] * len(order)], np.int64)


@inlined
def may_be_centre(s: Structure, angle: int) -> bool:
    return s.width == 1 and s.angles[angle]["opposite"] == angle


@inlined
def any_token(s: Structure, seed: Ints, alone: bool) -> int:
    """The angle of a random token; if `alone`, of one that needs no partner. -1 for none."""
    for _ in range(4 * len(s.tokens)):
        angle = s.tokens[below(seed, len(s.tokens))]
        if not alone or s.angles[angle]["partner"] == angle:
            return angle
    return -1


@inlined
def _unit(s: Structure, guide: Ints, rank: int) -> tuple[int, int]:
    """The start and the end of the unit that holds a rank."""
    start = end = 0
    while end <= rank:
        start, angle = end, guide[ANGLE, end]
        end += 1 if s.angles[angle]["partner"] == angle else 2
    return start, end


@in_place
def _shift(guide: Ints, rank: int, depth: int) -> None:
    """Move a token to another depth, and those between by one."""
    old = guide[DEPTH, rank]
    for other in range(guide.shape[1]):
        own = guide[DEPTH, other]
        guide[DEPTH, other] += (1 if depth <= own < old else 0) - (1 if old < own <= depth else 0)
    guide[DEPTH, rank] = depth


@in_place
def _rotate(guide: Ints, start: int, middle: int, end: int) -> None:
    """Let the ranks from `middle` to `end` join before those from `start`."""
    for first, last in ((start, middle), (middle, end), (start, end)):
        for i in range((last - first) // 2):
            for part in range(3):
                p, q = first + i, last - 1 - i
                guide[part, p], guide[part, q] = guide[part, q], guide[part, p]


@in_place
def move(s: Structure, guide: Ints, live: int, seed: Ints) -> bool:
    """Change something among the first `live` tokens. False if the move did not apply."""
    tokens, kind, rank = guide.shape[1], below(seed, 20), below(seed, live)
    other = below(seed, live)
    if below(seed, 2):
        other = min(max(rank + below(seed, 2 * NEAR + 1) - NEAR, 0), tokens - 1)
    start, end = _unit(s, guide, rank)
    if kind < 5:  # other angles
        if end - start == 1 and end < tokens and below(seed, 2):
            end += _unit(s, guide, end)[1] == end + 1
        angle = any_token(s, seed, end - start == 1)
        if angle < 0 or (angle == guide[ANGLE, start] and end - start == 1):
            return False
        partner = s.angles[angle]["partner"]
        guide[ANGLE, end - 1] = partner if partner != angle else max(any_token(s, seed, True), 0)
        guide[ANGLE, start] = angle
        if s.angles[guide[ANGLE, end - 1]]["partner"] != guide[ANGLE, end - 1] and partner == angle:
            guide[ANGLE, end - 1] = angle
    elif kind < 9:  # another depth, at times with its partner beside it
        depth = guide[DEPTH, other]
        if below(seed, 2):
            depth = min(max(guide[DEPTH, rank] + below(seed, 2 * NEAR + 1) - NEAR, 0), tokens - 1)
        if depth == guide[DEPTH, rank]:
            return False
        _shift(guide, rank, depth)
        mate = start + end - 1 - rank if end - start == 2 else min(rank + 1, tokens - 1)
        if mate != rank and below(seed, 4) == 0:
            _shift(guide, mate, depth + 1 if guide[DEPTH, mate] > depth else depth)
    elif kind < 13:  # two tokens trade depths
        guide[DEPTH, rank], guide[DEPTH, other] = guide[DEPTH, other], guide[DEPTH, rank]
        return rank != other
    elif kind < 17:  # a unit joins sooner or later
        before, after = _unit(s, guide, other)
        if before == start:
            return False
        if before < start:
            _rotate(guide, before, start, end)
        else:
            _rotate(guide, start, end, after)
    else:  # a centre ply, for some levels
        if not may_be_centre(s, guide[ANGLE, rank]):
            return False
        guide[LAG, rank] = below(seed, LONGEST_LAG + 1) * below(seed, 2)
        deepest = 0
        for joined in range(min(rank + 1 + 2 * guide[LAG, rank], tokens)):
            deepest = max(deepest, guide[DEPTH, joined])
        _shift(guide, rank, deepest)
    return True
