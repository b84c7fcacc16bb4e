"""First-ply failure, with a file for each criterion.

Every criterion is put as an *exposure*: the reciprocal of the factor by which a strain can grow
before the ply fails. An exposure must be convex, grow in proportion to the strain, and be the same
for both signs of shear. Then `gradient · e` equals it at the strain where the gradient was taken,
and is at most the exposure at any other strain e, which is what the search's bounds rest on.

A criterion's file has five names:

NEEDS           the material properties that it needs
ALSO_READS      those that have a default
limits          those as five limits, and any two constants of its own; or an InputError
exposure        of a ply strain; plain scalar code, which the search compiles
largest_stress  a bound on sqrt(σ1² + σ2² + 2 τ²) inside the envelope, in MPa
"""

import math
from collections.abc import Callable
from functools import lru_cache

from plysweep.errors import InputError
from plysweep.laminate.failure import buckling_alone, hashin, max_strain, max_stress, puck, tsai_wu
from plysweep.laminate.failure.envelope import Envelope, Exposure, Triple, in_cloth
from plysweep.laminate.materials import Material, reduced_stiffness, unlikeness

CRITERIA = {
    "max-strain": max_strain,
    "max-stress": max_stress,
    "tsai-wu": tsai_wu,
    "hashin": hashin,
    "puck": puck,
    "none": buckling_alone,
}


def missing(material: Material, criterion: str) -> list[str]:
    """The properties that an analysis by `criterion` needs and this ply lacks."""
    needed = ("ply_thickness", *CRITERIA[criterion].NEEDS)
    return [name for name in needed if getattr(material, name) is None]


def envelope_of(material: Material, criterion: str, safety_factor: float) -> Envelope:
    if lacking := missing(material, criterion):
        raise InputError(f"{criterion} needs {', '.join(lacking)} of material {material.name!r}")
    return _envelope(material, criterion, safety_factor * cloth_allowance(material, criterion))


def _envelope(material: Material, criterion: str, divisor: float) -> Envelope:
    limits, constants = CRITERIA[criterion].limits(material)
    reciprocals = [divisor / limit for limit in limits]
    place = list(CRITERIA).index(criterion)
    return Envelope._make(
        [place, *reduced_stiffness(material), *reciprocals, *constants, bool(material.woven)]
    )


@lru_cache(maxsize=256)
def cloth_allowance(material: Material, criterion: str) -> float:
    """What divides the allowables of a cloth whose moduli differ by a factor ρ; else 1.

    Its stiffer way draws up to ρ times the load that `reduced_stiffness` shows. Those forces also
    shear the laminate. By their work, a fibre strain ε adds at most (ρ - 1) ε sqrt(E / G) / 2 to a
    ply's shear strain, which counts where fibres are far stronger than the matrix.
    """
    ratio = unlikeness(material)
    if not material.woven or ratio == 1 or criterion == "none":
        return 1.0
    ply = _envelope(material, criterion, 1.0)
    strains = [(x, y * x, 0.0) for x in (1.0, -1.0) for y in (1.0, 0.5, 0.0)]
    fibre_strain = 1 / min(exposure(ply, strain)[0] for strain in strains)
    shear = (ratio - 1) * fibre_strain * math.sqrt(ply.q11 / ply.q66) / 2
    return ratio + exposure(ply, (0.0, 0.0, shear))[0]


def _or_later(place: int) -> list[Callable[[Envelope, Triple], Exposure]]:
    """Functions that each try one criterion and pass on to the next: a compilable look-up."""
    own = list(CRITERIA.values())[place].exposure
    if place + 1 == len(CRITERIA):
        return [own]
    chain = _or_later(place + 1)
    later = chain[0]

    def choose(envelope: Envelope, strain: Triple) -> Exposure:
        return own(envelope, strain) if envelope.criterion == place else later(envelope, strain)

    choose.__qualname__ += str(place)  # compiled functions are linked by name
    return [choose, *chain]


LOOK_UP = _or_later(0)
_as_laid = LOOK_UP[0]


def exposure(envelope: Envelope, strain: Triple) -> Exposure:
    """By the envelope's own criterion. A cloth's is the greater with its warp either way."""
    value, mode, gradient = _as_laid(envelope, strain)
    if not envelope.woven:
        return value, mode, gradient
    turned, turned_mode, (p2, p1, p6) = _as_laid(envelope, (strain[1], strain[0], strain[2]))
    if turned > value:
        return turned, in_cloth(turned_mode), (p1, p2, p6)
    return value, in_cloth(mode), gradient
