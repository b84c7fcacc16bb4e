"""Finding new buckling planes inside a kernel, from the small models of `shape_space`.

In the words of cutting-plane methods this is the separation oracle: given a point, it finds a
plane that is lower there than those known, if its models hold one.
"""

import math
from typing import NamedTuple

import numpy as np

from plysweep.laminate.buckling.closed_form import PLANE_COLUMNS
from plysweep.laminate.lamination import POINT, Floats
from plysweep.solver.automaton import Ints
from plysweep.solver.compiler import in_place

FOUND_PLANES = 64  # kept at once; the oldest makes way
WORTHWHILE = 1 - 1e-7  # a new plane must be under this share of the least known
BRACKET = 1 + 1e-5  # of an eigenvalue, at which its shape is good enough
FIRST_RETREAT, LONGEST_RETREAT = 0.004, 0.75  # of a shift that was too high
FIXED, FOUND = range(2)


class Oracle(NamedTuple):
    """The planes known so far, and the models from which more can be had."""

    planes: Floats  # a row for each, over h³ / 12. The kernels add theirs after the fixed ones
    tally: Ints  # FIXED and FOUND planes, then the size of each model
    models: Floats  # [model, term] -> K = Σ point[term] × these, and then G. One more is scratch


_NO_MODELS = np.zeros((0, POINT + 1, 0, 0))


def oracle_of(planes: Floats, models: list[Floats] | None = None) -> Oracle:
    if not models:
        return Oracle(planes, np.array([len(planes), 0]), _NO_MODELS)
    sizes = [model.shape[1] for model in models]
    padded = np.zeros((len(models) + 1, POINT + 1, max(sizes), max(sizes)))
    for model, size, place in zip(models, sizes, padded, strict=False):
        place[:, :size, :size] = model
    room = np.zeros((FOUND_PLANES, PLANE_COLUMNS))
    return Oracle(np.vstack([planes, room]), np.array([len(planes), 0, *sizes]), padded)


@in_place
def known_planes(oracle: Oracle) -> int:
    return oracle.tally[FIXED] + min(oracle.tally[FOUND], FOUND_PLANES)


@in_place
def separate(oracle: Oracle, point: Floats, ceiling: float) -> int:
    """Add to `oracle.planes` from each model that goes under `ceiling` at a point.

    Gives the work that this took. The ceiling is in the planes' units, and falls with each.
    """
    work = 0
    for model in range(len(oracle.models) - 1):
        terms, scratch, size = oracle.models[model], oracle.models[-1], oracle.tally[2 + model]
        stiffness, shape = scratch[0], scratch[2, 0]
        for i in range(size):
            for j in range(size):
                stiffness[i, j] = 0.0
            for term in range(POINT):
                for j in range(size):
                    stiffness[i, j] += point[term] * terms[term, i, j]
        work += 6 * size * size
        if _factorise(stiffness, terms[POINT], ceiling * WORTHWHILE, size, scratch[1]):
            continue
        work += 60 * size * size
        factor = _least_shape(terms[POINT], scratch, size, ceiling * WORTHWHILE)
        if factor < ceiling * WORTHWHILE:
            plane = oracle.planes[oracle.tally[FIXED] + oracle.tally[FOUND] % FOUND_PLANES]
            for term in range(POINT):
                plane[term] = _quadratic(terms[term], shape, size) / _quadratic(
                    terms[POINT], shape, size
                )
            oracle.tally[FOUND] += 1
            ceiling = factor
    return work


@in_place
def _least_shape(g: Floats, scratch: Floats, size: int, high: float) -> float:
    """The least factor, known to be under `high`, as in `eigen.least_eigenpair`.

    K is `scratch[0]`, and the shape goes to `scratch[2, 0]`.
    """
    k, cholesky, shape, push = scratch[0], scratch[1], scratch[2, 0], scratch[2, 1]
    for i in range(size):
        shape[i] = 1.0 + 0.37 * (i * i % 7)
    low, retreat, factor = 0.0, FIRST_RETREAT, math.inf
    shift = high * (1 - retreat)
    for _ in range(60):
        if not _factorise(k, g, shift, size, cholesky):
            high, retreat = shift, min(8 * retreat, LONGEST_RETREAT)
            shift = max(high * (1 - retreat), (low + high) / 2 if low else 0.0)
            continue
        low = shift
        for _ in range(3):
            _inverse_step(g, cholesky, size, shape, push)
        work = _quadratic(g, shape, size)
        factor = _quadratic(k, shape, size) / work if work > 0 else math.inf
        if factor <= low * BRACKET:
            break
        shift = factor - 0.003 * (factor - low) if factor < high else (low + high) / 2
        high = min(high, factor)
    return factor


@in_place
def _factorise(k: Floats, g: Floats, shift: float, size: int, upper: Floats) -> bool:
    """Write the Cholesky factor of K - shift G to `upper`. False if a factor is under the shift."""
    for i in range(size):
        row = upper[i, i:size]
        for j in range(len(row)):
            row[j] = k[i, i + j] - shift * g[i, i + j]
        for above in range(i):
            other = upper[above, i:size]
            times = other[0]
            for j in range(len(row)):
                row[j] -= times * other[j]
        if row[0] <= 0:
            return False
        scale = 1 / math.sqrt(row[0])
        for j in range(len(row)):
            row[j] *= scale
    return True


@in_place
def _inverse_step(g: Floats, upper: Floats, size: int, shape: Floats, push: Floats) -> None:
    """Replace `shape` by (K - shift G)⁻¹ G shape, scaled. `push` is scratch."""
    _times(g, shape, size, push)
    for i in range(size):
        push[i] /= upper[i, i]
        for j in range(i + 1, size):
            push[j] -= push[i] * upper[i, j]
    largest = 1e-300
    for i in range(size - 1, -1, -1):
        total = push[i]
        for j in range(i + 1, size):
            total -= upper[i, j] * shape[j]
        shape[i] = total / upper[i, i]
        largest = max(largest, abs(shape[i]))
    for i in range(size):
        shape[i] /= largest


@in_place
def _times(symmetric: Floats, vector: Floats, size: int, out: Floats) -> None:
    for j in range(size):
        out[j] = 0.0
    for i in range(size):
        for j in range(size):
            out[j] += vector[i] * symmetric[i, j]


@in_place
def _quadratic(symmetric: Floats, vector: Floats, size: int) -> float:
    total = 0.0
    for i in range(size):
        row = 0.0
        for j in range(i):
            row += symmetric[i, j] * vector[j]
        total += vector[i] * (2 * row + symmetric[i, i] * vector[i])
    return total
