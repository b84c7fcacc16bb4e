"""The working state of a proof search. All of it is made here, so memory is bounded."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plysweep.laminate.stiffness import Floats
from plysweep.search.jit import in_place
from plysweep.search.space import Ints, Records, Space

# A layup's *features*: the quantities in which every bound is linear. Rows and prices use the same
# slots for their coefficients. MIX and MIX_BASE are zero as features; as coefficients they keep
# account of the buckling planes' share in a price.
ONE, X1, X2, Y1, Y2, MIX, MIX_BASE, COUNTS = range(8)

WARM_DEPTHS, WARM_PATHS = 64, 12
MAX_NODES, MAX_EDGES, MAX_LAYER = 1 << 19, 1 << 22, 1 << 17
MAX_DIRECTIONS = 16
MAX_CUTS = 96
MEMO_SLOTS = 1 << 18

TALLY = np.dtype(
    [
        ("best", "f8"),  # the load factor of the best layup known
        ("threshold", "f8"),  # layups under this are not looked for
        ("enough", "f8"),  # a layup that reaches this ends the search
        ("gap", "f8"),  # the threshold stays this far above `best`
        ("wider_gap", "f8"),  # takes the gap's place once patience is used up
        ("patience", "i8"),
        ("work", "i8"),  # left to spend; about a nanosecond each
        ("widest", "i8"),  # the most nodes in one layer of a graph
        ("splits", "i8"),  # made so far, less those to make before any box is listed
        ("found", "i8"),  # 1 once `Search.path` holds a layup
        ("rows", "i8"),  # in use in the tableau
        ("columns", "i8"),
        ("directions", "i8"),  # in use in the graph
    ],
    align=True,
)


class Paths(NamedTuple):
    """A price on every ply, and the best paths at that price."""

    bend: Floats  # [kind] -> gain, to be multiplied by the position's weight
    flat: Floats  # [kind] -> gain at any position
    suffix: Floats  # [position, state] -> the most that the positions from here on can gain
    gain: Floats  # [position, group] -> of the group's best symbol
    pick: Ints  # [position, group] -> that symbol


class Program(NamedTuple):
    """The linear programme of one box."""

    table: Floats  # the simplex tableau
    basis: Ints  # [row] -> column
    slack: Ints  # [row] -> column
    rows: Floats  # [row, feature] -> coefficient; every layup sought gives at least `need`
    need: Floats  # [row] -> 1 for a factor, 0 for a count
    features: Floats  # [column, feature]; all zero unless the column is a path
    point: Floats  # the features of the programme's solution
    price: Floats
    best_price: Floats  # the price that gave the lowest bound


class Graph(NamedTuple):
    """Partial ply orders, merged where they leave the same plies and the same state."""

    child: NDArray[np.int32]  # [node × symbols + symbol] -> node, or -1
    reach: Floats  # [node, direction] -> the most that the rest of a path can add
    left: NDArray[np.int16]  # [layer parity, entry × symbols + symbol] -> how many are left
    entries: Records  # [layer parity, entry]
    slots: NDArray[np.int32]  # hash table over the entries of one layer
    memo: Floats  # [slot] -> a visit's stamp, node, ξ1D and ξ2D
    stamp: Ints  # one number, which tells this search's memos from older ones


ENTRY = np.dtype(
    [
        ("state", "i8"),
        ("key", "i8"),
        ("gain", "f8"),
        ("bound", "f8"),
        ("rank", "f8"),
        ("node", "i8"),
    ]
)


class Orders(NamedTuple):
    """The search over one graph."""

    symbols: Ints  # those in use, best for buckling first
    whole: NDArray[np.int16]  # [symbol in use] -> how many there are
    neighbours: Ints  # [symbol in use] -> a bit for each other that may lie beside it
    tail: Ints  # [symbol in use] -> its longest run at the mid-plane
    layers: Ints  # [position] -> its first node
    directions: Floats  # [direction] -> a plane, and the row of `Problem.planes` if it is one
    trail: Floats  # [position] -> node, ξ1D, ξ2D
    merit: Floats  # [position, symbol] -> of the branches not yet taken
    path: Ints


LEVEL = np.dtype(
    [
        ("kind", "i8"),
        ("taken", "i8"),  # beyond the box's least; -1 before the first try
        ("free", "i8"),  # positions left for this level and those below
        ("room", "i8"),  # the most that this level and those below can take
    ],
    align=True,
)


class Sieve(NamedTuple):
    """The listing of one box."""

    levels: Records
    leaf: Ints  # the counts in hand, as a box
    value: Floats  # [level, cut] -> with the levels above filled in
    slope: Floats  # [level, cut]
    steepest: Floats  # [level, cut] -> the greatest slope from this level down
    wake: Floats  # [level, cut] -> taken off the value once the level's kind is present
    new: Floats  # [kind] -> slopes of the cut being made
    ranking: Ints  # scratch for sorting kinds
    ways: Floats  # scratch for counting


class Search(NamedTuple):
    """The branch and bound's own state."""

    tally: Records
    path: Ints  # the best layup found
    boxes: Ints  # a stack of [least or most, kind]
    depths: Ints
    warm: Floats  # [depth, i, feature] -> paths that were useful to the parent box


