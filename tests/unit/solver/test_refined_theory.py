"""The refined factor of one layup: against published figures, a plain model and finer grids."""

import random

import pytest

import plysweep
from plysweep.laminate.buckling import refined
from plysweep.scenario import Settings
from plysweep.solver.layup_buckling import refined_buckling
from tests.support import chance, plain_refined

NOOR = {"E1": "40 GPa", "E2": "1 GPa", "G12": "0.6 GPa", "G23": "0.5 GPa", "nu12": 0.25}
ALONE = {"criterion": "none", "theory": "refined"}


@pytest.mark.parametrize(
    ("span", "expected"), [(5, 11.458), (10, 23.453), (20, 31.707), (50, 35.356), (100, 35.955)]
)
def test_a_cross_ply_plate_of_falling_thickness(span, expected):
    """Nx a² / (E2 h³) by first-order theory. At a / h = 5 crimping comes before mode (2, 1)."""
    plate = {"material": NOOR | {"ply_thickness": "0.25 mm"}, "a": f"{span} mm", "b": f"{span} mm"}
    found = plysweep.analyze("[0/90]s", **plate, Nx="1 N/mm", **ALONE)
    assert found.buckling_factor * span**2 / 1000 == pytest.approx(expected, abs=6e-4)
    assert (found.mode_m, found.mode_n) == ((0, 0) if span == 5 else (1, 1))
    assert any("under 10 thicknesses" in text for text in found.warnings) == (span == 5)
    classical = plysweep.analyze("[0/90]s", **plate, Nx="1 N/mm", criterion="none")
    assert classical.buckling_factor * span**2 / 1000 == pytest.approx(36.160, abs=6e-4)
    assert classical.refined_buckling_factor == found.buckling_factor


def test_composipys_plate_with_d16_and_d26():
    """Its study has no transverse shear, so the ply is made very stiff in that."""
    ply = {"E1": "137900 MPa", "E2": "11700 MPa", "G12": "4820 MPa", "nu12": 0.31}
    ply |= {"ply_thickness": "0.1524 mm", "G13": "5e5 MPa", "G23": "5e5 MPa"}
    plate = {"material": ply, "a": "100 mm", "b": "100 mm", "Nx": "1 N/mm", "load_ratio": 0.5}
    found = plysweep.analyze("[±45_2/0_2/90_2]s", **plate, criterion="none")
    assert found.buckling_factor == pytest.approx(227.46, abs=0.005)  # Eq. 1 on composipy's D
    assert found.refined_buckling_factor == pytest.approx(225.86, rel=3e-4)
    assert found.anisotropic_buckling_factor == pytest.approx(225.86, abs=0.005)


@pytest.mark.parametrize(
    ("layup", "loads", "classical", "hard", "soft", "finite_elements"),
    [
        ("[45_4/90/-45_3/90/-45/0/0¯]s", (100, 10, -60), 1.1369, 1.2222, 1.192, 1.196),
        ("[±45_2/90_2/±45/90_4/±45]s", (0, 0, 300), 1.3167, 1.2369, 1.215, 1.219),
    ],
)
def test_plates_that_calculix_has_solved(layup, loads, classical, hard, soft, finite_elements):
    plate = {"material": "graphite-epoxy", "a": "400 mm", "b": "200 mm"}
    plate |= {key: f"{load} N/mm" for key, load in zip(("Nx", "Ny", "Nxy"), loads, strict=True)}
    found = plysweep.analyze(layup, **plate)
    assert found.buckling_factor == pytest.approx(classical, abs=2e-4)
    assert found.refined_buckling_factor == pytest.approx(hard, abs=2e-4)
    softer = plysweep.analyze(layup, **plate, **ALONE, simple_support="soft").buckling_factor
    assert softer == pytest.approx(soft, abs=1e-3)
    assert softer == pytest.approx(finite_elements, rel=5e-3)


def random_plate(seed, spans):
    """Any symmetric layup, balanced or not."""
    draw = random.Random(seed)
    options = ["shear", *draw.sample(["edges", "edges", "cases", "tension"], 2)]
    scenario = chance.scenario(draw, options, plies=8)
    half = draw.choices([0, 15, 30, 45, -45, -45, -60, 90], k=draw.randint(2, 6))
    scale = 2 * len(half) * scenario.material.ply_thickness * draw.uniform(*spans)
    scale /= min(scenario.a, scenario.b)
    settings = Settings(theory="refined", simple_support=draw.choice(["hard", "soft"]))
    sides = {"a": scenario.a * scale, "b": scenario.b * scale}
    return scenario._replace(**sides, settings=settings), half + half[::-1]


def test_a_plain_dense_model_agrees_on_any_edges_and_loads():
    agreed = set()
    for seed in range(16):
        scenario, stack = random_plate(seed, (12, 25))
        ours = refined_buckling(scenario, stack).factor
        coarse, fine = (plain_refined.Model(scenario, n).buckle(stack)[0] for n in (10, 13))
        assert ours <= fine * (1 + 2e-4), scenario
        if coarse < 1.003 * fine:
            assert ours == pytest.approx(fine, rel=2e-4 + 2 * (coarse / fine - 1)), scenario
            agreed.add((scenario.edges, scenario.settings.simple_support))
    assert len(agreed) >= 7


def test_far_more_terms_change_the_factor_by_under_a_twentieth_of_a_per_cent(monkeypatch):
    plates = [random_plate(seed, (10, 150)) for seed in range(100, 116)]
    ours = [refined_buckling(*plate).factor for plate in plates]
    first = refined._first_steps
    monkeypatch.setattr(refined, "_first_steps", lambda *given: [n + 4 for n in first(*given)])
    for plate, factor in zip(plates, ours, strict=True):
        assert factor == pytest.approx(refined_buckling(*plate).factor, rel=5e-4), plate


def test_a_factor_that_does_not_converge_is_never_given(monkeypatch):
    plate = {"material": "graphite-epoxy", "a": "300 mm", "b": "200 mm", "Nxy": "9 N/mm"}
    monkeypatch.setattr(refined, "CONVERGED", 1e-12)
    monkeypatch.setattr(refined, "MAX_BAND", 30_000)
    with pytest.raises(plysweep.PlysweepError, match="does not converge"):
        plysweep.analyze("[45/-45]s", **plate, theory="refined")
    found = plysweep.analyze("[45/-45]s", **plate)
    assert found.refined_buckling_factor is None
    assert any("does not converge" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("values", "reason"),
    [({"a": "5 m"}, "refined theory is 40:1"), ({"mode": [1, 1]}, "the classical theory")],
)
def test_what_the_refined_theory_cannot_take_is_refused(values, reason):
    plate = {"material": "graphite-epoxy", "a": "300 mm", "b": "100 mm", "Nx": "9 N/mm"}
    with pytest.raises(plysweep.InputError, match=reason):
        plysweep.optimize(**plate | values, plies=16, theory="refined")
