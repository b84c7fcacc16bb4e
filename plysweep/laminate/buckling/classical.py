"""Classical plate theory under shear, with any edges, or with D16 and D26: the Ritz method.

The factor is the least over deflected shapes w of U(w) / W(w), where

    U = ∫ D11 wxx² + 2 D12 wxx wyy + D22 wyy² + 4 D66 wxy² + 4 D16 wxx wxy + 4 D26 wyy wxy,
    W = ∫ Nx wx² + Ny wy² - 2 Nxy wx wy.

Too few terms give a factor that is too high, so terms are added until it stops falling.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from plysweep.laminate.buckling.eigen import is_definite, least_eigenpair, one_thread, still_to_fall
from plysweep.laminate.buckling.loads import (
    MAX_TENSION,
    SOME_TENSION,
    Load,
    check_aspect,
    counted_load,
    expected_waves,
    first_guess,
    is_stretched,
    not_converged,
)
from plysweep.laminate.buckling.polynomials import Basis, banded_sum, basis, half_waves
from plysweep.laminate.buckling.screening import FAR_ABOVE, Screen
from plysweep.laminate.lamination import ONE, POINT, XI1_D, XI2_D, Floats
from plysweep.laminate.stiffness import Invariants

GROWTH = 1.3  # of the terms each way, from one refinement to the next
SETTLED = 2e-5  # the change that ends the refinement
ACCEPTED = 2e-4  # the same, once a corner's singularity has made it slow
MAX_BAND = 5_000_000  # numbers in one matrix
MAX_TERMS = 900

# The derivatives (along x, along y) in the two factors of each term of U, and of W.
_BENDING = (
    ((2, 0), (2, 0)),
    ((2, 0), (0, 2)),
    ((0, 2), (0, 2)),
    ((1, 1), (1, 1)),
    ((2, 0), (1, 1)),
    ((0, 2), (1, 1)),
)
_WORK = (((1, 0), (1, 0)), ((0, 1), (0, 1)), ((1, 0), (0, 1)))
_Terms = tuple[tuple[tuple[int, int], tuple[int, int]], ...]


class Shape(NamedTuple):
    """A buckled shape."""

    factor: float
    energies: tuple[float, ...]  # ∫ wxx², wxx wyy, wyy² and wxy², each over W
    m: int
    n: int
    excess: float  # 0 if converged; else an estimate of the share by which `factor` is too high

    def plane(self, u: Invariants) -> Floats:
        """This shape's factor for any layup with h³ / 12 = 1, with D16 and D26 neglected."""
        xx, xy, yy, twist = self.energies
        plane = np.zeros(POINT)
        plane[ONE] = u.u1 * (xx + yy) + 2 * u.u4 * xy + 4 * u.u5 * twist
        plane[XI1_D], plane[XI2_D] = u.u2 * (xx - yy), u.u3 * (xx + yy - 2 * xy - 4 * twist)
        return plane


class _Grid(NamedTuple):
    x: Basis
    y: Basis
    a: float
    b: float

    def factors(self, terms: _Terms) -> list[tuple[Floats, Floats]]:
        """Each term's matrix as a Kronecker product."""
        return [
            (
                self.x.products[p, q] * (2 / self.a) ** (p + q) * (2 / self.b) ** (r + s),
                self.y.products[r, s],
            )
            for (p, r), (q, s) in terms
        ]

    def matrix(self, terms: _Terms, weights: list[float]) -> Floats:
        parts = []
        for (first, second), (x, y), weight in zip(
            terms, self.factors(terms), weights, strict=True
        ):
            if first == second:
                parts.append((weight * x, y))
            elif weight:
                parts += [(weight / 2 * x, y), (weight / 2 * x.T, y.T)]
        return banded_sum([x for x, _ in parts], [y for _, y in parts], self.x.reach)

    def integrals(self, terms: _Terms, w: Floats) -> list[float]:
        return [float(np.vdot(w, x @ w @ y.T)) for x, y in self.factors(terms)]

    def shape(self, w: Floats, forces: list[float], factor: float, excess: float) -> Shape:
        work = float(np.dot(forces, self.integrals(_WORK, w)))
        energies = tuple(value / work for value in self.integrals(_BENDING[:4], w))
        return Shape(factor, energies, *half_waves(self.x.samples.T @ w @ self.y.samples), excess)


def governing_shapes(
    d: Floats,
    a: float,
    b: float,
    edges: str,
    loads: Mapping[int, Load] | Screen,
    known: float = math.inf,
    strict: bool = True,
) -> dict[int, Shape]:
    """The shapes of the load cases that are near to governing.

    `known` is the least factor of any other cases. If `strict`, the least of these has converged,
    and those that are plainly above it may keep an `excess`. If not, each is refined to the end.
    """
    screen = loads if isinstance(loads, Screen) else Screen(loads)
    alone = len(screen) == 1 and known == math.inf

    def steps(load: Load, ceiling: float) -> Iterator[Shape]:
        shape = None
        for shape in _shapes(d, a, b, edges, load, None if alone else ceiling):
            yield shape
        if strict and shape and shape.excess:
            yield _eased(d, a, b, edges, load)

    with one_thread():
        found = screen.search(d, steps, known)
    kept = found.solutions if strict else found.finished
    return {
        case: found.solutions[case]
        for case in sorted(kept)
        if found.solutions[case].m or not strict
    }


