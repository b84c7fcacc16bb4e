"""Nothing depends on how PostgreSQL, a database, a role or the PG* variables are set up."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from urllib.parse import quote

import psycopg
import pytest
from sqlalchemy import func, select

import plysweep
from plysweep.models import bulk
from plysweep.models.collation import sortable
from plysweep.models.store import Lock, Store
from plysweep.models.tables import entries
from plysweep.worker import solver_process
from tests.support.servers import PASSWORD, free_port, wait_until
from tests.support.service import count, optima, sql, write_campaign

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")

UNUSUAL = {
    "default_transaction_isolation": "repeatable read",
    "DateStyle": "German",
    "TimeZone": "Asia/Kathmandu",
    "extra_float_digits": "-10",
    "client_encoding": "LATIN1",
    "standard_conforming_strings": "off",
    "default_transaction_read_only": "on",
    "synchronous_commit": "off",
    "search_path": "nowhere",
    "statement_timeout": "50",
    "lock_timeout": "1",
    "idle_in_transaction_session_timeout": "50",
    "idle_session_timeout": "200",
}


def name_of(url):
    return url.rpartition("/")[2]


def configure(postgres, url, settings):
    for setting, value in settings.items():
        postgres.execute(f"ALTER DATABASE {name_of(url)} SET {setting} = '{value}'")


def make_ordinary(postgres, url):
    """So that the tests' own SQL can be trusted."""
    postgres.execute(f"ALTER DATABASE {name_of(url)} RESET ALL")


