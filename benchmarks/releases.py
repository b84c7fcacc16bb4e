"""The first release beside this one, so that both can be timed in one run."""

import io
import os
import subprocess
import sys
import tarfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

FIRST = "686db67"
ROOT = Path(__file__).parents[1]
# The same on every run, because that release compiles anew for each folder that it is in.
FIRST_FOLDER = ROOT / "build" / "first-release"
PLYSWEEP = [sys.executable, "-m", "plysweep"]
MEGABYTE = 1e6

Environment = dict[str, str]


def releases() -> tuple[Environment, Environment]:
    """The environments in which Python imports the first release, and this one.

    Both use the libraries that are installed here, and have their bytecode, as after an install.
    """
    try:
        archive = subprocess.check_output(["git", "archive", FIRST, "plysweep"], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            f"The benchmark compares with the first release, and git finds no commit {FIRST} "
            "here. Run it in a full clone, or after `git fetch --unshallow`."
        )
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(FIRST_FOLDER)
    packages = [FIRST_FOLDER / "plysweep", ROOT / "plysweep"]
    subprocess.run([sys.executable, "-m", "compileall", "-q", *packages], check=True)
    shared = {**os.environ, "PYTHONSAFEPATH": "1", "PLYSWEEP_BROKER": ""}
    first, this = (shared | {"PYTHONPATH": f"{p.parent}{os.pathsep}{ROOT}"} for p in packages)
    return first, this


def family(pid: int) -> list[psutil.Process]:
    with suppress(psutil.NoSuchProcess):
        return [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
    return []


def largest_megabytes(*pids: int) -> float:
    """The resident memory of the largest among some processes and their children, just now."""
    sizes = [0]
    for process in (member for pid in pids for member in family(pid)):
        with suppress(psutil.NoSuchProcess):
            sizes.append(process.memory_info().rss)
    return max(sizes) / MEGABYTE


def timed(command: list, env: Environment) -> tuple[float, float, str]:
    """The seconds that a command takes, the peak MB of its largest process, and its output."""
    began, peak = time.perf_counter(), 0.0
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(list(map(str, command)), env=env, text=True, **pipes) as process:
        while True:
            try:
                output, errors = process.communicate(timeout=0.2)
                break
            except subprocess.TimeoutExpired:
                peak = max(peak, largest_megabytes(process.pid))
    if process.returncode:
        raise RuntimeError(f"A command exited with {process.returncode}:\n{errors}")
    return time.perf_counter() - began, peak, output


def print_table(title: str, *rows: list[str]) -> None:
    lines = [rows[0], ["---"] + ["---:"] * (len(rows[0]) - 1), *rows[1:]]
    print(f"\n### {title}\n", *[f"| {' | '.join(line)} |" for line in lines], sep="\n", flush=True)
