"""`recommend` against every stored layup evaluated on every scenario by the textbook formulas."""

import pytest

from plysweep import InputError, PlysweepWarning
from tests.support.stocked import EIGHT, FOUR, textbook_factors


def angles_of(row):
    return tuple(map(int, row["ply_angles"].split()))


def shares(layup, rows):
    return {row["id"]: min(textbook_factors(layup, row)) / row["load_factor"] for row in rows}


def test_the_ranking_is_by_worst_share(db, optima):
    rows = [r for r in optima if (r["campaign"], r["plies"], r["angles"]) == ("grid", 48, EIGHT)]
    expected = {layup: shares(layup, rows) for layup in map(angles_of, rows)}
    ranking = db.recommend(campaign="grid", plies=48, angles=EIGHT)
    assert len(ranking) == len(expected) > 5
    worst = [each.worst_share for each in ranking]
    assert worst == pytest.approx(
        sorted((min(s.values()) for s in expected.values()), reverse=True)
    )
    for rank, each in enumerate(ranking, start=1):
        own = expected[each.ply_angles]
        assert (each.rank, each.scenarios) == (rank, 22)
        assert each.worst_share == pytest.approx(own[each.worst_id]) == min(own.values())
        assert each.mean_share == pytest.approx(sum(own.values()) / 22)
        least = min(min(textbook_factors(each.ply_angles, row)) for row in rows)
        assert each.load_factor_min == pytest.approx(least)


@pytest.mark.parametrize("limit", [0, 1, 3])
def test_a_limit_changes_nothing_but_the_length(db, limit):
    filters = {"campaign": "grid,overlap", "plies": 24, "angles": EIGHT}
    whole = db.recommend(**filters)
    assert whole[0].scenarios == 22
    assert db.recommend(limit=limit, **filters) == whole[:limit]


def test_only_layups_that_meet_every_scenarios_rules_are_offered(db):
    with pytest.warns(PlysweepWarning, match="rules do not allow"):
        ranking = db.recommend(campaign="grid,ruled", plies=48, a="20 in")
    assert ranking
    for each in ranking:
        assert each.ply_angles[:2] == (45, -45)
        assert set(each.ply_angles) == {0, 45, -45, 90}
        assert min(each.ply_angles.count(angle) for angle in (0, 45, -45, 90)) >= 0.2 * 48


def test_every_load_case_counts(db, optima):
    rows = [r for r in optima if (r["campaign"], r["angles"]) == ("panels", FOUR)]
    counts = [row["plies"] for row in rows]
    rows = [row for row in rows if row["plies"] == max(counts, key=counts.count)]
    for each in db.recommend(campaign="panels", angles=FOUR, plies=rows[0]["plies"]):
        factors = [
            min(textbook_factors(each.ply_angles, row | {"nx": float(nx), "ny": float(ny)}))
            for row in rows
            for nx, ny, _ in map(str.split, row["load_cases"].split(";"))
        ]
        assert each.load_factor_min == pytest.approx(min(factors))


def test_unproven_optima_are_owned_up_to(db):
    with pytest.warns(PlysweepWarning, match="No proven optimum"):
        db.recommend(campaign="shapes", method="spt", limit=1)


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        ({"campaign": "grid"}, "plies = 24, 48"),
        ({"campaign": "materials"}, "material = HSB 37103-01, T300/5208"),
        ({"status": "infeasible"}, "has a layup"),
    ],
)
def test_a_selection_that_no_one_layup_can_serve_is_refused(db, filters, message):
    with pytest.raises(InputError, match=message):
        db.recommend(**filters)