def add_writer(postgres, url, options=""):
    """A role with the rights that the manual gives a writer. Returns its name and URL."""
    plysweep.connect(url, create=True).close()
    role = f"writer_{name_of(url)}"
    postgres.execute(f"CREATE ROLE {role} LOGIN PASSWORD '{PASSWORD}' {options}")
    sql(url, f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {role}")
    sql(url, f"GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO {role}")
    return role, postgres.url(name_of(url), role)


def solve_here(path, url):
    """Submit a campaign and solve it in this process, which is quicker than `run`."""
    name = plysweep.submit(path, db=url).name
    with Store(url) as store:
        with store.reading() as connection:
            pk = connection.exec_driver_sql("SELECT max(pk) FROM campaigns").scalar_one()
        worker = solver_process.Solver(store, name, waits_out=())
        while worker.work_on_next(pk, processes=1):
            pass


def write_labelled(folder, *labels):
    rows = "".join(f"{label},{100 + n}\n" for n, label in enumerate(labels))
    (folder / "panels.csv").write_text(f"label,Nx [N/mm]\n{rows}", encoding="utf-8")
    path = folder / "labelled.toml"
    path.write_text(
        'method = "spt"\nmaterial = "graphite-epoxy"\nscenarios = "panels.csv"\n'
        '[geometry]\na = "400 mm"\nb = "200 mm"\nplies = 16\n'
    )
    return path


def schemas_with_tables(url):
    found = sql(url, "SELECT schemaname FROM pg_tables WHERE tablename = 'results' ORDER BY 1")
    return [row["schemaname"] for row in found]


def is_waiting_for_a_lock(postgres):
    return sql(postgres.url(), "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted")


def test_a_campaign_and_merges_on_an_unusual_server(shell, postgres, postgres_url, sqlite_url):
    configure(postgres, postgres_url, UNUSUAL)
    path, began = write_campaign(shell.folder), datetime.now(UTC)
    shell.run("run", path, "--db", postgres_url, "--jobs", 1)
    solve_here(path, sqlite_url)
    solve_here(write_labelled(shell.folder, "翼 \\ 'ü' 100%"), sqlite_url)
    copy = f"sqlite:///{shell.folder}/copy.db"
    with plysweep.connect(postgres_url) as team, plysweep.connect(copy, create=True) as laptop:
        (status,) = team.status()
        assert began < status.submitted_at < status.finished_at < datetime.now(UTC)
        assert [merged.added for merged in team.merge(sqlite_url)] == [0, 1]
        assert len(list(team.query(label="翼 \\ *%"))) == 1
        laptop.merge(postgres_url)
        assert list(laptop.query()) == list(team.query())
    make_ordinary(postgres, postgres_url)
    assert optima(copy) == optima(postgres_url) == optima(sqlite_url)


@pytest.mark.parametrize(
    "settings",
    [
        UNUSUAL,
        {"default_transaction_isolation": "repeatable read"},
        {"default_transaction_isolation": "serializable"},
    ],
    ids=["everything", "repeatable read", "serializable"],
)
def test_a_delete_spares_results_that_a_batch_is_reusing(
    tmp_path, postgres, postgres_url, monkeypatch, settings
):
    solve_here(write_campaign(tmp_path, "old"), postgres_url)
    before = optima(postgres_url)
    configure(postgres, postgres_url, settings)
    store_batch, deletes = solver_process.store_batch, []

    def delete_before_the_commit(*arguments):
        store_batch(*arguments)
        deletes.append(pool.submit(database.delete, "old"))
        wait_until(lambda: deletes[0].done() or is_waiting_for_a_lock(postgres), "the delete")
        time.sleep(0.1)  # past the timeouts

    monkeypatch.setattr(solver_process, "store_batch", delete_before_the_commit)
    with plysweep.connect(postgres_url) as database, ThreadPoolExecutor(1) as pool:
        solve_here(write_campaign(tmp_path, "new"), postgres_url)
        assert [delete.result() for delete in deletes] == [0]
    make_ordinary(postgres, postgres_url)
    assert optima(postgres_url) == [{**row, "campaign": "new"} for row in before]


def test_a_batch_solves_again_what_a_delete_took_from_under_it(
    tmp_path, postgres, postgres_url, monkeypatch
):
    solve_here(write_campaign(tmp_path, "old"), postgres_url)
    before = optima(postgres_url)
    configure(postgres, postgres_url, UNUSUAL)

    def find_then_delete(connection, ids):
        found = bulk.find_answers(connection, ids)
        monkeypatch.undo()
        with plysweep.connect(postgres_url) as database:
            assert database.delete("old") == len(found) == 30
        return found

    monkeypatch.setattr(solver_process, "find_answers", find_then_delete)
    solve_here(write_campaign(tmp_path, "new"), postgres_url)
    make_ordinary(postgres, postgres_url)
    assert optima(postgres_url) == [{**row, "campaign": "new"} for row in before]


def test_a_merge_outlasts_a_delete_of_results_it_meant_to_reuse(
    tmp_path, postgres_url, sqlite_url, monkeypatch
):
    for source, target in ((sqlite_url, postgres_url), (postgres_url, tmp_path / "other.db")):
        if source == sqlite_url:
            solve_here(write_campaign(tmp_path, "new"), source)
        solve_here(write_campaign(tmp_path, "old", load_ratios=2), target)
        with plysweep.connect(target) as database, monkeypatch.context() as patch:

            def find_then_delete(connection, ids, find=bulk.find_answers, database=database):
                found = find(connection, ids)
                assert database.delete("old") == len(found) == 12
                return found

            patch.setattr(bulk, "find_answers", find_then_delete)
            assert [merged.added for merged in database.merge(source)] == [30]
            assert len(list(database.query())) == 30


def test_other_programs_variables_change_nothing(tmp_path, postgres_url, monkeypatch):
    solve_here(write_labelled(tmp_path, "翼"), postgres_url)
    sql(postgres_url, "CREATE SCHEMA theirs")
    with plysweep.connect(postgres_url) as database:
        before = list(database.query())
    options = "-c search_path=theirs -c extra_float_digits=-10 -c statement_timeout=1"
    monkeypatch.setenv("PGOPTIONS", f"{options} -c client_encoding=LATIN1 -c synchronous_commit=0")
    monkeypatch.setenv("PGDATESTYLE", "SQL, DMY")
    monkeypatch.setenv("PGTZ", "Pacific/Chatham")
    monkeypatch.setenv("PGCLIENTENCODING", "SJIS")
    with plysweep.connect(postgres_url, create=True) as database:
        assert list(database.query()) == before
    with Store(postgres_url) as store, store.writing(Lock.RESULTS) as connection:
        connection.exec_driver_sql("SELECT pg_sleep(0.01)")
        assert connection.exec_driver_sql("SHOW synchronous_commit").scalar() == "local"


def test_a_role_with_its_own_schema_uses_the_teams_tables(tmp_path, postgres, postgres_url):
    role, url = add_writer(postgres, postgres_url)
    sql(postgres_url, f"CREATE SCHEMA AUTHORIZATION {role}")
    sql(url, "CREATE TABLE results (mine integer)")
    solve_here(write_campaign(tmp_path), url)
    postgres.execute(f"ALTER ROLE {role} SET search_path = {role}")
    plysweep.submit(write_campaign(tmp_path, "second"), db=url)
    assert (count(postgres_url, "optima"), count(postgres_url, "campaigns")) == (30, 2)
    assert count(url, "results") == 0


def test_new_tables_go_where_the_team_finds_them(postgres_url):
    sql(postgres_url, "CREATE SCHEMA plysweep")  # the role's name
    plysweep.connect(postgres_url, create=True).close()
    assert schemas_with_tables(postgres_url) == ["public"]


def test_tables_in_a_named_schema_are_found_or_refused(tmp_path, postgres, postgres_url):
    def within(schema):
        sql(postgres_url, f'CREATE SCHEMA "{schema}"')
        return f"{postgres_url}?options=" + quote(f'-csearch_path="{schema}"')

    solve_here(write_campaign(tmp_path), within("Wing%"))
    with plysweep.connect(postgres_url, create=True) as database:
        assert len(list(database.query())) == 30
    role = f"outsider_{name_of(postgres_url)}"
    postgres.execute(f"CREATE ROLE {role} LOGIN PASSWORD '{PASSWORD}'")
    with pytest.raises(plysweep.PlysweepError, match="GRANT USAGE"):
        plysweep.connect(postgres.url(name_of(postgres_url), role), create=True)
    plysweep.connect(within("plysweep_tail"), create=True).close()
    with pytest.raises(plysweep.InputError, match="several schemas"):
        plysweep.connect(postgres_url, create=True)
    assert schemas_with_tables(postgres_url) == ["Wing%", "plysweep_tail"]


def test_a_private_second_set_of_tables_is_pointed_out(postgres_url):
    plysweep.connect(postgres_url, create=True).close()
    sql(postgres_url, "CREATE SCHEMA plysweep")
    plysweep.connect(f"{postgres_url}?options=-csearch_path%3Dplysweep", create=True).close()
    with pytest.warns(plysweep.PlysweepWarning, match="this role uses plysweep"):
        plysweep.connect(postgres_url).close()


def test_short_of_connections_a_run_goes_on_with_fewer_processes(shell, postgres, postgres_url):
    _, url = add_writer(postgres, postgres_url, "CONNECTION LIMIT 2")
    shell.order("hold-24")
    run = shell.start("run", write_campaign(shell.folder), "--jobs", 2, "--db", url)
    run.wait_for("Going on with fewer than 2 solver processes")
    shell.lift("hold-24")
    assert run.wait() == 0
    assert "too many connections" in run.output
    assert PASSWORD not in run.output
    assert count(postgres_url, "optima") == len(shell.calls()) == 30


def test_a_run_waits_for_a_connection_that_another_holds(shell, postgres, postgres_url):
    _, url = add_writer(postgres, postgres_url, "CONNECTION LIMIT 2")
    with psycopg.connect(url):
        run = shell.start("run", write_campaign(shell.folder), "--jobs", 1, "--db", url)
        run.wait_for("no connection to spare")
    assert run.wait() == 0
    assert count(postgres_url, "optima") == 30


def test_an_interrupt_during_the_pools_ping_is_not_lost(postgres_url, monkeypatch):
    def interrupted(cursor, *_):
        monkeypatch.undo()
        cursor.connection.pgconn.send_query(b"SELECT 1")
        raise KeyboardInterrupt

    with Store(postgres_url, create=True) as store:
        monkeypatch.setattr(psycopg.Cursor, "execute", interrupted)
        with pytest.raises(KeyboardInterrupt), store.reading():
            pass
        with store.reading() as connection:
            assert connection.scalar(select(func.count()).select_from(entries)) == 0


def test_threads_take_turns_with_one_connection(postgres, postgres_url):
    _, url = add_writer(postgres, postgres_url, "CONNECTION LIMIT 1")

    def session(_):
        with store.reading() as connection:
            return connection.exec_driver_sql("SELECT pg_backend_pid(), pg_sleep(0.1)").scalar()

    with Store(url) as store, ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(session, range(3)))) == 1


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("ALTER ROLE {role} CONNECTION LIMIT 1", "a run needs two"),
        ("ALTER DATABASE {name} CONNECTION LIMIT 1", "a run needs two"),
        ("REVOKE TEMPORARY ON DATABASE {name} FROM public", "GRANT TEMPORARY"),
        ("REVOKE INSERT ON results FROM {role}", "read-only"),
    ],
)
def test_a_run_that_cannot_work_is_refused(tmp_path, postgres, postgres_url, change, said):
    role, url = add_writer(postgres, postgres_url)
    sql(postgres_url, change.format(role=role, name=name_of(url)))
    others = f"SELECT 1 FROM pg_stat_activity WHERE datname = '{name_of(url)}'"
    wait_until(lambda: not sql(postgres.url(), others), "our own sessions to end")
    with pytest.raises(plysweep.PlysweepError, match=said):
        plysweep.run(write_campaign(tmp_path), db=url)


