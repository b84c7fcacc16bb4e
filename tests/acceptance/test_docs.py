"""The manual's ```sh, ```python and ```sql blocks run, in order, and its links lead somewhere."""

import os
import re
import shutil
import sqlite3
import subprocess
import sys
import tomllib
from contextlib import closing
from pathlib import Path

import pytest

import plysweep
from tests.support import paper

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python|sql)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text("utf-8")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=lambda p: p.name
)
def test_the_commands_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"

    blocks = BLOCK.findall(text_of(page))
    for code in (code for language, code in blocks if language == "sh"):
        run("bash", "-euo", "pipefail", "-c", code)
    run(sys.executable, "-c", "\n".join(code for language, code in blocks if language == "python"))
    for code in (code for language, code in blocks if language == "sql"):
        with closing(sqlite3.connect(tmp_path / "plysweep.db")) as database:
            for statement in filter(str.strip, code.split(";\n")):
                assert database.execute(statement).fetchall(), statement


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\(([^):]+)\)", text_of(page))
    ):
        other = page.parent / target if target else page
        assert other.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(other), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}


@pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")
@pytest.mark.parametrize("case", paper.CASES, ids=paper.name)
def test_the_validation_page_has_today_s_figures(case):
    true = plysweep.analyze(case["printed_layup"], **paper.PLATE, load_ratio=case["load_ratio"])
    exactly = paper.keywords(case) | {"tolerance": 1e-9}
    best = plysweep.optimize(**exactly)
    one_mode = plysweep.optimize(**exactly, mode=case["printed_mode"])
    figures = (paper.printed_factor(case), one_mode.spt_load_factor, one_mode.load_factor)
    figures += (true.load_factor, best.spt_load_factor, best.load_factor)
    row = " | ".join(f"{figure:.2f}" for figure in figures)
    assert row in text_of(ROOT / "docs" / "validation.md")


@pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")
@pytest.mark.parametrize("case", paper.CASES, ids=paper.name)
def test_the_validation_page_has_the_refined_figures(case):
    real = paper.PLATE | {"load_ratio": case["load_ratio"], "theory": "refined"}
    layups = case["printed_layup"], plysweep.optimize(**paper.keywords(case)).layup
    best = plysweep.optimize(**paper.keywords(case), theory="refined")
    figures = [*[plysweep.analyze(layup, **real).load_factor for layup in layups], best.load_factor]
    section = text_of(ROOT / "docs" / "validation.md").partition("### Under the refined theory")[2]
    row = re.search(rf"(?m)^\| {case['table']}\.{case['case']} \|(.*)\|$", section)[1]
    assert list(map(float, row.split("|"))) == pytest.approx(figures, rel=2e-4)
    assert best.status == "optimal"


@pytest.mark.parametrize(
    "example", sorted((ROOT / "examples").glob("*.toml")), ids=lambda p: p.name
)
@pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")
def test_the_examples_run_to_the_end(example, sqlite_url):
    status = plysweep.run(example, db=sqlite_url)
    assert (status.state, status.failed, status.solved) == ("done", 0, status.total)
    with plysweep.connect(sqlite_url) as database:
        assert not [r for r in database.query(method="certified") if r.status != "optimal"]


@pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")
def test_the_readme_opens_with_today_s_bands_of_a_plate_that_holds(sqlite_url):
    demo = tomllib.loads(text_of(ROOT / "examples" / "demo.toml"))
    demo["geometry"] |= {"aspect_ratio": 1, "plies": 64}
    plysweep.run(demo, db=sqlite_url, jobs=1, progress=False)
    with plysweep.connect(sqlite_url) as database:
        bands = database.query(angles="0 15 30 45 60 75 90", by_load_ratio=True, within=0.02)
    opening = text_of(ROOT / "README.md").partition("\n## ")[0]
    assert re.findall(r"\[\S+\]s", opening) == [band.layup for band in bands]
    assert all(band.holds and f"{band.load_factor_to:.5f}" in opening for band in bands)
