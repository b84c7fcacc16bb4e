"""The two load factors, as the kernels evaluate them."""

import math
from typing import NamedTuple

import numpy as np

from plysweep.laminate.modes import mode_plane, mode_planes
from plysweep.laminate.stiffness import Floats, Invariants
from plysweep.laminate.strength import Envelope, Triple, exposure, ply_strain
from plysweep.search.jit import in_place, kernel
from plysweep.search.space import Ints, Space

TIE = 1 + 1e-12  # factors this close are equal
PLANE_COLUMNS = 6  # c0, c1, c2, m, n, load case


class Problem(NamedTuple):
    """What the kernels know of the plate, its loads and its material."""

    planes: Floats  # a row for each known buckling shape, for h³ / 12 = 1
    loads: Floats  # a row (nx, ny, nxy) for each load case
    u: Invariants
    limits: Envelope
    thickness: float


@kernel
def closed_form_planes(u: Invariants, a: float, b: float, loads: Floats, m: int, n: int) -> Floats:
    """The planes of every mode that can govern, or of mode (m, n) alone if m is not 0."""
    planes = np.empty((32 * len(loads), PLANE_COLUMNS))
    while True:
        count = 0
        for case in range(len(loads)):
            nx, ny, free = loads[case, 0], loads[case, 1], planes[count:]
            if m:
                free[0, 0], free[0, 1], free[0, 2] = mode_plane(u, a, b, nx, ny, m, n)
                free[0, 3], free[0, 4] = m, n
                found = 1 if free[0, 0] < math.inf else 0
            else:
                found = mode_planes(u, a, b, nx, ny, free)
            for row in range(min(found, len(free))):
                free[row, 5] = case
            count += found
        if count <= len(planes):
            return planes[:count]
        planes = np.empty((count, PLANE_COLUMNS))


@in_place
def buckling(problem: Problem, y1: float, y2: float) -> tuple[float, int]:
    """The least factor over the planes at ξ1D = y1 and ξ2D = y2 (Eq. 2), and which plane."""
    planes = problem.planes
    least, which = math.inf, -1
    for row in range(len(planes)):
        factor = planes[row, 0] + planes[row, 1] * y1 + planes[row, 2] * y2
        if factor < least:
            least, which = factor, row
    return least * problem.thickness**3 / 12, which


@in_place
def scaled_plane(problem: Problem, which: int) -> Triple:
    """At the laminate's own thickness."""
    plane, cube = problem.planes[which], problem.thickness**3 / 12
    return plane[0] * cube, plane[1] * cube, plane[2] * cube


@in_place
def laminate_strain(problem: Problem, case: int, x1: float, x2: float) -> Triple:
    """εx, εy and γxy of a balanced laminate with ξ1A = x1 and ξ2A = x2 (Eq. 3)."""
    u, load, h = problem.u, problem.loads[case], problem.thickness
    a11, a22 = u.u1 + u.u2 * x1 + u.u3 * x2, u.u1 - u.u2 * x1 + u.u3 * x2
    a12, a66 = u.u4 - u.u3 * x2, u.u5 - u.u3 * x2
    scale = -1 / (h * (a11 * a22 - a12 * a12))  # loads are positive in compression
    return (
        (a22 * load[0] - a12 * load[1]) * scale,
        (a11 * load[1] - a12 * load[0]) * scale,
        load[2] / (h * a66),
    )


class Failure(NamedTuple):
    """The ply that is nearest to failing."""

    exposure: float
    case: int
    kind: int
    sign: float
    mode: int


@in_place
def kind_failure(
    problem: Problem, space: Space, kind: int, case: int, strain: Triple, worst: Failure
) -> Failure:
    """`worst`, unless plies of `kind`, of either sign, are more exposed by `strain`."""
    ply = space.kinds[kind]
    for sign in (1.0, -1.0):
        value, mode, _ = exposure(
            problem.limits, ply_strain(strain, ply["cos2"], sign * ply["sin2"])
        )
        if value > worst.exposure:
            worst = Failure(value, case, kind, sign, mode)
        if strain[2] == 0 or ply["sin2"] == 0:
            break
    return worst


@in_place
def first_failure(problem: Problem, space: Space, counts: Ints, x1: float, x2: float) -> Failure:
    """Over all load cases, among the `outer` plies and the kinds whose count is not zero."""
    worst = Failure(0.0, 0, -1, 1.0, 0)
    for case in range(len(problem.loads)):
        strain = laminate_strain(problem, case, x1, x2)
        for kind in range(len(space.kinds)):
            if counts[kind] or space.kinds[kind]["outer"]:
                worst = kind_failure(problem, space, kind, case, strain, worst)
    return worst


@in_place
def failure_of_counts(problem: Problem, space: Space, counts: Ints) -> Failure:
    """Strength depends on the ply counts alone (Eq. 5)."""
    x1, x2 = in_plane_point(space, counts)
    return first_failure(problem, space, counts, x1, x2)


@in_place
def in_plane_point(space: Space, counts: Ints) -> tuple[float, float]:
    """ξ1A and ξ2A."""
    x1, x2 = space.outer[0], space.outer[1]
    for kind in range(len(space.kinds)):
        share = counts[kind] * space.kinds[kind]["plies"] / space.plies
        x1 += share * space.kinds[kind]["cos2"]
        x2 += share * space.kinds[kind]["cos4"]
    return x1, x2


@in_place
def bending_point(space: Space, path: Ints) -> tuple[float, float]:
    """ξ1D and ξ2D."""
    y1, y2 = space.outer[2], space.outer[3]
    for position in range(len(path)):
        ply = space.kinds[space.symbols[path[position]]["kind"]]
        y1 += space.weights[position] * ply["cos2"]
        y2 += space.weights[position] * ply["cos4"]
    return y1, y2


@in_place
def count_kinds(space: Space, path: Ints, counts: Ints) -> None:
    for kind in range(len(counts)):
        counts[kind] = 0
    for symbol in path:
        counts[space.symbols[symbol]["kind"]] += 1


def load_factor(problem: Problem, space: Space, path: Ints) -> float:
    factors = assess(problem, space, path)
    return min(factors[0], factors[2])


@kernel
def assess(problem: Problem, space: Space, path: Ints) -> tuple[float, int, float, int, float, int]:
    """A path's buckling factor and plane; its strength factor, load case, ply angle and mode."""
    counts = np.empty(len(space.kinds), np.int64)
    count_kinds(space, path, counts)
    y1, y2 = bending_point(space, path)
    factor, plane = buckling(problem, y1, y2)
    failure = failure_of_counts(problem, space, counts)
    angle = failure.sign * space.kinds[failure.kind]["angle"]
    return factor, plane, 1 / failure.exposure, failure.case, angle, failure.mode
