"""The sign and the units in which a user gave a panel."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import Display
from plysweep.scenario import LoadCase

Unit = tuple[str, float]  # its name, and its size in the stored unit
_US = re.compile(r'lb|kip|pound|\b(in|inch|inches|ft|foot|feet|mils?)\b|["″”]', re.IGNORECASE)


class Convention(NamedTuple):
    """Loads and sides have the very units that were typed. All else follows their system."""

    display: Display = Display()
    tension_positive: bool = False
    typed_load: Unit | None = None
    typed_side: Unit | None = None

    @classmethod
    def of(cls, sign: str | None, typed: Mapping[str, Unit]) -> "Convention":
        load, side = typed.get("line_load"), typed.get("length")
        us = bool(_US.search((load or side or ("",))[0]))
        return cls(Display(us), (sign or "").strip().lower().startswith("tension"), load, side)

    def in_units(self, units: str | None) -> "Convention":
        """With "si" or "us" in place of the typed units. None keeps those."""
        return self if units is None else Convention(Display.of(units), self.tension_positive)

    @property
    def sign(self) -> str:
        return f"{'tension' if self.tension_positive else 'compression'} positive"

    @property
    def load_unit(self) -> Unit:
        return self.typed_load or self.display.unit("N/mm")

    @property
    def load_titles(self) -> list[str]:
        return [f"{name} [{self.load_unit[0]}]" for name in ("Nx", "Ny", "Nxy")]

    def loads(self, load: LoadCase) -> list[float]:
        """Nx, Ny and Nxy as the user writes them. The sign of Nxy is the same either way."""
        sign, size = -1 if self.tension_positive else 1, self.load_unit[1]
        return [float(f"{n / size:.10g}") + 0.0 for n in (sign * load.nx, sign * load.ny, load.nxy)]

    def side(self, length: float) -> str:
        unit, size = self.typed_side or self.display.unit("mm")
        return f"{cell(length / size)} {unit}"