@pytest.mark.parametrize("command", ["worker", "scheduler"])
def test_a_service_that_may_not_write_is_refused(shell, postgres, postgres_url, redis_url, command):
    role, url = add_writer(postgres, postgres_url)
    sql(postgres_url, f"REVOKE INSERT ON ALL TABLES IN SCHEMA public FROM {role}")
    shell.use(url, redis_url)
    assert "read-only" in shell.run(command, status=1).stderr


def test_encodings(tmp_path, postgres):
    path = write_labelled(tmp_path, "翼")
    with postgres.database("ENCODING LATIN1 TEMPLATE template0") as url:
        with pytest.raises(plysweep.PlysweepError, match="encoding LATIN1"):
            plysweep.submit(path, db=url)
        assert schemas_with_tables(url) == []
    with postgres.database("ENCODING SQL_ASCII TEMPLATE template0") as url:
        solve_here(path, url)
        with plysweep.connect(url) as database:
            assert [result.label for result in database.query()] == ["翼"]


def test_text_sorts_by_code_point_in_any_collation(tmp_path, db_url):
    labels = ["b", "B", "a", "_z", "é"]
    solve_here(write_labelled(tmp_path, *labels), db_url)
    if db_url.startswith("postgresql"):  # a machine may have no locale that sorts another way
        with Store(db_url) as store, store.reading() as connection:
            used = [
                func.pg_collation_for(key) for key in (entries.c.label, sortable(entries.c.label))
            ]
            assert connection.execute(select(*used)).first() == ('"default"', '"C"')
    with plysweep.connect(db_url) as database:
        for limit in (None, 5):
            found = database.query(sort="label", limit=limit)
            assert [result.label for result in found] == sorted(labels)


