"""Settling one set of ply counts: those in `work.enumeration.leaf`."""

import math

from plysweep.solver.automaton import Ints, Space
from plysweep.solver.branch_and_bound.annealing import anneal
from plysweep.solver.branch_and_bound.column_generation import (
    bound_box,
    ceiling_of,
    keep_columns,
    start_master,
)
from plysweep.solver.branch_and_bound.decision_diagram import build, choose_symbols
from plysweep.solver.branch_and_bound.exchange import dive, exchange
from plysweep.solver.branch_and_bound.ordering import may_gain, price_surrogate, search_orders
from plysweep.solver.branch_and_bound.workspace import Workspace
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import Problem

FIRST_WIDTH = 8  # of the decision diagram
WIDENING = 8  # from one diagram to the next
STEPS = 60  # of the search of a diagram, for each node of its width
MOVES = 60  # of the annealing at the first width, for each position


@in_place
def bound_counts(problem: Problem, space: Space, work: Workspace, most: Ints, depth: int) -> float:
    """The Lagrangian bound on buckling, by a price that holds for all counts up to `most`."""
    start_master(work.tree, work.master, most, depth)
    bound = bound_box(problem, space, work, work.enumeration.leaf, most)
    keep_columns(work.tree, work.master, depth)
    return bound


@in_place
def settle(problem: Problem, space: Space, work: Workspace, ceiling: float, depth: int) -> bool:
    """Search the orders of counts that `bound_counts` has let through. False if cut short.

    No order's load factor passes `ceiling`, and a local search most often comes near enough to it.
    If not, ever wider diagrams are searched, until an exact one has been searched to the end. Each
    better layup raises the threshold, which thins the next diagram. May improve the incumbent.
    """
    progress, ordering, counts = work.tree.progress[0], work.ordering, work.enumeration.leaf[0]
    width, positions, progress["best_order"] = 0, len(space.weights), 0.0
    while True:
        threshold = progress["threshold"]
        price_surrogate(problem, space, work, counts)
        symbols = ordering.symbols[: choose_symbols(space, work.pricing, ordering, counts)]
        if width:
            for cautious in (False, True):
                exact = build(space, work, symbols, width, cautious)
                if exact or ordering.layers[positions + 1] > ordering.layers[positions]:
                    break  # else every order that was kept came to a dead end
            if search_orders(problem, space, work, symbols, ceiling, STEPS * width) and exact:
                return True
            hopeful = may_gain(progress, ceiling) and progress["best_order"] > 0
            if hopeful and width > FIRST_WIDTH and progress["work"] > 0:
                moves = MOVES * positions * int(math.sqrt(width / FIRST_WIDTH))
                anneal(problem, space, work, ceiling, moves)
        elif dive(space, work, symbols):
            exchange(problem, space, work, ceiling)
        if may_gain(progress, ceiling) and (width or progress["threshold"] > threshold):
            threshold = progress["threshold"]
            bound = bound_counts(problem, space, work, counts, depth)
            ceiling = min(ceiling, ceiling_of(bound, threshold))
        if not may_gain(progress, ceiling):
            return True
        if width >= progress["max_width"] or progress["work"] < 0:
            return False
        width = width * WIDENING or FIRST_WIDTH
