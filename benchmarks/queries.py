"""How fast a million stored results answer, against the first release.

    python -m benchmarks.queries [--size 1000000] [--engines sqlite postgres]

The first release fills a database with SPT scenarios, and this one upgrades a copy. Each job of
`queries_jobs` runs in a new process. The first release's turn comes between two of this one's,
whose mean is taken, as a machine's speed drifts. A fifth of the results are exported.
"""

import argparse
import json
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mean

from benchmarks.queries_jobs import GROUPS
from benchmarks.releases import PLYSWEEP, Environment, print_table, releases, timed
from tests.support.servers import postgres_server

CAMPAIGN = """
name = "{name}"
method = "spt"
material = "graphite-epoxy"
[geometry]
a = {{ from = "{first_a} mm", to = "{last_a} mm", step = "2 mm" }}
b = {{ from = "150 mm", to = "240 mm", step = "10 mm" }}
plies = {{ from = 24, to = 56, step = 8 }}
[load]
Nx = "1000 N/mm"
load_ratio = {{ from = 0, to = 0.98, step = 0.02 }}
[layup]
angles = [[0, 45, 90], [0, 15, 30, 45, 60, 75, 90]]
"""
PER_LENGTH = 10 * 5 * 50 * 2  # scenarios for each value of a


@contextmanager
def databases(engine: str, folder: Path) -> Iterator[tuple[str, str, Callable[[], object]]]:
    """Two URLs, and what makes the second database a copy of the first."""
    if engine == "sqlite":
        old, new = folder / "old.db", folder / "new.db"
        yield f"sqlite:///{old}", f"sqlite:///{new}", lambda: shutil.copy(old, new)
        return
    with postgres_server() as server:

        def copy() -> None:
            server.execute("VACUUM ANALYZE", "old")  # or autovacuum would, amid the timings
            server.execute("CREATE DATABASE new TEMPLATE old STRATEGY file_copy")

        server.execute("CREATE DATABASE old")
        yield server.url("old"), server.url("new"), copy


def fill(url: str, folder: Path, size: int, release: Environment) -> None:
    lengths = [200 + 2 * step for step in range(size // PER_LENGTH)]
    fifth = len(lengths) // 5
    for name, some in (("big", lengths[fifth:]), ("part", lengths[:fifth])):
        path = folder / f"{name}.toml"
        path.write_text(CAMPAIGN.format(name=name, first_a=some[0], last_a=some[-1]))
        timed([*PLYSWEEP, "run", path, "--db", url], release)


def measure(engine: str, size: int, first: Environment, this: Environment) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder, databases(engine, Path(folder)) as made:
        old, new, copy = made
        fill(old, Path(folder), size, first)
        copy()
        timed([*PLYSWEEP, "db", "upgrade", "--db", new], this)
        for group, aim in GROUPS.items():
            command = [sys.executable, "-m", "benchmarks.queries_jobs", group]
            runs = [timed([*command, new, folder], this)]
            before = json.loads(timed([*command, old, folder], first)[2]) if aim else {}
            runs += [timed([*command, new, folder], this)] if aim else []
            times = [json.loads(output) for _, _, output in runs]
            memory = "" if "pages" in group else f"{max(peak for _, peak, _ in runs):.0f}"
            for job in times[0]:
                seconds = mean(each[job] for each in times)
                has_aim = group != "pages" or job.startswith("Page: filtered")
                yield [job, *cells(before.get(job), seconds, aim * has_aim), memory]


def cells(before: float | None, seconds: float, aim: int) -> list[str]:
    if before is None:
        return ["–", f"{seconds * 1e3:,.0f}", "", ""]
    verdict = f"{aim}×{', missed' * (before / seconds < aim)}" if aim else ""
    return [f"{before * 1e3:,.0f}", f"{seconds * 1e3:,.0f}", f"{before / seconds:.1f}×", verdict]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", type=int, default=1_000_000, help="a multiple of 25,000")
    parser.add_argument("--engines", nargs="+", choices=["sqlite", "postgres"])
    options = parser.parse_args()
    if options.size <= 0 or options.size % (5 * PER_LENGTH):
        parser.error("--size must be a positive multiple of 25,000")
    first, this = releases()
    for engine in options.engines or ["sqlite", "postgres"]:
        print_table(
            f"{engine}: {options.size:,} results, of which {options.size // 5:,} are exported",
            ["Job", "First release, ms", "This one, ms", "Speed-up", "Aim", "Peak MB"],
            *measure(engine, options.size, first, this),
        )


if __name__ == "__main__":
    main()
