"""Bands and the best compromise, against a list of every layup."""

import itertools

import numpy as np
import pytest

from plysweep.errors import InputError
from plysweep.laminate.materials import BUILT_IN
from plysweep.scenario import LoadCase, Rules, Scenario, Settings
from plysweep.scenario.fields import parse_angles
from plysweep.solver.analysis import load_factor
from plysweep.solver.band_search import fewest_bands
from plysweep.solver.compromise import best_compromise
from plysweep.solver.joint_plate import Known, Target
from plysweep.solver.rules import rules_of
from plysweep.solver.solving import solve
from tests.support import chance, plain

OPTIONS = [
    (),
    ("odd", "tsai-wu"),
    ("min_fraction", "puck"),
    ("ply_group", "hashin"),
    ("outer", "max_angle_step"),
    ("woven",),
]


def target_of(scenario):
    found = solve(scenario)
    if not found.layup:
        return None
    stack, angles = (tuple(map(float, parse_angles(x))) for x in (found.ply_angles, found.angles))
    holds = min(found.load_factor, found.refined_buckling_factor or 1) >= 1
    rules = rules_of(scenario, scenario.rules._replace(angles=angles))
    return Target(scenario, Known(found.load_factor, stack, rules, holds))


def along_ratios(scenario, ratios, nxy=0.0):
    nx = abs(scenario.loads[0].nx)
    return [scenario._replace(loads=(LoadCase(nx, nx * r, nx * nxy),)) for r in ratios]


def textbook(scenario, stack):
    return min(plain.buckling(scenario, stack), plain.strength(scenario, stack))


