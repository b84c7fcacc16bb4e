"""Puck and Schürmann (1998), in plane stress, without weakening by σ1.

The fibres fail at Xt or Xc. With the inclinations pt and pc, R = Yc / (1 + sqrt(1 + 2 pc Yc / S))
and p = pc R / S, the exposure of the matrix is

    A   σ2 >= 0                         hypot(τ / S, (1 - pt Yt / S) σ2 / Yt) + pt σ2 / S
    B   -σ2 S sqrt(1 + 2 p) <= R |τ|    (hypot(τ, pc σ2) + pc σ2) / S
    C   elsewhere                       ((τ / (2 (1 + p) S))² + (σ2 / Yc)²) Yc / -σ2
"""

import math

from plysweep.errors import InputError
from plysweep.laminate.failure import envelope, max_stress
from plysweep.laminate.failure.envelope import Envelope, Exposure, Limits, Triple
from plysweep.laminate.materials import Material

NEEDS, ALSO_READS = max_stress.NEEDS, ("puck_inclinations",)


def limits(material: Material) -> Limits:
    pt, pc = map(float, material.puck_inclinations)
    if material.woven:
        raise InputError("Puck's criterion is for unidirectional plies. For cloth, choose another")
    if pt * (material.Yt or 0) > (material.S or 0):
        raise InputError(
            f"Puck's mode A reaches Yt only if the first of puck_inclinations, {pt:g}, is at most "
            "S / Yt. Lower it, or check those strengths"
        )
    return max_stress.limits(material)[0], (pt, pc)


def _coupled_inclination(ply: Envelope) -> float:
    """p, which is also Yc / (2 R) - 1."""
    return (math.sqrt(1 + 2 * ply.second_constant * ply.shear / ply.transverse_compression) - 1) / 2


def _matrix(ply: Envelope, s2: float, s6: float) -> Exposure:
    """The gradient is by the stresses."""
    t = ply.shear * s6
    if s2 >= 0:
        mode, slope = envelope.MATRIX_A, ply.first_constant * ply.shear
        across = ply.transverse_tension - slope
    else:
        p, y = _coupled_inclination(ply), -ply.transverse_compression * s2
        u = t / (2 * (1 + p))
        if y * math.sqrt(1 + 2 * p) > abs(u):
            by_s2 = ply.transverse_compression * ((u / y) ** 2 - 1)
            return u * u / y + y, envelope.MATRIX_C, (0.0, by_s2, ply.shear * u / y / (1 + p))
        mode, slope = envelope.MATRIX_B, ply.second_constant * ply.shear
        across = slope
    root = math.sqrt(t * t + (across * s2) ** 2)
    if root == 0:
        return slope * s2, mode, (0.0, slope, 0.0)
    return root + slope * s2, mode, (0.0, across**2 * s2 / root + slope, ply.shear * t / root)


def exposure(ply: Envelope, strain: Triple) -> Exposure:
    s1, s2, s6 = envelope.times_stiffness(ply, strain)
    value, mode, gradient = _matrix(ply, s2, s6)
    along = ply.fibre_tension if s1 > 0 else -ply.fibre_compression
    if along * s1 >= value:
        mode = envelope.FIBRE_TENSION if s1 > 0 else envelope.FIBRE_COMPRESSION
        value, gradient = along * s1, (along, 0.0, 0.0)
    return value, mode, envelope.times_stiffness(ply, gradient)


def largest_stress(ply: Envelope) -> float:
    """Some compression raises the shear strength, to (1 + p) S at most."""
    along, across, shear = envelope.widest_limits(ply)
    return envelope.stress_norm((along, across, (1 + _coupled_inclination(ply)) * shear))
