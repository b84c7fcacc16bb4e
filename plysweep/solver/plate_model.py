"""A scenario's plate, and what is known so far of how it buckles."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from plysweep.laminate import failure
from plysweep.laminate.buckling.closed_form import has_closed_form
from plysweep.laminate.failure.envelope import Envelope, stress_norm
from plysweep.laminate.lamination import POINT, XI1_D, XI2_D
from plysweep.laminate.materials import Material
from plysweep.laminate.stiffness import Invariants, invariants, ply_thickness, stiffness_matrix
from plysweep.scenario import Scenario
from plysweep.solver.factors import Problem, closed_form_planes

ISOTROPIC = (1.0,) + (0.0,) * (POINT - 1)


class Plate:
    """Holds a plane for each known buckling shape; the least of them bounds any layup's factor.

    Load cases with a closed form have all their planes from the start. The others learn them, one
    layup at a time, as in a cutting-plane method. The planes do not depend on the thickness.
    """

    def __init__(self, scenario: Scenario) -> None:
        settings = scenario.settings
        self.scenario = scenario
        self.u, self._envelope, self._stress, self.ply = _ply_model(
            scenario.material, settings.criterion, settings.safety_factor
        )
        self._loads = simple = np.array(scenario.loads, dtype=float)
        self._ritz_cases = [
            case
            for case, load in enumerate(scenario.loads)
            if not (settings.mode or has_closed_form(self.u, scenario.edges, load.nxy))
        ]
        if self._ritz_cases:
            simple = simple.copy()
            simple[self._ritz_cases] = 0.0
        m, n = settings.mode or (0, 0)
        self.planes = closed_form_planes(self.u, float(scenario.a), float(scenario.b), simple, m, n)
        self._closed_form_rows = len(self.planes)
        self._learned: set[tuple[float, float]] = set()
        self.learn(ISOTROPIC)

    @property
    def exact(self) -> bool:
        """Whether the planes give every layup's true factor, with nothing to learn."""
        return not self._ritz_cases

    def problem(self, plies: int) -> Problem:
        return Problem(self.planes, self._loads, self.u, self._envelope, plies * self.ply)

    def learn(self, point: Sequence[float]) -> bool:
        """Make the planes exact at a point. False if they were so already."""
        y1, y2 = point[XI1_D], point[XI2_D]
        if self.exact or (place := (round(y1, 13), round(y2, 13))) in self._learned:
            return False
        from plysweep.laminate.buckling.classical import governing_shapes

        self._learned.add(place)
        scenario, d = self.scenario, stiffness_matrix(self.u, (y1, y2, 0.0, 0.0))
        loads = {case: scenario.loads[case] for case in self._ritz_cases}
        known = float((self.planes[: self._closed_form_rows, :POINT] @ point).min(initial=math.inf))
        shapes = governing_shapes(d, scenario.a, scenario.b, scenario.edges, loads, known)
        rows = [(*shape.plane(self.u), shape.m, shape.n, case) for case, shape in shapes.items()]
        self.planes = np.vstack([self.planes, *rows])
        return True

    def ceiling(self, plies: int) -> float:
        """A load factor that no layup passes, found without a search.

        Strength: the plies' stresses average to N / h, so some ply has at least that much.
        Buckling: lamination parameters lie within ±1, so `plane · point <= Σ |plane|`.
        """
        thickness = plies * self.ply
        load = max(map(stress_norm, self.scenario.loads))
        tops = np.abs(self.planes[:, :POINT]).sum(axis=1).min(initial=math.inf)
        return min(thickness * self._stress / load, float(tops) * thickness**3 / 12)


@lru_cache(maxsize=256)
def _ply_model(
    material: Material, criterion: str, safety_factor: float
) -> tuple[Invariants, Envelope, float, float]:
    envelope = failure.envelope_of(material, criterion, safety_factor)
    stress = failure.CRITERIA[criterion].largest_stress(envelope)
    return invariants(material), envelope, stress, ply_thickness(material)
