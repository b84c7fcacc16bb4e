"""Running, editing, controlling and merging campaigns through the Python API, on both engines."""

import socket
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

import plysweep
from plysweep.identity import SOLVER_VERSION
from plysweep.models.campaigns import find, first
from plysweep.models.failures import UnavailableError
from plysweep.models.store import Store
from plysweep.web.surveys import Surveys
from plysweep.worker.solver_process import Solver
from tests.support.servers import PASSWORD, wait_until
from tests.support.service import count, optima, sql, write_campaign

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")


def summary(url):
    with plysweep.connect(url) as database:
        return {now.name: (now.state, now.solved, now.total) for now in database.status()}


def solve_one_batch(url, name="panels"):
    """In this process. False if none was left."""
    with Store(url) as store:
        with store.reading() as connection:
            pk = first(connection, name=name).pk
        return Solver(store, "test:1", UnavailableError).work_on_next(pk, processes=3)


def run_quickly(path, db, **options):
    """`run`, with the batches solved beforehand in this process, where the kernels are loaded."""
    name = plysweep.submit(path, db=db, **options).name
    while solve_one_batch(db, name):
        pass
    return plysweep.run(path, db=db)


def test_a_run_stores_what_optimize_gives_with_its_provenance(tmp_path, db_url, monkeypatch):
    monkeypatch.setenv("PLYSWEEP_USER", "ada")
    path = write_campaign(tmp_path, load_ratios=3, method="certified")
    status = plysweep.run(path, db=db_url)
    assert (status.state, status.total, status.solved, status.failed) == ("done", 18, 18, 0)
    with plysweep.connect(db_url) as database:
        stored = list(database.query())
    assert len({result.id for result in stored}) == 18
    for result in stored:
        alone = plysweep.optimize(
            material="graphite-epoxy",
            a=f"{result.a_mm} mm",
            b="200 mm",
            plies=result.plies,
            Nx="100 N/mm",
            load_ratio=result.load_ratio,
            angles=[0, 45, 90],
        )
        differing = {k for k, value in alone.to_dict().items() if value != getattr(result, k)}
        assert differing <= {"campaign", "solved_by", "solved_at", "solve_seconds"}
        assert (result.solved_by, result.host) == ("ada", socket.gethostname())
        assert (result.solver_version, result.package_version) == (
            SOLVER_VERSION,
            plysweep.__version__,
        )
        assert abs(datetime.now(UTC) - result.solved_at) < timedelta(minutes=10)


def test_campaigns_share_results_and_delete_keeps_the_shared_ones(tmp_path, db_url):
    run_quickly(write_campaign(tmp_path, "first", aspect_ratios=(1, 2)), db=db_url)
    first = {row["id"]: row["solved_at"] for row in optima(db_url, without=())}
    path = write_campaign(tmp_path, "second", aspect_ratios=(2, 3, 4))

    estimate = plysweep.run(path, db=db_url, dry_run=True)
    assert (estimate.total, estimate.stored, estimate.to_solve) == (30, 10, 20)
    assert summary(db_url).keys() == {"first"}

    assert run_quickly(path, db=db_url).reused == 10
    again = plysweep.run(path, db=db_url, dry_run=True)
    assert (again.stored, again.seconds, again.disk_mb) == (30, 0, 0)
    second = optima(db_url, "second", without=())
    assert sum(first.get(row["id"]) == row["solved_at"] for row in second) == 10
    assert count(db_url, "results") == 40

    with plysweep.connect(db_url) as database:
        assert database.delete("first") == 10
        assert optima(db_url, without=()) == second
        with pytest.raises(plysweep.InputError, match="There is: second"):
            database.cancel("secnd")
        with pytest.raises(plysweep.InputError, match="plysweep status") as refusal:
            database.delete("second@1")
        assert "second" not in str(refusal.value).replace("second@1", "")
        assert database.delete("second") == 30
    assert [count(db_url, table) for table in ("results", "entries", "batches")] == [0, 0, 0]


