"""Every layup that is returned is legal, and has the factors that plain NumPy gives it."""

import math
import random

import pytest

import plysweep
from plysweep.laminate.notation import parse_layup
from plysweep.scenario import Rules
from plysweep.scenario.fields import parse_angles
from plysweep.solver.rules import violation
from plysweep.solver.solving import solve, spt_history
from tests.support import chance, plain
from tests.support.paper import PLATE


@pytest.mark.parametrize("method", ["spt", "certified"])
def test_random_scenarios(method):
    solved = 0
    for seed in range(250):
        draw = random.Random(seed)
        options = draw.sample(chance.OPTIONS[2:6], draw.randint(0, 2))
        scenario = chance.scenario(draw, options, plies=2 * draw.randint(1, 36))
        scenario = scenario._replace(
            settings=scenario.settings._replace(method=method, tolerance=1e-4)
        )
        found = solve(scenario)
        if found.status == "infeasible":
            assert found.message
            continue
        solved += 1
        stack = parse_angles(found.ply_angles)
        assert len(stack) == scenario.plies
        assert parse_layup(found.layup) == stack
        assert plain.is_legal(scenario.rules, stack), scenario
        buckling, strength = plain.buckling(scenario, stack), plain.strength(scenario, stack)
        assert (found.buckling_factor or math.inf) == pytest.approx(buckling, rel=1e-10), scenario
        assert found.strength_factor == pytest.approx(strength, rel=1e-10), scenario
        assert found.load_factor == pytest.approx(min(buckling, strength), rel=1e-10)
        d = plain.a_and_d(scenario.material, stack)[1]
        assert found.nemeth_gamma == pytest.approx(
            d[0, 2] / (d[0, 0] ** 3 * d[1, 1]) ** 0.25, abs=1e-10
        )
        assert found.nemeth_delta == pytest.approx(
            d[1, 2] / (d[0, 0] * d[1, 1] ** 3) ** 0.25, abs=1e-10
        )
        first = parse_layup(found.spt_layup)  # SPT finds a layup wherever there is one
        assert plain.is_legal(scenario.rules, first), scenario
        expected = min(plain.buckling(scenario, first), plain.strength(scenario, first))
        assert found.spt_load_factor == pytest.approx(expected, rel=1e-10)
        assert found.spt_load_factor <= found.load_factor
    assert solved > 180


def test_the_rule_checker_agrees_with_the_plain_one():
    legal = 0
    for seed in range(4000):
        draw = random.Random(seed)
        rules = chance.rules(draw, draw.sample(chance.OPTIONS[7:], draw.randint(0, 2)), 3)
        half = [*rules.outer, *draw.choices(plain.signed_angles(rules), k=draw.randint(1, 4))]
        stack = half + half[::-1][draw.randint(0, 1) :]
        assert (violation(rules, stack) is None) == plain.is_legal(rules, stack), (rules, stack)
        legal += violation(rules, stack) is None
    assert legal > 300


@pytest.mark.parametrize("angles", [[0, 45, 90], range(0, 91, 15)])
def test_signs_leave_so_little_twist_that_it_costs_under_two_thousandths(angles):
    for ratio in (0.0, 0.25, 0.5, 1.0):
        plate = PLATE | {"load_ratio": ratio}
        found = plysweep.analyze(plysweep.optimize(**plate, plies=24, angles=angles).layup, **plate)
        assert found.anisotropic_buckling_factor > 0.998 * found.buckling_factor


@pytest.mark.parametrize(("aspect", "ratio", "angle"), [(1, 0, 45), (0.3, 0, 0), (1, 1, 45)])
def test_auto_angles_are_built_round_the_best_angle_for_buckling(aspect, ratio, angle):
    plate = PLATE | {"a": f"{5 * aspect} in"}
    found = plysweep.optimize(**plate, plies=32, load_ratio=ratio, angles="auto")
    assert found.auto_angles
    assert angle in found.angles
    assert found.angles == (0, 45, 90)


