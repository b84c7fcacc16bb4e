"""The failure criteria: values derived by hand, and the properties that the proof rests on."""

import math
from dataclasses import replace

import numpy as np
import pytest

import plysweep
from plysweep.laminate import failure
from plysweep.laminate.failure.envelope import stress_norm, times_stiffness
from plysweep.scenario import LoadCase
from plysweep.solver.analysis import analyze_layup, load_factor
from plysweep.solver.ply_strains import case_strains, strength_of
from tests.support import chance, plain
from tests.support.chance import draws

# One ply, 1 mm thick, so that its stresses are the loads. With no Poisson effect, ε = σ / E.
PLY = {"E1": "100 GPa", "E2": "10 GPa", "G12": "5 GPa", "nu12": 0, "ply_thickness": "1 mm"}
PLY |= {"Xt": "2000 MPa", "Xc": "1000 MPa", "Yt": "50 MPa", "Yc": "250 MPa", "S": "100 MPa"}
PLY |= {"strain_limits": [0.01, 0.005, 0.02], "compression_strain_limits": [0.004, 0.012]}
PLY |= {"tsai_wu_interaction": 0.25, "puck_inclinations": [0.4, 0.25]}
# For Puck, sqrt(1 + 2 pc Yc / S) = 1.5, so R = 100 MPa and p = 0.25.
BY_HAND = [
    ("max-strain", (500, 0, 0), 0.005 / 0.01, "fibre"),
    ("max-strain", (-100, 0, 0), 0.001 / 0.004, "fibre"),
    ("max-strain", (0, 10, 0), 0.001 / 0.005, "transverse"),
    ("max-strain", (0, -60, 0), 0.006 / 0.012, "transverse"),
    ("max-strain", (0, 0, -50), 0.01 / 0.02, "shear"),
    ("max-stress", (500, 5, 10), 0.25, "fibre"),
    ("max-stress", (-500, 5, 10), 0.5, "fibre"),
    ("max-stress", (100, 20, 10), 0.4, "transverse"),
    ("max-stress", (100, -50, 10), 0.2, "transverse"),
    ("max-stress", (100, 5, -30), 0.3, "shear"),
    ("tsai-wu", (-400, 0, 0), 0.4, "fibre"),
    ("tsai-wu", (0, 10, 0), 0.2, "transverse"),
    ("tsai-wu", (0, 0, 30), 0.3, "shear"),
    # L = -0.5 + 0.32, and Q = 0.5 + 0.032 + 2 × 0.25 × sqrt(0.5 × 0.032)
    ("tsai-wu", (1000, 20, 0), -0.09 + math.sqrt(0.0081 + 0.532 + 0.5 * 0.016**0.5), "fibre"),
    ("hashin", (600, 5, 40), 0.5, "fibre tension"),  # hypot(0.3, 0.4)
    ("hashin", (-600, 5, 40), 0.6, "fibre compression"),
    ("hashin", (100, 15, -40), 0.5, "matrix tension"),
    ("hashin", (100, -125, 120), 1.3, "matrix compression"),  # hypot(0.5, 1.2)
    ("puck", (1200, 5, 10), 0.6, "fibre tension"),
    ("puck", (-700, 5, 10), 0.7, "fibre compression"),
    ("puck", (100, 25, 30), 0.6, "matrix A"),  # hypot(0.3, 0.8 × 0.5) + 0.1
    ("puck", (100, -44, 60), 0.5, "matrix B"),  # (hypot(60, 11) - 11) / 100
    ("puck", (100, -125, -50), 0.58, "matrix C"),  # (0.2² + 0.5²) × 2
]


@pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")
@pytest.mark.parametrize(("criterion", "stress", "exposure", "mode"), BY_HAND)
def test_a_value_derived_by_hand(criterion, stress, exposure, mode):
    loads = {key: f"{n} N/mm" for key, n in zip(("Nx", "Ny", "Nxy"), stress, strict=True)}
    plate = {"material": PLY, "a": "10 mm", "b": "10 mm", "sign": "tension-positive", **loads}
    plate |= {"criterion": criterion, "safety_factor": 2}
    for found in (plysweep.analyze([0], **plate), plysweep.optimize(plies=1, angles=[0], **plate)):
        assert found.strength_factor == pytest.approx(0.5 / exposure, rel=1e-12)
        assert found.failure_mode == mode


TAPE = [name for name in failure.CRITERIA if name != "none"]
CLOTH = [name for name in TAPE if name != "puck"]


@pytest.mark.parametrize(
    ("criterion", "woven"), [(name, False) for name in TAPE] + [(name, True) for name in CLOTH]
)
def test_an_exposure_is_convex_and_its_bounds_are_true(criterion, woven):
    for draw in draws(f"{criterion} {woven}", 12):
        ply = chance.scenario(draw, ["puck", "interaction", "compression"]).material
        ply = chance.cloth(draw, ply) if woven else ply
        limits = failure.envelope_of(ply, criterion, 1.0)
        scale = np.array([ply.Xt, ply.Yc, ply.S])
        stresses = np.random.default_rng(draw.getrandbits(32)).normal(size=(60, 3)) * scale
        stresses = np.vstack([stresses, np.diag(scale), -np.diag(scale)])
        strains = np.linalg.solve(plain.q_matrix(ply), stresses.T).T
        values, _, gradients = zip(
            *[failure.exposure(limits, tuple(e)) for e in strains], strict=True
        )
        values, tangents = np.array(values), np.array(gradients) @ strains.T
        assert tangents.diagonal() == pytest.approx(values, rel=1e-8)
        assert (tangents <= values * (1 + 1e-8)).all()
        largest = failure.CRITERIA[criterion].largest_stress(limits)
        for i, (strain, value) in enumerate(zip(strains, values, strict=True)):
            assert stress_norm(times_stiffness(limits, strain / value)) <= largest
            assert failure.exposure(limits, tuple(strain * [3, 3, -3]))[0] == pytest.approx(
                3 * value
            )
            both = failure.exposure(limits, tuple(strain + strains[i - 1]))[0]
            assert both <= (value + values[i - 1]) * (1 + 1e-9)
            if not woven:
                assert 1 / value == pytest.approx(plain.ply_factor(ply, criterion, strain[:, None]))
        assert failure.exposure(limits, (0.0, 0.0, 0.0))[0] == 0


@pytest.mark.parametrize("criterion", CLOTH)
def test_real_cloth_carries_no_less_whichever_way_each_warp_is_laid(criterion):
    for draw in draws(f"real cloth {criterion}", 60):
        scenario = chance.scenario(draw, ["woven", draw.choice(["", "tension"]), "shear"])
        scenario = chance.with_settings(scenario, criterion=criterion)
        pool = draw.choice([(0, 45), (0, 0, 0, 45), (0, 45, 45, 45), (0, 30, -30, 45)])
        half = draw.choices(pool, k=draw.randint(1, 6))
        turn = draw.choice([0, 0.5, 1])
        laid = [angle + 90 * (draw.random() < turn) for angle in half]
        real = scenario._replace(material=replace(scenario.material, woven=False))
        ours = plain.strength(scenario, half + half[::-1])
        assert ours <= plain.strength(real, laid + laid[::-1]) * (1 + 1e-9), (scenario, laid)


