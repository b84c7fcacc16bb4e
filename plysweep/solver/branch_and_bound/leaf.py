"""Settling one set of ply counts: those in `work.enumeration.leaf`."""

import math

from plysweep.solver.automaton import Ints, Space
from plysweep.solver.branch_and_bound.annealing import anneal
from plysweep.solver.branch_and_bound.column_generation import bound_box, keep_columns
from plysweep.solver.branch_and_bound.decision_diagram import build, choose_symbols
from plysweep.solver.branch_and_bound.ordering import may_gain, price_surrogate, search_orders
from plysweep.solver.branch_and_bound.workspace import PRUNE, Workspace
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import Problem

FIRST_WIDTH = 8  # of the decision diagram
WIDENING = 8  # from one diagram to the next
STEPS = 60  # of the search of a diagram, for each node of its width
MOVES = 60  # of the annealing after the first diagram, for each position


@in_place
def bound_counts(problem: Problem, space: Space, work: Workspace, most: Ints, depth: int) -> float:
    """The Lagrangian bound on buckling, by a price that holds for all counts up to `most`."""
    bound = bound_box(problem, space, work, work.enumeration.leaf, most, depth)
    keep_columns(work.tree, work.master, depth)
    return bound


@in_place
def settle(problem: Problem, space: Space, work: Workspace, strength: float, depth: int) -> bool:
    """Search the orders of counts that `bound_counts` has let through. False if cut short.

    A restricted diagram comes first, and its best layup is annealed. That raises the threshold,
    which thins the next diagram, until an exact one has been searched to the end. May improve the
    incumbent.
    """
    progress, ordering, counts = work.tree.progress[0], work.ordering, work.enumeration.leaf[0]
    width, positions, progress["best_order"] = FIRST_WIDTH, len(space.weights), 0.0
    while True:
        price_surrogate(problem, space, work, counts)
        for cautious in (False, True):
            exact = build(space, work, counts, width, cautious)
            if exact or ordering.layers[positions + 1] > ordering.layers[positions]:
                break  # else every order that was kept came to a dead end
        symbols = ordering.symbols[: choose_symbols(space, work.pricing, ordering, counts)]
        searched = search_orders(problem, space, work, symbols, strength, STEPS * width)
        if (searched and exact) or not may_gain(progress, strength):
            return True
        moves = MOVES * positions * int(math.sqrt(width / FIRST_WIDTH))
        if progress["work"] > 0 and progress["best_order"]:
            anneal(problem, space, work, strength, moves)
        if not may_gain(progress, strength):
            return True
        if bound_counts(problem, space, work, counts, depth) < PRUNE:
            return True
        if width >= progress["max_width"] or progress["work"] < 0:
            return False
        width *= WIDENING
