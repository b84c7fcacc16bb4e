"""`query` against the same selections made in plain Python from the `optima` view."""

import dataclasses
import random
from statistics import mean

import numpy as np
import pytest

import plysweep
from plysweep import InputError, PlysweepWarning, Result
from plysweep.results.query import paging
from plysweep.scenario.fields import FIELDS
from tests.support.service import sql
from tests.support.stocked import EIGHT, FOUR, LABELS, stock


def keys(rows):
    rows = [row if isinstance(row, dict) else row.to_dict() for row in rows]
    return sorted((row["campaign"], row["id"]) for row in rows)


def ratio(row):
    return -9 if row["load_ratio"] is None else round(row["load_ratio"], 6)


@pytest.mark.parametrize(
    ("filters", "passes"),
    [
        ({}, lambda r: True),
        ({"load_ratio": 0.1 + 0.2}, lambda r: ratio(r) == 0.3),
        ({"load_ratio": "0.3"}, lambda r: ratio(r) == 0.3),
        ({"load_ratio": 0}, lambda r: ratio(r) == 0),
        ({"load_ratio": "0.2..0.5"}, lambda r: 0.2 <= ratio(r) <= 0.5),
        ({"load_ratio": slice(0.9, None)}, lambda r: ratio(r) >= 0.9),
        ({"load_ratio": {"from": -1, "to": 0}}, lambda r: -1 <= ratio(r) <= 0),
        ({"load_ratio": ">0.9"}, lambda r: ratio(r) > 0.9),
        ({"load_ratio": "none"}, lambda r: r["load_ratio"] is None),
        ({"load_ratio": np.array([0.1, 0.7])}, lambda r: ratio(r) in (0.1, 0.7)),
        ({"load_ratio": "0,0.8..1"}, lambda r: ratio(r) in (0, 0.8, 0.9, 1)),
        ({"a": "20 in"}, lambda r: r["a_mm"] == 508),
        ({"a_mm": 508}, lambda r: r["a_mm"] == 508),
        ({"a": "5, 15 in"}, lambda r: r["a_mm"] in (127, 381)),
        ({"a": "0.3 m..20 in"}, lambda r: 300 <= r["a_mm"] <= 508),
        ({"Nx": "1 kip/in"}, lambda r: 175 < r["nx"] < 176),
        ({"nx": "175.127"}, lambda r: 175 < r["nx"] < 176),  # as a table prints it
        ({"plies": "<24"}, lambda r: r["plies"] < 24),
        ({"plies": range(24, 49, 24)}, lambda r: r["plies"] in (24, 48)),
        ({"plies": "..1e30"}, lambda r: True),
        ({"plies": "minimum"}, lambda r: r["sized"]),
        ({"angles": [90, -45, 45, 0]}, lambda r: r["angles"] == FOUR),
        ({"angles": "0/±45/90"}, lambda r: r["angles"] == FOUR),
        ({"angles": [[0, 90], [0, 30, 45, 60, 90]]}, lambda r: r["angles"] in ("0 90", EIGHT)),
        ({"outer": "±45"}, lambda r: r["campaign"] == "ruled"),
        ({"outer": "none"}, lambda r: r["campaign"] != "ruled"),
        ({"campaign": "ruled,overlap"}, lambda r: r["campaign"] in ("ruled", "overlap")),
        ({"label": "rib 1, upper"}, lambda r: r["label"] == "rib 1, upper"),
        ({"label": "RIB*"}, lambda r: r["label"] in ("rib 1, upper", "rib 1")),
        ({"label": LABELS}, lambda r: r["campaign"] == "panels"),
        ({"material": "T300/5208"}, lambda r: r["material"] == "T300/5208"),
        ({"edges": "ssss", "thick": "no"}, lambda r: r["thick"] is not None and not r["thick"]),
        ({"load_factor": "<1"}, lambda r: (r["load_factor"] or 9) < 1),
        ({"solved_at": "2000-01-01..", "method": "spt"}, lambda r: r["method"] == "spt"),
        (
            {"campaign": "grid", "plies": 48, "governed_by": "strength", "label": None},
            lambda r: (r["campaign"], r["plies"], r["governed_by"]) == ("grid", 48, "strength"),
        ),
    ],
    ids=lambda value: str(value)[:40] if isinstance(value, dict) else "",
)
def test_filters_select_what_a_person_means(db, optima, filters, passes):
    expected = list(filter(passes, optima))
    assert expected
    assert keys(db.query(**filters)) == keys(expected)


