"""Branch and bound over boxes of ply counts: `box[0, kind] <= count <= box[1, kind]`."""

from plysweep.laminate.lamination import ONE
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.branch_and_bound.column_generation import bound_box, keep_columns, start_master
from plysweep.solver.branch_and_bound.enumeration import enumerate_box, size
from plysweep.solver.branch_and_bound.simplex import amount, is_roomy
from plysweep.solver.branch_and_bound.workspace import (
    COUNTS,
    PRUNE,
    Master,
    Workspace,
    spend_narrow_steps,
)
from plysweep.solver.compiler import in_place
from plysweep.solver.factors import Failure, Problem, kind_failure, laminate_strain

# The longer splitting goes on without an end, the larger the boxes that are worth enumerating.
LISTED_PER_SPLIT, MOST_LISTED = 5000, 50_000
STEPS_PER_BOX = 10  # of `narrow_steps`
FIRM_PRESENCE = 4  # with this many pairs of a weak angle, look first at the layups that have it
OVERLOAD_MARGIN = 0.3  # of the bound's lead: a strength row that cuts less is not worth a branch
WHOLE = 1e-6  # a count this near a balanced one is that one


@in_place
def branch_and_bound(problem: Problem, space: Space, work: Workspace) -> bool:
    """Depth first. True if, at the end, no layup is left that reaches the threshold.

    Leaves the incumbent in `work.tree`, and uses all the rest of `work` as scratch.
    """
    tree = work.tree
    progress, boxes = tree.progress[0], tree.boxes
    for kind in range(len(space.kinds)):
        boxes[0, 0, kind], boxes[0, 1, kind] = space.kinds[kind]["least"], space.kinds[kind]["most"]
    tree.depths[0], tree.warm[0, 0, ONE] = 0, 0.0
    top, complete, split_at = 0, True, -1.0
    while top >= 0:
        if progress["work"] < 0:
            return False
        box, depth = boxes[top], tree.depths[top]
        progress["work"] -= 200
        spend_narrow_steps(progress, STEPS_PER_BOX)
        top -= 1
        # Just after a split, the master problem is the parent's, scaled by the threshold then.
        resumed = split_at == progress["threshold"] and is_roomy(work.master, progress)
        split_at = -1.0
        if not _tighten(space, box):
            continue
        if not resumed:
            start_master(tree, work.master, box[1], depth)
        if bound_box(problem, space, work, box, box[1]) < PRUNE:
            continue
        keep_columns(tree, work.master, depth + 1)
        small = min(1 + LISTED_PER_SPLIT * max(progress["splits"], 0), MOST_LISTED)
        if size(space, work.enumeration.ways, box) <= small:
            complete &= enumerate_box(problem, space, work, box, depth + 1)
            continue
        progress["splits"] += 1
        kind, below, upper_first = _choose_split(
            problem, space, work.master, progress["threshold"], box
        )
        other = boxes[top + 2]
        for k in range(len(space.kinds)):
            other[0, k], other[1, k] = box[0, k], box[1, k]
        upper, lower = (other, box) if upper_first else (box, other)
        lower[1, kind], upper[0, kind] = below, below + space.kinds[kind]["stride"]
        tree.depths[top + 1] = tree.depths[top + 2] = depth + 1
        top, split_at = top + 2, progress["threshold"]
    return complete


@in_place
def _tighten(space: Space, box: Ints) -> bool:
    """Shrink the box to the balanced counts that can fill every position. False if none can."""
    changed = True
    while changed:
        changed = False
        short, spare = len(space.weights), -len(space.weights)
        for kind in range(len(space.kinds)):
            short, spare = short - box[0, kind], spare + box[1, kind]
            if box[0, kind] > box[1, kind]:
                return False
        if short < 0 or spare < 0:
            return False
        for kind in range(len(space.kinds)):
            stride, least, most = space.kinds[kind]["stride"], box[0, kind], box[1, kind]
            box[0, kind] = max(least, most - spare // stride * stride)
            box[1, kind] = min(most, least + short // stride * stride)
            changed = changed or box[0, kind] != least or box[1, kind] != most
    return True


@in_place
def _choose_split(
    problem: Problem, space: Space, master: Master, threshold: float, box: Ints
) -> tuple[int, int, bool]:
    """A kind, the greatest count of the lower part, and whether to look at the upper part first.

    An angle limits strength only where it is present, so the first thing to decide is the presence
    of one that would fail. Then come the counts that are furthest from balanced ones, and last the
    counts that the box leaves room under.
    """
    best, urgency = (0, 0, False), -1.0
    for kind in range(len(space.kinds)):
        least, most, stride = box[0, kind], box[1, kind], space.kinds[kind]["stride"]
        if least == most:
            continue
        count = min(max(master.solution[COUNTS + kind], least), most)
        steps = (count - least) / stride
        below = least + int(steps + WHOLE) * stride
        part = (count - below) / stride
        overload = (
            _overload(problem, space, master, threshold, kind) if count > WHOLE > least else 0.0
        )
        if overload > 0:
            split, score = (kind, 0, count >= FIRM_PRESENCE * stride), 2 + overload
        elif part > WHOLE:
            split, score = (kind, below, part > 0.5), 1 + min(part, 1 - part)
        elif below > least:
            split, score = (kind, below - stride, True), 1 - 1 / (1 + steps)
        else:
            split, score = (kind, least, False), 0.0
        if score > urgency:
            best, urgency = split, score
    return best


@in_place
def _overload(problem: Problem, space: Space, master: Master, threshold: float, kind: int) -> float:
    """How far a kind's strength row would cut into the master problem's solution."""
    worst = Failure(0.0, 0, -1, 1.0, 0)
    for case in range(len(problem.loads)):
        strain = laminate_strain(problem, case, master.solution)
        worst = kind_failure(problem, space, kind, case, strain, worst)
    reached = 1 / amount(master)
    return reached - OVERLOAD_MARGIN * abs(reached - 1) - (2 - threshold * worst.exposure)