@in_place
def wear_patience(tally: np.void, amount: int) -> None:
    """An easy search may as well be exact; one that drags on settles for the wider gap."""
    tally["patience"] -= amount
    if tally["patience"] < 0 and tally["gap"] < tally["wider_gap"]:
        tally["gap"] = tally["wider_gap"]
        tally["threshold"] = max(tally["threshold"], tally["best"] * (1 + tally["gap"]))


State = tuple[Search, Program, Paths, Orders, Graph, Sieve]
_per_thread = threading.local()


def state_for(space: Space) -> State:
    """This thread's own. Nothing in it lasts from one pass of a search to the next."""
    sizes = (len(space.weights), len(space.kinds), len(space.symbols), *space.follow.shape)
    if getattr(_per_thread, "sizes", None) != sizes:
        _per_thread.state, _per_thread.sizes = _new_state(*sizes), sizes
    state: State = _per_thread.state
    return state


def _new_state(positions: int, kinds: int, symbols: int, states: int, groups: int) -> State:
    features = COUNTS + kinds
    rows = 32 + 2 * min(kinds, 32)
    columns = 4 * rows + 64
    stack = kinds * (positions + 1) + 2  # each split takes at least one count from a kind's range
    search = Search(
        np.zeros(1, TALLY),
        np.empty(positions, np.int64),
        np.empty((stack, 2, kinds), np.int64),
        np.empty(stack, np.int64),
        np.empty((WARM_DEPTHS, WARM_PATHS, features)),
    )
    program = Program(
        np.empty((rows, columns)),
        np.empty(rows, np.int64),
        np.empty(rows, np.int64),
        np.empty((rows, features)),
        np.empty(rows),
        np.empty((columns, features)),
        np.empty(features),
        np.empty(features),
        np.empty(features),
    )
    paths = Paths(
        np.empty(kinds),
        np.empty(kinds),
        np.empty((positions + 1, states)),
        np.empty((positions, groups)),
        np.empty((positions, groups), np.int64),
    )
    orders = Orders(
        np.empty(symbols, np.int64),
        np.empty(symbols, np.int16),
        np.empty(symbols, np.int64),
        np.empty(symbols, np.int64),
        np.empty(positions + 2, np.int64),
        np.empty((MAX_DIRECTIONS, 4)),
        np.empty((positions + 1, 3)),
        np.empty((positions + 1, symbols)),
        np.empty(positions, np.int64),
    )
    value, slope, steepest, wake = np.empty((4, kinds + 1, MAX_CUTS))
    sieve = Sieve(
        np.empty(kinds + 1, LEVEL),
        np.empty((2, kinds), np.int64),
        value,
        slope,
        steepest,
        wake,
        np.empty(kinds),
        np.empty(kinds, np.int64),
        np.empty(positions + 1),
    )
    return search, program, paths, orders, _graph(), sieve


def _graph() -> Graph:
    """About 120 MB of address space a thread, of which an easy search touches very little."""
    if not hasattr(_per_thread, "graph"):
        _per_thread.graph = Graph(
            np.empty(MAX_EDGES, np.int32),
            np.empty((MAX_NODES, MAX_DIRECTIONS)),
            np.empty((2, 12 * MAX_LAYER), np.int16),
            np.empty((2, MAX_LAYER), ENTRY),
            np.empty(2 * MAX_LAYER, np.int32),
            np.zeros((MEMO_SLOTS, 4)),
            np.zeros(1, np.int64),
        )
    graph: Graph = _per_thread.graph
    return graph
