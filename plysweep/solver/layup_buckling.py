"""How one given layup buckles, under either theory. This needs no compiler.

SciPy loads only where a Ritz solution is needed.
"""

import math
from collections.abc import Collection, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from plysweep.laminate import stiffness
from plysweep.laminate.buckling.closed_form import (
    CASE,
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
from plysweep.laminate.load_hull import Places, as_rows, most_compressed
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


def ritz_cases(scenario: Scenario, u: stiffness.Invariants) -> dict[int, LoadCase]:
    """The buckling loads that have no closed form under the classical theory, by their numbers."""
    sines = has_closed_form(u, scenario.edges)
    if scenario.settings.mode or (sines and not has_shear(scenario)):
        return {}
    return {i: load for i, load in enumerate(scenario.buckling_loads) if load.nxy or not sines}


def sine_cases(scenario: Scenario, rows: Floats, ritz: Collection[int]) -> tuple[Floats, Places]:
    """The other buckling loads that can govern, and their numbers. `rows` has all the loads."""
    numbers = np.delete(np.arange(len(rows)), list(ritz)) if ritz else np.arange(len(rows))
    if len(numbers) > 1:
        numbers = numbers[most_compressed(rows[numbers])]
    return rows.take(numbers, axis=0) * scenario.settings.buckling_safety_factor, numbers


def classical_buckling(scenario: Scenario, stack: Sequence[float]) -> Buckling:
    """With D16, D26 and transverse shear neglected."""
    point, u = point_of(lamination_parameters(stack)), stiffness.invariants(scenario.material)
    others = ritz_cases(scenario, u)
    simple, numbers = sine_cases(scenario, as_rows(scenario.loads), others)
    plate = (u, scenario.a, scenario.b, simple, *(scenario.settings.mode or (0, 0)))
    planes = np.zeros((mode_planes(*plate, np.empty((0, PLANE_COLUMNS))), PLANE_COLUMNS))
    mode_planes(*plate, planes)
    planes[:, CASE] = numbers[planes[:, CASE].astype(int)]
    factors, modes = (planes[:, :POINT] @ point).tolist(), planes[:, MODE_M:].astype(int).tolist()
    found = [Buckling(f, case, m, n) for f, (m, n, case) in zip(factors, modes, strict=True)]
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
    return any(map(attrgetter("nxy"), scenario.loads))


def with_shear_reversed(scenario: Scenario) -> Scenario:
    return scenario._replace(loads=tuple([LoadCase(x, y, -xy) for x, y, xy in scenario.loads]))
