"""Everything about one given layup. It shares the search's formulae, but needs no compiler."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from plysweep.errors import InputError
from plysweep.laminate import stiffness
from plysweep.laminate.modes import has_closed_form, mode_plane, mode_planes
from plysweep.laminate.notation import format_layup
from plysweep.laminate.stiffness import Floats, Invariants
from plysweep.laminate.strength import FAILURE_MODES, envelope, exposure, ply_strain
from plysweep.result import model_warnings
from plysweep.scenario import LoadCase, Scenario

Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class PlyStrain:
    """The strains of the plies at one angle, in their own axes, under the loads as given."""

    angle: float
    fibre: float
    transverse: float
    shear: float
    strength_factor: float
    failure_mode: str


@dataclass(frozen=True)
class Analysis:
    """A layup's factors, stiffness and strains. Fields mean what they do in `Result`.

    `anisotropic_buckling_factor` includes D16 and D26, which `buckling_factor` and `load_factor`
    neglect. A is in N/mm, B in N and D in N·mm, in the order 1, 2, 6. `ply_strains` are those of
    the load case that is worst for strength.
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
    strength_factor: float
    governed_by: str
    governing_case: str | None
    mode_m: int | None
    mode_n: int | None
    failure_angle: float
    failure_mode: str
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

    def to_dict(self) -> dict[str, Any]:
        """The fields by name, with each ply's strains as a dictionary."""
        return asdict(self)


class _Buckling(NamedTuple):
    factor: float = math.inf
    case: int = 0
    m: int | None = None
    n: int | None = None


_factor = attrgetter("factor")


def load_factor(scenario: Scenario, ply_angles: Sequence[float]) -> float:
    """The lesser factor, by the model that the search uses."""
    strains = _worst_strains(scenario, ply_angles)[1]
    return min(_buckling(scenario, ply_angles).factor, *(ply.strength_factor for ply in strains))


def analyze_layup(scenario: Scenario, ply_angles: Sequence[float]) -> Analysis:
    """Any symmetric layup, balanced or not. The scenario's ply count and rules play no part."""
    stack = tuple(ply_angles)
    a, b, d = stiffness.abd(scenario.material, stack)
    thickness = len(stack) * stiffness.ply_thickness(scenario.material)
    buckling = _buckling(scenario, stack)
    case, strains = _worst_strains(scenario, stack)
    weakest = min(strains, key=lambda ply: ply.strength_factor)
    buckles = buckling.factor <= weakest.strength_factor
    factor = min(buckling.factor, weakest.strength_factor)
    case = buckling.case if buckles else case
    load = scenario.loads[case]
    in_plane, bending = (np.round(stiffness.lamination_parameters(stack), 14) + 0.0).tolist()
    gamma, delta = stiffness.nemeth(d)
    anisotropic = stiffness.is_anisotropic(gamma, delta)
    thick = stiffness.is_thick(scenario.a, scenario.b, thickness)
    coupled, doubts = _anisotropic_factor(scenario, d, factor)
    return Analysis(
        layup=format_layup(stack),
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
        buckling_factor=buckling.factor if buckling.factor < math.inf else None,
        anisotropic_buckling_factor=coupled,
        strength_factor=weakest.strength_factor,
        governed_by="buckling" if buckles else "strength",
        governing_case=scenario.case_name(case + 1),
        mode_m=buckling.m,
        mode_n=buckling.n,
        failure_angle=weakest.angle,
        failure_mode=weakest.failure_mode,
        critical_nx=factor * load.nx,
        critical_ny=factor * load.ny,
        critical_nxy=factor * load.nxy,
        nemeth_gamma=gamma,
        nemeth_delta=delta,
        anisotropic=anisotropic,
        thick=thick,
        balanced=all(stack.count(x) == stack.count(-x) for x in set(stack) if x != 90),
        A=_matrix(a),
        B=_matrix(b),
        D=_matrix(d),
        ply_strains=strains,
        warnings=(*model_warnings(anisotropic, thick, bool(scenario.settings.mode)), *doubts),
    )


