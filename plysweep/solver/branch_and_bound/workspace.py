"""The working state of a proof."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plysweep.laminate.lamination import POINT, Floats
from plysweep.solver.automaton import Ints, Records
from plysweep.solver.compiler import in_place
from plysweep.solver.lanes import LANES
from plysweep.solver.packed import Packed

# A layup's *features* are the quantities in which every bound is linear: its point, then the
# count of each kind of ply and, in a signed space, each kind's excess of +θ over -θ. Rows and
# prices keep their coefficients in the same places.
COUNTS = POINT

COUNT_ROW, STRENGTH_ROW, BUCKLING_ROW = range(3)  # the roles of rows

# A bound, as a share of the threshold, prunes if it is under this. The margin is for rounding.
PRUNE = 1 - 1e-11

WARM_DEPTHS, WARM_COLUMNS = 64, 24  # columns kept for the boxes below
MAX_NODES, MAX_EDGES, MAX_LAYER = 1 << 19, 1 << 22, 1 << 17  # of a decision diagram
MAX_DIRECTIONS = 4 * LANES
SWAPS = 48  # among which the local search looks for two
MAX_CUTS = 96
MEMO_SLOTS = 1 << 18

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
        ("first", "i8"),  # the range of `taken` that the cuts leave
        ("last", "i8"),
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
    values: Floats  # [row]; scratch
    surrogate: Floats  # the buckling rows' part of `best_price`, and then their total weight


@dataclass(frozen=True)
class Pricing(Packed):
    """A price on every ply, and the best paths at that price."""

    bend: Floats  # [symbol] -> gain, to be multiplied by the position's weight
    flat: Floats  # [symbol] -> gain at any position
    suffix: Floats  # [position, state] -> the most that the positions from here on can gain
    gain: Floats  # [group, position] -> of the group's best symbol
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
    steepest: Floats  # [level, cut] -> the greatest slope of the levels below
    rise: Floats  # [level, cut] -> 1 / (slope - steepest), if that is positive; else 0
    fall: Floats  # the same, for 1 / (steepest - slope)
    big_m: Floats  # [level, cut] -> taken off the value once the level's kind is present
    new: Floats  # [kind] -> slopes of the cut being made
    gains: Floats  # [symbol]; scratch for sorting
    ranking: Ints  # the same
    ways: Floats  # scratch for counting


@dataclass(frozen=True)
class Diagram(Packed):
    """A decision diagram: partial ply orders, merged where they leave the same plies and state."""

    child: NDArray[np.int32]  # [node × symbols + symbol] -> node, or -1
    reach: Floats  # [block of directions, node, lane] -> the most that the rest of a path can add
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
    left: NDArray[np.int16]  # and how many are still to be laid
    runs: Ints  # [symbol in use, how many are left] -> the fewest terms that hold them
    neighbours: Ints  # [symbol in use] -> a bit for each other that may lie beside it
    tail: Ints  # [symbol in use] -> its longest run at the mid-plane
    layers: Ints  # [position] -> its first node
    directions: Floats  # [direction] -> a surrogate plane
    sources: Ints  # [direction] -> its row of `Oracle.planes`, or -1 for a mix
    nodes: Ints  # [position] -> on the present branch
    points: Floats  # [position] -> with the bending parameters of the plies laid so far
    gains: Floats  # [symbol in use, direction] -> for each share of the bending stiffness
    heights: Floats  # [position, direction] -> of the plies laid so far
    mixed: Floats  # [direction] -> huge for a mix of planes, else 0
    merit: Floats  # [position, symbol] -> of the branches not yet taken
    rankings: Ints  # [direction] -> the symbols in use, by their gain
    trail: Ints  # [position] -> the state of the search for few terms
    swaps: Ints  # [swap] -> its two positions
    changes: Floats  # [swap, plane] -> what it adds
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
