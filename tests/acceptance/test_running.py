"""`run`, `submit` and `status` as a user meets them, with nothing configured or with it wrong."""

import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.support.servers import PASSWORD, free_port
from tests.support.service import count, write_campaign


def test_run_ends_with_a_summary_and_a_command_that_works(shell):
    path = write_campaign(shell.folder)
    done = shell.run("run", path)
    summary, verdict, *_, which, hint = done.stdout.splitlines()
    assert verdict.startswith(f"{len(shell.json(*which.split()[3:]))} results do not hold")
    assert "not hold" not in done.stderr
    assert "not hold" in shell.run("run", path, "--format", "json").stderr
    assert summary.startswith("panels: 30 of 30 scenarios solved in ")
    assert len(shell.json(*hint.split()[2:])) == 30
    assert (shell.folder / "plysweep.db").exists()

    assert "nothing new" in shell.run("run", path).stdout
    assert len(shell.calls()) == 30
    assert "done" in shell.run("status").stdout
    assert "30 results" in shell.run("delete", "panels").stdout
    assert shell.json("status") == []


def test_a_terminal_gets_a_bar_with_rate_and_time_left(shell):
    shell.order("slow")
    command = [
        sys.executable,
        "-m",
        "plysweep",
        "run",
        write_campaign(shell.folder, load_ratios=99),
    ]
    ours, theirs = pty.openpty()
    environment = {**shell.env, "TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen([*command, "-j", "1"], cwd=shell.folder, env=environment, stderr=theirs):
        os.close(theirs)
        screen = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while data := os.read(ours, 65536):
                screen += data
    os.close(ours)
    assert b" of 594, " in screen
    assert b"/s, " in screen
    assert b" left" in screen


def test_flagged_results_draw_one_line(shell):
    path = write_campaign(shell.folder, plies=(4, 96), aspect_ratios=[1], load_ratios=1)
    (line,) = [x for x in shell.run("run", path).stderr.splitlines() if "to look at" in x]
    rows = shell.json("query")
    for flag in ("anisotropic", "thick"):
        assert f"{sum(row[flag] for row in rows)} {flag}" in line


def test_submit_says_why_the_campaign_waits(shell):
    submitted = shell.run("submit", write_campaign(shell.folder, load_ratios=1_000_000))
    assert "6,000,000 scenarios" in submitted.stdout
    (status,) = shell.json("status", "panels")
    assert (status["state"], status["total"], status["solved"]) == ("waiting", 6_000_000, 0)
    assert "no scheduler" in status["waiting"]
    assert "no worker" in status["waiting"]
    assert "cancelled" in shell.run("cancel", "panels").stdout

    (estimate,) = shell.json("run", "panels.toml", "--dry-run")
    assert (estimate["to_solve"], estimate["exact"]) == (6_000_000, False)
    assert 2000 < estimate["disk_mb"] < 10_000


@pytest.mark.parametrize(
    "words", [["status"], ["cancel", "x"], ["retry", "x"], ["delete", "x"], ["db", "merge", "x.db"]]
)
def test_commands_on_a_missing_database_make_none(shell, words):
    assert "There is no database" in shell.run(*words, status=2).stderr
    assert not list(shell.folder.glob("*.db*"))


def test_a_dry_run_or_a_bad_file_makes_no_database(shell):
    path = write_campaign(shell.folder)
    assert "30 scenarios, 0 stored already" in shell.run("run", path, "--dry-run").stdout
    path.write_text(path.read_text().replace("100 N/mm", "100"))
    shell.run("run", path, status=2)
    assert not list(shell.folder.glob("*.db*"))


def test_a_file_that_is_no_database_is_left_as_it_is(shell):
    path = write_campaign(shell.folder)
    before = path.read_bytes()
    assert "not a SQLite file" in shell.run("run", path, "--db", path, status=2).stderr
    assert path.read_bytes() == before


@pytest.mark.parametrize("command", ["run", "status"])
def test_an_unreachable_database_is_named_without_its_password(shell, postgres, command):
    words = [command, write_campaign(shell.folder)] if command == "run" else [command]
    closed = f"postgresql://ada:{PASSWORD}@127.0.0.1:{free_port()}/x"
    wrong_password = postgres.url().replace(PASSWORD, PASSWORD + "x")
    for url, cause in ((closed, "refused"), (wrong_password, "authentication failed")):
        message = shell.run(*words, "--db", url, status=1).stderr
        assert cause in message
        assert "PLYSWEEP_DB" in message
        assert PASSWORD not in message


@pytest.mark.parametrize("command", ["run", "submit", "scheduler", "worker"])
def test_an_unreachable_broker_records_nothing(shell, redis, command):
    words = [command, write_campaign(shell.folder)] if command in ("run", "submit") else [command]
    for url in (
        f"redis://:{PASSWORD}@127.0.0.1:{free_port()}/0",
        redis.url.replace(PASSWORD, PASSWORD + "x"),
    ):
        message = shell.run(*words, "--broker", url, status=1).stderr
        assert "PLYSWEEP_BROKER" in message
        assert PASSWORD not in message
    assert not list(shell.folder.glob("*.db*"))


def test_a_plain_script_needs_no_main_guard_and_no_celery(shell):
    write_campaign(shell.folder)
    script = shell.folder / "study.py"
    script.write_text(
        "import sys, plysweep\n"
        "print('started')\n"
        "print(plysweep.run('panels.toml', db='study.db', jobs=2).solved)\n"
        "print({'celery', 'numba'} & set(sys.modules))\n"
    )
    done = subprocess.run(
        [sys.executable, script], cwd=shell.folder, capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["started", "30", "set()"]
    assert count(f"sqlite:///{shell.folder}/study.db", "optima") == 30
