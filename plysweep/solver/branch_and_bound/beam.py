"""Restricting a decision diagram, as in a beam search: which entries of a layer to keep."""

import math

from plysweep.solver.automaton import Records
from plysweep.solver.branch_and_bound.completion import Left
from plysweep.solver.compiler import in_place

EVENNESS = 1e-6  # its weight in a rank: small, so that it only breaks ties between bounds
BISECTIONS = 30


@in_place
def rank(entries: Records, left: Left, whole: Left, share_left: float, cautious: bool) -> None:
    """Set each entry's rank by its bound, with ties going to those that use up symbols evenly.

    Those are the likeliest to finish legally, so a `cautious` diagram goes by that alone.
    """
    for e in range(len(entries)):
        uneven = 0.0
        for i in range(len(whole)):
            uneven += (left[e * len(whole) + i] / whole[i] - share_left) ** 2
        entries[e]["rank"] = -uneven if cautious else entries[e]["bound"] * (1 - EVENNESS * uneven)


@in_place
def number_best(entries: Records, first: int, room: int) -> int:
    """Give node numbers to the `room` entries of highest rank, and -1 to the rest."""
    if len(entries) <= room:
        for e in range(len(entries)):
            entries[e]["node"] = first + e
        return len(entries)
    low, high, above = math.inf, -math.inf, 0
    for e in range(len(entries)):
        low, high = min(low, entries[e]["rank"]), max(high, entries[e]["rank"])
    for _ in range(BISECTIONS):  # find a rank with at most `room` entries above it
        middle, count = (low + high) / 2, 0
        for e in range(len(entries)):
            count += entries[e]["rank"] > middle
        if count > room:
            low = middle
        else:
            high, above = middle, count
        if count == room:
            break
    kept, spare = 0, room - above
    for e in range(len(entries)):
        value = entries[e]["rank"]
        keep = value > high or (value >= low and spare > 0)
        spare -= keep and value <= high
        entries[e]["node"] = first + kept if keep else -1
        kept += keep
    return kept
