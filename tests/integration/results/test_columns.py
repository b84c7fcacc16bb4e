"""Results that are read as columns, against the same results read a row at a time."""

import sqlite3
import sys
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from sqlalchemy import BigInteger, Double, Text, cast, func, literal, select, update

from plysweep.errors import PlysweepError
from plysweep.models import arrow, number_columns
from plysweep.models.store import Store
from plysweep.models.tables import campaigns, results
from plysweep.results.export import column_files
from plysweep.results.export.csv_json import write_csv
from plysweep.results.query import arrow_columns, listing
from plysweep.results.query.result_table import ResultTable
from plysweep.scenario.fields import FIELDS

DATABASES = Path(__file__).parents[2] / "databases"
TEXTS = [
    *("", " ", "plain", "a,b", 'say "so"', '"', '""', "x\r\ny", "x\r", "\n", "end\n", "\tx", "\\."),
    *("\ufeffmark", "\\N", "NULL", "nan", "t", "=1", " =1", "\u2003=1", "+1", "-1", "-1 2; -3"),
    *("-x", "@a", "'", "100%", "%(x)s", "é±∓", "\U0001f6e9", "[±45]s", None),
]
QUESTIONS = [
    {},
    {"campaign": "panels"},
    {"campaign": "impossible", "status": "infeasible"},
    {"label": "*o*,rib 1", "ny": "-30..1e6", "solved_at": "2020-01-01..", "sort": "-label,plies"},
    {"holds": True, "sort": "-load_factor", "limit": 150},
]


@pytest.fixture(params=[2, 7, 2000], ids=["tiny sample", "small sample", "whole sample"])
def in_small_batches(request, monkeypatch):
    """From a tiny sample, most columns seem constant that are not."""

    def switch():
        monkeypatch.setattr(arrow, "ROWS", 32)
        monkeypatch.setattr(listing, "CHUNK", 1)
        monkeypatch.setattr(arrow_columns, "MANY", 0)
        monkeypatch.setattr(arrow_columns, "SHARED", 0)
        monkeypatch.setattr(arrow_columns, "MOST_TEXTS", 2)
        monkeypatch.setattr(arrow_columns, "SAMPLE", request.param)

    return switch


def plain_csv(names, rows):
    lines = []
    write_csv(lines.append, names, rows)
    return "".join(lines).encode()


@pytest.mark.parametrize("question", QUESTIONS, ids=str)
def test_files_frames_and_results_are_the_same(db, tmp_path, in_small_batches, question):
    plain = db.query(**question)
    in_small_batches()
    quick = db.query(**question)
    assert (type(plain._items), type(quick._items)) == (tuple, ResultTable)
    pd.testing.assert_frame_equal(quick.to_pandas(), plain.to_pandas(), check_exact=True)
    assert (quick[1:3], quick[-2:], quick[3:1]) == (plain[1:3], plain[-2:], [])
    assert repr([row.to_dict() for row in quick]) == repr([row.to_dict() for row in plain])
    assert (quick[-1], quick[::2], len(quick)) == (plain[-1], plain[::2], len(plain))
    for names in (list(FIELDS), ["label"], ["host"]):
        db.export(tmp_path / "some.csv", columns=names, **question)
        values = [[getattr(row, name) for name in names] for row in plain]
        assert (tmp_path / "some.csv").read_bytes() == plain_csv(names, values)
    db.export(tmp_path / "some.parquet", **question)
    table = pq.read_table(tmp_path / "some.parquet")
    assert table.equals(pa.Table.from_pylist([row.to_dict() for row in plain], table.schema))


def test_comparisons_do_not_depend_on_the_batches(db, in_small_batches):
    questions = [{"by": by, "pairs": p} for by in ("angles", "method") for p in (False, True)]
    questions.append({"by": "angles", "load_ratio": "0..0.6", "solved_at": "2020-01-01.."})
    whole = [db.compare(**each) for each in questions]
    in_small_batches()
    assert [db.compare(**each) for each in questions] == whole


@pytest.mark.parametrize("trouble", [None, "a batch is stored", "no process starts"])
def test_a_second_process_reads_half_or_else_nothing(tmp_path, monkeypatch, trouble):
    made = tmp_path / "two halves?.db"
    with sqlite3.connect(made) as file:
        file.executescript((DATABASES / "0002-sqlite.sql").read_text())
    own_parts, read = [], number_columns._from_sqlite
    monkeypatch.setattr(number_columns, "_from_sqlite", lambda *a: own_parts.append(1) or read(*a))
    statement = select(results.c.pk, results.c.load_factor).order_by(results.c.pk)
    with Store(made, create=True) as store, store.reading() as connection:
        stored = [(pk, np.inf if x is None else x) for pk, x in connection.execute(statement)]
        if trouble == "no process starts":
            monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
        elif trouble:
            with store.writing() as other:
                other.execute(update(results).values(load_factor=99))
                other.execute(update(campaigns).values(stored=campaigns.c.stored + 1))
        found = number_columns.read_numbers(connection, statement, len(stored) // 2)
    assert list(zip(*found, strict=True)) == stored
    assert len(own_parts) == (2 if trouble else 1)


def test_a_store_serves_on_after_rows_were_left_unread_or_failed(url, monkeypatch):
    monkeypatch.setattr(arrow, "ROWS", 2)
    with Store(url) as store:
        with store.reading() as connection:
            batches = arrow.read_batches(connection, select(results.c.pk, results.c.id))
            assert len(next(batches)) == 2
            batches.close()
        overflow = func.abs(cast(-(2**63), BigInteger) + func.abs(results.c.pk - 9), type_=Double)
        with pytest.raises(PlysweepError, match="reported an error"), store.reading() as connection:
            list(arrow.read_batches(connection, select(overflow.label("x"))))
        assert store.installation_id()


def test_no_rows_leave_a_header(db, tmp_path):
    assert db.export(tmp_path / "none.csv", columns="id,plies", limit=0) == 0
    assert (tmp_path / "none.csv").read_text() == "id,plies\n"


def test_any_text_comes_out_of_the_database_as_it_is(url):
    with Store(url) as store, store.reading() as connection:
        for text in TEXTS:
            [batch] = arrow.read_batches(connection, select(literal(text, Text).label("label")))
            assert batch["label"].to_pylist() == [text]


def test_any_value_is_spelled_as_python_spells_it(tmp_path):
    random = np.random.default_rng(0)
    numbers = [0.0, -0.0, 1e-4, 9.999e-5, 1e9, 999999999.9, 1e16, 5e-324, sys.float_info.max, None]
    for digits in (1, 3, 12, 17):
        drawn = random.normal(size=5000) * 10.0 ** random.integers(-8, 19, size=5000)
        numbers += [float(f"{number:.{digits}g}") for number in drawn]
    times = [datetime(2026, 1, 2, 3, 4, 5, micro, UTC) for micro in (0, 10, 999999)]
    for name, values, kind in (
        ("nx", numbers, pa.float64()),
        ("label", TEXTS, arrow.TEXT),
        ("solved_at", times, arrow.TIME),
        ("thick", [True, None, False], pa.bool_()),
    ):
        for names in ([name], [name, name]):
            batch = pa.record_batch({name: pa.array(values, kind)})
            column_files.to_csv(tmp_path / "cells.csv", [batch], names)
            rows = [[value] * len(names) for value in values]
            assert (tmp_path / "cells.csv").read_bytes() == plain_csv(names, rows)
