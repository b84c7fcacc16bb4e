"""What a result says of a woven ply."""

from plysweep.laminate.failure import cloth_allowance
from plysweep.laminate.materials import Material


def cloth_assumption(ply: Material, criterion: str) -> str | None:
    """What is assumed of a cloth whose warp and weft differ, in words."""
    if not ply.woven:
        return None
    lists = (ply.strain_limits, ply.compression_strain_limits)
    limits = [(ply.Xt, ply.Yt), (ply.Xc, ply.Yc), *[each[:2] for each in lists if each]]
    lowered = 1 - 1 / cloth_allowance(ply, criterion)
    found = {
        f"E1 and E2 are both taken as {min(ply.E1, ply.E2):g} MPa": ply.E1 != ply.E2,
        f"the allowables are lowered by {lowered:.1%} for the load and the shear that the stiffer "
        "way draws": lowered > 0,
        "G13 and G23 are both taken as the lesser": (ply.G13 or ply.G12) != (ply.G23 or ply.G12),
        "each ply is judged with its weaker way where that is worse": any(
            x != y for x, y in limits
        ),
    }
    if not any(found.values()):
        return None
    assumed = "; ".join(text for text, applies in found.items() if applies)
    return f"So that the cloth may be laid with its warp either way, {assumed}."
