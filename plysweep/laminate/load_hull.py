"""Which of many load cases can govern, by the loads alone.

1 / factor is convex in the loads, and grows in proportion to them, in buckling and in strength. So
whatever carries some loads carries all that lie in the convex hull of those and zero.
"""

from collections.abc import Collection, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from plysweep.laminate.lamination import Floats

Places = NDArray[np.intp]

WORTH_A_HULL = 500  # load cases; fewer take less time than SciPy takes to load
FLAT = 1e-13  # a spread under this share of the widest is rounding


def as_rows(loads: Collection[Sequence[float]]) -> Floats:
    """A row (Nx, Ny, Nxy) for each load."""
    return np.fromiter(chain.from_iterable(loads), float, 3 * len(loads)).reshape(-1, 3)


def distinct(loads: Floats) -> Places:
    """In order, the first of each set of equal rows."""
    mixed = np.sort(loads[:, 0] + np.e * loads[:, 1] + np.pi * loads[:, 2])
    if np.diff(mixed).all():  # as is usual, and far quicker to tell than which are equal
        return np.arange(len(loads))
    order = np.lexsort(loads.T)
    first = np.ones(len(loads), bool)
    first[1:] = np.diff(loads[order], axis=0).any(axis=1)
    return np.sort(order[first])


def outermost(loads: Floats) -> Places:
    """In order, rows among which the worst one lies: if there are many, the hull's corners."""
    if len(loads) < WORTH_A_HULL:
        return np.arange(len(loads))
    from scipy.spatial import ConvexHull, QhullError

    rows = distinct(loads)
    axes, spreads, _ = np.linalg.svd(loads[rows], full_matrices=False)
    points = axes[:, spreads > FLAT * spreads[0]]  # within their own line, plane or space
    if points.shape[1] == 1:
        return np.unique(rows[[points.argmin(), points.argmax()]])
    try:
        corners = ConvexHull(np.vstack([points, 0 * points[0]])).vertices
    except QhullError:  # too nearly flat to tell
        return rows
    return np.sort(rows[corners[corners < len(rows)]])


def most_compressed(loads: Floats) -> Places:
    """In order, the rows that no other passes in both Nx and Ny: without shear, the worst."""
    nx, ny = loads[:, 0], loads[:, 1]
    worst = (nx + ny).argmax()  # it passes most of them, which then need no sorting
    rows = np.flatnonzero((nx >= nx[worst]) | (ny >= ny[worst]))
    order = rows[np.lexsort((-ny[rows], -nx[rows]))]
    ny, kept = ny[order], np.ones(len(order), bool)
    kept[1:] = ny[1:] > np.maximum.accumulate(ny)[:-1]
    return np.sort(order[kept])
