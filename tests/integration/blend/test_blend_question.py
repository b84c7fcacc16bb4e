"""`blend` over stored panels: the benchmark, its files, its campaign and its errors."""

import csv
import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest

import plysweep
from tests.support import plain, plain_blend

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")

ROOT = Path(__file__).parents[3]
NEIGHBOURS = ROOT / "examples" / "horseshoe-neighbours.csv"
ANNEALED_GUIDE_KG, ALONE_KG = 28.42, 27.34
READ_CARDS = """
import json, sys
from pyNastran.bdf.bdf import read_bdf
cards = read_bdf(sys.argv[1], debug=None).properties.values()
print(json.dumps([
    [c.type, c.global_ply_ids, c.thetas, c.thicknesses, c.MassPerArea()] for c in cards
], default=list))
"""
TABLE = """label,case,material,plies,a [in],b [in],Nx [lbf/in],Ny [lbf/in]
=root,up,glass,minimum,20,6,-2000,-100
=root,down,glass,minimum,20,6,900,0
tip <1>,up,glass,minimum,16,5,-500,-200
given,up,glass,16,16,5,-500,0
carbon,up,T300/5208,minimum,16,5,-500,0
"""
CAMPAIGN = """scenarios = "skin.csv"
[load]
sign = "tension-positive"
[layup]
outer = "±45"
max_contiguous = "none"
[analysis]
criterion = "none"
buckling_safety_factor = 1.2
[materials.glass]
E1 = "40 GPa"
E2 = "9 GPa"
G12 = "4 GPa"
nu12 = 0.27
ply_thickness = "0.15 mm"
"""
SKIN = {"campaign": "skin", "material": "glass", "sized": True}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blend")
    (folder / "skin.csv").write_text(TABLE, "utf-8")
    (folder / "skin.toml").write_text(CAMPAIGN, "utf-8")
    (folder / "again.toml").write_text(CAMPAIGN, "utf-8")
    for file in (ROOT / "examples" / "horseshoe.toml", folder / "skin.toml", folder / "again.toml"):
        plysweep.run(file, db=folder / "plysweep.db", jobs=1, progress=False)
    return folder


@pytest.fixture(scope="module")
def db(folder):
    with plysweep.connect(folder / "plysweep.db") as database:
        yield database


@pytest.fixture(scope="module")
def horseshoe(db, folder):
    files = [folder / f"plies.{suffix}" for suffix in ("bdf", "csv", "xlsx", "svg")]
    return db.blend(campaign="horseshoe", neighbours=NEIGHBOURS, output=files)


def test_the_horseshoe_is_lighter_than_an_annealed_guide(db, horseshoe):
    pairs = (pd.read_csv(NEIGHBOURS).to_numpy() - 1).tolist()
    stacks = [row.ply_angles for row in horseshoe]
    plain_blend.check_ply_table(stacks, [row.ply_ids for row in horseshoe], pairs)
    kilograms = 0
    for row, alone in zip(horseshoe, db.query(campaign="horseshoe"), strict=True):
        scenario = db.show(alone.id).scenario
        assert plain.is_legal(scenario.rules, row.ply_angles)
        assert row.load_factor == pytest.approx(plain_blend.factor(scenario, row.ply_angles))
        assert row.load_factor >= 1
        assert row.holds == (row.refined_buckling_factor >= 1)
        assert (row.label, row.unblended_plies) == (alone.label, alone.plies)
        kilograms += scenario.a * scenario.b / 25.4**2 * row.plies * 0.0075 * 0.056999 * 0.45359237
    first = horseshoe[0]
    assert first.total_mass_kg == pytest.approx(kilograms)
    assert ALONE_KG - 0.005 <= first.lower_bound_kg < kilograms <= ANNEALED_GUIDE_KG
    assert first.gap == pytest.approx(kilograms / first.lower_bound_kg - 1, rel=1e-4)
    assert first.status == "feasible"


def test_pynastran_reads_the_same_global_plies(horseshoe, folder):
    python = ROOT / ".venv-nastran" / "bin" / "python"
    assert python.exists(), "`make test` builds .venv-nastran, for pyNastran"
    done = subprocess.run([python, "-c", READ_CARDS, folder / "plies.bdf"], capture_output=True)
    assert done.returncode == 0, done.stderr
    for row, card in zip(horseshoe, json.loads(done.stdout), strict=True):
        assert card[:3] == ["PCOMPG", list(row.ply_ids), list(row.ply_angles)]
        np.testing.assert_allclose(card[3], 0.0075 * 25.4)
        assert card[4] * 1000 * row.volume_mm3 / sum(card[3]) == pytest.approx(row.mass_kg)


