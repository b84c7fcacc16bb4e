"""Settling one set of ply counts: those in `work.enumeration.leaf`."""

from plysweep.solver.automaton import Ints, Space
from plysweep.solver.branch_and_bound.column_generation import bound_box, keep_columns
from plysweep.solver.branch_and_bound.decision_diagram import build, choose_symbols
from plysweep.solver.branch_and_bound.ordering import may_gain, price_surrogate, search_orders
from plysweep.solver.branch_and_bound.workspace import PRUNE, Workspace
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import Problem

FIRST_WIDTH = 8  # of the decision diagram
WIDENING = 8  # from one diagram to the next


@in_place
def bound_counts(problem: Problem, space: Space, work: Workspace, most: Ints, depth: int) -> float:
    """The Lagrangian bound on buckling, by a price that holds for all counts up to `most`."""
    bound = bound_box(problem, space, work, work.enumeration.leaf, most, depth)
    keep_columns(work.tree, work.master, depth)
    return bound


@in_place
def settle(problem: Problem, space: Space, work: Workspace, strength: float, depth: int) -> bool:
    """Search the orders of counts that `bound_counts` has let through. False if cut short.

    A restricted diagram comes first: its best layup raises the threshold, which thins the next
    diagram, until one is exact. May improve the incumbent.
    """
    progress, ordering, counts = work.tree.progress[0], work.ordering, work.enumeration.leaf[0]
    width, positions = FIRST_WIDTH, len(space.weights)
    while True:
        threshold = progress["threshold"]
        price_surrogate(problem, space, work, counts)
        for cautious in (False, True):
            exact = build(space, work, counts, width, cautious)
            if exact or ordering.layers[positions + 1] > ordering.layers[positions]:
                break  # else every order that was kept came to a dead end
        symbols = ordering.symbols[: choose_symbols(space, work.pricing, ordering, counts)]
        if not search_orders(problem, space, work, symbols, strength):
            return False
        if exact or not may_gain(progress, strength):
            return True
        if width >= progress["max_width"]:
            return False
        raised = progress["threshold"] > threshold
        if raised and bound_counts(problem, space, work, counts, depth) < PRUNE:
            return True
        width *= WIDENING
