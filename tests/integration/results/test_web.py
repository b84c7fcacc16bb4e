"""The server over real HTTP on loopback, with a token: the API's answers, the pages, the gate."""

import csv
import html
import io
import json
import os
import re

import httpx
import pytest

from plysweep.results.export.csv_json import to_json
from tests.support.servers import PASSWORD
from tests.support.stocked import CAMPAIGNS, LABELS, serving

TOKEN = "c0rrect-horse-battery"
PAGES = ["/", "/results", "/plot", "/compare", "/recommend", "/docs", "/count"]
PAGES += ["/campaign", "/filters", "/results/{id}/try"]


@pytest.fixture(scope="module")
def log(url, tmp_path_factory):
    return tmp_path_factory.mktemp("serve") / "log"


@pytest.fixture(scope="module")
def address(url, log):
    with serving(url, log, env=os.environ | {"PLYSWEEP_TOKEN": TOKEN}) as address:
        yield address


@pytest.fixture
def stranger(address):
    with httpx.Client(base_url=address, timeout=300, trust_env=False) as client:
        yield client


@pytest.fixture
def client(address):
    headers = {"Authorization": f"Bearer {TOKEN}"}
    with httpx.Client(base_url=address, headers=headers, timeout=300, trust_env=False) as client:
        yield client


def as_json(rows):
    return json.loads(to_json([row.to_dict() for row in rows]))


def test_the_api_gives_what_python_gives(client, db):
    few = {"campaign": "ruled", "plies": 24}
    for path, arguments, ask in [
        ("results", {}, db.query),
        ("results", {"a": "20 in", "sort": "-load_factor", "limit": 5, "offset": 3}, db.query),
        ("results", {"label": list(LABELS[:4])}, db.query),
        ("results", {"group_by": "material,plies"}, db.query),
        ("results", {"by_load_ratio": True, "campaign": "grid"}, db.query),
        ("compare", {"by": "angles", "campaign": "grid"}, db.compare),
        ("compare", {"by": "method", "pairs": True, **few}, db.compare),
        ("recommend", few, db.recommend),
        ("recommend", few | {"optimize": True}, db.recommend),
        ("results", few | {"by_load_ratio": True, "within": "2%"}, db.query),
    ]:
        assert (
            client.get(f"/api/{path}", params=arguments).json() == as_json(ask(**arguments)) != []
        )
    first = db.query()[0].id
    assert [client.get(f"/api/results/{first}").json()] == as_json([db.show(first)])
    assert client.get("/api/plot", params=few).json() == db.plot(**few).spec
    assert client.get("/api/values?campaign=grid&units=us").json()["a_mm"] == [5, 20]
    totals = {each["name"]: each["solved"] for each in client.get("/api/campaigns").json()}
    assert totals == {group.campaign: group.scenarios for group in db.query(group_by="campaign")}


def test_downloads_are_the_exported_files(client, db, tmp_path):
    for form, name in [("csv", "optima.csv"), ("nastran", "optima.bdf")]:
        db.export(tmp_path / name, campaign="panels")
        response = client.get("/api/export", params={"campaign": "panels", "format": form})
        assert response.content == (tmp_path / name).read_bytes()
        assert name in response.headers["Content-Disposition"]
    groups = client.get("/api/results?group_by=label&campaign=panels&format=csv").text
    assert "'=1+1" in [row["label"] for row in csv.DictReader(io.StringIO(groups))]


