"""Tsai and Wu (1971): a ply fails when L + Q = 1, where L is linear and Q quadratic in stress.

The exposure is (L + sqrt(L² + 4 Q)) / 2. The failure mode is that of the stress which is nearest
to its own strength.
"""

import math

from plysweep.laminate.failure import envelope, max_stress
from plysweep.laminate.failure.envelope import Envelope, Exposure, Limits, Triple
from plysweep.laminate.materials import Material

NEEDS, ALSO_READS = max_stress.NEEDS, ("tsai_wu_interaction",)


def limits(material: Material) -> Limits:
    return max_stress.limits(material)[0], (float(material.tsai_wu_interaction), 0.0)


def exposure(ply: Envelope, strain: Triple) -> Exposure:
    s1, s2, s6 = stress = envelope.times_stiffness(ply, strain)
    f1 = ply.fibre_tension - ply.fibre_compression
    f2 = ply.transverse_tension - ply.transverse_compression
    f11 = ply.fibre_tension * ply.fibre_compression
    f22 = ply.transverse_tension * ply.transverse_compression
    f12 = ply.first_constant * math.sqrt(f11 * f22)
    q1, q2, q6 = f11 * s1 + f12 * s2, f12 * s1 + f22 * s2, ply.shear * ply.shear * s6
    linear = f1 * s1 + f2 * s2
    root = math.sqrt(linear * linear + 4 * (q1 * s1 + q2 * s2 + q6 * s6)) or 1.0  # 0 at no stress
    value = (linear + root) / 2
    p1, p2, p6 = (value * f1 + 2 * q1) / root, (value * f2 + 2 * q2) / root, 2 * q6 / root
    mode = envelope.nearest_limit(ply, stress)[1]
    return p1 * s1 + p2 * s2 + p6 * s6, mode, envelope.times_stiffness(ply, (p1, p2, p6))


def largest_stress(ply: Envelope) -> float:
    """Let z be the stresses times sqrt(F11), sqrt(F22) and sqrt(F66), and k = 1 - |interaction|.

    Then Q >= k |z|² and L >= -skew |z|, so L + Q <= 1 needs |z| <= 1 / sqrt(k) + skew / k.
    """
    k = 1 - abs(ply.first_constant)
    limits = (
        (ply.fibre_tension, ply.fibre_compression),
        (ply.transverse_tension, ply.transverse_compression),
    )
    skew = math.hypot(
        *[(pulled - pushed) / math.sqrt(pulled * pushed) for pulled, pushed in limits]
    )
    return (1 / math.sqrt(k) + skew / k) * max_stress.largest_stress(ply)
