"""`method = "check"`, what optimising would gain, and another layup on a stored plate."""

import json

import pytest
from fastapi.testclient import TestClient
from typer.testing import CliRunner

import plysweep
from plysweep.campaign import load_campaign
from plysweep.cli.main import app
from plysweep.laminate.printing import format_layup
from plysweep.solver.analysis import analyze_layup
from plysweep.solver.solving import solve
from plysweep.web.app import make_app
from tests.support import chance, plain

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")

BOTH = '["check", "certified"]'
HEAD = "label,a [mm],b [mm],Nx [N/mm]"
ROWS = ["one,300,100,150,[0_6/±45_2]s", "two,300,100,150,[0/90/45/0/30]2s"]


def campaign(folder, method=BOTH, rows=ROWS, head=f"{HEAD},layup", rest=""):
    (folder / "panels.csv").write_text("\n".join([head, *rows]), "utf-8")
    text = f'material = "T300/5208"\nmethod = {method}\nscenarios = "panels.csv"\n{rest}\n'
    (folder / "old.toml").write_text(text + '[analysis]\ncriterion = "puck"\n', "utf-8")
    return folder / "old.toml"


def test_a_check_agrees_with_analyze_and_with_the_plain_rules():
    legal = 0
    for draw in chance.draws("check", 30):
        options = draw.sample(chance.OPTIONS + chance.ALLOWABLES, draw.randint(0, 3))
        scenario = chance.scenario(draw, options, 700)
        half = draw.choices(plain.signed_angles(scenario.rules), k=(scenario.plies + 1) // 2)
        stack, woven = half + half[: scenario.plies // 2][::-1], scenario.material.woven
        settings = {"layup": format_layup(stack, woven), "method": "check"}
        settings["theory"] = draw.choice(["classical", "classical", "refined"])
        scenario = chance.with_settings(scenario, **settings)
        found, own = solve(scenario), analyze_layup(scenario, stack)
        assert (found.status, found.upper_bound, found.spt_layup) == ("checked", None, None)
        for name in set(found._fields) & own.to_dict().keys() - {"ply_angles"}:
            if name != "reversed_shear_factor" or found.reversed_shear_factor:
                loose = name in ("refined_buckling_factor", "reversed_shear_factor")
                wanted = getattr(own, name)
                if isinstance(wanted, float):
                    wanted = pytest.approx(wanted, rel=0.01 if loose else 1e-9)
                assert getattr(found, name) == wanted, (name, scenario)
        assert found.strength_factor == pytest.approx(plain.strength(scenario, stack))
        assert (not found.broken_rules) == plain.is_legal(scenario.rules, stack, woven), scenario
        legal += not found.broken_rules
    assert 1 < legal < 28


def test_every_broken_rule_is_named():
    rules = {"ply_group": 2, "min_fraction": 0.1, "max_angle_step": 45, "outer": "±45"}
    plate = {"material": "graphite-epoxy", "a": "20 in", "b": "5 in", "Nx": "1 N/mm"}
    found = plysweep.optimize(method="check", layup="[0_5/60/30/45]s", **rules, **plate)
    words = ["balanced", "outer", "min_fraction", "angles", "contiguous", "step", "ply_group"]
    said = found.broken_rules.split("; ")
    assert all(word in text for word, text in zip(words, said, strict=True))
    assert (found.plies, found.given_layup, found.holds) == (16, found.layup, True)


@pytest.mark.parametrize("plies", ["", "plies = 20", 'plies = "minimum"'])
def test_compare_gives_what_optimising_would_gain(plies, tmp_path, db_url):
    status = plysweep.run(campaign(tmp_path, rest=f"[geometry]\n{plies}"), db=db_url, jobs=1)
    assert (status.total, status.failed) == (4, 0)
    with plysweep.connect(db_url) as db:
        checked = {each.id: each for each in db.query(status="checked")}
        best = db.query(method="certified")[0]
        measures = ["mass_kg", "plies"] if "minimum" in plies else ["load_factor"]
        summary = [(r.baseline, r.value, r.measure, r.pairs) for r in db.compare("method")]
        assert summary == [("check", "certified", name, 2) for name in measures]
        for pair in db.compare("method", pairs=True):
            before, after = (getattr(r, pair.measure) for r in (checked[pair.baseline_id], best))
            assert (pair.id, pair.before, pair.after) == (best.id, before, after)
            assert pair.gain == pytest.approx((after / before - 1) * (-1 if best.sized else 1))
            assert pair.gain > 0
            assert (pair.holds, pair.baseline_holds) == (
                best.holds,
                checked[pair.baseline_id].holds,
            )
        assert {row.value for row in db.compare("method", baseline="certified")} == {"spt", "check"}
        assert len(db.query(broken_rules="none")) == 2
        assert all(db.show(key).scenario.id == key for key in checked)


def test_the_pages_and_decks_take_checked_cloth_with_its_allowables(tmp_path, sqlite_url):
    (tmp_path / "cloth.toml").write_text(
        """
        material = "AGP370-5H/3501-6S"
        method = ["check", "certified"]
        geometry = { a = "300 mm", b = "120 mm" }
        load = { Nx = "60 N/mm" }
        layup = { layup = "[(0/90)_3/(±45)¯]s", max_contiguous = "none" }
        analysis = { criterion = ["max-strain", "tsai-wu", "hashin"] }
        [materials."AGP370-5H/3501-6S"]
        strain_limits = [0.011, 0.012, 0.013]
        compression_strain_limits = [0.004, 0.005]
        tsai_wu_interaction = -0.25
        """,
        "utf-8",
    )
    plysweep.run(tmp_path / "cloth.toml", db=sqlite_url, jobs=1)
    with plysweep.connect(sqlite_url) as db:
        [result] = db.query(
            layup="[(0/90)3/(45/-45)¯]s", max_contiguous="none", criterion="tsai-wu"
        )
        for name in ("deck.bdf", "deck.inp"):
            db.export(tmp_path / name, method="check")
        client = TestClient(make_app(db._store), base_url="http://127.0.0.1")
        for page in ("/results", "/compare?by=method", f"/results/{result.id}"):
            assert "checked" in client.get(page).raise_for_status().text
        assert "tsai wu interaction -0.25" in client.get(page).text
    abaqus, nastran = ((tmp_path / name).read_text() for name in ("deck.inp", "deck.bdf"))
    assert "*FAIL STRAIN\n0.011, -0.004, 0.012, -0.005, 0.013\n" in abaqus
    assert "963., -900., 856., -900., 71., -0.25\n" in abaqus
    assert "HASHIN, ALPHA=1.\n963., 900., 856., 900., 71., 450.\n" in abaqus
    fields = " ".join(nastran.replace("*", " ").split())
    assert "0.011 0.004 0.012 0.005 0.013" in fields
    assert f"{-0.25 / (963 * 900 * 856 * 900) ** 0.5:.10G}" in fields


def test_a_campaign_file_may_list_layups(tmp_path):
    for given, counts in (('["[0/90]s", "[±45]2s"]', [4, 8]), ("[0, 90, 0]", [3])):
        path = campaign(tmp_path, '"check"', ["one,300,100,150"], HEAD, f"[layup]\nlayup = {given}")
        assert [each.plies for each in load_campaign(path).scenarios()] == counts


def test_other_methods_ignore_a_layup_column(tmp_path):
    def load(head, *ends):
        rows = [f"p{i},300,100,{100 + i},16{end}" for i, end in enumerate(ends)]
        return load_campaign(campaign(tmp_path, '"certified"', rows, f"{HEAD},plies{head}"))

    plain_one = load("", "", "")
    noted = load(",Layup,Layup name,Buckling factor", ",40/40/20,A,1.2", ",see drawing,B,1.1")
    assert noted.digest == plain_one.digest
    assert "'Layup'" in noted.warnings[0]
    mixed = list(load(",method,layup", ",,junk", ",check,[0/90]4s").scenarios())
    assert mixed[0].id == next(plain_one.scenarios()).id
    assert mixed[1].given_plies == (0, 90) * 4 + (90, 0) * 4


@pytest.mark.parametrize(
    ("cell", "said"),
    [("", "no plies to check"), ("[0/90]", "not symmetric"), ("[0/x]s", "cannot read")],
)
def test_a_row_with_no_layup_to_check_is_named(cell, said, tmp_path):
    with pytest.raises(plysweep.InputError, match=f"panels.csv, row 3: .*{said}"):
        load_campaign(campaign(tmp_path, rows=[ROWS[0], f"two,300,100,150,{cell}"]))


def test_a_missing_layup_is_refused_and_another_count_draws_a_warning(tmp_path):
    with pytest.raises(plysweep.InputError, match="layup is missing"):
        load_campaign(campaign(tmp_path, rows=["one,300,100,150"], head=HEAD))
    loaded = load_campaign(campaign(tmp_path, rest="[geometry]\nplies = 24"))
    assert "row 2: the layup has 20 plies, but plies = 24" in loaded.warnings[0]
    assert sorted(each.plies for each in loaded.scenarios()) == [20, 20, 24, 24]


def test_another_layup_on_a_stored_plate(tmp_path, sqlite_url):
    rows = ["one,300,100,150,40,up,[±45/0]s", "one,300,100,20,-90,down,"]
    head = f"{HEAD},Nxy [N/mm],case,layup"
    plysweep.run(campaign(tmp_path, '"check"', rows, head), db=sqlite_url, jobs=1)
    cases = [{"name": "up", "Nx": "150 N/mm", "Nxy": "40 N/mm"}]
    cases += [{"name": "down", "Nx": "20 N/mm", "Nxy": "-90 N/mm"}]
    plate = {"material": "T300/5208", "a": "300 mm", "criterion": "puck", "cases": cases}
    wanted = plysweep.analyze("[0/±45]2s", **plate, b="90 mm", theory="refined")
    with plysweep.connect(sqlite_url) as db:
        [stored] = db.query()
        assert db.analyze(stored.id[:6], "[0/±45]2s", b="90 mm", theory="refined") == wanted
        for refused in ({"nx": "1 N/mm"}, {"aspect_ratio": 2}, {"plies": 8}, {"colour": "red"}):
            with pytest.raises(plysweep.InputError, match=next(iter(refused))):
                db.analyze(stored.id, "[0]s", **refused)
    asked = ["analyze", "--db", sqlite_url, "--id", stored.id, "--layup", "[0/±45]2s"]
    done = CliRunner().invoke(
        app, [*asked, "--b", "90 mm", "--theory", "refined", "--format", "json"]
    )
    assert json.loads(done.stdout)["load_factor"] == wanted.load_factor
    dropped = CliRunner().invoke(app, [*asked, "--ply-thickness", "0.2 mm"])
    assert "need --material" in str(dropped.exception)