def test_the_longest_label_is_stored(tmp_path, postgres_url, sqlite_url):
    text = "".join(chr(0x20000 + n * n * 7919 % 42_703) for n in range(2000))
    merged, run = text[:1000], text[1000:]  # four bytes a character, and nothing to compress
    solve_here(write_labelled(tmp_path, "short", merged), sqlite_url)
    solve_here(write_labelled(tmp_path, run, "翼" * 1000), postgres_url)
    with plysweep.connect(postgres_url) as team:
        team.merge(sqlite_url)
        assert [row.label for row in team.query(label=run)] == [run]
    assert {row["label"] for row in optima(postgres_url)} == {"short", merged, run, "翼" * 1000}


def test_urls_with_several_hosts_or_a_socket(shell, postgres, postgres_url):
    login, name = f"postgresql://plysweep:{PASSWORD}@", name_of(postgres_url)
    socket = f"{quote(str(postgres.folder), safe='')}:{postgres.port}"
    hosts = f"127.0.0.1:{free_port()},{socket}"
    done = shell.run("run", write_campaign(shell.folder), "--db", f"{login}{hosts}/{name}")
    assert PASSWORD not in done.stdout + done.stderr
    for rest in (
        f"{socket}/{name}",
        f"/{name}?host={postgres.folder}&port={postgres.port}",
        f"127.0.0.1:{free_port()},127.0.0.1:{postgres.port}/{name}?target_session_attrs=primary",
    ):
        with plysweep.connect(login + rest) as database:
            assert database.status()[0].solved == 30
            assert PASSWORD not in repr(database)


def test_a_password_of_any_characters_works(postgres, postgres_url):
    role, url = add_writer(postgres, postgres_url)
    password = 'XX @:/?#&=%+;,[]"\\翼'
    postgres.execute(f"ALTER ROLE {role} PASSWORD '{password}'")
    escaped = quote(password, safe="")
    for form in (url.replace(PASSWORD, escaped), f"{url}?password={escaped}"):
        with Store(form) as store, Store(store.secret_url) as childs:
            assert "XX" not in childs.safe_url
        with pytest.raises(plysweep.PlysweepError, match="authentication failed") as refusal:
            Store(form.replace("XX", "XXX"))
        assert "XX" not in str(refusal.value)
