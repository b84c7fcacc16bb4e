"""Linear inequalities that every layup in a box meets if its load factor reaches the threshold.

A row joins the master problem only once its solution breaks it. The rows for factors are scaled so
that the threshold is 1; their value at a layup is then about its factor over the threshold.
"""

import math

import numpy as np

from plysweep.laminate.failure import exposure
from plysweep.laminate.failure.envelope import ply_strain
from plysweep.laminate.lamination import ONE, XI1_A, XI2_A, Floats
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.branch_and_bound.simplex import add_row, assign, clear, dot, has_room
from plysweep.solver.branch_and_bound.workspace import (
    BUCKLING_ROW,
    COUNT_ROW,
    COUNTS,
    STRENGTH_ROW,
    Master,
)
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import (
    Failure,
    Problem,
    buckling,
    copy_plane,
    first_failure,
    laminate_strain,
    probe,
)

BROKEN = 1e-7  # in plies: a count that is no further outside its limits needs no row


@in_place
def add_count_rows(space: Space, master: Master, progress: np.void, box: Ints) -> None:
    """Add to `master` the box's limits, balance and `min_fraction`, where they are broken."""
    scale = 1 / max(len(space.weights), 1)
    for kind in range(len(space.kinds)):
        count = master.solution[COUNTS + kind]
        side = 0 if count < box[0, kind] - BROKEN else 1
        if (side == 0 or count > box[1, kind] + BROKEN) and has_room(master, progress):
            row, sign = master.rows[_blank(master, progress)], scale * (1 - 2 * side)
            row[ONE], row[COUNTS + kind] = -sign * box[side, kind], sign
            add_row(master, progress, COUNT_ROW)
    for kind in range(len(space.kinds) * space.signed):
        place, debt = COUNTS + len(space.kinds) + kind, space.kinds[kind]["debt"]
        if abs(master.solution[place] - debt) > BROKEN and has_room(master, progress):
            row = master.rows[_blank(master, progress)]
            row[place] = math.copysign(scale, debt - master.solution[place])
            row[ONE] = -row[place] * debt
            add_row(master, progress, COUNT_ROW)
    for sector in range(3):
        if space.quota[sector] and has_room(master, progress):
            row = master.rows[_blank(master, progress)]
            row[ONE] = -space.quota[sector] / space.plies
            for kind in range(len(space.kinds)):
                if space.kinds[kind]["sector"] == sector:
                    row[COUNTS + kind] = space.kinds[kind]["plies"] / space.plies
            if dot(row, master.solution) < -BROKEN * scale:
                add_row(master, progress, COUNT_ROW)


@in_place
def add_buckling_row(problem: Problem, master: Master, progress: np.void, wanted: float) -> None:
    """Add `plane · point / threshold >= 1` for the governing plane, if it is under `wanted`.

    It holds because no layup's factor is above any plane.
    """
    factor, which = buckling(problem, master.solution)
    if factor >= wanted * progress["threshold"]:
        progress["work"] -= probe(problem, master.solution, wanted * progress["threshold"])
        which = buckling(problem, master.solution)[1]
    if which < 0 or not has_room(master, progress):
        return
    row = master.rows[_blank(master, progress)]
    copy_plane(problem, which, row)
    assign(row, row, 1 / progress["threshold"])
    if dot(row, master.solution) < wanted:
        add_row(master, progress, BUCKLING_ROW)


@in_place
def add_strength_row(
    problem: Problem, space: Space, master: Master, progress: np.void, box: Ints, wanted: float
) -> None:
    """Add the row of the most exposed angle that the whole box has, if it is under `wanted`."""
    failure = first_failure(problem, space, box[0], master.solution)
    if failure.kind < 0 or not has_room(master, progress):
        return
    row = master.rows[_blank(master, progress)]
    write_strength_row(problem, space, box, failure, progress["threshold"], master.solution, row)
    if dot(row, master.solution) < wanted:
        add_row(master, progress, STRENGTH_ROW)


