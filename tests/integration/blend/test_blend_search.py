"""The blending search against a list of every combination, and against an independent checker."""

import itertools
import random
from dataclasses import replace

import pytest

from plysweep.errors import InputError
from plysweep.laminate.materials import BUILT_IN
from plysweep.scenario import LoadCase, Rules, Scenario, Settings
from plysweep.scenario.fields import parse_angles
from plysweep.solver.analysis import load_factor
from plysweep.solver.blend.panel import SizedPanel
from plysweep.solver.blend.ply_table import number_plies, with_outer_running_on
from plysweep.solver.blend.search import blend
from plysweep.solver.solving import solve, warm_up
from tests.support import plain, plain_blend, plain_refined

TAPE = BUILT_IN["T300/5208"]
CLOTH = replace(TAPE, E1=65e3, E2=62e3, nu12=0.05, Yt=700.0, Yc=600.0, woven=True)
STEPS = (0.0, 15.0, 30.0, 45.0, 60.0, 75.0, 90.0)
RULES = [
    Rules(),
    Rules(angles=STEPS, max_contiguous=None),
    Rules(min_fraction=0.1, outer=(45.0, -45.0)),
    Rules(ply_group=2),
    Rules(max_angle_step=45.0, max_contiguous=3),
    Rules(angles=(0.0, 30.0, 60.0, 90.0), outer=(30.0,), max_contiguous=2),
    Rules(angles=(30.0, 60.0)),
    Rules(max_contiguous=1),
]


def sized(scenarios):
    warm_up()
    stacks = [tuple(map(float, parse_angles(solve(each).ply_angles))) for each in scenarios]
    return [SizedPanel(*pair, proven=True) for pair in zip(scenarios, stacks, strict=True)]


def panel(chance, label, plies, rules, material=TAPE, shear=0.0, edges="SSSS", **settings):
    """Loaded so that it needs about `plies`."""
    a, b = chance.uniform(100, 400), chance.uniform(100, 400)
    loads = [
        LoadCase(chance.uniform(0.2, 1), chance.uniform(-0.3, 1), shear * chance.uniform(-1, 1))
        for _ in range(chance.randint(1, 2))
    ]
    settings = Settings(**{"criterion": "max-stress"} | settings)
    scenario = Scenario(material, a, b, None, tuple(loads), edges, rules, settings, str(label))
    classical = scenario._replace(settings=settings._replace(theory="classical"))
    scale = load_factor(classical, [45, -45, 0, 90, 90, 0, -45, 45]) * (plies / 8) ** 3
    loads = [LoadCase(*[scale * n for n in load]) for load in loads]
    if chance.random() < 0.4 and settings.criterion != "none":  # strength matters too
        loads.append(LoadCase(*chance.sample([-plies * chance.uniform(15, 35), 0.0], 2)))
    return scenario._replace(loads=tuple(loads))


def weight(scenarios, found):
    return sum(
        s.a * s.b * len(own.stack) for s, own in zip(scenarios, found.laminates, strict=True)
    )


def check(scenarios, found, pairs, max_drops, factor=plain_blend.factor):
    stacks, ids, _ = zip(*found.laminates, strict=True)
    plain_blend.check_ply_table(stacks, ids, pairs, max_drops)
    for scenario, stack in zip(scenarios, stacks, strict=True):
        assert plain.is_legal(scenario.rules, stack, scenario.material.woven)
        assert factor(scenario, stack) >= 1
    if max_drops is None and len({scenario.rules.outer for scenario in scenarios}) == 1:
        assert len({own[: len(scenarios[0].rules.outer)] for own in ids}) == 1


@pytest.mark.parametrize("seed", range(16))
def test_thin_structures_match_a_list_of_every_combination(seed):
    chance = random.Random(seed)
    rules = chance.choice([each for each in RULES if each.angles != STEPS])
    rules = rules._replace(angles=rules.angles[:3], min_fraction=0.0)
    count, max_drops = chance.randint(2, 3), chance.choice([None, None, 1, 2])
    max_drops = None if rules.ply_group == 2 else max_drops
    scenarios = [panel(chance, i, chance.uniform(4, 9), rules) for i in range(count)]
    every = list(itertools.combinations(range(count), 2))
    pairs = chance.choice([None, every[:2]])
    found = blend(sized(scenarios), pairs, max_drops, effort=400_000)
    check(scenarios, found, pairs, max_drops)
    most = max(len(own.stack) for own in found.laminates) + 1
    best = plain_blend.lightest(scenarios, pairs or every, max_drops, most)
    assert weight(scenarios, found) == pytest.approx(best)
    assert found.excess == 0


@pytest.mark.parametrize("max_drops", [None, 2])
def test_outer_plies_run_on_where_an_equal_ply_could_stand_in_for_one(max_drops):
    thin, thick = [(1, 45.0), (3, -45.0), (5, 0.0), (6, 0.0)], [(2, -45.0), (4, 45.0)]
    halves = [thin, sorted(thin + thick)]
    ids = number_plies(with_outer_running_on(halves, [8, 12], 2, [(0, 1)], max_drops), [8, 12], 1)
    assert (ids[0][:4], ids[1][:6]) == ((1, 2, 5, 6), (1, 2, 3, 4, 5, 6))
    assert with_outer_running_on(halves, [8, 12], 2, [(0, 1)], max_drops=1) == halves


