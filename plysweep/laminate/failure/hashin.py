"""Hashin (1980), in plane stress, with a transverse shear strength of Yc / 2.

That strength removes the linear term of matrix compression, which leaves

    fibre tension       hypot(σ1 / Xt, τ / S)
    fibre compression   -σ1 / Xc
    matrix              hypot(σ2 / Y, τ / S), where Y is Yt or Yc
"""

import math

from plysweep.laminate.failure import envelope, max_stress
from plysweep.laminate.failure.envelope import Envelope, Exposure, Triple

NEEDS, ALSO_READS = max_stress.NEEDS, ()
limits, largest_stress = max_stress.limits, max_stress.largest_stress


def exposure(ply: Envelope, strain: Triple) -> Exposure:
    s1, s2, s6 = envelope.times_stiffness(ply, strain)
    across = ply.transverse_tension if s2 >= 0 else ply.transverse_compression
    x, y, t = ply.fibre_tension * s1, across * s2, ply.shear * s6
    if x > abs(y):
        value = math.sqrt(x * x + t * t)
        gradient = (ply.fibre_tension * x / value, 0.0, ply.shear * t / value)
        return value, envelope.FIBRE_TENSION, envelope.times_stiffness(ply, gradient)
    value, crushed = math.sqrt(y * y + t * t), -ply.fibre_compression * s1
    if crushed >= value:
        gradient = (-ply.fibre_compression, 0.0, 0.0)
        return crushed, envelope.FIBRE_COMPRESSION, envelope.times_stiffness(ply, gradient)
    mode = envelope.MATRIX_TENSION if s2 >= 0 else envelope.MATRIX_COMPRESSION
    gradient = (0.0, across * y / value, ply.shear * t / value)
    return value, mode, envelope.times_stiffness(ply, gradient)
