"""`plysweep init` and `plysweep materials`, as a user runs them."""

import json
import re
import subprocess
import sys

from plysweep.campaign import load_campaign


def plysweep(folder, *arguments):
    command = [sys.executable, "-m", "plysweep", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)


def test_init_writes_a_clean_campaign_and_overwrites_only_by_force(tmp_path):
    path = tmp_path / "campaign.toml"
    assert "plysweep run campaign.toml" in plysweep(tmp_path, "init").stderr
    campaign = load_campaign(path)
    assert (campaign.name, campaign.total, campaign.warnings) == ("campaign", 30, ())

    path.write_text("mine")
    again = plysweep(tmp_path, "init")
    assert (again.returncode, path.read_text()) == (2, "mine")
    assert "--force" in again.stderr
    assert plysweep(tmp_path, "init", "--force").returncode == 0
    assert load_campaign(path).digest == campaign.digest
    assert plysweep(tmp_path, "init", "absent/wing.toml").returncode == 2


def test_the_options_that_init_comments_out_work(tmp_path):
    plysweep(tmp_path, "init", "wing.toml")
    path = tmp_path / "wing.toml"
    text = re.sub(r"(?m)^(Nx|load_ratio|# Nxy = \"200) .*", "", path.read_text("utf-8"))
    text = re.sub(r"(?m)^# (?!scenarios)(\w+ = |\[)", r"\1", text)
    path.write_text(text.replace('"graphite-epoxy"', '"my-ply"'), "utf-8")
    scenario = next(load_campaign(path).scenarios())
    assert (scenario.material.density, scenario.rules.outer) == (1600, (45, -45))
    assert scenario.case_names == ("gust",)


def test_materials_lists_the_built_ins_with_their_sources(tmp_path):
    table = plysweep(tmp_path, "materials").stdout
    assert "T300/5208: Tsai and Hahn 1980" in table
    assert max(map(len, table.splitlines())) <= 100

    [ply] = json.loads(plysweep(tmp_path, "materials", "as4/3501-6", "--format", "json").stdout)
    assert (ply["name"], ply["E1"], ply["ply_thickness"]) == ("AS4/3501-6", 142000, None)

    unknown = plysweep(tmp_path, "materials", "T300")
    assert (unknown.returncode, unknown.stdout) == (2, "")
    assert "T300/5208" in unknown.stderr