def test_the_bound_is_never_above_the_list_even_where_it_is_cut_short():
    above_own = 0
    for seed in range(100, 104):
        chance = random.Random(seed)
        scenarios = [panel(chance, i, chance.uniform(5, 8), Rules()) for i in range(3)]
        panels = sized(scenarios)
        best = plain_blend.lightest(scenarios, [(0, 1), (0, 2), (1, 2)], 1, 10)
        above_own += best > sum(p.scenario.a * p.scenario.b * len(p.stack) for p in panels) + 1
        for effort in (1, 300, 3000):
            found = blend(panels, None, 1, effort)
            assert weight(scenarios, found) - found.excess <= best * (1 + 1e-12)
    assert above_own >= 2


@pytest.mark.parametrize("seed", range(16))
def test_random_structures_blend_keep_their_rules_and_hold(seed):
    chance, count = random.Random(seed), 9
    rules, material = RULES[seed % len(RULES)], CLOTH if seed in (8, 9, 10, 11) else TAPE
    criteria = ["none", "max-stress", "tsai-wu", "hashin", *["puck"] * (material is TAPE)]
    scenarios = [
        panel(
            chance,
            i,
            chance.uniform(12, 40),
            rules if seed < 12 or i % 3 else rules._replace(max_contiguous=4, min_fraction=0.0),
            material,
            criterion=chance.choice(criteria),
            buckling_safety_factor=chance.choice([1.0, 1.5]),
        )
        for i in range(count)
    ]
    pairs = chance.sample(list(itertools.combinations(range(count), 2)), 10) if seed % 3 else None
    max_drops = chance.choice([None, 2, 4])
    panels = sized(scenarios)
    found = blend(panels, pairs, max_drops, effort=60_000)
    check(scenarios, found, pairs, max_drops)
    alone = sum(p.scenario.a * p.scenario.b * len(p.stack) for p in panels)
    assert alone * (1 - 1e-12) <= weight(scenarios, found) - found.excess


@pytest.mark.parametrize("theory", ["classical", "refined"])
def test_panels_in_shear_hold_by_an_independent_ritz_solution(theory):
    chance, pairs = random.Random(5), [(0, 1), (1, 2), (2, 3)]
    scenarios = [
        panel(chance, i, plies, Rules(), shear=1.0, edges=edges, theory=theory)
        for i, (plies, edges) in enumerate([(14, "SSSS"), (18, "CSCS"), (19, "SSSS"), (25, "CCCC")])
    ]
    found = blend(sized(scenarios), pairs, effort=400_000)
    check(scenarios, found, pairs, None, load_factor)
    for scenario, own in zip(scenarios, found.laminates, strict=True):
        if theory == "refined":  # its few terms overstate the factor a little
            assert plain_refined.Model(scenario, 10).buckle(own.stack)[0] >= 1


def test_the_answer_does_not_depend_on_the_cores():
    chance, pairs = random.Random(1), list(itertools.pairwise(range(8)))
    panels = sized([panel(chance, i, chance.uniform(14, 24), RULES[1]) for i in range(8)])
    assert blend(panels, pairs, effort=100_000) == blend(panels, pairs, effort=100_000, jobs=3)


def test_unconnected_groups_are_solved_apart():
    chance = random.Random(2)
    outers = [(45.0, -45.0)] * 2 + [(0.0,)] * 2 + [(90.0,)]
    panels = sized([panel(chance, i, 12 + 3 * i, Rules(outer=o)) for i, o in enumerate(outers)])
    found = blend(panels, [(1, 0), (2, 3)], effort=100_000).laminates
    assert [own.group for own in found] == [1, 1, 2, 2, 3]
    assert [own.stack for own in found[2:4]] == [
        own.stack for own in blend(panels[2:4], [(0, 1)], effort=100_000).laminates
    ]
    assert found[4].stack == panels[4].stack
    assert max(found[1].ply_ids) < min(found[2].ply_ids)
    with pytest.raises(InputError, match=r"'0' has outer = \[45, -45\], and '2' has outer = \[0\]"):
        blend(panels)


def test_an_unproven_sizing_is_not_taken_for_a_bound():
    chance = random.Random(3)
    panels = sized([panel(chance, i, 12 + 6 * i, Rules()) for i in range(2)])
    padded = [p._replace(stack=(45.0, -45.0, *p.stack, -45.0, 45.0), proven=False) for p in panels]
    scenarios = [p.scenario for p in panels]
    assert weight(scenarios, blend(padded, effort=200_000)) == weight(scenarios, blend(panels))
    assert blend(padded[:1]).excess == pytest.approx(4 * scenarios[0].a * scenarios[0].b)


def test_rules_that_no_search_can_blend_are_named():
    chance = random.Random(4)
    sets = [(0.0, 30.0), (0.0, 60.0)]
    panels = sized([panel(chance, i, 14, Rules(angles=each)) for i, each in enumerate(sets)])
    with pytest.raises(InputError, match=r"(?s)Found no blend.*for '\d'.*the same angles"):
        blend(panels, effort=1000)


def test_ctrl_c_keeps_the_best_design():
    chance, pairs = random.Random(1), list(itertools.pairwise(range(8)))
    scenarios = [panel(chance, i, chance.uniform(14, 24), RULES[1]) for i in range(8)]

    def interrupt(done, _total):
        if done:
            raise KeyboardInterrupt

    found = blend(sized(scenarios), pairs, progress=interrupt)
    assert found.interrupted
    check(scenarios, found, pairs, None)
