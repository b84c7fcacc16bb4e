"""Among the layups that are nearly as good as the incumbent, one with few terms.

For fixed counts, a depth-first search lays plies from the surface, going on with the present term
for as long as the bounds allow. So the outer plies come out in long runs, and the inner ones do the
fine tuning. Around that, a local search moves plies from one kind to another. Neither is complete,
and no proof rests on them: what they return is a real layup that reaches the threshold.
"""

import math

from plysweep.laminate.lamination import ONE
from plysweep.solver.automaton import DEAD, START, Ints, Space
from plysweep.solver.branch_and_bound.completion import can_finish, state_after
from plysweep.solver.branch_and_bound.count_cuts import rules_cut, sorted_cut
from plysweep.solver.branch_and_bound.decision_diagram import (
    choose_symbols,
    insert_by_gain,
    most_to_gain,
)
from plysweep.solver.branch_and_bound.leaf import bound_counts
from plysweep.solver.branch_and_bound.ordering import copy_path, price_surrogate
from plysweep.solver.branch_and_bound.simplex import assign, clear
from plysweep.solver.branch_and_bound.workspace import PRUNE, Ordering, Workspace
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import (
    TIE,
    Problem,
    bending_gain,
    buckling,
    copy_plane,
    count_kinds,
    first_failure,
    height,
    locate,
    locate_counts,
    probe,
)
from plysweep.solver.lanes import LANES, load, spread, store
from plysweep.solver.terms import HALF_PAIR, SINGLE, next_term

SPARE_BUCKLING = 1.15  # about what transverse shear can take from a stout plate
WORK_PER_STEP = 200  # of the whole budget, for each step that one set of counts may take
GUIDES = LANES - 1  # planes that bound the search at once, beside the surrogate
ENDING, TERMS, BRANCH, LAID = range(4)  # the columns of `Ordering.trail`
ALL = 1 << 30  # the plies of a kind
BEGIN, END = -2, -1  # in place of a position


