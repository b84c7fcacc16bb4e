"""Bounding a box of ply counts by column generation.

Every layup sought meets every row, and so meets any non-negative sum of rows: it has a value of at
least 1 at that *price*. If not even the best path does, the box holds no such layup. The simplex
method picks each price from the paths met so far, and the best path at that price joins them.
"""

import math

import numpy as np

from plysweep.laminate.strength import Triple
from plysweep.search.jit import in_place
from plysweep.search.problem import Problem
from plysweep.search.proof import simplex
from plysweep.search.proof.paths import best_features, best_value
from plysweep.search.proof.rows import add_buckling_row, add_count_rows, add_strength_row
from plysweep.search.proof.state import (
    COUNTS,
    MIX,
    MIX_BASE,
    ONE,
    WARM_DEPTHS,
    Y1,
    Y2,
    Paths,
    Program,
    Search,
)
from plysweep.search.space import Ints, Space

EMPTY = 1 - 1e-11  # a bound under this empties a box; the margin is for rounding
WIDEST = 8.0  # times the threshold: margins beyond this are not told apart
STAND_IN_COST = 20.0  # for each position: enough that one ply too many empties a box
SETTLED = 0.5  # of the margin


@in_place
def start(search: Search, lp: Program, most: Ints, depth: int) -> None:
    """Begin a programme with the paths that `remember` kept at `depth`."""
    tally = search.tally[0]
    simplex.reset(lp, tally, STAND_IN_COST * (len(search.path) + 2))
    simplex.clear(lp.rows[1])
    lp.rows[1, ONE] = WIDEST
    simplex.add_row(lp, tally, 1.0)
    for features in search.warm[depth % WARM_DEPTHS]:
        usable = features[ONE] != 0
        if not usable:
            break
        for kind in range(len(most)):
            usable = usable and (most[kind] > 0 or features[COUNTS + kind] == 0)
        if usable:
            simplex.assign(lp.features[tally["columns"]], features, 1.0)
            simplex.add_path(lp, tally)


@in_place
def remember(search: Search, lp: Program, depth: int) -> None:
    """Keep the paths in the solution and the latest others, for the boxes below."""
    warm, kept = search.warm[depth % WARM_DEPTHS], 0
    for in_solution in (True, False):
        for column in range(search.tally[0]["columns"] - 1, 1, -1):
            if lp.features[column, ONE] and (lp.table[0, column] < 1e-10) == in_solution:
                if kept < len(warm):
                    simplex.assign(warm[kept], lp.features[column], 1.0)
                kept += 1
    if kept < len(warm):
        warm[kept, ONE] = 0.0


@in_place
def relax(
    problem: Problem,
    space: Space,
    lp: Program,
    paths: Paths,
    tally: np.void,
    box: Ints,
    most: Ints,
) -> float:
    """The lowest bound found on the box's best value; under EMPTY if it holds nothing sought.

    Paths may use the kinds whose `most` is not 0. Once the counts are fixed, strength is a
    constant and gets no rows.
    """
    bound, fixed = math.inf, True
    for kind in range(len(most)):
        fixed = fixed and box[0, kind] == box[1, kind]
    simplex.clear(lp.best_price)
    simplex.solve(lp, tally)
    while simplex.has_room(lp, tally):
        rows, reached = tally["rows"], 1 / simplex.amount(lp)
        if simplex.meets_rows(lp, tally):
            wanted = reached - 1e-10 - 0.2 * abs(reached - 1)
            add_count_rows(space, lp, tally, box)
            add_buckling_row(problem, lp, tally, wanted)
            if not fixed:
                add_strength_row(problem, space, lp, tally, box, wanted)
            tally["work"] -= 60 + len(problem.planes) + 8 * len(problem.loads) * len(space.kinds)
        if tally["rows"] == rows:
            if bound - reached <= SETTLED * (reached - 1) or not simplex.read_price(lp, tally):
                break
            value = best_value(space, paths, lp.price, most)
            tally["work"] -= 100 + len(space.weights) * (space.follow.size + len(space.symbols) + 8)
            if value < bound:
                bound = value
                simplex.assign(lp.best_price, lp.price, 1.0)
            if not EMPTY <= value < math.inf:
                break
            best_features(space, paths, lp.features[tally["columns"]])
            if not simplex.add_path(lp, tally):
                break
        simplex.solve(lp, tally)
    return bound


@in_place
def best_mix(lp: Program, threshold: float) -> Triple:
    """The mix of buckling planes in the best price, which no layup's factor passes."""
    if lp.best_price[MIX] < 1e-6:
        return math.inf, 0.0, 0.0
    scale = threshold / lp.best_price[MIX]
    return lp.best_price[MIX_BASE] * scale, lp.best_price[Y1] * scale, lp.best_price[Y2] * scale
