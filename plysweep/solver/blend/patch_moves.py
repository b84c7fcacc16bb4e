"""Random edits of one panel's row, which keep it balanced.

An edit is a few *changes* (old, new, most), where a panel has 0, 1 or 2 halves of each token:

    (old, NONE, most)   keep at most so many halves of `old`
    (NONE, new, most)   have at least so many of `new`
    (old, new, most)    where there are more of `old`, trade the two, with at most so many of `new`
"""

from plysweep.solver.automaton import Ints
from plysweep.solver.blend.guide_moves import NEAR, any_token, may_be_centre
from plysweep.solver.blend.kernels import below, chance, inlined
from plysweep.solver.blend.laminates import (
    ANGLE_BITS,
    CENTRE,
    DEPTH_SHIFT,
    MID_PLANE,
    angle_of,
)
from plysweep.solver.blend.structure import Structure
from plysweep.solver.compiler import in_place

NONE, ANY, ALONE = -2, -3, -4  # no token; and for `_find`, any angle, or any that needs no partner
MOST_CHANGES = 3


@inlined
def _turned(token: int, angle: int) -> int:
    return token & ~(2 * ANGLE_BITS + 1) | (angle << 1)


@in_place
def _fresh(row: Ints, after: int, angle: int, seed: Ints) -> int:
    """A new token just under the row's `after`th, or above them all for 0."""
    above = row[after] >> DEPTH_SHIFT if after else 0
    under = (row[after + 1] if after < row[0] else MID_PLANE) >> DEPTH_SHIFT
    return ((above + int(chance(seed) * (under - above))) << DEPTH_SHIFT) | (angle << 1)


@in_place
def _find(angles: Ints, row: Ints, lacking: Ints, wanted: int, unlike: int, seed: Ints) -> int:
    """A random whole token of `row` that has the `wanted` angle and is not in `lacking`."""
    start = below(seed, row[0])
    for offset in range(row[0]):
        token = row[1 + (start + offset if start + offset < row[0] else start + offset - row[0])]
        angle = angle_of(token)
        fits = wanted in (ANY, angle) or (wanted == ALONE and angles[angle]["partner"] == angle)
        if fits and token != unlike and token & CENTRE == 0:
            for other in lacking:
                fits &= other >> 1 != token >> 1
            if fits:
                return token
    return NONE


@inlined
def _note(edit: Ints, changes: int, old: int, new: int, most: int) -> int:
    edit[changes, 0], edit[changes, 1] = old, new
    edit[changes, 2] = 0 if new == NONE and most == 2 else most
    return changes + (old != NONE or new != NONE)


@inlined
def _mate(s: Structure, token: int) -> int:
    """The angle that balances a token, or ALONE."""
    partner = s.angles[angle_of(token)]["partner"]
    return ALONE if partner == angle_of(token) else partner


@inlined
def _exchange(s: Structure, row: Ints, beside: Ints, edit: Ints, seed: Ints) -> int:
    """Up to two tokens go, and up to two come: new ones, or the neighbour's."""
    own, nothing, size = row[1 : row[0] + 1], row[:0], below(seed, 10)
    old = old_mate = new = new_mate = NONE
    if size != 0:
        old = _find(s.angles, row, nothing, ANY, NONE, seed)
    if old != NONE and (_mate(s, old) != ALONE or below(seed, 2)):
        old_mate = _find(s.angles, row, nothing, _mate(s, old), old, seed)
    if size != 1:
        two = old_mate != NONE if size > 3 else below(seed, 2) == 0
        if beside[0] > row[0] and below(seed, 2):
            new = _find(s.angles, beside, own, ANY if two else ALONE, NONE, seed)
            if two and new != NONE:
                new_mate = _find(s.angles, beside, own, _mate(s, new), new, seed)
        else:
            for second in range(2 if two else 1):
                angle = _mate(s, new) if second else ANY if two else ALONE
                angle = angle if angle >= 0 else any_token(s, seed, angle == ALONE)
                if angle < 0:
                    return 0
                place = old_mate if second else old
                if place == NONE or below(seed, 4) == 0:
                    place = _fresh(row, 1 + below(seed, row[0]), angle, seed)
                if second:
                    new_mate = _turned(place, angle)
                else:
                    new = _turned(place, angle)
    return _note(edit, _note(edit, 0, old, new, 2), old_mate, new_mate, 2)


@inlined
def _centre(s: Structure, row: Ints, beside: Ints, edit: Ints, changes: int, seed: Ints) -> int:
    """One ply more or fewer at the mid-plane, or another one there."""
    last, angle, kind = row[row[0]] & ~CENTRE, any_token(s, seed, True), below(seed, 4)
    if angle < 0 or not may_be_centre(s, angle):
        return changes
    new = _fresh(row, row[0], angle, seed)
    theirs = beside[max(beside[0] - below(seed, NEAR), 1)] & ~CENTRE
    if theirs > last and below(seed, 4):
        new = theirs
    if row[row[0]] & CENTRE:
        if kind == 0:
            return _note(edit, changes, NONE, last, 2)
        return _note(edit, changes, last, new if kind == 1 else NONE, 2)
    if kind == 0:
        return _note(edit, changes, last, NONE, 1)
    old = _find(s.angles, row, row[:0], ALONE, NONE, seed) if kind == 1 else NONE
    return _note(edit, changes, old, new, 1)


@in_place
def propose(s: Structure, row: Ints, beside: Ints, edit: Ints, seed: Ints) -> int:
    """Write a random edit of `row`, whose neighbour is `beside`. Returns its count of changes."""
    kind, at, other = below(seed, 20), 1 + below(seed, row[0]), 1 + below(seed, row[0])
    if below(seed, 2):
        other = min(max(at + below(seed, 2 * NEAR + 1) - NEAR, 1), row[0])
    token, far = row[at] & ~CENTRE, row[other] & ~CENTRE
    if kind < 3:  # another depth
        return _note(edit, 0, token, _fresh(row, other - (other <= at), angle_of(token), seed), 2)
    if kind < 6:  # two tokens trade depths
        changes = _note(edit, 0, token, _turned(far, angle_of(token)), 2)
        return _note(edit, changes, far, _turned(token, angle_of(far)), 2)
    if kind < 8:  # one that the neighbour has, in place of one like it
        new = _find(s.angles, beside, row[1 : row[0] + 1], ANY, NONE, seed)
        like = ALONE if _mate(s, max(new, 0)) == ALONE else angle_of(new)
        old = _find(s.angles, row, row[:0], like, NONE, seed)
        return 0 if NONE in (old, new) else _note(edit, 0, old, new, 2)
    changes = _exchange(s, row, beside, edit, seed) if kind < 18 else 0
    return _centre(s, row, beside, edit, changes, seed) if kind >= 15 else changes
