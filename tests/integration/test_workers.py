"""Campaigns on real Celery workers, with Redis and PostgreSQL."""

import time

import pytest

import plysweep
from plysweep.identity import SOLVER_VERSION
from tests.support.servers import PASSWORD, wait_until
from tests.support.service import optima, sql, write_campaign

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")


@pytest.fixture
def database(shell, postgres_url, redis_url):
    shell.use(postgres_url, redis_url)
    with plysweep.connect(postgres_url, create=True) as opened:
        yield opened


def wait_for_end(database, name):
    wait_until(lambda: database.status(name)[0].state == "done", f"{name} to end")
    return database.status(name)[0]


def test_two_workers_get_the_optima_of_a_local_run(shell, database, postgres_url, sqlite_url):
    path = write_campaign(shell.folder, plies=(16, 24, 32), load_ratios=41, method="certified")
    plysweep.run(path, db=sqlite_url)

    shell.order("slow")
    run = shell.start("run", path)  # with no scheduler but its own
    run.wait_for("Waiting: no worker")
    shell.order("hold-16", "hold-24", "hold-32")
    for _ in range(2):
        shell.start("worker", "--jobs", 1)
    holders = "SELECT DISTINCT holder FROM batches WHERE state = 'running'"
    wait_until(lambda: len(sql(postgres_url, holders)) == 2, "both workers to have a batch")
    assert database.status("panels")[0].workers == 2
    assert "Workers: " in shell.run("status").stdout
    shell.lift("hold-16", "hold-24", "hold-32")

    assert run.wait() == 0
    assert len(optima(sqlite_url)) == 369
    assert optima(postgres_url) == optima(sqlite_url)
    assert not any(PASSWORD in started.output for started in shell.started)


def test_a_small_campaign_passes_a_huge_one_which_is_then_cancelled(shell, database, postgres_url):
    shell.order("slow")
    shell.start("scheduler")
    shell.start("worker", "--jobs", 1)
    huge = write_campaign(shell.folder, "huge", plies=(32, 40), load_ratios=100_000)
    plysweep.submit(huge, db=postgres_url)
    wait_until(lambda: database.status("huge")[0].rate, "a rate")
    moving = database.status("huge")[0]
    if moving.rate:
        assert moving.seconds_left == pytest.approx((moving.total - moving.solved) / moving.rate)

    plysweep.submit(write_campaign(shell.folder, "small"), db=postgres_url)
    assert wait_for_end(database, "small").solved == 30
    assert database.status("huge")[0].solved < 0.05 * 600_000

    stopped = database.cancel("huge")
    time.sleep(1)
    assert database.status("huge")[0] == stopped
    assert (stopped.state, stopped.solved) == ("cancelled", len(optima(postgres_url, "huge")))

    assert "queued" in shell.run("retry", "huge").stdout
    wait_until(lambda: database.status("huge")[0].solved > stopped.solved, "it to resume")


def test_a_search_that_outlasts_the_lease_keeps_it(shell, database, postgres_url):
    shell.order("hold-16")
    shell.start("scheduler")
    shell.start("worker", "--jobs", 2, env={"PLYSWEEP_LEASE_SECONDS": "5"})
    path = write_campaign(shell.folder, plies=[16], aspect_ratios=[2], load_ratios=1)
    plysweep.submit(path, db=postgres_url)
    wait_until(shell.calls, "the search to start")
    time.sleep(7)
    shell.lift("hold-16")
    assert wait_for_end(database, "panels").solved == 1
    assert len(shell.calls()) == 1


def test_a_scenario_that_kills_its_process_ends_as_an_error(shell, database, postgres_url):
    shell.order("kill-16", "raise-24")
    shell.start("scheduler")
    shell.start("worker", "--jobs", 2)
    plysweep.submit(write_campaign(shell.folder, load_ratios=1), db=postgres_url)
    end = wait_for_end(database, "panels")
    assert (end.solved, end.failed) == (4, 2)
    errors = {r["plies"]: r["message"] for r in optima(postgres_url) if r["status"] == "error"}
    assert errors[16].startswith("Gave up after 3 attempts: its process")
    assert errors[24] == "ZeroDivisionError: sabotaged"


def test_a_worker_of_another_solver_version_leaves_the_work_alone(shell, database, postgres_url):
    plysweep.submit(write_campaign(shell.folder), db=postgres_url)
    shell.start("scheduler")
    stranger = shell.start("worker", "--jobs", 1, env={"SABOTAGE_VERSION": "999"})
    stranger.wait_for(f"it needs solver version {SOLVER_VERSION}, and this worker has 999")
    expected = f"it needs solver version {SOLVER_VERSION}, and the workers have 999"
    wait_until(lambda: (database.status()[0].waiting or "").startswith(expected), "the reason")
    assert shell.calls() == []

    shell.start("worker", "--jobs", 1)
    assert wait_for_end(database, "panels").solved == 30
    assert {row["solver_version"] for row in optima(postgres_url)} == {SOLVER_VERSION}


def test_a_worker_on_another_broker_is_noticed(shell, database, postgres_url, redis_url):
    plysweep.submit(write_campaign(shell.folder), db=postgres_url)
    shell.start("scheduler", env={"PLYSWEEP_LEASE_SECONDS": "3"})
    shell.start("worker", "--jobs", 1, "--broker", redis_url.removesuffix("0") + "1")
    wait_until(lambda: "same broker" in (database.status()[0].waiting or ""), "the reason")
    assert database.status()[0].state == "waiting"
