"""The Ritz factor against handbook coefficients, composipy, the closed form and a sine series."""

import math
import random

import numpy as np
import pytest
import scipy.linalg
from composipy import LaminateProperty, OrthotropicMaterial, PlateStructure

import plysweep
from plysweep.laminate.buckling import classical as ritz
from plysweep.laminate.materials import BUILT_IN
from plysweep.scenario import LoadCase, Scenario
from plysweep.solver.analysis import analyze_layup
from tests.support import chance, plain
from tests.support.paper import PLATE

METAL = {
    "E1": "70 GPa",
    "E2": "70 GPa",
    "G12": f"{70 / 2.6} GPa",
    "nu12": 0.3,
    "ply_thickness": "1 mm",
    "strain_limits": [0.01, 0.01, 0.01],
}
GRAPHITE = BUILT_IN["graphite-epoxy"]


@pytest.mark.parametrize(
    ("edges", "load", "k"),
    [
        ("SSSS", "Nx", 4.000),
        ("SSSS", "Nxy", 9.325),
        ("CCCC", "Nx", 10.074),
        ("CCCC", "Nxy", 14.642),
        ("SCSC", "Nx", 7.691),
        ("SSSF", "Nx", 1.402),
    ],
)
def test_isotropic_square_plate(edges, load, k):
    found = plysweep.analyze(
        "[0]T", material=METAL, a="100 mm", b="100 mm", edges=edges, **{load: "1 N/mm"}
    )
    unit = math.pi**2 * 70e3 / (12 * (1 - 0.3**2)) / 100**2
    assert found.buckling_factor / unit == pytest.approx(k, rel=1e-3)
    assert found.anisotropic_buckling_factor / unit == pytest.approx(k, rel=1e-3)


def converged_shape(d, a, b, edges, load):
    return ritz.governing_shapes(d, a, b, edges, {0: load}).get(0)


