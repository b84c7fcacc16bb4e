"""The ply orders of one set of counts that may be sought, as a layered decision diagram.

Partial orders that leave the same plies and the same automaton state share a node. A node is
pruned when even its best completion stays under the threshold on the surrogate plane: that is a
weighted mean of buckling planes, so no layup's factor passes it. The diagram is *exact* if nothing
else is left out, and *restricted* if a layer was too wide.
"""

from plysweep.laminate.lamination import Floats
from plysweep.solver.automaton import START, Ints, Space
from plysweep.solver.branch_and_bound.beam import number_best, rank
from plysweep.solver.branch_and_bound.completion import (
    Left,
    can_finish,
    find_neighbours,
    state_after,
)
from plysweep.solver.branch_and_bound.workspace import (
    MAX_EDGES,
    MAX_LAYER,
    MAX_NODES,
    PRUNE,
    Diagram,
    Ordering,
    Pricing,
    Workspace,
)
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import height

_MASK = (1 << 40) - 1  # of hashes
LAYER_SHARE = 4  # one layer may take a quarter of the nodes that are left


@in_place
def choose_symbols(space: Space, pricing: Pricing, ordering: Ordering, counts: Ints) -> int:
    """List in `ordering.symbols` those that the counts call for, best first, and count them.

    Fills in how many there are of each, and their neighbours.
    """
    used = 0
    for s in range(len(space.symbols)):
        if symbol_count(space, s, counts):
            insert_by_gain(ordering.symbols, used, s, pricing.bend)
            used += 1
    for i in range(used):
        ordering.whole[i] = symbol_count(space, ordering.symbols[i], counts)
    find_neighbours(space, ordering, ordering.symbols[:used])
    return used


@in_place
def insert_by_gain(ranking: Ints, length: int, symbol: int, gains: Floats) -> None:
    """Put `symbol` among the first `length` of `ranking`, which is sorted by falling gain."""
    while length and gains[ranking[length - 1]] < gains[symbol]:
        ranking[length] = ranking[length - 1]
        length -= 1
    ranking[length] = symbol


