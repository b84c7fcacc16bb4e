"""Classical plate theory under shear, with any edges, or with D16 and D26: the Ritz method.

The factor is the least over deflected shapes w of U(w) / W(w), where

    U = ∫ D11 wxx² + 2 D12 wxx wyy + D22 wyy² + 4 D66 wxy² + 4 D16 wxx wxy + 4 D26 wyy wxy,
    W = ∫ Nx wx² + Ny wy² - 2 Nxy wx wy.

Too few terms give a factor that is too high, so terms are added until it stops falling.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from plysweep.laminate.buckling.eigen import least_eigenpair, one_thread, still_to_fall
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


def governing_shapes(
    d: Floats,
    a: float,
    b: float,
    edges: str,
    loads: Mapping[int, Load],
    known: float = math.inf,
    strict: bool = True,
) -> dict[int, Shape]:
    """The shapes of some load cases, less those that plainly do not govern.

    `known` is the least factor of any other cases. If `strict`, each must converge.
    """
    shapes = {}
    for case in sorted(loads, key=lambda case: is_stretched(loads[case])):
        load = loads[case]
        if known < math.inf and is_stretched(load) and _least_factor(d, a, b, edges, load) > known:
            continue
        if shape := (converged_shape if strict else buckled_shape)(d, a, b, edges, load):
            shapes[case], known = shape, min(known, shape.factor)
    return shapes


def converged_shape(d: Floats, a: float, b: float, edges: str, load: Load) -> Shape | None:
    """As `buckled_shape`, but never with a factor that has not converged.

    Where tension makes the waves too short to follow, less of it is counted, which is safe.
    """
    shape, most_tension = buckled_shape(d, a, b, edges, load), MAX_TENSION
    while shape and shape.excess and is_stretched(load) and most_tension > SOME_TENSION:
        most_tension /= 3
        shape = buckled_shape(d, a, b, edges, counted_load(load, most_tension) or load)
    if shape and shape.excess:
        raise not_converged(a, b, edges, load)
    return shape


def _least_factor(d: Floats, a: float, b: float, edges: str, load: Load) -> float:
    """A quick lower bound on the factor of a stretched load, from leaving most tension out."""
    eased = counted_load(load, SOME_TENSION)
    shape = eased and buckled_shape(d, a, b, edges, eased)
    return 0.99 * shape.factor * (1 - shape.excess) if shape else math.inf


def buckled_shape(d: Floats, a: float, b: float, edges: str, load: Load) -> Shape | None:
    """Of a plate with bending stiffness `d`, or None if the load compresses in no direction."""
    counted = counted_load(load, MAX_TENSION)
    if counted is None:
        return None
    check_aspect(a, b)
    with one_thread():
        along, across = _first_terms(d, a, b, counted)
        if along >= across:
            return _refine(d, a, b, edges, counted, along, across)
        # The band is narrow when x has the most terms, so mirror the plate in its diagonal.
        turned = d[[1, 0, 2]][:, [1, 0, 2]]
        nx, ny, nxy = counted
        mirrored = edges[1] + edges[0] + edges[3] + edges[2]
        factor, (yy, xy, xx, twist), n, m, excess = _refine(
            turned, b, a, mirrored, (ny, nx, nxy), across, along
        )
        return Shape(factor, (xx, xy, yy, twist), m, n, excess)


def _first_terms(d: Floats, a: float, b: float, load: Load) -> tuple[float, float]:
    along, across = expected_waves(d, a, b, load)
    most = MAX_TERMS / GROWTH
    return min(6 + 1.8 * along, most), min(6 + 1.8 * across, most)


def _refine(
    d: Floats, a: float, b: float, edges: str, load: Load, along: float, across: float
) -> Shape:
    stiffnesses = [d[0, 0], 2 * d[0, 1], d[1, 1], 4 * d[2, 2], 4 * d[0, 2], 4 * d[1, 2]]
    forces = [load[0], load[1], -2 * load[2]]
    guess = first_guess(d, a, b, load)
    factors: list[float] = []
    while True:
        grid = _Grid(basis(edges[::2], round(along)), basis(edges[1::2], round(across)), a, b)
        k, g = grid.matrix(_BENDING, stiffnesses), grid.matrix(_WORK, forces)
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
    if factor == math.inf:
        return Shape(factor, (0.0,) * 4, 0, 0, 1.0)
    work = float(np.dot(forces, grid.integrals(_WORK, w)))
    energies = tuple(value / work for value in grid.integrals(_BENDING[:4], w))
    m, n = half_waves(grid.x.samples.T @ w @ grid.y.samples)
    return Shape(factor, energies, m, n, 0.0 if settled else still_to_fall(factors))


def _growth(energy: Floats) -> tuple[float, float]:
    """Of the terms each way, by the share of the energy that the last terms hold."""
    along, across = energy[-2:].sum() / energy.sum(), energy[:, -2:].sum() / energy.sum()
    if along > 0.01 and along > 100 * across:
        return GROWTH**2, 1.0
    if across > 0.01 and across > 100 * along:
        return 1.0, GROWTH**2
    return (1.0 if along < 1e-14 < across else GROWTH), GROWTH