@in_place
def simplify(problem: Problem, space: Space, work: Workspace, best: float, floor: float) -> bool:
    """Replace `work.tree.incumbent` by a layup with fewer terms. False if none is found.

    The load factor may fall from `best` to `floor`. Where strength governs, a margin against
    buckling costs nothing and is worth keeping, so up to SPARE_BUCKLING it falls no further.
    """
    tree, leaf, surrogate = work.tree, work.enumeration.leaf, work.enumeration.surrogate
    progress, counts, fewest = tree.progress[0], tree.boxes[0, 0], _terms_of(space, tree.incumbent)
    locate(space, tree.incumbent, counts, work.enumeration.point)
    spare = min(buckling(problem, work.enumeration.point)[0] / best, SPARE_BUCKLING)
    progress["threshold"], budget = max(spare, 1.0) * floor / TIE, progress["work"]
    clear(surrogate)
    tree.warm[0, 0, ONE], surrogate[ONE], before = 0.0, math.inf, fewest
    for amount in (0, ALL, 1, 2):  # the same counts; then without some kind; then near ones
        for source in range(len(counts) if amount else 1):
            for target in range(len(counts) if amount else 1):
                moved = min(amount, counts[source])
                if amount and not _may_move(space, counts, source, target, moved, amount):
                    continue
                for kind in range(len(counts)):
                    change = moved * ((kind == target) - (kind == source))
                    leaf[0, kind] = leaf[1, kind] = counts[kind] + change
                if progress["work"] > 0 and _may_reach(problem, space, work, floor / TIE):
                    fewest = _shortest_order(problem, space, work, fewest, budget // WORK_PER_STEP)
                    count_kinds(space, tree.incumbent, counts)
    return fewest < before


@in_place
def _may_move(
    space: Space, counts: Ints, source: int, target: int, moved: int, amount: int
) -> bool:
    """To a kind that is present, keeping balance. Taking all of a kind is tried only once."""
    giver, taker = space.kinds[source], space.kinds[target]
    whole = moved == counts[source]
    return (
        source != target
        and moved > 0
        and counts[target] > 0
        and whole == (amount == ALL)
        and moved % giver["stride"] == moved % taker["stride"] == 0
        and giver["least"] <= counts[source] - moved
        and counts[target] + moved <= taker["most"]
    )


@in_place
def _may_reach(problem: Problem, space: Space, work: Workspace, strength: float) -> bool:
    """Whether the counts in `work.enumeration.leaf` pass every bound, the cheapest first."""
    listing, progress = work.enumeration, work.tree.progress[0]
    counts, threshold = listing.leaf[0], progress["threshold"]
    progress["work"] -= 200 + 12 * len(problem.loads) * len(space.kinds)
    if rules_cut(space, listing) < math.inf:
        return False
    locate_counts(space, counts, listing.point)
    if first_failure(problem, space, counts, listing.point).exposure * strength > 1:
        return False
    if sorted_cut(problem, space, listing, threshold) < math.inf:
        return False
    if bound_counts(problem, space, work, counts, 0) < PRUNE:
        return False
    price_surrogate(problem, space, work, counts)
    assign(listing.surrogate, work.ordering.directions[0], 1.0)
    return True


@in_place
def _shortest_order(problem: Problem, space: Space, work: Workspace, fewest: int, most: int) -> int:
    """Make each order with under `fewest` terms the incumbent. Gives the terms of the last."""
    ordering, progress, counts = work.ordering, work.tree.progress[0], work.enumeration.leaf[0]
    symbols = ordering.symbols[: choose_symbols(space, work.pricing, ordering, counts)]
    left, trail, positions = ordering.left[: len(symbols)], ordering.trail, len(space.weights)
    _count_runs(space, ordering, symbols)
    _add_guide(space, ordering, symbols, 0)
    position, guides, steps, threshold = BEGIN, 0, 0, progress["threshold"]
    while position != END and steps < most:
        if position == BEGIN:  # or begin again, with one more plane
            for i in range(len(symbols)):
                left[i] = ordering.whole[i]
            position, ordering.nodes[0] = 0, START
            trail[0, ENDING], trail[0, TERMS], trail[0, BRANCH] = SINGLE, 0, 0
        steps += 1
        if position < positions and _descend(
            space, work, symbols, position, min(guides, GUIDES), fewest
        ):
            position += 1
            continue
        if position == positions and space.accept[ordering.nodes[position]]:
            point = work.enumeration.point
            locate(space, ordering.path, work.enumeration.new, point)
            if buckling(problem, point)[0] >= threshold:
                progress["work"] -= probe(problem, point, threshold)
            factor, plane = buckling(problem, point)
            if factor < threshold:
                copy_plane(problem, plane, ordering.directions[1 + guides % GUIDES])
                _add_guide(space, ordering, symbols, 1 + guides % GUIDES)
                position, guides = BEGIN, guides + 1
                continue
            fewest = trail[position, TERMS] + (trail[position, ENDING] == HALF_PAIR)
            copy_path(work.tree.incumbent, ordering.path)
        position -= 1
        if position >= 0:
            left[trail[position, LAID]] += 1
    progress["work"] -= steps * len(symbols) * (20 + 3 * len(symbols) * (1 + min(guides, GUIDES)))
    return fewest


@in_place
def _descend(
    space: Space, work: Workspace, symbols: Ints, position: int, guides: int, fewest: int
) -> bool:
    """Lay the next symbol that the bounds allow here, first of those that add no term."""
    ordering, used, threshold = work.ordering, len(symbols), work.tree.progress[0]["threshold"]
    here, there, left = ordering.trail[position], ordering.trail[position + 1], ordering.left[:used]
    last = ordering.path[position - 1] if position else -1
    for branch in range(here[BRANCH], 2 * used):
        adding = branch >= used
        i = branch - used * adding
        if not left[i]:
            continue
        ending, added = _next_term(space, last, symbols[i], here[ENDING])
        state = state_after(space, ordering.nodes[position], symbols[i])
        if adding != (added > 0) or state == DEAD:
            continue
        left[i] -= 1
        if here[TERMS] + added + _terms_to_come(space, ordering, symbols, i, ending) < fewest:
            heights, gains = ordering.heights[position + 1], load(ordering.gains[i], 0)
            laid = load(ordering.heights[position], 0) + spread(space.weights[position]) * gains
            store(heights, 0, laid)
            gain = most_to_gain(space, work.pricing, symbols, position + 1, state, left)
            bound = heights[0] + threshold * gain
            for d in range(1, 1 + guides * (bound >= threshold * PRUNE)):
                bound = min(
                    bound, heights[d] + _sorted_gain(space, ordering, used, position + 1, d)
                )
            if bound >= threshold * PRUNE and can_finish(space, ordering, symbols, i, state, left):
                here[BRANCH], here[LAID], ordering.path[position] = branch + 1, i, symbols[i]
                there[ENDING], there[TERMS], there[BRANCH] = ending, here[TERMS] + added, 0
                ordering.nodes[position + 1] = state
                return True
        left[i] += 1
    return False


@in_place
def _add_guide(space: Space, ordering: Ordering, symbols: Ints, d: int) -> None:
    """Take in direction `d`, and rank the symbols in use for it."""
    gains = ordering.merit[len(space.weights)]
    ordering.heights[0, d] = height(ordering.directions[d], ordering.points[0])
    for i in range(len(symbols)):
        gains[i] = ordering.gains[i, d] = bending_gain(space, symbols[i], ordering.directions[d])
        insert_by_gain(ordering.rankings[d], i, i, gains)


@in_place
def _sorted_gain(space: Space, ordering: Ordering, used: int, position: int, d: int) -> float:
    """No order of the plies that are left gives direction `d` more than the best plies first."""
    gain = 0.0
    for rank in range(used):
        i = ordering.rankings[d, rank]
        end = position + ordering.left[i]
        gain += (space.passed[end] - space.passed[position]) * ordering.gains[i, d]
        position = end
    return gain


@in_place
def _count_runs(space: Space, ordering: Ordering, symbols: Ints) -> None:
    """Fill `ordering.runs`. The -θ plies of a signed space can share the terms of the +θ."""
    for i in range(len(symbols)):
        symbol = space.symbols[symbols[i]]
        for left in range(ordering.whole[i] + 1):
            runs = -(-left // max(symbol["longest"], 1))
            ordering.runs[i, left] = min(left, max(symbol["side"], 0)) if symbol["side"] else runs


@in_place
def _terms_to_come(space: Space, ordering: Ordering, symbols: Ints, last: int, ending: int) -> int:
    """About the fewest. Runs of one symbol need other terms between them."""
    total, most, present = 0, 0, space.symbols[symbols[last]]["kind"]
    for i in range(len(symbols)):
        runs = ordering.runs[i, ordering.left[i]]
        runs -= (runs > 0) & (space.symbols[symbols[i]]["kind"] == present)
        total, most = total + runs, max(most, runs)
    unpaired = (ending == HALF_PAIR) & (ordering.left[last] == 0) & (space.signed == 0)
    return max(total, 2 * most - 1) + unpaired


@in_place
def _next_term(space: Space, before: int, symbol: int, ending: int) -> tuple[int, int]:
    """Plies whose signs are open count as if they alternated."""
    if before < 0:
        return SINGLE, 1
    own, last = space.symbols[symbol], space.symbols[before]
    same, alike = symbol == before, own["kind"] == last["kind"]
    return next_term(ending, same and not own["open"], alike and same == (own["open"] != 0))


@in_place
def _terms_of(space: Space, path: Ints) -> int:
    ending, terms = SINGLE, 0
    for position in range(len(path)):
        ending, added = _next_term(
            space, path[position - 1] if position else -1, path[position], ending
        )
        terms += added
    return terms + (ending == HALF_PAIR)
