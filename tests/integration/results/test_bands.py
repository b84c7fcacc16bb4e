"""`within` and `optimize` as they are asked: of stored rows of every kind."""

import warnings
from dataclasses import replace

import pytest

import plysweep
from plysweep.errors import InputError
from plysweep.laminate.materials import BUILT_IN
from plysweep.results.context import Context
from plysweep.results.display.field_names import Display
from plysweep.results.query import fewest_bands, targets

PLATE = """
material = "graphite-epoxy"
scenarios = "rows.csv"
[geometry]
a = "450 mm"
b = "150 mm"
[load]
Nx = "150 N/mm"
load_ratio = { from = 0, to = 1, step = 0.125 }
"""
ROWS = """label,method,plies,layup,tolerance,angles,max_contiguous
plain,,24,,,,
spt,spt,24,,,,
checked,check,24,[±45/0/90]3s,,,
loose,,24,,0.2,,
auto,,24,,,auto,
sized,,minimum,,,,
barred,,24,,,,1
"""
pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bands")
    (folder / "c.toml").write_text(PLATE, encoding="utf-8")
    (folder / "rows.csv").write_text(ROWS, encoding="utf-8")
    with warnings.catch_warnings(action="ignore"):
        plysweep.run(folder / "c.toml", db=folder / "r.db", jobs=1, progress=False)
    return folder / "r.db"


@pytest.fixture
def db(path):
    with plysweep.connect(path) as database:
        yield database


def bands(db, label, within=0.02, **more):
    return db.query(label=label, by_load_ratio=True, within=within, **more)


def factor(result, band):
    plate = {"material": "graphite-epoxy", "a": "450 mm", "b": "150 mm", "Nx": "150 N/mm"}
    return plysweep.analyze(band.ply_angles, **plate, load_ratio=result.load_ratio).load_factor


@pytest.mark.parametrize(("name", "within"), [("plain", 0), ("auto", 0.02), ("sized", 0.1)])
def test_a_band_says_what_analyze_finds(db, name, within):
    found = bands(db, name, within)
    assert sum(band.scenarios for band in found) == 9
    for band in found:
        served = db.query(label=name, load_ratio=f"{band.load_ratio_from}..{band.load_ratio_to}")
        factors = [factor(result, band) for result in served]
        shares = [own / result.load_factor for own, result in zip(factors, served, strict=True)]
        assert band.worst_share == pytest.approx(min(shares))
        assert band.worst_share >= 1 - within - 1e-8
        assert (band.load_factor_from, band.load_factor_to) == pytest.approx(
            (factors[0], factors[-1])
        )
        assert {result.plies for result in served} == {band.plies} == {len(band.ply_angles)}
        assert band.holds <= (min(factors) >= 1)
        assert name != "sized" or min(factors) >= 1


@pytest.mark.parametrize("name", ["spt", "checked", "loose"])
def test_shares_are_of_the_proven_optimum_whatever_is_stored(db, name):
    with pytest.warns(plysweep.PlysweepWarning, match="Solved again"):
        found = bands(db, name)
    assert [(b.load_ratio_to, b.status) for b in found] == [
        (b.load_ratio_to, "optimal") for b in bands(db, "plain")
    ]


def test_scenarios_with_no_layup_keep_their_row(db):
    [band] = bands(db, "barred")
    assert (band.layup, band.worst_share, band.status, band.holds) == (
        None,
        None,
        "infeasible",
        False,
    )


def test_limit_offset_and_progress(db):
    seen = []
    whole = bands(db, "plain,auto", "2%", progress=lambda *step: seen.append(step))
    assert bands(db, "plain,auto", limit=2, offset=1) == whole[1:3]
    assert seen == sorted(seen)
    assert seen[-1] == (18, 18)


@pytest.mark.parametrize("within", [2, -0.1, "100%", "nan", "two", True, ""])
def test_a_share_that_makes_no_sense_is_refused(db, within):
    with pytest.raises(InputError, match=r"write 2% or 0\.02"):
        bands(db, "plain", within)


def test_other_refusals(db, monkeypatch):
    with pytest.raises(InputError, match="by load ratio"):
        db.query(within=0.02)
    monkeypatch.setattr(fewest_bands, "MOST_SCENARIOS", 8)
    with pytest.raises(InputError, match="up to 8 scenarios"):
        bands(db, "plain")
    monkeypatch.setattr(targets, "MOST_RITZ", 8)
    assert db.recommend(label="plain", optimize=True)  # they have a closed form
    refined = [replace(result, theory="refined") for result in db.query(label="plain")]
    context = Context(Display.of("si"), lambda _: BUILT_IN["graphite-epoxy"], print, print)
    with pytest.raises(InputError, match="up to 8 scenarios"):
        targets.Targets(refined, context)


def test_the_compromise_beats_every_stored_layup(db):
    [best] = db.recommend(label="plain", optimize=True)
    shares = [factor(result, best) / result.load_factor for result in db.query(label="plain")]
    assert best.worst_share == pytest.approx(min(shares))
    assert best.worst_share > db.recommend(label="plain")[0].worst_share
    assert (best.status, best.id) == ("optimal", None)
    assert best.worst_share <= best.upper_bound <= 1.0001 * best.worst_share


def test_the_plot_has_each_band_and_marks_one(db):
    spec = db.plot(kind="bands", label="plain", within="5%").spec
    rows = spec["data"]["values"]
    assert len({row["band"] for row in rows}) == len(bands(db, "plain", 0.05))
    assert [row["optimum"] for row in rows] == [r.load_factor for r in db.query(label="plain")]
    assert {"datum": 1} in [layer["encoding"]["y"] for layer in spec["layer"]]


def test_a_ratio_that_is_swept_in_one_of_several_cases_makes_one_series(tmp_path):
    plate = {"a": "450 mm", "b": "150 mm", "plies": 16}
    cases = [{"Nx": "40 N/mm", "load_ratio": [0, 0.25, 0.5, 1, 2]}, {"Ny": "30 N/mm"}]
    campaign = {"material": "graphite-epoxy", "geometry": plate, "load": {"cases": cases}}
    plysweep.run(campaign, db=tmp_path / "r.db", jobs=1, progress=False)
    with plysweep.connect(tmp_path / "r.db") as db:
        [band], results = db.query(by_load_ratio=True, within=0.3), db.query()
        shares = [db.analyze(r.id, band.layup).load_factor / r.load_factor for r in results]
    assert results[0].load_ratio is None
    assert (band.load_ratio_from, band.load_ratio_to, band.scenarios) == (0, 2, 5)
    assert band.load_cases == "40 * 0; 0 30 0"
    assert band.worst_share == pytest.approx(min(shares))


def test_rows_of_the_first_release_are_solved_again(db):
    stored = db.query(label="plain", limit=1)[0]
    context = Context(Display.of("si"), lambda _: BUILT_IN["graphite-epoxy"], print, print)
    old = replace(stored, solver_version=1, load_factor=9.0, upper_bound=9.0)
    assert targets.Targets([old], context).of(old)[1].optimum.factor == stored.load_factor
