"""Exports, read back by other people's readers: csv, openpyxl, pandas and pyNastran."""

import csv
import json
import subprocess
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import plysweep
from plysweep import InputError, PlysweepWarning
from plysweep.models import arrow
from plysweep.results.export import table_files
from plysweep.scenario.fields import FIELDS
from tests.support.stocked import GRAPHITE, LABELS, PSI, textbook_stiffness

NASTRAN_PYTHON = Path(__file__).parents[3] / ".venv-nastran" / "bin" / "python"
READ_DECKS = """
import json, sys
from pyNastran.bdf.bdf import read_bdf
decks = []
for path in sys.argv[1:]:
    model = read_bdf(path, debug=None)
    decks.append({
        "cards": model.card_count,
        "abd": [card.get_ABD_matrices().tolist() for _, card in sorted(model.properties.items())],
        "mass": [card.MassPerArea() for _, card in sorted(model.properties.items())],
        "limits": [[m.Xt, m.Xc, m.Yt, m.Yc, m.S, m.strn] for m in model.materials.values()],
    })
print(json.dumps(decks))
"""
T300 = {"E1": 181e3, "E2": 10.3e3, "G12": 7.17e3, "nu12": 0.28, "t": 0.125}
# One unit of length in mm, and of force in N.
SIZES = {"si": (1, 1), "si-m": (1000, 1), "us": (25.4, PSI * 25.4**2)}
CHECKED = ("label", "layup", "ny", "plies", "load_factor", "load_cases", "governing_case")


def by_key(rows):
    return {(row["campaign"], row["id"]): row for row in rows}


def test_csv_has_full_precision_and_no_formula(db, optima, tmp_path):
    assert db.export(tmp_path / "all.csv") == len(optima)
    with (tmp_path / "all.csv").open(newline="", encoding="utf-8") as file:
        written = by_key(csv.DictReader(file))
    assert len(written) == len(optima)
    for key, row in by_key(optima).items():
        for name in (*CHECKED, "ply_angles"):
            text = "" if row[name] is None else str(row[name])
            assert written[key][name] == (f"'{text}" if text.startswith(("=", "@")) else text)
    assert any(row["ny"].startswith("-") for row in written.values())
    assert "'=1+1" in [row["label"] for row in written.values()]


def test_xlsx_keeps_text_as_text_and_goes_on_past_a_full_sheet(db, optima, tmp_path, monkeypatch):
    monkeypatch.setattr(table_files, "SHEET_ROWS", 100)
    db.export(tmp_path / "all.xlsx")
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    assert book.sheetnames == ["optima", "optima 2", "fields"]
    rows = []
    for sheet in book.worksheets[:-1]:
        assert {cell.data_type for row in sheet.rows for cell in row} == {"s", "n", "b", "d"}
        header, *values = sheet.values
        rows += [dict(zip(header, row, strict=True)) for row in values]
    assert len(rows) == len(optima)
    assert {row["label"] for row in rows} == {None, *LABELS}
    written = by_key(rows)
    for key, row in by_key(optima).items():
        for name in CHECKED:
            exact = not isinstance(row[name], float)  # a workbook keeps 16 digits
            assert written[key][name] == (row[name] if exact else pytest.approx(row[name], 1e-15))
    assert list(tmp_path.iterdir()) == [tmp_path / "all.xlsx"]


def test_parquet_is_typed_and_exact(db, optima, tmp_path, monkeypatch):
    monkeypatch.setattr(arrow, "ROWS", 64)
    db.export(tmp_path / "all.parquet")
    frame = pd.read_parquet(tmp_path / "all.parquet")
    assert list(frame.columns) == [name for name in optima[0] if name in FIELDS]
    assert str(frame.solved_at.dt.tz) == "UTC"
    written = by_key(frame.astype(object).where(frame.notna(), None).to_dict("records"))
    assert len(written) == len(optima)
    for key, row in by_key(optima).items():
        assert [written[key][name] for name in CHECKED] == [row[name] for name in CHECKED]
        assert list(written[key]["angles"]) == [float(word) for word in row["angles"].split()]


