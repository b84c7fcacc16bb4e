"""What the Ritz method needs to know of a load, under either theory."""

import math

from plysweep.errors import InputError, PlysweepError
from plysweep.laminate.buckling.closed_form import NEGLIGIBLE
from plysweep.laminate.lamination import Floats
from plysweep.limits import MAX_RITZ_ASPECT_RATIO

Load = tuple[float, float, float]  # Nx and Ny, compression positive, and Nxy

# Tension stiffens the plate but shortens the waves. More than this many times the principal
# compression is not counted, which can only lower the factor.
MAX_TENSION = 100.0
SOME_TENSION = 3.0  # up to this, the waves are not costly to find


def principal(load: Load) -> tuple[float, float]:
    """The greatest compression and the greatest tension."""
    mean, radius = (load[0] + load[1]) / 2, math.hypot((load[0] - load[1]) / 2, load[2])
    return radius + mean, radius - mean


def is_stretched(load: Load) -> bool:
    """Whether tension is so much the greater part of a load that its waves are costly to find."""
    compression, tension = principal(load)
    return tension > SOME_TENSION * compression


def counted_load(load: Load, most_tension: float) -> Load | None:
    """With the same compression and at most so many times that in tension. None if it has none."""
    compression, tension = principal(load)
    if compression <= NEGLIGIBLE * tension:
        return None
    if tension <= most_tension * compression:
        return load
    kept = (1 + most_tension) * compression / (compression + tension)
    base = (1 - kept) * compression
    return base + kept * load[0], base + kept * load[1], kept * load[2]


def expected_waves(d: Floats, a: float, b: float, load: Load) -> tuple[float, float]:
    """The half-waves each way: those of a long plate, and those that tension adds.

    Its wrinkles run along the tension, about sqrt(2 tension / compression) to their own length.
    """
    compression, tension = principal(load)
    turn = math.atan2(-2 * load[2], load[0] - load[1]) / 2  # from x to the compression
    cos, sin = abs(math.cos(turn)), abs(math.sin(turn))
    wrinkles = math.sqrt(2 * max(tension, 0.0) / compression) * max(sin / a, cos / b)
    aspect = a / b * (d[1, 1] / d[0, 0]) ** 0.25
    along = math.hypot(max(aspect, 1), wrinkles * a * cos)
    return along, math.hypot(max(1 / aspect, 1), wrinkles * b * sin)


def first_guess(d: Floats, a: float, b: float, load: Load) -> float:
    """The factor of a long, simply supported plate under the principal compression, roughly."""
    return 40 * math.sqrt(d[0, 0] * d[1, 1]) / min(a, b) ** 2 / principal(load)[0]


def check_aspect(a: float, b: float) -> None:
    if max(a / b, b / a) > MAX_RITZ_ASPECT_RATIO * (1 + 1e-9):
        raise InputError(
            "with shear, with edges other than SSSS or under the refined theory, the longer side "
            f"may be at most {MAX_RITZ_ASPECT_RATIO:g} times the shorter, not "
            f"{max(a / b, b / a):g}: shorten it"
        )


def not_converged(a: float, b: float, edges: str, load: Load) -> PlysweepError:
    return PlysweepError(
        f"the buckling factor of a {a:g} by {b:g} mm plate with edges {edges} does not converge "
        f"under (Nx, Ny, Nxy) = {tuple(load)}: shorten the plate, or leave out some of the tension"
    )
