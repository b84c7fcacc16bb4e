"""What the browser keeps of each campaign, and how a slow page waits."""

import re
import socket
from collections import Counter
from threading import Event

import pytest
from fastapi.testclient import TestClient

import plysweep
from plysweep.models.store import Store
from plysweep.results.query import arrow_columns, swept_inputs, value_counts
from plysweep.results.query.selection import selecting
from plysweep.results.query.survey import survey
from plysweep.results.query.swept_inputs import stored_values
from plysweep.solver import compiler, solving
from plysweep.web import layup_pages, server, surveys, waiting
from plysweep.web.app import make_app
from tests.support.stocked import CAMPAIGNS, LABELS, stock

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")

AS_A_BROWSER = {"Accept": "text/html"}


def visiting(store):
    return TestClient(make_app(store), base_url="http://localhost")


@pytest.fixture
def client(stocked_file):
    with Store(stocked_file) as store:
        yield visiting(store)


@pytest.mark.parametrize("campaign", CAMPAIGNS)
def test_a_survey_agrees_with_the_view(url, optima, campaign):
    rows = [row for row in optima if row["campaign"] == campaign]
    with Store(url) as store:
        found = survey(store, campaign)
    for name in ("a_mm", "material", "angles", "min_fraction"):
        assert set(found.inputs[name].values) == {row[name] for row in rows}
    for name, counts in found.outcomes.items():
        assert counts == Counter(row[name] for row in rows)
    factors = [row["load_factor"] for row in rows if row["layup"]]
    assert found.load_factors == (min(factors), max(factors))
    assert found.inputs["label"].values == (list(LABELS) if campaign == "panels" else [])
    assert (found.plate is None) == (campaign in ("panels", "impossible"))


@pytest.mark.parametrize("sample", [3, 30, 2000])
def test_values_do_not_depend_on_how_they_are_read(url, monkeypatch, sample):
    with Store(url) as store:

        def read():
            with selecting(store, ()) as selection:
                return [survey(store, each) for each in CAMPAIGNS], stored_values(selection)

        plain = read()
        monkeypatch.setattr(swept_inputs, "MANY_RESULTS", 1)
        monkeypatch.setattr(value_counts, "PART", 70)
        for name, value in {"SAMPLE": sample, "MANY": 0, "MOST_TEXTS": 2}.items():
            monkeypatch.setattr(arrow_columns, name, value)
        assert read() == plain


def test_the_server_does_not_hold_back_short_answers():
    with (
        server._listen("127.0.0.1", 0) as listener,
        socket.create_connection(listener.getsockname()),
    ):
        accepted, _ = listener.accept()
        with accepted:
            assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_campaign_is_read_once_until_it_changes(sqlite_url, tmp_path, monkeypatch):
    read = []
    monkeypatch.setattr(surveys, "survey", lambda *given: read.append(given[1]) or survey(*given))
    monkeypatch.setattr(surveys, "QUICK", 0)  # so that it counts as large
    stock(sqlite_url, tmp_path, ["overlap"])
    with Store(sqlite_url) as store:
        client = visiting(store)
        assert 'data-load="/filters"' in client.get("/results").text
        assert read == []
        for path in ("/filters", "/campaign?campaign=overlap", "/plot", "/results"):
            assert "0 30 45 60 90" in client.get(path).text
        assert read == ["overlap"]
        file = tmp_path / "overlap.toml"
        file.write_text(file.read_text().replace("[0, 0.5]", "[0, 0.125, 0.5]"))
        plysweep.run(file, db=sqlite_url, jobs=1, progress=False)
        assert 'value="0.125"' in client.get("/filters?campaign=overlap").text


def test_a_slow_page_says_why_and_holds_up_no_other(client, monkeypatch, tmp_path):
    address = "/bands?campaign=ruled&plies=24"
    whole = client.get(address).text  # as a script gets it
    begun, compiled, calls = Event(), Event(), []
    monkeypatch.setattr(waiting, "PATIENCE", 0.05)
    monkeypatch.setattr(waiting, "FORGOTTEN", 300)
    monkeypatch.setattr(compiler, "CACHE", tmp_path)
    monkeypatch.setattr(
        solving, "warm_up", lambda: (calls.append(1), begun.set(), compiled.wait(300))
    )
    client.get(address, headers=AS_A_BROWSER)
    assert begun.wait(300)
    meanwhile = client.get(address, headers=AS_A_BROWSER)
    assert (meanwhile.status_code, meanwhile.headers["Refresh"]) == (202, "1")
    assert "compiling" in meanwhile.text
    assert client.get("/results").status_code == 200
    assert len(calls) == 1
    compiled.set()
    while (answer := client.get(address, headers=AS_A_BROWSER)).status_code == 202:
        pass
    assert "worst share" in whole
    assert answer.text == whole


def test_work_that_nobody_waits_for_stops(client, monkeypatch):
    monkeypatch.setattr(waiting, "FORGOTTEN", -1)
    monkeypatch.setattr(waiting, "PATIENCE", 300)
    answer = client.get("/recommend?campaign=ruled&plies=24", headers=AS_A_BROWSER)
    assert "Nobody waited" in answer.text


def test_too_large_a_selection_is_narrowed_to_one_plate(client, monkeypatch):
    monkeypatch.setattr(layup_pages, "MOST_SCENARIOS", 20)
    narrowed = client.get("/bands?campaign=grid&plies=48", follow_redirects=False)
    assert re.match(r"/bands\?campaign=grid&plies=48&a_mm=.*&angles=", narrowed.headers["Location"])
    assert "One plate of grid" in client.get("/recommend?campaign=grid&plies=48").text
