"""The strains of a given layup's plies under each load case, and how near each is to failing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plysweep.laminate import stiffness
from plysweep.laminate.failure import envelope_of, exposure
from plysweep.laminate.failure.envelope import FAILURE_MODES, ply_strain
from plysweep.laminate.lamination import harmonics
from plysweep.laminate.load_hull import as_rows
from plysweep.scenario import Scenario


@dataclass(frozen=True)
class PlyStrain:
    """The strains of the plies at one angle, in their own axes, under the loads as given."""

    angle: float
    fibre: float
    transverse: float
    shear: float
    strength_factor: float | None
    failure_mode: str | None
    case: str | None = None  # the load case's name or number; None for a lone, unnamed one


@dataclass(frozen=True)
class CaseStrains:
    """One load case, in N/mm with compression positive, and the ply strains that it causes."""

    name: str | None
    nx: float
    ny: float
    nxy: float
    strength_factor: float | None
    ply_strains: tuple[PlyStrain, ...]


def strength_of(part: PlyStrain | CaseStrains) -> float:
    """Without a criterion, nothing fails."""
    return part.strength_factor or math.inf


def case_strains(scenario: Scenario, stack: Sequence[float]) -> tuple[CaseStrains, ...]:
    """Each load case, with its strains at each angle."""
    settings = scenario.settings
    limits = envelope_of(scenario.material, settings.criterion, settings.safety_factor)
    membrane = stiffness.abd(scenario.material, stack)[0]
    angles = sorted(set(stack), key=lambda angle: (abs(angle), -angle))
    cos2, _, sin2, _ = harmonics(angles).tolist()
    cases = []
    strains = np.linalg.solve(membrane, (as_rows(scenario.loads) * (-1, -1, 1))[..., None])
    for number, (ex, ey, gxy) in enumerate(strains[..., 0].tolist(), start=1):
        name, plies = scenario.case_name(number), []
        for angle, c, s in zip(angles, cos2, sin2, strict=True):
            strain = ply_strain((ex, ey, gxy), c, s)
            value, mode, _ = exposure(limits, strain)
            factor, failure = (1 / value, FAILURE_MODES[mode]) if value else (None, None)
            plies.append(PlyStrain(angle, *strain, factor, failure, name))
        least = min(plies, key=strength_of).strength_factor
        cases.append(CaseStrains(name, *scenario.loads[number - 1], least, tuple(plies)))
    return tuple(cases)
