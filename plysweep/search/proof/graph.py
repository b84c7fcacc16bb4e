"""The ply orders of one set of counts that can still reach the threshold, as a layered graph.

Orders that leave the same plies and the same automaton state share a node. A node is dropped when
even its best order cannot reach the threshold on the first *direction*, a mix of buckling planes:
no layup's factor passes such a mix.
"""

import numpy as np

from plysweep.search.jit import in_place
from plysweep.search.proof.beam import number_best, rank
from plysweep.search.proof.outlook import Left, can_finish, survey
from plysweep.search.proof.relaxation import EMPTY
from plysweep.search.proof.state import MAX_EDGES, MAX_LAYER, MAX_NODES, Graph, Orders, Paths
from plysweep.search.space import START, Ints, Space

_MASK = (1 << 40) - 1


@in_place
def choose_symbols(space: Space, paths: Paths, orders: Orders, counts: Ints) -> int:
    """List in `orders` those that the counts call for, best for buckling first, and count them."""
    used = 0
    for s in range(len(space.symbols)):
        if _quota(space, s, counts):
            bend, place = paths.bend[space.symbols[s]["kind"]], used
            while place and paths.bend[space.symbols[orders.symbols[place - 1]]["kind"]] < bend:
                orders.symbols[place] = orders.symbols[place - 1]
                place -= 1
            orders.symbols[place] = s
            used += 1
    return used


@in_place
def build(
    space: Space,
    paths: Paths,
    orders: Orders,
    graph: Graph,
    tally: np.void,
    counts: Ints,
    width: int,
    cautious: bool,
) -> bool:
    """With at most `width` nodes in a layer. True if none that matters had to be left out.

    `paths` must hold the first direction's gains, in units of the threshold.
    """
    symbols = orders.symbols[: choose_symbols(space, paths, orders, counts)]
    positions, used = len(space.weights), max(len(symbols), 1)
    plane = orders.directions[0]
    root = graph.entries[0, 0]
    root["state"], root["key"], root["node"] = START, 0, 0
    root["gain"] = plane[0] + plane[1] * space.outer[2] + plane[2] * space.outer[3]
    root["gain"] /= tally["threshold"]
    for i in range(len(symbols)):
        graph.left[0, i] = orders.whole[i] = _quota(space, symbols[i], counts)
    survey(space, orders, symbols)
    orders.layers[0], orders.layers[1] = 0, 1

    entries, whole = 1, True
    for position in range(positions):
        entries, fitted = _expand(space, paths, orders, graph, symbols, position, entries)
        first, last = orders.layers[position], orders.layers[position + 1]
        tally["work"] -= 40 + (last - first) * used * (16 + (3 + used * (space.step < 90)) * used)
        free = min(MAX_NODES, MAX_EDGES // used) - last
        room = min(width, max(free // 4, free // (positions - position)))
        layer, left = graph.entries[(position + 1) % 2, :entries], graph.left[(position + 1) % 2]
        if entries > room:
            rank(layer, left, orders.whole[:used], 1 - (position + 1) / positions, cautious)
            tally["work"] -= entries * (30 + 2 * used)
        kept = number_best(layer, last, room)
        orders.layers[position + 2] = last + kept
        whole = whole and fitted and kept == entries
        for edge in range(first * used, last * used):
            if graph.child[edge] >= 0:
                graph.child[edge] = layer[graph.child[edge]]["node"]
    return whole


@in_place
def _expand(
    space: Space, paths: Paths, orders: Orders, graph: Graph, symbols: Ints, position: int, old: int
) -> tuple[int, bool]:
    """Lay one more symbol after each of the `old` entries. Counts the new; False if cut short."""
    used, now = len(symbols), position % 2
    capacity = min(MAX_LAYER, graph.left.shape[1] // used) - 1
    slots = 2
    while slots < 2 * min(capacity, (orders.layers[position + 1] - orders.layers[position]) * used):
        slots *= 2
    for slot in range(slots):
        graph.slots[slot] = -1
    count = 0
    for e in range(old):
        parent, left = graph.entries[now, e], graph.left[now, e * used : (e + 1) * used]
        for i in range(used if parent["node"] >= 0 else 0):
            graph.child[parent["node"] * used + i] = -1
            if not left[i]:
                continue
            symbol, entry = space.symbols[symbols[i]], graph.entries[1 - now, count]
            rest = graph.left[1 - now, count * used : (count + 1) * used]
            for j in range(used):
                rest[j] = left[j] - (i == j)
            entry["state"] = space.follow[parent["state"], symbol["group"]]
            entry["key"] = (parent["key"] + _scatter(i + 1)) & _MASK
            entry["gain"] = parent["gain"] + space.weights[position] * paths.bend[symbol["kind"]]
            entry["bound"] = entry["gain"] + _most_to_gain(
                space, paths, symbols, position + 1, entry["state"], rest
            )
            if entry["bound"] >= EMPTY and can_finish(
                space, orders, symbols, i, entry["state"], rest
            ):
                twin = _merge(graph, 1 - now, count, used, slots)
                if twin < capacity:
                    graph.child[parent["node"] * used + i] = twin
                    count += twin == count
                else:
                    return _cut_short(
                        orders, graph, position, parent["node"] * used + i, used, count
                    )
    return count, True


@in_place
def _cut_short(
    orders: Orders, graph: Graph, position: int, edge: int, used: int, count: int
) -> tuple[int, bool]:
    for later in range(edge, orders.layers[position + 1] * used):
        graph.child[later] = -1
    return count, False


@in_place
def _most_to_gain(
    space: Space, paths: Paths, symbols: Ints, position: int, state: int, left: Left
) -> float:
    """The lesser of two bounds: one keeps the rules and prices the counts, one sorts the plies."""
    priced, sorted_ = paths.suffix[position, state], 0.0
    for i in range(len(symbols)):
        kind, end = space.symbols[symbols[i]]["kind"], position + left[i]
        priced -= left[i] * paths.flat[kind]
        sorted_ += (space.passed[end] - space.passed[position]) * paths.bend[kind]
        position = end
    return min(priced, sorted_)


@in_place
def _merge(graph: Graph, layer: int, new: int, used: int, slots: int) -> int:
    """What stands for entry `new`: an earlier twin, which takes the better gain, or itself."""
    entry = graph.entries[layer, new]
    slot = (entry["key"] + _scatter(1000 + entry["state"])) & (slots - 1)
    while graph.slots[slot] >= 0:
        e = graph.slots[slot]
        other = graph.entries[layer, e]
        same = other["key"] == entry["key"] and other["state"] == entry["state"]
        for j in range(used if same else 0):
            same = same and graph.left[layer, e * used + j] == graph.left[layer, new * used + j]
        if same:
            if entry["gain"] > other["gain"]:
                other["gain"], other["bound"] = entry["gain"], entry["bound"]
            return e
        slot = (slot + 1) & (slots - 1)
    graph.slots[slot] = new
    return new


@in_place
def _quota(space: Space, s: int, counts: Ints) -> int:
    symbol = space.symbols[s]
    return (counts[symbol["kind"]] + symbol["bias"]) // symbol["parts"]


@in_place
def _scatter(number: int) -> int:
    """A fixed pseudo-random number for hashing."""
    mixed = (number * 2654435761) & 0x7FFFFFFF
    return ((mixed ^ (mixed >> 13)) * 1597334677 >> 11) & _MASK
