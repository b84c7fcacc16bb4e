"""The schema of release 0.1."""

from uuid import uuid4

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
HASH = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

OPTIMA = """
CREATE VIEW optima AS SELECT
    r.id, c.name AS campaign, e.label, e.material, r.material_id, r.a_mm, r.b_mm,
    r.aspect_ratio, r.nx, r.ny, r.nxy, r.load_ratio, r.load_cases, r.angles, r.auto_angles,
    r.edges, r.method, r.sized, r.max_contiguous, r.ply_group, r.min_fraction, r.max_angle_step,
    r."outer", r.criterion, r.safety_factor, r.tolerance, r.fixed_mode, r.effort, r.plies,
    r.layup, r.ply_angles, r.thickness_mm, r.mass_kg, r.xi1_a, r.xi2_a, r.xi1_d, r.xi2_d,
    r.xi3_d, r.xi4_d, r.load_factor, r.buckling_factor, r.strength_factor, r.governed_by,
    e.governing_case, r.mode_m, r.mode_n, r.failure_angle, r.failure_mode, r.critical_nx,
    r.critical_ny, r.critical_nxy, r.nemeth_gamma, r.nemeth_delta, r.anisotropic, r.thick,
    r.status, r.message, r.upper_bound, r.spt_load_factor, r.spt_layup, r.spt_evaluations,
    r.solved_by, r.solved_at, r.host, r.solver_version, r.package_version, r.solve_seconds
FROM entries AS e
JOIN results AS r ON r.pk = e.result_pk
JOIN campaigns AS c ON c.pk = e.campaign_pk
"""


def upgrade() -> None:
    _create_installation()
    _create_materials()
    _create_results()
    _create_campaigns()
    _create_entries()
    _create_batches()
    _create_services()
    op.execute(OPTIMA)


