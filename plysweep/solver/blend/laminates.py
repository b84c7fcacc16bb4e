"""One laminate in the kernels: what it costs a panel, and whether two of them blend.

Half a laminate is a *row*: its length, then its tokens from the surface to the mid-plane. A token
is one number, made of its depth in the whole structure, its angle, and a last bit that marks a
centre ply. So rows are sorted, and two panels share a ply exactly where they hold the same number.
A centre ply is the upper one of a pair whose lower one has been dropped.
"""

import math
from typing import NamedTuple

import numpy as np

from plysweep.laminate.failure import exposure
from plysweep.laminate.failure.envelope import Envelope, ply_strain
from plysweep.laminate.lamination import POINT, XI1_A, XI1_D, XI2_A, XI2_D, XI3_D, XI4_D, Floats
from plysweep.laminate.stiffness import Invariants
from plysweep.solver.automaton import Ints
from plysweep.solver.blend.kernels import inlined, kernel
from plysweep.solver.blend.structure import Structure
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import laminate_strain
from plysweep.solver.rules import may_touch

CENTRE, ANGLE_BITS, DEPTH_SHIFT = 1, 255, 9
MID_PLANE = 1 << 56  # deeper than every token
FAULT = 1.0  # a broken rule counts as so many missing plies
FAILING = 0.02  # and so does failing at all, however narrowly
COST, BEST_MASS, BEST_COST = range(3)


class Heat(NamedTuple):
    """One stage of annealing. Costs are in plies of a panel of the mean area."""

    temperature: float
    penalty: float  # the cost of each ply that a panel is short of
    twist: float  # the cost of ξ3D² + ξ4D², in a panel whose theory neglects them


class Chain(NamedTuple):
    """The state of one annealing run, and the lightest that it has seen to hold."""

    rows: Ints  # [panel]
    guide: Ints
    best_rows: Ints
    best_guide: Ints
    scores: Floats  # COST, BEST_MASS and BEST_COST
    seed: Ints


class Laid(NamedTuple):
    """Room for several laminates, each with what all panels need to know of it."""

    stacks: Ints  # [laminate] -> its ply count, then the angles from the surface to the mid-plane
    counts: Ints  # [laminate, angle] -> plies
    points: Floats


class _Loaded(NamedTuple):
    u: Invariants
    loads: Floats
    thickness: float


def room_for(structure: Structure, laminates: int, tokens: int) -> Laid:
    return Laid(
        np.zeros((laminates, structure.width * tokens + 1), np.int64),
        np.zeros((laminates, len(structure.angles)), np.int64),
        np.zeros((laminates, POINT)),
    )


@inlined
def angle_of(token: int) -> int:
    return (token >> 1) & ANGLE_BITS


@inlined
def plies_in(row: Ints) -> int:
    """In tokens, over the whole thickness."""
    return 2 * row[0] - (row[row[0]] & CENTRE)


@inlined
def copy_row(source: Ints, target: Ints) -> None:
    for i in range(source[0] + 1):
        target[i] = source[i]


