"""The proof search against a list of every layup, on seeded random scenarios.

Set PROPERTY_SCALE to run that many times more of them.
"""

import itertools
from unittest import mock

import pytest

import plysweep
from benchmarks.solver_peers import highs
from plysweep.laminate.materials import Material
from plysweep.scenario import LoadCase, Rules, Scenario, Settings
from plysweep.scenario.fields import parse_angles
from plysweep.solver import analysis
from plysweep.solver.branch_and_bound import proof
from plysweep.solver.solving import solve
from tests.support import chance, plain
from tests.support.chance import draws, with_settings


def needs_ritz(scenario):
    return scenario.edges != "SSSS" or any(load.nxy for load in scenario.loads)


def brute_force(scenario, plies):
    """The Ritz factor of one layup is the product's; test_ritz.py checks it against others'."""
    return plain.best_factor(
        scenario, plies, analysis.load_factor if needs_ritz(scenario) else None
    )


def is_legal(scenario, found):
    return plain.is_legal(scenario.rules, parse_angles(found.ply_angles), scenario.material.woven)


def check(scenario):
    """Gives whether there was a legal layup."""
    best, found = brute_force(scenario, scenario.plies), solve(scenario)
    if best is None:
        assert (found.status, found.layup) == ("infeasible", None), scenario
        assert found.message
        return False
    with mock.patch.object(proof, "FIRST_SPLITS", -1):  # small searches seldom enumerate a box
        assert solve(scenario).load_factor == pytest.approx(found.load_factor, rel=1e-5), scenario
    noise = 2e-4 if needs_ritz(scenario) else 1e-10  # a Ritz factor is converged to that
    assert found.status == "optimal", scenario
    assert is_legal(scenario, found), scenario
    assert found.load_factor == pytest.approx(best, rel=1e-9 + noise), scenario
    assert best * (1 - noise) <= found.upper_bound <= found.load_factor * (1 + 1e-9), scenario
    for changes in ({"effort": 1}, {"effort": 300}, {"effort": 2000}, {"tolerance": 0.05}):
        cut = solve(with_settings(scenario, **changes))
        assert is_legal(scenario, cut), scenario
        assert cut.load_factor <= best * (1 + noise), scenario
        assert cut.upper_bound >= best * (1 - noise), (scenario, changes)
        proven = cut.upper_bound <= cut.load_factor * (1 + cut.tolerance)
        assert cut.status == ("optimal" if proven else "feasible")
    return True


def small(draw, options):
    return chance.scenario(draw, options, 1500 if {"shear", "edges"} & set(options) else 17_000)


def test_plain_scenarios():
    assert sum(check(small(draw, ())) for draw in draws("plain", 120)) > 60


@pytest.mark.parametrize("option", chance.OPTIONS)
def test_each_option_alone(option):
    assert sum(check(small(draw, [option])) for draw in draws(option, 24)) >= 5


def test_options_together():
    combinations = [
        (draw, draw.sample(chance.OPTIONS, draw.randint(2, 5))) for draw in draws("mix", 150)
    ]
    assert sum(check(small(draw, options)) for draw, options in combinations) > 40


@pytest.mark.parametrize("option", chance.ALLOWABLES)
def test_each_allowable_with_other_options(option):
    found = 0
    for draw in draws(option, 90 if option == "woven" else 12):
        options = [option, *draw.sample(chance.OPTIONS + chance.ALLOWABLES, draw.randint(0, 3))]
        found += check(chance.scenario(draw, options, 1100))
    assert found >= 5


def test_an_odd_laminate_gets_no_cut_from_counts_without_a_centre_ply():
    ply = Material(
        258379.0, 7131.6, 6745.4, 0.3006, 0.16876, Xt=2105.0, Xc=955.4, Yt=80.92, Yc=114.6, S=60.75
    )
    loads = (LoadCase(65.95, 102.16, -74.85), LoadCase(187.32, 102.06, -163.81))
    settings = Settings(criterion="tsai-wu", safety_factor=1.961, tolerance=1e-9)
    assert check(Scenario(ply, 19.915, 34.321, 7, loads, settings=settings))


def test_a_price_that_gives_buckling_no_weight_sets_no_ceiling():
    """With no first layup, the threshold starts far under every factor."""
    ply = Material(255352.8, 12123.5, 4451.1, 0.368, 0.2177, (0.015, 0.0143, 0.0151))
    loads, rules = (LoadCase(109.16, 169.19),), Rules((0.0, 90.0), 3)
    settings = Settings(safety_factor=1.772, tolerance=1e-9)
    assert check(Scenario(ply, 585.92, 174.97, 19, loads, rules=rules, settings=settings))


def test_a_search_cut_short_is_proven_when_its_simpler_layup_reaches_the_bound():
    ply = Material(234592.7, 9217.0, 5189.1, 0.2751, 0.25256, (0.0129, 0.01965, 0.0276))
    loads, rules = (LoadCase(-3.218, 188.1, 0.0),), Rules((22.5, 90.0), 100)
    settings = Settings(safety_factor=1.503, tolerance=1e-9)
    assert check(Scenario(ply, 383.1, 108.45, 15, loads, rules=rules, settings=settings))


