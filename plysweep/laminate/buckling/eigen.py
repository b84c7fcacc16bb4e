"""The least positive eigenvalue of a banded pencil."""

import math

import numpy as np
from scipy.linalg import blas, lapack

from plysweep.laminate.lamination import Floats


def least_eigenpair(k: Floats, g: Floats, guess: float) -> tuple[float, Floats]:
    """The least positive λ of K w = λ G w, or infinity. Both matrices are lower bands.

    K - σ G has a Cholesky factor exactly when σ is under λ, which rules out a lower mode that was
    missed. Inverse iteration with that factor gives a shape, whose quotient is over λ.
    """
    width = len(k) - 1
    w = np.cos(np.arange(k.shape[1], dtype=float) ** 2)
    low, high, shift, retreat = 0.0, math.inf, guess, 0.003
    for _ in range(200):
        cholesky, failed = lapack.dpbtrf(k - shift * g, lower=1, overwrite_ab=1)
        if failed:
            high, retreat = shift, min(8 * retreat, 0.75)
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
