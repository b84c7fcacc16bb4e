"""A plate under the classical theory: no D16, D26 or transverse shear."""

import math
from collections.abc import Sequence

import numpy as np

from plysweep.laminate.buckling.closed_form import MODE_M
from plysweep.laminate.lamination import POINT, XI1_D, XI2_D, Floats
from plysweep.laminate.stiffness import stiffness_matrix
from plysweep.scenario import Scenario
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.factors import assess, closed_form_planes
from plysweep.solver.layup_buckling import Buckling, split_cases
from plysweep.solver.plate_model import ISOTROPIC, Factors, Plate
from plysweep.solver.separation import Oracle, oracle_of


class ClassicalPlate(Plate):
    """Load cases with a closed form have all their planes from the start.

    The planes do not depend on the thickness.
    """

    signed = False

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        simple, self._ritz_cases = split_cases(scenario, self.u)
        self.exact, mode = not self._ritz_cases, scenario.settings.mode
        a, b = float(scenario.a), float(scenario.b)
        self._closed_form = closed_form_planes(self.u, a, b, simple, *(mode or (0, 0)))
        self._oracle = oracle_of(self._closed_form)
        self._learned: set[tuple[float, float]] = set()
        self.learn(ISOTROPIC, 1)

    def planes(self, plies: int) -> Floats:
        return self._oracle.planes

    def oracle(self, plies: int) -> Oracle:
        return self._oracle

    def learn(self, point: Sequence[float], plies: int) -> bool:
        y1, y2 = point[XI1_D], point[XI2_D]
        if self.exact or (place := (round(y1, 13), round(y2, 13))) in self._learned:
            return False
        from plysweep.laminate.buckling.classical import governing_shapes

        self._learned.add(place)
        plate, d = self.scenario, stiffness_matrix(self.u, (y1, y2, 0.0, 0.0))
        known = float((self._closed_form[:, :POINT] @ point).min(initial=math.inf))
        shapes = governing_shapes(d, plate.a, plate.b, plate.edges, self._ritz_cases, known)
        rows = [(*shape.plane(self.u), shape.m, shape.n, case) for case, shape in shapes.items()]
        self._oracle = oracle_of(np.vstack([self._oracle.planes, *rows]))
        return True

    def factors(self, space: Space, path: Ints, point: Sequence[float]) -> Factors:
        factor, plane, strength, weakest, angle, mode = assess(
            self.problem(space.plies), space, path
        )
        if plane < 0:
            return Factors(Buckling(), strength, weakest, angle, mode)
        m, n, case = map(int, self._oracle.planes[plane, MODE_M:].tolist())
        return Factors(Buckling(factor, case, m, n), strength, weakest, angle, mode)
