"""The working state of a proof. All of it is made here, so memory is bounded."""

import threading
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from plysweep.laminate.lamination import POINT, Floats
from plysweep.solver.automaton import Ints, Records, Space
from plysweep.solver.compiler import in_place
from plysweep.solver.packed import Packed

# A layup's *features* are the quantities in which every bound is linear: its point, then the
# count of each kind of ply and, in a signed space, each kind's excess of +θ over -θ. Rows and
# prices keep their coefficients in the same places.
COUNTS = POINT

COUNT_ROW, STRENGTH_ROW, BUCKLING_ROW = range(3)  # the roles of rows

# A bound, as a share of the threshold, prunes if it is under this. The margin is for rounding.
PRUNE = 1 - 1e-11

WARM_DEPTHS, WARM_COLUMNS = 64, 12  # columns kept for the boxes below; twice as many if signed
MAX_NODES, MAX_EDGES, MAX_LAYER = 1 << 19, 1 << 22, 1 << 17  # of a decision diagram
MAX_DIRECTIONS = 31
MAX_CUTS = 96
MEMO_SLOTS = 1 << 18
KEPT_WORKSPACES, SMALL_WORKSPACE = 48, 500  # of those with fewer positions × kinds than this

PROGRESS = np.dtype(
    [
        ("incumbent", "f8"),  # its load factor
        ("threshold", "f8"),  # layups under this are not sought
        ("target", "f8"),  # a layup that reaches this ends the search
        ("gap", "f8"),  # the threshold stays this far above the incumbent
        ("wider_gap", "f8"),  # takes the gap's place once `narrow_steps` are used up
        ("narrow_steps", "i8"),
        ("work", "i8"),  # left to spend
        ("max_width", "i8"),  # the most nodes in one layer of a decision diagram
        ("best_order", "f8"),  # the buckling factor of `Ordering.best`
        ("splits", "i8"),  # made so far, less those to make before any box is enumerated
        ("improved", "i8"),  # 1 once `Tree.incumbent` holds a layup
        ("rows", "i8"),  # in use in the tableau
        ("columns", "i8"),
        ("directions", "i8"),  # in use in the decision diagram
    ],
    align=True,
)
ENTRY = np.dtype(
    [
        ("state", "i8"),  # of the automaton
        ("key", "i8"),  # a hash of the plies laid
        ("gain", "f8"),  # of the best partial order that leads here
        ("bound", "f8"),  # the same, plus the most that the remaining plies can add
        ("rank", "f8"),
        ("node", "i8"),  # -1 if it was dropped
    ]
)
LEVEL = np.dtype(
    [
        ("kind", "i8"),
        ("taken", "i8"),  # beyond the box's least; -1 before the first try
        ("free", "i8"),  # positions left for this level and those below
        ("room", "i8"),  # the most that this level and those below can take
    ]
)


@dataclass(frozen=True)
class Tree(Packed):
    """The branch and bound's own state."""

    progress: Records  # one record
    incumbent: Ints  # its path
    boxes: Ints  # a stack of [least or most, kind]
    depths: Ints
    warm: Floats  # [depth, i, feature] -> columns that were useful to the parent box


@dataclass(frozen=True)
class Master(Packed):
    """The restricted master problem of one box: a linear programme over the paths met so far."""

    table: Floats  # the simplex tableau
    basis: Ints  # [row] -> column
    slack: Ints  # [row] -> column
    rows: Floats  # [row, feature] -> coefficient. A count row is >= 0, and any other >= 1
    roles: Ints  # [row]
    features: Floats  # [column, feature]; all zero unless the column is a path
    solution: Floats  # the features of the programme's mix of paths
    price: Floats  # the rows, summed by their duals
    best_price: Floats  # the price that gave the lowest bound
    surrogate: Floats  # the buckling rows' part of `best_price`, and then their total weight


@dataclass(frozen=True)
class Pricing(Packed):
    """A price on every ply, and the best paths at that price."""

    bend: Floats  # [symbol] -> gain, to be multiplied by the position's weight
    flat: Floats  # [symbol] -> gain at any position
    suffix: Floats  # [position, state] -> the most that the positions from here on can gain
    gain: Floats  # [position, group] -> of the group's best symbol
    pick: Ints  # [position, group] -> that symbol
    path: Ints


@dataclass(frozen=True)
class Enumeration(Packed):
    """The listing of the counts in one box."""

    levels: Records
    leaf: Ints  # the counts in hand, as a box
    point: Floats  # their in-plane parameters
    surrogate: Floats  # the latest one
    plane: Floats  # scratch
    value: Floats  # [level, cut] -> with the levels above filled in
    slope: Floats  # [level, cut]
    steepest: Floats  # [level, cut] -> the greatest slope from this level down
    big_m: Floats  # [level, cut] -> taken off the value once the level's kind is present
    new: Floats  # [kind] -> slopes of the cut being made
    gains: Floats  # [symbol]; scratch for sorting
    ranking: Ints  # the same
    ways: Floats  # scratch for counting


@dataclass(frozen=True)
class Diagram(Packed):
    """A decision diagram: partial ply orders, merged where they leave the same plies and state."""

    child: NDArray[np.int32]  # [node × symbols + symbol] -> node, or -1
    reach: Floats  # [node, direction] -> the most that the rest of a path can add
    left: NDArray[np.int16]  # [layer parity, entry × symbols + symbol] -> how many are left
    entries: Records  # [layer parity, entry] -> candidates for nodes
    slots: NDArray[np.int32]  # hash table over the entries of one layer
    memo: Floats  # [slot] -> a visit's stamp, node and bending parameters
    stamp: Ints  # one number, which tells this search's memos from older ones