def _matrix(values: Floats) -> Matrix:
    exact_zeros = np.where(np.abs(values) > 1e-13 * np.abs(values).max(), values, 0.0)
    return tuple(map(tuple, exact_zeros.tolist()))


def _worst_strains(scenario: Scenario, stack: Sequence[float]) -> tuple[int, tuple[PlyStrain, ...]]:
    """The load case that is worst for strength, and its strains at each angle."""
    settings = scenario.settings
    limits = envelope(scenario.material, settings.criterion, settings.safety_factor)
    membrane = stiffness.abd(scenario.material, stack)[0]
    angles = sorted(set(stack), key=lambda angle: (abs(angle), -angle))
    cos2, _, sin2, _ = stiffness.harmonics(angles).tolist()
    cases = []
    for nx, ny, nxy in scenario.loads:
        ex, ey, gxy = np.linalg.solve(membrane, [-nx, -ny, nxy]).tolist()
        plies = []
        for angle, c, s in zip(angles, cos2, sin2, strict=True):
            strain = ply_strain((ex, ey, gxy), c, s)
            value, mode, _ = exposure(limits, strain)
            plies.append(PlyStrain(angle, *strain, 1 / value, FAILURE_MODES[mode]))
        cases.append(tuple(plies))
    return min(enumerate(cases), key=lambda case: min(ply.strength_factor for ply in case[1]))


def _buckling(scenario: Scenario, stack: Sequence[float]) -> _Buckling:
    """The least over the load cases and modes, with D16 and D26 neglected."""
    y1, y2 = stiffness.lamination_parameters(stack)[1][:2].tolist()
    cube = (len(stack) * stiffness.ply_thickness(scenario.material)) ** 3 / 12
    u, found, others = stiffness.invariants(scenario.material), [_Buckling()], {}
    for case, load in enumerate(scenario.loads):
        if scenario.settings.mode or has_closed_form(u, scenario.edges, load.nxy):
            found += [
                _Buckling(c0 + c1 * y1 + c2 * y2, case, int(m), int(n))
                for c0, c1, c2, m, n in _closed_form_planes(scenario, u, load)
            ]
        else:
            others[case] = load
    if others:
        from plysweep.laminate.ritz import governing_shapes

        d, known = stiffness.stiffness_matrix(u, (y1, y2, 0.0, 0.0)), min(found, key=_factor).factor
        shapes = governing_shapes(d, scenario.a, scenario.b, scenario.edges, others, known)
        found += [_Buckling(s.factor, case, s.m, s.n) for case, s in shapes.items()]
    least = min(found, key=_factor)
    return least._replace(factor=least.factor * cube)


def _closed_form_planes(scenario: Scenario, u: Invariants, load: LoadCase) -> list[Sequence[float]]:
    plate = (u, scenario.a, scenario.b, load.nx, load.ny)
    if mode := scenario.settings.mode:
        return [(*mode_plane(*plate, *mode), *mode)]
    planes = np.empty((mode_planes(*plate, np.empty((0, 5))), 5))
    mode_planes(*plate, planes)
    return list(planes.tolist())


def _anisotropic_factor(
    scenario: Scenario, d: Floats, reported: float
) -> tuple[float | None, list[str]]:
    """The buckling factor with D16 and D26, and what the user should be told about it."""
    from plysweep.laminate.ritz import governing_shapes

    name, loads = "The buckling factor with D16 and D26", dict(enumerate(scenario.loads))
    try:
        shapes = governing_shapes(
            d, scenario.a, scenario.b, scenario.edges, loads, strict=False
        ).values()
    except InputError:
        return None, [f"{name} is not given, as the plate is too long for the Ritz method."]
    if not shapes:
        return None, []
    if max(shape.excess for shape in shapes) > 0.1:
        return None, [f"{name} is not given, as it does not converge."]
    factor, excess = min((shape.factor * (1 - shape.excess), shape.excess) for shape in shapes)
    doubts = []
    if excess:
        doubts.append(
            f"{name} converges slowly, and was lowered by {excess:.2%} to allow for that."
        )
    if factor < 0.99 * reported:
        doubts.append(
            f"{name} is {factor:.6g}, which is {1 - factor / reported:.1%} under load_factor."
        )
    return factor, doubts
