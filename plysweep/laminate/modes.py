"""Buckling of a simply supported plate under Nx and Ny, in closed form (Eq. 1).

With D16 and D26 neglected, the factor of any one deflected shape is linear in the bending
lamination parameters: `c0 + c1 ξ1 + c2 ξ2`. The three coefficients are that shape's *plane*.
Apart from `has_closed_form`, this is plain scalar code, which the search compiles.
"""

import math

from plysweep.laminate.stiffness import Floats, Invariants

# Compression under this share of the tension across it is rounding noise, not a load.
NEGLIGIBLE = 1e-12


def has_closed_form(u: Invariants, edges: str, nxy: float) -> bool:
    """Whether `mode_planes` applies. It needs D12 + 2 D66 >= 0, as every real ply has."""
    return edges == "SSSS" and nxy == 0 and u.u1 >= 3 * abs(u.u3)


def mode_plane(
    u: Invariants, a: float, b: float, nx: float, ny: float, m: int, n: int
) -> tuple[float, float, float]:
    """The plane of mode (m, n), for a plate with h³ / 12 = 1. Infinite if the loads do no work."""
    along, across = (m / a) ** 2, (n / b) ** 2
    work = (nx * along + ny * across) / math.pi**2
    if work <= NEGLIGIBLE * abs(nx) * along:
        return math.inf, 0.0, 0.0
    return (
        u.u1 * (along + across) ** 2 / work,
        u.u2 * (along**2 - across**2) / work,
        u.u3 * (along**2 - 6 * along * across + across**2) / work,
    )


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


def mode_planes(u: Invariants, a: float, b: float, nx: float, ny: float, out: Floats) -> int:
    """Write a row (c0, c1, c2, m, n) for each mode that can govern, and count them.

    Rows that do not fit in `out` are counted all the same. The governing mode has m = 1 or n = 1:
    docs/theory.md shows why.
    """
    count = 0
    if max(nx, ny) <= -NEGLIGIBLE * min(nx, ny):
        return count
    first_m, last_m = half_wave_range(u, a / b, nx, ny)
    first_n, last_n = half_wave_range(u, b / a, ny, nx)
    if first_m == 1:
        first_n = max(first_n, 2)
    lengthwise = last_m - first_m + 1
    for i in range(lengthwise + last_n - first_n + 1):
        m, n = (first_m + i, 1) if i < lengthwise else (1, first_n + i - lengthwise)
        c0, c1, c2 = mode_plane(u, a, b, nx, ny, m, n)
        if c0 == math.inf:
            continue
        if count < len(out):
            out[count, 0], out[count, 1], out[count, 2] = c0, c1, c2
            out[count, 3], out[count, 4] = m, n
        count += 1
    return count
