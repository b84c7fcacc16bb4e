"""The tables, and the `optima` view that joins them. Every change here needs a migration.

A scenario is solved once, into `results`; each campaign that lists it has a row in `entries`.
These two grow by millions, so they carry no foreign keys, which would cost PostgreSQL a lookup
and a row lock for every insert. `Lock.RESULTS` keeps them consistent instead.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    column,
    table,
    text,
)

from plysweep.result import FIELDS

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
    }
)

Key = BigInteger().with_variant(Integer(), "sqlite")  # SQLite numbers only INTEGER keys
Hash = Text().with_variant(Text(collation="C"), "postgresql")  # so that prefixes use the index


def _required(kind: Any, names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names.split()]


def _optional(kind: Any, names: str) -> list[Column[Any]]:
    return [Column(name, kind) for name in names.split()]


# One row. Its id names the Redis queues, so that several databases can share one broker.
installation = Table("installation", metadata, Column("id", Text, primary_key=True))

materials = Table(
    "materials",
    metadata,
    Column("id", Hash, primary_key=True),
    *_required(Text, "name source"),  # as the first campaign to use it had them
    *_required(Double, "e1_mpa e2_mpa g12_mpa nu12"),
    *_optional(Double, "ply_thickness_mm"),
    *_optional(Double, "strain_limit_fibre strain_limit_transverse strain_limit_shear"),
    *_optional(Double, "xt_mpa xc_mpa yt_mpa yc_mpa s_mpa density_kg_m3"),
)

# The columns of `Outcome`, then provenance. `Result` says what each means.
results = Table(
    "results",
    metadata,
    Column("pk", Key, primary_key=True),
    *_required(Hash, "id material_id"),
    *_required(Double, "a_mm b_mm aspect_ratio nx ny nxy"),
    *_optional(Double, "load_ratio"),
    *_optional(Text, "load_cases"),
    *_required(Text, "edges"),
    *_required(Boolean, "sized auto_angles"),
    *_required(Integer, "max_contiguous ply_group"),
    *_required(Double, "min_fraction"),
    *_optional(Double, "max_angle_step"),
    *_required(Text, "outer method criterion"),
    *_required(Double, "safety_factor tolerance"),
    *_optional(Text, "fixed_mode"),
    *_required(BigInteger, "effort"),
    *_required(Text, "angles status"),
    *_optional(Text, "message"),
    *_optional(Integer, "plies"),
    *_required(Double, "solve_seconds"),
    *_optional(Integer, "case_number"),
    *_optional(Text, "layup ply_angles"),
    *_optional(Double, "thickness_mm mass_kg xi1_a xi2_a xi1_d xi2_d xi3_d xi4_d"),
    *_optional(Double, "nemeth_gamma nemeth_delta"),
    *_optional(Boolean, "anisotropic thick"),
    *_optional(Double, "load_factor buckling_factor strength_factor"),
    *_optional(Text, "governed_by"),
    *_optional(Integer, "mode_m mode_n"),
    *_optional(Double, "failure_angle"),
    *_optional(Text, "failure_mode"),
    *_optional(Double, "critical_nx critical_ny critical_nxy upper_bound spt_load_factor"),
    *_optional(Text, "spt_layup"),
    *_optional(Integer, "spt_evaluations"),
    *_required(Text, "solved_by"),
    *_required(DateTime(timezone=True), "solved_at"),
    *_required(Text, "host"),
    *_required(Integer, "solver_version"),
    *_required(Text, "package_version"),
    Index(None, "id", unique=True),
    Index(None, "load_ratio", "plies", "aspect_ratio"),
    Index(None, "a_mm", "b_mm", "plies"),
    Index(None, "load_factor"),
    Index(
        "ix_results_errors",
        "pk",
        sqlite_where=text("status = 'error'"),
        postgresql_where=text("status = 'error'"),
    ),
)

campaigns = Table(
    "campaigns",
    metadata,
    Column("pk", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    *_required(Text, "owner"),
    *_required(Text, "lineage"),  # shared by the edits of one campaign, and kept by a merge
    *_required(Text, "digest definition"),  # `Campaign.digest` and `Campaign.to_json()`
    *_required(Integer, "solver_version"),
    *_required(Text, "state"),  # a `CampaignState`
    *_optional(Text, "message"),  # why it failed
    *_required(BigInteger, "positions"),  # how many scenarios the definition enumerates
    *_required(BigInteger, "total"),  # the same, less the repeats found so far
    *_required(BigInteger, "stored"),  # its entries, counted as they are written
    *_required(BigInteger, "reused"),  # those of them that needed no solving
    *_optional(Double, "seconds_each"),  # what a scenario of the latest batch cost
    *_required(DateTime(timezone=True), "submitted_at"),
    *_optional(DateTime(timezone=True), "finished_at"),
    sqlite_autoincrement=True,
)

entries = Table(
    "entries",
    metadata,
    Column("campaign_pk", Integer, primary_key=True, autoincrement=False),
    Column("position", BigInteger, primary_key=True, autoincrement=False),
    *_required(BigInteger, "result_pk"),
    *_required(BigInteger, "naming"),  # a hash of the next two: a repeat has the same
    *_optional(Text, "label"),
    *_required(Text, "material"),
    *_optional(Text, "governing_case"),
    Index(None, "result_pk", "campaign_pk", "naming", unique=True),
    Index(
        "ix_entries_label",
        "label",
        sqlite_where=text("label IS NOT NULL"),
        postgresql_where=text("label IS NOT NULL"),
    ),
    sqlite_with_rowid=False,
)

# Positions `start` to `stop` - 1 of a campaign. Times are Unix seconds on the database's clock.
batches = Table(
    "batches",
    metadata,
    Column("pk", Key, primary_key=True),
    Column("campaign_pk", ForeignKey(campaigns.c.pk), nullable=False),
    *_required(BigInteger, "start stop"),
    *_required(Text, "state"),  # a `BatchState`
    *_required(Integer, "losses"),  # how often this one scenario, run alone, was lost
    *_optional(Text, "holder"),  # the `services.id` that is solving it
    *_optional(Text, "message"),  # how it was last lost, or what holds it up
    *_optional(Double, "started expires finished"),
    Index(None, "campaign_pk", "state", "start"),
    sqlite_autoincrement=True,  # a key is never used twice, which fences off late workers
)

# The heartbeats of schedulers and of solver processes.
services = Table(
    "services",
    metadata,
    Column("id", Text, primary_key=True),
    *_required(Text, "name"),  # host:pid of the command, which a worker's processes share
    *_required(Text, "role"),  # a `Role`
    *_optional(Integer, "campaign_pk"),  # set if it serves one campaign only, as `run` does
    *_required(Integer, "solver_version"),
    *_optional(Text, "message"),  # what holds it up
    *_required(Double, "expires"),
)

# What the view is made of, for queries that also need `entries.position` or the keys.
joined = entries.join(results, results.c.pk == entries.c.result_pk).join(
    campaigns, campaigns.c.pk == entries.c.campaign_pk
)
_sources = {**dict(results.c.items()), **dict(entries.c.items()), "campaign": campaigns.c.name}
field_columns: dict[str, Column[Any]] = {name: _sources[name] for name in FIELDS}

optima = table("optima", *[column(name, source.type) for name, source in field_columns.items()])
