"""Annealing one guide laminate, and the order in which its plies drop.

The guide lists its tokens in the order in which they join, as the laminate grows. A *unit* is a
token that is balanced alone, or +θ and -θ side by side in that list. Each unit completes a *level*:
a balanced laminate. A token that may be a centre ply joins by halves, and its lower half may lag
some units behind, which gives the odd levels. Every panel takes the level that costs it least.

Any set of laminates that all blend with one another is of this form.
"""

import math
from typing import NamedTuple

import numpy as np

from plysweep.solver.automaton import Ints
from plysweep.solver.blend import laminates as lam
from plysweep.solver.blend.guide_moves import ANGLE, DEPTH, LAG, may_be_centre, move
from plysweep.solver.blend.kernels import below, chance, inlined, kernel
from plysweep.solver.blend.laminates import Chain, Heat, Laid
from plysweep.solver.blend.structure import Structure
from plysweep.solver.compiler import in_place

SPACING = 44  # bits between the guide's depths, which leaves room for patches between its plies
SPARE = 3  # tokens past the thickest panel's that the moves still touch
UNUSABLE, USABLE, LAID = range(3)
TOKEN, UPPER, LOWER = range(3)


class Levels(NamedTuple):
    """Room for the levels of one guide. Each goes by its count of tokens."""

    joins: Ints  # [depth] -> its TOKEN, and the levels at which its UPPER and LOWER halves join
    states: Ints
    rows: Ints
    laid: Laid
    faults: Ints  # [level, rule]; -1 until they are counted
    chosen: Ints  # [panel] -> level
    prices: np.ndarray  # [panel] -> the cost of that level, and the plies that it is short of
    trial: Ints  # a guide


def room_for_levels(structure: Structure, tokens: int) -> Levels:
    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    levels, panels = 2 * tokens + 1, len(structure.panels)
    return Levels(
        joins=zeros(tokens, 3),
        states=zeros(levels),
        rows=zeros(levels, tokens + 1),
        laid=lam.room_for(structure, levels, tokens),
        faults=zeros(levels, len(structure.rules)),
        chosen=zeros(panels),
        prices=np.zeros((panels, 2)),
        trial=zeros(3, tokens),
    )


@inlined
def _list_levels(s: Structure, guide: Ints, levels: Levels) -> None:
    joins, states, tokens = levels.joins, levels.states, guide.shape[1]
    for level in range(len(states)):
        states[level] = UNUSABLE
    level, deepest, centre, wait, whole = 0, -1, -1, 0, True
    for rank in range(tokens):
        angle, depth = guide[ANGLE, rank], guide[DEPTH, rank]
        halved = may_be_centre(s, angle) and (centre < 0 or guide[LAG, rank] > 0)
        if halved and centre >= 0:
            level += 1
            joins[centre, LOWER], states[level] = level, USABLE
        level, deepest = level + (1 if halved else 2), max(deepest, depth)
        joins[depth, TOKEN] = ((depth + 1) << SPACING) | (angle << 1)
        joins[depth, UPPER] = joins[depth, LOWER] = level
        whole = s.angles[angle]["partner"] == angle or not whole
        if halved:
            centre, wait = depth, guide[LAG, rank]
        elif whole:
            wait -= 1
        if whole and (centre < 0 or centre == deepest):
            states[level] = USABLE
        if whole and centre >= 0 and (wait <= 0 or rank == tokens - 1):
            level += 1
            joins[centre, LOWER], states[level], centre = level, USABLE, -1
    for level in range(joins[0, LOWER]):  # these lack a surface ply
        states[level] = UNUSABLE


@inlined
def _lay_level(s: Structure, levels: Levels, level: int) -> None:
    row, joins, length = levels.rows[level], levels.joins, 0
    for depth in range(len(joins)):
        row[length + 1] = joins[depth, TOKEN] + (joins[depth, LOWER] > level)
        length += joins[depth, UPPER] <= level
    row[0] = length
    lam.lay(s, row, levels.laid, level)
    levels.states[level] = LAID
    for rule in range(len(s.rules)):
        levels.faults[level, rule] = -1