@in_place
def write_strength_row(
    problem: Problem, space: Space, box: Ints, failure: Failure, t: float, at: Floats, row: Floats
) -> None:
    """Write to `row` a plane that is >= 1 wherever in the box the ply of `failure` carries t.

    It is 1 plus a plane above h(ξ) = det · (1 - t · exposure), taken at the point `at`.
    With the exposure replaced by its tangent, which is never greater, Eq. 3 gives

        h = det · s - t · normal,    s = 1 - t · shear / A66,

    where `normal` is linear in ξ, and det = A11 A22 - A12² is linear but for its term -(U2 ξ1)².
    Without shear h is concave, and so lies under its tangent plane. With shear it can rise above
    that plane, by at most `_overshoot`.
    """
    u, x1, x2 = problem.u, at[XI1_A], at[XI2_A]
    cos2, sin2 = space.kinds[failure.kind]["cos2"], space.kinds[failure.kind]["sin2"] * failure.sign
    strain = ply_strain(laminate_strain(problem, failure.case, at), cos2, sin2)
    p1, p2, p6 = exposure(problem.envelope, strain)[2]
    swing = (p1 - p2) * cos2 / 2 - p6 * sin2
    px, py, pxy = (p1 + p2) / 2 + swing, (p1 + p2) / 2 - swing, (p1 - p2) * sin2 / 2 + p6 * cos2

    load, scale = problem.loads[failure.case], t / problem.thickness
    direct = -scale * (px * load[0] + py * load[1])
    crossed = -scale * (px * load[1] + py * load[0])
    normal1, normal2 = u.u2 * scale * (px * load[0] - py * load[1]), u.u3 * (direct + crossed)
    normal = u.u1 * direct - u.u4 * crossed + normal1 * x1 + normal2 * x2
    shear = max(scale * pxy * load[2], 0.0)  # the worse sign of the ply makes this positive

    a66 = u.u5 - u.u3 * x2
    det = 2 * (u.u1 + u.u4) * (u.u5 + u.u3 * x2) - (u.u2 * x1) ** 2
    det1, det2 = -2 * u.u2**2 * x1, 2 * (u.u1 + u.u4) * u.u3
    s, s2 = 1 - shear / a66, -shear * u.u3 / a66**2
    if direct == 0 and crossed == 0 and normal1 == 0:  # then h >= 0 just where s >= 0; s is concave
        value, slope1, slope2 = s, 0.0, s2
    else:
        value = s - normal / det
        slope1, slope2 = (det1 * s - normal1) / det, (det2 * s - normal2) / det + s2
        if shear:
            value += _overshoot(problem, space, box, at, s, shear / a66**2) / det
    row[ONE], row[XI1_A], row[XI2_A] = 1 + value - slope1 * x1 - slope2 * x2, slope1, slope2


@in_place
def _overshoot(
    problem: Problem, space: Space, box: Ints, at: Floats, s: float, rate: float
) -> float:
    """How far det · s can pass its tangent plane within the box.

    s is concave, so it is under its tangent s' = s - rate U3 Δ2. What det · s' has beyond first
    order is  2 U2² ξ1 rate U3 Δ1 Δ2 - 2 (U1 + U4) rate (U3 Δ2)² - (U2 Δ1)² s'.  That is bounded
    twice: by completing the square in Δ2, and term by term.
    """
    u = problem.u
    low1, high1 = _in_plane_range(space, box, 0)
    low2, high2 = _in_plane_range(space, box, 1)
    far1 = max(high1 - at[XI1_A], at[XI1_A] - low1)
    far2 = max(high2 - at[XI2_A], at[XI2_A] - low2)
    least_s = s - rate * max(u.u3 * (low2 - at[XI2_A]), u.u3 * (high2 - at[XI2_A]))
    squared = max((u.u2 * at[XI1_A]) ** 2 * rate / (2 * (u.u1 + u.u4)) - least_s, 0.0) * far1**2
    termwise = 2 * abs(at[XI1_A] * u.u3) * rate * far1 * far2 + max(-least_s, 0.0) * far1**2
    return u.u2**2 * min(squared, termwise)


@in_place
def _in_plane_range(space: Space, box: Ints, which: int) -> tuple[float, float]:
    """Limits on ξ1A (`which` = 0) or ξ2A within the box."""
    certain, free = space.outer[XI1_A + which], len(space.weights)
    lowest, highest = math.inf, -math.inf
    for k in range(len(space.kinds)):
        kind = space.kinds[k]
        each = (kind["cos4"] if which else kind["cos2"]) * kind["plies"] / space.plies
        certain, free = certain + box[0, k] * each, free - box[0, k]
        if box[1, k] > box[0, k]:
            lowest, highest = min(lowest, each), max(highest, each)
    if free == 0:
        return certain, certain
    return certain + free * lowest, certain + free * highest


@in_place
def _blank(master: Master, progress: np.void) -> int:
    """Clear the first free row, and give its index."""
    clear(master.rows[progress["rows"]])
    return progress["rows"]
