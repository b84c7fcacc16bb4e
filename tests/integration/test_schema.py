"""The migrations, the models and the view agree, on both engines."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from alembic import op
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import inspect

import plysweep
from plysweep.campaign import load_campaign
from plysweep.identity import SOLVER_VERSION
from plysweep.laminate.materials import BUILT_IN
from plysweep.models import bulk, schema, tables
from plysweep.models.material_rows import material_row
from plysweep.models.store import Store
from plysweep.scenario.fields import FIELDS
from tests.support.service import KEPT, count, optima, restore, sql, write_campaign


def test_the_migrations_reproduce_the_models(db_url):
    with Store(db_url, create=True) as store, store.reading() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True})
        differences = compare_metadata(context, tables.metadata)
        view = [column["name"] for column in inspect(connection).get_columns("optima")]
    # Alembic does not see that this index is for PostgreSQL alone.
    only_postgres = [("add_index", "ix_results_filters")] * store.is_sqlite
    assert [(kind, item.name) for kind, item in differences] == only_postgres
    assert view == list(FIELDS)


def test_the_migrations_make_the_same_indexes_and_keys_as_the_models(db_url):
    """Alembic's comparison overlooks primary keys and the conditions of partial indexes."""

    def describe(connection):
        found = inspect(connection)
        indexes = [
            {
                **index,
                "dialect_options": [str(o) for o in index.get("dialect_options", {}).values()],
            }
            for name in tables.metadata.tables
            for index in found.get_indexes(name)
        ]
        return indexes, [found.get_pk_constraint(name) for name in tables.metadata.tables]

    with Store(db_url, create=True) as store, store.writing() as connection:
        migrated = describe(connection)
        connection.exec_driver_sql("DROP VIEW optima")
        tables.metadata.drop_all(connection)
        tables.metadata.create_all(connection)
        assert describe(connection) == migrated


def test_the_known_revision_is_the_newest():
    folder = Path(plysweep.__file__).with_name("migrations")
    assert ScriptDirectory(str(folder)).get_heads() == [schema.REVISION]


def test_materials_read_back_as_they_were_stored(db_url):
    with Store(db_url, create=True) as store:
        with store.writing() as connection:
            bulk.add_materials(connection, map(material_row, BUILT_IN.values()))
        for material in BUILT_IN.values():
            stored = store.material(material.id)
            assert (stored, stored.id, stored.source) == (material, material.id, material.source)


def test_many_processes_may_create_a_database_at_once(shell, db_url):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: shell.run("db", "upgrade", "--db", db_url), range(4)))
    assert count(db_url, "installation") == 1


@pytest.mark.parametrize(
    ("revision", "mend"), [("0000", "plysweep db upgrade"), ("9999", "Upgrade plysweep")]
)
def test_another_schema_says_what_to_upgrade(tmp_path, db_url, revision, mend):
    plysweep.connect(db_url, create=True).close()
    sql(db_url, f"UPDATE alembic_version SET version_num = '{revision}'")
    with plysweep.connect(db_url) as database, pytest.raises(plysweep.PlysweepError, match=mend):
        database.status()
    with pytest.raises(plysweep.PlysweepError, match=mend):
        plysweep.submit(write_campaign(tmp_path), db=db_url)
    assert count(db_url, "campaigns") == 0


def test_another_programs_database_is_left_alone(db_url):
    sql(db_url, "CREATE TABLE results (theirs INTEGER)")
    with pytest.raises(plysweep.InputError, match="another program"):
        plysweep.connect(db_url, create=True)


