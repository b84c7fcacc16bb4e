"""Where compiled kernels are kept."""

import os
import subprocess
import sys


def folder(home, **settings):
    program = "from plysweep.solver.compiler import CACHE; print(CACHE)"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(home)} | settings
    done = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True, check=True
    )
    return done.stdout.strip()


def test_each_kind_of_processor_has_its_own_lock_and_marker_in_a_shared_home(tmp_path):
    own, other = folder(tmp_path), folder(tmp_path, NUMBA_CPU_NAME="generic")
    assert own == folder(tmp_path) != other
    assert all(each.startswith(str(tmp_path)) for each in (own, other))
