"""The Ritz basis of the refined theory, for the deflection w and the rotations φx and φy.

Along each side, a field has integrated Legendre polynomials, which vanish at both ends, and a
linear function for each end that is not held. Each is orthogonal to all but its near neighbours,
so the matrices are banded. The slopes of any smooth w are among the rotations, so thin plates do
not lock.

Every energy is a quadratic form in eight *derivatives*, ordered as in `_DERIVATIVES`. These are
kept as coefficients of orthonormal Legendre polynomials, so an integral is a dot product.
"""

from functools import lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from plysweep.laminate.lamination import Floats

W, PHI_X, PHI_Y = range(3)
# The field, and how often it is differentiated along x and along y.
_DERIVATIVES = (
    *((PHI_X, 1, 0), (PHI_Y, 0, 1), (PHI_X, 0, 1), (PHI_Y, 1, 0)),
    *((PHI_X, 0, 0), (PHI_Y, 0, 0), (W, 1, 0), (W, 0, 1)),
)
_PAIRS = [
    pair for part in (range(4), range(4, 8)) for pair in combinations_with_replacement(part, 2)
]
_FIRST, _SECOND = np.array(_PAIRS).T

# Strains, in the order κx, κy, κxy; γx, γy; w,x, w,y.
CURVATURES, SHEARS, SLOPES = slice(0, 3), slice(3, 5), slice(5, 7)
CACHED_UNKNOWNS = 4000  # larger grids are seldom met twice, and not worth their memory


def strain_map(a: float, b: float) -> Floats:
    """[strain, derivative], where the derivatives are by coordinates that run from -1 to 1."""
    x, y = 2 / a, 2 / b
    strains = np.zeros((7, 8))
    strains[[0, 1, 2, 2, 3, 3, 4, 4, 5, 6], [0, 1, 2, 3, 4, 6, 5, 7, 6, 7]] = (
        *(x, y, y, x),
        *(1, x, 1, y, x, y),
    )
    return strains


class Grid(NamedTuple):
    """The basis up to some degree each way. It does not depend on the plate's size."""

    shape: tuple[int, int]  # the degrees, plus one
    places: tuple[NDArray[np.intp], ...]  # [unknown] -> its field, and its degree along x and y
    derivatives: sparse.csr_array  # unknowns -> [derivative, coefficient]
    transposed: sparse.csr_array
    slopes: sparse.csr_array  # the last two derivatives alone
    slopes_transposed: sparse.csr_array
    entries: sparse.csr_array  # a form's `_PAIRS` -> the entries of its matrix that are not zero
    positions: NDArray[np.intp]  # of those in LAPACK's lower band
    width: int

    def band(self, form: Floats) -> Floats:
        """The matrix of an 8×8 quadratic form in the derivatives, as LAPACK's lower band."""
        band = np.zeros(len(self.places[0]) * self.width)
        band[self.positions] = self.entries @ form[_FIRST, _SECOND]
        return band.reshape(-1, self.width).T

    def times_slopes(self, form: Floats, block: Floats) -> Floats:
        """The matrix of a 2×2 form in the derivatives of w, times a block of columns."""
        weighted = form @ (self.slopes @ block).reshape(2, -1)
        return self.slopes_transposed @ weighted.reshape(-1, block.shape[1])

    def carry(self, block: Floats, coarser: "Grid") -> Floats:
        """The same shapes on this grid."""
        padded = np.zeros((3, *self.shape, block.shape[1]))
        padded[coarser.places] = block
        return padded[self.places]


def grid(edges: str, soft: bool, along: int, across: int) -> Grid:
    small = 3 * along * across < CACHED_UNKNOWNS
    return (_grid if small else _grid.__wrapped__)(edges, soft, along, across)


def is_held(edge: str, field: int, rotation_along_it: int, soft: bool) -> bool:
    if edge == "S":
        return field == W or (field == rotation_along_it and not soft)
    return edge == "C"


