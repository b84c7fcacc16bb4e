"""Cores in containers, and a solver process's wait for its runner."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from plysweep.scheduler import settings
from plysweep.scheduler.settings import cpu_quotas, process_count
from tests.support.servers import wait_until

V2 = "- cgroup2 cgroup2 rw,nsdelegate"
V1 = "- cgroup cgroup rw,cpu,cpuacct"


def v1(quota, group=""):
    return {f"{group}cpu.cfs_quota_us": quota, f"{group}cpu.cfs_period_us": 100000}


# Making a control group takes root, so these are the files as the kernel would write them.
@pytest.mark.parametrize(
    ("memberships", "root", "kind", "files", "cores"),
    [
        ("0::/", "/", V2, {"cpu.max": "200000 100000"}, 2),
        ("0::/", "/", V2, {"cpu.max": "25000 50000"}, 1),
        ("0::/", "/", V2, {"cpu.max": "max 100000"}, None),
        ("0::/a/b", "/", V2, {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/a/b", "/", V2, {"a/cpu.max": "800000 100000", "a/b/cpu.max": "400000 100000"}, 4),
        ("0::/a", "/", V2, {"other/cpu.max": "100000 100000"}, None),
        ("4:cpu,cpuacct:/docker/f00\n0::/", "/docker/f00", V1, v1(300000), 3),
        ("5:cpuset:/x\n4:cpu,cpuacct:/job", "/", V1, v1(-1) | v1(600000, "job/") | v1(1, "x/"), 6),
        ("4:cpu,cpuacct:/", "/", V1, v1(-1), None),
    ],
)
def test_the_tightest_cpu_quota_is_found(tmp_path, memberships, root, kind, files, cores):
    tree = tmp_path / "tree"
    for name, text in files.items():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        (tree / name).write_text(f"{text}\n")
    (tmp_path / "cgroup").write_text(f"{memberships}\n")
    (tmp_path / "mountinfo").write_text(
        f"22 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n33 22 0:30 {root} {tree} rw {kind}\n"
    )
    assert min(cpu_quotas(tmp_path), default=None) == cores


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert list(cpu_quotas(tmp_path)) == []


@pytest.mark.parametrize(("allowed", "quotas", "cores"), [(64, [8, 4], 4), (2, [8], 2), (6, [], 6)])
def test_the_default_is_the_lesser_of_affinity_and_quota(monkeypatch, allowed, quotas, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(allowed)), raising=False)
    monkeypatch.setattr(settings, "cpu_quotas", lambda: quotas)
    assert (process_count(None), process_count(12)) == (cores, 12)


# Windows cannot be run here. Its branch gets a peek that, like the real one, returns at once, and
# raises when the pipe has closed.
AS_WINDOWS = """
def peek(pipe):
    if child.select.select([pipe], [], [], 0)[0]:
        raise BrokenPipeError
sys.modules.update(_winapi=Fake(PeekNamedPipe=peek), msvcrt=Fake(get_osfhandle=int))
sys.platform = "win32"
"""
LOADING = """
import sys, time
from types import SimpleNamespace as Fake
from plysweep.worker import child
child._serve = lambda: (print("loading", flush=True), time.sleep(300))
{}
child.main()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's /proc")
@pytest.mark.parametrize("patch", ["", AS_WINDOWS], ids=["posix", "windows"])
def test_no_thread_reads_the_pipe_while_libraries_load_yet_the_process_ends_with_it(patch):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", LOADING.format(patch)], **pipes) as process:

        def waits():
            """The kernel function in which each thread sleeps, once all of them do."""
            found = [path.read_text() for path in Path(f"/proc/{process.pid}").glob("task/*/wchan")]
            return "0" not in found and not any("futex" in name for name in found) and found

        print(json.dumps({}), file=process.stdin, flush=True)
        assert process.stdout.readline() == "loading\n"
        assert not [name for name in wait_until(waits, "the threads to settle") if "pipe" in name]
        process.stdin.close()
        assert process.wait(timeout=60) == 0


def test_a_worker_is_refused_where_it_cannot_fork():
    script = "import os; del os.fork; from plysweep.cli.main import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "worker"], capture_output=True, text=True)
    assert (done.returncode, "plysweep run" in done.stderr) == (1, True)
