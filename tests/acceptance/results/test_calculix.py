"""Exported models, run in CalculiX. With `pytest -s`, this prints the validation page's table."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import plysweep

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")

PANELS = """\
label,material,a [mm],b [mm],plies,edges,Nx [N/mm],Ny [N/mm],Nxy [N/mm],theory,simple_support,angles
long,graphite-epoxy,500,125,16,SSSS,100,12,0,classical,,0 45 90
shear,graphite-epoxy,300,200,12,SSSS,0,0,30,refined,soft,0 45 90
reversed,T300/5208,300,150,13,SSSS,20,5,-40,refined,soft,0 45 90
thick,graphite-epoxy,90,60,24,SSSS,1500,300,0,refined,soft,0 45 90
thin,T300/5208,400,400,8,SSSS,1,1,0,classical,,0 45 90
clamped,AS4/3501-6,240,160,16,CCCC,100,0,80,refined,soft,0 45 90
flange,graphite-epoxy,300,75,15,SSSF,40,0,0,classical,,0 45 90
wide,glass,150,300,14,SCSC,15,30,0,classical,,0 15 30 45 60 75 90
mixed,T300/5208,200,150,11,CSSF,15,0,-8,refined,soft,0 30 60 90
pulled,glass,250,125,10,CSCS,60,-15,25,refined,soft,0 15 30 45 60 75 90
stocky,graphite-epoxy,90,60,24,SSSS,1500,300,0,refined,hard,0 45 90
hard,T300/5208,200,100,17,SCSF,60,0,40,refined,hard,0 45 90
"""
ROWS = [line.split(",") for line in PANELS.splitlines()[1:]]
PLIES = """
[materials."AS4/3501-6"]
ply_thickness = "0.134 mm"
[materials.glass]
E1 = "38.6 GPa"
E2 = "8.27 GPa"
G12 = "4.14 GPa"
G13 = "3.9 GPa"
G23 = "3.1 GPa"
nu12 = 0.26
ply_thickness = "0.2 mm"
"""
CASES = """label,case,a [mm],b [mm],Nx [N/mm],Nxy [N/mm]
"*STEP",gentle,200,150,5,1
"*STEP",*END STEP,200,150,9,-20
taut,pull,200,150,-50,0
"""


def solved(folder, table, settings):
    (folder / "panels.csv").write_text(table)
    (folder / "panels.toml").write_text(f'scenarios = "panels.csv"\n{settings}')
    plysweep.run(folder / "panels.toml", db=folder / "panels.db", jobs=1, progress=False)
    return plysweep.connect(folder / "panels.db")


@pytest.fixture(scope="module")
def panels(tmp_path_factory):
    settings = f'[analysis]\ncriterion = "none"\n{PLIES}'
    with solved(tmp_path_factory.mktemp("calculix"), PANELS, settings) as database:
        yield database


def run_as_the_header_says(path):
    """CalculiX's factor, and the one that the header gives as ours."""
    assert shutil.which("ccx"), "These tests need CalculiX: sudo apt-get install calculix-ccx"
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    done = subprocess.run(
        ["ccx", path.stem], cwd=path.parent, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
    header = dict(re.findall(r"(?m)^\*\* (load scale|our factor): (.*)", path.read_text("ascii")))
    first = re.search(r"(?m)^ +1 +(\S+)$", path.with_suffix(".dat").read_text())
    return float(first[1]) * float(header["load scale"]), float(header["our factor"])


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_calculix_agrees_within_two_per_cent(panels, tmp_path, row):
    label, material, a, b, _, edges, *loads, theory, support, _ = row
    units = {"shear": "us", "flange": "si-m"}.get(label, "si")
    assert panels.export(tmp_path / "check.inp", format="calculix", label=label, units=units) == 1
    theirs, ours = run_as_the_header_says(tmp_path / "check.inp")
    [result] = panels.query(label=label)
    cells = [material, f"{a} × {b}", edges, ", ".join(loads), theory, support or "soft"]
    line = f"| {' | '.join(cells)} |"
    print(f"\n{line} `{result.layup}` | {ours:#.4g} | {theirs:#.4g} | {theirs / ours - 1:+z.1%} |")
    assert theirs == pytest.approx(ours, rel=0.02)
    page = (Path(__file__).parents[3] / "docs" / "validation.md").read_text("utf-8")
    [printed] = [each for each in page.splitlines() if each.startswith(line)]
    assert list(map(float, printed.split("|")[-4:-2])) == pytest.approx([ours, theirs], rel=2e-3)


def test_a_model_is_of_one_result_under_the_case_that_buckles_it(tmp_path):
    settings = 'material = "graphite-epoxy"\n[geometry]\nplies = 8\n'
    path = tmp_path / "check.inp"
    with solved(tmp_path, CASES, settings) as database:
        with pytest.raises(plysweep.InputError, match="Name one by its id"):
            database.export(path, format="calculix")
        with pytest.raises(plysweep.InputError, match="nothing to model"):
            database.export(path, format="calculix", label="taut")
        assert not path.exists()
        database.export(path, format="calculix", label="*STEP")
        [result] = database.query(label="*STEP")
    lines = path.read_text("ascii").splitlines()
    assert "** load case: *END STEP, which buckles first" in lines
    assert (lines.count("*STEP"), lines.count("*END STEP")) == (1, 1)
    plate = {"material": "graphite-epoxy", "a": "200 mm", "b": "150 mm", "theory": "refined"}
    soft = plysweep.analyze(
        result.layup, **plate, Nx="9 N/mm", Nxy="-20 N/mm", simple_support="soft"
    )
    theirs, ours = run_as_the_header_says(path)
    assert ours == pytest.approx(soft.buckling_factor, rel=1e-5)
    assert theirs == pytest.approx(ours, rel=0.02)


def test_the_decks_take_the_transverse_moduli_and_need_no_allowables(panels, tmp_path):
    panels.export(tmp_path / "glass.inp", label="wide")
    panels.export(tmp_path / "glass.bdf", label="wide")
    abaqus, nastran = ((tmp_path / name).read_text() for name in ("glass.inp", "glass.bdf"))
    assert "38600., 8270., 0.26, 4140., 3900., 3100." in abaqus
    assert re.search(r"\* +4140\. +3900\. +3100\.\n", nastran)
    assert "assumes" not in abaqus + nastran
    with pytest.warns(plysweep.PlysweepWarning, match="assumes G13 = G12 and G23"):
        panels.export(tmp_path / "graphite.bdf", label="long")
    assert "$ note: The deck assumes G13" in (tmp_path / "graphite.bdf").read_text()