def test_the_ply_tables_give_each_panel_s_stack(horseshoe, folder):
    workbook = pd.read_excel(folder / "plies.xlsx", sheet_name=None)
    for table in (pd.read_csv(folder / "plies.csv"), workbook["plies"]):
        for row in horseshoe:
            own = table.dropna(subset=row.label)
            assert tuple(own.ply) == row.ply_ids
            assert tuple(own.angle) == tuple(own[row.label]) == row.ply_angles
    assert list(workbook["panels"].holds[:18]) == [row.holds for row in horseshoe]
    marks = ElementTree.parse(folder / "plies.svg").findall(
        ".//*[@aria-roledescription='rect mark']"
    )
    assert len(marks) == sum(row.plies for row in horseshoe)


def test_a_saved_blend_is_a_campaign_of_the_same_panels(db, folder):
    files = [folder / "skin-plies.xlsx", folder / "skin-plies.csv"]
    rows = db.blend(**SKIN, neighbours=[("=root", "tip <1>")], max_drops=2, save="b", output=files)
    for row, saved, alone in zip(rows, db.query(campaign="b"), db.query(**SKIN), strict=True):
        assert (saved.method, saved.broken_rules) == ("check", None)
        for name in ("label", "ply_angles", "load_factor", "governing_case", "holds"):
            assert getattr(saved, name) == row[name]
        new, old = db.show(saved.id, campaign="b"), db.show(alone.id, campaign="skin")
        assert new.convention == old.convention
        assert new.scenario._replace(plies=None, settings=old.scenario.settings) == old.scenario
    assert db.report(folder / "b.html", campaign="b") == 2
    assert rows[0].total_mass_kg is rows[0].lower_bound_kg is None
    assert rows[0].total_volume_mm3 == pytest.approx(sum(row.volume_mm3 for row in rows))
    assert openpyxl.load_workbook(files[0])["plies"]["C1"].data_type == "s"
    assert next(csv.reader(files[1].read_text("utf-8").splitlines()))[2] == "'=root"


def test_the_command_prints_the_total_and_marks_what_does_not_hold(folder):
    def run(*words):
        command = [sys.executable, "-m", "plysweep", "blend", *words]
        return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8").stdout

    words = ["--campaign", "horseshoe", "--label", "2,12,16", "--effort", "50000"]
    rows, text = json.loads(run(*words, "--format", "json")), run(*words)
    assert f"3 blended panels: {rows[0]['total_mass_kg']:.5g} kg" in text
    marked = [line for line in text.partition("───")[2].splitlines() if "does not hold" in line]
    assert len(marked) == sum(not row["holds"] for row in rows)


def test_a_table_of_neighbours_may_be_a_workbook_or_a_frame(db, tmp_path):
    frame = pd.DataFrame({"Neighbor": [4, 5], "note": ["spar", ""], "Panel": [3, 4]})
    frame.to_excel(tmp_path / "touching.xlsx", index=False)
    frame.to_csv(tmp_path / "touching.csv", index=False, sep=";")
    asked = {"campaign": "horseshoe", "label": "3,4,5,9", "effort": 20_000}
    with pytest.warns(plysweep.PlysweepWarning, match="no neighbour.*'9'"):
        wanted = db.blend(neighbours=[(3, 4), (4, 5)], **asked)
    with_a_blank_row = frame.reindex([0, 7, 1])
    for given in (frame, with_a_blank_row, tmp_path / "touching.xlsx", tmp_path / "touching.csv"):
        assert db.blend(neighbours=given, **asked) == wanted


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (SKIN | {"material": None}, "one material.*'T300/5208', 'glass'"),
        (SKIN | {"sized": None}, "not sized: 'given'"),
        (SKIN | {"campaign": "skin,again"}, "repeated: '=root', 'tip <1>'.*'skin', 'again'"),
        (SKIN | {"neighbours": [("=root", "tip <2>")]}, "pair 1: .* label 'tip <2>'"),
        (SKIN | {"neighbours": [("=root",)]}, "give two labels"),
        (SKIN | {"neighbours": NEIGHBOURS}, "neighbours.csv, row 2: .* label '1'"),
        (SKIN | {"neighbours": ROOT / "examples" / "horseshoe.csv"}, "header panel,neighbour"),
        (SKIN | {"max_drops": -1}, "max_drops is -1"),
        (SKIN | {"save": "again"}, "holds optima"),
        (SKIN | {"output": "plies.doc"}, "Cannot tell the format"),
        (SKIN | {"output": "nowhere/plies.csv"}, "Cannot write"),
    ],
)
def test_an_error_names_its_cause(db, asked, cause):
    with pytest.raises(plysweep.InputError, match=cause):
        db.blend(**asked)