@inlined
def lay(s: Structure, row: Ints, laid: Laid, at: int) -> bool:
    """Fill in laminate `at` from a row. False if it is not balanced."""
    plies, stack, counts = s.width * plies_in(row), laid.stacks[at], laid.counts[at]
    stack[0] = plies
    for i in range(row[0]):
        angle = angle_of(row[i + 1])
        stack[s.width * (i + 1)] = s.angles[angle]["opposite"]
        stack[s.width * i + 1] = angle
    for angle in range(len(counts)):
        counts[angle] = 0
    a1 = a2 = d1 = d2 = d3 = d4 = 0.0
    for i in range((plies + 1) // 2):
        ply, face = s.angles[stack[i + 1]], plies - 2 * i
        both, share = (2, 6 * face * (face - 2) + 8) if face > 1 else (1, 1)
        counts[stack[i + 1]] += both
        a1, a2 = a1 + both * ply["cos2"], a2 + both * ply["cos4"]
        d1, d2 = d1 + share * ply["cos2"], d2 + share * ply["cos4"]
        d3, d4 = d3 + share * ply["sin2"], d4 + share * ply["sin4"]
    point, each = laid.points[at], 1 / plies
    cube = each * each * each
    point[0], point[XI1_A], point[XI2_A] = 1.0, a1 * each, a2 * each
    point[XI1_D], point[XI2_D] = d1 * cube, d2 * cube
    point[XI3_D], point[XI4_D] = d3 * cube, d4 * cube
    balanced = True
    for angle in range(len(counts)):
        balanced &= counts[angle] == counts[s.angles[angle]["opposite"]]
    return balanced


@inlined
def count_faults(s: Structure, which: int, laid: Laid, at: int) -> int:
    """How often a laminate breaks a set of rules: `rules.violations`, as a number to lower."""
    rule, stack = s.rules[which], laid.stacks[at]
    plies, half = stack[0], (stack[0] + 1) // 2
    faults, run = max(rule["outer"] - half, 0), 1
    for i in range(min(rule["outer"], half)):
        faults += stack[i + 1] != s.outer[which, i]
    for i in range(2, half + 1):
        run = run + 1 if stack[i] == stack[i - 1] else 1
        faults += run > rule["longest"]
    faults += max(2 * run - plies % 2 - rule["longest"] + 1, 0) // 2
    for i in range(1, half if rule["step"] < 90 else 0):
        first, second = s.angles[stack[i]]["unfolded"], s.angles[stack[i + 1]]["unfolded"]
        faults += not may_touch(rule["step"], first, second)
    if rule["group"] == 2:
        faults += plies % 4 != 0
        for i in range(1, half, 2):
            ply = s.angles[stack[i]]
            faults += stack[i + 1] != ply["opposite"] or (ply["degrees"] < 0 and i > rule["outer"])
    if len(s.rules) > 1:
        for angle in range(len(s.angles)):
            faults += (laid.counts[at, angle] + 1) // 2 * (1 - s.allowed[which, angle])
    if rule["fraction"] > 0:
        each = math.ceil((2 if s.woven else 1) * rule["fraction"] * plies - 1e-9)
        for sector in range(2 if s.woven else 3):
            short = 2 * each if sector == 1 and not s.woven else each
            for angle in range(len(s.angles)):
                short -= laid.counts[at, angle] if s.angles[angle]["sector"] == sector else 0
            faults += (max(short, 0) + 1) // 2
    return faults


@in_place
def _exposure(s: Structure, which: int, laid: Laid, at: int) -> float:
    panel, e, worst = s.panels[which], s.envelopes[which], 0.0
    limits = Envelope(
        int(e[0]), e[1], e[2], e[3], e[4], e[5], e[6], e[7], e[8], e[9], e[10], e[11], s.woven
    )
    loaded = _Loaded(s.u, s.loads, laid.stacks[at, 0] * s.ply)
    for case in range(panel["from_load"], panel["to_load"]):
        strain = laminate_strain(loaded, case, laid.points[at])  # type: ignore[arg-type]
        for angle in range(len(s.angles)):
            ply = s.angles[angle]
            if laid.counts[at, angle] and (strain[2] != 0 or ply["degrees"] >= 0):
                own = ply_strain(strain, ply["cos2"], ply["sin2"])
                worst = max(worst, exposure(limits, own)[0])
    return worst


@inlined
def shortfall(s: Structure, which: int, laid: Laid, at: int, enough: float) -> float:
    """About how many plies a panel lacks; 0 if it holds. It may stop once it passes `enough`."""
    panel, point, plies = s.panels[which], laid.points[at], laid.stacks[at, 0]
    least, thin = math.inf, 1 / (plies * plies)
    for k in range(panel["from_plane"], panel["to_plane"]):
        if panel["signed"]:
            height = 0.0
            for i in range(POINT):
                height += (s.planes[k, 0, i] + thin * s.planes[k, 1, i]) * point[i]
        else:
            height = s.planes[k, 0, 0] + s.planes[k, 0, XI1_D] * point[XI1_D]
            height += s.planes[k, 0, XI2_D] * point[XI2_D]
        least = min(least, height)
    short = max(plies * (panel["target"] - least * plies * plies * plies) / 3, 0.0)
    if short < enough and panel["from_load"] < panel["to_load"]:
        short = max(short, plies * (panel["target"] - 1 / _exposure(s, which, laid, at)))
    return short


@inlined
def price(s: Structure, which: int, laid: Laid, at: int, short: float, heat: Heat) -> float:
    """What a laminate costs a panel, in plies."""
    cost = laid.stacks[at, 0] + (heat.penalty * (short + FAILING) if short > 0 else 0.0)
    if heat.twist > 0 and not s.panels[which]["signed"]:
        xi3 = 0.0 if s.woven else laid.points[at, XI3_D]
        cost += heat.twist * (xi3 * xi3 + laid.points[at, XI4_D] ** 2 / 4)
    return cost


@in_place
def blends(first: Ints, second: Ints, max_drops: int) -> bool:
    """Whether one is the other less some plies, with its surfaces and no long run dropped."""
    thin, thick = (first, second) if plies_in(first) <= plies_in(second) else (second, first)
    if thin[1] != thick[1]:
        return False
    at, dropped = 1, 0
    for i in range(2, thin[0] + 1):
        dropped, at = 0, at + 1
        while at <= thick[0] and thick[at] >> 1 < thin[i] >> 1:
            dropped, at = dropped + 1, at + 1
        if at > thick[0] or thick[at] >> 1 != thin[i] >> 1 or thick[at] > thin[i]:
            return False
        if dropped > max_drops:
            return False
    middle = plies_in(thick) - 2 * at
    # Under a centre ply, its own mirror image ends too, and so do those of the run above it.
    return (middle + 1 + dropped if thin[thin[0]] & CENTRE else middle) <= max_drops


@inlined
def is_better(chain: Chain, mass: float, cost: float) -> bool:
    """Lighter than the chain's best, or as light and cheaper."""
    saved = chain.scores[BEST_MASS] - mass
    return saved > 1e-9 or (saved > -1e-9 and cost < chain.scores[BEST_COST] - 1e-9)


@kernel
def audit(s: Structure, rows: Ints, laid: Laid, short: Floats) -> None:
    """Write to `short` how many plies each panel lacks, its broken rules included."""
    for which in range(len(rows)):
        lay(s, rows[which], laid, 0)
        short[which] = FAULT * count_faults(s, s.panels[which]["rule"], laid, 0)
        short[which] += shortfall(s, which, laid, 0, math.inf)
