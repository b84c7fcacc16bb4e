"""What the failure criteria share. This is plain scalar code, which the search compiles."""

import math
from typing import NamedTuple

FAILURE_MODES = (
    *("fibre", "transverse", "shear"),
    *("fibre tension", "fibre compression", "matrix tension", "matrix compression"),
    *("matrix A", "matrix B", "matrix C"),  # Puck's
)
FIBRE, TRANSVERSE, SHEAR = range(3)
FIBRE_TENSION, FIBRE_COMPRESSION, MATRIX_TENSION, MATRIX_COMPRESSION = range(3, 7)
MATRIX_A, MATRIX_B, MATRIX_C = range(7, 10)

Triple = tuple[float, float, float]
Exposure = tuple[float, int, Triple]  # its value, its place in FAILURE_MODES, and its gradient
Limits = tuple[tuple[float | None, ...], tuple[float, float]]


class Envelope(NamedTuple):
    """A failure criterion for one ply, the safety factor included."""

    criterion: int  # its place in CRITERIA
    q11: float  # the ply's stiffness, in MPa
    q12: float
    q22: float
    q66: float
    fibre_tension: float  # this and the next four are reciprocals of the limits
    fibre_compression: float
    transverse_tension: float
    transverse_compression: float
    shear: float
    first_constant: float  # the criterion's own
    second_constant: float
    woven: bool


def ply_strain(strain: Triple, cos2: float, sin2: float) -> Triple:
    """ε1, ε2 and γ12 of a ply at θ, from the laminate's εx, εy and γxy (Eq. 4)."""
    ex, ey, gxy = strain
    mean, swing = (ex + ey) / 2, ((ex - ey) * cos2 + gxy * sin2) / 2
    return mean + swing, mean - swing, (ey - ex) * sin2 + gxy * cos2


def times_stiffness(ply: Envelope, v: Triple) -> Triple:
    """Turns strains into stresses, and a gradient by the stresses into one by the strains."""
    return ply.q11 * v[0] + ply.q12 * v[1], ply.q12 * v[0] + ply.q22 * v[1], ply.q66 * v[2]


def nearest_limit(ply: Envelope, v: Triple) -> Exposure:
    """Of three stresses or strains that each have their own limits. The gradient is by them."""
    p1 = ply.fibre_tension if v[0] > 0 else -ply.fibre_compression
    p2 = ply.transverse_tension if v[1] > 0 else -ply.transverse_compression
    p6 = ply.shear if v[2] > 0 else -ply.shear
    if p1 * v[0] >= max(p2 * v[1], p6 * v[2]):
        return p1 * v[0], FIBRE, (p1, 0.0, 0.0)
    if p2 * v[1] >= p6 * v[2]:
        return p2 * v[1], TRANSVERSE, (0.0, p2, 0.0)
    return p6 * v[2], SHEAR, (0.0, 0.0, p6)


def in_cloth(mode: int) -> int:
    """What fails across a cloth's warp is the fibres of its weft."""
    if mode == MATRIX_TENSION:
        return FIBRE_TENSION
    if mode == MATRIX_COMPRESSION:
        return FIBRE_COMPRESSION
    return FIBRE if mode == TRANSVERSE else mode


def widest_limits(ply: Envelope) -> Triple:
    """Along the fibres, across them and in shear, whatever the sign."""
    along = 1 / min(ply.fibre_tension, ply.fibre_compression)
    return along, 1 / min(ply.transverse_tension, ply.transverse_compression), 1 / ply.shear


def stress_norm(stress: Triple) -> float:
    """sqrt(σ1² + σ2² + 2 τ²), which is the same in all axes."""
    return math.sqrt(stress[0] ** 2 + stress[1] ** 2 + 2 * stress[2] ** 2)