def _create_installation() -> None:
    table = op.create_table(
        "installation",
        sa.Column("id", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_installation"),
    )
    op.execute(table.insert().values(id=uuid4().hex))


def _create_materials() -> None:
    op.create_table(
        "materials",
        sa.Column("id", HASH, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("e1_mpa", sa.Double, nullable=False),
        sa.Column("e2_mpa", sa.Double, nullable=False),
        sa.Column("g12_mpa", sa.Double, nullable=False),
        sa.Column("nu12", sa.Double, nullable=False),
        sa.Column("ply_thickness_mm", sa.Double),
        sa.Column("strain_limit_fibre", sa.Double),
        sa.Column("strain_limit_transverse", sa.Double),
        sa.Column("strain_limit_shear", sa.Double),
        sa.Column("xt_mpa", sa.Double),
        sa.Column("xc_mpa", sa.Double),
        sa.Column("yt_mpa", sa.Double),
        sa.Column("yc_mpa", sa.Double),
        sa.Column("s_mpa", sa.Double),
        sa.Column("density_kg_m3", sa.Double),
        sa.PrimaryKeyConstraint("id", name="pk_materials"),
    )


def _create_results() -> None:
    op.create_table(
        "results",
        sa.Column("pk", KEY, nullable=False),
        sa.Column("id", HASH, nullable=False),
        sa.Column("material_id", HASH, nullable=False),
        sa.Column("a_mm", sa.Double, nullable=False),
        sa.Column("b_mm", sa.Double, nullable=False),
        sa.Column("aspect_ratio", sa.Double, nullable=False),
        sa.Column("nx", sa.Double, nullable=False),
        sa.Column("ny", sa.Double, nullable=False),
        sa.Column("nxy", sa.Double, nullable=False),
        sa.Column("load_ratio", sa.Double),
        sa.Column("load_cases", sa.Text),
        sa.Column("edges", sa.Text, nullable=False),
        sa.Column("sized", sa.Boolean, nullable=False),
        sa.Column("auto_angles", sa.Boolean, nullable=False),
        sa.Column("max_contiguous", sa.Integer, nullable=False),
        sa.Column("ply_group", sa.Integer, nullable=False),
        sa.Column("min_fraction", sa.Double, nullable=False),
        sa.Column("max_angle_step", sa.Double),
        sa.Column("outer", sa.Text, nullable=False),
        sa.Column("method", sa.Text, nullable=False),
        sa.Column("criterion", sa.Text, nullable=False),
        sa.Column("safety_factor", sa.Double, nullable=False),
        sa.Column("tolerance", sa.Double, nullable=False),
        sa.Column("fixed_mode", sa.Text),
        sa.Column("effort", sa.BigInteger, nullable=False),
        sa.Column("angles", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("message", sa.Text),
        sa.Column("plies", sa.Integer),
        sa.Column("solve_seconds", sa.Double, nullable=False),
        sa.Column("case_number", sa.Integer),
        sa.Column("layup", sa.Text),
        sa.Column("ply_angles", sa.Text),
        sa.Column("thickness_mm", sa.Double),
        sa.Column("mass_kg", sa.Double),
        sa.Column("xi1_a", sa.Double),
        sa.Column("xi2_a", sa.Double),
        sa.Column("xi1_d", sa.Double),
        sa.Column("xi2_d", sa.Double),
        sa.Column("xi3_d", sa.Double),
        sa.Column("xi4_d", sa.Double),
        sa.Column("nemeth_gamma", sa.Double),
        sa.Column("nemeth_delta", sa.Double),
        sa.Column("anisotropic", sa.Boolean),
        sa.Column("thick", sa.Boolean),
        sa.Column("load_factor", sa.Double),
        sa.Column("buckling_factor", sa.Double),
        sa.Column("strength_factor", sa.Double),
        sa.Column("governed_by", sa.Text),
        sa.Column("mode_m", sa.Integer),
        sa.Column("mode_n", sa.Integer),
        sa.Column("failure_angle", sa.Double),
        sa.Column("failure_mode", sa.Text),
        sa.Column("critical_nx", sa.Double),
        sa.Column("critical_ny", sa.Double),
        sa.Column("critical_nxy", sa.Double),
        sa.Column("upper_bound", sa.Double),
        sa.Column("spt_load_factor", sa.Double),
        sa.Column("spt_layup", sa.Text),
        sa.Column("spt_evaluations", sa.Integer),
        sa.Column("solved_by", sa.Text, nullable=False),
        sa.Column("solved_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("host", sa.Text, nullable=False),
        sa.Column("solver_version", sa.Integer, nullable=False),
        sa.Column("package_version", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("pk", name="pk_results"),
    )
    op.create_index("ix_results_a_mm", "results", ["a_mm", "b_mm", "plies"])
    op.create_index(
        "ix_results_errors",
        "results",
        ["pk"],
        sqlite_where=sa.text("status = 'error'"),
        postgresql_where=sa.text("status = 'error'"),
    )
    op.create_index("ix_results_id", "results", ["id"], unique=True)
    op.create_index("ix_results_load_factor", "results", ["load_factor"])
    op.create_index("ix_results_load_ratio", "results", ["load_ratio", "plies", "aspect_ratio"])


def _create_campaigns() -> None:
    op.create_table(
        "campaigns",
        sa.Column("pk", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("lineage", sa.Text, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("definition", sa.Text, nullable=False),
        sa.Column("solver_version", sa.Integer, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("message", sa.Text),
        sa.Column("positions", sa.BigInteger, nullable=False),
        sa.Column("total", sa.BigInteger, nullable=False),
        sa.Column("stored", sa.BigInteger, nullable=False),
        sa.Column("reused", sa.BigInteger, nullable=False),
        sa.Column("seconds_each", sa.Double),
        sa.Column("submitted_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True)),
        sa.PrimaryKeyConstraint("pk", name="pk_campaigns"),
        sa.UniqueConstraint("name", name="uq_campaigns_name"),
        sqlite_autoincrement=True,
    )


def _create_entries() -> None:
    op.create_table(
        "entries",
        sa.Column("campaign_pk", sa.Integer, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("result_pk", sa.BigInteger, nullable=False),
        sa.Column("naming", sa.BigInteger, nullable=False),
        sa.Column("label", sa.Text),
        sa.Column("material", sa.Text, nullable=False),
        sa.Column("governing_case", sa.Text),
        sa.PrimaryKeyConstraint("campaign_pk", "position", name="pk_entries"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "ix_entries_label",
        "entries",
        ["label"],
        sqlite_where=sa.text("label IS NOT NULL"),
        postgresql_where=sa.text("label IS NOT NULL"),
    )
    op.create_index(
        "ix_entries_result_pk", "entries", ["result_pk", "campaign_pk", "naming"], unique=True
    )


def _create_batches() -> None:
    op.create_table(
        "batches",
        sa.Column("pk", KEY, nullable=False),
        sa.Column("campaign_pk", sa.Integer, nullable=False),
        sa.Column("start", sa.BigInteger, nullable=False),
        sa.Column("stop", sa.BigInteger, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("losses", sa.Integer, nullable=False),
        sa.Column("holder", sa.Text),
        sa.Column("message", sa.Text),
        sa.Column("started", sa.Double),
        sa.Column("expires", sa.Double),
        sa.Column("finished", sa.Double),
        sa.PrimaryKeyConstraint("pk", name="pk_batches"),
        sa.ForeignKeyConstraint(["campaign_pk"], ["campaigns.pk"], name="fk_batches_campaign_pk"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_batches_campaign_pk", "batches", ["campaign_pk", "state", "start"])


def _create_services() -> None:
    op.create_table(
        "services",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("campaign_pk", sa.Integer),
        sa.Column("solver_version", sa.Integer, nullable=False),
        sa.Column("message", sa.Text),
        sa.Column("expires", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_services"),
    )
