"""Scenario tables, as spreadsheets and post-processors save them."""

import csv
import io
import zipfile
from datetime import datetime

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from plysweep import limits
from plysweep.errors import InputError
from tests.support.campaign_files import load, refusal

CLEAN = """\
label,a [mm],b [mm],plies,Nx [N/mm],Ny [N/mm],angles,material
Flügel 1,508,127,48,1500,375.5,0 45 90,graphite-epoxy
Flügel 2,1200,150.25,minimum,12500.5,1.125,0 22.5 90,graphite-epoxy
"""
HEADER, _, BODY = CLEAN.partition("\n")
EXPECTED = [
    ("Flügel 1", 508, 127, 48, ((1500, 375.5, 0),), (0, 45, 90)),
    ("Flügel 2", 1200, 150.25, None, ((12500.5, 1.125, 0),), (0, 22.5, 90)),
]
TABLE = {"scenarios": '"panels.csv"'}
PLATE = {"material": '"graphite-epoxy"', "geometry.b": '"100 mm"', "geometry.plies": "48"}


def read(folder, content, keys=None):
    (folder / "panels.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return load(folder, keys, base=TABLE)


def refused(folder, content, keys=None):
    with pytest.raises(InputError) as caught:
        read(folder, content, keys)
    return str(caught.value).replace(str(folder), "")


def summary(campaign):
    return [(s.label, s.a, s.b, s.plies, s.loads, s.rules.angles) for s in campaign.scenarios()]


def with_header(header):
    return f"{header}\n{BODY}"


def workbook(**sheets):
    """Written by another library than the one that reads it. A pair is a formula and its value."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(
        out, {"strings_to_numbers": True, "default_date_format": "d-m"}
    ) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write_formula(r, c, cell[0], None, cell[1])
                    else:
                        sheet.write(r, c, cell)
    return out.getvalue()


ROWS = list(csv.reader(io.StringIO(CLEAN)))
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": GERMAN,
    "declared separator": "sep=;\n" + GERMAN,
    "thousands points": GERMAN.replace("12500,5", "12.500,5").replace("1200", "1.200"),
    "thousands commas": CLEAN.replace("12500.5", '"12,500.5"').replace("1200", '"1,200"'),
    "quoted": "".join(",".join(f' "{cell}"' for cell in row) + "\n" for row in ROWS),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "title rows": "Wing panels; issue B\nMaterial,see below\n\n" + CLEAN,
    "comments": CLEAN + "# checked\n",
    "repeated header": CLEAN.replace("\nFlügel 2", f"\n{HEADER}\nFlügel 2"),
    "sum row": CLEAN + "Total,1708,277.25,48,14000.5,376.625,,\n",
    "letter case": with_header(HEADER.upper()),
    "spacing": with_header(
        " Label , a[mm],b  [ mm ],Plies,N x [N / mm],N_y [N/mm],Angles,Material"
    ),
    "parentheses": with_header(HEADER.replace("[", "(").replace("]", ")")),
    "suffixes": with_header("label,a_mm,b_mm,plies,Nx_N/mm,Ny_N_per_mm,angles_deg,material"),
    "underscores": with_header("label,a in mm,b/mm,plies [-],Nx_kN_m,Ny N/mm,angles,material"),
    "finite-element names": with_header(HEADER.replace("Nx", "Fx").replace("Ny", "Nyy")),
    "Nxx": with_header(HEADER.replace("Nx", "Nxx").replace("Ny", "Fy")),
    "row of units": with_header("label,a,b,plies,Nx,Ny,angles,material\n,mm,[mm],-,N/mm,(kN/m),°,"),
    "units in cells": CLEAN.replace("a [mm]", "a").replace("508", "20 in").replace("1200", "1.2m"),
    "a unit in a cell counts first": CLEAN.replace(",127,", ",5 in,"),
    "Fortran": CLEAN.replace("1500", "1.5D+03").replace("375.5", "3.755E+002"),
    "xlsx": workbook(panels=ROWS),
    "xlsx with a cover and titles": workbook(cover=[["Wing"]], panels=[["Wing"], [], *ROWS]),
    "xlsx with a formula": workbook(
        s=[ROWS[0], [ROWS[1][0], ("=4*C2", 508), *ROWS[1][2:]], ROWS[2]]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_forms_scenarios(tmp_path, form):
    assert summary(read(tmp_path, FORMS[form])) == EXPECTED


def test_extra_columns_are_named_in_a_note(tmp_path):
    extra = ["No", "Node", "Mx [N]", "Qx [N/mm]", "t [mm]", "Nx allowable [N/mm]", "Notes", "x"]
    text = f"{HEADER},{','.join(extra)}\n" + BODY.replace("\n", ",1" * len(extra) + "\n")
    campaign = read(tmp_path, text, {"ignore_columns": '["Mx", "Qx", "Nx allowable"]'})
    assert summary(campaign) == EXPECTED
    [note] = campaign.warnings
    assert all(repr(title) in note for title in extra)


@pytest.mark.parametrize(
    ("title", "meant"),
    [
        ("Nyx [N/mm]", "Nxy"),
        ("Nxyy", "Nxy"),
        ("Nxy ult [N/mm]", "Nxy"),
        ("shear [N/mm]", "Nxy"),
        ("piles", "plies"),
        ("edge", "edges"),
        ("saftey factr", "safety_factor"),
        ("subcase", "case"),
        ("case id", "case"),
    ],
)
def test_a_near_miss_is_an_error(tmp_path, title, meant):
    message = refused(tmp_path, with_header(f"{HEADER},{title}"))
    assert f"column {title!r} is not known. Did you mean '{meant}" in message


def test_all_bad_rows_are_reported_by_their_number(tmp_path):
    text = "Title\n\na [mm],Nx [N/mm],material\n400,1,\nabc,1,\n\n400,,\n-4,NaN,\n400,1,steel\n"
    text += "400,0,\n1,2,3,4\n400,1,T300/5208\n"
    lines = refused(tmp_path, text, PLATE).splitlines()[1:]
    assert [line.split(",")[1].split(":")[0] for line in lines] == [
        f" row {number}" for number in (5, 7, 8, 8, 9, 10, 11, 12)
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('a [mm],Nx [N/mm]\n400.5,"1,500"', "row 2, column 'Nx [N/mm]': '1,500' is ambiguous"),
        ("a [mm];Nx [N/mm]\n400;1,500", "'1,500' is ambiguous"),
        ("a [mm];Nx [N/mm]\n400;1.500", "'1.500' is ambiguous"),
        ("a [mm]\tNx [N/mm]\n400,5\t1.500", "'1.500' is ambiguous"),
        ("a [mm];Nx [N/mm];angles\n400,5;1;22,5", "Write 22.5 or 22 5"),
        ("a [mm],Nx [N/mm]\n400,1,500", "row 2: has 3 cells, and the header has 2"),
        ("a,Nx [N/mm]\n400,1", "column 'a' has no unit"),
        ("a,Nx [N/mm]\n4 in,1\n400,1", "row 3, column 'a': '400' has no unit"),
        ("a [mm],Nx [N]\n400,1", "'N' is not the unit of a force per length"),
        ("a,Nx\nmm,N\n400,1", "row 2, column 'Nx': 'N' is not the unit"),
        ("a [mm],Nx [N/mm],Fx [N/mm]\n400,1,1", "both set Nx"),
        ("a [mm],Nx [N/mm]\n400,1\n400,0", "row 3: the load is zero"),
        ("a [mm],Nx [N/mm]\n400,1\n,1", "row 3: a is empty"),
        ("a [mm],Nx [N/mm],edges\n5000,1,SSSS\n5000,1,CCCC", "row 3: a = 5000 mm"),
        (
            "a [mm],Nx [N/mm],criterion\n400,1,\n400,1,tsai-wu",
            "row 3: material 'graphite-epoxy' has",
        ),
        ("a [mm],Nx [N/mm],Ny [N/mm],load_ratio\n400,10,5,0.25", "load_ratio is not Ny / Nx"),
        ('a [mm],Nx [N/mm],note\n400,1,"open\n500,1,\n', "row 2: a cell runs on"),
        ("a [mm],Nx [N/mm]\n", "no rows below the header"),
        ("400,1\n500,2\n", "found no header row"),
        ("", "found no header row"),
        ("case,a [mm],Nx [N/mm]\nup,400,1", "needs a label column"),
        ("label,case,a [mm],Nx [N/mm]\np,up,400,1\np,down,500,2", "row 3: a differs"),
        ("label,case,a [mm],Nx [N/mm]\np,up,400,1\nP ,down,400,2", "row 3: label differs"),
        ("label,case,a [mm],Nx [N/mm]\np,up,400,1\np,up,400,2", "row 3: 'p' has case 'up' already"),
        ("label,case,a [mm],Nx [N/mm]\np,up,400,1\n,down,400,2", "row 3: the label is empty"),
        ("label,case,a [mm],Nx [N/mm]\np,up,400,1\np,down,400,0", "row 3: the load is zero"),
        ("label,a [mm],Nx [N/mm]\nü,400,1\n".encode() + b"\xe4,400,1", "line 3: not readable"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "panels.csv"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx"),
        (workbook(panels=ROWS)[:-200], "not a readable .xlsx workbook"),
        (workbook(s=[["a [mm]", "Nx [N/mm]", "angles"], [400, 1, datetime(2030, 4, 5)]]), "a date"),
    ],
    ids=lambda value: value[-40:] if isinstance(value, str) else "bytes",
)
def test_refusals(tmp_path, content, message):
    assert message in refused(tmp_path, content, PLATE)


def test_a_formula_that_was_never_calculated_is_not_an_empty_cell(tmp_path):
    from openpyxl import Workbook

    book, out = Workbook(), io.BytesIO()
    book.active.append(["a [mm]", "Nx [N/mm]", "Ny [N/mm]"])
    book.active.append([400, 100, "=B2/4"])
    book.save(out)
    assert "formula with no saved value" in refused(tmp_path, out.getvalue(), PLATE)


def test_the_sheet_can_be_chosen(tmp_path):
    book = workbook(upper=ROWS[:2], lower=[ROWS[0], ROWS[2]])
    first = read(tmp_path, book)
    assert summary(first) == EXPECTED[:1]
    assert "only upper was read" in first.warnings[0]
    assert summary(read(tmp_path, book, {"sheet": '"lower"'})) == EXPECTED[1:]
    assert "Did you mean 'lower'?" in refused(tmp_path, book, {"sheet": '"lowr"'})


def test_rows_with_one_label_are_the_load_cases_of_one_panel(tmp_path):
    text = "label,case,a [mm],Nx [N/mm]\np,up,400,-3\nq,up,500,-5\np,down,,2\n"
    keys = PLATE | {"load.sign": '"tension-positive"', "load.Nxy": '["1 N/mm", "7 N/mm"]'}
    assert [
        (s.label, s.a, s.case_names, s.loads) for s in read(tmp_path, text, keys).scenarios()
    ] == [
        ("p", 400, ("up", "down"), ((3, 0, 1), (-2, 0, 1))),
        ("p", 400, ("up", "down"), ((3, 0, 7), (-2, 0, 7))),
        ("q", 500, ("up",), ((5, 0, 1),)),
        ("q", 500, ("up",), ((5, 0, 7),)),
    ]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("label,a [mm],Nx [N/mm]\np,400,1\np,400,2", "add a case column"),
        ("a [mm],Nx [N/mm]\n400,1\n400,-2", "row 3: Nx and Ny are tensile"),
        (
            "a [mm],Nx [N/mm],Ny [N/mm]\n400,1,1\n400,2,",
            "Ny is empty, and taken as zero, in rows 3",
        ),
        ("a [mm],Nx [N/mm],plies\n400,1,8", "overrides the campaign file's plies"),
    ],
)
def test_warnings(tmp_path, text, warning):
    [found] = read(tmp_path, text, PLATE).warnings
    assert warning in found


def test_a_filled_cell_counts_before_the_file_and_an_empty_one_takes_its_value(tmp_path):
    text = "Nx [N/mm],Ny [N/mm],a [mm],plies\n10,1,700,8\n20,,,\n"
    keys = PLATE | {"load.load_ratio": "0.5", "geometry.aspect_ratio": "3"}
    assert [(s.a, s.b, s.plies, s.loads) for s in read(tmp_path, text, keys).scenarios()] == [
        (700, 100, 8, ((10, 1, 0),)),
        (300, 100, 48, ((20, 10, 0),)),
    ]
    for key in ("load.load_ratio", "geometry.aspect_ratio", "geometry.plies"):
        assert "Delete it from the campaign file" in refused(tmp_path, text, keys | {key: "[1, 2]"})


def test_columns_set_rules_settings_and_ply_properties(tmp_path):
    text = (
        "a [mm],b [mm],a/b,Nx [N/mm],outer,method,mode,Ply thickness [mil],strain_limits [%]\n"
        "400,300,1.33,1,±45,spt,3 1,10,1 2 3\n"
    )
    [found] = read(tmp_path, text, PLATE).scenarios()
    assert (found.a, found.b, found.rules.outer) == (400, 300, (45, -45))
    assert (found.settings.method, found.settings.mode) == ("spt", (3, 1))
    assert found.material.ply_thickness == 0.254
    assert found.material.strain_limits == (0.01, 0.02, 0.03)


def test_only_the_rows_of_a_swept_material_are_multiplied(tmp_path):
    text = "a [mm],Nx [N/mm],material\n400,1,x\n500,1,\n"
    keys = PLATE | {"materials.x": '{ base = "graphite-epoxy", nu12 = [0.1, 0.2] }'}
    found = read(tmp_path, text, keys).scenarios()
    assert [(s.a, s.material.nu12) for s in found] == [(400, 0.1), (400, 0.2), (500, 0.3)]


def test_the_path_is_relative_to_the_campaign_file(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "panels.csv").write_text(CLEAN, encoding="utf-8")
    for path in ("'data/panels.csv'", r"'data\panels.csv'"):
        assert summary(load(tmp_path, base={"scenarios": path})) == EXPECTED
    assert "no such file" in refusal(tmp_path, base=TABLE)


def test_limits(tmp_path, monkeypatch):
    assert "limit of 1000 columns" in refused(tmp_path, "a," * 2000)
    assert "line 4: past the limit" in refused(tmp_path, CLEAN + "," * 2_000_000)
    cases = "".join(f"p,{number},400,1\n" for number in range(10_001))
    assert "most 10,000" in refused(tmp_path, f"label,case,a [mm],Nx [N/mm]\n{cases}", PLATE)
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 1)
    assert "limit of 1 rows" in refused(tmp_path, CLEAN)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10**6)
    packed = io.BytesIO(workbook(panels=ROWS))
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 10**6)
    assert "unpacks to more than" in refused(tmp_path, packed.getvalue())


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.lists(st.decimals("0.001", "99999", places=3), min_size=1, max_size=4),
    st.sampled_from([",", ";", "\t"]),
    st.sampled_from(".,"),
)
def test_numbers_are_read_rightly_or_called_ambiguous(tmp_path_factory, loads, separator, mark):
    out = io.StringIO()
    rows = [[400, str(value).replace(".", mark)] for value in loads]
    csv.writer(out, delimiter=separator).writerows([["a [mm]", "Nx [N/mm]"], *rows])
    folder = tmp_path_factory.mktemp("table")
    if all(1 <= value < 1000 for value in loads) and (mark == "," or separator == ";"):
        assert "ambiguous" in refused(folder, out.getvalue(), PLATE)
    else:
        found = read(folder, out.getvalue(), PLATE).scenarios()
        assert [scenario.loads[0].nx for scenario in found] == [float(value) for value in loads]


@pytest.mark.parametrize("unit", ["N/mm", "lbf/in", "kN/mm"])
@pytest.mark.parametrize("mark", ".,")
def test_a_column_of_bare_loads_is_read_like_loads_with_their_unit(tmp_path, unit, mark):
    loads = ["1500", "-0.0", "+12.50", "1.250", "-7.123456E+002", "0.12345678901234567", "3e-7"]

    def table(suffix):
        cells = [load.replace(".", mark) + suffix for load in loads] + [""]
        rows = [f"p;{number};400;1;{cell}\n" for number, cell in enumerate(cells)]
        return f"label;case;a [mm];Nx [N/mm];Ny [{unit}]\n{''.join(rows)}"

    bare, with_unit = (read(tmp_path, table(suffix), PLATE) for suffix in ("", f" {unit}"))
    assert bare.to_json() == with_unit.to_json()


@pytest.mark.parametrize("cell", ["2e9", "-2e9", "1e-200", '"1\n2"', "1_0", "Infinity"])
def test_one_bad_load_among_bare_ones_is_named(tmp_path, cell):
    message = refused(tmp_path, f"a [mm],Nx [kN/mm]\n400,1.5\n400,{cell}\n400,2\n", PLATE)
    assert "row 3, column 'Nx [kN/mm]'" in message
    assert "problems" not in message


def test_each_load_case_that_disagrees_with_its_panel_is_named(tmp_path):
    rows = [f"p,{number},{a},1\n" for number, a in enumerate([400, 400, 500, 500, 400, "x", "x"])]
    lines = refused(tmp_path, f"label,case,a [mm],Nx [N/mm]\n{''.join(rows)}", PLATE).splitlines()
    assert [line.split("row ")[1][0] for line in lines[1:]] == ["4", "5", "7", "8"]
