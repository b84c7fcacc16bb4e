"""Blending as an integer programme for HiGHS: classical buckling, balance and `max_contiguous`.

Each panel picks a ply count, from its proven minimum to SPARE more, and an angle for each ply of
that half laminate. At each boundary one side is the thinner, and each of its plies is matched, in
order, to a ply of the same angle in the other.
"""

import itertools
import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from plysweep.laminate.lamination import ONE, XI1_D, XI2_D, half_terms
from plysweep.solver.classical_plate import plate_of

SPARE = 4


class Programme:
    """Of binary variables."""

    def __init__(self):
        self.costs, self.entries, self.limits = [], [], []

    def variable(self, cost=0.0):
        self.costs.append(cost)
        return len(self.costs) - 1

    def require(self, low, high, plus=(), minus=(), weighted=()):
        terms = [*((v, 1) for v in plus), *((v, -1) for v in minus), *weighted]
        self.entries += [(len(self.limits), *term) for term in terms]
        self.limits.append((low, high))

    def solve(self, seconds):
        rows, columns, values = zip(*self.entries, strict=True)
        matrix = coo_array((values, (rows, columns)), (len(self.limits), len(self.costs)))
        return milp(
            self.costs,
            constraints=LinearConstraint(matrix, *np.array(self.limits).T),
            integrality=1,
            bounds=Bounds(0, 1),
            options={"time_limit": seconds, "mip_rel_gap": 0},
        )


def _add_panel(model, panel, angles):
    """Its variables: by ply count, and by ply count, place from the surface and angle."""
    scenario, plate, least = panel.scenario, plate_of(panel.scenario), len(panel.stack)
    counts = {
        n: model.variable(n * scenario.a * scenario.b) for n in range(least, least + SPARE + 1)
    }
    model.require(1, 1, counts.values())
    laid, longest = {}, scenario.rules.max_contiguous
    for n, chosen in counts.items():
        half = range((n + 1) // 2)
        laid[n] = own = [{angle: model.variable() for angle in angles} for _ in half]
        whole = own + own[: n // 2][::-1]
        for ply in own:
            model.require(0, 0, ply.values(), [chosen])
        for angle in angles:
            if 0 < angle < 90:
                model.require(0, 0, [ply[angle] for ply in whole], [ply[-angle] for ply in whole])
            for i in range(min(len(half), n - longest)):
                model.require(0, longest, [ply[angle] for ply in whole[i : i + longest + 1]])
        bending = {angle: half_terms([angle] * len(half), n)[1, :2] for angle in angles}
        for plane in plate.planes(n) * (n * plate.ply) ** 3 / 12:
            gains = {angle: plane[[XI1_D, XI2_D]] @ bending[angle] for angle in angles}
            terms = [(own[i][angle], gains[angle][i]) for i in half for angle in angles]
            model.require(0, math.inf, weighted=[*terms, (chosen, plane[ONE] - 1)])
    return counts, laid


def _add_drops(model, thin, thick, applies, angles):
    def at(panel, place, angle):
        return [own[place][angle] for own in panel[1].values() if place < len(own)]

    def centre(panel, place):
        return [chosen for n, chosen in panel[0].items() if n == 2 * place + 1]

    places, depth = (max(thin[0]) + 1) // 2, (max(thick[0]) + 1) // 2
    most_dropped, above = depth - (min(thin[0]) + 1) // 2, {}
    for i in range(places):
        ends = range(i, min(i + (most_dropped if i else 0) + 1, depth))
        matches = {j: model.variable() for j in ends}
        present = [chosen for n, chosen in thin[0].items() if i < (n + 1) // 2]
        model.require(-1, math.inf, matches.values(), [*present, applies])
        model.require(0, math.inf, [applies], matches.values())
        for j, match in matches.items():
            if i:
                earlier = [each for k, each in above.items() if k < j]
                model.require(0, math.inf, earlier, [m for k, m in matches.items() if k <= j])
            model.require(-math.inf, 1, [match, *centre(thick, j)], centre(thin, i))
            for angle in angles:
                model.require(-math.inf, 1, [match, *at(thin, i, angle)], at(thick, j, angle))
        above = matches


def highs_blend(panels, pairs, seconds):
    """Each panel's plies, or None; and a bound on the sum of plies times area."""
    sizes = panels[0].scenario.rules.angles
    model, angles = Programme(), [*sizes, *[-angle for angle in sizes if 0 < angle < 90]]
    added = [_add_panel(model, panel, angles) for panel in panels]
    for pair in pairs:
        ways = []
        for thin, thick in itertools.permutations([added[each] for each in pair]):
            if min(thin[0]) <= max(thick[0]):
                ways.append(model.variable())
                _add_drops(model, thin, thick, ways[-1], angles)
        model.require(1, 1, ways)
    found = model.solve(seconds)
    alone = sum(len(p.stack) * p.scenario.a * p.scenario.b for p in panels)
    bound = max(found.mip_dual_bound or 0.0, alone)
    if found.x is None:
        return None, bound
    return [max(counts, key=lambda n: found.x[counts[n]]) for counts, _ in added], bound
