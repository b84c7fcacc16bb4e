"""Branch and bound over boxes of ply counts: `box[0, kind] <= count <= box[1, kind]`."""

from plysweep.search.jit import in_place, in_place_kernel
from plysweep.search.problem import Failure, Problem, kind_failure, laminate_strain
from plysweep.search.proof.relaxation import EMPTY, relax, remember, start
from plysweep.search.proof.sieve import sift, size
from plysweep.search.proof.simplex import amount
from plysweep.search.proof.state import (
    COUNTS,
    ONE,
    X1,
    X2,
    Graph,
    Orders,
    Paths,
    Program,
    Search,
    Sieve,
    wear_patience,
)
from plysweep.search.space import Ints, Space

LISTED_PER_SPLIT, MOST_LISTED = 5000, 50_000
WHOLE = 1e-6  # a count this near a balanced one is that one


@in_place_kernel
def branch_and_bound(
    problem: Problem,
    space: Space,
    search: Search,
    lp: Program,
    paths: Paths,
    orders: Orders,
    graph: Graph,
    sieve: Sieve,
) -> bool:
    """True if, at the end, no layup is left that reaches the tally's threshold."""
    tally, boxes = search.tally[0], search.boxes
    for kind in range(len(space.kinds)):
        boxes[0, 0, kind], boxes[0, 1, kind] = space.kinds[kind]["least"], space.kinds[kind]["most"]
    search.depths[0], search.warm[0, 0, ONE] = 0, 0.0
    top, complete = 0, True
    while top >= 0:
        if tally["work"] < 0:
            return False
        box, depth = boxes[top], search.depths[top]
        tally["work"] -= 200
        wear_patience(tally, 10)
        top -= 1
        if not _tighten(space, box):
            continue
        start(search, lp, box[1], depth)
        if relax(problem, space, lp, paths, tally, box, box[1]) < EMPTY:
            continue
        remember(search, lp, depth + 1)
        # The longer splitting goes on without an end, the larger the boxes worth listing.
        if size(space, sieve, box) <= min(
            1 + LISTED_PER_SPLIT * max(tally["splits"], 0), MOST_LISTED
        ):
            complete &= sift(
                problem, space, search, lp, paths, orders, graph, sieve, box, depth + 1
            )
            continue
        tally["splits"] += 1
        kind, below, upper_first = _choose_split(problem, space, lp, tally["threshold"], box)
        other = boxes[top + 2]
        for k in range(len(space.kinds)):
            other[0, k], other[1, k] = box[0, k], box[1, k]
        upper, lower = (other, box) if upper_first else (box, other)
        lower[1, kind], upper[0, kind] = below, below + space.kinds[kind]["stride"]
        search.depths[top + 1] = search.depths[top + 2] = depth + 1
        top += 2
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
    problem: Problem, space: Space, lp: Program, threshold: float, box: Ints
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
        count = min(max(lp.point[COUNTS + kind], least), most)
        steps = (count - least) / stride
        below = least + int(steps + WHOLE) * stride
        part = (count - below) / stride
        overload = _overload(problem, space, lp, threshold, kind) if count > WHOLE > least else 0.0
        if overload > 0:
            split, score = (kind, 0, count >= 4 * stride), 2 + overload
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
def _overload(problem: Problem, space: Space, lp: Program, threshold: float, kind: int) -> float:
    """How far a kind's strength row would cut into the programme's solution."""
    worst = Failure(0.0, 0, -1, 1.0, 0)
    for case in range(len(problem.loads)):
        strain = laminate_strain(problem, case, lp.point[X1], lp.point[X2])
        worst = kind_failure(problem, space, kind, case, strain, worst)
    reached = 1 / amount(lp)
    return reached - 0.3 * abs(reached - 1) - (2 - threshold * worst.exposure)
