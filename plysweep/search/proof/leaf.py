"""Settling one set of ply counts."""

from plysweep.search.jit import in_place
from plysweep.search.problem import Problem
from plysweep.search.proof.graph import build, choose_symbols
from plysweep.search.proof.ordering import aim, may_gain, search_orders
from plysweep.search.proof.relaxation import EMPTY, relax, remember, start
from plysweep.search.proof.state import Graph, Orders, Paths, Program, Search
from plysweep.search.space import Ints, Space

FIRST_WIDTH = 8


@in_place
def bound_counts(
    problem: Problem,
    space: Space,
    search: Search,
    lp: Program,
    paths: Paths,
    leaf: Ints,
    most: Ints,
    depth: int,
) -> float:
    """Bound buckling at the counts in `leaf`, by a price that holds for all counts up to `most`."""
    start(search, lp, most, depth)
    bound = relax(problem, space, lp, paths, search.tally[0], leaf, most)
    remember(search, lp, depth)
    return bound


@in_place
def settle(
    problem: Problem,
    space: Space,
    search: Search,
    lp: Program,
    paths: Paths,
    orders: Orders,
    graph: Graph,
    leaf: Ints,
    strength: float,
    depth: int,
) -> bool:
    """Search the orders of counts that `bound_counts` has let through. False if cut short.

    A narrow graph comes first: its best layup raises the threshold, which thins the next graph.
    """
    tally, counts, width = search.tally[0], leaf[0], FIRST_WIDTH
    while True:
        threshold = tally["threshold"]
        aim(problem, space, lp, paths, orders, threshold, counts)
        for cautious in (False, True):
            whole = build(space, paths, orders, graph, tally, counts, width, cautious)
            if whole or orders.layers[len(space.weights) + 1] > orders.layers[len(space.weights)]:
                break  # else every order that was kept came to a dead end
        symbols = orders.symbols[: choose_symbols(space, paths, orders, counts)]
        if not search_orders(problem, space, search, orders, graph, symbols, strength):
            return False
        if whole or not may_gain(tally, strength):
            return True
        if width >= tally["widest"]:
            return False
        raised = tally["threshold"] > threshold
        if raised and bound_counts(problem, space, search, lp, paths, leaf, counts, depth) < EMPTY:
            return True
        width *= 8
