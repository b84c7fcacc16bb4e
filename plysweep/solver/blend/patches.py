"""Annealing each panel's own plies, which frees the structure from a single guide.

A move edits one panel. Wherever that breaks the blend, the neighbour takes the same edit, and so on
outwards, as in a Kempe chain. So a ply changes over just the patch of panels that it has to.
"""

import math
from typing import NamedTuple

import numpy as np

from plysweep.solver.automaton import Ints
from plysweep.solver.blend import laminates as lam
from plysweep.solver.blend.kernels import below, chance, inlined, kernel
from plysweep.solver.blend.laminates import CENTRE, Chain, Heat, Laid
from plysweep.solver.blend.patch_moves import MOST_CHANGES, NONE, propose
from plysweep.solver.blend.structure import Structure
from plysweep.solver.compiler import in_place

COPIES = 16  # one move in so many gives a panel its neighbour's laminate
DRAWS = 3  # of a panel, in the hope of one that fails


class Patch(NamedTuple):
    """Room for one move."""

    edit: Ints  # rows of: a token to give up, one to take, and the most halves of it to have
    rows: Ints  # [panel], where it is `touched`
    touched: Ints  # [panel] -> the last move that changed it
    queue: Ints
    laid: Laid
    prices: np.ndarray  # [panel] -> its cost and its shortfall, then the same after the move


def room_for_patch(structure: Structure, rows: Ints) -> Patch:
    panels, edit = len(rows), np.zeros((MOST_CHANGES, 3), np.int64)
    marks, laid = np.zeros(panels, np.int64), lam.room_for(structure, 1, rows.shape[1])
    return Patch(edit, rows.copy(), marks, marks.copy(), laid, np.zeros((panels, 4)))


@inlined
def _halves(row: Ints, token: int) -> int:
    for i in range(1, row[0] + 1):
        if row[i] >> 1 == token >> 1:
            return 2 - (row[i] & CENTRE)
    return 0


@in_place
def _set_halves(row: Ints, token: int, halves: int) -> None:
    at = 1
    while at <= row[0] and row[at] < token:
        at += 1
    if at > row[0] or row[at] >> 1 != token >> 1:
        row[0] += 1
        for i in range(row[0], at, -1):
            row[i] = row[i - 1]
    row[at] = token + halves % 2
    if halves == 0:
        row[0] -= 1
        for i in range(at, row[0] + 1):
            row[i] = row[i + 1]


@in_place
def _apply(edit: Ints, changes: int, row: Ints) -> bool:
    """Edit a row. False if that does nothing, or leaves no symmetric laminate."""
    changed = False
    for change in range(changes):
        old, new, most = edit[change, 0], edit[change, 1], edit[change, 2]
        had, has = _halves(row, old), _halves(row, new)
        if row[0] + 1 >= len(row):
            return False
        if old == NONE and has < most:
            _set_halves(row, new, most)
        elif new == NONE and had > most:
            _set_halves(row, old, most)
        elif old != NONE and new != NONE and had > has:
            _set_halves(row, old, has)
            _set_halves(row, new, min(had, most))
        else:
            continue
        changed = True
    for i in range(1, row[0]):
        changed &= row[i] & CENTRE == 0
    return changed and row[0] > 0


@inlined
def _price(s: Structure, patch: Patch, which: int, heat: Heat) -> float:
    """Of the panel's row in the patch, which it also notes there."""
    panel = s.panels[which]
    if not lam.lay(s, patch.rows[which], patch.laid, 0) or patch.laid.stacks[0, 0] < panel["least"]:
        return math.inf
    short = lam.FAULT * lam.count_faults(s, panel["rule"], patch.laid, 0)
    short += lam.shortfall(s, which, patch.laid, 0, math.inf)
    patch.prices[which, 2] = panel["area"] * lam.price(s, which, patch.laid, 0, short, heat)
    patch.prices[which, 3] = short
    return patch.prices[which, 2]


