"""Le Riche and Haftka's plate: the optima of 1993 and the least thicknesses of 1995.

Stiffnesses and Ritz factors are those that composipy 1.7.5, composites 0.10.1, panels 0.14.0 and
pyNastran 1.4.1 agree on.
"""

import numpy as np
import pytest

import plysweep
from tests.support.paper import PLATE

LBF, INCH = 4.4482216152605, 25.4
OPTIMA = [
    (0.125, "[±45_5/0_4/±45/0_4/90_2/0_2]s", 14659.58, 13518.66),
    (0.25, "[±45_2/90_2/±45_3/0_2/±45/0_4/±45/0_2]s", 12743.45, 12678.78),
    (0.5, "[90_2/±45_2/90_2/±45/90_2/±45_6]s", 9998.20, 10398.14),
]
FIRST = OPTIMA[0][1]


@pytest.mark.parametrize(("ratio", "layup", "buckling", "strength"), OPTIMA)
def test_the_classic_optima(ratio, layup, buckling, strength):
    given = plysweep.analyze(layup, **PLATE, load_ratio=ratio)
    assert (given.buckling_factor, given.strength_factor) == pytest.approx(
        (buckling, strength), abs=0.05
    )
    found = plysweep.optimize(**PLATE, plies=48, load_ratio=ratio, ply_group=2)
    assert found.status == "optimal"
    assert found.load_factor == pytest.approx(min(buckling, strength), abs=0.05)


@pytest.mark.parametrize(("nx", "ny"), [(13000, 1625), (12500, 3125), (9800, 4900)])
def test_the_fewest_plies(nx, ny):
    loads = {"Nx": f"{nx} lbf/in", "Ny": f"{ny} lbf/in"}
    found = plysweep.optimize(**PLATE | loads, plies="minimum", ply_group=2)
    assert (found.status, found.plies, found.sized) == ("optimal", 48, True)
    assert found.load_factor >= 1


def test_stiffness():
    found = plysweep.analyze(FIRST, **PLATE)
    a = [[2668630.862, 608783.635, 0], [608783.635, 1327499.705, 0], [0, 0, 694640.824]]
    d = [[9563.984, 4446.487, 217.934], [4446.487, 6568.792, 217.934], [217.934, 217.934, 4858.601]]
    np.testing.assert_allclose(np.array(found.A) * INCH / LBF, a, rtol=0, atol=1e-3)
    np.testing.assert_allclose(np.array(found.D) / INCH / LBF, d, rtol=0, atol=1e-3)
    assert not np.any(found.B)


@pytest.mark.parametrize(
    ("loads", "neglected", "included"),
    [
        ({"Ny": "0.125 lbf/in"}, 14659.58, 14645.89),
        ({"Nx": "0 lbf/in", "Nxy": "1 lbf/in"}, 20467.6, 19853),
        ({"Nx": "0 lbf/in", "Nxy": "-1 lbf/in"}, 20467.6, 21076),
    ],
)
def test_ritz_factors(loads, neglected, included):
    found = plysweep.analyze(FIRST, **PLATE | loads)
    assert found.buckling_factor == pytest.approx(neglected, rel=1e-4)
    assert found.anisotropic_buckling_factor == pytest.approx(included, rel=1e-4)


def test_a_long_plate_has_no_cap_on_its_half_waves():
    found = plysweep.analyze(FIRST, **PLATE | {"a": "100 in"})
    assert found.buckling_factor == pytest.approx(17443.08, abs=0.05)
    assert found.mode_m > 10
