"""Jing, Sun and Silberschmidt (2016), doi:10.1016/j.compstruct.2016.01.052.

Figures are printed to two decimals, and come from rounded constants: hence the 0.05.
"""

import pytest

import plysweep
from plysweep.campaign import build_scenario
from plysweep.laminate.notation import parse_layup
from plysweep.solver.solving import explain, spt_history
from tests.support.paper import CASES, PLATE, keywords, name, printed_factor

pytestmark = pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")
every_case = pytest.mark.parametrize("case", CASES, ids=name)


def near(value):
    return pytest.approx(value, abs=0.05)


@every_case
def test_the_printed_designs(case):
    plate = PLATE | {"load_ratio": case["load_ratio"]}
    printed = plysweep.analyze(case["printed_layup"], **plate, mode=case["printed_mode"])
    assert printed.buckling_factor == near(case["printed_buckling"])
    assert printed.strength_factor == near(case["printed_strength"])
    assert any("unsafe" in warning for warning in printed.warnings)
    true = plysweep.analyze(case["printed_layup"], **plate)
    assert true.buckling_factor == near(case["all_modes_buckling"])
    assert [true.mode_m, true.mode_n] == case["all_modes_mode"]


@every_case
def test_spt_at_the_printed_mode(case):
    found = plysweep.optimize(**keywords(case), method="spt", mode=case["printed_mode"])
    assert found.spt_evaluations <= 70
    assert (found.status, found.upper_bound) == ("feasible", None)
    if case["table"] == 3:
        assert found.buckling_factor == near(case["printed_buckling"])
        assert found.strength_factor == near(case["printed_strength"])
    elif case["case"] == 7:  # the one row that is not reached: docs/validation.md
        assert found.load_factor > 0.997 * printed_factor(case)
    else:
        assert found.load_factor > printed_factor(case) - 0.05


@every_case
@pytest.mark.parametrize("tolerance", [1e-4, 1e-9])
def test_the_optima_are_reached_and_proven(case, tolerance):
    for mode, key in ((None, "optimum"), (case["printed_mode"], "optimum_at_printed_mode")):
        found = plysweep.optimize(**keywords(case), mode=mode, tolerance=tolerance)
        assert found.status == "optimal"
        assert case[key] * (1 - tolerance) - 0.006 <= found.load_factor <= case[key] + 0.006
        assert case[key] - 0.006 <= found.upper_bound <= found.load_factor * (1 + tolerance)


def test_appendix_b_step_by_step():
    scenario, _ = build_scenario(**keywords(CASES[1]), mode=[3, 1])
    expected = [
        ("Step 1", "[0_24]s", 5906.23, 25600.00),
        ("Step 1", "[±45_12]s", 13640.46, 5952.00),
        ("Step 1", "[90_24]s", 12320.80, 8837.31),
        ("Steps 2-3", "[±45_12]s", 13640.46, 5952.00),
        ("Steps 2-3", "[±45_11/0_2]s", 13635.99, 6942.16),
        ("Steps 2-3", "[±45_9/45/0_2/-45/0_2]s", 13581.16, 8925.79),  # misprinted as 13581.19
        ("Steps 2-3", "[±45_8/45/0_4/-45/0_2]s", 13459.19, 10886.20),
        ("Steps 2-3", "[±45_7/0_2/45/0_4/-45/0_2]s", 13186.17, 12818.44),
        ("Steps 2-3", "[±45_6/0_4/45/0_4/-45/0_2]s", 12778.86, 14716.06),
        ("Step 4", "[±45_7/0_2/45/0_4/-45/0_2]s", 13186.17, 12818.44),
        ("Step 5", "[±45_6/90_2/0_2/45/0_4/-45/0_2]s", 13116.67, 12678.78),
        ("Step 11", "[±45_7/0_2/45/0_4/-45/0_2]s", 13186.17, 12818.44),
        ("Step 4", "[±45_6/0_4/45/0_4/-45/0_2]s", 12778.86, 14716.06),
        ("Steps 7-9", "[±45_6/45/0_3/-45/0_4/90/0_2]s", 12999.16, 13678.03),
        ("Steps 6, 10", "[±45_6/45/0_3/-45/0_4/90/0_2]s", 12999.16, 13678.03),
        ("Steps 7-9", "[±45_7/0_2/90/0_4/90/0_2]s", None, 12678.78),
        ("Step 11", "[±45_6/45/0_3/-45/0_4/90/0_2]s", 12999.16, 13678.03),
    ]
    for step, (phase, layup, buckling, strength) in zip(
        spt_history(scenario), expected, strict=True
    ):
        assert (step.phase, parse_layup(step.layup)) == (phase, parse_layup(layup))
        assert (step.buckling, step.strength) == (buckling and near(buckling), near(strength))
    assert explain(scenario)[-1] == "Evaluations: 10 of λcb, 11 of λcf."