@lru_cache(maxsize=128)
def _grid(edges: str, soft: bool, along: int, across: int) -> Grid:
    sides = [
        (
            _side(*[is_held(edge, field, PHI_Y, soft) for edge in edges[::2]], along),
            _side(*[is_held(edge, field, PHI_X, soft) for edge in edges[1::2]], across),
        )
        for field in (W, PHI_X, PHI_Y)
    ]
    field, i, j = np.nonzero([np.outer(x[0].any(axis=0), y[0].any(axis=0)) for x, y in sides])
    # A plate that looks the same after half a turn has even and odd shapes, which do not couple.
    # Taking those one after the other halves the band.
    parity = (i + j + (field != W)) % 2 * (edges[:2] == edges[2:])
    order = np.lexsort((field, j, i, parity) if along >= across else (field, i, j, parity))
    field, i, j = field[order], i[order], j[order]
    parts = [
        _derivative(sides[f][0][p], sides[f][1][q], field == f, i, j) for f, p, q in _DERIVATIVES
    ]
    derivatives = sparse.vstack(parts, format="csr")
    slopes = sparse.vstack(parts[-2:], format="csr")
    turned = [part.T.tocsr() for part in parts]
    products = [(turned[u] @ parts[v]).tocoo() for u, v in _PAIRS]
    rows, columns, values = (
        np.concatenate(each) for each in zip(*[(*p.coords, p.data) for p in products], strict=True)
    )
    pair = np.repeat(np.arange(len(_PAIRS)), [product.nnz for product in products])
    # A product of two different derivatives counts with its transpose.
    same = (_FIRST == _SECOND)[pair]
    values *= np.where(same, rows >= columns, 1 + (rows == columns))
    below = np.abs(rows - columns).astype(np.intp)
    width = int(below.max()) + 1
    positions, entry = np.unique(
        np.minimum(rows, columns) * np.intp(width) + below, return_inverse=True
    )
    entries = sparse.csr_array((values, (entry, pair)), shape=(len(positions), len(_PAIRS)))
    return Grid(
        (along + 1, across + 1),
        (field, i, j),
        derivatives,
        derivatives.T.tocsr(),
        slopes,
        slopes.T.tocsr(),
        entries,
        positions,
        width,
    )


def _derivative(
    x: Floats, y: Floats, own: NDArray[np.bool_], i: NDArray[np.intp], j: NDArray[np.intp]
) -> sparse.csr_array:
    """[coefficient, unknown]: the product of a function of x and one of y, for the `own` unknowns.

    Each has at most two coefficients: the first and the last that are not zero.
    """
    unknowns = np.flatnonzero(own)
    i, j = i[unknowns], j[unknowns]
    (p, along), (q, across) = _two_terms(x), _two_terms(y)
    values = along[:, None, i] * across[None, :, j]
    rows = p[:, None, i] * len(y) + q[None, :, j]
    kept = values != 0
    columns = np.broadcast_to(unknowns, kept.shape)
    return sparse.csr_array(
        (values[kept], (rows[kept], columns[kept])), (len(x) * len(y), len(own))
    )


def _two_terms(series: Floats) -> tuple[NDArray[np.intp], Floats]:
    used = series != 0
    places = np.array([used.argmax(axis=0), len(used) - 1 - used[::-1].argmax(axis=0)])
    values = series[places, np.arange(len(series))]
    values[1] *= places[0] != places[1]
    return places, values


@lru_cache(maxsize=256)
def _side(start_held: bool, end_held: bool, degree: int) -> Floats:
    """[derivative, coefficient, function] on -1 <= ξ <= 1. A function that is not used is zero."""
    series = np.zeros((2, degree + 1, degree + 1))
    k = np.arange(2, degree + 1)
    series[0, k, k], series[0, k - 2, k], series[1, k - 1, k] = 1 / (2 * k - 1), -1 / (2 * k - 1), 1
    if not (start_held and end_held):  # ξ + 1, ξ - 1, or both ξ and 1
        series[0, 1, 1] = series[1, 0, 1] = 1.0
        series[0, 0, 1], series[0, 0, 0] = start_held - end_held, start_held == end_held
    return series / np.sqrt(np.arange(degree + 1) + 0.5)[:, None]


def deflection_series(edges: str, grid: Grid, shape: Floats) -> Floats:
    """One shape's w, as coefficients of the plain Legendre polynomials of x and y."""
    functions = np.zeros((3, *grid.shape))
    functions[grid.places] = shape
    x, y = (
        _side(ends[0] != "F", ends[1] != "F", size - 1)[0] * np.sqrt(np.arange(size) + 0.5)[:, None]
        for ends, size in zip((edges[::2], edges[1::2]), grid.shape, strict=True)
    )
    return x @ functions[W] @ y.T