def test_a_scenario_listed_twice_is_solved_once(shell, db_url):
    (shell.folder / "panels.csv").write_text(
        "label,a\nleft,20 in\nright,508 mm\nleft,508 mm\nO'Neil;--,400 mm\n"
    )
    (shell.folder / "twice.toml").write_text(
        'name = "twice"\nmaterial = "graphite-epoxy"\nscenarios = "panels.csv"\n'
        '[geometry]\nb = "5 in"\nplies = 16\n[load]\nNx = "1 N/mm"\n[layup]\nangles = [0, 45, 90]\n'
    )
    (status,) = shell.json("run", "twice.toml", "--db", db_url)
    assert (status["state"], status["solved"], status["total"]) == ("done", 3, 3)
    assert sorted(row["label"] for row in optima(db_url)) == ["O'Neil;--", "left", "right"]
    assert len(shell.calls()) == 2


def test_an_edit_solves_only_what_is_new_and_keeps_what_it_drops(tmp_path, db_url):
    def run(*ratios):
        return run_quickly(write_campaign(tmp_path, aspect_ratios=ratios), db=db_url)

    run(1, 2)
    assert run(1, 2, 3).reused == 20
    assert summary(db_url) == {"panels": ("done", 30, 30)}

    with pytest.warns(plysweep.PlysweepWarning, match="kept: 10 in panels@1"):
        run(2, 3, 4)
    assert summary(db_url) == {"panels@1": ("replaced", 10, 10), "panels": ("done", 30, 30)}
    assert {row["aspect_ratio"] for row in optima(db_url, "panels@1")} == {1}
    assert {row["aspect_ratio"] for row in optima(db_url, "panels")} == {2, 3, 4}

    assert run(1, 2, 3, 4).reused == 40
    assert summary(db_url) == {"panels": ("done", 40, 40)}


def test_another_persons_campaign_needs_force(tmp_path, db_url, monkeypatch):
    monkeypatch.setenv("PLYSWEEP_USER", "ada")
    plysweep.submit(write_campaign(tmp_path), db=db_url)
    solve_one_batch(db_url)
    monkeypatch.setenv("PLYSWEEP_USER", "bob")
    assert plysweep.submit(write_campaign(tmp_path), db=db_url).owner == "ada"

    edited = write_campaign(tmp_path, plies=(16, 24, 32))
    with plysweep.connect(db_url) as database:
        for action in (database.cancel, database.delete, lambda _: plysweep.run(edited, db=db_url)):
            with pytest.raises(plysweep.InputError, match=r"belongs to ada.*--force"):
                action("panels")
    assert summary(db_url) == {"panels": ("waiting", 10, 30)}

    assert run_quickly(edited, db=db_url, force=True).owner == "bob"
    assert summary(db_url) == {"panels@1": ("replaced", 10, 10), "panels": ("done", 45, 45)}


def test_errors_are_stored_then_retried(shell, db_url):
    shell.use(db_url)
    shell.order("raise-16")
    failed = shell.run("run", write_campaign(shell.folder), status=1)
    assert "5 scenarios failed" in failed.stderr
    assert "plysweep retry panels" in failed.stderr
    errors = [row for row in optima(db_url) if row["status"] == "error"]
    assert {(r["message"], r["load_factor"]) for r in errors} == {
        ("ZeroDivisionError: sabotaged", None)
    }
    assert summary(db_url) == {"panels": ("done", 25, 30)}

    shell.lift("raise-16")
    (status,) = shell.json("retry", "panels")
    assert (status["state"], status["solved"], status["failed"]) == ("done", 30, 0)
    assert sorted(shell.calls()[30:]) == [row["id"] for row in errors]
    assert count(db_url, "results") == 30


def test_a_scenario_that_kills_its_process_spares_its_batch_mates(shell, sqlite_url):
    shell.use(sqlite_url)
    shell.order("kill-24")
    shell.run("run", write_campaign(shell.folder, load_ratios=1), "--jobs", 1, status=1)
    (error,) = [row for row in optima(sqlite_url) if row["status"] == "error"]
    assert error["message"] == "Gave up after 3 attempts: its process was killed by SIGKILL"
    assert shell.calls().count(error["id"]) == 4  # once in its batch, then alone
    assert summary(sqlite_url) == {"panels": ("done", 5, 6)}


