"""The tables, and the join that the `optima` view is made of. Every change needs a migration.

A scenario is solved once, into `results`; each campaign that lists it has a row in `entries`.
These two grow by millions, so they carry no foreign keys, which would cost PostgreSQL a lookup
and a row lock for every insert. `Lock.RESULTS` keeps them consistent instead.
"""

from datetime import datetime
from typing import Any, get_args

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
    and_,
    func,
    literal_column,
    text,
)

from plysweep.laminate.materials import ELASTIC, PROPERTIES
from plysweep.models.material_rows import PROPERTY_COLUMNS
from plysweep.scenario.fields import DECIDING_FACTORS, FIELDS, TYPES
from plysweep.scenario.outcome import Outcome, Provenance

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


_KINDS = {str: Text, tuple: Text, int: Integer, float: Double, bool: Boolean}
_KINDS_BY_NAME: dict[str, Any] = {"id": Hash, "material_id": Hash, "effort": BigInteger}


def _result_column(name: str) -> Column[Any]:
    if name == "case_number":
        return Column(name, Integer)
    kind: Any = DateTime(timezone=True) if TYPES[name] is datetime else _KINDS[TYPES[name]]
    nullable = type(None) in get_args(FIELDS[name].type)
    return Column(name, _KINDS_BY_NAME.get(name, kind), nullable=nullable)


# One row. Its id names the Redis queues, so that several databases can share one broker.
installation = Table("installation", metadata, Column("id", Text, primary_key=True))

materials = Table(
    "materials",
    metadata,
    Column("id", Hash, primary_key=True),
    *_required(Text, "name source"),  # as the first campaign to use it had them
    *[
        Column(name, Double if PROPERTIES[key].kind else Boolean, nullable=key not in ELASTIC)
        for key, names in PROPERTY_COLUMNS.items()
        for name in names
    ],
)

# PostgreSQL tests a filter on these in the index that it walks for a page, by load factor or by
# key, and so fetches none of the wide rows that fail it.
_OFTEN_SWEPT = ["pk", "a_mm", "b_mm", "aspect_ratio", "load_ratio", "plies"]
_OFTEN_ASKED = [
    *("b_mm", "aspect_ratio", "nx", "ny", "nxy", "thickness_mm", "mass_kg"),
    *("edges", "method", "theory", "status", "governed_by"),
]

# The columns of `Outcome`, then provenance. `Result` says what each means.
results = Table(
    "results",
    metadata,
    Column("pk", Key, primary_key=True),
    *map(_result_column, (*Outcome._fields, *Provenance._fields)),
    Index(None, "id", unique=True),
    Index(None, "load_ratio", "plies", "aspect_ratio"),
    Index(None, "a_mm", "b_mm", "plies"),
    Index(None, "load_factor", postgresql_include=_OFTEN_SWEPT),
    Index("ix_results_filters", "pk", postgresql_include=_OFTEN_ASKED).ddl_if(dialect="postgresql"),
    # A campaign varies these slowly, so their matches come late, and their indexes are cheap.
    Index(None, "angles", "pk"),
    Index(None, "plies", "pk"),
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
    # Its `Verdicts` as last counted. They stand while it has `judged` entries that are no error.
    *_optional(BigInteger, "judged not_holding failing_refined_only"),
    # No entry's `result_pk` exceeds its position by more. Null while entries are being added.
    *_optional(BigInteger, "key_offset"),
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
        postgresql_using="spgist",  # a B-tree cannot hold the longest labels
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
_one: Any = literal_column("1")  # not a parameter, so that PostgreSQL can group by `holds`
_holds = and_(
    results.c.layup.is_not(None),
    *[func.coalesce(results.c[name], _one) >= _one for name in DECIDING_FACTORS],
).self_group()
_sources = dict(results.c.items()) | dict(entries.c.items())
_sources |= {"campaign": campaigns.c.name, "holds": _holds}  # type: ignore[dict-item]
field_columns: dict[str, Column[Any]] = {name: _sources[name] for name in FIELDS}
field_tables = {name: getattr(source, "table", results) for name, source in field_columns.items()}