@inlined
def _choose(s: Structure, levels: Levels, which: int, floor: int, heat: Heat) -> float:
    """Give a panel its cheapest level from `floor` up. Returns that cost."""
    rule, best = s.panels[which]["rule"], math.inf
    least = (s.panels[which]["least"] + s.width - 1) // s.width
    for level in range(max(floor, least), len(levels.states)):
        if level * s.width >= best:
            break
        if levels.states[level] == UNUSABLE:
            continue
        if levels.states[level] == USABLE:
            _lay_level(s, levels, level)
        if levels.faults[level, rule] < 0:
            levels.faults[level, rule] = lam.count_faults(s, rule, levels.laid, level)
        short, enough = lam.FAULT * levels.faults[level, rule], best - level * s.width
        if short * heat.penalty < enough:
            short += lam.shortfall(s, which, levels.laid, level, enough / heat.penalty)
            cost = lam.price(s, which, levels.laid, level, short, heat)
            if cost < best:
                best, levels.chosen[which], levels.prices[which, 1] = cost, level, short
    levels.prices[which, 0] = best
    return best


@in_place
def _floor(s: Structure, levels: Levels, thin: int, thick: int) -> int:
    """The first level from `thin` up that blends with `thick`. By bisection, as later ones do."""
    low, high, tried = thin, thick, thin
    while low < high:
        level = tried
        while levels.states[level] == UNUSABLE:
            level += 1
        if levels.states[level] == USABLE:
            _lay_level(s, levels, level)
        if lam.blends(levels.rows[level], levels.rows[thick], s.max_drops):
            high = tried
        else:
            low = min(level + 1, high)
        tried = (low + high) // 2
    return high


@in_place
def _cost(s: Structure, guide: Ints, levels: Levels, heat: Heat, ceiling: float) -> float:
    """Over the panels' own least plies. It stops at `ceiling`; if not, `levels` has the choices."""
    _list_levels(s, guide, levels)
    total, first, unsettled = 0.0, True, True
    while unsettled:  # until no panel has to grow for a thicker neighbour's sake
        unsettled, top = first and s.max_drops < len(levels.states), 0
        for which in range(0 if first or len(s.sides) else len(s.panels)):
            top = max(top, levels.chosen[which])
        for which in range(len(s.panels)):
            panel, floor, before = s.panels[which], 0, 1.0 * s.panels[which]["least"]
            if not first:
                beside = top
                for side in range(panel["from_side"], panel["to_side"]):
                    beside = max(beside, levels.chosen[s.sides[side]])
                if beside <= levels.chosen[which]:
                    continue
                floor = _floor(s, levels, levels.chosen[which], beside)
                before = levels.prices[which, 0]
                if floor <= levels.chosen[which]:
                    continue
                unsettled = True
            total += panel["area"] * (_choose(s, levels, which, floor, heat) - before)
            if total >= ceiling:
                return math.inf
        first = False
    return total


@kernel
def anneal_guide(s: Structure, chain: Chain, levels: Levels, heat: Heat, steps: int) -> None:
    """Make `steps` moves. Changes `chain`, whose rows follow from its guide."""
    guide, trial, tokens = chain.guide, levels.trial, chain.guide.shape[1]
    cost, live = math.inf, tokens
    for step in range(steps + 2):  # the first and the last only lay the guide as it is
        for part in range(3):
            for rank in range(tokens):
                trial[part, rank] = guide[part, rank]
        ceiling = math.inf
        if 0 < step <= steps:
            ceiling = cost - heat.temperature * math.log(chance(chain.seed))
            changed = False
            while not changed or below(chain.seed, 4) == 0:
                changed |= move(s, trial, live, chain.seed)
        found = _cost(s, trial, levels, heat, ceiling)
        if found == math.inf:
            continue
        cost, mass, short, top = found, 0.0, 0.0, 0
        for part in range(3):
            for rank in range(tokens):
                guide[part, rank] = trial[part, rank]
        for which in range(len(s.panels)):
            mass += s.panels[which]["area"] * levels.chosen[which] * s.width
            short, top = short + levels.prices[which, 1], max(top, levels.chosen[which])
        live = min(top // 2 + SPARE, tokens)
        if short == 0 and lam.is_better(chain, mass, cost):
            chain.scores[lam.BEST_MASS], chain.scores[lam.BEST_COST] = mass, cost
            for which in range(len(s.panels)):
                lam.copy_row(levels.rows[levels.chosen[which]], chain.best_rows[which])
            for part in range(3):
                for rank in range(tokens):
                    chain.best_guide[part, rank] = guide[part, rank]
    chain.scores[lam.COST] = cost
    for which in range(len(s.panels)):
        lam.copy_row(levels.rows[levels.chosen[which]], chain.rows[which])