def test_a_definition_that_cannot_be_read_fails_the_campaign(shell, sqlite_url):
    plysweep.submit(write_campaign(shell.folder), db=sqlite_url)
    sql(sqlite_url, """UPDATE campaigns SET definition = '{"format": 99}'""")
    failed = shell.run("retry", "panels", "--db", sqlite_url, "--jobs", 1, status=1)
    assert "its state is failed" in failed.stderr
    assert "Upgrade plysweep" in failed.stderr


def test_a_merge_there_and_back_can_be_repeated(tmp_path, sqlite_url, postgres_url):
    run_quickly(write_campaign(tmp_path, "laptop", aspect_ratios=(1, 2)), db=sqlite_url)
    run_quickly(write_campaign(tmp_path, "team", aspect_ratios=(2, 3)), db=postgres_url)
    with plysweep.connect(sqlite_url) as laptop, plysweep.connect(postgres_url) as team:
        own = [r for r in laptop.query() if r.aspect_ratio == 1]
        assert [(m.merged_as, m.added) for m in team.merge(sqlite_url)] == [("laptop", 20)]
        assert [m.added for m in laptop.merge(postgres_url)] == [20, 0]
        assert [r for r in team.query() if r.aspect_ratio == 1] == own  # provenance and all
        assert optima(sqlite_url) == optima(postgres_url)

        before = [optima(url, without=()) for url in (sqlite_url, postgres_url)]
        assert [m.added for m in team.merge(sqlite_url) + laptop.merge(postgres_url)] == [0] * 4
        assert [optima(url, without=()) for url in (sqlite_url, postgres_url)] == before
    for url in (sqlite_url, postgres_url):
        assert summary(url) == {"laptop": ("done", 20, 20), "team": ("done", 20, 20)}
        assert (count(url, "results"), count(url, "materials")) == (30, 1)


def test_a_merge_follows_edits_and_overwrites_nobody(tmp_path, db_url, monkeypatch):
    laptop, stale = (f"sqlite:///{tmp_path}/{name}.db" for name in ("laptop", "stale"))
    monkeypatch.setenv("PLYSWEEP_USER", "ada")
    plysweep.submit(write_campaign(tmp_path, plies=[40]), db=db_url)
    monkeypatch.setenv("PLYSWEEP_USER", "bob")
    run_quickly(write_campaign(tmp_path, aspect_ratios=(1, 2)), db=laptop)
    with plysweep.connect(stale, create=True) as copy:
        copy.merge(laptop)
    with plysweep.connect(db_url) as team:
        assert [merged.merged_as for merged in team.merge(laptop)] == ["panels@bob"]
        run_quickly(write_campaign(tmp_path, aspect_ratios=(2, 3, 4)), db=laptop)
        for source in (laptop, stale, laptop):
            team.merge(source)
            assert summary(db_url) == {
                "panels": ("waiting", 0, 15),
                "panels@bob@1": ("replaced", 10, 10),
                "panels@bob": ("done", 30, 30),
            }


def test_an_unfinished_campaign_is_merged_stopped_and_can_be_resumed(tmp_path, db_url):
    laptop, path = f"sqlite:///{tmp_path}/laptop.db", write_campaign(tmp_path)
    plysweep.submit(path, db=laptop)
    solve_one_batch(laptop)
    with plysweep.connect(db_url, create=True) as team:
        team.merge(laptop)
        assert summary(db_url) == {"panels": ("cancelled", 10, 30)}
        assert team.retry("panels").state == "waiting"
    solve_one_batch(db_url)
    assert summary(db_url) == {"panels": ("waiting", 10, 30)}
    assert run_quickly(path, db=db_url).solved == len(optima(db_url)) == 30


def test_a_merge_replaces_errors_and_never_the_reverse(shell, db_url, monkeypatch):
    broken, path = f"sqlite:///{shell.folder}/broken.db", write_campaign(shell.folder)
    with monkeypatch.context() as patch:
        patch.setattr("plysweep.worker.batch_work.solve", lambda *_: 1 / 0)
        assert run_quickly(path, db=broken).failed == 30
    run_quickly(path, db=db_url)
    sound = optima(db_url, without=())
    with plysweep.connect(db_url) as database:
        database.merge(broken)
    assert optima(db_url, without=()) == sound
    shell.run("db", "merge", db_url, "--db", broken)
    assert optima(broken) == optima(db_url)
    assert summary(broken) == {"panels": ("done", 30, 30)}