@pytest.mark.parametrize("revision", sorted({path.name[:4] for path in KEPT.glob("*.sql")}))
def test_a_kept_database_upgrades_and_resumes(shell, db_url, request, revision):
    """See tests/databases/make.py for what these databases hold."""
    restore(revision, db_url, request)
    before = optima(db_url, without=())

    with plysweep.connect(db_url) as database:
        database.upgrade()
        states = {now.name: (now.state, now.solved, now.total) for now in database.status()}
        assert len(list(database.query())) == len(before) == 11
    assert states == {
        "skin": ("done", 3, 3),
        "grid@1": ("replaced", 2, 2),
        "grid": ("done", 6, 6),
        "queued": ("waiting", 0, 2),
    }
    after = optima(db_url, without=())
    assert [{name: new[name] for name in before[0]} for new in after] == before

    if sql(db_url, "SELECT solver_version AS v FROM campaigns")[0]["v"] == SOLVER_VERSION:
        assert shell.json("retry", "queued", "--db", db_url)[0]["solved"] == 2


@pytest.mark.parametrize("editable", [True, False], ids=["edited", "copied"])
def test_an_upgrade_keeps_views_and_indexes_and_allows_no_contiguity_rule(
    sqlite_url, editable, monkeypatch, request
):
    restore("0001", sqlite_url, request)
    sql(sqlite_url, "CREATE VIEW mine AS SELECT layup FROM optima")
    indexes = "SELECT name, sql FROM sqlite_master WHERE type = 'index' ORDER BY name"
    before = sql(sqlite_url, indexes)
    if not editable:  # as in a build of SQLite that ignores the pragma
        execute = op.execute
        monkeypatch.setattr(op, "execute", lambda s: "writable_schema" in s or execute(s))
    with Store(sqlite_url) as store:
        store.upgrade()
        with store.writing() as connection:
            connection.exec_driver_sql("UPDATE results SET max_contiguous = NULL")
    assert sql(sqlite_url, "PRAGMA integrity_check") == [{"integrity_check": "ok"}]
    added = ("ix_results_angles", "ix_results_plies")
    assert [row for row in sql(sqlite_url, indexes) if row["name"] not in added] == before
    assert count(sqlite_url, "mine") == 11


@pytest.mark.filterwarnings("ignore:No proven optimum")
def test_results_of_the_first_release_work_beside_new_ones(tmp_path, db_url, request):
    restore("0001", db_url, request)
    with plysweep.connect(db_url) as db:
        db.upgrade()
        old = db.query()
        assert {row.holds for row in old} == {True, False}
        stored = {row["id"]: bool(row["holds"]) for row in optima(db_url, without=())}
        assert stored == {row.id: row.load_factor >= 1 for row in old}
        for holds in (True, False):
            assert list(db.query(holds=holds)) == [row for row in old if row.holds is holds]
        assert [row.holds for row in db.query(group_by="holds")] == [False, True]
        assert db.query(sort="-holds", limit=1)[0].holds
        root = db.show(db.query(label="root")[0].id)
        assert root.scenario.loads == ((400, 40, 60), (150, 120, 0))
        assert root.spt_steps
        assert root.analysis.load_factor == pytest.approx(root.load_factor)

        digests = {row["name"]: row["digest"] for row in sql(db_url, "SELECT * FROM campaigns")}
        grid = write_campaign(tmp_path, "grid", aspect_ratios=(2, 3, 4), load_ratios=1)
        assert load_campaign(grid).digest == digests["grid"]
        with pytest.warns(plysweep.PlysweepWarning) as said:
            plysweep.run(grid, db=db_url, jobs=1, progress=False, force=True)
        assert "grid was stored under solver version 1" in str(said[0].message)
        new, kept = db.query(campaign="grid"), db.query(campaign="grid@2")
        assert [r.material_id for r in new] == [r.material_id for r in kept]
        assert [r.load_factor for r in new] == pytest.approx(
            [r.load_factor for r in kept], rel=1e-4
        )
        assert not {row.id for row in new} & {row.id for row in kept}
        [versions] = db.compare(by="solver_version", material="graphite-epoxy")
        assert (versions.pairs, versions.gain_max) == (6, pytest.approx(0, abs=1e-4))
        assert db.recommend(material="graphite-epoxy", plies=16, limit=1)
