"""Design rules: whether a layup meets them, and why none can."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from plysweep.scenario import Rules

SECTORS = ("0°", "±45°", "90°")


def on_axis(angle: float) -> bool:
    """0° and 90° plies are their own mirror images, so they need no partner for balance."""
    return angle in (0, 90)


def sector(angle: float) -> int:
    """The index in SECTORS that a ply counts to for `min_fraction`; a tie goes to 0° or 90°."""
    return 0 if abs(angle) <= 22.5 else 2 if abs(angle) >= 67.5 else 1


def least_plies(rules: Rules, plies: int) -> int:
    """The plies that `min_fraction` asks of each of 0°, +45°, -45° and 90°."""
    return math.ceil(rules.min_fraction * plies - 1e-9)


def angle_step(rules: Rules) -> float:
    """`max_angle_step`; no two plies are more than 90° apart."""
    return 90.0 if rules.max_angle_step is None else float(rules.max_angle_step)


def may_touch(step: float, first: float, second: float) -> bool:
    """Whether two plies in (-90°, 90°] are within `step`, modulo 180°. The search compiles this."""
    apart = abs(first - second)
    return min(apart, 180 - apart) <= step + 1e-9


def violation(rules: Rules, ply_angles: Sequence[float]) -> str | None:
    """The first rule that a whole laminate breaks, in words, or None."""
    stack = tuple(ply_angles)
    count = Counter(stack)
    if stack != stack[::-1]:
        return "it is not symmetric"
    if any(count[angle] != count[-angle] for angle in stack if not on_axis(angle)):
        return "it is not balanced"
    if stack[: len(rules.outer)] != rules.outer:
        return "it does not start with the `outer` plies"
    if rules.ply_group == 2 and len(stack) % 4:
        return "ply_group = 2 needs a multiple of 4 plies"
    shares = Counter(sector(angle) for angle in stack if angle >= 0 or sector(angle) != 1)
    if min(shares[i] for i in range(len(SECTORS))) < least_plies(rules, len(stack)):
        return f"it has less than min_fraction = {rules.min_fraction:g} in one direction"
    return _local_violation(rules, stack, paired=len(stack) // 2)


def contradiction(rules: Rules, plies: int) -> str | None:
    """Why no laminate of `plies` meets the rules, where that is plain without a search."""
    angles = rules.angles or ()
    if reason := standing_contradiction(rules):
        return reason
    if rules.ply_group == 2 and plies % 4:
        return f"ply_group = 2 needs a multiple of 4 plies, not {plies}"
    if len(rules.outer) > (plies + 1) // 2:
        return f"the {len(rules.outer)} `outer` plies at each surface do not fit in {plies} plies"
    if plies % 4 and not any(map(on_axis, angles)):
        return (
            f"a symmetric, balanced laminate without 0° or 90° plies needs a multiple of 4 plies, "
            f"not {plies}"
        )
    if rules.max_contiguous == 1 and plies % 2 == 0:
        return "max_contiguous = 1 needs an odd ply count, as the two middle plies are equal"
    if len(angles) == 1 and on_axis(angles[0]) and plies > rules.max_contiguous:
        return (
            f"{plies} plies of {angles[0]:g}° break max_contiguous = {rules.max_contiguous}, and "
            "there is no other angle to put between them"
        )
    if 4 * least_plies(rules, plies) > plies:
        return (
            f"min_fraction = {rules.min_fraction:g} asks for {least_plies(rules, plies)} plies in "
            f"each of four directions, which is more than {plies}"
        )
    return None


def standing_contradiction(rules: Rules) -> str | None:
    """Why no laminate of any thickness meets the rules, where that is plain without a search."""
    if rules.min_fraction > 0.25:
        return f"min_fraction = {rules.min_fraction:g} of each of four directions is over 100%"
    if rules.min_fraction and rules.angles is not None:
        absent = [name for i, name in enumerate(SECTORS) if i not in map(sector, rules.angles)]
        if absent:
            return f"min_fraction needs plies near {absent[0]}, and `angles` has none"
    if rules.ply_group == 2 and rules.max_contiguous < 2:
        return "ply_group = 2 contradicts max_contiguous = 1"
    if reason := _local_violation(rules, rules.outer, paired=len(rules.outer)):
        return f"`outer` contradicts the other rules: {reason}"
    return None


def joint_contradiction(rules: Rules, plies: int | None) -> str:
    """The reason to give when a search has shown that no laminate meets the rules."""
    asked = [f"max_contiguous = {rules.max_contiguous}"]
    for name in ("ply_group", "min_fraction", "max_angle_step"):
        if getattr(rules, name) != getattr(Rules(), name):
            asked.append(f"{name} = {getattr(rules, name):g}")
    if rules.outer:
        asked.append("the `outer` plies")
    size = "" if plies is None else f" of {plies} plies"
    return f"no symmetric, balanced laminate{size} of these angles meets {' and '.join(asked)}"


def _local_violation(rules: Rules, stack: tuple[float, ...], paired: int) -> str | None:
    """The rules that look at one ply or at neighbours. The first `paired` plies form groups."""
    for angle, run in groupby(stack):
        if rules.angles is not None and abs(angle) not in rules.angles:
            return f"{angle:g}° is not in `angles`"
        if len(list(run)) > rules.max_contiguous:
            return f"more than max_contiguous = {rules.max_contiguous} plies of {angle:g}° in a row"
    for first, second in pairwise(stack):
        if not may_touch(angle_step(rules), first, second):
            return (
                f"{first:g}° next to {second:g}° passes max_angle_step = {rules.max_angle_step:g}"
            )
    if rules.ply_group == 2:
        for i in range(0, paired, 2):
            angle = stack[i]
            laid = angle >= 0 or i < len(rules.outer)  # only the user may ask for ∓θ
            if not laid or stack[i + 1 : i + 2] != (angle if on_axis(angle) else -angle,):
                return "ply_group = 2 allows only 0₂, ±θ and 90₂"
    return None
