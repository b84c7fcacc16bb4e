"""How fast a million stored results answer, and how much memory exporting them takes.

    python -m benchmarks.queries [--size 1000000] [--engines sqlite postgres]

Each database is filled by running a real campaign of SPT scenarios. Queries are timed through
Python and pages over HTTP, as the median of five; commands are timed whole, start-up included.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx

import plysweep
from tests.support.servers import postgres_server
from tests.support.stocked import serving

CAMPAIGN = """
name = "big"
method = "spt"
material = "graphite-epoxy"
[geometry]
a = {{ from = "200 mm", to = "{last_a} mm", step = "2 mm" }}
b = {{ from = "150 mm", to = "240 mm", step = "10 mm" }}
plies = {{ from = 24, to = 56, step = 8 }}
[load]
Nx = "1000 N/mm"
load_ratio = {{ from = 0, to = 0.98, step = 0.02 }}
[layup]
angles = [[0, 45, 90], [0, 15, 30, 45, 60, 75, 90]]
"""
PER_LENGTH = 10 * 5 * 50 * 2  # scenarios for each value of a
# To keep the run short, only CSV is written whole. All three hold a fixed number of rows at a time.
EXPORTS = {"csv": 1, "parquet": 5, "xlsx": 50}  # one row in this many
ONE_PLATE = {"campaign": "big", "a": "200 mm", "b": "200 mm", "plies": 48}


@contextmanager
def empty_database(engine: str, folder: Path) -> Iterator[str]:
    if engine == "sqlite":
        yield f"sqlite:///{folder / 'big.db'}"
    else:
        with postgres_server() as server:
            yield server.url()


def fill(url: str, folder: Path, size: int) -> int:
    path = folder / "big.toml"
    path.write_text(CAMPAIGN.format(last_a=200 + 2 * (max(2, size // PER_LENGTH) - 1)))
    return plysweep.run(path, db=url).solved


def median_seconds(work: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        if not work():
            raise RuntimeError("a question that should have an answer found none")
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def run_command(*arguments: object) -> tuple[float, float]:
    """The seconds and the peak memory, in MB, of a plysweep command."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "plysweep", *map(str, arguments)]
    # A small parent, because a child's peak memory starts from its parent's.
    measure = (
        "import resource, subprocess as s, sys; s.run(sys.argv[1:], check=True, stdout=s.DEVNULL); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-c", measure, *command]))
    return time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def time_questions(url: str, folder: Path) -> dict[str, float]:
    with (
        plysweep.connect(url) as db,
        serving(url, folder / "serve.log") as address,
        httpx.Client(base_url=address, timeout=60, trust_env=False) as browser,
    ):

        def page(query: str) -> Callable[[], bool]:
            return lambda: 'class="id"' in browser.get(f"/results?{query}").text

        quick = {
            "`query`: one plate, every load ratio": lambda: db.query(**ONE_PLATE),
            "`query`: one load ratio, first 100": lambda: db.query(load_ratio=0.3, limit=100),
            "`query`: one load ratio, width and ply count": lambda: db.query(
                load_ratio=0.3, b="200 mm", plies=48
            ),
            "`query`: the 100 highest factors": lambda: db.query(sort="-load_factor", limit=100),
            "page: first": page("campaign=big"),
            "page: hundredth": page("campaign=big&page=100"),
            "page: filtered": page("campaign=big&load_ratio=0.2..0.5&plies=48"),
            "page: filtered on a field with no index": page("angles=0,15,30,45,60,75,90"),
            "page: sorted": page("campaign=big&sort=-load_factor"),
            "page: filtered and sorted": page("campaign=big&load_ratio=0.3&sort=-load_factor"),
        }
        slow = {
            "`compare --by angles`, everything": lambda: db.compare("angles"),
            "`compare --by plies`, everything": lambda: db.compare("plies"),
        }
        times = {name: median_seconds(work, 5) for name, work in quick.items()}
        return times | {name: median_seconds(work, 1) for name, work in slow.items()}


def time_commands(url: str, folder: Path, rows: int) -> dict[str, tuple[float, float]]:
    filters = [word for name, value in ONE_PLATE.items() for word in (f"--{name}", value)]
    commands = {
        f"`export` of {rows // part:,} rows to {form}": [
            "export",
            folder / f"optima.{form}",
            "--limit",
            rows // part,
        ]
        for form, part in EXPORTS.items()
    }
    commands["`query` of one plate"] = ["query", *filters]
    return {name: run_command(*arguments, "--db", url) for name, arguments in commands.items()}


def print_table(title: str, engines: list[str], units: str, cells: dict[str, list[str]]) -> None:
    print(f"\n| {title} | " + " | ".join(f"{engine}: {units}" for engine in engines) + " |")
    print("|---" + "|---:" * len(engines) + "|")
    for name, row in cells.items():
        print(f"| {name} | {' | '.join(row)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", type=int, default=1_000_000, help="results to store")
    parser.add_argument("--engines", nargs="+", choices=["sqlite", "postgres"])
    arguments = parser.parse_args()
    engines = arguments.engines or ["sqlite", "postgres"]
    os.environ.pop("PLYSWEEP_BROKER", None)
    warnings.simplefilter("ignore", plysweep.PlysweepWarning)
    questions: dict[str, list[str]] = {}
    commands: dict[str, list[str]] = {}
    for engine in engines:
        with tempfile.TemporaryDirectory() as name, empty_database(engine, Path(name)) as url:
            rows = fill(url, Path(name), arguments.size)
            asked, run = time_questions(url, Path(name)), time_commands(url, Path(name), rows)
        export = run[f"`export` of {rows:,} rows to csv"][0]
        for what, seconds in asked.items():
            questions.setdefault(what, []).append(f"{seconds * 1e3:,.0f} ({seconds / export:.2%})")
        for what, (seconds, megabytes) in run.items():
            commands.setdefault(what, []).append(f"{seconds:.1f} ({megabytes:.0f})")
    print(f"### Questions, on {rows:,} stored results")
    print_table("Question", engines, "ms (share of a full CSV export)", questions)
    print_table("Command", engines, "s (peak MB)", commands)


if __name__ == "__main__":
    main()
