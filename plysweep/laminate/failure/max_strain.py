"""Maximum strain: a ply fails when ε1, ε2 or γ12 reaches its limit."""

from plysweep.laminate.failure.envelope import (
    Envelope,
    Limits,
    nearest_limit,
    stress_norm,
    times_stiffness,
    widest_limits,
)
from plysweep.laminate.materials import Material

NEEDS, ALSO_READS = ("strain_limits",), ("compression_strain_limits",)
exposure = nearest_limit


def limits(material: Material) -> Limits:
    fibre, transverse, shear = material.strain_limits or (None,) * 3
    fibre_pushed, transverse_pushed = material.compression_strain_limits or (fibre, transverse)
    return (fibre, fibre_pushed, transverse, transverse_pushed, shear), (0.0, 0.0)


def largest_stress(ply: Envelope) -> float:
    return stress_norm(times_stiffness(ply._replace(q12=abs(ply.q12)), widest_limits(ply)))
