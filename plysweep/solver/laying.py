"""From a path to its plies, and from those to their signs and their lamination parameters.

`half` holds the angles from the surface to the mid-plane, with any centre ply.
"""

from plysweep.laminate.lamination import Floats
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.compiler import in_place, in_place_kernel
from plysweep.solver.signs import Limits, choose_signs

GRAIN = 1e14  # parameters are rounded to this many parts, which drops the noise of their sums


@in_place_kernel
def lay_plies(space: Space, path: Ints, half: Floats) -> None:
    """Fill `half`. Plies whose signs are open take them in turn."""
    for i in range(len(space.outer_plies)):
        half[i] = space.outer_plies[i]
    i = len(space.outer_plies)
    for s in path:
        symbol = space.symbols[s]
        half[i], last = symbol["first"], i - 1
        while symbol["open"] and last >= 0 and abs(half[last]) != half[i]:
            last -= 1
        if symbol["open"] and last >= 0:
            half[i] = -half[last]
        i += 1
        if space.kinds[symbol["kind"]]["plies"] == 4:
            half[i] = symbol["second"]
            i += 1


@in_place_kernel
def sign_and_locate(
    space: Space, rows: Floats, limits: Limits, planes: Floats, keep: bool
) -> tuple[float, ...]:
    """Choose the signs of `rows[0]`, which is `half`, unless they are to `keep`. Gives its point.

    That begins with 0, not 1, if the plies break the limits. The other two rows are scratch.
    """
    half, legal = rows[0], True
    if not keep:
        for i in range(len(half)):
            _, _, sin2, sin4 = _harmonics(space, half[i])
            share = _shares(space.plies, i)[1]
            rows[1, i] = share * sin2 * (limits.unfolding == 1)  # ξ3D does nothing to a cloth
            rows[2, i], half[i] = share * sin4, half[i] * limits.unfolding
        legal = choose_signs(half, rows[1:], limits, planes)
        for i in range(len(half)):
            half[i] /= limits.unfolding
    a1 = a2 = d1 = d2 = d3 = d4 = 0.0
    for i in range(len(half)):
        cos2, cos4, sin2, sin4 = _harmonics(space, half[i])
        flat, bent = _shares(space.plies, i)
        a1, a2 = a1 + flat * cos2, a2 + flat * cos4
        d1, d2, d3, d4 = d1 + bent * cos2, d2 + bent * cos4, d3 + bent * sin2, d4 + bent * sin4
    return 1.0 * legal, _tidy(a1), _tidy(a2), _tidy(d1), _tidy(d2), _tidy(d3), _tidy(d4)


@in_place
def _harmonics(space: Space, angle: float) -> tuple[float, float, float, float]:
    k, sign = 0, -1.0 if angle < 0 else 1.0
    while k + 1 < len(space.kinds) and space.kinds[k]["angle"] != sign * angle:
        k += 1
    kind = space.kinds[k]
    return kind["cos2"], kind["cos4"], sign * kind["sin2"], sign * kind["sin4"]


@in_place
def _shares(plies: int, i: int) -> tuple[float, float]:
    """Of ply i and its mirror image, in the in-plane and in the bending stiffness (Eq. A.4)."""
    outside, inside = plies - 2 * i, max(plies - 2 * i - 2, 0)
    return (outside - inside) / plies, (outside**3 - inside**3) / plies**3


@in_place
def _tidy(parameter: float) -> float:
    return round(parameter * GRAIN) / GRAIN
