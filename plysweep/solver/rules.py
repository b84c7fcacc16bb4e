"""Design rules: whether a layup meets them, and why none can.

A woven ply at θ is the same as one at θ + 90°. So its angle is folded into (-45°, 45°], where 45°
plays the part that 90° does in tape: it needs no partner for balance, and may be the centre ply.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any

from numpy.typing import NDArray

from plysweep.identity import canonical
from plysweep.limits import MAX_PLIES
from plysweep.scenario import Rules, Scenario

SECTORS = ("0°", "±45°", "90°")


class ClothRules(Rules):
    """Rules with folded angles. They equal no rules for tape, which keeps caches apart."""

    __slots__ = ()

    @property
    def woven(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClothRules) and tuple(self) == tuple(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((ClothRules, *self))


def rules_of(scenario: Scenario, rules: Rules | None = None) -> Rules:
    """The scenario's rules, or these, as they apply to its material."""
    rules = rules or scenario.rules
    if not scenario.material.woven:
        return rules
    angles = rules.angles and tuple(sorted(set(map(abs, _folded(rules.angles)))))
    return ClothRules(*rules._replace(angles=angles, outer=_folded(rules.outer)))


def _folded(angles: Sequence[float]) -> tuple[float, ...]:
    return tuple([canonical(x - 90 if x > 45 else x + 90 if x <= -45 else x) for x in angles])


def on_axis(angle: float, woven: bool) -> bool:
    """Whether a ply is its own mirror image, and so needs no partner for balance."""
    return angle in (0, 45 if woven else 90)


def is_balanced(stack: Sequence[float], woven: bool) -> bool:
    count = Counter(_folded(stack) if woven else stack)
    return all(count[angle] == count[-angle] for angle in count if not on_axis(angle, woven))


def sector(angle: float) -> int:
    """The index in SECTORS that a ply counts to for `min_fraction`; a tie goes to 0° or 90°."""
    return 0 if abs(angle) <= 22.5 else 2 if abs(angle) >= 67.5 else 1


def least_plies(rules: Rules, plies: int) -> tuple[int, int, int]:
    """What `min_fraction` asks of each sector. Half of a woven ply runs each of its two ways."""
    if rules.woven:
        both = math.ceil(2 * rules.min_fraction * plies - 1e-9)
        return both, both, 0
    each = math.ceil(rules.min_fraction * plies - 1e-9)
    return each, 2 * each, each


def quota(rules: Rules, plies: int, kinds: NDArray[Any], index: int) -> int:
    """What it asks of one sector's `automaton.KIND`s, rounded up to what they can add."""
    own = kinds[kinds["sector"] == index]
    wanted = least_plies(rules, plies)[index]
    wanted -= 2 * sum(sector(angle) == index for angle in rules.outer)
    if wanted <= 0:
        return 0
    certain = int((own["plies"] * own["least"]).sum())
    grain = math.gcd(*(own["plies"] * own["stride"]).tolist())
    return wanted + (certain - wanted) % grain


def longest_run(rules: Rules) -> int:
    """`max_contiguous`, as a number."""
    return rules.max_contiguous or MAX_PLIES


def unfolding(rules: Rules) -> int:
    """What multiplies the angles so that they span 180°, as `may_touch` and `choose_signs` need."""
    return 2 if rules.woven else 1


def angle_step(rules: Rules) -> float:
    """`max_angle_step`, times `unfolding`; no two plies are then more than 90° apart."""
    return 90.0 if rules.max_angle_step is None else unfolding(rules) * float(rules.max_angle_step)


def may_follow(rules: Rules, first: float, second: float) -> bool:
    return may_touch(angle_step(rules), unfolding(rules) * first, unfolding(rules) * second)


def may_touch(step: float, first: float, second: float) -> bool:
    """Whether two plies in (-90°, 90°] are within `step`, modulo 180°. The search compiles this."""
    apart = abs(first - second)
    return min(apart, 180 - apart) <= step + 1e-9


def violation(rules: Rules, ply_angles: Sequence[float]) -> str | None:
    """The first rule that a whole laminate breaks, in words, or None."""
    return next(violations(rules, ply_angles), None)


