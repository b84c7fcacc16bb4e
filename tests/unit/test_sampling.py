"""Sobol and Latin-hypercube campaigns."""

import json
from collections import Counter

import numpy as np
import pytest
from scipy.stats import qmc

from plysweep.campaign import Campaign
from plysweep.errors import PlysweepError
from tests.support.campaign_files import load, refusal, scenarios

METHODS = ["sobol", "latin-hypercube"]


def sampled(method, count=64, seed=7):
    return {
        "sampling": f'{{ method = "{method}", count = {count}, seed = {seed} }}',
        "geometry.a": '{ from = "200 mm", to = "600 mm" }',
        "load.Nx": '{ from = "0 N/mm", to = "1 N/mm" }',
    }


def shares(found):
    return np.array([[(s.a - 200) / 400, s.loads[0].nx] for s in found])


@pytest.mark.parametrize("method", METHODS)
def test_each_stratum_of_each_range_has_one_point(tmp_path, method):
    points = shares(scenarios(tmp_path, sampled(method)))
    for column in points.T:
        assert sorted((column * 64).astype(int)) == list(range(64))
    assert abs(np.corrcoef(points.T)[0, 1]) < 0.4


def test_sobol_points_are_scipys_across_chunks(tmp_path):
    points = shares(scenarios(tmp_path, sampled("sobol", 2**14)))
    assert points == pytest.approx(qmc.Sobol(2, rng=7).random(2**14), abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_the_seed_alone_decides_the_points(tmp_path, method):
    campaign = load(tmp_path, sampled(method, 9000))
    stored = Campaign.from_json(campaign.to_json())
    assert list(stored.scenarios(8190, 8195)) == list(campaign.scenarios(8000))[190:195]
    other = load(tmp_path, sampled(method, 9000, seed=8))
    assert other.digest != campaign.digest
    assert next(other.scenarios()) != next(campaign.scenarios())


def test_ranges_are_sampled_on_their_steps_and_lists_are_crossed(tmp_path):
    more = {"geometry.plies": "{ from = 32, to = 56, step = 8 }", "method": '["spt", "certified"]'}
    more["layup.max_contiguous"] = "{ from = 3, to = 4 }"
    found = scenarios(tmp_path, sampled("sobol") | more)
    assert Counter(s.plies for s in found) == dict.fromkeys([32, 40, 48, 56], 32)
    assert Counter(s.rules.max_contiguous for s in found) == {3: 64, 4: 64}
    assert [s[:7] for s in found[:64]] == [s[:7] for s in found[64:]]


def test_a_machine_that_draws_other_points_refuses_the_work(tmp_path):
    stored = json.loads(load(tmp_path, sampled("sobol")).to_json())
    next(axis for axis in stored["axes"] if "points" in axis)["points"]["fingerprint"] = "other"
    with pytest.raises(PlysweepError, match="same versions"):
        next(Campaign.from_json(json.dumps(stored)).scenarios())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sampling": '{ method = "sobol", count = 8 }'}, "no range to sample"),
        ({"sampling": '{ method = "sobol" }'}, "sampling.count is missing"),
        ({"sampling": '{ method = "sobol", samples = 8 }'}, "Did you mean 'count'?"),
        ({"sampling": '{ method = "random", count = 8 }'}, "grid, sobol, latin-hypercube"),
        (sampled("sobol", 10**9), "from 1 to 2,097,152"),
        (sampled("sobol") | {"geometry.a": '{ from = "1 m", to = "900 m" }'}, "aspect ratio"),
    ],
)
def test_refusals(tmp_path, changes, message):
    assert message in refusal(tmp_path, changes)
