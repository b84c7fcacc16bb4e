"""A classical result never misleads: its refined factor, its signs, and `holds`."""

import pytest

import plysweep
from plysweep.scenario.fields import parse_angles
from plysweep.solver.layup_buckling import refined_buckling, with_shear_reversed
from plysweep.solver.solving import solve
from tests.support import chance, plain
from tests.support.chance import draws, with_settings

SHEARED = {"material": "graphite-epoxy", "a": "300 mm", "b": "120 mm", "Nxy": "150 N/mm"}


def random_result(draw, options):
    options = [*options, *draw.sample(chance.OPTIONS[2:], draw.randint(0, 2))]
    scenario = chance.scenario(draw, options, plies=4 * draw.randint(1, 10) + ("odd" in options))
    scale = 10 ** draw.uniform(-0.4, 0.6)
    scenario = scenario._replace(a=scenario.a * scale, b=scenario.b * scale)
    scenario = with_settings(scenario, tolerance=1e-4, method=draw.choice(["spt", "certified"]))
    return scenario, solve(scenario)


def test_the_estimate_of_a_closed_form_plate_is_within_half_a_per_cent():
    checked = 0
    for draw in draws("estimate", 120):
        scenario, found = random_result(draw, [])
        if found.buckling_factor:
            full = refined_buckling(scenario, parse_angles(found.ply_angles)).factor
            assert found.refined_buckling_factor == pytest.approx(full, rel=5e-3), scenario
            checked += 1
        else:
            assert found.refined_buckling_factor is None
    assert checked > 60


def test_with_shear_or_other_edges_no_layup_is_weaker_than_its_mirror_image():
    mirrored = leaning = 0
    for draw in draws("mirror", 50):
        scenario, found = random_result(
            draw, draw.choice([["shear"], ["edges"], ["shear", "edges"]])
        )
        if not found.buckling_factor:
            continue
        stack = parse_angles(found.ply_angles)
        assert plain.is_legal(scenario.rules, stack), scenario
        full = refined_buckling(scenario, stack).factor
        assert found.refined_buckling_factor == pytest.approx(full, rel=5e-3), scenario
        mirror = [angle if angle == 90 else -angle for angle in stack]
        if plain.is_legal(scenario.rules, mirror):
            assert refined_buckling(scenario, mirror).factor <= full * (1 + 3e-4), scenario
            mirrored += 1
        if found.reversed_shear_factor:
            reverse = refined_buckling(with_shear_reversed(scenario), stack).factor
            assert found.reversed_shear_factor == pytest.approx(reverse, rel=5e-3), scenario
            leaning += 1
    assert mirrored > 15
    assert leaning > 5


@pytest.mark.parametrize("shear", [[], ["shear"]])
def test_holds_is_right_when_the_real_plate_is_a_hair_from_buckling(shear):
    decided = 0
    for draw in draws("hair", 24):
        scenario, found = random_result(draw, shear)
        if not found.buckling_factor:
            continue
        scenario = with_settings(scenario, criterion="none")
        stack = parse_angles(solve(scenario).ply_angles)
        margin = draw.choice([0.9995, 1.0005])
        scale = refined_buckling(scenario, stack).factor / margin
        found = solve(
            scenario._replace(loads=tuple(n._make(scale * x for x in n) for n in scenario.loads))
        )
        if parse_angles(found.ply_angles) == stack and found.load_factor >= 1:
            assert found.refined_buckling_factor == pytest.approx(margin, abs=4e-4), scenario
            decided += 1
    assert decided > 6


def test_a_classical_layup_that_only_the_real_plate_fails_says_what_to_do():
    panel = {"material": "graphite-epoxy", "a": "300 mm", "b": "100 mm", "plies": "minimum"}
    panel |= {"Nx": "1540 N/mm", "criterion": "none"}
    classical, real = plysweep.optimize(**panel), plysweep.optimize(**panel, theory="refined")
    assert classical.refined_buckling_factor < 1 < classical.load_factor
    assert not classical.holds
    assert 'theory = "refined"' in classical.warnings[0]
    assert (real.holds, real.status, real.strength_factor) == (True, "optimal", None)
    assert real.plies > classical.plies


def test_a_layup_that_gains_by_reversed_shear_is_not_said_to_lean_on_it():
    plate = SHEARED | {"Nx": "900 N/mm", "criterion": "none"}
    weak, strong = (plysweep.analyze(f"[{sign}45_5/0_3/90]s", **plate) for sign in "+-")
    for found in (weak, strong):
        assert found.reversed_shear_factor < 0.9 * found.load_factor
    assert weak.reversed_shear_factor > weak.refined_buckling_factor
    assert not any("leans" in text for text in weak.warnings)
    assert any("leans" in text for text in strong.warnings)


def test_a_layup_that_leans_on_its_shear_gives_the_reversed_factor_and_warns():
    one_way = plysweep.optimize(**SHEARED, plies=16, theory="refined", criterion="none")
    reverse = plysweep.analyze(one_way.layup, **SHEARED | {"Nxy": "-150 N/mm"}, theory="refined")
    assert one_way.reversed_shear_factor == pytest.approx(reverse.buckling_factor, rel=5e-3)
    assert reverse.buckling_factor < 0.8 * one_way.load_factor
    assert any("reversed" in text for text in one_way.warnings)
    cases = {"Nxy": None, "cases": [{"Nxy": "150 N/mm"}, {"Nxy": "-150 N/mm"}]}
    both_ways = plysweep.optimize(**SHEARED | cases, plies=16, theory="refined", criterion="none")
    assert both_ways.warnings == ()


def test_buckling_alone_under_tension_has_no_load_factor():
    pulled = SHEARED | {"Nxy": None, "Nx": "-5 N/mm", "sign": "compression-positive"}
    for theory in ("classical", "refined"):
        with pytest.raises(plysweep.InputError, match="compress in no direction"):
            plysweep.optimize(**pulled, plies="minimum", criterion="none", theory=theory)
        with pytest.raises(plysweep.InputError, match="compress in no direction"):
            plysweep.analyze("[±45]s", **pulled, criterion="none", theory=theory)
