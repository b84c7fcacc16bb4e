"""Whether loads with no stated `sign` look tension-positive, as a finite-element model gives them.

Read the wrong way round, compression becomes tension, and the panel is sized without buckling.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import add

from plysweep.campaign.problems import show, some
from plysweep.campaign.spelling import squash
from plysweep.campaign.tables.headers import name_of
from plysweep.scenario import LoadCase

_MODEL_COLUMN = re.compile(r"f[xy]|n(xx|yy)|eid|(elem(ent)?|subcase)(id|no|number|label)?")
_MODEL_REMARK = re.compile(
    r"\b(nastran|abaqus|ansys|optistruct|femap|patran|g?fem|fea|finite.element)\b"
    r"|tens(ion|ile).{0,8}(positive|\+)|compress(ion|ive).{0,8}(negative|-ve)",
    re.IGNORECASE,
)
_ADVICE = (
    "as loads are compression-positive. If negative means compression, as in a "
    'finite-element model, set sign = "tension-positive". sign = "compression-positive" silences '
    "this warning."
)


def model_marks(titles: Iterable[str], remarks: Iterable[str]) -> tuple[str, ...]:
    """The column titles, and the texts above them, that point to a finite-element model."""
    columns = [title for title in titles if _MODEL_COLUMN.fullmatch(squash(name_of(title)))]
    return (*columns, *filter(_MODEL_REMARK.search, remarks))


@dataclass
class SignEvidence:
    """What the loads of one panel show, over all its cases and sweeps."""

    compression: float = 0  # the largest
    tension: float = 0
    only_tensile: bool = False  # some scenario has no compression
    mostly_tensile: bool = False  # in some scenario, tension leads in most cases

    def see(self, loads: Sequence[LoadCase], ny_given: bool) -> None:
        """An Ny that comes from a load ratio says nothing of its own about the convention."""
        nx, ny = [load.nx for load in loads], [load.ny for load in loads]
        if len(loads) > 1:
            tensile = len([n for n in (map(add, nx, ny) if ny_given else nx) if n < 0.0])
            self.mostly_tensile |= tensile > len(loads) / 2
        normal = nx + ny if ny_given else nx
        most, least = max(normal), min(normal)
        self.compression, self.tension = max(self.compression, most), max(self.tension, -least)
        self.only_tensile |= most <= 0 and max(ny) <= 0 and min(least, *ny) < 0

    def doubt(self, marks: Sequence[str]) -> str | None:
        """The warning, if one is due. `marks` come from `model_marks`."""
        if self.only_tensile:
            return f"Nx and Ny are tensile or zero, {_ADVICE}"
        if self.tension > self.compression:
            return f"the largest of Nx and Ny is negative, and is taken as tensile, {_ADVICE}"
        if self.mostly_tensile:
            return f"most load cases are negative, and are taken as tensile, {_ADVICE}"
        if marks and self.compression:
            return (
                f"the table looks like finite-element output ({some(map(show, marks), 4)}), "
                f"but positive Nx and Ny are taken as compression, {_ADVICE}"
            )
        return None
