"""Counting the terms of a layup as `notation` prints them, ply by ply: `±45_3/0_2/90` has three."""

from plysweep.laminate.lamination import Floats
from plysweep.solver.compiler import in_place

# How the last term stands: a single ply, a run of equal plies, ± pairs, or those and one more ply.
SINGLE, RUN, PAIRS, HALF_PAIR = range(4)


@in_place
def next_term(ending: int, same: bool, opposite: bool) -> tuple[int, int]:
    """The ending after one more ply, and the terms that it adds. A half pair is counted later."""
    if opposite and ending != RUN:
        return (HALF_PAIR if ending == PAIRS else PAIRS), 0
    unpaired = 1 if ending == HALF_PAIR else 0
    if same and ending != PAIRS:
        return RUN, unpaired
    return SINGLE, 1 + unpaired


@in_place
def count_terms(half: Floats) -> int:
    ending, terms = SINGLE, 1
    for i in range(1, len(half)):
        same = half[i] == half[i - 1]
        ending, added = next_term(ending, same, not same and half[i] == -half[i - 1])
        terms += added
    return terms + (ending == HALF_PAIR)