def test_any_printed_number_finds_its_row_again(db, optima):
    chance = random.Random(6)
    for row in chance.sample([row for row in optima if row["layup"]], 25):
        name = chance.choice(["ny", "load_factor", "thickness_mm", "aspect_ratio", "xi1_d"])
        found = db.query(**{name: f"{row[name]:.6g}"}, layup=row["layup"])
        assert row["id"] in [result.id for result in found]


def test_results_are_frozen_and_hold_the_views_values(db, optima):
    found = db.query(campaign="grid")
    stored = {row["id"]: row for row in optima if row["campaign"] == "grid"}
    for result in found:
        for name, value in result.to_dict().items():
            if isinstance(value, tuple):
                assert list(value) == [float(word) for word in stored[result.id][name].split()]
            elif name != "solved_at":
                assert value == stored[result.id][name]
    assert isinstance(found[-1], Result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found[0].load_factor = 99
    frame = found[:10].to_pandas()
    assert list(frame.columns) == [name for name in optima[0] if name in FIELDS]
    assert list(frame.load_factor) == [result.load_factor for result in found[:10]]


@pytest.mark.parametrize("sign", [1, -1])
def test_sorting_puts_missing_values_last_and_pages_fit_together(db, optima, sign):
    sort = "load_factor" if sign > 0 else "-load_factor"
    factors = [row["load_factor"] for row in optima]
    expected = sorted(filter(None, factors), key=lambda factor: sign * factor)
    expected += [None] * factors.count(None)
    assert None in expected
    whole = db.query(sort=sort)
    assert [result.load_factor for result in whole] == expected
    for size in (37, len(expected) - 1):
        starts = range(0, len(expected) + size, size)
        pages = [db.query(sort=sort, limit=size, offset=start) for start in starts]
        assert [result for page in pages for result in page] == list(whole)


@pytest.mark.parametrize("walk", [1, 5, 60, 1000])
@pytest.mark.parametrize(
    "question",
    [
        {"plies": "..24"},
        {"plies": 24, "load_ratio": "0.3.."},
        {"plies": 48, "angles": "0 45 90"},
        {"thickness": "..4"},
        {"load_ratio": "0.3..", "sort": "-load_factor"},
        {"plies": 24, "sort": "load_factor"},
        {"a": "1..", "sort": "-plies,nx"},
    ],
    ids=str,
)
def test_pages_are_the_same_however_late_the_matches_come(db, monkeypatch, walk, question):
    monkeypatch.setattr(paging, "SHORT_WALK", walk)
    monkeypatch.setattr(paging, "LONG_WALK", 4 * walk)
    whole = db.query(**question)
    pages = [db.query(**question, limit=7, offset=start) for start in range(0, len(whole) + 7, 7)]
    assert len(pages) > 3
    assert [result for page in pages for result in page] == list(whole)


def test_pages_stay_right_when_a_stopped_campaign_gains_results(sqlite_url, tmp_path, monkeypatch):
    """Its later results then lie further from their positions than was noted when it stopped."""
    monkeypatch.setattr(paging, "SHORT_WALK", 1)
    whole = f"sqlite:///{tmp_path}/whole.db"
    stock(whole, tmp_path, ["grid"])
    with plysweep.connect(sqlite_url, create=True) as db:
        db.merge(whole)
        sql(sqlite_url, "DELETE FROM entries WHERE position BETWEEN 3 AND 40")
        sql(sqlite_url, "DELETE FROM results WHERE pk NOT IN (SELECT result_pk FROM entries)")
        assert sql(sqlite_url, "SELECT key_offset FROM campaigns") == [{"key_offset": 1}]
        db.merge(whole)
        ids = [row.id for row in db.query()[10:20]]
        monkeypatch.setattr(paging, "_INDEXED", set())
        assert [row.id for row in db.query(id=ids, limit=3)] == ids[:3]
    assert sql(sqlite_url, "SELECT key_offset FROM campaigns")[0]["key_offset"] > 1


def test_sorting_by_several_fields(db):
    found = db.query(campaign="grid", sort=["-plies", "a,load-ratio"])
    order = [(-result.plies, result.a_mm, result.load_ratio) for result in found]
    assert order == sorted(order)


def test_groups_count_each_scenario_once(db, optima):
    groups = db.query(campaign=["grid", "overlap"], group_by="plies,angles", sort="-plies")
    assert [(group.plies, len(group.angles)) for group in groups] == [
        (48, 5),
        (48, 3),
        (24, 5),
        (24, 3),
    ]
    for group in groups:
        wanted = ("grid", group.plies, " ".join(map(str, group.angles)))
        rows = [r for r in optima if (r["campaign"], r["plies"], r["angles"]) == wanted]
        factors = [row["load_factor"] for row in rows]
        assert group.scenarios == len(rows) == 22
        assert (group.load_factor_min, group.load_factor_max) == (min(factors), max(factors))
        assert group.load_factor_mean == pytest.approx(mean(factors))
        [best] = [row for row in rows if row["id"] == group.best_id]
        assert (best["load_factor"], best["layup"]) == (max(factors), group.best_layup)


def test_neighbouring_ratios_with_one_layup_merge(db, optima):
    expected = []
    rows = [row for row in optima if row["campaign"] == "grid"]
    rows.sort(key=lambda r: (r["a_mm"], r["plies"], len(r["angles"].split()), r["load_ratio"]))
    for row in rows:
        series = [row["a_mm"], row["plies"], row["angles"], row["layup"]]
        if expected and expected[-1][:4] == series:
            expected[-1][5:] = [row["load_ratio"], expected[-1][6] + 1]
        else:
            expected.append([*series, row["load_ratio"], row["load_ratio"], 1])
    assert len(expected) < len(rows)
    bands = db.query(campaign="grid,overlap", by_load_ratio=True)
    found = [
        [
            b.a_mm,
            b.plies,
            " ".join(map(str, b.angles)),
            b.layup,
            b.load_ratio_from,
            b.load_ratio_to,
            b.scenarios,
        ]
        for b in bands
    ]
    assert found == expected


@pytest.mark.parametrize(
    ("filters", "hint"),
    [
        ({"campaign": "grid", "load_ratio": 0.25}, "load_ratio = 0.25: 0.2; 0.3"),
        ({"campaign": "grid", "a": "15 in"}, "a = 15 in: 127 mm; 508 mm"),
        ({"campaign": "gird"}, "campaign = gird: grid"),
        ({"plies": 999, "a": "9 m"}, r"plies = 999: 48\n.*a = 9 m: 762 mm"),
        ({"label": "%"}, "label = %"),
    ],
)
def test_no_match_names_the_nearest_values(db, filters, hint):
    with pytest.warns(PlysweepWarning, match=hint):
        found = db.query(**filters)
    assert len(found) == 0
    assert "load_factor" in found.to_pandas().columns


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"load_ration": 0.3}, "Did you mean load_ratio"),
        ({"sort": "id; DROP TABLE results"}, "no field"),
        ({"limit": -1}, "whole number"),
        ({"group_by": "plies", "sort": "a"}, "sorted by plies"),
        ({"by_load_ratio": True, "sort": "a"}, "own order"),
    ],
)
def test_bad_questions_are_explained(db, arguments, message):
    with pytest.raises(InputError, match=message):
        db.query(**arguments)
