"""What the search needs of a plate, whatever theory says how it buckles."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plysweep.laminate import failure
from plysweep.laminate.failure.envelope import Envelope, stress_norm
from plysweep.laminate.lamination import POINT, Floats
from plysweep.laminate.load_hull import as_rows, outermost
from plysweep.laminate.materials import Material
from plysweep.laminate.stiffness import Invariants, invariants, ply_thickness
from plysweep.scenario import Scenario
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.factors import Problem, assess
from plysweep.solver.layup_buckling import Buckling
from plysweep.solver.separation import Oracle

ISOTROPIC = (1.0,) + (0.0,) * (POINT - 1)
ALL_SEARCHED = 24  # of more load cases than this, the search knows only those that have mattered


class Factors(NamedTuple):
    """The two factors of one layup."""

    buckling: Buckling
    strength: float
    case: int  # this and the next two are of the ply that fails first
    angle: float
    mode: int

    @property
    def load_factor(self) -> float:
        return min(self.buckling.factor, self.strength)


class Plate(ABC):
    """Holds a plane for each known buckling shape; the least of them bounds any layup's factor.

    Shapes with no closed form are learned one layup at a time, as in a cutting-plane method.
    Likewise, one of many load cases joins the search once it is some layup's worst for strength.
    Leaving a case out can only raise a factor, so the search's bounds hold all along.
    """

    exact: bool  # `problem` gives every layup's true factor, with nothing to learn
    signed: bool  # they tell +θ from -θ

    def __init__(self, scenario: Scenario) -> None:
        settings = scenario.settings
        self.scenario = scenario
        self.u, self._envelope, self._stress, self.ply = _ply_model(
            scenario.material, settings.criterion, settings.safety_factor
        )
        self.loads = as_rows(scenario.loads)  # those that can govern in strength
        self._searched: list[int] | None = None  # rows of `loads`, if the search has only some
        self._cases: list[int] = []  # then also the load case of each row
        self._largest_load: float | None = None

    @abstractmethod
    def planes(self, plies: int) -> Floats:
        """Those that have been learned, divided by h³ / 12."""

    @abstractmethod
    def oracle(self, plies: int) -> Oracle:
        """The same for the kernels, with any models from which they can find more."""

    @abstractmethod
    def learn(self, point: Sequence[float], plies: int) -> bool:
        """Make the planes exact at a point. False if they were so already."""

    @abstractmethod
    def factors(self, space: Space, path: Ints, point: Sequence[float]) -> Factors:
        """Of a path whose signs give it `point`, which must have been learned."""

    def learn_roughly(self, point: Sequence[float], plies: int, factor: float) -> None:
        """Add any planes that are under `factor` at a point, and need no Ritz solution."""
        return

    def problem(
        self, plies: int, oracle: Oracle | None = None, every_case: bool = False
    ) -> Problem:
        planes = oracle or self.oracle(plies)
        loads = self.loads if every_case or self._searched is None else self.loads[self._searched]
        return Problem(planes, loads, self.u, self._envelope, plies * self.ply)

    def _thin_out_cases(self) -> bool:
        """Whether there are so many that the search starts with the ends of each load's range."""
        if len(self.loads) > ALL_SEARCHED:
            corners = outermost(self.loads)
            self._cases, self.loads = corners.tolist(), self.loads[corners]
            self._searched = np.unique([self.loads.argmin(0), self.loads.argmax(0)]).tolist()
        return self._searched is not None

    def _assess(
        self, space: Space, path: Ints, oracle: Oracle | None = None
    ) -> tuple[float, int, tuple[float, int, float, int]]:
        """A path's buckling factor and plane, and the rest of its `Factors` over every case."""
        problem = self.problem(space.plies, oracle, every_case=True)
        scratch = np.empty(POINT + len(space.kinds))
        factor, plane, strength, row, angle, mode = assess(problem, space, path, scratch)
        if self._searched is None:
            return factor, plane, (strength, row, angle, mode)
        if row not in self._searched:
            self._searched.append(row)
        return factor, plane, (strength, self._cases[row], angle, mode)

    def can_fail(self) -> bool:
        """False if there is no failure criterion, and the loads compress in no direction."""
        return self._stress < math.inf or len(self.planes(1)) > 0

    def ceiling(self, plies: int) -> float:
        """A load factor that no layup passes, found without a search.

        Strength: the plies' stresses average to N / h, so some ply has at least that much.
        Buckling: lamination parameters lie within ±1, so `plane · point <= Σ |plane|`.
        """
        thickness = plies * self.ply
        load = self._largest_load = self._largest_load or max(map(stress_norm, self.loads.tolist()))
        tops = np.abs(self.planes(plies)[:, :POINT]).sum(axis=1).min(initial=math.inf)
        return min(thickness * self._stress / load, float(tops) * thickness**3 / 12)


@lru_cache(maxsize=256)
def _ply_model(
    material: Material, criterion: str, safety_factor: float
) -> tuple[Invariants, Envelope, float, float]:
    envelope = failure.envelope_of(material, criterion, safety_factor)
    stress = failure.CRITERIA[criterion].largest_stress(envelope)
    return invariants(material), envelope, stress, ply_thickness(material)
