"""With many load cases, the answer is that of checking every one."""

import math

import numpy as np
import pytest

import plysweep
from plysweep.laminate import load_hull
from plysweep.laminate.buckling import classical, loads, screening
from plysweep.scenario import LoadCase
from plysweep.scenario.fields import parse_angles
from plysweep.solver.analysis import analyze_layup
from plysweep.solver.case_figures import NEAREST, buckling_by_case
from plysweep.solver.layup_buckling import classical_buckling, layup_buckling, refined_buckling
from plysweep.solver.solving import solve
from tests.support import chance, plain
from tests.support.chance import with_settings

CLOUDS = ("box", "ellipsoid", "plane", "line", "repeats", "tension")


def cloud(draw, kind, count, shear):
    """Loads that fill a box, are all on their hull, are flat, or hardly compress."""
    sizes = np.array([draw.uniform(50, 200), draw.uniform(20, 200), shear * draw.uniform(20, 200)])
    rows = np.array([[draw.uniform(-1, 1) for _ in range(3)] for _ in range(count)])
    rows[:, 2] *= shear
    if kind == "ellipsoid":
        rows /= np.linalg.norm(rows, axis=1)[:, None]
    elif kind == "plane":
        rows[:, 1] = 0.3 * rows[:, 0]
    elif kind == "line":
        rows = rows[:, :1] * rows[0]
    elif kind == "repeats":
        rows = rows[[draw.randrange(12) for _ in range(count)]]
    elif kind == "tension":
        rows[:, :2] -= 0.7
    return tuple(LoadCase(*row) for row in (rows * sizes).tolist())


def alone(scenario, case):
    return scenario._replace(loads=(scenario.loads[case],))


def one_by_one(buckling, scenario, stack):
    each = {n: buckling(scenario._replace(loads=(n,)), stack).factor for n in set(scenario.loads)}
    return [each[load] for load in scenario.loads]


@pytest.mark.parametrize("kind", CLOUDS)
@pytest.mark.parametrize("count", [60, 600])
def test_the_optimum_of_many_cases_is_that_of_every_layup_under_every_case(kind, count):
    for draw in chance.draws(f"many {kind} {count}", 3):
        options = draw.sample(["tsai-wu", "hashin", "compression", "buckling_safety", "odd"], 2)
        scenario = chance.scenario(draw, options, layups=1000)
        scenario = scenario._replace(loads=cloud(draw, kind, count, shear=False))
        found, best = solve(scenario), plain.best_factor(scenario, scenario.plies)
        if best is None:
            assert found.status == "infeasible"
            continue
        assert (found.status, found.load_factor) == ("optimal", pytest.approx(best, rel=1e-8))
        stack, named = parse_angles(found.ply_angles), alone(scenario, found.case_number - 1)
        own = min(plain.buckling(named, stack), plain.strength(named, stack))
        assert own == pytest.approx(best, rel=1e-8)
        assert found.strength_factor == pytest.approx(plain.strength(scenario, stack))
        assert (found.buckling_factor or math.inf) == pytest.approx(plain.buckling(scenario, stack))


@pytest.mark.parametrize("kind", CLOUDS)
def test_strength_under_many_sheared_cases_is_proven_and_checked_over_them_all(kind):
    for draw in chance.draws(f"many strong {kind}", 1):
        scenario = chance.scenario(draw, [draw.choice(["tsai-wu", "hashin"])], layups=1000)
        rules = scenario.rules._replace(angles=(0.0, 45.0, 90.0), max_contiguous=4)
        stocky = {"a": 3.0, "b": 3.0, "plies": 10, "rules": rules}
        scenario = scenario._replace(loads=cloud(draw, kind, 600, shear=True), **stocky)
        found = solve(scenario)
        best = plain.best_factor(scenario, 10, lambda *_: math.inf)
        assert (found.governed_by, found.load_factor) == ("strength", pytest.approx(best))
        checked = solve(with_settings(scenario, method="check", layup="[30/0/90]s"))
        stack, named = (30, 0, 90, 90, 0, 30), alone(scenario, checked.case_number - 1)
        assert checked.strength_factor == pytest.approx(plain.strength(scenario, stack))
        assert checked.strength_factor == pytest.approx(plain.strength(named, stack))


@pytest.mark.parametrize("theory", ["classical", "refined"])
@pytest.mark.parametrize("kind", CLOUDS)
def test_a_ritz_plate_buckles_under_many_cases_as_under_the_worst_alone(kind, theory):
    for draw in chance.draws(f"many ritz {kind} {theory}", 1):
        scenario = chance.scenario(draw, ["edges"] * draw.randint(0, 1), plies=16)
        rules = type(scenario.rules)()
        scenario = with_settings(scenario, theory=theory, tolerance=1e-3, criterion="none")
        scenario = scenario._replace(loads=cloud(draw, kind, 30, shear=True), rules=rules)
        found = solve(scenario)
        factors = one_by_one(layup_buckling, scenario, parse_angles(found.ply_angles))
        within = 1e-5 if theory == "classical" else 2e-4
        assert found.buckling_factor == pytest.approx(min(factors), rel=within)
        assert factors[found.case_number - 1] == pytest.approx(min(factors), rel=within)
        assert found.case_number - 1 == scenario.loads.index(scenario.loads[found.case_number - 1])
        worst = solve(alone(scenario, found.case_number - 1))
        assert found.load_factor <= worst.upper_bound * (1 + within)
        assert solve(scenario)._replace(solve_seconds=0) == found._replace(solve_seconds=0)


