"""`compare` against pairs made with a dictionary, from what each campaign is known to sweep."""

import numpy as np
import pytest

from plysweep import InputError
from tests.support.stocked import EIGHT, FOUR


def paired(optima, campaigns, field, baseline, value, same):
    rows = [row for row in optima if row["campaign"] in campaigns]
    before, after = (
        {tuple(row[name] for name in same): row for row in rows if row[field] == side}
        for side in (baseline, value)
    )
    return [(before[key], after[key]) for key in before if key in after]


def check(summary, pairs, measure="load_factor"):
    sign = 1 if measure == "load_factor" else -1
    gains = {(a["id"], b["id"]): sign * (b[measure] / a[measure] - 1) for a, b in pairs}
    values = np.array(list(gains.values()))
    assert (summary.measure, summary.pairs) == (measure, len(pairs))
    assert (summary.better, summary.worse) == (sum(values > 1e-4), sum(values < -1e-4))
    assert summary.better + summary.equal + summary.worse == summary.pairs
    assert summary.equal < summary.pairs
    expected = {
        "gain_min": values.min(),
        "gain_p10": np.quantile(values, 0.1, method="inverted_cdf"),
        "gain_median": np.median(values),
        "gain_mean": values.mean(),
        "gain_p90": np.quantile(values, 0.9, method="inverted_cdf"),
        "gain_max": values.max(),
    }
    assert {name: summary[name] for name in expected} == pytest.approx(expected, abs=1e-12)
    assert gains[summary.best_baseline_id, summary.best_id] == pytest.approx(values.max())
    assert gains[summary.worst_baseline_id, summary.worst_id] == pytest.approx(values.min())


def test_more_angles_and_no_scenario_counted_twice(db, optima):
    [summary] = db.compare("angles", campaign="grid,overlap")
    assert (summary.baseline, summary.value) == ((0, 45, 90), (0, 30, 45, 60, 90))
    assert summary.pairs == 44
    check(summary, paired(optima, ["grid"], "angles", FOUR, EIGHT, ["a_mm", "plies", "ny"]))


def test_a_chosen_baseline(db, optima):
    [summary] = db.compare("angles", baseline=[0, 30, 45, 60, 90], campaign="grid")
    check(summary, paired(optima, ["grid"], "angles", EIGHT, FOUR, ["a_mm", "plies", "ny"]))


def test_the_whole_database_finds_a_baseline_with_partners(db):
    assert sum(summary.pairs for summary in db.compare("angles", plies="24,48", a="5,20 in")) == 44


def test_every_value_gets_a_row_and_ny_follows_the_load_ratio(db, optima):
    summaries = db.compare("load_ratio", baseline=0.3, campaign="grid")
    assert [summary.value for summary in summaries] == [
        0,
        0.1,
        0.2,
        0.4,
        0.5,
        0.6,
        0.7,
        0.8,
        0.9,
        1,
    ]
    for each in summaries:
        same = ["a_mm", "plies", "angles"]
        check(each, paired(optima, ["grid"], "load_ratio", 0.3, each.value, same))


@pytest.mark.parametrize(
    ("campaign", "field", "baseline", "value", "same"),
    [
        ("grid", "a_mm", 127, 508, ["plies", "angles", "ny"]),
        ("grid", "aspect_ratio", 1, 4, ["plies", "angles", "ny"]),
        ("grid", "plies", 24, 48, ["a_mm", "angles", "ny"]),
        ("shapes", "b_mm", 100, 200, ["aspect_ratio", "nx", "load_ratio", "method"]),
        ("shapes", "nx", 100, 300, ["a_mm", "b_mm", "load_ratio", "method"]),
    ],
)
def test_derived_fields_follow_the_one_compared(db, optima, campaign, field, baseline, value, same):
    [summary] = db.compare(field, campaign=campaign)
    check(summary, paired(optima, [campaign], field, baseline, value, same))


def test_materials_by_load_factor_and_by_mass_when_sized(db, optima):
    fixed, sized = db.compare("material", baseline="T300/5208", campaign="materials")
    assert (fixed.baseline, fixed.value) == ("T300/5208", "HSB 37103-01")
    pairs = paired(optima, ["materials"], "material", fixed.baseline, fixed.value, ["ny", "sized"])
    check(fixed, [pair for pair in pairs if not pair[0]["sized"]])
    check(sized, [pair for pair in pairs if pair[0]["sized"]], "mass_kg")


def test_sized_panels_pair_whichever_case_governs(db, optima):
    pairs = paired(optima, ["panels"], "angles", "0 90", FOUR, ["label"])
    assert any(a["governing_case"] != b["governing_case"] for a, b in pairs)
    [summary] = db.compare("angles", campaign="panels")
    check(summary, pairs, "thickness_mm")


def test_what_the_rules_cost(db, optima):
    [summary] = db.compare("rules", campaign=["grid", "ruled"])
    assert summary.by == "min_fraction,outer"
    assert summary.gain_max <= 1e-4
    same = ["a_mm", "plies", "ny", "angles"]
    check(summary, paired(optima, ["grid", "ruled"], "min_fraction", 0, 0.2, same))


def test_a_pair_with_no_layup_is_counted_apart(db):
    [summary] = db.compare("min_fraction", campaign="impossible")
    assert (summary.pairs, summary.unsolved, summary.gain_max, summary.best_id) == (
        0,
        1,
        None,
        None,
    )


def test_spt_is_judged_from_certified_results_alone(db, optima):
    rows = [row for row in optima if row["campaign"] == "grid"]
    [summary] = db.compare("method", campaign="grid")
    assert (summary.baseline, summary.value) == ("spt", "certified")
    check(summary, [(row | {"load_factor": row["spt_load_factor"]}, row) for row in rows])


def test_spt_run_beside_certified_gives_the_same_pairs(db, optima):
    pairs = paired(optima, ["shapes"], "method", "spt", "certified", ["a_mm", "b_mm", "nx", "ny"])
    [summary] = db.compare("method", campaign="shapes")
    check(summary, [(spt | {"id": certified["id"]}, certified) for spt, certified in pairs])


def test_the_pairs_themselves(db, optima):
    expected = paired(optima, ["grid"], "plies", 24, 48, ["a_mm", "angles", "ny"])
    found = db.compare("plies", pairs=True, campaign="grid")
    assert {(pair.baseline_id, pair.before, pair.id, pair.after) for pair in found} == {
        (a["id"], a["load_factor"], b["id"], b["load_factor"]) for a, b in expected
    }
    gains = list(found.to_pandas().gain)
    assert gains == sorted(gains, reverse=True)


@pytest.mark.parametrize(
    ("by", "arguments", "message"),
    [
        ("layup", {"campaign": "grid"}, "not an input.*a, aspect_ratio, plies"),
        ("edges", {"campaign": "grid"}, "do not differ in edges"),
        ("outer", {"campaign": "grid,ruled"}, "also vary in .*min_fraction"),
        ("plies", {"campaign": "grid", "baseline": 32}, "one of: 24; 48"),
    ],
)
def test_impossible_comparisons_say_what_would_work(db, by, arguments, message):
    with pytest.raises(InputError, match=message):
        db.compare(by, **arguments)
