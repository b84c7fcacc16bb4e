"""Reports repeat their inputs, and say which load case each figure is of."""

import re

import httpx
import numpy as np
import openpyxl
import pytest

import plysweep
from plysweep.campaign import build_scenario, load_campaign
from tests.support.stocked import GRAPHITE, serving, textbook_stiffness

LOADS = {"cruise": 100, "pull-up": -1500, "push-over": 700}
CAMPAIGN = """name = "{name}"
material = "graphite-epoxy"
[geometry]
a = "600 mm"
b = "200 mm"
plies = 32
"""


@pytest.fixture
def stored(shell, db_url):
    """One scenario in two campaigns, of which the second names the cases in capitals."""
    for name, spell in (("lower", str), ("upper", str.upper)):
        cases = [f'[[load.cases]]\nname = "{spell(n)}"\nNx = "{LOADS[n]} N/mm"\n' for n in LOADS]
        path = shell.folder / f"{name}.toml"
        path.write_text(CAMPAIGN.format(name=name) + "".join(cases))
        plysweep.run(path, db=db_url, jobs=1, progress=False)
    with plysweep.connect(db_url) as database:
        return database.query()[0]


def test_show_names_the_case_of_every_figure(shell, db_url, stored):
    [shown] = shell.json("show", stored.id, "--db", db_url)
    named = [shown[f"{figure}_case"] for figure in ("governing", "buckling", "strength")]
    assert named == ["push-over", "push-over", "pull-up"]
    assert {ply["case"] for ply in shown["ply_strains"]} == {"pull-up"}
    membrane = textbook_stiffness(stored.ply_angles, **GRAPHITE)[0]

    def micro(name):  # of the +45° fibres
        return 1e6 * np.linalg.solve(membrane, [-LOADS[name], 0, 0])[:2].mean()

    assert [case["name"] for case in shown["cases"]] == list(LOADS)
    for case in shown["cases"]:
        [ply] = [ply for ply in case["ply_strains"] if ply["angle"] == 45]
        assert 1e6 * ply["fibre"] == pytest.approx(micro(case["name"]))

    text = shell.run("show", stored.id, "--db", db_url, "--campaign", "upper").stdout
    assert re.search("buckling factor .* in case PUSH-OVER", text)
    assert re.search("strength factor .* in case PULL-UP", text)
    for name in ("push-over", "pull-up"):
        fibre = re.search(rf"(?s)strains under [^\n]* {name.upper()} .*?\n +45 +(\S+)", text)[1]
        assert float(fibre) == pytest.approx(micro(name), rel=1e-5)

    with serving(db_url, shell.folder / "serve.log") as address:
        page = httpx.get(f"{address}/results/{stored.id}").text
    assert "the loads of case pull-up" in page
    assert "the loads of case push-over" in page


@pytest.mark.parametrize(
    ("words", "repeated"),
    [
        (["analyze", "--layup", "[±45/0/90]2s"], []),
        (
            ["optimize", "--plies", "16", "--max-contiguous", "3", "--outer", "±45"],
            ["max contiguous +3", "outer +45 -45", "angles +0 45 90", "method +certified"],
        ),
        (["optimize", "--plies", "4", "--min-fraction", "0.2"], ["fraction +0.2", "infeasible"]),
    ],
)
def test_a_single_plate_repeats_its_inputs(shell, words, repeated):
    plate = ["--material", "T300/5208", "--ply-thickness", "0.14 mm", "--edges", "CSCF"]
    plate += ["--a", "410 mm", "--b", "170 mm", "--criterion", "tsai-wu", "--safety-factor", "1.7"]
    plate += ["--case", "name=gust, Nx=31 N/mm, Ny=7 N/mm", "--case", "name=roll, Nx=-19 N/mm"]
    text = shell.run(*words, *plate).stdout
    shared = ["T300/5208", "0.14 mm", "CSCF", "410 mm × 170 mm", "tsai-wu", "factor +1.7"]
    for pattern in (*shared, "gust +31 +7 +0", "roll +-19 +0 +0", *repeated):
        assert re.search(pattern, text), pattern


def test_thousands_of_cases_are_stored_whole_and_shown_by_those_that_matter(shell, db_url):
    loads = np.random.default_rng(0).uniform((-300, -50, -90), (400, 80, 90), (2500, 3)).round(3)
    loads[1234], loads[77] = (900, 150, 100), (-4000, 0, 0)
    rows = [f"skin,LC{number},{x},{y},{s}" for number, (x, y, s) in enumerate(loads.tolist())]
    header = "label,case,Nx [N/mm],Ny [N/mm],Nxy [N/mm]"
    (shell.folder / "fem.csv").write_text("\n".join([header, *rows]))
    path, sign = shell.folder / "fem.toml", '[load]\nsign = "compression-positive"\n'
    path.write_text('scenarios = "fem.csv"\n' + CAMPAIGN.format(name="fem") + sign)
    plysweep.run(path, db=db_url, jobs=1, progress=False)
    with plysweep.connect(db_url) as database:
        [result] = database.query()
        database.export(shell.folder / "optima.xlsx")
        database.report(shell.folder / "report.xlsx")
    assert result.governing_case == "LC1234"
    assert np.array(
        [case.split() for case in result.load_cases.split(";")], float
    ) == pytest.approx(loads)

    pieces = list(openpyxl.load_workbook(shell.folder / "optima.xlsx")["long text"].values)[1]
    assert (pieces[1], "".join(pieces[2:])) == ("load_cases", result.load_cases)
    report = openpyxl.load_workbook(shell.folder / "report.xlsx", read_only=True)
    for topic in ("Load cases", "Strength"):
        assert len(list(report[topic].values)) == 1 + len(loads)

    text = shell.run("show", result.id, "--db", db_url).stdout
    assert re.search("strength factor .* in case LC77", text)
    assert text.count("2,490 more load cases") == 2
    assert len(text) < 30_000
    assert len(shell.run("query", "--db", db_url, "--columns", "load_cases").stdout) < 1000


def test_a_case_is_read_alike_whether_or_not_it_has_keys_of_its_own(tmp_path):
    """Those of a short file have; those of keywords have not."""
    spellings = ["1.500 N/mm", "-2.5e+02 kN/m", "7 lbf/in", "1 250,5 N/mm", "-0.0 N/mm", "3 MN/m"]
    cases = [{"Nx": "12.25 kip/in", "Ny": text, "Nxy": text} for text in spellings]
    cases.append({"name": "last", "Nx": "0.1 N/mm", "load_ratio": "30%"})
    tables = ["\n".join(["[[load.cases]]", *[f'{k} = "{c[k]}"' for k in c], ""]) for c in cases]
    (tmp_path / "few.toml").write_text(CAMPAIGN.format(name="few") + "".join(tables))
    [from_file] = load_campaign(tmp_path / "few.toml").scenarios()
    plate = {"material": "graphite-epoxy", "a": "600 mm", "b": "200 mm", "plies": 32}
    assert build_scenario(**plate, cases=cases)[0] == from_file
    for bad, said in (
        ({"Nx": "9e11 kip/in"}, "at most"),
        ({"Nx": "5 N"}, "unit"),
        ({"nz": 1}, "key"),
    ):
        with pytest.raises(plysweep.InputError, match=rf"cases\[8\]\.\w+: .*{said}"):
            build_scenario(**plate, cases=[*cases, bad])