@inlined
def _spread(
    s: Structure, rows: Ints, patch: Patch, changes: int, heat: Heat, hopeless: float
) -> tuple[int, float]:
    """Carry the edit of the first panel in the queue to all that need it.

    Returns how many those are, and the rise in cost. That is infinite if they do not blend, or if
    it passes `hopeless` on the way.
    """
    done, size, rise, mark = 0, 1, 0.0, patch.touched[patch.queue[0]]
    while done < size:
        which, done = patch.queue[done], done + 1
        rise += _price(s, patch, which, heat) - patch.prices[which, 0]
        if rise >= hopeless:
            return done, math.inf
        for side in range(s.panels[which]["from_side"], s.panels[which]["to_side"]):
            other = s.sides[side]
            edited = patch.touched[other] == mark
            beside = patch.rows[other] if edited else rows[other]
            if lam.blends(patch.rows[which], beside, s.max_drops):
                continue
            if edited:
                return done, math.inf
            lam.copy_row(beside, patch.rows[other])
            if not _apply(patch.edit, changes, patch.rows[other]):
                return done, math.inf
            patch.touched[other], patch.queue[size], size = mark, other, size + 1
    return size, rise


@kernel
def anneal_patches(s: Structure, chain: Chain, patch: Patch, heat: Heat, steps: int) -> None:
    """Make moves until they have priced `steps` laminates for each panel. Changes `chain`."""
    rows, prices, seed, panels = chain.rows, patch.prices, chain.seed, len(chain.rows)
    cost, mass, failing = 0.0, 0.0, 0
    for which in range(panels):
        lam.copy_row(rows[which], patch.rows[which])
        prices[which, 0], patch.touched[which] = _price(s, patch, which, heat), 0
        prices[which, 1] = prices[which, 3]
        cost, failing = cost + prices[which, 0], failing + (prices[which, 1] > 0)
        mass += s.panels[which]["area"] * s.width * lam.plies_in(rows[which])
    work = 0
    while work < steps * panels:
        if failing == 0 and lam.is_better(chain, mass, cost):
            chain.scores[lam.BEST_MASS], chain.scores[lam.BEST_COST] = mass, cost
            for which in range(panels):
                lam.copy_row(rows[which], chain.best_rows[which])
        work, which = work + 1, below(seed, panels)
        for _ in range(DRAWS - 1 if failing else 0):
            which = which if prices[which, 1] > 0 else below(seed, panels)
        first, last = s.panels[which]["from_side"], s.panels[which]["to_side"]
        beside, changes = rows[s.sides[first + below(seed, last - first)]], 0
        if below(seed, COPIES) == 0:
            if lam.plies_in(beside) == lam.plies_in(rows[which]):
                continue
            lam.copy_row(beside, patch.rows[which])
        else:
            changes = propose(s, rows[which], beside, patch.edit, seed)
            lam.copy_row(rows[which], patch.rows[which])
            if not _apply(patch.edit, changes, patch.rows[which]):
                continue
        patch.queue[0], patch.touched[which] = which, work
        allowed = -heat.temperature * math.log(chance(seed))
        # Unless it sheds plies, the rest of a patch can win back no more than all the penalties.
        thinner = lam.plies_in(patch.rows[which]) < lam.plies_in(rows[which])
        hopeless = math.inf if thinner else allowed + cost - mass
        size, rise = _spread(s, rows, patch, changes, heat, hopeless)
        work += size
        if rise >= allowed:
            continue
        cost += rise
        for which in patch.queue[:size]:
            grown = lam.plies_in(patch.rows[which]) - lam.plies_in(rows[which])
            mass += s.panels[which]["area"] * s.width * grown
            failing += (1 if prices[which, 3] > 0 else 0) - (1 if prices[which, 1] > 0 else 0)
            prices[which, 0], prices[which, 1] = prices[which, 2], prices[which, 3]
            lam.copy_row(patch.rows[which], rows[which])
    chain.scores[lam.COST] = cost
