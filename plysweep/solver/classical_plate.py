"""A plate under the classical theory: no D16, D26 or transverse shear."""

import math
from collections.abc import Sequence

import numpy as np

from plysweep.laminate.buckling.closed_form import CASE, MODE_M, MODE_N
from plysweep.laminate.buckling.screening import Screen
from plysweep.laminate.lamination import ONE, POINT, XI1_D, XI2_D, Floats
from plysweep.laminate.stiffness import stiffness_matrix
from plysweep.scenario import Scenario
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.factors import closed_form_planes
from plysweep.solver.layup_buckling import Buckling, ritz_cases, sine_cases
from plysweep.solver.plate_model import ISOTROPIC, Factors, Plate
from plysweep.solver.separation import Oracle, oracle_of


class ClassicalPlate(Plate):
    """Load cases with a closed form have all their planes from the start.

    The planes do not depend on the thickness.
    """

    signed = False

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        others = ritz_cases(scenario, self.u)
        self.simple_loads, cases = sine_cases(scenario, self.loads, others)
        self.closed_form = not others
        self.exact = not self._thin_out_cases() and self.closed_form
        a, b, mode = float(scenario.a), float(scenario.b), scenario.settings.mode
        planes = closed_form_planes(self.u, a, b, self.simple_loads, *(mode or (0, 0)))
        if len(scenario.loads) > 1:
            planes = _lowest_of_each_mode(planes)
            planes[:, CASE] = cases[planes[:, CASE].astype(int)]
        self._sine_planes, self._oracle = planes, oracle_of(planes)
        self._learned: set[tuple[float, float]] = set()
        if others:
            self._ritz_cases = Screen(others)
            self._add_shapes(ISOTROPIC, converged=False)

    def planes(self, plies: int) -> Floats:
        return self._oracle.planes

    def oracle(self, plies: int) -> Oracle:
        return self._oracle

    def learn(self, point: Sequence[float], plies: int) -> bool:
        y1, y2 = point[XI1_D], point[XI2_D]
        if self.closed_form or (place := (round(y1, 13), round(y2, 13))) in self._learned:
            return False
        self._learned.add(place)
        self._add_shapes(point, converged=True)
        return True

    def factors(self, space: Space, path: Ints, point: Sequence[float]) -> Factors:
        factor, plane, strength = self._assess(space, path)
        if plane < 0:
            return Factors(Buckling(), *strength)
        m, n, case = map(int, self._oracle.planes[plane, MODE_M:].tolist())
        return Factors(Buckling(factor, case, m, n), *strength)

    def _add_shapes(self, point: Sequence[float], converged: bool) -> None:
        from plysweep.laminate.buckling.classical import first_shapes, governing_shapes

        plate, d = self.scenario, stiffness_matrix(self.u, (point[XI1_D], point[XI2_D], 0.0, 0.0))
        known = float((self._sine_planes[:, :POINT] @ point).min(initial=math.inf))
        find = governing_shapes if converged else first_shapes
        shapes = find(d, plate.a, plate.b, plate.edges, self._ritz_cases, known)
        rows = [(*shape.plane(self.u), shape.m, shape.n, case) for case, shape in shapes.items()]
        self._oracle = oracle_of(np.vstack([self._oracle.planes, *rows]))


def plate_of(scenario: Scenario) -> Plate:
    """Under the scenario's theory. SciPy loads only where it is needed."""
    if scenario.settings.theory != "refined":
        return ClassicalPlate(scenario)
    from plysweep.solver.refined_plate import RefinedPlate

    return RefinedPlate(scenario)


def _lowest_of_each_mode(planes: Floats) -> Floats:
    """One mode's planes differ by a factor alone, which is the work of each case's loads."""
    order = np.lexsort((planes[:, ONE], planes[:, MODE_N], planes[:, MODE_M]))
    first = np.ones(len(planes), bool)
    first[1:] = np.diff(planes[order, MODE_M:CASE], axis=0).any(axis=1)
    return planes[np.sort(order[first])]
