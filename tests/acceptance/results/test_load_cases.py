"""Reports repeat their inputs, and say which load case each figure is of."""

import re

import httpx
import numpy as np
import pytest

import plysweep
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
