"""The proof under the refined theory, against a list of every signed layup.

Set PROPERTY_SCALE to run that many times more scenarios.
"""

import json
from pathlib import Path
from unittest import mock

import pytest

import plysweep
from plysweep.scenario.fields import parse_angles
from plysweep.solver import analysis
from plysweep.solver.branch_and_bound import proof
from plysweep.solver.solving import solve
from tests.support import chance, plain, plain_refined
from tests.support.chance import draws, with_settings

NOISE = 2e-4  # a Ritz factor is converged to that
CASES = json.loads((Path(__file__).parents[2] / "data/refined-optima.json").read_text())["cases"]
OPTIONS = (*chance.OPTIONS, "soft", "none")


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['plies']} {case['edges']}")
def test_the_optima_of_a_separate_prototype(case):
    names = ("Nx", "Ny", "Nxy")
    loads = [{k: f"{n} N/mm" for k, n in zip(names, load, strict=True)} for load in case["loads"]]
    plate = {"material": "graphite-epoxy", "a": f"{case['a']} mm", "b": f"{case['b']} mm"}
    plate |= {"edges": case["edges"], "criterion": case["criterion"], "cases": loads}
    plate |= {"sign": "compression-positive"}
    search = {"plies": case["plies"], "angles": case["angles"], **case["rules"]}
    found = plysweep.optimize(**plate, **search, theory="refined")
    assert found.status == "optimal"
    assert found.load_factor == pytest.approx(case["optimum"], rel=3e-4)
    assert found.refined_buckling_factor == found.buckling_factor
    again = plysweep.analyze(found.layup, **plate, theory="refined")
    assert again.load_factor == pytest.approx(found.load_factor, rel=1e-7)
    theirs = plysweep.analyze(case["an_optimal_half"] + case["an_optimal_half"][::-1], **plate)
    assert theirs.refined_buckling_factor == pytest.approx(case["its_buckling_factor"], rel=NOISE)
    assert theirs.buckling_factor == pytest.approx(case["its_classical_buckling_factor"], rel=NOISE)


def small(draw, options, layups=4500):
    scenario = with_settings(chance.scenario(draw, options, layups), theory="refined")
    scenario = with_settings(scenario, tolerance=draw.choice([1e-4, 1e-4, 1e-9]))
    if "none" in options and "tension" not in options:
        scenario = with_settings(scenario, criterion="none")
    return with_settings(scenario, simple_support="soft" if "soft" in options else "hard")


def check(scenario):
    """Gives whether there was a legal layup."""
    best = plain_refined.best_factor(scenario, scenario.plies, analysis.load_factor)
    found = solve(scenario)
    if best is None:
        assert (found.status, found.layup) == ("infeasible", None), scenario
        return False
    with mock.patch.object(proof, "FIRST_SPLITS", -1):  # small searches seldom enumerate a box
        listed = solve(scenario)
    for each in (found, listed):
        assert each.status == "optimal", scenario
        assert each.load_factor == pytest.approx(best, rel=NOISE), scenario
    stack = parse_angles(found.ply_angles)
    assert found.load_factor == pytest.approx(analysis.load_factor(scenario, stack), rel=1e-7)
    cuts = [{"effort": 1}, {"effort": 3000}, {"tolerance": 0.05}]
    for each in (found, listed, *[solve(with_settings(scenario, **cut)) for cut in cuts]):
        angles = parse_angles(each.ply_angles)
        assert plain.is_legal(scenario.rules, angles, scenario.material.woven), scenario
        assert each.load_factor <= best * (1 + NOISE), scenario
        assert each.upper_bound >= best * (1 - NOISE), (scenario, each.effort)
        if each.status == "optimal":
            assert each.upper_bound <= each.load_factor * (1 + each.tolerance), scenario
    return True


@pytest.mark.parametrize("option", OPTIONS)
def test_each_option_with_and_without_shear(option):
    options = ([option, draw.choice(["shear", ""]), draw] for draw in draws(f"real {option}", 6))
    assert sum(check(small(draw, both)) for *both, draw in options) >= 1


@pytest.mark.parametrize("option", chance.ALLOWABLES)
def test_each_allowable_with_other_options(option):
    found = 0
    for draw in draws(f"real {option}", 20 if option == "woven" else 4):
        options = [option, draw.choice(["shear", ""]), *draw.sample(OPTIONS[1:-1], 1)]
        found += check(small(draw, options, 1100))
    assert found >= 1


def test_options_together():
    mixes = [(draw, draw.sample(OPTIONS, draw.randint(2, 5))) for draw in draws("real mix", 50)]
    assert sum(check(small(draw, options)) for draw, options in mixes) > 12


def test_splitting_and_listing_agree_on_laminates_too_large_to_list(monkeypatch):
    solved = 0
    for draw in draws("real halves", 16):
        options = ["shear", *draw.sample(chance.OPTIONS[2:], draw.randint(0, 2))]
        plies = 4 * draw.randint(4, 9) + ("odd" in options)
        scenario = chance.scenario(draw, options, plies=plies)
        scenario, found = with_settings(scenario, theory="refined", tolerance=1e-4), []
        for splits in (-1000, 10**9):
            monkeypatch.setattr(proof, "FIRST_SPLITS", splits)
            found.append(solve(scenario))
        if found[0].layup:
            assert [each.status for each in found] == ["optimal"] * 2, scenario
            assert found[0].load_factor == pytest.approx(found[1].load_factor, rel=NOISE), scenario
            assert solve(with_settings(scenario, effort=300)).upper_bound > found[0].load_factor * (
                1 - NOISE
            )
            solved += 1
    assert solved > 6


def to_size():
    for draw in draws("real sizing", 14):
        yield draw, small(draw, ["shear", *draw.sample(OPTIONS[1:], draw.randint(0, 1))], 1100)
    for option in chance.ALLOWABLES:
        yield from ((draw, small(draw, [option], 300)) for draw in draws(f"size {option}", 1))


def test_sizing_finds_the_fewest_plies():
    sized = 0
    for draw, scenario in to_size():
        best = {
            plies: plain_refined.best_factor(scenario, plies, analysis.load_factor) or 0
            for plies in range(1, scenario.plies + 1)
        }
        if not any(best.values()):
            continue
        scale = draw.choice([factor for factor in best.values() if factor]) * draw.uniform(
            0.9, 0.99
        )
        loads = tuple(load._make(scale * n for n in load) for load in scenario.loads)
        fewest = min(plies for plies, factor in best.items() if factor >= scale)
        sizing = scenario._replace(plies=None, loads=loads)
        found, quick = solve(sizing), solve(with_settings(sizing, method="spt"))
        assert (found.status, found.plies, quick.plies) == ("optimal", fewest, fewest), scenario
        assert found.load_factor == pytest.approx(best[fewest] / scale, rel=NOISE), scenario
        assert quick.load_factor >= 1, scenario
        sized += 1
    assert sized > 6
