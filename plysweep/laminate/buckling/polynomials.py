"""The polynomials of the Ritz method along one side, and the banded matrices made of them.

They span the same space as Legendre polynomials times (1 + ξ)^p (1 - ξ)^q, but are cubics for
the freedoms of the two ends, followed by twice-integrated Legendre polynomials. Each of those is
orthogonal to all but its near neighbours, so a long plate costs time in proportion to its length.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view
from numpy.polynomial import legendre

from plysweep.laminate.lamination import Floats

# Hermite cubics in powers of ξ: unit deflection, then unit slope, at ξ = -1 and at ξ = 1.
_CUBICS = np.array([[[2, -3, 0, 1], [1, -1, -1, 1]], [[2, 3, 0, -1], [-1, -1, 1, 1]]]) / 4
_FREEDOMS = {"F": slice(0, 2), "S": slice(1, 2), "C": slice(0, 0)}


class Basis(NamedTuple):
    products: Floats  # [p, q, i, j] -> the integral of φi's p-th and φj's q-th derivative
    reach: int  # those are zero for |i - j| beyond this
    samples: Floats  # [i, point] -> φi at evenly spaced points


def basis(ends: str, terms: int) -> Basis:
    """On -1 <= ξ <= 1, for two `ends` of S, C or F. Only small ones are worth their memory."""
    return (_basis if terms < 100 else _basis.__wrapped__)(ends, terms)


@lru_cache(maxsize=64)
def _basis(ends: str, terms: int) -> Basis:
    cubics = [*_CUBICS[0, _FREEDOMS[ends[0]]], *_CUBICS[1, _FREEDOMS[ends[1]]]]
    size = terms - len(cubics) + 4
    degree = np.arange(size)
    integrate = (np.eye(size, k=1) - np.eye(size, k=-1)) / (2 * degree + 1)[:, None]
    series = np.zeros((3, terms, size))  # [derivative, i] -> Legendre coefficients
    series[2, len(cubics) :] = np.diag(np.sqrt(degree + 0.5))[2 : size - 2]
    series[1] = series[2] @ integrate
    series[0] = series[1] @ integrate
    for i, cubic in enumerate(cubics):
        for order in range(3):
            coefficients = legendre.legder(legendre.poly2leg(cubic), order)
            series[order, i, : len(coefficients)] = coefficients
    products = (series / (degree + 0.5))[:, None] @ series.transpose(0, 2, 1)[None]
    points = np.linspace(-1, 1, 3 * terms + 8)
    samples = series[0] @ legendre.legvander(points, size - 1).T
    return Basis(products, max(4, len(cubics) + 3), samples)


def banded_sum(outer: Sequence[Floats], inner: Sequence[Floats], reach: int) -> Floats:
    """The sum of kron(outer[t], inner[t]), which must be symmetric, as LAPACK's lower band."""
    n, m = len(outer[0]), len(inner[0])
    padded = np.zeros((len(outer), n, n + reach))
    padded[:, :, :n] = outer
    index = np.arange(n)
    diagonals = sliding_window_view(padded, reach + 1, axis=2)[:, index, index]
    blocks = np.zeros((n, m, reach + 2, m))
    blocks[:, :, :-1] = np.tensordot(diagonals, np.array(inner), (0, 0)).transpose(0, 2, 1, 3)
    along, row, _, item = blocks.strides  # each row of a block starts one item further in
    band = as_strided(blocks, (n, m, (reach + 1) * m), (along, row + item, item))
    return band.reshape(n * m, -1).T


def half_waves(w: Floats) -> tuple[int, int]:
    """The bulges of a sampled deflection, along the two lines through its deepest point."""
    i, j = np.unravel_index(np.abs(w).argmax(), w.shape)
    counts = []
    for line in (w[:, j], w[i]):
        signs = line[np.abs(line) > 0.01 * abs(w[i, j])] > 0
        counts.append(1 + int(np.count_nonzero(signs[1:] != signs[:-1])))
    return counts[0], counts[1]
