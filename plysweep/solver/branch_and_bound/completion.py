"""Whether the plies that are left can still be laid legally.

These tests are necessary, not sufficient. Without them, a narrow decision diagram would spend the
plies that must part long runs, or bridge angle steps, and find out only at the mid-plane. Sets of
the symbols in use are held as bits.
"""

import numpy as np
from numpy.typing import NDArray

from plysweep.solver.automaton import DEAD, Ints, Space
from plysweep.solver.branch_and_bound.workspace import Ordering
from plysweep.solver.compiler import in_place
from plysweep.solver.rules import may_touch

Left = NDArray[np.int16]
BITS = 62


@in_place
def state_after(space: Space, state: int, symbol: int) -> int:
    """Adding 0 makes it a signed number, or all that take a state would be compiled twice."""
    return space.follow[state, space.symbols[symbol]["group"]] + 0


@in_place
def find_neighbours(space: Space, ordering: Ordering, symbols: Ints) -> None:
    """Fill `ordering.neighbours` and `ordering.tail` for the symbols in use."""
    for i in range(len(symbols)):
        own = space.symbols[symbols[i]]
        ordering.neighbours[i], ordering.tail[i] = 0, own["tail"]
        for j in range(min(len(symbols), BITS)):
            other = space.symbols[symbols[j]]
            if other["longest"] == 0:  # a centre ply parts nothing, but ends other angles' runs
                ordering.tail[i] = own["tail"] if other["angle"] == own["angle"] else own["longest"]
            elif i != j and may_touch(space.step, own["angle"], other["angle"]):
                ordering.neighbours[i] |= 1 << j


@in_place
def can_finish(
    space: Space, ordering: Ordering, symbols: Ints, last: int, state: int, left: Left
) -> bool:
    """Just after symbol number `last`, which has led to `state`.

    Each new run of a symbol needs one of its neighbours before it, and the run that meets the
    mid-plane must be short. If no run meets it, a neighbour is spent after the last.
    """
    if len(symbols) > BITS:
        return True
    for i in range(len(symbols)):
        longest = space.symbols[symbols[i]]["longest"]
        if left[i] <= ordering.tail[i] or longest == 0:
            continue
        supply = _supply(ordering.neighbours[i], last, left)
        excess = left[i] - longest * (supply - 1) - ordering.tail[i] if supply else left[i]
        if excess > 0 and (i != last or excess > _room(space, symbols[i], state)):
            return False
    return space.step >= 90 or _steps_allow(space, ordering, symbols, last, state, left)


@in_place
def _steps_allow(
    space: Space, ordering: Ordering, symbols: Ints, last: int, state: int, left: Left
) -> bool:
    """All that is left must be within reach; and symbols compete for the neighbours they share."""
    wanted = 0
    for i in range(len(left)):
        wanted |= int(left[i] > 0 and space.symbols[symbols[i]]["longest"] > 0) << i
    before, reached = -1, (ordering.neighbours[last] | 1 << last) & wanted
    while reached != before and reached != wanted:
        before = reached
        for i in range(len(left)):
            reached |= ordering.neighbours[i] & wanted if before >> i & 1 else 0
    if reached != wanted:
        return False
    for i in range(len(left)):
        shared, runs = ordering.neighbours[i] & (wanted | 1 << last), 0
        for j in range(len(left) if wanted >> i & 1 else 0):
            if wanted >> j & 1 and ordering.neighbours[j] & (wanted | 1 << last) & ~shared == 0:
                spare = _room(space, symbols[j], state) if j == last else 0
                runs += max(-((spare - left[j]) // space.symbols[symbols[j]]["longest"]), 0)
        if runs and runs > _supply(shared, last, left):
            return False
    return True


@in_place
def _supply(neighbours: int, last: int, left: Left) -> int:
    """How many runs these symbols can come before."""
    supply = neighbours >> last & 1
    for j in range(len(left)):
        supply += left[j] * (neighbours >> j & 1)
    return supply


@in_place
def _room(space: Space, symbol: int, state: int) -> int:
    """How many more of a symbol the present run can take."""
    room, group = 0, space.symbols[symbol]["group"]
    while room < space.symbols[symbol]["longest"] and space.follow[state, group] != DEAD:
        room, state = room + 1, int(space.follow[state, group])
    return room
