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


def model_warnings(result: Any) -> list[str]:
    """The limits that a result, an analysis or a band runs into, in words that many can share."""
    classical = getattr(result, "theory", "classical") == "classical"
    found = {
        ONE_MODE: getattr(result, "fixed_mode", None),
        ANISOTROPIC: classical and result.anisotropic,
        THICK: classical and getattr(result, "thick", None),
        VERY_THICK: not classical
        and min(result.a_mm, result.b_mm) < VERY_THICK_SPAN * (result.thickness_mm or 0.0),
    }
    return [warning for warning, applies in found.items() if applies]


def fails_refined_only(result: Any) -> bool:
    """Whether a layup carries its loads by the classical theory, and the real plate does not."""
    return (result.load_factor or 0.0) >= 1 > (result.refined_buckling_factor or 1.0)


def result_warnings(result: Any) -> list[str]:
    """Those, and what its own factors show."""
    warnings, reverse = model_warnings(result), result.reversed_shear_factor
    if fails_refined_only(result):
        warnings.insert(
            0,
            "This layup does not hold: with D16, D26 and transverse shear it buckles at a factor "
            f"of {min(round(result.refined_buckling_factor, 4), 0.9999):g}. {USE_REFINED}",
        )
    if reverse and reverse < MUCH_LOWER * result.load_factor:
        warnings.append(
            "This layup leans on the sign of its shear: with Nxy reversed it buckles at a factor "
            f"of {reverse:.4g}, {1 - reverse / result.load_factor:.0%} under the load factor. "
            "Check the sign and the ply directions, and add a load case if the shear can reverse."
        )
    return warnings
