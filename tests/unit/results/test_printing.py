"""Tables that fit and lose nothing, and CSV that a spreadsheet will not run."""

import csv
import io
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from plysweep.campaign.values.units import exact_quantity
from plysweep.laminate.notation import parse_layup
from plysweep.laminate.printing import format_layup
from plysweep.results.display.cell_text import cell
from plysweep.results.display.plain_text import plain
from plysweep.results.display.table_layout import fold, lay_out
from plysweep.results.export.csv_json import write_csv
from plysweep.results.query.filters import parse_filter

SEEDED = settings(max_examples=100, derandomize=True, deadline=None)
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
TEXTS = st.text("ab /,±漢\n\x1b\x9b", min_size=1, max_size=150)


@SEEDED
@given(st.lists(st.one_of(st.tuples(NUMBERS, NUMBERS), st.tuples(TEXTS, TEXTS)), max_size=14))
def test_a_table_fits_and_loses_nothing(columns):
    rows = list(zip(("x", "y"), *columns, strict=True))
    lines = list(lay_out(["heading"] * len(rows[0]), rows, 100))
    printed = " ".join(lines)
    assert max(map(cell_len, lines)) <= 100
    assert printed.isprintable()
    values = [value for row in rows for value in row]
    assert Counter("".join(map(cell, values)).replace(" ", "")) <= Counter(printed)
    assert {cell(value) for value in values if isinstance(value, float)} <= set(printed.split())


def test_a_layup_folds_between_plies():
    assert fold("[±45_2/-45_12/90_4/0]s", 12) == ["[±45_2/", "-45_12/90_4/", "0]s"]


def through_csv(*values):
    out = io.StringIO(newline="")
    write_csv(out.write, ["a"] * len(values), [values])
    _, row = csv.reader(io.StringIO(out.getvalue(), newline=""))
    return row


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", " =1", "-A1"])
def test_a_formula_becomes_text(text):
    assert through_csv(text) == [f"'{text}"]


def test_numbers_and_plain_text_stay_as_they_are():
    values = (-1.5e-7, (-45, 45), "-10 0 0; 5 -1e-05 0", 'a "b",\r=1', None, True)
    assert through_csv(*values) == ["-1.5e-07", "-45 45", *values[2:4], "", "true"]


@SEEDED
@given(
    st.lists(st.sampled_from([0, 90, 45, -45, 22.5, -22.5]), min_size=1, max_size=30),
    st.booleans(),
    st.sampled_from(["ascii", "cp1252", "cp437", "koi8-r", "gbk"]),
)
def test_a_layup_reads_back_from_any_encoding(half, odd, encoding):
    plies = (*half, *half[::-1][odd:])
    assert parse_layup(plain(format_layup(plies), encoding)) == plies


def test_counts_units_and_angles_read_back():
    assert parse_layup(plain("[∓45°₁₂/0₂]s")) == parse_layup("[∓45_12/0_2]s")
    assert exact_quantity(plain("1.6 g/cm³"), "density", "") == 1600
    assert float(exact_quantity(plain("4000 με"), "strain", "")) == 0.004
    assert parse_filter("angles", plain("0° ±45° 90°")).wanted == ("0 45 90",)


def test_columns_line_up_once_they_are_spelled():
    lines = list(lay_out(["θ [°]", "n"], [["[±45/90¯]s", 1], ["ξ", None]], 100, "ascii"))
    assert len({len(plain(line)) for line in lines}) == 1


@pytest.mark.parametrize("width", [40, 60, 80, 100])
def test_a_layup_stays_on_the_row_of_its_label(width):
    headers = ["id", "label", *[f"input {n}" for n in range(12)], "layup", "load factor"]
    row = ["3fa9c1d2", "rib-7", *[1234.5] * 12, "[±45/0]s", 1.25]
    lines = list(lay_out(headers, [row], width))
    assert any("rib-7" in line and "[±45/0]s" in line for line in lines)
    assert sum(line.count("1234.5") for line in lines) == 12
    assert max(map(len, lines)) <= width


def test_a_wide_table_keeps_the_answer_beside_the_layup():
    answer = {"plies": 17, "layup": "[±45/0]s", "load factor": 1.2, "refined factor": 0.9}
    row = {"id": "3fa9c1d2", **{f"input {n}": 1234.5 for n in range(12)}, **answer}
    lines = lay_out(list(row), [list(row.values())], 100)
    assert ["17", "[±45/0]s", "1.2", "0.9"] in [line.split()[-4:] for line in lines]


def test_prose_fills_its_lines_and_a_short_phrase_stays_whole():
    clause = "under the strains of the plate before it buckles"
    assert (
        fold(f"It fails, {clause}", 50)[0] == "It fails, under the strains of the plate before it"
    )
    assert fold("plies = 48, angles = 0 45 90", 24) == ["plies = 48,", "angles = 0 45 90"]
