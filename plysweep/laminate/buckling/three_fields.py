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
from typing import Any, NamedTuple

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

Places = NDArray[np.intp]
Entries = tuple[Floats, Places, Places]  # of a sparse matrix: values, rows and columns
Side = tuple[Any, ...]  # the arguments of `_side`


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

    shape: tuple[int, ...]  # the degrees, plus one
    places: tuple[Places, ...]  # [unknown] -> its field, and its degree along x and y
    derivatives: sparse.csr_array  # unknowns -> [derivative, coefficient]
    transposed: sparse.csc_array
    slopes: sparse.csr_array  # unknowns -> [x x, x y or y y, unknown], of the slopes of w
    entries: sparse.csc_array  # a form's `_PAIRS` -> its matrix, as LAPACK's lower band

    def band(self, form: Floats) -> Floats:
        """The matrix of an 8×8 quadratic form in the derivatives, as LAPACK's lower band."""
        return (self.entries @ form[_FIRST, _SECOND]).reshape(len(self.places[0]), -1).T

    def times_slopes(self, weights: Floats, block: Floats) -> Floats:
        """The matrix of a form in the derivatives of w, times a block of columns."""
        return (weights @ (self.slopes @ block).reshape(3, -1)).reshape(block.shape)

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
    x, y = (
        [(*[is_held(edge, field, tangent, soft) for edge in ends], degree) for field in range(3)]
        for ends, tangent, degree in ((edges[::2], PHI_Y, along), (edges[1::2], PHI_X, across))
    )
    used = [
        np.outer(*[_side(*side)[0].any(axis=0) for side in both]) for both in zip(x, y, strict=True)
    ]
    field, i, j = np.nonzero(used)
    # A plate that looks the same after half a turn has even and odd shapes, which do not couple.
    # Taking those one after the other halves the band.
    parity = (i + j + (field != W)) % 2 * (edges[:2] == edges[2:])
    order = np.lexsort((field, j, i, parity) if along >= across else (field, i, j, parity))
    places, size = (field[order], i[order], j[order]), len(order)
    unknown = np.zeros((3, along + 1, across + 1), np.intp)
    unknown[places] = np.arange(size)
    coefficient = np.arange(8 * unknown[0].size).reshape(8, along + 1, across + 1)
    parts = [
        _kron(_entries(None, (x[f], p)), _entries(None, (y[f], q)), coefficient[place], unknown[f])
        for place, (f, p, q) in enumerate(_DERIVATIVES)
    ]
    derivatives = _assemble(parts, (coefficient.size, size))
    products = [
        _kron(
            _entries((x[f], p), (x[g], r)), _entries((y[f], q), (y[g], s)), unknown[f], unknown[g]
        )
        for (f, p, q), (g, r, s) in ((_DERIVATIVES[u], _DERIVATIVES[v]) for u, v in _PAIRS)
    ]
    xx, xy, yy = products[-3:]
    stacked = enumerate([[xx], [xy, (xy[0], xy[2], xy[1])], [yy]])
    parts = [(v, r + place * size, c) for place, each in stacked for v, r, c in each]
    slopes = _assemble(parts, (3 * size, size))
    return Grid(
        unknown.shape[1:], places, derivatives, derivatives.T, slopes, _as_band(products, size)
    )


def _as_band(products: list[Entries], size: int) -> sparse.csc_array:
    """A column for each product. One of two different derivatives counts with its transpose."""
    values, rows, columns = map(np.concatenate, zip(*products, strict=True))
    counts = [len(product[0]) for product in products]
    below, same = np.abs(rows - columns), np.repeat(_FIRST == _SECOND, counts)
    values *= np.where(same, 0.5, 1.0) * (1 + (below == 0))
    width = below.max() + 1
    arrays = values, np.minimum(rows, columns) * width + below, np.cumsum([0, *counts])
    return sparse.csc_array(arrays, shape=(size * width, len(products)))


def _assemble(parts: list[Entries], shape: tuple[int, int]) -> sparse.csr_array:
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape)


def _kron(x: Entries, y: Entries, rows: Places, columns: Places) -> Entries:
    """The product of a matrix along x and one along y, with its rows and columns so numbered."""
    row, column = rows[x[1][:, None], y[1]], columns[x[2][:, None], y[2]]
    return np.outer(x[0], y[0]).ravel(), row.ravel(), column.ravel()


@lru_cache(maxsize=1024)
def _entries(first: tuple[Side, int] | None, second: tuple[Side, int]) -> Entries:
    """The integrals of the products of two sides' functions or slopes; or one's coefficients."""
    matrix = _side(*second[0])[second[1]]
    matrix = matrix if first is None else _side(*first[0])[first[1]].T @ matrix
    rows, columns = np.nonzero(matrix)
    return matrix[rows, columns], rows, columns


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
