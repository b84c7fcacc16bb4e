"""Throughput, scaling and memory of campaigns, on real Redis and PostgreSQL servers.

    python -m benchmarks.service [--size 1000000]

`size` spt scenarios go through Celery, and so do a tenth as many; a tenth as many certified ones
run locally. Everything shares this machine's cores, and PostgreSQL commits to disk.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path

import psutil
from celery import Celery

import plysweep
from benchmarks.service_baseline import TASK
from plysweep.campaign import load_campaign
from plysweep.models import bulk
from plysweep.models.batches import MAX_SIZE
from plysweep.models.store import Store
from plysweep.scheduler.settings import process_count
from plysweep.worker.batch_work import attempt, result_rows, solve_batch
from plysweep.worker.solver_process import prepare
from tests.support.servers import postgres_server, redis_server, wait_until
from tests.support.service import Started, count, sql

CORES = process_count(None)
PLYSWEEP = [sys.executable, "-m", "plysweep"]
MEGABYTE = 1e6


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


def cpu_seconds(pid: int) -> float:
    total = 0.0
    for process in family(pid):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])  # with the children that have ended
    return total


def timed(command: list, env: dict[str, str]) -> tuple[float, float]:
    """The seconds that a command takes, and the peak megabytes of its largest process."""
    began, peak = time.perf_counter(), 0.0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=env, **quiet) as process:
        while process.poll() is None:
            peak = max(peak, largest_megabytes(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
    if process.returncode:
        raise RuntimeError(f"{command} exited with {process.returncode}")
    return time.perf_counter() - began, peak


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
            submit_seconds, peak = timed([*PLYSWEEP, "submit", path], env)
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


def solve_range(path: Path, start: int, stop: int, keep: bool = False):
    scenarios = ((s, s.id) for s in load_campaign(path).scenarios(start, stop))
    work = solve_batch(start, scenarios, {}, attempt, must_stop=lambda: False)
    return work if keep else None


def solving_alone(path: Path, size: int) -> float:
    """Seconds to enumerate and solve on every core, with the kernels loaded, storing nothing."""
    starts = range(0, size, size // 100)
    with ProcessPoolExecutor(CORES, initializer=prepare) as pool:
        list(pool.map(time.sleep, [0.5] * CORES))
        began = time.perf_counter()
        list(pool.map(solve_range, repeat(path), starts, [s + starts.step for s in starts]))
        return time.perf_counter() - began


def storing_alone(path: Path, size: int) -> float:
    """Seconds to write ready results to SQLite, which has one writer, in the largest batches."""
    seconds = 0.0
    with Store(path.with_suffix(".alone.db"), create=True) as store:
        for start in range(0, size, MAX_SIZE):
            work = solve_range(path, start, min(size, start + MAX_SIZE), keep=True)
            rows = result_rows(work.outcomes, "bench", for_sqlite=True)
            began = time.perf_counter()
            with store.writing() as connection:
                bulk.add_results(connection, 1, rows, work.entries)
            seconds += time.perf_counter() - began
    return seconds


def print_table(title: str, *rows: list[str]) -> None:
    lines = [rows[0], ["---"] + ["---:"] * (len(rows[0]) - 1), *rows[1:]]
    print(f"\n### {title}\n", *[f"| {' | '.join(line)} |" for line in lines], sep="\n", flush=True)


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


def report_local(folder: Path, size: int) -> None:
    path, file = write_campaign(folder, size, "certified"), folder / "local.db"
    solving = solving_alone(path, size)
    # Rows of the same shape, which take far less time to make.
    storing = storing_alone(write_campaign(folder, size, "spt"), size)
    running, peak = timed([*PLYSWEEP, "run", path, "--db", file, "--broker", ""], dict(os.environ))
    proven = count(f"sqlite:///{file}", "optima WHERE status = 'optimal'")
    times = {"Solving alone": solving, "Storing alone": storing, "`plysweep run`": running}
    print_table(
        f"{size:,} `certified` scenarios locally, into SQLite, on {CORES} cores",
        ["", "Time, s", "Scenarios a second", "Share of the slower part's rate"],
        *[
            [
                name,
                f"{seconds:.1f}",
                f"{size / seconds:,.0f}",
                f"{max(solving, storing) / seconds:.0%}",
            ]
            if seconds is running
            else [name, f"{seconds:.1f}", f"{size / seconds:,.0f}", ""]
            for name, seconds in times.items()
        ],
    )
    print(
        f"\nThe run's time includes starting up. It proved {proven:,} optima, its largest process "
        f"took {peak:.0f} MB, and the file takes {file.stat().st_size / size:.0f} bytes a scenario."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--size", type=int, default=1_000_000, help="a multiple of 2,000")
    parser.add_argument("--only", choices=["celery", "local"])
    options = parser.parse_args()
    if options.size <= 0 or options.size % 2000:
        parser.error("--size must be a positive multiple of 2,000")
    prepare()
    with tempfile.TemporaryDirectory() as folder:
        if options.only != "local":
            report_celery(Path(folder), options.size)
        if options.only != "celery":
            report_local(Path(folder), options.size // 10)


if __name__ == "__main__":
    main()
