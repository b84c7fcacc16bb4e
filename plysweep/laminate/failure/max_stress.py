"""Maximum stress: a ply fails when σ1, σ2 or τ12 reaches its strength."""

from plysweep.laminate.failure import envelope
from plysweep.laminate.failure.envelope import Envelope, Exposure, Limits, Triple
from plysweep.laminate.materials import Material

NEEDS, ALSO_READS = ("Xt", "Xc", "Yt", "Yc", "S"), ()


def limits(material: Material) -> Limits:
    return tuple([getattr(material, name) for name in NEEDS]), (0.0, 0.0)


def exposure(ply: Envelope, strain: Triple) -> Exposure:
    value, mode, gradient = envelope.nearest_limit(ply, envelope.times_stiffness(ply, strain))
    return value, mode, envelope.times_stiffness(ply, gradient)


def largest_stress(ply: Envelope) -> float:
    return envelope.stress_norm(envelope.widest_limits(ply))
