"""Among the layups within the tolerance, the one returned is short."""

import json
from pathlib import Path
from statistics import mean

import numpy as np
import pytest

import plysweep
from plysweep.laminate.notation import parse_layup
from plysweep.laminate.printing import format_layup, spellings
from plysweep.scenario.fields import parse_angles
from plysweep.solver import analysis
from plysweep.solver.solving import solve
from plysweep.solver.terms import count_terms
from tests.support import chance, plain
from tests.support.chance import draws, with_settings

# Seeded plates, with the layups that the first release gave them.
FIRST = json.loads((Path(__file__).parents[2] / "first_release/layups.json").read_text("utf-8"))


def terms(layup):
    return layup.count("/") + 1


def plate_of(case):
    sides = {"a": f"{case['a']} mm", "b": f"{case['b']} mm", "material": "graphite-epoxy"}
    return sides | {
        "Nx": "1 N/mm",
        "load_ratio": case["load_ratio"],
        "Nxy": f"{case['shear']} N/mm",
    }


def optimum(case, **more):
    search = {"plies": case["plies"], "angles": range(0, 91, case["step"])}
    return plysweep.optimize(**plate_of(case), **search, **more)


def test_layups_are_shorter_than_the_first_releases_and_no_weaker_with_d16_and_d26():
    found = [optimum(case) for case in FIRST]
    assert {each.status for each in found} == {"optimal"}
    assert mean(terms(each.layup) for each in found) < 0.65 * mean(terms(c["layup"]) for c in FIRST)
    for case, each in zip(FIRST, found, strict=True):
        now, then = (
            plysweep.analyze(text, **plate_of(case)) for text in (each.layup, case["layup"])
        )
        assert each.load_factor == pytest.approx(now.load_factor, rel=2e-5)
        assert each.upper_bound <= each.load_factor * (1 + each.tolerance)
        ours, theirs = (min(x.anisotropic_buckling_factor, x.strength_factor) for x in (now, then))
        assert ours > 0.998 * theirs, case


def test_a_looser_tolerance_gives_a_simpler_layup():
    cases = [case for case in FIRST if not case["shear"]]
    tight, usual, loose = (
        mean(terms(optimum(case, tolerance=tolerance).layup) for case in cases)
        for tolerance in (1e-9, 1e-4, 0.02)
    )
    assert tight > usual > loose


@pytest.mark.parametrize("theory", ["classical", "refined"])
def test_with_every_option_a_simplified_layup_is_legal_and_has_its_own_factor(theory):
    solved = 0
    for draw in draws(f"short {theory}", 60 if theory == "classical" else 20):
        options = draw.sample(chance.OPTIONS, draw.randint(0, 3))
        scenario = chance.scenario(
            draw, options, plies=4 * draw.randint(3, 10) + ("odd" in options)
        )
        found = solve(with_settings(scenario, theory=theory, tolerance=draw.choice([1e-3, 0.05])))
        if found.layup:
            stack = parse_angles(found.ply_angles)
            assert plain.is_legal(scenario.rules, stack), scenario
            own = analysis.load_factor(with_settings(scenario, theory=theory), stack)
            assert found.load_factor == pytest.approx(own, rel=2e-4), scenario
            assert found.status == "optimal", scenario
            assert found.upper_bound <= found.load_factor * (1 + found.tolerance), scenario
            assert found.load_factor >= (found.spt_load_factor or 0) * (1 - 1e-9), scenario
            solved += 1
    assert solved > 10


@pytest.mark.parametrize(
    "layup",
    ["[±45_4/∓45_8]s", "[(±45/0_2)_3/90¯]s", "[90_2/(0_4/45)_2/∓30/-45_2]s", "[(0/90)_2/45]T"],
)
def test_repeats_and_turned_pairs_are_printed_as_such(layup):
    assert format_layup(parse_layup(layup)) == layup


def test_the_search_counts_terms_as_they_are_printed_and_every_spelling_reads_back():
    for draw in draws("terms", 400):
        half = draw.choices([0.0, 45.0, -45.0, 45.0, -45.0, 90.0], k=draw.randint(1, 12))
        stack = tuple(half + half[::-1])
        assert {parse_layup(text) for text in spellings(stack)} == {stack}
        if "(" not in format_layup(stack):
            assert count_terms(np.array(half)) == terms(format_layup(stack)), half
    assert [spellings(parse_layup(case["layup"]))[-1] for case in FIRST] == [
        c["layup"] for c in FIRST
    ]
