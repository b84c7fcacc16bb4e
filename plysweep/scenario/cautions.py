"""What a result must say of the limits of its model."""

from typing import Any

MUCH_LOWER = 0.9  # of the load factor: a factor with the shear reversed that draws a warning
VERY_THICK_SPAN = 10  # in thicknesses; there first-order theory is about 2.5% above elasticity

ONE_MODE = (
    "Only one buckling mode was checked, which is unsafe: the plate may buckle sooner in "
    "another. Remove `mode` to check them all."
)
ANISOTROPIC = (
    "Nemeth's anisotropy parameters pass 0.2, so neglecting D16 and D26 may overstate the "
    "buckling factor. `refined_buckling_factor` includes them."
)
THICK = (
    "The plate is thick (shorter side under 20 thicknesses), so neglecting transverse "
    "shear overstates the buckling factor. `refined_buckling_factor` includes it."
)
VERY_THICK = (
    f"The shorter side is under {VERY_THICK_SPAN} thicknesses, where even first-order shear "
    "deformation overstates the buckling factor by a few per cent."
)
UNCHECKED = (
    "The buckling factor with D16, D26 and transverse shear does not converge, so `holds` rests "
    "on the classical theory alone, which may overstate it."
)
NOTHING_FAILS = (
    'criterion = "none" leaves only buckling, and these loads compress in no direction, so there '
    "is no load factor. Check their sign, or choose a failure criterion"
)
USE_REFINED = 'Set theory = "refined" to find a layup for the real plate.'
DOES_NOT_HOLD = "does not hold"
REFINED_ONLY = "the real plate buckles once bend-twist coupling and transverse shear count"


def is_classical(row: Any) -> bool:
    """A row that stands for several results may name both theories."""
    return "classical" in row.theory


def model_warnings(row: Any) -> list[str]:
    """The limits that a result or an analysis runs into, in words that many can share.

    A band or a recommendation lacks some of the fields, and so the warnings that rest on them.
    """

    def field(name: str) -> Any:
        return getattr(row, name, None) or 0

    classical, span = is_classical(row), min(field("a_mm"), field("b_mm"))
    found = {
        ONE_MODE: field("fixed_mode"),
        ANISOTROPIC: classical and field("anisotropic"),
        THICK: classical and field("thick"),
        VERY_THICK: not classical and 0 < span < VERY_THICK_SPAN * field("thickness_mm"),
    }
    return [warning for warning, applies in found.items() if applies]


def count_not_holding(count: int, refined_only: int) -> str:
    """That so many results do not hold, and what to do where only the refined theory fails them."""
    text = f"{count:,} {'result does' if count == 1 else 'results do'} not hold."
    if refined_only:
        text += f" In {refined_only:,} the load factor is at least 1, but {REFINED_ONLY}."
        text += f" {USE_REFINED}"
    return text


def shortfall(result: Any) -> str | None:
    """Why a layup does not hold. None if it does, or if there is no layup."""
    if fails_refined_only(result):
        return (
            "This layup does not hold: with D16, D26 and transverse shear it buckles at a factor "
            f"of {_under_one(result.refined_buckling_factor)}. {USE_REFINED}"
        )
    if result.load_factor is not None and result.load_factor < 1:
        return f"This layup does not hold: its load factor is {_under_one(result.load_factor)}."
    return None


def _under_one(factor: float) -> str:
    return f"{min(factor, 0.9999):.4g}"


def fails_refined_only(result: Any) -> bool:
    """Whether a layup carries its loads by the classical theory, and the real plate does not."""
    return (result.load_factor or 0.0) >= 1 > (result.refined_buckling_factor or 1.0)


def leans_on_shear(reverse: float | None, factor: float | None, refined: float | None) -> bool:
    """Whether reversing Nxy weakens the real plate, to well under the load factor."""
    return bool(reverse and factor and reverse < min(MUCH_LOWER * factor, refined or factor))


def result_warnings(result: Any) -> list[str]:
    """Those, and what its own factors show."""
    warnings, reverse = model_warnings(result), result.reversed_shear_factor
    if fails_refined_only(result) and (reason := shortfall(result)):
        warnings.insert(0, reason)
    if leans_on_shear(reverse, result.load_factor, result.refined_buckling_factor):
        warnings.append(
            "This layup leans on the sign of its shear: with Nxy reversed it buckles at a factor "
            f"of {reverse:.4g}, {1 - reverse / result.load_factor:.0%} under the load factor. "
            "Check the sign and the ply directions, and add a load case if the shear can reverse."
        )
    return warnings
