"""Throughput, scaling and memory of campaigns, on real Redis and PostgreSQL servers.

    python -m benchmarks.service [--size 1000000]

`size` spt scenarios go through Celery, and so do a tenth as many. A fifth as many certified ones
run locally, in the first release and in this one, and so does `plysweep optimize`. Everything
shares this machine's cores, and PostgreSQL commits to disk.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from celery import Celery

import plysweep
from benchmarks.releases import (
    PLYSWEEP,
    Environment,
    family,
    largest_megabytes,
    print_table,
    releases,
    timed,
)
from benchmarks.service_baseline import TASK
from plysweep.campaign import load_campaign
from plysweep.models.store import Store
from plysweep.scheduler.settings import process_count
from tests.support.servers import postgres_server, redis_server, wait_until
from tests.support.service import Started, count, sql

CORES = process_count(None)
OPTIMIZE = [*PLYSWEEP, "optimize", "--material", "graphite-epoxy", "--a", "20 in", "--b", "5 in"]
OPTIMIZE += ["--plies", "48", "--nx", "1 lbf/in", "--load-ratio", "0.25"]


def write_campaign(folder: Path, size: int, method: str) -> Path:
    """Five ply counts, 20 shapes, and as many load ratios as it takes."""
    path = folder / f"{method}-{size}.toml"
    path.write_text(
        f'name = "bench"\nmethod = "{method}"\nmaterial = "graphite-epoxy"\n'
        '[geometry]\nb = "200 mm"\naspect_ratio = { from = 0.5, to = 5.25, step = 0.25 }\n'
        "plies = { from = 32, to = 64, step = 8 }\n"
        f'[load]\nNx = "1000 N/mm"\nload_ratio = {{ from = 0, to = 1, count = {size // 100} }}\n'
        "[layup]\nangles = [0, 45, 90]\n"
    )
    return path


def cpu_seconds(pid: int) -> float:
    total = 0.0
    for process in family(pid):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])  # with the children that have ended
    return total


@contextmanager
def background(command: list, folder: Path, env: dict[str, str]):
    with closing(Started(command, folder / f"{time.time_ns()}.log", env=env)) as started:
        yield started


@dataclass
class CeleryRun:
    size: int
    seconds: float
    submit_seconds: float
    peak_megabytes: float
    database_peak_megabytes: float
    worker_cpu: float
    database_cpu: float
    disk_bytes: int


def through_celery(folder: Path, size: int, postgres, redis) -> CeleryRun:
    """From the return of `submit` to `done`, with the scheduler and the worker already up."""
    path = write_campaign(folder, size, "spt")
    with postgres.database() as url, plysweep.connect(url, create=True) as database:
        env = {**os.environ, "PLYSWEEP_DB": url, "PLYSWEEP_BROKER": redis.url}
        with (
            background([*PLYSWEEP, "scheduler"], folder, env) as scheduler,
            background([*PLYSWEEP, "worker", "--jobs", str(CORES)], folder, env) as worker,
        ):
            wait_until(lambda: count(url, "services") == CORES + 1, "the services", 600)
            worker.wait_for("is ready")
            ours, server = (scheduler.process.pid, worker.process.pid), postgres.process.pid
            before = cpu_seconds(ours[1]), cpu_seconds(server)
            submit_seconds, peak, _ = timed([*PLYSWEEP, "submit", path], env)
            (status,), server_peak = database.status(), 0.0
            while status.state != "done":
                time.sleep(0.5)
                peak = max(peak, largest_megabytes(*ours))
                server_peak = max(server_peak, largest_megabytes(server))
                (status,) = database.status()
            cpu = cpu_seconds(ours[1]) - before[0], cpu_seconds(server) - before[1]
        if (status.solved, count(url, "optima")) != (size, size):
            raise RuntimeError(f"expected {size} optima: {status}")
        tables = "pg_total_relation_size('results') + pg_total_relation_size('entries')"
        disk = sql(url, f"SELECT {tables} AS bytes")[0]["bytes"]
    seconds = (status.finished_at - status.submitted_at).total_seconds()
    return CeleryRun(size, seconds, submit_seconds, peak, server_peak, *cpu, disk)


def baseline_rate(folder: Path, size: int, postgres, redis) -> float:
    """Scenarios a second, over a spread of 3,000 of the same campaign's, with the worker up."""
    campaign = load_campaign(write_campaign(folder, size, "spt"))
    positions = range(0, size, max(1, size // 3000))
    app = Celery(broker=redis.url)
    with postgres.database() as url, plysweep.connect(url, create=True), Store(url) as store:
        env = {**os.environ, "PLYSWEEP_DB": url, "PLYSWEEP_BROKER": redis.url}
        env["BASELINE_CAMPAIGN"] = campaign.to_json()

        def send_and_wait(some: range, expected: int) -> None:
            with app.producer_or_acquire() as producer:
                for position in some:
                    app.send_task(TASK, [position], producer=producer, ignore_result=True)
            wait_until(lambda: stored() == expected, "the baseline", 600)

        def stored() -> int:
            with store.reading() as connection:
                return connection.exec_driver_sql("SELECT count(*) FROM results").scalar()

        command = [sys.executable, "-m", "benchmarks.service_baseline", str(CORES)]
        with background(command, folder, env):
            send_and_wait(positions[:50], 50)
            began = time.perf_counter()
            send_and_wait(positions[50:], len(positions))
            return len(positions[50:]) / (time.perf_counter() - began)


def report_celery(folder: Path, size: int) -> None:
    with postgres_server(durable=True) as postgres, redis_server() as redis:
        baseline = baseline_rate(folder, size, postgres, redis)
        runs = [through_celery(folder, n, postgres, redis) for n in (size // 10, size)]
    figures = {
        "Time, s": lambda run: f"{run.seconds:.1f}",
        "Time against the smaller run": lambda run: f"{run.seconds / runs[0].seconds:.1f}×",
        "Scenarios a second": lambda run: f"{run.size / run.seconds:,.0f}",
        f"Against a task and an ORM insert each ({baseline:,.0f} a second)": lambda run: (
            f"{run.size / run.seconds / baseline:.1f}×"
        ),
        "`submit`, s": lambda run: f"{run.submit_seconds:.1f}",
        "Largest plysweep process, MB": lambda run: f"{run.peak_megabytes:.0f}",
        "Largest PostgreSQL process with its shared buffers, MB": lambda run: (
            f"{run.database_peak_megabytes:.0f}"
        ),
        "Worker CPU a scenario, µs": lambda run: f"{run.worker_cpu / run.size * 1e6:.0f}",
        "PostgreSQL CPU a scenario, µs": lambda run: f"{run.database_cpu / run.size * 1e6:.0f}",
        "Disk a scenario, bytes": lambda run: f"{run.disk_bytes / run.size:.0f}",
    }
    print_table(
        f"`spt` through Celery into PostgreSQL, on {CORES} cores",
        ["Scenarios", *[f"{run.size:,}" for run in runs]],
        *[[name, *map(figure, runs)] for name, figure in figures.items()],
    )


def report_command(first: Environment, this: Environment) -> None:
    """The releases take turns. The first turn, which may compile, is not counted."""
    turns = [[timed(OPTIMIZE, release)[0] for release in (first, this)] for _ in range(8)]
    before, after = map(statistics.median, zip(*turns[1:], strict=True))
    print_table(
        "`plysweep optimize` as a command, once compiled",
        ["First release, s", "This one, s", "Speed-up"],
        [f"{before:.2f}", f"{after:.2f}", f"{before / after:.2f}×"],
    )


def report_first_use(folder: Path, first: Environment, this: Environment) -> None:
    empty = {"NUMBA_CACHE_DIR": str(folder / "kernels")}
    before, after = (timed(OPTIMIZE, release | empty)[0] for release in (first, this))
    print_table(
        "The first `plysweep optimize`, with nothing compiled",
        ["First release, s", "This one, s", "Speed-up"],
        [f"{before:.1f}", f"{after:.1f}", f"{before / after:.2f}×"],
    )


def report_local(folder: Path, size: int, first: Environment, this: Environment) -> None:
    path, rows, times = write_campaign(folder, size, "certified"), [], []
    for number, (name, release) in enumerate({"First release": first, "This one": this}.items()):
        timed(OPTIMIZE, release)  # compiles, if need be
        file = folder / f"local-{number}.db"
        seconds, peak, _ = timed([*PLYSWEEP, "run", path, "--db", file], release)
        times.append(seconds)
        proofs = "SELECT count(*) AS proven, sum(solve_seconds) AS solving FROM optima"
        [found] = sql(f"sqlite:///{file}", f"{proofs} WHERE status = 'optimal'")
        if found["proven"] != size:
            raise RuntimeError(f"{name} proved {found['proven']} optima of {size}")
        rate = [f"{seconds:.1f}", f"{size / seconds:,.0f}", f"{times[0] / seconds:.2f}×"]
        costs = [f"{peak:.0f}", f"{file.stat().st_size / size:.0f}"]
        rows.append([name, *rate, f"{found['solving'] / CORES / seconds:.0%}", *costs])
    titles = ["Time, s", "Scenarios a second", "Speed-up", "Time in the solver"]
    print_table(
        f"{size:,} `certified` scenarios locally, into SQLite, on {CORES} cores",
        ["", *titles, "Largest process, MB", "Disk a scenario, bytes"],
        *rows,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--size", type=int, default=1_000_000, help="a multiple of 2,000")
    parser.add_argument("--only", choices=["command", "local", "celery"])
    options = parser.parse_args()
    if options.size <= 0 or options.size % 2000:
        parser.error("--size must be a positive multiple of 2,000")
    with tempfile.TemporaryDirectory() as folder:
        both = () if options.only == "celery" else releases()
        if options.only in (None, "command"):
            report_first_use(Path(folder), *both)
            report_command(*both)
        if options.only in (None, "local"):
            report_local(Path(folder), options.size // 5, *both)
        if options.only in (None, "celery"):
            report_celery(Path(folder), options.size)


if __name__ == "__main__":
    main()
