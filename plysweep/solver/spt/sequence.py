"""SPT's sequence design: Section 3.2 and Algorithm 1 of the paper.

A sequence is half a laminate, from the surface to the mid-plane, as indices into `Space.kinds`.
±θ plies alternate in sign, so only 0° and 90° plies can break the contiguity limit.
"""

from plysweep.solver.automaton import Ints, Space
from plysweep.solver.compiler import in_place

NONE = -1


@in_place
def unpaired(space: Space, angle: int) -> bool:
    """True of 0° and 90°."""
    return space.kinds[angle]["stride"] == 1


@in_place
def repairable(space: Space, counts: Ints, limit: int) -> bool:
    """Whether the other plies suffice to part the 0° plies, and the 90° plies, into legal runs."""
    for angle in range(len(counts)):
        others = len(space.weights) - counts[angle]
        if unpaired(space, angle) and counts[angle] > limit * others + limit // 2:
            return False
    return True


@in_place
def stack_by_rank(sequence: Ints, counts: Ints, ranking: Ints) -> None:
    """Eq. 7, line 1: the angle that is best for buckling goes outermost."""
    position = 0
    for angle in ranking:
        for _ in range(counts[angle]):
            sequence[position] = angle
            position += 1


@in_place
def repair(space: Space, sequence: Ints, limit: int, spared: int) -> None:
    """Lines 2 to 22: break each long run with the nearest different ply. Runs of `spared` stay.

    Plies are fetched from the mid-plane's side while there are any (lines 5 to 11), and then from
    the surface's side (lines 13 to 19). The run at the mid-plane meets its own mirror image.
    """
    _break_runs(space, sequence, limit, limit, spared)
    _reverse(sequence)
    _break_runs(space, sequence, limit // 2, limit, spared)
    _reverse(sequence)


@in_place
def _break_runs(space: Space, sequence: Ints, first_limit: int, limit: int, spared: int) -> None:
    room = first_limit
    for i in range(len(sequence)):
        angle = sequence[i]
        if i and angle != sequence[i - 1]:
            room = limit
        if room <= 0 and angle != spared and unpaired(space, angle):
            j = i + 1
            while j < len(sequence) and sequence[j] == angle:
                j += 1
            if j == len(sequence):
                return
            sequence[i], sequence[j] = sequence[j], angle
            room = limit
        room -= 1


@in_place
def _reverse(sequence: Ints) -> None:
    for i in range(len(sequence) // 2):
        j = len(sequence) - 1 - i
        sequence[i], sequence[j] = sequence[j], sequence[i]