def first_shapes(
    d: Floats, a: float, b: float, edges: str, loads: Screen, known: float
) -> dict[int, Shape]:
    """Those of a few severe load cases, from their first grids: any shape is a bound."""

    def first(load: Load, ceiling: float) -> Iterator[Shape]:
        for shape in _shapes(d, a, b, edges, load, ceiling):
            yield (shape if shape.m else _eased(d, a, b, edges, load))._replace(excess=0.0)

    with one_thread():
        return loads.search(None, first, known).solutions


def buckled_shape(d: Floats, a: float, b: float, edges: str, load: Load) -> Shape | None:
    """Of a plate with bending stiffness `d`, or None if the load compresses in no direction."""
    with one_thread():
        return next(_shapes(d, a, b, edges, load, None), None)


def _eased(d: Floats, a: float, b: float, edges: str, load: Load) -> Shape:
    """Where tension makes the waves too short to follow, less of it is counted, which is safe."""
    most_tension = MAX_TENSION
    while is_stretched(load) and most_tension > SOME_TENSION:
        most_tension /= 3
        shape = buckled_shape(d, a, b, edges, counted_load(load, most_tension) or load)
        if shape and not shape.excess:
            return shape
    raise not_converged(a, b, edges, load)


def _shapes(
    d: Floats, a: float, b: float, edges: str, load: Load, ceiling: float | None
) -> Iterator[Shape]:
    """The shapes of the first grid and of the last; none if the first is above `ceiling`.

    Without a ceiling, or where tension makes a first grid unreliable, only the last.
    """
    counted = counted_load(load, MAX_TENSION)
    if counted is None:
        return
    check_aspect(a, b)
    along, across = _first_terms(d, a, b, counted)
    ceiling = None if is_stretched(counted) else ceiling
    if along >= across:
        yield from _refine(d, a, b, edges, counted, (along, across), ceiling)
        return
    # The band is narrow when x has the most terms, so mirror the plate in its diagonal.
    turned, (nx, ny, nxy) = d[[1, 0, 2]][:, [1, 0, 2]], counted
    mirrored = edges[1] + edges[0] + edges[3] + edges[2]
    for shape in _refine(turned, b, a, mirrored, (ny, nx, nxy), (across, along), ceiling):
        factor, (yy, xy, xx, twist), n, m, excess = shape
        yield Shape(factor, (xx, xy, yy, twist), m, n, excess)


def _first_terms(d: Floats, a: float, b: float, load: Load) -> tuple[float, float]:
    along, across = expected_waves(d, a, b, load)
    most = MAX_TERMS / GROWTH
    return min(6 + 1.8 * along, most), min(6 + 1.8 * across, most)


def _refine(
    d: Floats,
    a: float,
    b: float,
    edges: str,
    load: Load,
    terms: tuple[float, float],
    ceiling: float | None,
) -> Iterator[Shape]:
    stiffnesses = [d[0, 0], 2 * d[0, 1], d[1, 1], 4 * d[2, 2], 4 * d[0, 2], 4 * d[1, 2]]
    forces = [load[0], load[1], -2 * load[2]]
    guess, (along, across) = first_guess(d, a, b, load), terms
    factors: list[float] = []
    while True:
        grid = _Grid(basis(edges[::2], round(along)), basis(edges[1::2], round(across)), a, b)
        k, g = grid.matrix(_BENDING, stiffnesses), grid.matrix(_WORK, forces)
        if ceiling and ceiling < math.inf and is_definite(k - ceiling * g):
            return
        factor, w = least_eigenpair(k, g, guess)
        change = factors[-1] / factor - 1 if factors and factor < math.inf else math.inf
        factors.append(factor)
        guess = factor * (1 - 1e-4) if factor < math.inf else guess
        w = w.reshape(len(grid.x.samples), -1)
        more_along, more_across = _growth(k[0].reshape(w.shape) * w**2)
        along, across = along * more_along, across * more_across
        last = along * across**2 * (grid.x.reach + 1) > MAX_BAND or along > MAX_TERMS
        settled = change <= (ACCEPTED if last or len(factors) > 3 else SETTLED)
        if settled or last:
            break
        if max(more_along, more_across) > GROWTH:
            factors.clear()  # the way that did not grow may not have converged
        elif ceiling and factor < math.inf:
            yield grid.shape(w, forces, factor, 1 - 1 / FAR_ABOVE)
        ceiling = None
    if factor == math.inf:
        yield Shape(factor, (0.0,) * 4, 0, 0, 1.0)
    else:
        yield grid.shape(w, forces, factor, 0.0 if settled else still_to_fall(factors))


def _growth(energy: Floats) -> tuple[float, float]:
    """Of the terms each way, by the share of the energy that the last terms hold."""
    along, across = energy[-2:].sum() / energy.sum(), energy[:, -2:].sum() / energy.sum()
    if along > 0.01 and along > 100 * across:
        return GROWTH**2, 1.0
    if across > 0.01 and across > 100 * along:
        return 1.0, GROWTH**2
    return (1.0 if along < 1e-14 < across else GROWTH), GROWTH
