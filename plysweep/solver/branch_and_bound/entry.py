"""The one kernel of both searches. As two, they would compile all that they share twice."""

import math
from typing import NamedTuple

from plysweep.solver.automaton import Space
from plysweep.solver.branch_and_bound.branching import branch_and_bound
from plysweep.solver.branch_and_bound.simplification import simplify
from plysweep.solver.branch_and_bound.workspace import Workspace
from plysweep.solver.compiler import in_place_kernel
from plysweep.solver.factors import Problem


class Task(NamedTuple):
    """What to search for. `workspace.PROGRESS` explains most of these."""

    shorten: bool  # look for a layup with fewer terms, not for a better one
    incumbent: float
    floor: float  # if not 0, any layup that reaches this will do
    work: int
    gap: float = 0.0
    wider_gap: float = 0.0
    narrow_steps: int = 0
    max_width: int = 0
    first_splits: int = 0


@in_place_kernel
def search(
    problem: Problem, space: Space, work: Workspace, task: Task
) -> tuple[bool, int, float, float]:
    """Whether it succeeded, the work left, the threshold, and a new incumbent's factor or 0."""
    progress = work.tree.progress[0]
    progress["incumbent"], progress["improved"], progress["work"] = task.incumbent, 0, task.work
    if task.shorten:
        done = simplify(problem, space, work, task.incumbent, task.floor)
    else:
        progress["threshold"] = max(task.floor, task.incumbent * (1 + task.gap))
        progress["target"] = task.floor if task.floor else math.inf
        progress["gap"], progress["wider_gap"] = task.gap, task.wider_gap
        progress["narrow_steps"], progress["max_width"] = task.narrow_steps, task.max_width
        progress["splits"] = -task.first_splits
        done = branch_and_bound(problem, space, work)
    improved = progress["incumbent"] * progress["improved"]
    return done, progress["work"], progress["threshold"], improved
