"""Workbooks are read as a spreadsheet shows them, or refused.

LibreOffice 7.4 saved the two in tests/data: one after it calculated `=0.8*D2` and `=D2-1000`, and
one that pandas had written, without recalculating it.
"""

import io
from datetime import date, time
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from tests.support.campaign_files import fewest_plies, sizing, sizing_refusal

DATA = Path(__file__).parents[1] / "data"
HEADER = ["label", "a [mm]", "b [mm]", "Nx [N/mm]", "Ny [N/mm]"]
PANEL = ["p1", 500, 200, 1000, 800]


def book(*rows, merged=(), formats=None, edit=None):
    made, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        made.active.append(row)
    for area in merged:
        made.active.merge_cells(area)
    for cell, number_format in (formats or {}).items():
        made.active[cell].number_format = number_format
    if edit:
        edit(made.active)
    made.save(out)
    return out.getvalue()


def panels(campaign):
    return [(s.label, s.a, s.b, *s.loads[0]) for s in campaign.scenarios()]


@pytest.mark.parametrize("engine", ["xlsxwriter", "openpyxl"])
@pytest.mark.parametrize("column", ["Ny [N/mm]", "label", "edges"])
def test_a_formula_that_pandas_wrote_must_be_recalculated(tmp_path, engine, column):
    out = io.BytesIO()
    frame = pd.DataFrame([PANEL], columns=HEADER).assign(**{column: "=0.8*D2"})
    frame.to_excel(out, index=False, engine=engine)
    message = sizing_refusal(tmp_path, out.getvalue())
    assert f"row 2, column {column!r}: '=0.8*D2' is a formula" in message
    assert "Recalculate" in message


@pytest.mark.parametrize("how", ["manual", "empty result", "array", "title"])
def test_other_placeholders(tmp_path, how):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as made:
        sheet = made.add_worksheet()
        sheet.write_row(0, 0, [*HEADER, "Notes", "Nxy [N/mm]"])
        sheet.write_row(1, 0, PANEL)
        if how == "manual":
            made.set_calc_mode("manual")
        if how == "array":
            sheet.write_array_formula("F2:G2", "{=D2:E2/2}")
        else:
            value = "" if how == "empty result" else 0
            sheet.write_formula("G1" if how == "title" else "G2", "=D2/2", None, value)
    assert "Recalculate" in sizing_refusal(tmp_path, out.getvalue())


def test_calculated_formulas_are_read_and_so_is_a_true_zero(tmp_path):
    campaign = sizing(tmp_path, (DATA / "libreoffice-calculated.xlsx").read_bytes())
    assert panels(campaign) == [("p1", 500, 200, 1000, 800, 0)]
    assert not campaign.warnings
    assert fewest_plies(campaign) == [59]


def test_placeholders_that_libreoffice_kept_draw_a_warning(tmp_path):
    [warning] = sizing(tmp_path, (DATA / "libreoffice-resaved.xlsx").read_bytes()).warnings
    assert "every formula gives 0" in warning


def test_cells_merged_over_two_rows_count_in_both(tmp_path):
    rows = [*HEADER, "safety_factor", "edges"], [*PANEL, 2, "SSSF"], ["p2", *PANEL[1:]]
    assert fewest_plies(sizing(tmp_path, book(*rows, merged=["F2:F3", "G2:G3"]))) == [110, 110]


MERGED = {
    "across": ([HEADER, ["p1", 500, 200, 800]], ["D2:E2"], [("p1", 500, 200, 800, 800, 0)]),
    "a block": (
        [HEADER, ["p1", 300, None, 1, 2], ["p2", None, None, 3, 4]],
        ["B2:C3"],
        [("p1", 300, 300, 1, 2, 0), ("p2", 300, 300, 3, 4, 0)],
    ),
    "a whole row": ([HEADER, PANEL, [], ["# end"]], [f"{c}2:{c}3" for c in "ABCDE"], None),
    "banners": ([["a [mm]"], HEADER, ["# upper skin"], PANEL], ["A1:E1", "A3:E3"], None),
    "group titles": (
        [["label", "Size", None, "Loads"], [None, *HEADER[1:]], PANEL],
        ["A1:A2", "B1:C1", "D1:E1"],
        None,
    ),
    "units": (
        [["label", "a", "b", "Nx", "Ny [N/mm]"], [None, "mm", None, "N/mm"], PANEL],
        ["A1:A2", "B2:C2", "E1:E2"],
        None,
    ),
    "a wide title": ([HEADER, [*PANEL[:4], None, 800]], ["E1:F1"], None),
}


@pytest.mark.parametrize("form", MERGED)
def test_merged_cells(tmp_path, form):
    rows, merged, expected = MERGED[form]
    campaign = sizing(tmp_path, book(*rows, merged=merged))
    assert panels(campaign) == (expected or [(*PANEL, 0)])
    assert not campaign.warnings


