"""A load is never dropped, a hint is safe to follow, and doubt about the sign is said."""

import re

import pytest

import plysweep
from plysweep.campaign.spelling import nearest
from plysweep.campaign.values.keys import KEYS
from plysweep.errors import InputError
from plysweep.results.display.field_names import field_name
from tests.support.campaign_files import fewest_plies, load, refusal, sizing, sizing_refusal

DROPPED = "label,a [mm],b [mm],Nx [N/mm],q [N/mm],Mx [N]\nbay,400,150,200,300,900\n"


def with_column(title, *cells):
    rows = "".join(f'p{n},400,150,200,"{cell}"\n' for n, cell in enumerate(cells or [5]))
    return f'label,a [mm],b [mm],Nx [N/mm],"{title}"\n{rows}'


def hints(message):
    return re.findall(r"Did you mean '?(.*?)'?\?", message)


def test_loads_are_left_out_only_by_name(tmp_path):
    message = sizing_refusal(tmp_path, DROPPED)
    assert 'ignore_columns = ["q"]' in message
    assert 'ignore_columns = ["Mx"]' in message
    assert "'q [N/mm]'" in sizing_refusal(tmp_path, DROPPED, {"ignore_columns": '["Mx"]'})
    campaign = sizing(tmp_path, DROPPED, {"ignore_columns": '["mx", "q [N/mm]"]'})
    assert campaign.warnings == ("panels.csv: ignored the columns 'q [N/mm]', 'Mx [N]'.",)
    assert fewest_plies(campaign) == [22]


@pytest.mark.parametrize(
    "title",
    [
        *["Qx [N/mm]", "foo (lbf/in)", "foo_kN_m", "foo kN", "T [N m]", "My (in-lb/in)", "P [lb]"],
        "–Ny [N/mm]",
        *["p [kPa]", "w [kN/m²]", "Mx_Nmm", "Ny allowable [N/mm]", "Ny [N/mm] ult", "-Ny [N/mm]"],
        *["Mxy", "M_x", "M11", "q", "Fz", "Nz", "SF3", "SM1", "Bending moment", "tau_xy", "dT [K]"],
    ],
)
def test_a_column_that_looks_like_a_load_is_refused_unless_it_is_all_zero(tmp_path, title):
    message = sizing_refusal(tmp_path, with_column(title, 0, "-3.5"))
    assert "looks like a load" in message
    assert sizing(tmp_path, with_column(title, 0, "0,0", "", "-")).total == 4
    advice = re.search(r"ignore_columns = (.*)", message)[1]
    assert sizing(tmp_path, with_column(title), {"ignore_columns": advice}).total == 1


def test_the_unit_of_a_load_may_be_in_its_cells_or_in_a_row_of_units(tmp_path):
    assert "looks like a load" in sizing_refusal(tmp_path, with_column("foo", "30 N/mm"))
    text = "a,b,Nx,foo\nmm,mm,N/mm,kN/m\n400,150,200,30\n"
    assert "looks like a load" in sizing_refusal(tmp_path, text)


@pytest.mark.parametrize(
    "title",
    [
        *["No", "Node", "x [mm]", "t1 [mm]", "mass [lb]", "weight [lb/ft2]", "Load step", "RF"],
        *["MS", "Vf", "E3 [GPa]", "ILSS [MPa]", "Temperature [°C]", "model", "Drawing PN", "Rev"],
    ],
)
def test_other_columns_are_only_noted(tmp_path, title):
    [note] = sizing(tmp_path, with_column(title)).warnings
    assert f"ignored the columns {title!r}" in note


def test_ignore_columns_takes_the_exact_name_before_its_look_alikes(tmp_path):
    [panel] = sizing(tmp_path, with_column("A [mm2]"), {"ignore_columns": '"A"'}).scenarios()
    assert panel.a == 400
    assert "has no column 'Qy'" in str(
        sizing(tmp_path, with_column("x"), {"ignore_columns": '"Qy"'})
    )
    assert "expected text" in sizing_refusal(tmp_path, DROPPED, {"ignore_columns": "[true]"})


def test_a_per_cent_sign_ends_a_title_as_its_unit(tmp_path):
    [panel] = sizing(tmp_path, with_column("load_ratio %", 50)).scenarios()
    assert panel.loads == ((200, 100, 0),)


def test_what_stands_above_the_header_is_not_dropped_in_silence(tmp_path):
    table = with_column("Ny [N/mm]")
    assert "both headers" in sizing_refusal(tmp_path, f"a [mm],b [mm],Nx [N/mm]\n9,9,9\n\n{table}")
    [warning] = sizing(tmp_path, f"Safety factor,2\n{table}").warnings
    assert "its value 2 is not used" in warning


def test_rows_that_were_sorted_above_the_header_draw_a_warning(tmp_path):
    table = with_column("Ny [N/mm]")
    [warning] = sizing(tmp_path, f"Wing,2026\nbay,400,150,900,5\n{table}").warnings
    assert "rows 2 look like scenarios, but stand above the header in row 3" in warning


