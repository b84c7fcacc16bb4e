"""The refined theory: first-order shear deformation with the full D, by the Ritz method.

The factor is the least over the deflection w and the rotations φx and φy of U / W, where

    U = ∫ κᵀ D κ + γᵀ S γ,    κ = (φx,x, φy,y, φx,y + φy,x),    γ = (w,x + φx, w,y + φy),
    W = ∫ Nx w,x² + Ny w,y² - 2 Nxy w,x w,y.

Too few terms give a factor that is too high, so terms are added until it stops falling. Ever
shorter waves tend to *shear crimping*, which no number of terms reaches, so that is found apart.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import lapack

from plysweep.laminate.buckling import loads, three_fields
from plysweep.laminate.buckling.eigen import Modes, lowest_modes, one_thread
from plysweep.laminate.buckling.loads import Load
from plysweep.laminate.buckling.polynomials import half_waves
from plysweep.laminate.buckling.screening import FAR_ABOVE, Screen
from plysweep.laminate.buckling.three_fields import CURVATURES, SHEARS, SLOPES, Grid
from plysweep.laminate.lamination import Floats

# The change from one grid to the next that ends the refinement.
CONVERGED, ESTIMATE, BOUND = 1e-4, 1.5e-3, math.inf  # BOUND takes the first grid, whatever it gives

# The degrees of the grids. A fixed list lets plates share them; two steps make a refinement.
DEGREES = sorted({round(6 * 1.14**step) for step in range(40)})
MAX_BAND = 12_000_000  # numbers in one matrix
MODES = 4  # followed at once, as an optimum usually buckles in several at about the same load
ROUGHLY = 0.05  # how near each factor is bracketed, on a grid that is not the last
SEPARATED = 4  # the last of those must be this many times further from the shift than the first
LAYER_DEGREE, MAX_LAYER_DEGREE = 0.7, 50  # for a boundary layer: times sqrt(side / its width)
NEAR_GOVERNING = 1.25  # times the least factor
NEAR_CRIMPING = 0.7  # of the crimping factor; above this, much shorter waves may govern


class Panel(NamedTuple):
    a: float
    b: float
    edges: str
    soft: bool  # simple supports hold w alone
    d: Floats  # N·mm
    s: Floats  # N/mm


class Buckled(NamedTuple):
    """How a panel buckles under one load case."""

    factor: float
    excess: float  # 0 if converged; else an estimate of the share by which `factor` is too high
    crimps: bool
    load: Load  # as it was counted
    grid: Grid
    modes: Modes

    def deflection(self, edges: str, along: int, across: int) -> Floats:
        """w at evenly spaced points, from edge to edge."""
        series = three_fields.deflection_series(edges, self.grid, self.modes.block[:, 0])
        return (
            _polynomials_at(along, len(series)) @ series @ _polynomials_at(across, len(series.T)).T
        )

    def half_waves(self, edges: str) -> tuple[int, int]:
        """(0, 0) for crimping, whose waves have no length."""
        along, across = (3 * size + 8 for size in self.grid.shape)
        return (0, 0) if self.crimps else half_waves(self.deflection(edges, along, across))


@lru_cache(maxsize=64)
def _polynomials_at(points: int, degrees: int) -> Floats:
    return legendre.legvander(np.linspace(-1, 1, points), degrees - 1).astype(float)


def force_matrix(load: Load) -> Floats:
    """The form of W, in the slopes of w."""
    return np.array([[load[0], -load[2]], [-load[2], load[1]]])


def crimping_factor(s: Floats, load: Load) -> float:
    """The least over directions n of nᵀ S n / nᵀ N n: the root of det(S - λ N) = 0."""
    (sxx, sxy), (_, syy) = s.tolist()
    half, det = (sxx * load[1] + syy * load[0]) / 2 + sxy * load[2], sxx * syy - sxy**2
    inverse = half + math.sqrt(max(half**2 - det * (load[0] * load[1] - load[2] ** 2), 0.0))
    return det / inverse if inverse > 0 else math.inf


def governing_cases(
    panel: Panel, cases: Mapping[int, Load] | Screen, accuracy: float
) -> list[tuple[int, Buckled]]:
    """How the load cases that are near to governing buckle, least first. That one meets `accuracy`.

    The others are refined only until it is plain that they do not, and keep an `excess`.
    """

    def steps(given: Load, ceiling: float) -> Iterator[Buckled]:
        load, buckled = loads.counted_load(given, loads.MAX_TENSION) or given, None
        for buckled in _refine(panel, load, accuracy, ceiling):
            yield buckled
        if buckled and buckled.excess:
            yield _eased(panel, buckled, accuracy, given)

    loads.check_aspect(panel.a, panel.b)
    screen, stiffness = cases if isinstance(cases, Screen) else Screen(cases), np.zeros((5, 5))
    stiffness[CURVATURES, CURVATURES], stiffness[SHEARS, SHEARS] = panel.d, panel.s
    with one_thread():
        found = screen.search(None if accuracy == BOUND else stiffness, steps).solutions
    ranked = sorted(found.items(), key=lambda case: (case[1].factor, case[0]))
    return [case for case in ranked if case[1].factor <= NEAR_GOVERNING * ranked[0][1].factor]


def _eased(panel: Panel, stuck: Buckled, accuracy: float, given: Load) -> Buckled:
    """Where tension makes the waves too short to follow, less of it is counted, which is safe."""
    load = stuck.load
    while loads.is_stretched(load):
        compression, tension = loads.principal(load)
        load = loads.counted_load(load, tension / compression / 3) or load
        *_, last = _refine(panel, load, accuracy, math.inf)
        if not last.excess:
            return last
    raise loads.not_converged(panel.a, panel.b, panel.edges, given)


def _refine(panel: Panel, load: Load, accuracy: float, ceiling: float) -> Iterator[Buckled]:
    """On ever finer grids, until one has converged. Nothing if the first is above `ceiling`."""
    strains = three_fields.strain_map(panel.a, panel.b)
    bending, shear, slopes = strains[CURVATURES], strains[SHEARS], strains[SLOPES]
    stiffness = bending.T @ panel.d @ bending + shear.T @ panel.s @ shear
    forces = slopes.T @ force_matrix(load) @ slopes
    work = forces[[-2, -2, -1], [-2, -1, -1]]
    crimping = crimping_factor(panel.s, load)
    steps = _first_steps(panel, load, accuracy)
    grid = _grid_at(panel, steps)

    def factorise(shift: float) -> Floats | None:
        cholesky, failed = lapack.dpbtrf(grid.band(stiffness - shift * forces), 1, overwrite_ab=1)
        return None if failed else cholesky

    def iterate(block: Floats, shift: float, high: float, within: float) -> Modes:
        return lowest_modes(
            factorise, lambda v: grid.times_slopes(work, v), block, shift, high, within
        )

    if ceiling < NEAR_CRIMPING * crimping and factorise(ceiling) is not None:
        return
    _, i, j = grid.places
    block = np.cos(np.outer(np.arange(len(i)) ** 2, np.arange(1.0, MODES + 1)))
    block /= (1.0 + i + j)[:, None]
    guess = min(loads.first_guess(panel.d, panel.a, panel.b, load), ceiling / 2, crimping / 2)
    modes = iterate(block, guess, crimping, 2 * ROUGHLY)
    factors, change = [min(modes.factors[0], crimping)], 1 - 1 / FAR_ABOVE
    least_steps = 2 * (factors[0] > NEAR_CRIMPING * crimping) + 1
    while True:
        settled = accuracy == BOUND or (change <= accuracy and len(factors) > least_steps)
        excess = 0.0 if settled else max(3 * change, accuracy) if factors[1:] else change
        yield Buckled(float(factors[-1]), excess, crimping <= modes.factors[0], load, grid, modes)
        steps = [step + 2 for step in steps]
        if settled or _is_too_large(panel, steps):
            return
        coarser, grid = grid, _grid_at(panel, steps)
        expected = max(min(change / 4, ROUGHLY / 2), accuracy)
        block = grid.carry(modes.block, coarser)
        modes = iterate(block, factors[-1] * (1 - expected), factors[-1], ROUGHLY)
        factor = min(modes.factors[0], factors[-1])
        if modes.factors[-1] - modes.low < SEPARATED * (factor - modes.low):
            # Many modes crowd together, as in a long plate, so only a near shift tells them apart.
            modes = iterate(modes.block, factor * (1 - expected / 4), factor, accuracy / 4)
        elif modes.low < factor * (1 - accuracy) and factor > factors[-1] * (1 - accuracy):
            # It seems to have converged: rule out a mode that the block has missed.
            modes = iterate(modes.block, factor * (1 - accuracy), factor, accuracy)
        factors.append(min(modes.factors[0], crimping, factors[-1]))
        change = 1 - factors[-1] / factors[-2]


def _first_steps(panel: Panel, load: Load, accuracy: float) -> list[int]:
    """Places in DEGREES: enough for the waves, and to begin to see any boundary layer.

    A free or soft edge has a layer about a thickness wide. A grid that cannot see it at all would
    seem to have converged.
    """
    waves = loads.expected_waves(panel.d, panel.a, panel.b, load)
    width = math.sqrt(panel.d[2, 2] / max(panel.s[0, 0], panel.s[1, 1]))
    steps = []
    for side, ends, count in zip(
        panel[:2], (panel.edges[::2], panel.edges[1::2]), waves, strict=True
    ):
        degree = (6 if accuracy < ESTIMATE else 4) + 1.8 * count
        layered = "F" in ends or (panel.soft and "S" in ends)
        if layered and 8 * width > accuracy * side:  # else the whole layer is too small to matter
            degree = max(degree, min(LAYER_DEGREE * math.sqrt(side / width), MAX_LAYER_DEGREE))
        steps.append(min(bisect_left(DEGREES, degree), len(DEGREES) - 5))
    while _is_too_large(panel, [step + 2 for step in steps]):
        steps = [max(step - 1, 0) for step in steps]
    return steps


def _is_too_large(panel: Panel, steps: list[int]) -> bool:
    if max(steps) >= len(DEGREES):
        return True
    fewer, more = sorted(DEGREES[step] for step in steps)
    return 3 * fewer * more * fewer * (3 if panel.edges[:2] == panel.edges[2:] else 6) > MAX_BAND


def _grid_at(panel: Panel, steps: list[int]) -> Grid:
    return three_fields.grid(panel.edges, panel.soft, DEGREES[steps[0]], DEGREES[steps[1]])
