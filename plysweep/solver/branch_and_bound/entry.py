"""The one kernel of both searches. As two, they would compile all that they share twice."""

from plysweep.solver.automaton import Space
from plysweep.solver.branch_and_bound.branching import branch_and_bound
from plysweep.solver.branch_and_bound.simplification import simplify
from plysweep.solver.branch_and_bound.workspace import Workspace
from plysweep.solver.compiler import in_place_kernel
from plysweep.solver.factors import Problem

PROVE, SIMPLIFY = range(2)


@in_place_kernel
def search(problem: Problem, space: Space, work: Workspace, task: int) -> bool:
    """Either takes its orders from `work.tree.progress`."""
    if task == PROVE:
        return branch_and_bound(problem, space, work)
    return simplify(problem, space, work)