def violations(rules: Rules, ply_angles: Sequence[float]) -> Iterator[str]:
    """Every rule that a whole laminate breaks, each once."""
    stack = _folded(ply_angles) if rules.woven else tuple(ply_angles)
    if stack != stack[::-1]:
        yield "it is not symmetric"
    if not is_balanced(stack, rules.woven):
        yield "it is not balanced"
    if stack[: len(rules.outer)] != rules.outer:
        yield "it does not start with the `outer` plies"
    if rules.min_fraction and (short := _short_directions(rules, stack)):
        yield f"it has less than min_fraction = {rules.min_fraction:g} at {' and '.join(short)}"
    ungrouped = rules.ply_group == 2 and len(stack) % 4
    if ungrouped:
        yield "ply_group = 2 needs a multiple of 4 plies"
    yield from _local_violations(rules, stack, paired=0 if ungrouped else len(stack) // 2)


def _short_directions(rules: Rules, stack: Sequence[float]) -> list[str]:
    along, slanted, across = least_plies(rules, len(stack))
    count = Counter(-1 if angle < 0 and sector(angle) == 1 else sector(angle) for angle in stack)
    if rules.woven:
        spare = {"0°/90°": count[0] - along, "±45°": count[1] + count[-1] - slanted}
    else:
        spare = {"0°": count[0] - along, "+45°": count[1] - slanted // 2}
        spare |= {"-45°": count[-1] - slanted // 2, "90°": count[2] - across}
    return [name for name, plies in spare.items() if plies < 0]


@lru_cache(maxsize=1024)
def contradiction(rules: Rules, plies: int) -> str | None:
    """Why no laminate of `plies` meets the rules, where that is plain without a search."""
    angles = rules.angles or ()
    if reason := standing_contradiction(rules):
        return reason
    if rules.ply_group == 2 and plies % 4:
        return f"ply_group = 2 needs a multiple of 4 plies, not {plies}"
    if len(rules.outer) > (plies + 1) // 2:
        return f"the {len(rules.outer)} `outer` plies at each surface do not fit in {plies} plies"
    if plies % 4 and not any(on_axis(angle, rules.woven) for angle in angles):
        return (
            f"a symmetric, balanced laminate without 0° or {90 // unfolding(rules)}° plies needs a "
            f"multiple of 4 plies, not {plies}"
        )
    if rules.max_contiguous == 1 and plies % 2 == 0:
        return "max_contiguous = 1 needs an odd ply count, as the two middle plies are equal"
    if len(angles) == 1 and on_axis(angles[0], rules.woven) and plies > longest_run(rules):
        return (
            f"{plies} plies of {angles[0]:g}° break max_contiguous = {rules.max_contiguous}, and "
            "there is no other angle to put between them"
        )
    if sum(least := least_plies(rules, plies)) > plies:
        each = "0°/90° and ±45°" if rules.woven else "four directions"
        return (
            f"min_fraction = {rules.min_fraction:g} asks for {least[0]} in each of {each}, "
            f"which is more than {plies} plies"
        )
    return None


def standing_contradiction(rules: Rules) -> str | None:
    """Why no laminate of any thickness meets the rules, where that is plain without a search."""
    if rules.min_fraction > 0.25:
        return f"min_fraction = {rules.min_fraction:g} of each of four directions is over 100%"
    if rules.min_fraction and rules.angles is not None:
        needed = SECTORS[:2] if rules.woven else SECTORS
        absent = [name for i, name in enumerate(needed) if i not in map(sector, rules.angles)]
        if absent:
            return f"min_fraction needs plies near {absent[0]}, and `angles` has none"
    if rules.ply_group == 2 and rules.max_contiguous == 1:
        return "ply_group = 2 contradicts max_contiguous = 1"
    if reason := next(_local_violations(rules, rules.outer, paired=len(rules.outer)), None):
        return f"`outer` contradicts the other rules: {reason}"
    return None


def joint_contradiction(rules: Rules, plies: int | None) -> str:
    """The reason to give when a search has shown that no laminate meets the rules."""
    asked = [f"max_contiguous = {rules.max_contiguous or 'none'}"]
    for name in ("ply_group", "min_fraction", "max_angle_step"):
        if getattr(rules, name) != getattr(Rules(), name):
            asked.append(f"{name} = {getattr(rules, name):g}")
    if rules.outer:
        asked.append("the `outer` plies")
    size = "" if plies is None else f" of {plies} plies"
    return f"no symmetric, balanced laminate{size} of these angles meets {' and '.join(asked)}"


def _local_violations(rules: Rules, stack: tuple[float, ...], paired: int) -> Iterator[str]:
    """The rules that look at one ply or at neighbours. The first `paired` plies form groups."""
    if rules.angles is not None and (strays := set(map(abs, stack)).difference(rules.angles)):
        listed = " and ".join(f"{angle:g}°" for angle in sorted(strays))
        yield f"{listed} {'are' if len(strays) > 1 else 'is'} not in `angles`"
    for angle, run in groupby(stack):
        if len(list(run)) > longest_run(rules):
            yield f"more than max_contiguous = {rules.max_contiguous} plies of {angle:g}° in a row"
            break
    for first, second in pairwise(stack if rules.max_angle_step is not None else ()):
        if not may_follow(rules, first, second):
            yield f"{first:g}° next to {second:g}° passes max_angle_step = {rules.max_angle_step:g}"
            break
    for i in range(0, paired if rules.ply_group == 2 else 0, 2):
        angle = stack[i]
        laid = angle >= 0 or i < len(rules.outer)  # only the user may ask for ∓θ
        if not laid or stack[i + 1 : i + 2] != (angle if on_axis(angle, rules.woven) else -angle,):
            yield f"ply_group = 2 allows only 0₂, ±θ and {90 // unfolding(rules)}₂"
            break