def test_splitting_and_listing_agree_on_large_laminates_with_every_option(monkeypatch):
    """The two halves of the search bound the counts in different ways."""
    solved = 0
    for draw in draws("halves", 60):
        options = draw.sample([o for o in chance.OPTIONS if o != "edges"], draw.randint(1, 5))
        plies = 4 * draw.randint(3, 8) + ("odd" in options) * draw.choice([1, 3])
        scenario, factors = chance.scenario(draw, options, plies=plies), []
        for splits in (-1000, 10**9):
            monkeypatch.setattr(proof, "FIRST_SPLITS", splits)
            found = solve(scenario)
            assert found.status in ("optimal", "infeasible"), scenario
            assert not found.layup or plain.is_legal(scenario.rules, parse_angles(found.ply_angles))
            factors.append(found.load_factor or 0)
        assert factors[0] == pytest.approx(
            factors[1], rel=1e-5 if needs_ritz(scenario) else 2e-9
        ), scenario
        solved += bool(factors[0])
    assert solved > 20


def test_a_search_that_is_cut_short_says_so_and_keeps_a_true_bound():
    cut_short = 0
    for draw in draws("effort", 30):
        scenario = with_settings(
            chance.scenario(draw, plies=4 * draw.randint(6, 12)), tolerance=1e-4
        )
        full = solve(scenario)
        for effort in (1, 1000, 20_000) if full.layup else ():
            cut = solve(with_settings(scenario, effort=effort))
            assert cut.upper_bound >= full.load_factor, scenario
            assert cut.load_factor <= full.upper_bound, scenario
            assert (cut.status == "feasible") == ("effort" in (cut.message or ""))
            cut_short += cut.status == "feasible"
    assert cut_short > 20


@pytest.mark.parametrize("criterion", ["max-strain", "max-stress", "tsai-wu"])
def test_strength_bounds_under_shear_with_many_angles(criterion):
    """Too large to list by order; but a tiny plate does not buckle, so the counts are enough."""
    for draw in draws(criterion, 6):
        angles = sorted(draw.sample(range(5, 90, 5), 5))
        scenario = chance.scenario(
            draw, ["shear", criterion, draw.choice(["cases", "tension"])], plies=32
        )
        scenario = scenario._replace(a=1.0, b=1.0, rules=Rules(tuple(map(float, angles))))
        best = max(
            plain.strength(scenario, [ply for angle in pairs for ply in (angle, -angle) * 2])
            for pairs in itertools.combinations_with_replacement(angles, 8)
        )
        assert solve(scenario).load_factor == pytest.approx(best, rel=2e-9), scenario


def test_sizing_finds_the_fewest_plies():
    dips = spt_too_weak = 0
    for draw in draws("sizing", 40):
        options = draw.sample(chance.OPTIONS[2:], draw.randint(0, 2))
        scenario = chance.scenario(draw, options, 1100)
        best = {plies: brute_force(scenario, plies) or 0 for plies in range(1, scenario.plies + 1)}
        if not any(best.values()):
            continue
        scale = draw.choice([factor for factor in best.values() if factor]) * draw.uniform(
            0.9, 0.999
        )
        loads = tuple(load._make(scale * n for n in load) for load in scenario.loads)
        sizing = scenario._replace(plies=None, loads=loads)
        found = solve(sizing)
        fewest = min(plies for plies, factor in best.items() if factor >= scale)
        assert (found.status, found.plies) == ("optimal", fewest), scenario
        assert found.load_factor == pytest.approx(best[fewest] / scale, rel=1e-8)
        dips += best.get(fewest + 1, scale) < scale
        quick = solve(with_settings(sizing, method="spt"))
        assert quick.plies == fewest, scenario
        assert 1 <= quick.load_factor <= found.load_factor * (1 + 1e-9), scenario
        if quick.status == "optimal":
            assert quick.load_factor == pytest.approx(found.load_factor, rel=1e-8), scenario
        spt_too_weak += (quick.spt_load_factor or 1) < 1
    assert dips > 3, "some laminates should hold where one more ply does not"
    assert spt_too_weak, "at some of the counts that hold, SPT's own layup should not"


@pytest.mark.parametrize("option", chance.ALLOWABLES)
def test_sizing_with_each_allowable(option):
    sized = 0
    for draw in draws(f"sizing {option}", 5):
        scenario = chance.scenario(draw, [option, draw.choice(chance.OPTIONS[2:4])], 700)
        best = {plies: brute_force(scenario, plies) or 0 for plies in range(1, scenario.plies + 1)}
        if scale := max(best.values()) * draw.uniform(0.5, 0.999):
            loads = tuple(load._make(scale * n for n in load) for load in scenario.loads)
            found = solve(scenario._replace(plies=None, loads=loads))
            fewest = min(plies for plies, factor in best.items() if factor >= scale)
            assert (found.status, found.plies) == ("optimal", fewest), scenario
            sized += 1
    assert sized >= 3


def test_sizing_by_spt_passes_over_no_count_that_holds():
    plate = {"material": "graphite-epoxy", "a": "200 mm", "b": "100 mm", "Nx": "60 N/mm"}
    found = plysweep.optimize(**plate, load_ratio=0.5, plies="minimum", method="spt")
    assert (found.plies, found.status) == (14, "optimal")
    assert found.spt_load_factor < 1 < found.load_factor


def test_integer_programming_agrees_on_laminates_too_large_to_list():
    for draw in draws("highs", 12):
        scenario = chance.scenario(draw, plies=2 * draw.randint(9, 16))
        angles = (0.0, *sorted(map(float, draw.sample(range(5, 90, 5), 5))), 90.0)
        scenario = scenario._replace(rules=Rules(angles, draw.randint(2, 5)))
        scenario = with_settings(scenario, tolerance=1e-5)
        found, (factor, _) = solve(scenario), highs(scenario)
        assert found.status == "optimal"
        assert found.load_factor == pytest.approx(factor, rel=2e-5), scenario
        assert found.upper_bound >= factor * (1 - 1e-12), scenario