def test_a_merged_label_joins_load_cases(tmp_path):
    rows = [*HEADER, "case"], [*PANEL, "up"], [None, None, None, 700, 5, "down"]
    [panel] = sizing(tmp_path, book(*rows, merged=["A2:A3"])).scenarios()
    assert panel.loads == ((1000, 800, 0), (700, 5, 0))


def test_one_title_over_two_different_values_is_refused(tmp_path):
    assert "both set Ny" in sizing_refusal(tmp_path, book(HEADER, [*PANEL, 5], merged=["E1:F1"]))


@pytest.mark.parametrize("title", ["min_fraction [%]", "min_fraction %", "min_fraction"])
@pytest.mark.parametrize(
    ("value", "number_format"),
    [(0.1, "0%"), (0.1, "0.0 %;[Red]-0.0 %"), (10, '0"%"'), (10, r"0\%")],
)
def test_a_cell_shown_as_ten_per_cent_is_a_tenth(tmp_path, title, value, number_format):
    data = book([*HEADER, title], [*PANEL, value], formats={"F2": number_format})
    [panel] = sizing(tmp_path, data).scenarios()
    assert panel.rules.min_fraction == 0.1


@pytest.mark.parametrize(
    ("value", "number_format", "read"),
    [
        (1234.56, "#,##0", 1234.56),
        (1234.56, "0.00E+00", 1234.56),
        (-800, "#,##0.00_);[Red](#,##0.00)", -800),
        (-800, '_-* #,##0_-;\\-* #,##0_-;_-* "-"_-;_-@_-', -800),
        (800, ";;;", 800),
        (800, '0" N/cm"', 80),
        (0, '0" N/cm"', 0),
        (800_000, '#,##0.0," kN/m"', 800),
        (800, '[>=1000]0.0,"k";0', 800),
        (8000, '[>=1000]0.0,"k";0', None),
        (800_000, "#,##0,", None),
        (8e8, "0.0,,", None),
        (800, "-0;0", None),
        (800, '0" kN"', None),
        (0.5, "0%", None),
    ],
)
def test_number_formats(tmp_path, value, number_format, read):
    data = book(HEADER, [*PANEL[:4], value], formats={"E2": number_format})
    if read is None:
        assert "its number format shows" in sizing_refusal(tmp_path, data)
    else:
        assert panels(sizing(tmp_path, data))[0][4] == read


@pytest.mark.parametrize(
    ("title", "value", "message"),
    [
        ("Nxy [N/mm]", date(2030, 5, 1), "made a date"),
        ("outer", time(0, 45), "made a date"),
        ("safety_factor", True, "'TRUE'"),
        ("Nxy [N/mm]", "#REF!", "shows the error #REF!"),
        ("case", "#N/A", "shows the error #N/A"),
        ("Mx", "=D2*3", "looks like a load"),
    ],
)
def test_cells_that_hold_no_value(tmp_path, title, value, message):
    assert message in sizing_refusal(tmp_path, book([*HEADER, title], [*PANEL, value]))


def test_hidden_rows_and_columns_are_read_and_named(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.column_dimensions["E"].hidden = True

    campaign = sizing(tmp_path, book(HEADER, PANEL, ["p2", *PANEL[1:]], edit=hide))
    assert panels(campaign) == [(*PANEL, 0), ("p2", *PANEL[1:], 0)]
    assert "hidden rows 3 " in campaign.warnings[0]
    assert "hidden columns 'Ny [N/mm]' " in campaign.warnings[1]


def test_a_hidden_sheet_is_read_only_by_name(tmp_path):
    def add_hidden(sheet):
        old = sheet.parent.create_sheet("old")
        old.append(HEADER)
        old.append(["p0", *PANEL[1:]])
        old.sheet_state = "hidden"

    data = book(HEADER, PANEL, edit=add_hidden)
    assert panels(sizing(tmp_path, data)) == [(*PANEL, 0)]
    assert "old (hidden); only Sheet was read" in sizing(tmp_path, data).warnings[0]
    assert panels(sizing(tmp_path, data, {"sheet": '"old"'}))[0][0] == "p0"
    assert "on old (hidden)" in sizing_refusal(tmp_path, book(["Cover"], edit=add_hidden))


def test_values_beside_the_table_are_not_dropped_in_silence(tmp_path):
    [note] = sizing(tmp_path, book(HEADER, [*PANEL, None, 300])).warnings
    assert "G (it has no title)" in note
    data = book([*[None] * 5, "Nxy [N/mm]"], HEADER, [*PANEL, 300])
    assert "column F (it has no title)" in sizing_refusal(tmp_path, data)
    assert panels(sizing(tmp_path, data, {"ignore_columns": '["F"]'})) == [(*PANEL, 0)]


def test_text_that_may_have_a_thousands_point_is_refused(tmp_path):
    assert "ambiguous" in sizing_refusal(tmp_path, book(HEADER, [*PANEL[:4], "1.000"]))
