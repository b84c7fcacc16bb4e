"""Faults in mid-campaign, on real processes and servers. Each must leave the undisturbed rows.

The solver is slowed, and held at the thickest plates until the fault has struck, so that a fault
always finds some of the work done, some in hand and some still to do.
"""

import resource
import signal
import time

import pytest

import plysweep
from plysweep.models.failures import UnavailableError
from tests.support.servers import wait_until
from tests.support.service import count, is_alive, optima, sql, write_campaign

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")

GRID = {"plies": (16, 20, 24, 28), "aspect_ratios": (1, 2, 3, 4, 5), "load_ratios": 41}
TOTAL = 4 * 5 * 41
HOLD = "hold-28"


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    url = f"sqlite:///{folder}/reference.db"
    plysweep.run(write_campaign(folder, **GRID), db=url, jobs=1)
    rows = optima(url)
    assert len(rows) == TOTAL
    return rows


def status(url, name="panels"):
    """None while the database is not there, or not up."""
    try:
        with plysweep.connect(url) as database:
            return database.status(name)[0]
    except (plysweep.InputError, UnavailableError):
        return None


def wait_for(url, condition, what, name="panels"):
    wait_until(lambda: (now := status(url, name)) and condition(now), what)


def assert_ends_undisturbed(url, undisturbed):
    wait_for(url, lambda now: now.state == "done", "the campaign to end")
    now = status(url)
    assert (now.total, now.solved, now.failed) == (TOTAL, TOTAL, 0)
    assert optima(url) == undisturbed
    assert count(url, "results") == TOTAL


def running_batches(url, started):
    """The keys of the batches that a command's processes hold."""
    holder = f"%:{started.process.pid}/%"
    query = f"SELECT pk FROM batches WHERE state = 'running' AND holder LIKE '{holder}'"
    return {row["pk"] for row in sql(url, query)}


class Cluster:
    """A scheduler and two workers, each in the middle of a batch."""

    def __init__(self, shell, url, broker, lease=3):
        self.shell, self.url = shell, url
        shell.use(url, broker)
        shell.env["PLYSWEEP_LEASE_SECONDS"] = str(lease)
        shell.order("slow", HOLD)
        self.scheduler = shell.start("scheduler")
        self.workers = [shell.start("worker", "--jobs", 1) for _ in range(2)]
        for worker in self.workers:
            worker.wait_for("is ready")
        plysweep.submit(write_campaign(shell.folder, **GRID), db=url)
        wait_for(url, lambda now: now.solved, "the first results")
        wait_until(lambda: all(running_batches(url, w) for w in self.workers), "busy workers")

    def finish(self, undisturbed):
        assert status(self.url).solved < TOTAL
        self.shell.lift(HOLD)
        assert_ends_undisturbed(self.url, undisturbed)


@pytest.fixture
def cluster(shell, postgres_url, redis_url):
    return Cluster(shell, postgres_url, redis_url)


def test_a_workers_child_is_killed(cluster, undisturbed):
    cluster.workers[1].close()  # so that only the replacement of the child can finish
    for child in cluster.workers[0].children():
        child.kill()
    cluster.finish(undisturbed)


def test_a_whole_worker_is_killed(cluster, undisturbed):
    victim = cluster.workers[0]
    children = victim.children()
    victim.process.kill()
    wait_until(lambda: not any(map(is_alive, children)), "its children to go with it")
    cluster.finish(undisturbed)


def test_the_scheduler_is_killed(cluster, undisturbed):
    cluster.scheduler.close()
    wait_for(cluster.url, lambda now: "no scheduler" in (now.waiting or ""), "status to notice")
    cluster.shell.start("scheduler")
    cluster.finish(undisturbed)


def test_a_worker_is_frozen_past_its_lease_then_woken(cluster, undisturbed):
    sleeper, other = cluster.workers
    sleeper.signal_group(signal.SIGSTOP)
    while not (held := running_batches(cluster.url, sleeper)):  # it was between two batches
        sleeper.signal_group(signal.SIGCONT)
        time.sleep(0.05)
        sleeper.signal_group(signal.SIGSTOP)
    wait_until(lambda: not held & running_batches(cluster.url, sleeper), "its lease to run out")
    sleeper.signal_group(signal.SIGCONT)
    other.close()  # the woken worker must be fit for more
    cluster.finish(undisturbed)


def test_redis_is_flushed(cluster, redis, undisturbed):
    for _ in range(10):
        redis.flush()
        time.sleep(0.05)
    cluster.finish(undisturbed)


def test_redis_is_killed_and_restarted_empty(cluster, redis, undisturbed):
    redis.stop()
    try:
        wait_for(cluster.url, lambda now: "broker" in (now.waiting or ""), "status to say why")
    finally:
        redis.start()
    cluster.finish(undisturbed)


