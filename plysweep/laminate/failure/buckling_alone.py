"""No criterion: no ply ever fails, so buckling alone governs and no allowables are needed."""

import math

from plysweep.laminate.failure.envelope import FIBRE, Envelope, Exposure, Limits, Triple
from plysweep.laminate.materials import Material

NEEDS = ALSO_READS = ()


def limits(material: Material) -> Limits:
    return (math.inf,) * 5, (0.0, 0.0)


def exposure(ply: Envelope, strain: Triple) -> Exposure:
    return 0.0, FIBRE, (0.0, 0.0, 0.0)


def largest_stress(ply: Envelope) -> float:
    return math.inf
