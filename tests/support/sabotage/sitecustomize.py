"""Makes the solver misbehave, in processes that have this folder on their PYTHONPATH.

The folder named by SABOTAGE holds the orders, as files that a test can change during a run:

    raise-PLIES, kill-PLIES   a square plate with that many plies raises, or kills its process
    hold-PLIES                any plate with that many plies waits until the file goes
    slow                      every scenario takes a few milliseconds more

Every call of the solver adds the scenario's id to `calls`. SABOTAGE_VERSION stands in for a
release with another solver version.
"""

import os
import signal
import sys
import time
from importlib.machinery import PathFinder
from pathlib import Path


def _patch_solve(module):
    real, orders = module.solve, Path(os.environ["SABOTAGE"])

    def solve(scenario, scenario_id=None):
        with (orders / "calls").open("a") as calls:
            calls.write(f"{scenario.id}\n")
        while (orders / f"hold-{scenario.plies}").exists():
            time.sleep(0.02)
        if (orders / "slow").exists():
            time.sleep(0.003)
        if scenario.a == scenario.b:
            if (orders / f"raise-{scenario.plies}").exists():
                raise ZeroDivisionError("sabotaged")
            if (orders / f"kill-{scenario.plies}").exists():
                os.kill(os.getpid(), signal.SIGKILL)
        return real(scenario, scenario_id)

    def warm_up():
        module.solve = real
        real_warm_up()
        module.solve = solve

    real_warm_up = module.warm_up
    module.solve, module.warm_up = solve, warm_up


def _patch_identity(module):
    module.SOLVER_VERSION = int(os.environ.get("SABOTAGE_VERSION", module.SOLVER_VERSION))


class _Finder:
    @staticmethod
    def find_spec(name, path, _target=None):
        patch = {"plysweep.solver.solving": _patch_solve, "plysweep.identity": _patch_identity}.get(
            name
        )
        if patch is None:
            return None
        spec = PathFinder.find_spec(name, path)
        load = spec.loader.exec_module
        spec.loader.exec_module = lambda module: (load(module), patch(module))
        return spec


sys.meta_path.insert(0, _Finder)
