"""The refined factor of a simply supported plate without shear, in microseconds.

With hard supports and no D16 or D26, each sine mode (m, n) has a closed form. D16 and D26 couple
it to the modes (p, q) with m + p and n + q odd, and lower it by a second-order perturbation.
The loss is under the square of `twist_share`; for shares up to 0.5 the estimate is within 0.3%.
This is plain scalar code, which the search compiles.
"""

import math
from typing import NamedTuple

from plysweep.laminate.buckling.closed_form import NEGLIGIBLE, half_wave_range
from plysweep.laminate.lamination import Floats
from plysweep.laminate.stiffness import Invariants

COUPLED_WAVES = 12  # beyond the mode's own, each way
TAIL = 1.1  # the sum over those falls short by about this, as it converges like 1 / waves
EXTRA_WAVES = 40  # past four times the classical number and these, a mode is as good as crimping


class Rigidity(NamedTuple):
    """D in N·mm, and S in N/mm."""

    d11: float
    d12: float
    d22: float
    d66: float
    d16: float
    d26: float
    sx: float
    sy: float


def sine_estimate(
    u: Invariants, r: Rigidity, a: float, b: float, loads: Floats
) -> tuple[float, float]:
    """The least factor without D16 and D26, and about what it is with them."""
    plain, coupled = math.inf, math.inf
    for case in range(len(loads)):
        nx, ny = loads[case, 0], loads[case, 1]
        if max(nx, ny) <= -NEGLIGIBLE * min(nx, ny):
            continue
        crimping = 1 / max(nx / r.sx, ny / r.sy)
        plain, coupled = min(plain, crimping), min(coupled, crimping)
        for turned in (False, True):  # the governing mode has m = 1 or n = 1
            first, last = (
                half_wave_range(u, b / a, ny, nx) if turned else half_wave_range(u, a / b, nx, ny)
            )
            least, best = math.inf, first
            for waves in range(first, 4 * last + EXTRA_WAVES):
                m, n = (1, waves) if turned else (waves, 1)
                factor = sine_mode(r, math.pi * m / a, math.pi * n / b, nx, ny)[0]
                if factor < least:
                    least, best = factor, waves
                elif waves > last:
                    break
            plain = min(plain, least)
            for waves in (best, best + 1, max(best - 1, 1)):
                m, n = (1, waves) if turned else (waves, 1)
                factor = sine_mode(r, math.pi * m / a, math.pi * n / b, nx, ny)[0]
                if factor * (1 - twist_share(r) ** 2) < coupled:
                    coupled = min(coupled, factor * (1 - coupling_loss(r, a, b, nx, ny, m, n)))
    return plain, coupled


def twist_share(r: Rigidity) -> float:
    """The greatest share of any shape's bending energy that D16 and D26 can add or take away."""
    cross = r.d22 * r.d16**2 - 2 * r.d12 * r.d16 * r.d26 + r.d11 * r.d26**2
    return math.sqrt(cross / (r.d11 * r.d22 - r.d12**2) / r.d66)


def rotation_stiffness(r: Rigidity, x: float, y: float) -> tuple[float, float, float]:
    """Of the amplitudes of φx and φy, at wave numbers x and y: the entries xx, xy and yy."""
    xy = (r.d12 + r.d66) * x * y
    return r.d11 * x * x + r.d66 * y * y + r.sx, xy, r.d66 * x * x + r.d22 * y * y + r.sy


def sine_mode(
    r: Rigidity, x: float, y: float, nx: float, ny: float
) -> tuple[float, float, float, float]:
    """A mode's factor, and for a unit w its stiffness and the amplitudes of φx and φy."""
    xx, xy, yy = rotation_stiffness(r, x, y)
    det = xx * yy - xy * xy
    phi_x, phi_y = (xy * r.sy * y - yy * r.sx * x) / det, (xy * r.sx * x - xx * r.sy * y) / det
    stiffness = r.sx * x * (x + phi_x) + r.sy * y * (y + phi_y)
    work = nx * x * x + ny * y * y
    return stiffness / work if work > 0 else math.inf, stiffness, phi_x, phi_y


def coupling_loss(r: Rigidity, a: float, b: float, nx: float, ny: float, m: int, n: int) -> float:
    """The share of a mode's factor that D16 and D26 take: Σ fᵀ (K - λ G)⁻¹ f over its energy."""
    x0, y0 = math.pi * m / a, math.pi * n / b
    factor, energy, phi_x0, phi_y0 = sine_mode(r, x0, y0, nx, ny)
    moment, twist = -(r.d16 * x0 * phi_x0 + r.d26 * y0 * phi_y0), y0 * phi_x0 + x0 * phi_y0
    reach_m, reach_n = COUPLED_WAVES + 2 * min(m, 20), COUPLED_WAVES + 2 * min(n, 20)
    loss = 0.0
    for p in range(max(m - reach_m + 1, 1 - m % 2), m + reach_m, 2):
        for q in range(max(n - reach_n + 1, 1 - n % 2), n + reach_n, 2):
            x, y = math.pi * p / a, math.pi * q / b
            overlap = 16 / math.pi**2 / ((m * m - p * p) * (n * n - q * q))
            fx = overlap * (moment * y * m * n - r.d16 * x * twist * p * q)
            fy = overlap * (moment * x * m * n - r.d26 * y * twist * p * q)
            xx, xy, yy = rotation_stiffness(r, x, y)
            share = (yy * fx * fx - 2 * xy * fx * fy + xx * fy * fy) / (xx * yy - xy * xy)
            if p and q:
                _, stiffness, phi_x, phi_y = sine_mode(r, x, y, nx, ny)
                margin = stiffness - factor * (nx * x * x + ny * y * y)
                share += (fx * phi_x + fy * phi_y) ** 2 / margin if margin > 0 else 0.0
            loss += share if p and q else share / 2
    return TAIL * loss / energy