def test_columns_order_limit_and_progress(db, optima, tmp_path):
    steps = []
    path = tmp_path / "best.json"
    options = {"columns": "load_factor", "sort": "-load_factor", "limit": 3}
    assert db.export(path, progress=lambda *step: steps.append(step), **options) == 3
    best = sorted((row["load_factor"] or 0 for row in optima), reverse=True)[:3]
    assert json.loads(path.read_text()) == [{"load_factor": factor} for factor in best]
    assert steps == [(0, 3), (3, 3)]


def test_pynastran_reads_the_cards_and_finds_our_abd(db, tmp_path):
    assert NASTRAN_PYTHON.exists(), "`make test` builds .venv-nastran, for pyNastran"
    filters = {"material": "graphite-epoxy,T300/5208", "campaign": "panels,materials,overlap"}
    for units in SIZES:
        db.export(tmp_path / f"{units}.bdf", units=units, **filters)
    read = [NASTRAN_PYTHON, "-c", READ_DECKS, *[tmp_path / f"{units}.bdf" for units in SIZES]]
    done = subprocess.run(read, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    results = db.query(**filters)
    for (length, force), deck in zip(SIZES.values(), json.loads(done.stdout), strict=True):
        assert deck["cards"] == {"MAT8": 2, "PCOMP": len(results)}
        assert deck["limits"][0] == [0.008, 0.008, 0.029, 0.029, 0.015, 1]
        strengths = np.array(deck["limits"][1]) * force / length**2
        assert strengths == pytest.approx([1500, 1500, 40, 246, 68, 0])
        for result, abd, mass in zip(results, np.array(deck["abd"]), deck["mass"], strict=True):
            ours = db.show(result.id).analysis
            a, d = abd[:3, :3] * force / length, abd[3:, 3:] * force * length
            np.testing.assert_allclose(a, ours.A, atol=1e-7 * a.max())
            np.testing.assert_allclose(d, ours.D, atol=1e-7 * d.max())
            np.testing.assert_allclose(abd[:3, 3:] * force, ours.B, atol=1e-7 * a.max())
            kilograms = mass * force / length**3 * 1000 * result.a_mm * result.b_mm
            assert kilograms == pytest.approx(result.mass_kg or 0)


@pytest.mark.parametrize("units", SIZES)
def test_abaqus_sections_have_the_laminates_stiffness(db, tmp_path, units):
    filters = {"material": "graphite-epoxy,T300/5208", "campaign": "panels,materials"}
    with pytest.warns(PlysweepWarning, match="G23"):
        db.export(tmp_path / "skin.inp", units=units, **filters)
    lines = (tmp_path / "skin.inp").read_text(encoding="ascii").splitlines()
    assert lines[1].startswith("** Units: ")
    blocks = []
    for line in lines:
        if not line.startswith("*"):
            blocks[-1][1].append(line.split(", "))
        elif not line.startswith("**"):
            blocks.append((line, []))
    assert {keyword.split(",")[0] for keyword, _ in blocks} == {
        *("*ORIENTATION", "*MATERIAL", "*ELASTIC", "*FAIL STRESS", "*FAIL STRAIN", "*DENSITY"),
        "*SHELL SECTION",
    }
    length, force = SIZES[units]
    elastic = {
        keyword.split("=")[1]: list(map(float, blocks[place + 1][1][0]))
        for place, (keyword, _) in enumerate(blocks)
        if keyword.startswith("*MATERIAL")
    }
    sections = [plies for keyword, plies in blocks if keyword.startswith("*SHELL")]
    for result, plies in zip(db.query(**filters), sections, strict=True):
        e1, e2, nu12, g12, *_ = elastic[plies[0][2]]
        moduli = np.array([e1, e2, g12]) * force / length**2
        angles = [float(ply[3]) for ply in plies]
        found = textbook_stiffness(angles, *moduli, nu12, float(plies[0][0]) * length)
        ply = GRAPHITE if result.material == "graphite-epoxy" else T300
        np.testing.assert_allclose(found, textbook_stiffness(result.ply_angles, **ply), 1e-7, 1e-3)


def test_a_deck_says_what_it_leaves_out(db, tmp_path):
    with pytest.warns(PlysweepWarning, match="1 scenario with no layup"):
        assert db.export(tmp_path / "some.bdf", campaign="impossible") == 1


def test_a_failed_export_keeps_the_earlier_file(db, tmp_path):
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    path = tmp_path / "kept.csv"
    path.write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        db.export(path, progress=interrupt)
    with pytest.raises(InputError, match="No result matches"):
        db.export(path, plies=7)
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "earlier")]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("optima.doc", {}, ".csv, .xlsx"),
        ("optima.csv", {"format": "ansys"}, "nastran, abaqus"),
        ("optima.bdf", {"units": "cgs"}, "si, si-m, us"),
        ("missing/optima.csv", {}, "folder that exists"),
        ("", {"format": "csv"}, "not a file"),
    ],
)
def test_bad_destinations_are_explained(db, tmp_path, name, options, message):
    with pytest.raises(InputError, match=message):
        db.export(tmp_path / name, **options)


