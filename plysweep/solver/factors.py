"""The buckling and strength factors, as the kernels evaluate them."""

import math
from typing import NamedTuple

import numpy as np

from plysweep.laminate.buckling.closed_form import PLANE_COLUMNS, mode_planes
from plysweep.laminate.buckling.estimate import Rigidity, sine_estimate, twist_share
from plysweep.laminate.failure import exposure
from plysweep.laminate.failure.envelope import Envelope, Triple, ply_strain
from plysweep.laminate.lamination import (
    BENDING,
    POINT,
    XI1_A,
    XI1_D,
    XI2_A,
    XI2_D,
    XI3_D,
    XI4_D,
    Floats,
)
from plysweep.laminate.stiffness import Invariants
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.compiler import in_place, in_place_kernel
from plysweep.solver.separation import Oracle, known_planes, separate

TIE = 1 + 1e-12  # factors this close are equal
USUAL_MODES = 32  # that can govern one load case; if there are more, they are listed twice


class Problem(NamedTuple):
    """What the kernels know of the plate, its loads and its material."""

    oracle: Oracle
    loads: Floats  # a row (nx, ny, nxy) for each load case
    u: Invariants
    envelope: Envelope
    thickness: float


class Failure(NamedTuple):
    """The ply that is nearest to failing."""

    exposure: float
    case: int
    kind: int
    sign: float
    mode: int


def closed_form_planes(u: Invariants, a: float, b: float, loads: Floats, m: int, n: int) -> Floats:
    """The planes of every mode that can govern, or of mode (m, n) alone if m is not 0."""
    planes = np.zeros((USUAL_MODES * len(loads), PLANE_COLUMNS))
    if (count := _mode_planes(u, a, b, loads, m, n, planes)) > len(planes):
        _mode_planes(u, a, b, loads, m, n, planes := np.zeros((count, PLANE_COLUMNS)))
    return planes[:count]


_mode_planes = in_place_kernel(mode_planes)


@in_place
def height(plane: Floats, point: Floats) -> float:
    """`plane · point`."""
    total = 0.0
    for i in range(POINT):
        total += plane[i] * point[i]
    return total


@in_place
def buckling(problem: Problem, point: Floats) -> tuple[float, int]:
    """The least factor over the planes at a point (Eq. 2), and which plane; -1 if there is none."""
    least, which = math.inf, -1
    for row in range(known_planes(problem.oracle)):
        factor = height(problem.oracle.planes[row], point)
        if factor < least:
            least, which = factor, row
    return least * problem.thickness**3 / 12, which


@in_place
def probe(problem: Problem, point: Floats, factor: float) -> int:
    """Look for planes that are under `factor` at a point. Gives the work that this took."""
    return separate(problem.oracle, point, factor / (problem.thickness**3 / 12))


@in_place
def copy_plane(problem: Problem, which: int, out: Floats) -> None:
    """Write a plane to `out`, as a factor on the loads."""
    for i in range(POINT):
        out[i] = problem.oracle.planes[which, i] * (problem.thickness**3 / 12)


@in_place
def laminate_strain(problem: Problem, case: int, point: Floats) -> Triple:
    """εx, εy and γxy of a balanced laminate (Eq. 3)."""
    u, load, h = problem.u, problem.loads[case], problem.thickness
    x1, x2 = point[XI1_A], point[XI2_A]
    a11, a22 = u.u1 + u.u2 * x1 + u.u3 * x2, u.u1 - u.u2 * x1 + u.u3 * x2
    a12, a66 = u.u4 - u.u3 * x2, u.u5 - u.u3 * x2
    scale = -1 / (h * (a11 * a22 - a12 * a12))  # loads are positive in compression
    return (
        (a22 * load[0] - a12 * load[1]) * scale,
        (a11 * load[1] - a12 * load[0]) * scale,
        load[2] / (h * a66),
    )


@in_place
def kind_failure(
    problem: Problem, space: Space, kind: int, case: int, strain: Triple, worst: Failure
) -> Failure:
    """`worst`, unless plies of `kind`, of either sign, are more exposed by `strain`."""
    ply = space.kinds[kind]
    for sign in (1.0, -1.0):
        own = ply_strain(strain, ply["cos2"], sign * ply["sin2"])
        value, mode, _ = exposure(problem.envelope, own)
        if value > worst.exposure:
            worst = Failure(value, case, kind, sign, mode)
        if strain[2] == 0 or ply["sin2"] == 0:
            break
    return worst


