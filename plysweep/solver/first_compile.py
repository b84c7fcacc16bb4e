"""Compiling on two cores: the branch and bound here, and the other kernels in a second process."""

import os
import subprocess
import sys
from contextlib import suppress

from plysweep.laminate.materials import BUILT_IN
from plysweep.scenario import DEFAULT_EFFORT, LoadCase, Scenario
from plysweep.solver.branch_and_bound.proof import Proof
from plysweep.solver.classical_plate import ClassicalPlate
from plysweep.solver.real_plate import quick_estimate
from plysweep.solver.spt.heuristic import run_spt

PLIES = 16
SMALL = Scenario(BUILT_IN["graphite-epoxy"], 200.0, 100.0, PLIES, (LoadCase(1.0, 0.5),))


def compile_on_two_cores() -> None:
    """Whatever the second process fails to leave in the cache is compiled when it is called."""
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    quiet = subprocess.DEVNULL
    with (
        suppress(OSError),
        subprocess.Popen(
            command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet
        ) as other,
    ):
        try:
            Proof(ClassicalPlate(SMALL), SMALL.rules, PLIES, DEFAULT_EFFORT).find_any()
            other.wait()
        finally:
            other.kill()


def _compile_the_rest() -> None:
    plate = ClassicalPlate(SMALL)
    if spt := run_spt(plate, SMALL.rules, PLIES):
        spt.design.factors(plate)
        quick_estimate(plate, spt.design.point, PLIES, decides=False)


if __name__ == "__main__":
    _compile_the_rest()