@in_place
def build(space: Space, work: Workspace, symbols: Ints, width: int, cautious: bool) -> bool:
    """Fill `work.diagram`, with at most `width` nodes in a layer. True if it is exact.

    `ordering.price_surrogate` and `choose_symbols` must have been called.
    """
    pricing, ordering, diagram = work.pricing, work.ordering, work.diagram
    progress = work.tree.progress[0]
    positions, used = len(space.weights), max(len(symbols), 1)
    root = diagram.entries[0, 0]
    root["state"], root["key"], root["node"] = START, 0, 0
    root["gain"] = height(ordering.directions[0], ordering.points[0]) / progress["threshold"]
    for i in range(len(symbols)):
        diagram.left[0, i] = ordering.whole[i]
    ordering.layers[0], ordering.layers[1] = 0, 1

    entries, exact = 1, True
    for position in range(positions):
        entries, fitted = _expand(space, pricing, ordering, diagram, symbols, position, entries)
        first, last = ordering.layers[position], ordering.layers[position + 1]
        progress["work"] -= 40 + (last - first) * used * (
            16 + (3 + used * (space.step < 90)) * used
        )
        free = min(MAX_NODES, MAX_EDGES // used) - last
        room = min(width, max(free // LAYER_SHARE, free // (positions - position)))
        layer, left = (
            diagram.entries[(position + 1) % 2, :entries],
            diagram.left[(position + 1) % 2],
        )
        if entries > room:
            rank(layer, left, ordering.whole[:used], 1 - (position + 1) / positions, cautious)
            progress["work"] -= entries * (30 + 2 * used)
        kept = number_best(layer, last, room)
        ordering.layers[position + 2] = last + kept
        exact = exact and fitted and kept == entries
        for edge in range(first * used, last * used):
            if diagram.child[edge] >= 0:
                diagram.child[edge] = layer[diagram.child[edge]]["node"]
    return exact


@in_place
def _expand(
    space: Space,
    pricing: Pricing,
    ordering: Ordering,
    diagram: Diagram,
    symbols: Ints,
    position: int,
    old: int,
) -> tuple[int, bool]:
    """Lay one more symbol after each of the `old` entries. Counts the new; False if cut short."""
    used, now = len(symbols), position % 2
    capacity = min(MAX_LAYER, diagram.left.shape[1] // used) - 1
    slots = 2
    while slots < 2 * min(
        capacity, (ordering.layers[position + 1] - ordering.layers[position]) * used
    ):
        slots *= 2
    for slot in range(slots):
        diagram.slots[slot] = -1
    count = 0
    for e in range(old):
        parent, left = diagram.entries[now, e], diagram.left[now, e * used : (e + 1) * used]
        for i in range(used if parent["node"] >= 0 else 0):
            diagram.child[parent["node"] * used + i] = -1
            if not left[i]:
                continue
            entry = diagram.entries[1 - now, count]
            rest = diagram.left[1 - now, count * used : (count + 1) * used]
            for j in range(used):
                rest[j] = left[j] - (i == j)
            entry["state"] = state_after(space, parent["state"], symbols[i])
            entry["key"] = (parent["key"] + _scatter(i + 1)) & _MASK
            entry["gain"] = parent["gain"] + space.weights[position] * pricing.bend[symbols[i]]
            entry["bound"] = entry["gain"] + most_to_gain(
                space, pricing, symbols, position + 1, entry["state"], rest
            )
            if entry["bound"] >= PRUNE and can_finish(
                space, ordering, symbols, i, entry["state"], rest
            ):
                twin = _merge(diagram, 1 - now, count, used, slots)
                if twin < capacity:
                    diagram.child[parent["node"] * used + i] = twin
                    count += twin == count
                else:
                    for later in range(
                        parent["node"] * used + i, ordering.layers[position + 1] * used
                    ):
                        diagram.child[later] = -1
                    return count, False
    return count, True


@in_place
def most_to_gain(
    space: Space, pricing: Pricing, symbols: Ints, position: int, state: int, left: Left
) -> float:
    """The lesser of two bounds on what the plies that are `left` add to the surrogate plane.

    Lagrangian: gain + Σ flat <= suffix, for every legal completion. Sorted: weights fall inwards,
    so by the rearrangement inequality no order gains more than the one with the best plies first.
    """
    priced, sorted_ = pricing.suffix[position, state], 0.0
    for i in range(len(symbols)):
        end = position + left[i]
        priced -= left[i] * pricing.flat[symbols[i]]
        sorted_ += (space.passed[end] - space.passed[position]) * pricing.bend[symbols[i]]
        position = end
    return min(priced, sorted_)


@in_place
def _merge(diagram: Diagram, layer: int, new: int, used: int, slots: int) -> int:
    """What stands for entry `new`: an earlier twin, which takes the better gain, or itself."""
    entry = diagram.entries[layer, new]
    slot = (entry["key"] + _scatter(1000 + entry["state"])) & (slots - 1)
    while diagram.slots[slot] >= 0:
        e = diagram.slots[slot]
        other = diagram.entries[layer, e]
        same = other["key"] == entry["key"] and other["state"] == entry["state"]
        for j in range(used if same else 0):
            same = same and diagram.left[layer, e * used + j] == diagram.left[layer, new * used + j]
        if same:
            if entry["gain"] > other["gain"]:
                other["gain"], other["bound"] = entry["gain"], entry["bound"]
            return e
        slot = (slot + 1) & (slots - 1)
    diagram.slots[slot] = new
    return new


@in_place
def symbol_count(space: Space, s: int, counts: Ints) -> int:
    """How many of symbol `s` a balanced laminate with these counts of the kinds has."""
    symbol = space.symbols[s]
    return (counts[symbol["kind"]] + symbol["bias"]) // symbol["parts"]


@in_place
def _scatter(number: int) -> int:
    """A fixed pseudo-random number for hashing."""
    mixed = (number * 2654435761) & 0x7FFFFFFF
    return ((mixed ^ (mixed >> 13)) * 1597334677 >> 11) & _MASK
