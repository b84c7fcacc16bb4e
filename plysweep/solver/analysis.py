"""Everything about one given layup. It shares the search's formulae, but needs no compiler."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from plysweep.errors import InputError, PlysweepError
from plysweep.laminate import stiffness
from plysweep.laminate.cloth import cloth_assumption
from plysweep.laminate.lamination import Floats, lamination_parameters
from plysweep.laminate.printing import format_layup
from plysweep.scenario import Scenario
from plysweep.scenario.cautions import NOTHING_FAILS, UNCHECKED, result_warnings
from plysweep.scenario.html_tables import html_summary
from plysweep.solver.layup_buckling import (
    Buckling,
    has_shear,
    layup_buckling,
    refined_buckling,
    with_shear_reversed,
)
from plysweep.solver.ply_strains import CaseStrains, PlyStrain, case_strains, strength_of
from plysweep.solver.rules import is_balanced

Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Analysis:
    """A layup's factors, stiffness and strains. Fields mean what they do in `Result`.

    `buckling_factor` and `load_factor` are under `theory`. `anisotropic_buckling_factor` includes
    D16 and D26 but no transverse shear. `refined_buckling_factor` includes all three, and so does
    `reversed_shear_factor`, which is given wherever there is shear; neither is an estimate here.
    A is in N/mm, B in N and D in N·mm, in the order 1, 2, 6.

    Each factor is the least over all load `cases`. The buckling factor and mode are those of
    `buckling_case`; the strength factor, failure and `ply_strains` those of `strength_case`; and
    the loads and critical loads those of `governing_case`.

    Example:
        found = plysweep.analyze("[±45_6/0_4/90_2]s", material="graphite-epoxy",
                                 a="20 in", b="5 in", Nx="500 N/mm")
        print(found.load_factor, found.governed_by, found.D[0][0], found.ply_strains[0].fibre)
    """

    layup: str
    ply_angles: tuple[float, ...]
    plies: int
    material: str
    a_mm: float
    b_mm: float
    edges: str
    nx: float
    ny: float
    nxy: float
    criterion: str
    safety_factor: float
    thickness_mm: float
    mass_kg: float | None
    xi1_a: float
    xi2_a: float
    xi1_d: float
    xi2_d: float
    xi3_d: float
    xi4_d: float
    load_factor: float
    buckling_factor: float | None
    anisotropic_buckling_factor: float | None
    strength_factor: float | None
    governed_by: str
    governing_case: str | None
    mode_m: int | None
    mode_n: int | None
    failure_angle: float | None
    failure_mode: str | None
    critical_nx: float
    critical_ny: float
    critical_nxy: float
    nemeth_gamma: float
    nemeth_delta: float
    anisotropic: bool
    thick: bool
    balanced: bool
    A: Matrix
    B: Matrix
    D: Matrix
    ply_strains: tuple[PlyStrain, ...]
    warnings: tuple[str, ...]
    fixed_mode: str | None = None
    buckling_case: str | None = None
    anisotropic_buckling_case: str | None = None
    strength_case: str | None = None
    cases: tuple[CaseStrains, ...] = ()
    theory: str = "classical"
    simple_support: str = "hard"
    refined_buckling_factor: float | None = None
    refined_buckling_case: str | None = None
    reversed_shear_factor: float | None = None
    holds: bool = False
    buckling_safety_factor: float = 1.0

    def to_dict(self) -> dict[str, Any]:
        """The fields by name, with each ply's strains as a dictionary."""
        return asdict(self)

    def _repr_html_(self) -> str:
        return html_summary(self)


def load_factor(scenario: Scenario, ply_angles: Sequence[float]) -> float:
    """The lesser factor, by the model that the search uses."""
    cases = case_strains(scenario, ply_angles)
    return min(layup_buckling(scenario, ply_angles).factor, *map(strength_of, cases))


