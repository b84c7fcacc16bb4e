"""How one given layup buckles, under either theory. This needs no compiler.

SciPy loads only where a Ritz solution is needed.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from plysweep.laminate import stiffness
from plysweep.laminate.buckling.closed_form import (
    MODE_M,
    PLANE_COLUMNS,
    has_closed_form,
    mode_planes,
)
from plysweep.laminate.lamination import (
    POINT,
    XI1_D,
    XI2_D,
    Floats,
    lamination_parameters,
    point_of,
)
from plysweep.laminate.load_hull import as_rows, most_compressed
from plysweep.limits import MAX_RITZ_ASPECT_RATIO
from plysweep.scenario import LoadCase, Scenario

if TYPE_CHECKING:
    from plysweep.laminate.buckling.refined import Panel


class Buckling(NamedTuple):
    """The least over the load cases and modes. Shear crimping has m = n = 0."""

    factor: float = math.inf
    case: int = 0
    m: int | None = None
    n: int | None = None

    @property
    def finite(self) -> float | None:
        return self.factor if self.factor < math.inf else None


def layup_buckling(scenario: Scenario, stack: Sequence[float]) -> Buckling:
    """Under the scenario's own theory."""
    refined = scenario.settings.theory == "refined"
    return (refined_buckling if refined else classical_buckling)(scenario, stack)


class SplitCases(NamedTuple):
    """The buckling loads, by how the classical theory solves them."""

    simple: Floats  # a row for each that has a closed form, and can govern
    numbers: list[int]  # the load case of each row
    others: dict[int, LoadCase]


def split_cases(scenario: Scenario, u: stiffness.Invariants) -> SplitCases:
    loads, mode = scenario.buckling_loads, scenario.settings.mode
    sines = has_closed_form(u, scenario.edges, 0.0)
    if len(loads) == 1 and sines and not loads[0].nxy:  # as in most campaigns
        return SplitCases(np.array([[*loads[0]]], float), [0], {})
    others = {} if mode else {i: load for i, load in enumerate(loads) if load.nxy or not sines}
    numbers = [c for c in range(len(loads)) if c not in others] if others else range(len(loads))
    simple = as_rows([loads[case] for case in numbers] if others else loads)
    if len(numbers) > 1:
        kept = most_compressed(simple)
        simple, numbers = simple[kept], [numbers[row] for row in kept.tolist()]
    return SplitCases(simple, list(numbers), others)


def classical_buckling(scenario: Scenario, stack: Sequence[float]) -> Buckling:
    """With D16, D26 and transverse shear neglected."""
    point, u = point_of(lamination_parameters(stack)), stiffness.invariants(scenario.material)
    simple, numbers, others = split_cases(scenario, u)
    plate = (u, scenario.a, scenario.b, simple, *(scenario.settings.mode or (0, 0)))
    planes = np.zeros((mode_planes(*plate, np.empty((0, PLANE_COLUMNS))), PLANE_COLUMNS))
    mode_planes(*plate, planes)
    factors, modes = (planes[:, :POINT] @ point).tolist(), planes[:, MODE_M:].astype(int).tolist()
    found = [Buckling(f, numbers[row], m, n) for f, (m, n, row) in zip(factors, modes, strict=True)]
    least = min(found, default=Buckling())
    if others:
        from plysweep.laminate.buckling.classical import governing_shapes

        d = stiffness.stiffness_matrix(u, (point[XI1_D], point[XI2_D], 0.0, 0.0))
        shapes = governing_shapes(d, scenario.a, scenario.b, scenario.edges, others, least.factor)
        least = min([least, *[Buckling(s.factor, case, s.m, s.n) for case, s in shapes.items()]])
    thickness = len(stack) * stiffness.ply_thickness(scenario.material)
    return least._replace(factor=least.factor * thickness**3 / 12)


def refined_buckling(scenario: Scenario, stack: Sequence[float], rough: bool = False) -> Buckling:
    """With D16, D26 and transverse shear: converged or, if `rough`, within 1%."""
    from plysweep.laminate.buckling.refined import CONVERGED, ESTIMATE, governing_cases

    panel = panel_of(scenario, lamination_parameters(stack), len(stack))
    loads = dict(enumerate(scenario.buckling_loads))
    for case, buckled in governing_cases(panel, loads, ESTIMATE if rough else CONVERGED):
        return Buckling(buckled.factor, case, *buckled.half_waves(scenario.edges))
    return Buckling()


def panel_of(
    scenario: Scenario, parameters: Sequence[Sequence[float]] | Floats, plies: int
) -> "Panel":
    """From the in-plane and the bending lamination parameters.

    A classical scenario may be longer than the Ritz method takes. Its plate is then shortened,
    which changes the factor by a few tenths of a per cent at most.
    """
    from plysweep.laminate.buckling.refined import Panel

    ply, (a, b), (in_plane, bending) = scenario.material, (scenario.a, scenario.b), parameters
    if scenario.settings.theory != "refined":
        a, b = min(a, MAX_RITZ_ASPECT_RATIO * b), min(b, MAX_RITZ_ASPECT_RATIO * a)
    h, soft = plies * stiffness.ply_thickness(ply), scenario.settings.simple_support == "soft"
    d = h**3 / 12 * stiffness.stiffness_matrix(stiffness.invariants(ply), bending)
    s = h * stiffness.transverse_shear(ply, in_plane[0], in_plane[2])
    return Panel(a, b, scenario.edges, soft, d, s)


def has_shear(scenario: Scenario) -> bool:
    return any(load.nxy for load in scenario.loads)


def with_shear_reversed(scenario: Scenario) -> Scenario:
    return scenario._replace(loads=tuple([LoadCase(x, y, -xy) for x, y, xy in scenario.loads]))
