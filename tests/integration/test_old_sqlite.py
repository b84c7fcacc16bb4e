"""Everything works on SQLite 3.34, which RHEL 9 ships."""

import os
import platform
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

import plysweep
from tests.support.servers import wait_until
from tests.support.service import count, write_campaign

ROOT = Path(__file__).parents[2]
QUESTIONS = """
import sqlite3, sys, plysweep
with plysweep.connect(sys.argv[1]) as db:
    for answer in (
        db.query(sort="-load_factor", limit=3),
        db.query(group_by="plies"),
        db.query(by_load_ratio=True),
        db.compare(by="plies"),
        db.recommend(plies=16, aspect_ratio=2),
    ):
        print(list(answer))
print(sqlite3.sqlite_version)
"""


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"),
    reason="the old library is built for Linux on x86-64",
)
def test_a_campaigns_whole_life_on_3_34(shell, sqlite_url):
    subprocess.run(["make", "--silent", ".venv-sqlite/installed"], cwd=ROOT, check=True)
    (library,) = (ROOT / ".venv-sqlite" / "pysqlite3").glob("*.so")
    shell.env["LD_PRELOAD"] = str(library)
    shell.use(sqlite_url)
    shell.run("submit", write_campaign(shell.folder, plies=(16, 32)))
    shell.order("hold-24")
    run = shell.start("run", write_campaign(shell.folder), "--jobs", 1)
    wait_until(lambda: len(shell.calls()) > 5 or run.process.poll() is not None, "the solver")
    wait_until(lambda: count(sqlite_url, "batches WHERE state = 'running'"), "a batch")
    run.children()[0].kill()  # so that the batch is lost
    shell.lift("hold-24")
    assert run.wait() == 0
    assert shell.json("db", "merge", sqlite_url, "--db", "copy.db")[0]["added"] == 30

    def answers(environment):
        command = [sys.executable, "-c", QUESTIONS, sqlite_url]
        return subprocess.check_output(command, env=environment, text=True).splitlines()

    assert answers(shell.env) == [*answers(os.environ)[:-1], "3.34.0"]
    shell.run("delete", "panels")
    assert count(sqlite_url, "results") == 0


def test_a_sqlite_that_is_too_old_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 26, 0))
    with pytest.raises(plysweep.PlysweepError, match=r"needs 3\.32 or later"):
        plysweep.connect(tmp_path / "results.db", create=True)
    assert not list(tmp_path.iterdir())
