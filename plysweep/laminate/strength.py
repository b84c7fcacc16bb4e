"""First-ply failure.

Every criterion is put as an *exposure*: the reciprocal of the factor by which a strain can grow
before the ply fails. `exposure` and `ply_strain` are plain scalar code, which the search compiles.
"""

import math
from typing import NamedTuple

from plysweep.errors import InputError
from plysweep.laminate.materials import Material
from plysweep.laminate.stiffness import reduced_stiffness

FAILURE_MODES = ("fibre", "transverse", "shear")

Triple = tuple[float, float, float]


class Envelope(NamedTuple):
    """A failure criterion for one ply, the safety factor included."""

    m11: float  # m11 to m66 turn ply strains into what is limited: the identity, or Q
    m12: float
    m22: float
    m66: float
    fibre_tension: float  # this and the next four are reciprocals of the limits
    fibre_compression: float
    transverse_tension: float
    transverse_compression: float
    shear: float
    tsai_wu: bool


def envelope(material: Material, criterion: str, safety_factor: float) -> Envelope:
    if missing := material.missing(criterion):
        raise InputError(f"{criterion} needs {', '.join(missing)} of material {material.name!r}")
    if criterion == "max-strain" and material.strain_limits:
        fibre, transverse, shear = material.strain_limits
        measure = (1.0, 0.0, 1.0, 1.0)
        limits = [fibre, fibre, transverse, transverse, shear]
    else:
        measure = reduced_stiffness(material)
        limits = [getattr(material, name) for name in ("Xt", "Xc", "Yt", "Yc", "S")]
    reciprocals = [safety_factor / limit for limit in limits]
    return Envelope._make([*measure, *reciprocals, criterion == "tsai-wu"])


def ply_strain(strain: Triple, cos2: float, sin2: float) -> Triple:
    """ε1, ε2 and γ12 of a ply at θ, from the laminate's εx, εy and γxy (Eq. 4)."""
    ex, ey, gxy = strain
    mean, swing = (ex + ey) / 2, ((ex - ey) * cos2 + gxy * sin2) / 2
    return mean + swing, mean - swing, (ey - ex) * sin2 + gxy * cos2


def exposure(limits: Envelope, strain: Triple) -> tuple[float, int, Triple]:
    """A ply's exposure, its index in FAILURE_MODES, and its gradient by the ply strains.

    Exposure is convex and grows in proportion to the strain. So `gradient · e` equals it at this
    strain, and is at most the exposure at any other strain e.
    """
    s1 = limits.m11 * strain[0] + limits.m12 * strain[1]
    s2 = limits.m12 * strain[0] + limits.m22 * strain[1]
    s6 = limits.m66 * strain[2]
    p1 = limits.fibre_tension if s1 > 0 else -limits.fibre_compression
    p2 = limits.transverse_tension if s2 > 0 else -limits.transverse_compression
    p6 = limits.shear if s6 > 0 else -limits.shear
    if p1 * s1 >= max(p2 * s2, p6 * s6):
        mode, p2, p6 = 0, 0.0, 0.0
    elif p2 * s2 >= p6 * s6:
        mode, p1, p6 = 1, 0.0, 0.0
    else:
        mode, p1, p2 = 2, 0.0, 0.0
    if limits.tsai_wu:
        p1, p2, p6 = tsai_wu_gradient(limits, s1, s2, s6)
    by_strain = (
        p1 * limits.m11 + p2 * limits.m12,
        p1 * limits.m12 + p2 * limits.m22,
        p6 * limits.m66,
    )
    return p1 * s1 + p2 * s2 + p6 * s6, mode, by_strain


def tsai_wu_gradient(limits: Envelope, s1: float, s2: float, s6: float) -> Triple:
    """By the stresses, of the exposure (L + sqrt(L² + 4 Q)) / 2.

    L and Q are the criterion's linear and quadratic parts, with F12 = -sqrt(F11 F22) / 2.
    """
    f1 = limits.fibre_tension - limits.fibre_compression
    f2 = limits.transverse_tension - limits.transverse_compression
    f11 = limits.fibre_tension * limits.fibre_compression
    f22 = limits.transverse_tension * limits.transverse_compression
    f12 = -math.sqrt(f11 * f22) / 2
    q1, q2, q6 = f11 * s1 + f12 * s2, f12 * s1 + f22 * s2, limits.shear * limits.shear * s6
    linear = f1 * s1 + f2 * s2
    root = math.sqrt(linear * linear + 4 * (q1 * s1 + q2 * s2 + q6 * s6))
    if root == 0:
        return 0.0, 0.0, 0.0
    value = (linear + root) / 2
    return (value * f1 + 2 * q1) / root, (value * f2 + 2 * q2) / root, 2 * q6 / root


def largest_stress(material: Material, criterion: str, limits: Envelope) -> float:
    """A bound on sqrt(σ1² + σ2² + 2 τ²) inside the envelope, in MPa."""
    first = 1 / min(limits.fibre_tension, limits.fibre_compression)
    second = 1 / min(limits.transverse_tension, limits.transverse_compression)
    shear = 1 / limits.shear
    if limits.tsai_wu:
        # Scaled by sqrt(F11) and sqrt(F22), the ellipsoid lies within sqrt(2) + 2 |F| of zero.
        skew = math.hypot(
            _skew(limits.fibre_tension, limits.fibre_compression),
            _skew(limits.transverse_tension, limits.transverse_compression),
        )
        first, second, shear = ((math.sqrt(2) + 2 * skew) * x for x in (first, second, shear))
    elif criterion == "max-strain":
        q11, q12, q22, q66 = reduced_stiffness(material)
        first, second = q11 * first + abs(q12) * second, abs(q12) * first + q22 * second
        shear *= q66
    return math.sqrt(first**2 + second**2 + 2 * shear**2)


def _skew(tension: float, compression: float) -> float:
    return (tension - compression) / math.sqrt(tension * compression)