@pytest.mark.parametrize("answered", ["later", "in a merge", "before a merge"])
def test_an_error_that_another_campaign_answers_names_its_own_case(
    tmp_path, db_url, monkeypatch, answered
):
    def write(name):
        (tmp_path / f"{name}.csv").write_text(
            f"label,case,b [mm],Nx [N/mm]\nrib,{name} low,200,10\nrib,{name} high,200,90\n"
        )
        (tmp_path / f"{name}.toml").write_text(
            f'name = "{name}"\nmaterial = "graphite-epoxy"\nscenarios = "{name}.csv"\n'
            '[geometry]\na = "300 mm"\nplies = [16, 24]\n[layup]\nangles = [0, 45, 90]\n'
        )
        return tmp_path / f"{name}.toml"

    apart = f"sqlite:///{tmp_path}/apart.db"
    with monkeypatch.context() as patch:
        patch.setattr("plysweep.worker.batch_work.solve", lambda *_: 1 / 0)
        assert run_quickly(write("ours"), apart if answered == "before a merge" else db_url).failed
    with Store(db_url, create=True) as store:
        kept = Surveys(store)

        def statuses():
            with store.reading() as connection:
                found = kept.of(find(connection, name="ours"))
            return [each.outcomes["status"] for each in found.values()]

        assert statuses() == [{"error": 2}] * (answered != "before a merge")
        run_quickly(write("theirs"), apart if answered == "in a merge" else db_url)
        if answered != "later":
            with plysweep.connect(db_url) as database:
                database.merge(apart)
        assert statuses() == [{"optimal": 2}]
    assert [row["governing_case"] for row in optima(db_url)] == [
        *["ours high"] * 2,
        *["theirs high"] * 2,
    ]


def test_a_read_only_role_can_read_and_is_told_that_it_cannot_write(shell, postgres, postgres_url):
    path = write_campaign(shell.folder)
    run_quickly(path, db=postgres_url)
    name = postgres_url.rpartition("/")[2]
    role = f"reader_{name}"
    postgres.execute(f"CREATE ROLE {role} LOGIN PASSWORD '{PASSWORD}'")
    postgres.execute(f"ALTER ROLE {role} SET default_transaction_read_only = on")
    postgres.execute(f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}", name)
    shell.use(postgres.url(name, role))

    assert shell.json("status")[0]["solved"] == 30
    rows = shell.json("query")
    assert len(rows) == 30
    shell.run("show", rows[0]["id"])
    shell.run("compare", "--by", "plies")
    shell.run("recommend", "--plies", 16)
    assert shell.json("run", path, "--dry-run")[0]["stored"] == 30
    assert shell.json("db", "merge", shell.env["PLYSWEEP_DB"], "--db", "copy.db")[0]["added"] == 30
    refused = shell.run("delete", "panels", status=1)
    assert "read-only" in refused.stderr
    assert PASSWORD not in refused.stderr


def test_reading_sqlite_during_a_run_never_waits(shell, sqlite_url):
    plysweep.connect(sqlite_url, create=True).close()
    shell.order("slow")
    seen = set()
    with closing(sqlite3.connect(sqlite_url.removeprefix("sqlite:///"), timeout=0)) as reader:
        reader.execute("SELECT count(*) FROM optima").fetchall()
        run = shell.start("run", write_campaign(shell.folder, load_ratios=100), "--db", sqlite_url)

        def ended():
            for _ in range(20):
                seen.update(reader.execute("SELECT count(*) FROM optima").fetchone())
            return run.process.poll() is not None

        wait_until(ended, "the run")
    assert run.wait() == 0
    assert seen - {0, 600}


def test_statistics_are_fresh_after_a_run(tmp_path, db_url):
    run_quickly(write_campaign(tmp_path, load_ratios=100), db=db_url)
    if db_url.startswith("sqlite"):
        query = "SELECT CAST(stat AS INTEGER) AS n FROM sqlite_stat1 WHERE idx = 'ix_results_id'"
    else:
        query = "SELECT reltuples AS n FROM pg_class WHERE relname = 'results'"
    assert sql(db_url, query) == [{"n": 600}]