def test_the_closed_form_is_reproduced():
    for seed in range(40):
        draw = random.Random(seed)
        scenario = chance.scenario(draw, plies=8)
        scenario = scenario._replace(a=scenario.a * draw.choice([1, 1, 8]))
        stack = [draw.choice([0, 20, 45, 70, 90])] * 8
        d = plain.a_and_d(scenario.material, stack)[1] * [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
        shape = converged_shape(d, scenario.a, scenario.b, "SSSS", scenario.loads[0])
        assert shape.factor == pytest.approx(plain.buckling(scenario, stack), rel=1e-5), scenario


def composipy_factor(scenario, stack, terms):
    ply = scenario.material
    laminate = LaminateProperty(
        list(stack), OrthotropicMaterial(ply.E1, ply.E2, ply.nu12, ply.G12, ply.ply_thickness)
    )
    held = {"S": ["TX", "TY", "TZ"], "C": ["TX", "TY", "TZ", "RX", "RY", "RZ"], "F": []}
    edges = dict(
        zip(("x0", "y0", "xa", "yb"), (held[edge] for edge in scenario.edges), strict=True)
    )
    nx, ny, nxy = scenario.loads[0]
    plate = PlateStructure(
        laminate, scenario.a, scenario.b, edges, Nxx=-nx, Nyy=-ny, Nxy=nxy, m=terms, n=terms
    )
    values = plate.buckling_analysis()[0]
    return values[values > 0].min()


def test_composipy_agrees_where_it_has_converged():
    compared = set()
    for seed in range(12):
        draw = random.Random(seed)
        half = draw.choices([0, 90, 45, -45, 30, -30, 60, -60, 15], k=draw.randint(5, 10))
        load = LoadCase(draw.uniform(0.2, 1), draw.uniform(-0.1, 1), draw.uniform(-1, 1))
        edges = chance.EDGES[seed % len(chance.EDGES)]
        scenario = Scenario(
            chance.material(draw), draw.uniform(120, 350), 200.0, 2 * len(half), (load,), edges
        )
        coarse, fine = (composipy_factor(scenario, half + half[::-1], terms) for terms in (7, 9))
        ours = analyze_layup(scenario, half + half[::-1]).anisotropic_buckling_factor
        assert ours <= fine * (1 + 1e-4), scenario
        if coarse / fine < 1.002:
            assert ours == pytest.approx(fine, rel=5e-3), scenario
            compared.add(edges)
    assert len(compared) >= 7


def sine_series_in_shear(d, a, b, along, across):
    """The classical Galerkin solution for a simply supported plate, with m + n even and odd."""
    factors = []
    for parity in (0, 1):
        pairs = [(m, n) for m in range(1, along) for n in range(1, across) if (m + n) % 2 == parity]
        m, n = np.array(pairs, dtype=float).T
        x, y = (m / a) ** 2, (n / b) ** 2
        k = (
            math.pi**4
            * a
            * b
            / 4
            * (d[0, 0] * x**2 + 2 * (d[0, 1] + 2 * d[2, 2]) * x * y + d[1, 1] * y**2)
        )
        coupled = (m[:, None] + m) % 2 == 1
        bottom = np.where(coupled, (m[:, None] ** 2 - m**2) * (n**2 - n[:, None] ** 2), 1)
        g = 8 * coupled * np.outer(m * n, m * n) / bottom / np.sqrt(np.outer(k, k))
        factors.append(1 / scipy.linalg.eigvalsh(g)[-1])
    return min(factors)


@pytest.mark.parametrize("half", [[45, -45] * 2, [0] * 4, [90] * 4, [0, 45, -45, 90]])
def test_a_30_to_1_plate_in_shear_is_converged(half):
    stack = half + half[::-1]
    expected = sine_series_in_shear(plain.a_and_d(GRAPHITE, stack)[1], 3000, 100, 150, 20)
    turned = [abs(90 - abs(angle)) for angle in stack]
    for a, b, plies in ((3000.0, 100.0, stack), (100.0, 3000.0, turned)):
        found = analyze_layup(Scenario(GRAPHITE, a, b, 8, (LoadCase(0.0, 0.0, 1.0),)), plies)
        assert found.buckling_factor == pytest.approx(expected, rel=2e-4)


def test_far_more_terms_change_the_factor_by_under_a_thousandth(monkeypatch):
    problems = []
    for seed in range(30):
        draw = random.Random(seed)
        scenario = chance.scenario(draw, ["edges", "shear", draw.choice(["tension", ""])], plies=4)
        d = plain.a_and_d(scenario.material, draw.choices([0, 30, 45, 60, 90], k=2) * 2)[1]
        problems.append(
            (
                d * [[1, 1, 0], [1, 1, 0], [0, 0, 1]],
                scenario.a,
                scenario.b,
                scenario.edges,
                scenario.loads[0],
            )
        )
    ours = [converged_shape(*problem) for problem in problems]
    first_terms = ritz._first_terms
    monkeypatch.setattr(ritz, "_first_terms", lambda *given: [n + 18 for n in first_terms(*given)])
    for problem, shape in zip(problems, ours, strict=True):
        if shape:
            assert shape.factor == pytest.approx(ritz.buckled_shape(*problem).factor, rel=3e-4), (
                problem
            )
    assert sum(map(bool, ours)) > 20


def test_a_plate_too_long_to_converge_is_refused():
    with pytest.raises(plysweep.InputError, match="40"):
        plysweep.analyze("[±45]s", **PLATE | {"a": "300 in", "Nxy": "1 N/mm"})


def test_a_factor_that_does_not_converge_is_never_given(monkeypatch):
    monkeypatch.setattr(ritz, "MAX_BAND", 1)
    with pytest.raises(plysweep.PlysweepError, match="does not converge"):
        plysweep.analyze("[±45]s", **PLATE, Nxy="1 N/mm")


def test_short_waves_under_tension_converge_and_such_a_case_is_skipped_only_if_it_cannot_govern():
    d = plain.a_and_d(BUILT_IN["T300/5208"], [0] * 8)[1]
    stretched = (0.0, -0.97, -0.04)
    factor = converged_shape(d, 400, 100, "SSSC", stretched).factor
    for known, governs in ((factor * 1.01, True), (factor / 1000, False)):
        assert bool(ritz.governing_shapes(d, 400, 100, "SSSC", {0: stretched}, known)) == governs


def test_a_little_shear_beside_much_tension_is_solved_on_the_safe_side():
    d = plain.a_and_d(GRAPHITE, [0, 90, 90, 0])[1]
    factors = [converged_shape(d, 200, 100, "SSSS", (-1, 0, s)).factor for s in (0.3, 0.11, 0.01)]
    assert factors == sorted(factors)
    assert converged_shape(d, 200, 100, "SSSS", (-1, -1, 0.5)) is None
