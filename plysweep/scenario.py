"""One optimisation problem, in canonical units: mm, N/mm and MPa, compression positive.

Every number here has been through `identity.canonical`. These are named tuples because a
campaign makes millions of them; the parts that many scenarios share are hashed once.
"""

from functools import lru_cache
from typing import NamedTuple

from plysweep.identity import SOLVER_VERSION, digest, spell
from plysweep.laminate.materials import Material

METHODS = ("certified", "spt")
DEFAULT_EFFORT = 100_000_000


class LoadCase(NamedTuple):
    """Line loads. `nx` and `ny` compress when positive; `nxy` stretches the +45° fibres."""

    nx: float
    ny: float = 0.0
    nxy: float = 0.0


class Rules(NamedTuple):
    """What a layup may be made of, beside being symmetric and balanced."""

    angles: tuple[float, ...] | None = (0.0, 45.0, 90.0)  # sorted, 0 to 90; None is "auto"
    max_contiguous: int = 4
    ply_group: int = 1  # 1 or 2
    min_fraction: float = 0.0
    max_angle_step: float | None = None
    outer: tuple[float, ...] = ()  # signed angles in (-90, 90], from the surface inwards


class Settings(NamedTuple):
    """How a layup is judged, and how hard the best one is looked for."""

    method: str = "certified"
    criterion: str = "max-strain"
    safety_factor: float = 1.5
    tolerance: float = 1e-4
    mode: tuple[int, int] | None = None
    effort: int = DEFAULT_EFFORT


class Scenario(NamedTuple):
    """A plate, its loads and its rules. `label` and `case_names` are no part of its id."""

    material: Material
    a: float
    b: float
    plies: int | None  # None is "minimum"
    loads: tuple[LoadCase, ...]
    edges: str = "SSSS"
    rules: Rules = Rules()
    settings: Settings = Settings()
    label: str | None = None
    case_names: tuple[str, ...] = ()  # empty, or one for each load case

    @property
    def id(self) -> str:
        """A hash of the inputs and the solver version."""
        shared = _spell_shared(self.material.id, self.edges, self.rules, self.settings)
        loads = ";".join(
            [f"{x + 0.0:.12g},{y + 0.0:.12g},{s + 0.0:.12g}" for x, y, s in self.loads]
        )
        return digest(f"{shared}|{self.a:.12g}|{self.b:.12g}|{self.plies}|{loads}")

    def case_name(self, number: int | None) -> str | None:
        """What the user calls load case `number` (from 1): its name, or else the number."""
        if number is None:
            return None
        if self.case_names:
            return self.case_names[number - 1]
        return str(number) if len(self.loads) > 1 else None


@lru_cache(maxsize=4096)
def _spell_shared(material_id: str, edges: str, rules: Rules, settings: Settings) -> str:
    return spell((SOLVER_VERSION, material_id, edges, rules, settings))