def analyze_layup(scenario: Scenario, ply_angles: Sequence[float]) -> Analysis:
    """Any symmetric layup, balanced or not. The scenario's ply count and rules play no part."""
    stack = tuple(ply_angles)
    a, b, d = stiffness.abd(scenario.material, stack)
    thickness = len(stack) * stiffness.ply_thickness(scenario.material)
    buckling = layup_buckling(scenario, stack)
    cases = case_strains(scenario, stack)
    strained = min(cases, key=strength_of)
    weakest = min(strained.ply_strains, key=strength_of)
    buckles = buckling.factor <= strength_of(weakest)
    factor = min(buckling.factor, strength_of(weakest))
    if factor == math.inf:
        raise InputError(NOTHING_FAILS)
    load = cases[buckling.case] if buckles else strained
    in_plane, bending = (lamination_parameters(stack).round(14) + 0.0).tolist()
    gamma, delta = stiffness.nemeth(d)
    anisotropic = stiffness.is_anisotropic(gamma, delta)
    thick = stiffness.is_thick(scenario.a, scenario.b, thickness)
    coupled, coupled_case, doubts = _anisotropic_factor(scenario, d, factor)
    if scenario.settings.theory == "refined":  # then that factor is only for comparison
        doubts = []
    refined, reverse, unchecked = _real_plate(scenario, stack, buckling)
    analysis = Analysis(
        layup=format_layup(stack, scenario.material.woven),
        ply_angles=stack,
        plies=len(stack),
        material=scenario.material.name,
        a_mm=scenario.a,
        b_mm=scenario.b,
        edges=scenario.edges,
        nx=load.nx,
        ny=load.ny,
        nxy=load.nxy,
        criterion=scenario.settings.criterion,
        safety_factor=scenario.settings.safety_factor,
        thickness_mm=round(thickness, 10),
        mass_kg=stiffness.mass(scenario.material, scenario.a, scenario.b, thickness),
        xi1_a=in_plane[0],
        xi2_a=in_plane[1],
        xi1_d=bending[0],
        xi2_d=bending[1],
        xi3_d=bending[2],
        xi4_d=bending[3],
        load_factor=factor,
        buckling_factor=buckling.finite,
        anisotropic_buckling_factor=coupled,
        strength_factor=weakest.strength_factor,
        governed_by="buckling" if buckles else "strength",
        governing_case=load.name,
        mode_m=buckling.m,
        mode_n=buckling.n,
        failure_angle=weakest.angle if weakest.failure_mode else None,
        failure_mode=weakest.failure_mode,
        critical_nx=factor * load.nx,
        critical_ny=factor * load.ny,
        critical_nxy=factor * load.nxy,
        nemeth_gamma=gamma,
        nemeth_delta=delta,
        anisotropic=anisotropic,
        thick=thick,
        balanced=is_balanced(stack, scenario.material.woven),
        A=_matrix(a),
        B=_matrix(b),
        D=_matrix(d),
        ply_strains=strained.ply_strains,
        warnings=(),
        fixed_mode=" ".join(map(str, scenario.settings.mode or ())) or None,
        buckling_case=cases[buckling.case].name if buckling.finite else None,
        anisotropic_buckling_case=coupled_case,
        strength_case=strained.name if weakest.failure_mode else None,
        cases=cases,
        theory=scenario.settings.theory,
        simple_support=scenario.settings.simple_support,
        refined_buckling_factor=refined.finite,
        refined_buckling_case=cases[refined.case].name if refined.finite else None,
        reversed_shear_factor=reverse,
        holds=min(factor, refined.factor) >= 1,
        buckling_safety_factor=scenario.settings.buckling_safety_factor,
    )
    doubts += filter(None, [cloth_assumption(scenario.material, scenario.settings.criterion)])
    return replace(analysis, warnings=(*result_warnings(analysis), *unchecked, *doubts))


def _matrix(values: Floats) -> Matrix:
    exact_zeros = np.where(np.abs(values) > 1e-13 * np.abs(values).max(), values, 0.0)
    return tuple(map(tuple, exact_zeros.tolist()))


def _real_plate(
    scenario: Scenario, stack: Sequence[float], own: Buckling
) -> tuple[Buckling, float | None, list[str]]:
    """How it buckles under the refined theory, its factor with the shear reversed, and doubts."""
    refined, reverse = own if scenario.settings.theory == "refined" else None, None
    try:
        refined = refined or refined_buckling(scenario, stack)
        if has_shear(scenario):
            reverse = refined_buckling(with_shear_reversed(scenario), stack).finite
    except PlysweepError:  # it does not converge
        return refined or Buckling(), None, [] if refined else [UNCHECKED]
    return refined, reverse, []


def _anisotropic_factor(
    scenario: Scenario, d: Floats, reported: float
) -> tuple[float | None, str | None, list[str]]:
    """The buckling factor with D16 and D26, its load case, and what the user should be told."""
    from plysweep.laminate.buckling.classical import governing_shapes

    name, loads = "The buckling factor with D16 and D26", dict(enumerate(scenario.buckling_loads))
    try:
        shapes = governing_shapes(d, scenario.a, scenario.b, scenario.edges, loads, strict=False)
    except InputError:
        return None, None, [f"{name} is not given, as the plate is too long for the Ritz method."]
    if not shapes:
        return None, None, []
    if max(shape.excess for shape in shapes.values()) > 0.1:
        return None, None, [f"{name} is not given, as it does not converge."]
    factor, excess, case = min((s.factor * (1 - s.excess), s.excess, i) for i, s in shapes.items())
    doubts = []
    if excess:
        doubts.append(
            f"{name} converges slowly, and was lowered by {excess:.2%} to allow for that."
        )
    if factor < 0.99 * reported:
        doubts.append(
            f"{name} is {factor:.6g}, which is {1 - factor / reported:.1%} under load_factor."
        )
    return factor, scenario.case_name(case + 1), doubts