@pytest.mark.parametrize("criterion", CLOTH)
def test_real_cloth_carries_no_less_under_nearly_equal_loads_both_ways(criterion):
    """Unlike moduli then shear a few plies at 45°, which alike ones would leave without shear."""
    for draw in draws(f"biaxial cloth {criterion}", 300):
        scenario = chance.with_settings(chance.scenario(draw, ["woven"]), criterion=criterion)
        ply = replace(scenario.material, E2=scenario.material.E1 * 1.25 ** draw.uniform(-1, 1))
        nx, angle = draw.choice([-100.0, 100.0]), draw.choice([5, 15, 30])
        load = LoadCase(nx, nx * draw.gauss(1, 0.1), nx * draw.gauss(0, 0.03))
        half = [0] * draw.randint(1, 8) + [45] * draw.choice([1, 1, 8])
        half += [angle, -angle] * draw.choice([0, 0, 2])
        laid = [each + 90 * (draw.random() < 0.1) for each in half]
        scenario = scenario._replace(material=ply, loads=(load,))
        ours = min(map(strength_of, case_strains(scenario, half + half[::-1])))
        real = scenario._replace(material=replace(ply, woven=False))
        assert ours <= plain.strength(real, laid + laid[::-1]) * (1 + 1e-9), (scenario, laid)
        stiff, soft = (plain.a_and_d(each.material, laid)[1] for each in (real, scenario))
        assert np.linalg.eigvalsh(stiff - soft).min() > -1e-9 * soft.max()


@pytest.mark.parametrize("theory", ["classical", "refined"])
@pytest.mark.parametrize("method", ["certified", "spt"])
@pytest.mark.parametrize("shear", [0, 90])
def test_a_buckling_safety_factor_sizes_a_panel_as_greater_loads_do(theory, method, shear):
    plate = {"material": "T300/5208", "a": "300 mm", "b": "120 mm", "plies": "minimum"}
    plate |= {"criterion": "none", "theory": theory, "method": method}
    safe, heavy = (
        plysweep.optimize(
            **plate,
            Nx=f"{200 * by} N/mm",
            Nxy=f"{shear * by} N/mm",
            buckling_safety_factor=1.5 / by,
        )
        for by in (1, 1.5)
    )
    same = ("plies", "layup", "load_factor", "upper_bound", "spt_load_factor", "holds")
    for name in (*same, "refined_buckling_factor", "reversed_shear_factor"):
        assert getattr(safe, name) == getattr(heavy, name), name


def test_a_buckling_safety_factor_divides_every_buckling_factor_and_no_other():
    for draw in draws("divides", 4):
        scenario = chance.scenario(draw, ["shear", "cases"])
        stack = [45.0, 0.0, -45.0, 45.0, 45.0, -45.0, 0.0, 45.0]
        safe = chance.with_settings(scenario, buckling_safety_factor=2.0)
        before, after = analyze_layup(scenario, stack), analyze_layup(safe, stack)
        for kind in ("buckling", "anisotropic_buckling", "refined_buckling", "reversed_shear"):
            name = f"{kind}_factor"
            assert getattr(after, name) == pytest.approx(getattr(before, name) / 2, rel=1e-6)
        assert after.strength_factor == before.strength_factor
        assert after.load_factor == load_factor(safe, stack)


@pytest.mark.parametrize(
    ("change", "criterion", "said"),
    [
        ({"compression_strain_limits": [-0.004, 0.01]}, "max-strain", "limits: must be positive"),
        ({"tsai_wu_interaction": 1.2}, "tsai-wu", "between -1 and 1"),
        ({"puck_inclinations": [0.2, 0.3]}, "puck", "not convex"),
        ({"puck_inclinations": [0.9, 0.3], "Yt": "150 MPa"}, "puck", "at most S / Yt"),
        ({"woven": True}, "max-strain", "is woven, so E1 and E2"),
        ({"woven": "perhaps"}, "max-strain", "woven: expected true or false"),
        ({"woven": True, "E2": "100 GPa"}, "puck", "unidirectional"),
    ],
)
def test_a_bad_value_is_refused(change, criterion, said):
    plate = {"a": "100 mm", "b": "100 mm", "Nx": "1 N/mm", "plies": 8, "criterion": criterion}
    with pytest.raises(plysweep.InputError, match=said):
        plysweep.optimize(material=PLY | change, **plate)