@in_place
def first_failure(problem: Problem, space: Space, counts: Ints | Floats, point: Floats) -> Failure:
    """Eq. 5: over all load cases, among the `outer` plies and the kinds whose count is not 0."""
    worst = Failure(np.float64(0), 0, -1, 1.0, 0)  # its reciprocal is infinite, in Python too
    for case in range(len(problem.loads)):
        strain = laminate_strain(problem, case, point)
        for kind in range(len(space.kinds)):
            if counts[kind] or space.kinds[kind]["outer"]:
                worst = kind_failure(problem, space, kind, case, strain, worst)
    return worst


@in_place
def locate_counts(space: Space, counts: Ints | Floats, point: Floats) -> None:
    """Set `point` to the in-plane parameters of the counts, and the bending of the outer plies."""
    for i in range(POINT):
        point[i] = space.outer[i]
    for kind in range(len(space.kinds)):
        share = counts[kind] * space.kinds[kind]["plies"] / space.plies
        point[XI1_A] += share * space.kinds[kind]["cos2"]
        point[XI2_A] += share * space.kinds[kind]["cos4"]


@in_place
def add_bending(space: Space, symbol: int, share: float, point: Floats) -> None:
    """Add to `point` plies of `symbol` that have this share of the bending stiffness."""
    for i in range(POINT - BENDING):
        point[BENDING + i] += share * space.harmonics[symbol, i]


@in_place
def bending_gain(space: Space, symbol: int, plane: Floats) -> float:
    """What plies of `symbol` add to a plane's height, for each share of the bending stiffness."""
    gain = 0.0
    for i in range(POINT - BENDING):
        gain += plane[BENDING + i] * space.harmonics[symbol, i]
    return gain


@in_place
def count_kinds(space: Space, path: Ints, counts: Ints | Floats) -> None:
    """Fill `counts` with the positions that each kind has in `path`."""
    for kind in range(len(space.kinds)):
        counts[kind] = 0
    for symbol in path:
        counts[space.symbols[symbol]["kind"]] += 1


@in_place
def locate(space: Space, path: Ints, counts: Ints | Floats, point: Floats) -> None:
    """Fill `counts` and `point` with those of a path."""
    count_kinds(space, path, counts)
    locate_counts(space, counts, point)
    d1 = d2 = d3 = d4 = 0.0
    for position in range(len(path)):
        own, share = space.harmonics[path[position]], space.weights[position]
        d1, d2, d3, d4 = (
            d1 + share * own[0],
            d2 + share * own[1],
            d3 + share * own[2],
            d4 + share * own[3],
        )
    point[XI1_D] += d1
    point[XI2_D] += d2
    point[XI3_D] += d3
    point[XI4_D] += d4


@in_place_kernel
def assess(
    problem: Problem, space: Space, path: Ints, scratch: Floats
) -> tuple[float, int, float, int, float, int]:
    """A path's buckling factor and plane; its strength factor, load case, ply angle and mode.

    `scratch` has room for a point and for the counts.
    """
    locate(space, path, scratch[POINT:], scratch)
    factor, plane = buckling(problem, scratch)
    failure = first_failure(problem, space, scratch[POINT:], scratch)
    angle = failure.sign * space.kinds[failure.kind]["angle"]
    return factor, plane, 1 / failure.exposure, failure.case, angle, failure.mode


@in_place_kernel
def closed_form_estimate(
    u: Invariants,
    d_terms: Floats,
    s_terms: Floats,
    point: tuple[float, ...],
    h: float,
    a: float,
    b: float,
    loads: Floats,
) -> tuple[float, float, float]:
    """The two factors of `estimate.sine_estimate`, and the layup's `estimate.twist_share`."""
    d11 = d12 = d22 = d66 = d16 = d26 = sx = sy = 0.0
    for term in range(POINT):
        d, bent, sheared = d_terms[term], point[term] * h**3 / 12, point[term] * h
        d11, d12, d22 = d11 + bent * d[0, 0], d12 + bent * d[0, 1], d22 + bent * d[1, 1]
        d66, d16, d26 = d66 + bent * d[2, 2], d16 + bent * d[0, 2], d26 + bent * d[1, 2]
        sx, sy = sx + sheared * s_terms[term, 0, 0], sy + sheared * s_terms[term, 1, 1]
    rigidity = Rigidity(d11, d12, d22, d66, d16, d26, sx, sy)
    plain, coupled = sine_estimate(u, rigidity, a, b, loads)
    return plain, coupled, twist_share(rigidity)
