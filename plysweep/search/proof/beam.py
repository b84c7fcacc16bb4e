"""Choosing the entries of a layer to keep, when there is no room for all."""

import math

from plysweep.search.jit import in_place
from plysweep.search.proof.outlook import Left
from plysweep.search.space import Records


@in_place
def rank(entries: Records, left: Left, whole: Left, share_left: float, cautious: bool) -> None:
    """By bound, with ties going to entries that use up every symbol at the same pace.

    Those are the likeliest to finish legally, so a `cautious` graph goes by that alone.
    """
    for e in range(len(entries)):
        uneven = 0.0
        for i in range(len(whole)):
            uneven += (left[e * len(whole) + i] / whole[i] - share_left) ** 2
        entries[e]["rank"] = -uneven if cautious else entries[e]["bound"] * (1 - 1e-6 * uneven)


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
    for _ in range(30):  # bisect for a rank with at most `room` entries above it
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