def signed_layups(rules, plies):
    halves = itertools.product(plain.signed_angles(rules), repeat=plies // 2)
    return [half + half[::-1] for half in halves if plain.is_legal(rules, half + half[::-1])]


def fewest(serves):
    """By dynamic programming over a table [layup, scenario], which assumes nothing of greed."""
    least = [0]
    for stop in range(1, serves.shape[1] + 1):
        starts = [start for start in range(stop) if serves[:, start:stop].all(axis=1).any()]
        least.append(1 + min(least[start] for start in starts))
    return least[-1]


def check_bands(scenarios, layups, factor, within, slack=1e-7):
    table = np.array([[factor(each, stack) for each in scenarios] for stack in layups])
    best = table.max(axis=0)
    bands = fewest_bands(list(map(target_of, scenarios)), within, lambda _: None)
    counts = [fewest(table / best >= 1 - within + margin) for margin in (-slack, slack)]
    assert counts[0] <= len(bands) <= counts[1]
    assert [i for band in bands for i in range(band.start, band.stop)] == list(range(len(best)))
    for band in bands:
        stack = parse_angles(band.design.ply_angles)
        assert band.proven
        assert plain.is_legal(scenarios[0].rules, stack, scenarios[0].material.woven)
        for i in range(band.start, band.stop):
            assert factor(scenarios[i], stack) >= (1 - within - slack) * best[i]
    return len(bands)


@pytest.mark.parametrize("options", OPTIONS, ids="-".join)
def test_classical_bands_are_the_fewest(options):
    counts = []
    for draw in chance.draws(f"bands {options}", 4):
        base = chance.scenario(draw, options, layups=1500)
        if layups := plain.legal_layups(base.rules, base.plies, base.material.woven):
            scenarios = along_ratios(base, np.linspace(-0.4, 2, 9).tolist())
            counts.append(check_bands(scenarios, layups, textbook, draw.choice([0.002, 0.02, 0.1])))
    assert counts


@pytest.mark.parametrize(
    ("theory", "edges", "nxy"),
    [("refined", "SSSS", 0.0), ("refined", "SCSS", 0.4), ("classical", "CSCS", 0.5)],
)
def test_bands_by_the_ritz_method_are_the_fewest(theory, edges, nxy):
    [draw] = itertools.islice(chance.draws(f"ritz bands {theory} {edges}", 1), 1)
    ply, settings = BUILT_IN["graphite-epoxy"], Settings(theory=theory, tolerance=1e-5)
    base = Scenario(
        ply, draw.uniform(110, 160), 60.0, 8, (LoadCase(20.0),), edges, Rules(), settings
    )
    layups = (signed_layups if theory == "refined" else plain.legal_layups)(base.rules, 8)
    scenarios = along_ratios(base, [0, 0.3, 0.7, 1.5], nxy)
    assert check_bands(scenarios, layups, load_factor, 0.02, slack=3e-4) > 1


def test_layups_hold_where_the_optimum_does_if_that_takes_no_more_bands():
    ply, ratios = BUILT_IN["graphite-epoxy"], [0.5, 0.6, 0.7, 0.8]
    base = Scenario(ply, 600.0, 200.0, 24, (LoadCase(1.0),))
    weakest = solve(along_ratios(base, ratios)[-1])
    loaded = base._replace(loads=(LoadCase(weakest.refined_buckling_factor / 1.003),))
    targets = list(map(target_of, along_ratios(loaded, ratios)))
    assert all(target.optimum.holds for target in targets)
    [band] = fewest_bands(targets, 0.2, lambda _: None)
    assert all(target.holds(band.design) for target in targets)


def test_a_search_that_runs_out_of_effort_claims_nothing():
    rules = Rules(angles=(0.0, 15.0, 30.0, 45.0, 60.0, 75.0, 90.0))
    base = Scenario(BUILT_IN["graphite-epoxy"], 500.0, 170.0, 48, (LoadCase(100.0),), rules=rules)
    solved = map(target_of, along_ratios(base, [0, 0.3, 0.6, 1]))
    tired = [Target(chance.with_settings(t.scenario, effort=1), t.optimum) for t in solved]
    bands = fewest_bands(tired, 0.05, lambda _: None)
    assert not all(band.proven for band in bands)
    for band in bands:
        for target in tired[band.start : band.stop]:
            stack = parse_angles(band.design.ply_angles)
            assert textbook(target.scenario, stack) >= 0.949999 * target.optimum.factor


def check_compromise(scenarios, layups, factor, slack=1e-7):
    targets = list(map(target_of, scenarios))
    if None in targets:
        return 0
    woven = scenarios[0].material.woven
    allowed = [s for s in layups if all(plain.is_legal(e.rules, s, woven) for e in scenarios)]
    if not allowed:
        with pytest.raises(InputError, match="No layup meets the rules of all"):
            best_compromise(targets, lambda _: None)
        return 0

    def worst_share(stack):
        return min(factor(t.scenario, stack) / t.optimum.factor for t in targets)

    found = best_compromise(targets, lambda _: None)
    stack, best = parse_angles(found.design.ply_angles), max(map(worst_share, allowed))
    assert found.proven
    assert all(plain.is_legal(each.rules, stack, woven) for each in scenarios)
    assert worst_share(stack) == pytest.approx(found.worst_share, rel=slack)
    assert found.worst_share == pytest.approx(best, rel=slack)
    assert found.upper_bound >= best * (1 - slack)
    return 1


@pytest.mark.parametrize("options", OPTIONS, ids="-".join)
def test_the_compromise_is_the_best_over_unlike_plates_and_rules(options):
    checked = 0
    for draw in chance.draws(f"compromise {options}", 8):
        base = chance.scenario(draw, options, layups=1500)
        scenarios = [
            chance.with_settings(
                base._replace(
                    a=base.a * draw.uniform(0.5, 2), loads=chance.loads(draw, ("cases",))
                ),
                safety_factor=draw.uniform(1, 3),
                buckling_safety_factor=1.0,
            )
            for _ in range(4)
        ]
        runs = min(base.rules.max_contiguous or 9, draw.randint(2, 4))
        strict = base.rules._replace(max_contiguous=runs)
        scenarios[1] = scenarios[1]._replace(rules=strict)
        scenarios[2] = chance.with_settings(scenarios[2], criterion="none")
        layups = plain.legal_layups(strict, base.plies, base.material.woven)
        checked += check_compromise(scenarios, layups, textbook)
    assert checked


def test_the_compromise_joins_edges_and_theories():
    ply, exact = BUILT_IN["graphite-epoxy"], Settings(tolerance=1e-5)
    refined = exact._replace(theory="refined")
    scenarios = [
        Scenario(ply, 60.0, 90.0, 8, (LoadCase(20.0),), "SSSS", Rules(), exact),
        Scenario(ply, 90.0, 60.0, 8, (LoadCase(20.0, 5.0, 15.0),), "CSCS", Rules(), refined),
        Scenario(ply, 150.0, 60.0, 8, (LoadCase(20.0, 20.0),), "SCSC", Rules(), exact),
    ]
    assert check_compromise(scenarios, signed_layups(Rules(), 8), load_factor, slack=3e-4)


def test_two_criteria_are_refused():
    base = chance.scenario(next(chance.draws("criteria", 1)), plies=16)._replace(rules=Rules())
    targets = [target_of(chance.with_settings(base, criterion=c)) for c in ("hashin", "tsai-wu")]
    with pytest.raises(InputError, match="hashin, tsai-wu"):
        best_compromise(targets, lambda _: None)


def test_the_compromise_meets_rules_that_differ():
    ply, checked = BUILT_IN["graphite-epoxy"], 0
    layups = signed_layups(Rules((0.0, 30.0, 45.0, 90.0), max_contiguous=None), 8)
    choices = [
        Rules(),
        Rules((0.0, 30.0, 45.0), max_contiguous=2),
        Rules((30.0, 45.0, 90.0), max_contiguous=None),
        Rules(ply_group=2),
        Rules(min_fraction=0.1),
        Rules(max_angle_step=45.0),
        *[Rules(outer=outer) for outer in ((45.0,), (-45.0,), (45.0, -45.0), (0.0,))],
    ]
    tried = len(drawn := list(chance.draws("unlike rules", 40)))
    for draw in drawn:
        base = Scenario(ply, 0.0, 60.0, 8, (), settings=Settings(tolerance=1e-9))
        scenarios = [
            base._replace(a=draw.uniform(30, 200), loads=chance.loads(draw, ()), rules=rules)
            for rules in draw.sample(choices, 2)
        ]
        checked += check_compromise(scenarios, layups, textbook)
    assert 0.375 * tried < checked < tried
