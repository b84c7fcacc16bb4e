"""What was written against release 0.1.0, or by it, still works."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import plysweep
from plysweep.campaign import Campaign
from plysweep.solver.solving import solve
from tests.support.service import restore, sql

HERE = Path(__file__).parent
INPUTS = (
    "a_mm b_mm nx ny nxy load_cases edges sized auto_angles angles plies max_contiguous ply_group "
    "min_fraction max_angle_step outer method criterion safety_factor tolerance fixed_mode effort"
)


def losses(then, now, where=""):
    """What `now` lacks of `then`, or has otherwise. A null in `then` promises nothing."""
    if where.endswith("/has") and isinstance(now, str):  # names, with spaces between
        yield from (f"{where}: {name} is gone" for name in set(then.split()) - set(now.split()))
    elif isinstance(then, dict) and isinstance(now, dict):
        yield from (f"{where}: {name} is gone" for name in then.keys() - now.keys())
        for name in then.keys() & now.keys():
            yield from losses(then[name], now[name], f"{where}/{name}")
    elif isinstance(then, list) and isinstance(now, list) and len(now) >= len(then):
        for index, each in enumerate(then):
            yield from losses(each, now[index], f"{where}/{index}")
    elif then is not None and now != (pytest.approx(then, 2e-4) if type(then) is float else then):
        yield f"{where}: was {then!r}, is {now!r}"


def test_the_comparison_sees_each_kind_of_loss():
    then = {"gone": None, "has": "a b", "rows": [{"factor": 1.0}], "kept": [1], "free": None}
    now = {"has": "b c", "rows": [{"factor": 1.01}], "kept": [1, 2], "free": 3, "new": 4}
    assert sorted(losses(then, now)) == [
        "/has: a is gone",
        "/rows/0/factor: was 1.0, is 1.01",
        ": gone is gone",
    ]


@pytest.fixture
def released_url(db_url, request):
    restore("0001", db_url, request)
    return db_url


def test_a_program_written_against_it_sees_all_that_it_saw(released_url, tmp_path):
    command = [sys.executable, HERE / "program.py", released_url]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    then, now = json.loads((HERE / "seen.json").read_text()), json.loads(done.stdout)
    if not released_url.startswith("sqlite"):  # that copy was solved apart
        for row in then["stored"]:
            del row["solved_at"], row["solve_seconds"]
    assert sorted(losses(then, now)) == []


def test_its_stored_campaigns_list_the_scenarios_that_it_solved(released_url):
    rows = sql(released_url, "SELECT * FROM entries JOIN results ON pk = result_pk")
    with plysweep.connect(released_url) as database:
        database.upgrade()
    listed = {}
    for stored in sql(released_url, "SELECT * FROM campaigns"):
        campaign = Campaign.from_json(stored["definition"])
        listed[stored["pk"]] = list(campaign.scenarios(0, campaign.total))
        assert len(listed[stored["pk"]]) == stored["positions"]
    assert (len(listed), len(rows)) == (4, 11)
    for row in rows:
        scenario = listed[row["campaign_pk"]][row["position"]]
        assert (scenario.label, scenario.material.name) == (row["label"], row["material"])
        outcome = solve(scenario)
        then = {name: row[name] for name in INPUTS.split()}
        assert {name: getattr(outcome, name) for name in then} == then


@pytest.mark.parametrize("name", ["demo", "paper", "sampled", "wing-skin"])
def test_its_examples_load_as_it_stored_them(name):
    """`campaigns.json` has each definition, and some of the scenarios that the release listed."""
    then = json.loads((HERE / "campaigns.json").read_text())[name]
    campaign = Campaign.from_json(then["definition"])
    assert campaign.total == then["total"]
    for position, inputs in then["scenarios"].items():
        (now,) = campaign.scenarios(int(position), int(position) + 1)
        assert [now.label, now.material.name, now.a, now.b, now.plies] == inputs
