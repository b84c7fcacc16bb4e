"""The refined theory, checked layups, more allowables, `holds`, and labels of any length.

No result is rewritten: a new column is null or has a constant default, and `holds` is an
expression. Each campaign gains a count of its results that do not hold, and its `key_offset`.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

OPTIMA = """
VIEW optima AS SELECT
    r.id, c.name AS campaign, e.label, e.material, r.material_id, r.a_mm, r.b_mm,
    r.aspect_ratio, r.nx, r.ny, r.nxy, r.load_ratio, r.load_cases, r.angles, r.auto_angles,
    r.edges, r.method, r.sized, r.max_contiguous, r.ply_group, r.min_fraction, r.max_angle_step,
    r."outer", r.criterion, r.safety_factor, r.tolerance, r.fixed_mode, r.effort, r.plies,
    r.layup, r.ply_angles, r.thickness_mm, r.mass_kg, r.xi1_a, r.xi2_a, r.xi1_d, r.xi2_d,
    r.xi3_d, r.xi4_d, r.load_factor, r.buckling_factor, r.strength_factor, r.governed_by,
    e.governing_case, r.mode_m, r.mode_n, r.failure_angle, r.failure_mode, r.critical_nx,
    r.critical_ny, r.critical_nxy, r.nemeth_gamma, r.nemeth_delta, r.anisotropic, r.thick,
    r.status, r.message, r.upper_bound, r.spt_load_factor, r.spt_layup, r.spt_evaluations,
    r.solved_by, r.solved_at, r.host, r.solver_version, r.package_version, r.solve_seconds,
    (r.layup IS NOT NULL AND COALESCE(r.load_factor, 1) >= 1
        AND COALESCE(r.refined_buckling_factor, 1) >= 1) AS holds,
    r.theory, r.simple_support, r.refined_buckling_factor, r.reversed_shear_factor,
    r.buckling_safety_factor, r.given_layup, r.broken_rules
FROM entries AS e
JOIN results AS r ON r.pk = e.result_pk
JOIN campaigns AS c ON c.pk = e.campaign_pk
"""
COUNT_VERDICTS = """
UPDATE campaigns SET (judged, not_holding, failing_refined_only) = (
    SELECT count(*), count(CASE WHEN r.layup IS NULL OR r.load_factor < 1 THEN 1 END), 0
    FROM entries AS e JOIN results AS r ON r.pk = e.result_pk
    WHERE e.campaign_pk = campaigns.pk AND r.status <> 'error'
)
"""
FIND_KEY_OFFSETS = """
UPDATE campaigns SET key_offset = (
    SELECT max(e.result_pk - e."position") FROM entries AS e WHERE e.campaign_pk = campaigns.pk
) WHERE state <> 'running'
"""
PROPERTIES = """
    g13_mpa g23_mpa compression_strain_limit_fibre compression_strain_limit_transverse
    tsai_wu_interaction puck_inclination_tension puck_inclination_compression
"""
COVERING_INDEXES = {
    "ix_results_load_factor": ("load_factor", "pk a_mm b_mm aspect_ratio load_ratio plies"),
    "ix_results_filters": (
        "pk",
        "b_mm aspect_ratio nx ny nxy thickness_mm mass_kg edges method theory status governed_by",
    ),
}


def upgrade() -> None:
    op.create_index("ix_results_angles", "results", ["angles", "pk"])
    op.create_index("ix_results_plies", "results", ["plies", "pk"])
    if op.get_bind().dialect.name == "sqlite":
        op.execute("DROP VIEW optima")
        _drop_not_null_in_sqlite()
        _add_columns()
        op.execute(f"CREATE {OPTIMA}")
        if op.get_bind().scalar(sa.text("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_stat1'")):
            op.execute("ANALYZE results")  # or the planner would favour the new indexes
        return
    op.alter_column("results", "max_contiguous", nullable=True)
    _add_columns()
    op.execute(f"CREATE OR REPLACE {OPTIMA}")  # which keeps its grants, and the views built on it
    # A B-tree takes 2,704 bytes at most. A radix tree takes any text, however often it repeats.
    op.drop_index("ix_entries_label", "entries")
    labelled = sa.text("label IS NOT NULL")
    op.create_index(
        "ix_entries_label",
        "entries",
        ["label"],
        postgresql_using="spgist",
        postgresql_where=labelled,
    )
    op.drop_index("ix_results_load_factor", "results")
    for name, (key, included) in COVERING_INDEXES.items():
        op.create_index(name, "results", [key], postgresql_include=included.split())


def _add_columns() -> None:
    for column in (
        sa.Column("theory", sa.Text, nullable=False, server_default="classical"),
        sa.Column("simple_support", sa.Text, nullable=False, server_default="hard"),
        sa.Column("refined_buckling_factor", sa.Double),
        sa.Column("reversed_shear_factor", sa.Double),
        sa.Column("buckling_safety_factor", sa.Double, nullable=False, server_default=sa.text("1")),
        sa.Column("given_layup", sa.Text),
        sa.Column("broken_rules", sa.Text),
    ):
        op.add_column("results", column)
    for name in PROPERTIES.split():
        op.add_column("materials", sa.Column(name, sa.Double))
    op.add_column("materials", sa.Column("woven", sa.Boolean))
    for name in ("judged", "not_holding", "failing_refined_only", "key_offset"):
        op.add_column("campaigns", sa.Column(name, sa.BigInteger))
    op.execute(COUNT_VERDICTS)
    op.execute(FIND_KEY_OFFSETS)


def _drop_not_null_in_sqlite() -> None:
    """Edit the stored definition, as SQLite's page on ALTER TABLE allows for this very change.

    The text keeps its length, because the next ADD COLUMN splices it at an offset that was noted
    earlier. That statement also makes every connection read the definition again.
    """
    old = "max_contiguous INTEGER NOT NULL"
    new = old.removesuffix("NOT NULL").ljust(len(old))
    edit = f"UPDATE sqlite_master SET sql = replace(sql, '{old}', '{new}') WHERE name = 'results'"
    try:
        op.execute("PRAGMA writable_schema = ON")
        edited = op.get_bind().exec_driver_sql(f"{edit} AND instr(sql, '{old}')").rowcount
    except sa.exc.DatabaseError:  # a build in defensive mode, such as Apple's
        edited = 0
    finally:
        op.execute("PRAGMA writable_schema = OFF")
    if not edited:  # then copy the table
        op.execute("PRAGMA legacy_alter_table = ON")  # or a user's view of it would stop the copy
        with op.batch_alter_table("results") as table:
            table.alter_column("max_contiguous", nullable=True)
        op.execute("PRAGMA legacy_alter_table = OFF")
