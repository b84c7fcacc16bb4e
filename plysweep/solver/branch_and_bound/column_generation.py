"""The Lagrangian bound of a box of ply counts, by column generation.

Every layup sought meets every row of `inequalities`. So it meets any non-negative sum of them,
called a *price* and scaled such that

    price · features >= 1.

The greatest `price · features` over all paths of the automaton is the Lagrangian bound. If that is
under 1, the box holds no layup sought. The master problem picks each price from the paths met so
far, and the best path at that price joins them as a new column.
"""

import math

from plysweep.laminate.lamination import ONE, POINT, Floats
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.branch_and_bound import inequalities, simplex
from plysweep.solver.branch_and_bound.pricing import best_features, best_value
from plysweep.solver.branch_and_bound.workspace import (
    COUNTS,
    PRUNE,
    STRENGTH_ROW,
    WARM_DEPTHS,
    Master,
    Tree,
    Workspace,
)
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import Problem

HIGHEST_BOUND = 8.0  # times the threshold: a first row, which keeps the master problem bounded
ARTIFICIAL_COST = 20.0  # for each position: enough that one ply too many prunes a box
# A box that cannot be pruned needs no exact bound. These two are shares of the master's lead over
# the threshold: higher values save time here, but give poorer prices to branch and to cut by.
SETTLED = 0.5  # stop once the bound is this near the master's value
WORTH_A_ROW = 0.2  # add a row only if it cuts this deep
FOR_ORDERS = 0.1  # in place of both for fixed counts, as the price then guides the order
NOISE = 1e-10  # in the master's value and reduced costs
LEAST_WEIGHT = 1e-6  # of the buckling rows in a price, for their mean to be of use


@in_place
def bound_box(problem: Problem, space: Space, work: Workspace, box: Ints, most: Ints) -> float:
    """The lowest Lagrangian bound found, whose price is left in `work.master.best_price`.

    Paths may use the kinds whose `most` is not 0. Once the counts are fixed, strength is a
    constant and gets no rows. It goes on from the rows and paths in `work.master`, which must be
    from `start_master` or from a box that holds this one. Overwrites `work.pricing`.
    """
    master, progress = work.master, work.tree.progress[0]
    bound, fixed = math.inf, True
    for kind in range(len(most)):
        fixed = fixed and box[0, kind] == box[1, kind]
    simplex.clear(master.best_price)
    simplex.clear(master.surrogate)
    while simplex.has_room(master, progress):
        rows, reached = progress["rows"], 1 / simplex.amount(master)
        if simplex.meets_rows(master, progress):
            wanted = reached - NOISE - (FOR_ORDERS if fixed else WORTH_A_ROW) * abs(reached - 1)
            inequalities.add_count_rows(space, master, progress, box)
            inequalities.add_buckling_row(problem, master, progress, wanted)
            if not fixed:
                inequalities.add_strength_row(problem, space, master, progress, box, wanted)
            progress["work"] -= (
                60 + len(problem.oracle.planes) + 8 * len(problem.loads) * len(space.kinds)
            )
        if progress["rows"] == rows:
            if bound - reached <= (FOR_ORDERS if fixed else SETTLED) * (reached - 1):
                break
            scale = simplex.read_price(master, progress)
            if scale == 0:
                break
            value = best_value(space, work.pricing, master.price, most)
            progress["work"] -= 100 + len(space.weights) * (
                space.follow.size + len(space.symbols) + 8
            )
            if value < bound:
                bound = value
                simplex.keep_price(master, progress, scale)
            if not PRUNE <= value < math.inf:
                break
            best_features(space, work.pricing, master.features[progress["columns"]])
            if not simplex.add_path(master, progress):
                break
        simplex.solve(master, progress)
    return bound


@in_place
def start_master(tree: Tree, master: Master, most: Ints, depth: int) -> None:
    """Begin `master` anew, with the columns that were kept at `depth`."""
    progress = tree.progress[0]
    simplex.reset(master, progress, ARTIFICIAL_COST * (len(tree.incumbent) + 2))
    simplex.clear(master.rows[1])
    master.rows[1, ONE] = HIGHEST_BOUND
    simplex.add_row(master, progress, STRENGTH_ROW)
    for column in range(tree.warm.shape[1]):
        features = tree.warm[depth % WARM_DEPTHS, column]
        usable = features[ONE] != 0
        if not usable:
            break
        for kind in range(len(most)):
            usable = usable and (most[kind] > 0 or features[COUNTS + kind] == 0)
        if usable:
            simplex.assign(master.features[progress["columns"]], features, 1.0)
            simplex.add_path(master, progress)
    simplex.solve(master, progress)


@in_place
def keep_columns(tree: Tree, master: Master, depth: int) -> None:
    """Copy the paths in the solution, and the latest others, to `tree.warm` for the boxes below."""
    warm, kept = tree.warm[depth % WARM_DEPTHS], 0
    for in_solution in (True, False):
        for column in range(tree.progress[0]["columns"] - 1, 1, -1):
            if master.features[column, ONE] and (master.table[0, column] < NOISE) == in_solution:
                if kept < len(warm):
                    simplex.assign(warm[kept], master.features[column], 1.0)
                kept += 1
    if kept < len(warm):
        warm[kept, ONE] = 0.0


@in_place
def read_surrogate(master: Master, threshold: float, plane: Floats) -> bool:
    """Write to `plane` the mean of the buckling planes, as the best price weighs them.

    No layup's factor passes it, since none passes any of them. If they have no weight, it is
    infinite and the answer is False.
    """
    weight = master.surrogate[POINT]
    found = weight >= LEAST_WEIGHT
    for i in range(POINT):
        plane[i] = master.surrogate[i] * (threshold / weight if found else 0.0)
    plane[ONE] += 0.0 if found else math.inf
    return found


@in_place
def ceiling_of(bound: float, threshold: float) -> float:
    """A buckling factor that no order passes, from the bound of fixed counts in a new master.

    Its price is a mean of `plane · point / threshold` and HIGHEST_BOUND, plus rows for the counts,
    which no order makes negative. A bound near HIGHEST_BOUND may give the planes no weight at all.
    """
    return bound * threshold / PRUNE if bound < HIGHEST_BOUND / 2 else math.inf
