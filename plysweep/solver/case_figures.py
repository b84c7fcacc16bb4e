"""What a stress report needs beyond `analysis`: each load case's own buckling, and ply stresses."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plysweep.errors import PlysweepError
from plysweep.laminate.buckling import loads
from plysweep.laminate.buckling.screening import Screen
from plysweep.laminate.lamination import Floats, lamination_parameters
from plysweep.laminate.materials import Material, reduced_stiffness
from plysweep.scenario import LoadCase, Scenario
from plysweep.solver.analysis import Analysis
from plysweep.solver.layup_buckling import classical_buckling, panel_of
from plysweep.solver.ply_strains import PlyStrain

# A case that is mostly tension is slow to solve. A quick lower bound does instead, if it is this
# many times both 1 and the laminate's load factor.
FAR_FROM_BUCKLING = 10
ALL_SOLVED, NEAREST = 30, 10  # of more cases than the first, all but these may get a bound alone
SAMPLES = 420  # of a buckled shape, along the longer side
MOST_OBLONG = 7  # the shape of a longer plate is sampled as if it had this aspect ratio


class CaseBuckling(NamedTuple):
    """One load case by one theory. Shear crimping has m = n = 0."""

    factor: float = math.inf  # divided by the buckling safety factor; NaN if it does not converge
    m: int | None = None
    n: int | None = None
    at_least: bool = False  # the factor is a lower bound


class BucklingByCase(NamedTuple):
    classical: tuple[CaseBuckling, ...]  # empty under the refined theory
    refined: tuple[CaseBuckling, ...]
    shape: Floats | None  # w[x, y] of the case with the least refined factor, unless it crimps
    shape_case: int | None  # from 0


class Moduli(NamedTuple):
    """Engineering constants of a laminate, in MPa."""

    Ex: float
    Ey: float
    Gxy: float
    nu_xy: float


def buckling_by_case(scenario: Scenario, analysis: Analysis) -> BucklingByCase:
    """By the refined theory always, and by the classical one if that is the scenario's."""
    from plysweep.laminate.buckling.refined import CONVERGED, Buckled, governing_cases

    stack, far = analysis.ply_angles, FAR_FROM_BUCKLING * max(analysis.load_factor, 1)
    panel = panel_of(scenario, lamination_parameters(stack), len(stack))
    weakest: list[tuple[float, LoadCase, Buckled]] = []

    def classical(load: LoadCase) -> CaseBuckling:
        found = classical_buckling(scenario._replace(loads=(load,)), stack)
        return CaseBuckling(found.factor, found.m, found.n)

    def refined(load: LoadCase) -> CaseBuckling:
        for _, buckled in governing_cases(panel, {0: load}, CONVERGED):
            factor = buckled.factor / scenario.settings.buckling_safety_factor
            if load in scenario.loads and (not weakest or factor < weakest[0][0]):
                weakest[:] = [(factor, load, buckled)]
            return CaseBuckling(factor, *buckled.half_waves(scenario.edges))
        return CaseBuckling()

    own = scenario.loads if scenario.settings.theory == "classical" else ()
    plain = _each_case(classical, own, panel.d, far)
    real = _each_case(refined, scenario.loads, panel.d, far)
    for _, load, buckled in weakest:
        sides = (scenario.a, scenario.b)
        points = [round(SAMPLES * max(side / max(sides), 1 / MOST_OBLONG)) for side in sides]
        shape = None if buckled.crimps else buckled.deflection(scenario.edges, *points)
        return BucklingByCase(plain, real, shape, scenario.loads.index(load))
    return BucklingByCase(plain, real, None, None)


class _Solved(NamedTuple):
    """A case's buckling, as a `Screen` reads it."""

    factor: float
    excess: float
    found: CaseBuckling


def _each_case(
    theory: Callable[[LoadCase], CaseBuckling], cases: Sequence[LoadCase], d: Floats, far: float
) -> tuple[CaseBuckling, ...]:
    if len(cases) <= ALL_SOLVED:
        return tuple(_one_case(theory, load, far) for load in cases)

    def solve(load: loads.Load, _: float) -> Iterator[_Solved]:
        found = _one_case(theory, LoadCase(*load), far)
        failed = math.isnan(found.factor)
        yield _Solved(math.inf if failed else found.factor, float(failed), found)

    screened = Screen(dict(enumerate(cases))).search(d, solve, wanted=NEAREST)
    known = {cases[case]: CaseBuckling(bound, at_least=True) for case, bound in screened.bounds}
    known |= {cases[case]: solved.found for case, solved in screened.solutions.items()}
    return tuple(known.get(load, CaseBuckling()) for load in cases)


def _one_case(
    theory: Callable[[LoadCase], CaseBuckling], load: LoadCase, far: float
) -> CaseBuckling:
    found, eased = CaseBuckling(math.nan), loads.counted_load(load, loads.SOME_TENSION)
    try:
        if eased and loads.is_stretched(load):
            found = CaseBuckling(theory(LoadCase(*eased)).factor, at_least=True)
            if found.factor > far:
                return found
        return theory(load)
    except PlysweepError:  # it does not converge
        return found


def ply_stress(material: Material, ply: PlyStrain) -> tuple[float, float, float]:
    """σ1, σ2 and τ12 in MPa, tension positive."""
    q11, q12, q22, q66 = reduced_stiffness(material)
    along, across = ply.fibre, ply.transverse
    return q11 * along + q12 * across, q12 * along + q22 * across, q66 * ply.shear


def laminate_moduli(analysis: Analysis) -> dict[str, Moduli]:
    """Those of the uniform plate that has the laminate's A, and of the one that has its D."""
    h = analysis.thickness_mm
    return {"membrane": _moduli(analysis.A, h), "bending": _moduli(analysis.D, h**3 / 12)}


def _moduli(matrix: Sequence[Sequence[float]], scale: float) -> Moduli:
    s = (scale * np.linalg.inv(np.array(matrix))).tolist()
    return Moduli(1 / s[0][0], 1 / s[1][1], 1 / s[2][2], -s[0][1] / s[0][0])
