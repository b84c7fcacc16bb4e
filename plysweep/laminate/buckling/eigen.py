"""The least positive eigenvalues of a banded pencil, and how they converge."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import blas, lapack
from threadpoolctl import ThreadpoolController

from plysweep.laminate.lamination import Floats

MAX_FACTORISATIONS = 200
LONGEST_RETREAT = 0.75  # of a shift that was too high
ADVANCE = 0.9  # a new shift goes this far from the last one to the best quotient
RIDGE = 1 + 1e-13  # keeps a block's small matrix definite when its columns are nearly parallel


def one_thread() -> AbstractContextManager[Any]:
    """Threads slow these small problems, and change their last digits."""
    return _blas().limit(limits=1)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


def is_definite(band: Floats) -> bool:
    """Whether a lower band has a Cholesky factor. It is overwritten."""
    return not lapack.dpbtrf(band, lower=1, overwrite_ab=1)[1]


def least_eigenpair(k: Floats, g: Floats, guess: float) -> tuple[float, Floats]:
    """The least positive λ of K w = λ G w, or infinity. Both matrices are lower bands.

    K - σ G has a Cholesky factor exactly when σ is under λ, which rules out a lower mode that was
    missed. Inverse iteration with that factor gives a shape, whose quotient is over λ.
    """
    width = len(k) - 1
    w = np.cos(np.arange(k.shape[1], dtype=float) ** 2)
    low, high, shift, retreat = 0.0, math.inf, guess, 0.003
    for _ in range(MAX_FACTORISATIONS):
        cholesky, failed = lapack.dpbtrf(k - shift * g, lower=1, overwrite_ab=1)
        if failed:
            high, retreat = shift, min(8 * retreat, LONGEST_RETREAT)
            shift = max(high * (1 - retreat), (low + high) / 2 if low else 0.0)
            continue
        low, push = shift, blas.dsbmv(width, 1.0, g, w, lower=1)
        for _ in range(3):
            before = push / np.abs(push).max()
            w = lapack.dpbtrs(cholesky, before, lower=1)[0]
            push = blas.dsbmv(width, 1.0, g, w, lower=1)
        work = float(w @ push)
        quotient = low + float(w @ before) / work if work > 0 else math.inf
        if quotient <= low * (1 + 1e-7):
            return quotient, w
        if quotient < high:
            high, shift = quotient, quotient - max(0.02 * (quotient - low), 3e-8 * quotient)
            shift = min(shift, 4 * low)
        else:
            shift = min((low + high) / 2, 4 * low)
        if low > 1e9 * guess:
            break
    return math.inf, w


class Modes(NamedTuple):
    """The lowest modes of a pencil, as far as they are known."""

    low: float  # no eigenvalue lies between 0 and this
    factors: Floats  # rising; each is above an eigenvalue, and infinite if the loads do no work
    block: Floats  # a column for each
    cholesky: Floats  # of K - low G


def lowest_modes(
    factorise: Callable[[float], Floats | None],
    work: Callable[[Floats], Floats],
    block: Floats,
    shift: float,
    high: float,
    within: float,
) -> Modes:
    """As `least_eigenpair`, by subspace iteration, until `low` is `within` a share of `high`.

    `factorise(σ)` gives the Cholesky factor of K - σ G if it has one, and `work` multiplies by G.
    `high` is the least quotient known; eigenvalues above it are not looked for.
    """
    low, retreat = 0.0, max(1 - shift / high, within) if high < 2 * shift else LONGEST_RETREAT
    for _ in range(MAX_FACTORISATIONS):
        cholesky = factorise(shift)
        if cholesky is None:
            high, retreat = shift, min(8 * retreat, LONGEST_RETREAT)
            shift = max(high * (1 - retreat), (low + high) / 2 if low else 0.0)
            continue
        low, push = shift, work(block)
        for _ in range(2):
            block = lapack.dpbtrs(cholesky, push, lower=1)[0]
            stiffness, push = block.T @ push, work(block)
            stiffness.flat[:: len(stiffness) + 1] *= RIDGE
            inverses, turn, failed = lapack.dsygv(block.T @ push, stiffness)
            if failed:  # the columns have collapsed onto one mode
                inverses, turn = np.zeros(len(turn)), np.diag(stiffness.diagonal() ** -0.5)
            block, push = block @ turn[:, ::-1], push @ turn[:, ::-1]
        factors = np.array([low + 1 / x if x > 0 else math.inf for x in inverses[::-1].tolist()])
        high = min(high, factors[0])
        if low >= high * (1 - within) * (1 - 1e-12):
            return Modes(low, factors, block, cholesky)
        step = ADVANCE if high == factors[0] else 0.5
        shift = min(low + step * (high - low), high * (1 - within / 2), 4 * low)
    raise ArithmeticError("the eigenvalue iteration did not end")


def still_to_fall(factors: list[float]) -> float:
    """As a share of the last factor, if the changes go on shrinking as they have."""
    if len(factors) < 3 or factors[-3] == math.inf:
        return 1.0
    earlier, later = factors[-3] - factors[-2], factors[-2] - factors[-1]
    rate = min(max(later / earlier, 0.5), 0.95) if earlier > 0 else 0.95
    return min(1.0, later / factors[-1] * rate / (1 - rate))
