"""What the real plate makes of a search's answer: the best signs, and its refined factor.

The classical theory cannot tell +θ from -θ, so its layup first gets the signs with the least D16
and D26. Where the loads have a sense, signs are then traded until the real plate carries what the
classical one does, and no further: leaning on the sign of a shear is a risk of its own.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from plysweep.errors import PlysweepError
from plysweep.laminate.lamination import POINT, XI3_D, Floats
from plysweep.laminate.stiffness import refined_terms
from plysweep.scenario import Rules, Scenario
from plysweep.solver.classical_plate import ClassicalPlate
from plysweep.solver.design import Design, mirror_image, with_signs_for
from plysweep.solver.factors import closed_form_estimate
from plysweep.solver.layup_buckling import has_shear, with_shear_reversed
from plysweep.solver.plate_model import Factors, Plate

if TYPE_CHECKING:
    from plysweep.solver.refined_plate import RefinedPlate

MOST_TWIST = 0.45  # the share of bending energy up to which the closed form's estimate is good
DOUBT = 0.01  # no estimate is further out than this
ROUNDS = 2  # of trading signs, each by the planes of all before it
NEAR_ENOUGH = 0.999  # of the factor wanted
LEANS = 0.98  # a layup leans on its shear if reversing that takes its factor under this share


class RealPlate(NamedTuple):
    design: Design
    refined_factor: float | None  # None if nothing buckles, or if it could not be found
    reversed_factor: float | None = None  # with the shear reversed, if the layup leans on it


def on_real_plate(
    plate: Plate, rules: Rules, design: Design, factors: Factors, proven: bool
) -> RealPlate:
    """`factors` are those of `design`. Its load factor does not fall, under either theory."""
    scenario, decides = plate.scenario, factors.load_factor >= 1
    if (
        isinstance(plate, ClassicalPlate)
        and plate.closed_form
        and scenario.settings.simple_support == "hard"
    ):
        if factors.buckling.factor == math.inf and not scenario.settings.mode:
            return RealPlate(design, None)
        if estimate := quick_estimate(plate, design.point, design.plies, decides):
            return RealPlate(design, estimate if estimate < math.inf else None)
    from plysweep.solver.refined_plate import RefinedPlate

    if isinstance(plate, RefinedPlate):
        wanted = 0.0 if proven else min(factors.strength, 2 * factors.buckling.factor)
        return _by_ritz(plate, rules, design, wanted)
    try:
        found = _by_ritz(_estimator(scenario), rules, design, factors.load_factor)
        if decides and abs((found.refined_factor or 0) - 1) < DOUBT:
            full = RefinedPlate(scenario).buckling(found.design.point, design.plies)
            return found._replace(refined_factor=full.factor)
    except PlysweepError:  # it does not converge, which the result's warnings say
        return RealPlate(design, None)
    return found


def quick_estimate(
    plate: ClassicalPlate, point: Sequence[float], plies: int, decides: bool
) -> float | None:
    """The refined factor of a balanced layup, on hard simple supports and without shear.

    None if the closed form is too rough, or cannot tell whether a factor that `decides` reaches 1.
    """
    scenario = plate.scenario
    h, size = plies * plate.ply, (float(scenario.a), float(scenario.b))
    terms, loads = refined_terms(scenario.material), plate.simple_loads
    plain, estimate, twist = closed_form_estimate(plate.u, *terms, tuple(point), h, *size, loads)
    least = max(plain * (1 - twist**2), estimate * (1 - DOUBT))
    unsure = decides and least < 1 <= min(plain, estimate * (1 + DOUBT))
    return estimate if twist <= MOST_TWIST and not unsure else None


def _estimator(scenario: Scenario) -> "RefinedPlate":
    from plysweep.laminate.buckling.refined import ESTIMATE
    from plysweep.solver.refined_plate import RefinedPlate

    return RefinedPlate(scenario, ESTIMATE)


def _by_ritz(real: "RefinedPlate", rules: Rules, design: Design, wanted: float) -> RealPlate:
    scenario, plies = real.scenario, design.plies

    def factor(design: Design) -> float:
        return real.buckling(design.point, plies).factor

    def planes() -> Floats:
        return real.planes(plies)[:, :POINT] * (plies * real.ply) ** 3 / 12

    if factor(design) == math.inf:
        return RealPlate(design, None)
    mirror = mirror_image(real.u, rules, design)
    if not has_shear(scenario) and (
        scenario.edges[0] == scenario.edges[2] or scenario.edges[1] == scenario.edges[3]
    ):
        # The plate and its loads are their own mirror image, so let +θ come first.
        if real.signed and mirror and mirror.half > design.half:
            return RealPlate(mirror, factor(design))
        return RealPlate(design, factor(design))
    for _ in range(ROUNDS):
        if factor(design) < NEAR_ENOUGH * wanted:
            leaning = with_signs_for(
                real.u, rules, design, _in_twist(planes(), design.point) / wanted
            )
            design = max(design, leaning, key=factor)
    mirror = mirror_image(real.u, rules, design)
    if mirror and (planes() @ mirror.point).min() > factor(design):  # else a plane rules it out
        design = max(design, mirror, key=factor)
    untwisted = (*design.point[:XI3_D], *[-xi for xi in design.point[XI3_D:]])
    if has_shear(scenario) and (planes() @ untwisted).min() < LEANS * factor(design):
        reverse = _estimator(with_shear_reversed(scenario)).buckling(design.point, plies)
        return RealPlate(design, factor(design), reverse.finite)
    return RealPlate(design, factor(design))


def _in_twist(planes: Floats, point: Sequence[float]) -> Floats:
    """The planes as functions of ξ3D and ξ4D alone, through a point."""
    return np.column_stack([planes[:, :XI3_D] @ point[:XI3_D], planes[:, XI3_D:]])