def test_no_match_is_an_empty_list_and_a_hint(client):
    response = client.get("/api/results?campaign=grid&load_ratio=0.25")
    assert response.json() == []
    assert "0.2; 0.3" in response.headers["Plysweep-Warning"]
    assert "0.2; 0.3" in client.get("/results?campaign=grid&load_ratio=0.25").text


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/api/results?load_ration=1", 400, "load_ratio"),
        ("/api/results?a=3 kg", 400, "length"),
        ("/api/results?label=%00", 400, "character"),
        ("/api/results?limit=-1", 400, "limit"),
        ("/api/results?offset=99999999999999999999", 400, "offset"),
        ("/api/compare", 400, "by"),
        ("/api/results/ffffffffffff", 404, "No result"),
        ("/results/ffffffffffff", 404, "No result"),
        ("/results?page=0", 400, "page"),
        ("/results?page=999", 200, "first page"),
        ("/results?plies=many", 200, "Write a number"),
        ("/plot?kind=pie", 200, "curves, map"),
        ("/recommend?campaign=grid", 200, "one ply count"),
        ("/campaign?campaign=gird", 400, "There is: grid"),
        ("/bands?campaign=ruled&plies=24&within=lots", 200, "write 2%"),
        ("/bands?campaign=panels", 200, "several load ratios"),
        ("/plot?campaign=ruled&size=big", 200, "Cannot read the size"),
        ("/nowhere", 404, "Not Found"),
    ],
)
def test_bad_requests_are_explained(client, path, status, words):
    response = client.get(path)
    assert (response.status_code, words in response.text) == (status, True)


@pytest.mark.parametrize("campaign", [None, *CAMPAIGNS])
def test_no_link_of_the_navigation_or_of_a_campaign_leads_to_an_error(client, campaign):
    start = client.get("/campaign", params={"campaign": campaign}, follow_redirects=True).text
    start = start if campaign else start.partition("</header>")[0]
    for link in set(re.findall(r'<a [^>]*href="(/[^"]*)"', start)):
        response = client.get(html.unescape(link), follow_redirects=True)
        assert response.status_code == 200, link
        assert 'role="alert"' not in response.text, link


def test_a_label_stays_text_in_every_page(client, db):
    label = "<script>alert(1)</script>"
    result = db.query(label=label)[0]
    for path, arguments in [
        ("/results", {"campaign": "panels"}),
        ("/results", {"group_by": "label"}),
        ("/results", {"label": label, "units": "us"}),
        ("/results", {"campaign": label}),
        ("/results", {label: label}),
        (f"/results/{result.id}", {}),
        (f"/results/{result.id}/try", {"layup": label}),
        ("/campaign", {"campaign": "panels"}),
        ("/filters", {"campaign": "panels"}),
        ("/plot", {"campaign": "ruled", "title": label}),
        ("/plot", {"label": label, "group_by": "label"}),
        ("/compare", {"label": label, "by": "angles"}),
    ]:
        response = client.get(path, params=arguments)
        assert response.status_code == 200
        assert label not in response.text
        assert html.escape(label) in response.text


def test_every_route_with_data_needs_the_token(client, stranger, db, log):
    first = db.query(campaign="overlap")[0].id
    api = client.get("/openapi.json").json()
    assert "load_ratio" in [
        each["name"] for each in api["paths"]["/api/compare"]["get"]["parameters"]
    ]
    paths = [*PAGES, "/results/{id}", "/results/{id}/steps", "/openapi.json", *api["paths"]]
    for path in [path.format(id=first) for path in paths]:
        question = "?by=angles" if "compare" in path else "?campaign=overlap"
        assert client.get(path + question).status_code == 200, path
        for headers in [{}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer"}]:
            response = stranger.get(f"{path}?token={TOKEN}", headers=headers)
            assert response.status_code == 401, path
            assert "graphite" not in response.text
    assert stranger.get("/healthz").json() == {"status": "ok"}
    assert client.post("/api/results").status_code == 405
    assert TOKEN not in log.read_text()
    assert PASSWORD not in log.read_text()


def test_signing_in_returns_to_the_view_that_was_asked_for(stranger):
    target = "/results?campaign=grid"
    assert f'value="{target}"' in stranger.get(target).text
    assert stranger.post("/login", data={"token": "wrong", "target": target}).status_code == 401
    assert stranger.get(target).status_code == 401
    response = stranger.post("/login", data={"token": TOKEN, "target": target})
    assert response.headers["Location"] == target
    assert "HttpOnly" in response.headers["Set-Cookie"]
    assert TOKEN not in response.headers["Set-Cookie"]
    assert stranger.get(target).status_code == 200
    elsewhere = stranger.post("/login", data={"token": TOKEN, "target": "//elsewhere.invalid"})
    assert elsewhere.headers["Location"] == "/"