def test_an_abaqus_deck_comes_in_halves_for_a_model_with_parts(db, tmp_path):
    """By the Abaqus Keywords Guide, sections are of level Part, and materials of level Model."""

    def exported(form, **filters):
        db.export(tmp_path / "deck.inp", format=form, **filters)
        lines = (tmp_path / "deck.inp").read_text(encoding="ascii").splitlines()
        return [line for line in lines if not line.startswith("**")]

    def keywords(lines):
        return {line.split(",")[0] for line in lines if line.startswith("*")}

    sections = exported("abaqus-sections", campaign="materials", material="T300/5208")
    materials = exported("abaqus-materials", campaign="grid,materials")
    assert keywords(sections) == {"*ORIENTATION", "*SHELL SECTION"}
    assert not keywords(sections) & keywords(materials)
    [name] = {line.split(", ")[2] for line in sections[3:] if not line.startswith("*")}
    elastic = materials[materials.index(f"*MATERIAL, NAME={name}") + 2]
    assert float(elastic.split(",")[0]) == T300["E1"]
    own = exported("abaqus-materials", campaign="materials", material="T300/5208")
    whole = exported("abaqus", campaign="materials", material="T300/5208")
    assert sorted(line.replace(name, "PLY-1") for line in own + sections) == sorted(whole)


@pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")
@pytest.mark.parametrize("write", ["export", "report", "blend"])
def test_a_campaigns_own_table_is_not_lost_to_a_file_of_its_name(tmp_path, write):
    table, url = tmp_path / "fin.xlsx", tmp_path / "fin.db"
    panel = {"label": ["tip"], "a [mm]": 400, "b [mm]": 150, "Nx [N/mm]": 40}
    pd.DataFrame(panel).to_excel(table, index=False)
    (tmp_path / "fin.toml").write_text(
        'material = "graphite-epoxy"\nscenarios = "fin.xlsx"\n[geometry]\nplies = "minimum"\n'
    )
    (tmp_path / "broken.toml").write_text("scenarios = ")
    plysweep.run(tmp_path / "fin.toml", db=url, jobs=1, progress=False)
    given = table.read_bytes()
    with plysweep.connect(url) as database:
        writer = getattr(database, write)
        for path in (table, table, tmp_path / "other.xlsx", tmp_path / "other.xlsx"):
            with warnings.catch_warnings(record=True, action="always") as told:
                writer(output=path, effort=100) if write == "blend" else writer(path)
            assert any("table of fin.toml" in str(w.message) for w in told) is (path == table)
    assert (tmp_path / "fin.kept-1.xlsx").read_bytes() == given != table.read_bytes()
