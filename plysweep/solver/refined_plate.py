"""A plate under the refined theory: with D16, D26 and transverse shear."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg import lapack

from plysweep.laminate.buckling import refined
from plysweep.laminate.buckling.closed_form import PLANE_COLUMNS
from plysweep.laminate.buckling.eigen import one_thread
from plysweep.laminate.buckling.loads import Load
from plysweep.laminate.buckling.screening import Screen
from plysweep.laminate.buckling.shape_space import ShapeSpace, plane_of
from plysweep.laminate.lamination import BENDING, POINT, XI1_A, Floats
from plysweep.laminate.stiffness import refined_terms
from plysweep.scenario import Scenario
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.layup_buckling import Buckling, panel_of
from plysweep.solver.plate_model import ISOTROPIC, Factors, Plate
from plysweep.solver.separation import Oracle, oracle_of

USUAL_SPAN = 50  # in thicknesses: where the first shapes are taken, if the ply count is sought
MAX_MODELS = 8  # load cases that the kernels follow; those that governed longest ago make way
WORTHWHILE = 0.998  # a rough plane is kept if it is under this share of the least known
_NO_PLANES = oracle_of(np.zeros((0, PLANE_COLUMNS)))


class RefinedPlate(Plate):
    """Each layup that is learned gives planes, and widens the shape spaces of its load cases.

    A shape is legal at any thickness, so its bending and its shear energy are kept apart.
    """

    exact, signed = False, True

    def __init__(self, scenario: Scenario, accuracy: float = refined.CONVERGED) -> None:
        super().__init__(scenario)
        self._accuracy, self._screen = accuracy, Screen(dict(enumerate(scenario.buckling_loads)))
        if scenario.settings.theory == "refined":  # else it is seldom searched
            self._thin_out_cases()
        self._terms = refined_terms(scenario.material)
        self._planes: list[Floats] = []  # each with a row for bending and a row for shear
        self._learned: dict[tuple[float, ...], Buckling] = {}
        self._spaces: dict[Load, ShapeSpace] = {}
        self._waiting: list[tuple[refined.Panel, refined.Buckled, float]] = []  # to join those
        self._oracle: tuple[int, Oracle] | None = None
        self._explored = False

    def planes(self, plies: int) -> Floats:
        if not self._explored:
            usual = max(round(min(self.scenario.a, self.scenario.b) / USUAL_SPAN / self.ply), 1)
            self._solve(ISOTROPIC, self.scenario.plies or usual, refined.BOUND)
        parts = np.array(self._planes).reshape(-1, 2, POINT)
        planes = np.zeros((len(parts), PLANE_COLUMNS))
        planes[:, :POINT] = parts[:, 0] + self._shear_weight(plies) * parts[:, 1]
        return planes

    def oracle(self, plies: int) -> Oracle:
        if not self._oracle or self._oracle[0] != plies:
            planes, weight = self.planes(plies), self._shear_weight(plies)
            latest = self._latest_spaces()
            models = [np.concatenate([s.bending + weight * s.shear, s.work[None]]) for s in latest]
            self._oracle = plies, oracle_of(planes, models)
        return self._oracle[1]

    def learn(self, point: Sequence[float], plies: int) -> bool:
        if (plies, *point) in self._learned:
            return False
        self._learned[plies, *point] = self._solve(point, plies, self._accuracy)
        return True

    def learn_roughly(self, point: Sequence[float], plies: int, factor: float) -> None:
        known = float((self.planes(plies)[:, :POINT] @ point).min(initial=math.inf))
        ceiling = min(WORTHWHILE * known, factor / ((plies * self.ply) ** 3 / 12))
        for space in self._latest_spaces():
            parts = np.array([space.bending, space.shear])
            stiffness = np.tensordot(point, parts[0] + self._shear_weight(plies) * parts[1], 1)
            inverses, shapes, failed = lapack.dsygv(space.work, stiffness)
            if not failed and inverses[-1] * ceiling > 1:
                shape, self._oracle = shapes[:, -1], None
                self._planes.append(parts @ shape @ shape / (shape @ space.work @ shape))

    def buckling(self, point: Sequence[float], plies: int) -> Buckling:
        """From the layup's own Ritz solution, as `analyze` finds it."""
        self.learn(point, plies)
        return self._learned[plies, *point]

    def factors(self, space: Space, path: Ints, point: Sequence[float]) -> Factors:
        _, _, strength = self._assess(space, path, _NO_PLANES)
        return Factors(self.buckling(point, space.plies), *strength)

    def _latest_spaces(self) -> list[ShapeSpace]:
        with one_thread():
            for panel, buckled, thickness in self._waiting:
                space = self._spaces.pop(buckled.load, None) or ShapeSpace(*self._terms)
                space.add(panel, buckled, thickness)
                self._spaces[buckled.load] = space
        self._waiting.clear()
        return list(self._spaces.values())[::-1][:MAX_MODELS]

    def _shear_weight(self, plies: int) -> float:
        """h over h³ / 12."""
        return 12 / (plies * self.ply) ** 2

    def _solve(self, point: Sequence[float], plies: int, accuracy: float) -> Buckling:
        plate, thickness = self.scenario, plies * self.ply
        panel = panel_of(plate, ((point[XI1_A], 0.0, 0.0), point[BENDING:]), plies)
        cases = refined.governing_cases(panel, self._screen, accuracy)[:MAX_MODELS]
        self._explored, self._oracle = True, None
        for _, buckled in reversed(cases):
            plane = plane_of(panel, buckled, *self._terms)
            # It gives the factor to within rounding; the search needs the two to be the same.
            height = (thickness**3 / 12 * plane[0] + thickness * plane[1]) @ point
            self._planes.append(plane * min(buckled.factor / height, 1.0))
            self._waiting.append((panel, buckled, thickness))
        for case, buckled in cases:
            return Buckling(buckled.factor, case, *buckled.half_waves(plate.edges))
        return Buckling()
