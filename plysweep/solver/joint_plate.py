"""Several solved scenarios as one plate, on which a layup's factor is its worst share of them."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from plysweep.errors import PlysweepError
from plysweep.laminate.lamination import POINT, Floats
from plysweep.scenario import Rules, Scenario
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.checking import refined_factor
from plysweep.solver.classical_plate import plate_of
from plysweep.solver.design import Design
from plysweep.solver.plate_model import Factors, Plate
from plysweep.solver.separation import FIXED, Oracle, oracle_of


class Known(NamedTuple):
    """What is known of the best layup of a scenario."""

    factor: float
    ply_angles: tuple[float, ...]
    rules: Rules  # as `rules_of` gives them, with the angles chosen
    holds: bool


class Target:
    """A scenario with its optimum. It keeps what other layups have been found to carry there."""

    def __init__(self, scenario: Scenario, optimum: Known) -> None:
        self.plies, self.sized = len(optimum.ply_angles), scenario.plies is None
        self.scenario, self.optimum = scenario._replace(plies=self.plies), optimum
        self._factors: dict[tuple[float, ...], Factors] = {}
        self._refined: dict[tuple[float, ...], float | None] = {}

    @cached_property
    def plate(self) -> Plate:
        return plate_of(self.scenario)

    @cached_property
    def real_plate(self) -> Plate:
        from plysweep.solver.refined_plate import RefinedPlate

        return RefinedPlate(self.scenario)

    def factors(self, design: Design) -> Factors:
        if design.half not in self._factors:
            # A refined plate keeps megabytes of each solution, which only a search has a use for.
            kept = self.scenario.settings.theory == "classical" or "plate" in vars(self)
            plate = self.plate if kept else plate_of(self.scenario)
            plate.learn(design.point, self.plies)
            self._factors[design.half] = design.factors(plate)
        return self._factors[design.half]

    def refined_factor(self, design: Design) -> float | None:
        """As a result has it: infinite if nothing buckles, and None if it does not converge."""
        if design.half not in self._refined:
            stack, factors = design.stack, self.factors(design)
            try:
                factor = refined_factor(self.scenario, stack, design.point, factors)
            except PlysweepError:
                factor = None
            self._refined[design.half] = factor
        return self._refined[design.half]

    def holds(self, design: Design) -> bool:
        return self.factors(design).load_factor >= 1 and (self.refined_factor(design) or 1) >= 1


class Demand(NamedTuple):
    """That a layup's factor reach `floor`: under the target's own theory, or on the real plate."""

    target: Target
    floor: float
    real: bool = False

    @property
    def plate(self) -> Plate:
        return self.target.real_plate if self.real else self.target.plate

    def met(self, design: Design) -> float:
        """The factor over the floor."""
        if self.real:
            return (self.target.refined_factor(design) or math.inf) / self.floor
        return self.target.factors(design).load_factor / self.floor


class JointPlate(Plate):
    """A layup's factor here is the least, over the demands, of its own factor over the floor.

    Dividing each plate's planes by its floor gives planes of that least factor, so the plates may
    differ in size, edges and theory. Strength depends on none of those: each load case is scaled by
    its floor and its safety factor. They must share a material, and a criterion if they have one.
    """

    def __init__(self, demands: Sequence[Demand]) -> None:
        self._parts = [(demand.plate, demand.floor) for demand in demands]
        failing = [part for part in self._parts if part[0].scenario.settings.criterion != "none"]
        failing = failing or self._parts[:1]
        super().__init__(failing[0][0].scenario)
        self.loads = np.vstack(
            [p.loads * (floor * p.scenario.settings.safety_factor) for p, floor in failing]
        )
        self.loads /= self.scenario.settings.safety_factor
        self.exact = all(plate.exact for plate, _ in self._parts)
        self.signed = any(plate.signed for plate, _ in self._parts)
        self._oracle: tuple[int, Oracle] | None = None

    def planes(self, plies: int) -> Floats:
        return np.vstack([plate.planes(plies) / floor for plate, floor in self._parts])

    def oracle(self, plies: int) -> Oracle:
        if not self._oracle or self._oracle[0] != plies:
            models = []
            for plate, floor in self._parts:
                own = plate.oracle(plies)
                for model, size in zip(own.models, own.tally[FIXED + 2 :], strict=False):
                    models.append(model[:, :size, :size].copy())
                    models[-1][POINT] *= floor  # the work of the loads
            self._oracle = plies, oracle_of(self.planes(plies), models)
        return self._oracle[1]

    def learn(self, point: Sequence[float], plies: int) -> bool:
        learned = sum(plate.learn(point, plies) for plate, _ in self._parts)
        if learned:
            self._oracle = None
        return bool(learned)

    def factors(self, space: Space, path: Ints, point: Sequence[float]) -> Factors:
        found = [(plate.factors(space, path, point), floor) for plate, floor in self._parts]
        least, floor = min(found, key=lambda each: each[0].load_factor / each[1])
        buckling = least.buckling._replace(factor=least.buckling.factor / floor)
        return least._replace(buckling=buckling, strength=least.strength / floor)

    def ceiling(self, plies: int) -> float:
        return min(plate.ceiling(plies) / floor for plate, floor in self._parts)