def test_postgres_is_restarted(cluster, postgres, undisturbed):
    postgres.stop()
    try:
        cluster.scheduler.wait_for("Waiting: The database")
        time.sleep(3.5)  # longer than a lease
    finally:
        postgres.start()
    cluster.finish(undisturbed)
    assert all(started.process.poll() is None for started in cluster.shell.started)


def test_overlapping_campaigns_and_two_schedulers(cluster, undisturbed):
    url, shell = cluster.url, cluster.shell
    backwards = {**GRID, "aspect_ratios": GRID["aspect_ratios"][::-1]}
    shell.start("scheduler").wait_for("Scheduling")
    for name, grid in (("twin", GRID), ("backwards", backwards)):
        plysweep.submit(write_campaign(shell.folder, name, **grid), db=url)
    shell.lift(HOLD)
    for name in ("panels", "twin", "backwards"):
        wait_for(url, lambda now: now.state == "done", name, name)
        assert status(url, name).solved == TOTAL
        assert [{**row, "campaign": "panels"} for row in optima(url, name)] == undisturbed
    assert count(url, "results") == TOTAL


def test_sigterm_lets_the_services_finish_and_sign_off(shell, postgres_url, redis_url, undisturbed):
    cluster = Cluster(shell, postgres_url, redis_url, lease=12)
    cluster.shell.lift(HOLD)
    cluster.scheduler.process.terminate()
    cluster.workers[0].process.terminate()
    cluster.workers[1].signal_group(signal.SIGINT)  # as Ctrl-C does
    assert [started.wait() for started in cluster.shell.started] == [0, 0, 0]
    assert not any("Traceback" in started.output for started in cluster.shell.started)
    assert (
        count(cluster.url, "services") == count(cluster.url, "batches WHERE state='running'") == 0
    )
    cluster.shell.run("run", "panels.toml", "--broker", "")
    assert_ends_undisturbed(cluster.url, undisturbed)
    assert len(cluster.shell.calls()) == TOTAL


def start_local_run(shell, url):
    """With a long lease, for which a run that follows must not have to wait."""
    shell.use(url)
    shell.env["PLYSWEEP_LEASE_SECONDS"] = "3600"
    shell.order("slow", HOLD)
    run = shell.start("run", write_campaign(shell.folder, **GRID), "--jobs", 2)
    wait_for(url, lambda now: now.solved and now.processes == 2, "two busy processes")
    return run


@pytest.mark.parametrize(
    ("number", "exit_status"),
    [(signal.SIGKILL, -signal.SIGKILL), (signal.SIGTERM, 130), (signal.SIGINT, 130)],
)
def test_a_local_run_is_stopped_and_run_again(shell, sqlite_url, undisturbed, number, exit_status):
    run = start_local_run(shell, sqlite_url)
    children = run.children()
    run.signal_group(number)
    assert run.wait() == exit_status
    wait_until(lambda: not any(map(is_alive, children)), "its processes to end")
    assert "Traceback" not in run.output
    stored, calls = {row["id"] for row in optima(sqlite_url)}, len(shell.calls())
    shell.lift(HOLD, "slow")
    shell.run("run", "panels.toml")
    assert_ends_undisturbed(sqlite_url, undisturbed)
    assert stored
    assert stored.isdisjoint(shell.calls()[calls:])


def test_a_local_runs_child_is_killed(shell, db_url, undisturbed):
    run = start_local_run(shell, db_url)
    run.children()[0].kill()
    shell.lift(HOLD)
    assert run.wait() == 0
    assert_ends_undisturbed(db_url, undisturbed)


def test_postgres_is_restarted_under_a_local_run(shell, postgres, postgres_url, undisturbed):
    run = start_local_run(shell, postgres_url)
    postgres.stop()
    try:
        shell.lift(HOLD)
        run.wait_for("does not answer")
    finally:
        postgres.start()
    assert run.wait() == 0
    assert_ends_undisturbed(postgres_url, undisturbed)


def test_a_full_disk_gives_a_clear_error_and_resumes(shell, sqlite_url, undisturbed):
    """A limit on the size of files stands in for the disk: it needs no right to mount one."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (250_000, 250_000))

    first = start_local_run(shell, sqlite_url)
    first.process.terminate()
    first.wait()
    shell.lift(HOLD, "slow")
    path = shell.folder / "panels.toml"
    failed = shell.run("run", path, status=1, preexec_fn=limit)
    assert "disk may be full" in failed.stderr
    assert "run the command again" in failed.stderr
    assert sql(sqlite_url, "PRAGMA integrity_check") == [{"integrity_check": "ok"}]
    assert 0 < status(sqlite_url).solved < TOTAL
    shell.run("run", path)
    assert_ends_undisturbed(sqlite_url, undisturbed)
