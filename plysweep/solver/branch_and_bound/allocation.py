"""Making the `Workspace` of a proof. The kernels make no arrays, so this bounds their memory."""

import threading
from functools import lru_cache

import numpy as np

from plysweep.laminate.lamination import POINT
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.branch_and_bound.workspace import (
    COUNTS,
    ENTRY,
    LEVEL,
    MAX_CUTS,
    MAX_DIRECTIONS,
    MAX_EDGES,
    MAX_LAYER,
    MAX_NODES,
    MEMO_SLOTS,
    PROGRESS,
    SWAPS,
    WARM_COLUMNS,
    WARM_DEPTHS,
    Diagram,
    Enumeration,
    Master,
    Ordering,
    Pricing,
    Tree,
    Workspace,
)
from plysweep.solver.lanes import LANES, lane_rows, padded

KEPT_WORKSPACES, SMALL_WORKSPACE = 48, 500  # of those with fewer positions × kinds than this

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
    features = padded(COUNTS + kinds * (1 + signed))
    rows = (32 + 2 * min(kinds, 32)) * (1 + signed)
    columns = padded(4 * rows + 64)
    stack = kinds * (positions + 1) + 2  # each split takes at least one count from a kind's range
    return Workspace(
        Tree(
            progress=np.zeros(1, PROGRESS),
            incumbent=_ints(positions),
            boxes=_ints(stack, 2, kinds),
            depths=_ints(stack),
            warm=lane_rows(WARM_DEPTHS, WARM_COLUMNS, features),
        ),
        Master(
            table=lane_rows(rows, columns),
            rows=lane_rows(rows, features),
            features=lane_rows(columns, features),
            values=np.empty(rows),
            surrogate=lane_rows(POINT + 1),
            basis=_ints(rows),
            slack=_ints(rows),
            roles=_ints(rows),
            **{name: lane_rows(features) for name in ("solution", "price", "best_price")},
        ),
        Pricing(
            bend=np.empty(symbols),
            flat=np.empty(symbols),
            suffix=np.empty((positions + 1, states)),
            gain=lane_rows(groups, positions),
            path=_ints(positions),
        ),
        Enumeration(
            levels=np.empty(kinds + 1, LEVEL),
            leaf=_ints(2, kinds),
            new=np.empty(kinds),
            gains=np.empty(symbols),
            ranking=_ints(symbols),
            ways=np.empty(positions + 1),
            **{name: lane_rows(POINT) for name in ("point", "surrogate", "plane")},
            **{
                name: lane_rows(kinds + 1, MAX_CUTS)
                for name in ("value", "slope", "steepest", "rise", "fall", "big_m")
            },
        ),
        _per_thread.diagram,
        Ordering(
            whole=np.empty(symbols, np.int16),
            left=np.empty(symbols, np.int16),
            runs=_ints(symbols, positions + 1),
            layers=_ints(positions + 2),
            directions=lane_rows(MAX_DIRECTIONS, POINT),
            sources=_ints(MAX_DIRECTIONS),
            nodes=_ints(positions + 1),
            points=np.empty((positions + 1, POINT)),
            gains=lane_rows(symbols, MAX_DIRECTIONS),
            heights=lane_rows(positions + 1, MAX_DIRECTIONS),
            mixed=lane_rows(MAX_DIRECTIONS),
            swaps=_ints(SWAPS, 2),
            changes=lane_rows(SWAPS, LANES),
            rankings=_ints(MAX_DIRECTIONS, symbols),
            trail=_ints(positions + 1, 4),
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
        reach=lane_rows(MAX_DIRECTIONS // LANES, MAX_NODES, LANES),
        left=np.empty((2, 12 * MAX_LAYER), np.int16),
        entries=np.empty((2, MAX_LAYER), ENTRY),
        slots=np.empty(2 * MAX_LAYER, np.int32),
        memo=np.zeros((MEMO_SLOTS, POINT - 1)),
        stamp=np.zeros(1, np.int64),
    )