def test_auto_angles_on_random_plates():
    for seed in range(20):
        draw = random.Random(seed)
        scenario = chance.scenario(draw, plies=2 * draw.randint(4, 20))._replace(rules=Rules(None))
        found = solve(scenario._replace(settings=scenario.settings._replace(method="spt")))
        best = max(range(91), key=lambda t, s=scenario: plain.buckling(s, [t, -t, -t, t]))
        angles = parse_angles(found.angles)
        assert {best, 90 - best, abs(best - 45), min(best + 45, 135 - best)} <= set(angles)
        assert plain.is_legal(Rules(angles), parse_angles(found.ply_angles))


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"angles": [45], "plies": 50}, "multiple of 4"),
        ({"angles": [0], "plies": 16}, "no other angle"),
        ({"max_contiguous": 1}, "odd ply count"),
        ({"ply_group": 2, "plies": 50}, "multiple of 4"),
        ({"min_fraction": 0.3}, "over 100%"),
        ({"min_fraction": 0.1, "angles": [0, 45]}, "near 90°"),
        ({"outer": "±30"}, "30° is not in `angles`"),
        ({"outer": "±45", "max_angle_step": 45}, "max_angle_step"),
        ({"outer": "0_5"}, "max_contiguous"),
        ({"outer": "±45_3", "plies": 8}, "do not fit"),
        ({"angles": [0, 90], "max_angle_step": 45}, "max_angle_step = 45"),
        ({"ply_group": 2, "max_angle_step": 45}, "ply_group = 2 and max_angle_step = 45"),
        ({"plies": "minimum", "Nx": "1e7 N/mm"}, "1000 plies"),
        ({"plies": "minimum", "min_fraction": 0.3}, "over 100%"),
        ({"plies": "minimum", "angles": [45], "max_angle_step": 45}, "max_angle_step = 45"),
    ],
)
@pytest.mark.parametrize("method", ["spt", "certified"])
def test_rules_that_contradict_each_other_give_the_reason(values, reason, method):
    found = plysweep.optimize(**PLATE | {"plies": 48, "method": method} | values)
    assert (found.status, found.layup, found.load_factor) == ("infeasible", None, None)
    assert reason in found.message


def test_where_spt_cannot_meet_the_rules_its_fields_are_empty_and_the_search_goes_on():
    for method in ("spt", "certified"):
        found = plysweep.optimize(**PLATE, plies=48, max_angle_step=45, method=method)
        assert (found.spt_layup, found.spt_load_factor, found.spt_evaluations) == (None, None, None)
        assert found.status == "optimal"
        assert plain.is_legal(Rules(max_angle_step=45), found.ply_angles)


def test_cases_that_the_paper_leaves_open():
    draw = random.Random(1)
    base = chance.scenario(draw, plies=24)._replace(rules=Rules())
    base = base._replace(
        settings=base.settings._replace(method="spt"),
        loads=(base.loads[0]._make((50.0, 0.0, 0.0)),),
    )

    def phases(scenario):
        assert plain.is_legal(scenario.rules, parse_angles(solve(scenario).ply_angles))
        return [(step.phase, step.note) for step in spt_history(scenario)]

    crossed_at_once = phases(base._replace(a=5000.0, b=5000.0))
    assert crossed_at_once[3] == ("Steps 2-3", "λcf ≥ λcb")
    assert ("Step 4", "Seq1") not in crossed_at_once
    never_cross = phases(base._replace(a=3.0, b=3.0))
    assert ("Step 4", "Seq2") not in never_cross
    none_between = phases(base._replace(a=80.0, b=80.0, rules=Rules((0.0, 45.0))))
    assert not {"Step 5", "Steps 7-9"} & {phase for phase, _ in none_between}
    best_for_both = solve(base._replace(a=30.0, b=300.0))
    assert parse_angles(best_for_both.ply_angles).count(0) == 20  # all that contiguity allows
    assert parse_angles(solve(base._replace(plies=2)).ply_angles) in {(0, 0), (90, 90)}


@pytest.mark.parametrize(
    "values",
    [
        {"plies": 200, "angles": range(0, 91, 15), "max_contiguous": 3, "max_angle_step": 45},
        {"plies": 400, "min_fraction": 0.25, "max_angle_step": 45, "outer": "45"},
        {"plies": 1000, "max_contiguous": 2, "outer": "0/90"},
        {"plies": 1000, "angles": range(0, 91, 15), "ply_group": 2, "min_fraction": 0.2},
    ],
)
def test_thick_laminates_with_tight_rules_get_a_layup(values):
    """A careless order runs out of plies to part the runs."""
    found = plysweep.optimize(**PLATE, load_ratio=0.5, effort=5_000_000, **values)
    rules = Rules(*(getattr(found, name) for name in Rules._fields))
    assert plain.is_legal(rules, found.ply_angles)
    assert found.upper_bound < 1.04 * found.load_factor