def test_a_screen_that_serves_layup_after_layup_bounds_every_case_and_solves_few():
    """Its plate buckles in sine waves of every direction, so each factor is known."""
    turns = np.linspace(0, math.pi, 90)
    waves = np.array([np.cos(turns) ** 2, np.sin(turns) ** 2, -np.sin(2 * turns)]).T
    for draw in chance.draws("screen", 6):
        cases = cloud(draw, draw.choice(CLOUDS), 3000, shear=True)
        screen, solved = screening.Screen(dict(enumerate(cases))), []
        for _ in range(4):
            root = np.eye(3) + np.array([[draw.gauss(0, 0.1) for _ in range(3)] for _ in range(3)])
            works = waves / ((waves @ root) ** 2).sum(axis=1)[:, None]

            def refine(load, ceiling, works=works, solved=solved):
                solved.append(load)
                yield classical.Shape(1 / max((works @ load).max(), 1e-30), (), 1, 1, 0.0)

            found = screen.search(root @ root.T, refine)
            true = 1 / np.maximum((works @ np.array(cases).T).max(axis=0), 1e-30)
            assert min(s.factor for s in found.solutions.values()) == pytest.approx(true.min())
            assert all(bound <= true[case] * (1 + 1e-9) for case, bound in found.bounds)
        assert len(solved) < 200


def test_a_first_grid_is_well_within_the_margin_by_which_cases_are_set_aside():
    for draw in chance.draws("first grid", 40):
        scenario = chance.scenario(draw, ["edges", "shear"], plies=8)
        angle, [load] = draw.uniform(0, 90), scenario.loads
        d = plain.a_and_d(scenario.material, [angle] * 8)[1] * [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
        if not loads.is_stretched(load):
            shapes = list(classical._shapes(d, *scenario[1:3], scenario.edges, load, math.inf))
            assert shapes[0].factor < screening.FAR_ABOVE**0.3 * shapes[-1].factor


@pytest.mark.parametrize("kind", CLOUDS)
def test_the_corners_of_a_hull_reach_as_far_as_all_its_loads(kind):
    for draw in chance.draws(f"hull {kind}", 4):
        rows = np.array(cloud(draw, kind, 600, shear=draw.random() < 0.5))
        directions = np.array([[draw.gauss(0, 1) for _ in range(200)] for _ in range(3)])
        reach = np.maximum(rows @ directions, 0)
        corners = load_hull.outermost(rows)
        assert reach[corners].max(axis=0) == pytest.approx(reach.max(axis=0), abs=1e-9)
        assert kind == "ellipsoid" or len(corners) < 150


def test_a_report_solves_the_nearest_of_many_cases_and_bounds_the_rest():
    [draw, *_] = chance.draws("many margins", 1)
    scenario = chance.scenario(draw, plies=8)._replace(loads=cloud(draw, "box", 45, shear=True))
    scenario, stack = with_settings(scenario, buckling_safety_factor=1.3), (45, -45, 0, 0, -45, 45)
    by_case = buckling_by_case(scenario, analyze_layup(scenario, stack))
    for given, theory in (
        (by_case.classical, classical_buckling),
        (by_case.refined, refined_buckling),
    ):
        true = one_by_one(theory, scenario, stack)
        assert any(each.at_least for each in given)
        assert not any(given[case].at_least for case in np.argsort(true)[:NEAREST])
        for each, factor in zip(given, true, strict=True):
            assert each.factor <= factor * 1.0002
            assert each.at_least or each.factor == pytest.approx(factor, rel=2e-4)


def test_ten_thousand_named_cases_size_a_panel_as_their_two_worst_do():
    [draw, *_] = chance.draws("ten thousand", 1)
    cases = [
        {"name": f"LC{n}", "Nx": f"{4 * x} N/mm", "Ny": f"{y} N/mm", "Nxy": f"{s} N/mm"}
        for n, (x, y, s) in enumerate(cloud(draw, "box", 10_000, shear=True))
    ]
    for place, shear in (4321, "300 N/mm"), (9876, "-300 N/mm"):
        cases[place] |= {"Nx": "1500 N/mm", "Ny": "600 N/mm", "Nxy": shear}
    plate = {"material": "graphite-epoxy", "a": "600 mm", "b": "200 mm", "plies": "minimum"}
    plate |= {"sign": "compression-positive", "criterion": "none"}
    many = plysweep.optimize(**plate, cases=cases)
    two = plysweep.optimize(**plate, cases=[cases[4321], cases[9876]])
    assert (many.status, many.plies) == ("optimal", two.plies)
    assert many.load_factor == pytest.approx(two.load_factor, rel=1e-4)
    assert many.governing_case in ("LC4321", "LC9876")
    with pytest.raises(plysweep.InputError, match="give 1 to 10,000, not 10,001"):
        plysweep.optimize(**plate, cases=[*cases, cases[0]])