def test_a_comma_in_a_number_draws_a_warning_where_an_empty_cell_hides_it(tmp_path):
    header = "label,a [mm],b [mm],Nx [N/mm],Ny [N/mm],Nxy [N/mm]\n"
    [warning] = sizing(tmp_path, f"{header}p,400,150,900,20,5\nq,400,150,1,500,20,\n").warnings
    assert "rows 3 have more commas than the others" in warning
    assert not sizing(tmp_path, f"{header}p,400,150,900,20,5,\nq,400,150,500,20,0,\n").warnings


@pytest.mark.parametrize(("first", "last"), [('"', '"'), ('"see A', '"B"')])
def test_rows_that_a_stray_quote_takes_in_draw_a_warning(tmp_path, first, last):
    header = "label,a [mm],b [mm],Nx [N/mm],note\n"
    campaign = sizing(tmp_path, f"{header}p,400,150,2,{first}\nq,400,150,900,{last}\n")
    assert "in rows 2, a cell in quotes takes in lines that look like" in campaign.warnings[0]
    [note] = sizing(tmp_path, f'{header}p,400,150,2,"see\nA, B, C, 4"\n').warnings
    assert "ignored the columns 'note'" in note


@pytest.mark.parametrize(
    ("key", "value"),
    [("sign", "tension-positive"), ("safety_factor", 1), ("buckling_safety_factor", 1)],
)
def test_a_sign_or_factor_that_only_some_load_cases_state_draws_a_warning(tmp_path, key, value):
    table = f"label,case,a [mm],b [mm],Nx [N/mm],{key}\np,ultimate,400,150,7,{value}\n"
    table += "q,limit,400,150,9,\np,limit,400,150,900,"
    [warning] = sizing(tmp_path, table).warnings
    assert f"{key} is empty in rows 4, and is taken from another load case" in warning
    assert not sizing(tmp_path, f"{table}{value}").warnings


def test_following_a_hint_keeps_the_users_unit(tmp_path):
    row = "Nx [lbf/in]\nbay,36,24,1200\n"
    found = hints(sizing_refusal(tmp_path, f"label,Length [in],Width [in],{row}"))
    assert found == ["a [in]", "b [in]"]
    assert fewest_plies(sizing(tmp_path, f"label,{','.join(found)},{row}")) == [54]


@pytest.mark.parametrize(
    ("title", "hint"),
    [
        ("Length_x [mm]", "a [mm]"),
        ("Length_y [mm]", "b [mm]"),
        ("Length_y_in", "b [in]"),
        ("Length", "a"),
        ("Ns [kN/m]", "Nxy [kN/m]"),
        ("Ex [GPa]", "E1 [GPa]"),
        ("Ey [Msi]", "E2 [Msi]"),
        ("ply thicknes [in]", "ply_thickness [in]"),
        ("min_fractoin [%]", "min_fraction [%]"),
        *[
            (title, None)
            for title in [
                *["Nz [N/mm]", "Nxz [N/mm]", "Nx allowable [N/mm]", "shear [MPa]", "SF [N]", "b/a"],
                *["b flange [mm]", "b_rod", "a*b", "Ez [GPa]", "max_fraction", "plies 45"],
            ]
        ],
    ],
)
def test_a_hint_for_a_column_names_its_own_quantity_or_none(tmp_path, title, hint):
    message = sizing_refusal(tmp_path, f"label,edges,{title}\nbay,SSSS,5\n")
    assert f"column {title!r}" in message
    assert hints(message) == ([hint] if hint else [])


@pytest.mark.parametrize(
    ("changes", "hint"),
    [
        ({"geometry.length_y": '"1 m"'}, "b"),
        ({"load.Ns": '"1 N/mm"'}, "Nxy"),
        ({"materials.graphite-epoxy.Ey": '"9 GPa"'}, "E2"),
        ({"geometry.plies": "{ from = 8, stop = 16, step = 4 }"}, "to"),
        ({"ignore_column": '["q"]'}, "ignore_columns"),
        ({"load.Nxz": '"1 N/mm"'}, None),
        ({"load.Mxy": '"1 N"'}, None),
        ({"layup.max_fraction": "0.6"}, None),
        ({"layup.min_contiguous": "2"}, None),
        ({"materials.graphite-epoxy.nu21": "0.02"}, None),
        ({"materials.graphite-epoxy.E3": '"9 GPa"'}, None),
        ({"materials.graphite-epoxy.stress_limits": "[1, 2, 3]"}, None),
        ({"load.sign": '"compression-negative"'}, None),
        ({"analysis.criterion": '"tsai-hill"'}, None),
        ({"material": '"T700/5208"'}, None),
        ({"material": '"graphite-peek"'}, None),
    ],
    ids=str,
)
def test_a_hint_for_a_key_or_a_choice_names_its_own_quantity_or_none(tmp_path, changes, hint):
    assert hints(refusal(tmp_path, changes)) == ([hint] if hint else [])


