"""Helpers for tests of the service: campaign files, real processes, and plain SQL."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import psutil
import psycopg

from tests.support.servers import wait_until

KEPT = Path(__file__).parents[1] / "databases"
PROVENANCE = ("solved_by", "solved_at", "host", "solve_seconds")


def write_campaign(
    folder: Path,
    name: str = "panels",
    plies=(16, 24),
    aspect_ratios=(1, 2, 3),
    load_ratios: int = 5,
    method: str = "spt",
) -> Path:
    """A grid of len(plies) × len(aspect_ratios) × load_ratios scenarios."""
    path = folder / f"{name}.toml"
    ratios = f"{{ from = 0, to = 1, count = {load_ratios} }}" if load_ratios > 1 else "0"
    path.write_text(
        f'name = "{name}"\nmethod = "{method}"\nmaterial = "graphite-epoxy"\n'
        f'[geometry]\nb = "200 mm"\nplies = {list(plies)}\naspect_ratio = {list(aspect_ratios)}\n'
        f'[load]\nNx = "100 N/mm"\nload_ratio = {ratios}\n'
        "[layup]\nangles = [0, 45, 90]\n"
    )
    return path


def sql(url: str, query: str) -> list[dict]:
    """Run a statement through the bare driver, as any SQL client would."""
    if url.startswith("sqlite"):
        connection = sqlite3.connect(url.removeprefix("sqlite:///"), isolation_level=None)
    else:
        connection = psycopg.connect(url, autocommit=True)
    with closing(connection):
        cursor = connection.execute(query)
        names = [column[0] for column in cursor.description or ()]
        return [dict(zip(names, row, strict=True)) for row in cursor] if names else []


def restore(revision: str, url: str, request) -> None:
    """Fill an empty database with the one that tests/databases keeps for a schema."""
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            connection.executescript((KEPT / f"{revision}-sqlite.sql").read_text(encoding="utf-8"))
    else:
        psql = request.getfixturevalue("postgres").binaries / "psql"
        command = [psql, "-X", "-v", "ON_ERROR_STOP=1", "-f", KEPT / f"{revision}-postgresql.sql"]
        subprocess.run([*command, url], check=True, capture_output=True)


def optima(url: str, campaign: str | None = None, without=PROVENANCE) -> list[dict]:
    """The rows of the view in a fixed order, less the columns that differ from run to run."""
    rows = [r for r in sql(url, "SELECT * FROM optima") if campaign in (None, r["campaign"])]
    rows.sort(key=lambda row: (row["campaign"], row["id"], row["label"] or ""))
    return [{name: value for name, value in row.items() if name not in without} for row in rows]


def count(url: str, table: str) -> int:
    return sql(url, f"SELECT count(*) AS n FROM {table}")[0]["n"]


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Started:
    """A command running in the background, in a process group of its own."""

    def __init__(self, command: list[str], log: Path, **options):
        self._log = log
        with log.open("w") as output:
            self.process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                **options,
            )

    @property
    def output(self) -> str:
        return self._log.read_text()

    def children(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def wait_for(self, text: str) -> None:
        wait_until(lambda: text in self.output or self.process.poll() is not None, repr(text))
        assert text in self.output

    def signal_group(self, number: int) -> None:
        os.killpg(self.process.pid, number)

    def wait(self) -> int:
        return self.process.wait(timeout=180)

    def close(self) -> None:
        """Kill the whole group."""
        if self.process.poll() is None:
            with suppress(ProcessLookupError):
                self.signal_group(signal.SIGKILL)
            self.process.wait()


class Shell:
    """Runs plysweep's commands in a folder, with short batches.

    Their solver obeys `order`: see sabotage/sitecustomize.py.
    """

    def __init__(self, folder: Path):
        self.folder = folder
        self.started: list[Started] = []
        self._orders = folder / "sabotage"
        self._orders.mkdir()
        (self._orders / "calls").touch()
        path = [str(Path(__file__).with_name("sabotage")), os.environ.get("PYTHONPATH")]
        self.env = {
            **os.environ,
            "PLYSWEEP_BATCH_SECONDS": "0.1",
            "PYTHONPATH": os.pathsep.join(filter(None, path)),
            "SABOTAGE": str(self._orders),
        }

    def use(self, db: str, broker: str = "") -> None:
        self.env.update(PLYSWEEP_DB=db, PLYSWEEP_BROKER=broker)

    def order(self, *names: str) -> None:
        for name in names:
            (self._orders / name).touch()

    def lift(self, *names: str) -> None:
        for name in names:
            (self._orders / name).unlink()

    def calls(self) -> list[str]:
        """The id of each scenario that the solver has been given so far."""
        return (self._orders / "calls").read_text().split()

    def run(self, *words, status: int = 0, env=None, **options) -> subprocess.CompletedProcess:
        done = subprocess.run(
            self._command(words),
            cwd=self.folder,
            env={**self.env, **(env or {})},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=300,
            **options,
        )
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def json(self, *words, **options):
        return json.loads(self.run(*words, "--format", "json", **options).stdout)

    def start(self, *words, env=None) -> Started:
        log = self.folder / f"{words[0]}-{len(self.started)}.log"
        environment = {**self.env, **(env or {})}
        self.started.append(Started(self._command(words), log, cwd=self.folder, env=environment))
        return self.started[-1]

    def close(self) -> None:
        for started in self.started:
            started.close()
            print(f"--- {started.process.args[3:]}\n{started.output}")  # shown if the test failed

    @staticmethod
    def _command(words) -> list[str]:
        return [sys.executable, "-m", "plysweep", *map(str, words)]
