"""Buckling of a simply supported plate under Nx and Ny, in closed form (Eq. 1).

With D16 and D26 neglected, the plane of a mode is `c0 + c1 ξ1D + c2 ξ2D`.
Apart from `has_closed_form`, this is plain scalar code, which the search compiles.
"""

import math

from plysweep.laminate.lamination import ONE, POINT, XI1_D, XI2_D, Floats
from plysweep.laminate.stiffness import Invariants

# Compression under this share of the tension across it is rounding noise, not a load.
NEGLIGIBLE = 1e-12

# A table of planes has a row for each shape: its plane, its half-waves and its load case.
MODE_M, MODE_N, CASE, PLANE_COLUMNS = range(POINT, POINT + 4)


def has_closed_form(u: Invariants, edges: str) -> bool:
    """Whether `mode_planes` applies without shear. It needs D12 + 2 D66 >= 0, as in real plies."""
    return edges == "SSSS" and u.u1 >= 3 * abs(u.u3)


def half_wave_range(u: Invariants, aspect: float, along: float, across: float) -> tuple[int, int]:
    """The first and last m for which mode (m, 1) can govern some layup.

    Eq. 1 has one minimum in m, where (m b / a)² = sqrt(ρ² + (D22 - 2 ρ H) / D11) - ρ, with
    ρ = Ny / Nx and H = D12 + 2 D66. The fraction in it is a ratio of functions linear in (ξ1, ξ2),
    so it is extreme at a corner of a polygon that holds every layup: here, the plies at 0°, 45°
    and 90° and the crossings of the tangents to the parabola ξ2 = 2 ξ1² - 1 between them.
    """
    if along <= NEGLIGIBLE * abs(across):
        return 1, 1
    ratio = across / along
    least, most = math.inf, 0.0
    for xi1, xi2 in ((1.0, 1.0), (0.5, -1.0), (-0.5, -1.0), (-1.0, 1.0)):
        d11 = u.u1 + u.u2 * xi1 + u.u3 * xi2
        d22 = u.u1 - u.u2 * xi1 + u.u3 * xi2
        square = ratio**2 + (d22 - 2 * ratio * (u.u1 - 3 * u.u3 * xi2)) / d11
        waves = aspect * math.sqrt(max(math.sqrt(max(square, 0.0)) - ratio, 0.0))
        least, most = min(least, waves), max(most, waves)
    return max(1, int(least)), int(most) + 1


def mode_planes(
    u: Invariants, a: float, b: float, loads: Floats, m: int, n: int, out: Floats
) -> int:
    """Count the modes that can govern each load case, or mode (m, n) alone if m is not 0.

    Writes as many of their planes as fit into `out`, which must be zero, for h³ / 12 = 1. The
    governing mode has m = 1 or n = 1: docs/theory.md shows why.
    """
    count = 0
    for case in range(len(loads)):
        nx, ny = loads[case, 0], loads[case, 1]
        if m:
            count += add_mode(u, a, b, loads, case, m, n, out[count:])
        elif max(nx, ny) > -NEGLIGIBLE * min(nx, ny):
            first_m, last_m = half_wave_range(u, a / b, nx, ny)
            first_n, last_n = half_wave_range(u, b / a, ny, nx)
            for waves in range(first_m, last_m + 1):
                count += add_mode(u, a, b, loads, case, waves, 1, out[count:])
            for waves in range(max(first_n, 2) if first_m == 1 else first_n, last_n + 1):
                count += add_mode(u, a, b, loads, case, 1, waves, out[count:])
    return count


def add_mode(
    u: Invariants, a: float, b: float, loads: Floats, case: int, m: int, n: int, out: Floats
) -> int:
    """1 if the loads do work on mode (m, n). Its plane then goes to `out[0]`, if there is one."""
    along, across = (m / a) ** 2, (n / b) ** 2
    work = (loads[case, 0] * along + loads[case, 1] * across) / math.pi**2
    if work <= NEGLIGIBLE * abs(loads[case, 0]) * along:
        return 0
    if len(out):
        out[0, ONE] = u.u1 * (along + across) ** 2 / work
        out[0, XI1_D] = u.u2 * (along**2 - across**2) / work
        out[0, XI2_D] = u.u3 * (along**2 - 6 * along * across + across**2) / work
        out[0, MODE_M], out[0, MODE_N], out[0, CASE] = m, n, case
    return 1