def test_no_key_is_ever_the_hint_for_another():
    assert {key: nearest(key, KEYS.keys() - {key}) for key in KEYS} == dict.fromkeys(KEYS)


@pytest.mark.parametrize(
    ("word", "hint"),
    [
        ("bukling_factor", "buckling_factor"),
        *[(word, None) for word in ("nz", "critical_nz", "mass_lb", "thickness_in", "xi3_a")],
    ],
)
def test_a_hint_for_a_result_field_names_its_own_quantity_or_none(word, hint):
    with pytest.raises(InputError) as caught:
        field_name(word)
    assert hints(str(caught.value)) == ([hint] if hint else [])


def test_finite_element_loads_draw_a_warning_until_the_sign_is_stated(tmp_path):
    text = "label,a [mm],b [mm],case,Fx [N/mm],Fy [N/mm]\n"
    text += "bay,600,200,pull,-800,12\nbay,600,200,push,300,-5\n"
    [warning] = sizing(tmp_path, text).warnings
    assert 'sign = "tension-positive"' in warning
    assert not sizing(tmp_path, text, {"load.sign": '"compression-positive"'}).warnings
    stated = sizing(tmp_path, text, {"load.sign": '"tension-positive"'})
    assert (stated.warnings, fewest_plies(stated)) == ((), [41])


@pytest.mark.parametrize(
    ("titles", "cases", "warns"),
    [
        ("Nx [N/mm],Ny [N/mm]", ["-800,12"], True),
        ("Nx [N/mm],Ny [N/mm]", ["12,-800"], True),
        ("Nx [N/mm]", ["900", "-800", "-700"], True),
        ("Fx [N/mm]", ["800", "-300"], True),
        ("Nxx [N/mm]", ["800"], True),
        ("Nx [N/mm],Element ID", ["800,71"], True),
        ("Nx [N/mm],Ny [N/mm]", ["800,-12", "-300,5"], False),
        ("Nx [N/mm],Nxy [N/mm]", ["100,-900"], False),
        ("Nx [N/mm],load_ratio", ["100,-2"], False),
        ("Fxy [N/mm]", ["-900"], False),
    ],
)
def test_which_tables_look_tension_positive(tmp_path, titles, cases, warns):
    rows = "".join(f"bay,600,200,{number},{case}\n" for number, case in enumerate(cases))
    warnings = sizing(tmp_path, f"label,a [mm],b [mm],case,{titles}\n{rows}").warnings
    assert sum("tension-positive" in each for each in warnings) == warns


@pytest.mark.parametrize(
    ("nx", "ny", "warns"),
    [
        ('"-800 N/mm"', '"12 N/mm"', True),
        ('["10 N/mm", "900 N/mm"]', '"-50 N/mm"', False),
        ('"100 N/mm"', '["-200 N/mm", "200 N/mm"]', False),
    ],
)
def test_which_files_look_tension_positive(tmp_path, nx, ny, warns):
    assert len(load(tmp_path, {"load.Nx": nx, "load.Ny": ny}).warnings) == warns


def test_a_ton_is_refused_and_a_tonne_is_read(tmp_path):
    key = "materials.graphite-epoxy.density"
    assert "'ton' is ambiguous" in refusal(tmp_path, {key: '"1.6e-9 ton/mm^3"'})
    [panel] = load(tmp_path, {key: '"1.6e-9 tonne/mm^3"'}).scenarios()
    assert panel.material.density == 1600


def test_percentages_are_not_analysed_as_angles():
    with pytest.raises(InputError, match="percentages"):
        plysweep.analyze(
            layup="(25/50/25)", material="graphite-epoxy", a="20 in", b="5 in", Nx="1 N/mm"
        )


@pytest.mark.parametrize("angles", ['"25/50/25"', "[40, 40, 20]", '"50 40 10"'])
def test_percentages_are_no_angle_set(tmp_path, angles):
    assert "percentages" in refusal(tmp_path, {"layup.angles": angles})
    assert load(tmp_path, {"layup.angles": "[[10, 30, 60], [90, 10, 0]]"}).total == 2


@pytest.mark.parametrize("cell", ["(50)", "±50", "#REF!", "=A1*2"])
def test_a_moment_that_is_no_plain_number_is_not_taken_for_zero(tmp_path, cell):
    assert "looks like a load" in sizing_refusal(tmp_path, with_column("Mx", cell))


def test_a_panel_of_dashes_is_no_row_of_units(tmp_path):
    text = "label,a [mm],b [mm],Nx [N/mm]\np,-,-,-\nq,400,150,200\n"
    assert "row 2, column 'a [mm]'" in sizing_refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Nastran run 12\n" + with_column("Ny [N/mm]"), "tension-positive"),
        ("Tension is positive\n" + with_column("Ny [N/mm]"), "tension-positive"),
        (with_column("min_fraction [%]", 0.1), "only 0.1%"),
    ],
    ids=["program", "convention", "fraction"],
)
def test_other_doubts_are_said(tmp_path, text, warning):
    [found] = sizing(tmp_path, text).warnings
    assert warning in found