@dataclass(frozen=True)
class Ordering(Packed):
    """The search over one decision diagram."""

    symbols: Ints  # those in use, best for buckling first
    whole: NDArray[np.int16]  # [symbol in use] -> how many there are
    neighbours: Ints  # [symbol in use] -> a bit for each other that may lie beside it
    tail: Ints  # [symbol in use] -> its longest run at the mid-plane
    layers: Ints  # [position] -> its first node
    directions: Floats  # [direction] -> a surrogate plane
    sources: Ints  # [direction] -> its row of `Oracle.planes`, or -1 for a mix
    nodes: Ints  # [position] -> on the present branch
    points: Floats  # [position] -> with the bending parameters of the plies laid so far
    gains: Floats  # [symbol in use, direction] -> for each share of the bending stiffness
    heights: Floats  # [direction] -> at the present node
    merit: Floats  # [position, symbol] -> of the branches not yet taken
    rankings: Ints  # [direction] -> the symbols in use, by their gain
    trail: Ints  # [position] -> the state of the search for few terms
    path: Ints
    best: Ints  # the best path met with the present counts


@dataclass(frozen=True)
class Workspace(Packed):
    tree: Tree
    master: Master
    pricing: Pricing
    enumeration: Enumeration
    diagram: Diagram
    ordering: Ordering


@in_place
def spend_narrow_steps(progress: np.void, steps: int) -> None:
    """A search that drags on widens its gap, and with it its threshold."""
    progress["narrow_steps"] -= steps
    if progress["narrow_steps"] < 0 and progress["gap"] < progress["wider_gap"]:
        progress["gap"] = progress["wider_gap"]
        raised = progress["incumbent"] * (1 + progress["gap"])
        progress["threshold"] = max(progress["threshold"], raised)


_per_thread = threading.local()


def workspace_for(space: Space) -> Workspace:
    """This thread's own. Nothing in it lasts from one pass of a search to the next."""
    if not hasattr(_per_thread, "diagram"):
        _per_thread.diagram = _new_diagram()
        _per_thread.small = lru_cache(KEPT_WORKSPACES)(_new_workspace)
    sizes = (len(space.weights), len(space.kinds), len(space.symbols), *space.follow.shape)
    make = _per_thread.small if sizes[0] * sizes[1] < SMALL_WORKSPACE else _new_workspace
    workspace: Workspace = make(*(*sizes, space.signed))
    return workspace


def _ints(*shape: int) -> Ints:
    return np.empty(shape, np.int64)


def _new_workspace(
    positions: int, kinds: int, symbols: int, states: int, groups: int, signed: int
) -> Workspace:
    features = COUNTS + kinds * (1 + signed)
    rows = (32 + 2 * min(kinds, 32)) * (1 + signed)
    columns = 4 * rows + 64
    stack = kinds * (positions + 1) + 2  # each split takes at least one count from a kind's range
    return Workspace(
        Tree(
            progress=np.zeros(1, PROGRESS),
            incumbent=_ints(positions),
            boxes=_ints(stack, 2, kinds),
            depths=_ints(stack),
            warm=np.empty((WARM_DEPTHS, WARM_COLUMNS * (1 + signed), features)),
        ),
        Master(
            table=np.empty((rows, columns)),
            rows=np.empty((rows, features)),
            features=np.empty((columns, features)),
            surrogate=np.empty(POINT + 1),
            basis=_ints(rows),
            slack=_ints(rows),
            roles=_ints(rows),
            **{name: np.empty(features) for name in ("solution", "price", "best_price")},
        ),
        Pricing(
            bend=np.empty(symbols),
            flat=np.empty(symbols),
            suffix=np.empty((positions + 1, states)),
            gain=np.empty((positions, groups)),
            pick=_ints(positions, groups),
            path=_ints(positions),
        ),
        Enumeration(
            levels=np.empty(kinds + 1, LEVEL),
            leaf=_ints(2, kinds),
            new=np.empty(kinds),
            gains=np.empty(symbols),
            ranking=_ints(symbols),
            ways=np.empty(positions + 1),
            **{name: np.empty(POINT) for name in ("point", "surrogate", "plane")},
            **{n: np.empty((kinds + 1, MAX_CUTS)) for n in ("value", "slope", "steepest", "big_m")},
        ),
        _per_thread.diagram,
        Ordering(
            whole=np.empty(symbols, np.int16),
            layers=_ints(positions + 2),
            directions=np.empty((MAX_DIRECTIONS, POINT)),
            sources=_ints(MAX_DIRECTIONS),
            nodes=_ints(positions + 1),
            points=np.empty((positions + 1, POINT)),
            gains=np.empty((symbols, MAX_DIRECTIONS)),
            heights=np.empty(MAX_DIRECTIONS),
            rankings=_ints(MAX_DIRECTIONS, symbols),
            trail=_ints(positions + 1, 3),
            best=_ints(positions),
            merit=np.empty((positions + 1, symbols)),
            path=_ints(positions),
            **{name: _ints(symbols) for name in ("symbols", "neighbours", "tail")},
        ),
    )


def _new_diagram() -> Diagram:
    """About 190 MB of address space, of which an easy search touches very little."""
    return Diagram(
        child=np.empty(MAX_EDGES, np.int32),
        reach=np.empty((MAX_NODES, MAX_DIRECTIONS)),
        left=np.empty((2, 12 * MAX_LAYER), np.int16),
        entries=np.empty((2, MAX_LAYER), ENTRY),
        slots=np.empty(2 * MAX_LAYER, np.int32),
        memo=np.zeros((MEMO_SLOTS, POINT - 1)),
        stamp=np.zeros(1, np.int64),
    )
