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

from collections.abc import Callable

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
    limits, constants = CRITERIA[criterion].limits(material)
    if material.woven:  # its stiffer way draws more load than `reduced_stiffness` shows
        safety_factor *= unlikeness(material)
    reciprocals = [safety_factor / limit for limit in limits]
    place = list(CRITERIA).index(criterion)
    return Envelope._make(
        [place, *reduced_stiffness(material), *reciprocals, *constants, bool(material.woven)]
    )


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
