"""The result fields by name: their types, other names, and how they are shown in either units."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from plysweep.campaign.spelling import nearest
from plysweep.errors import InputError
from plysweep.identity import digest
from plysweep.laminate import materials
from plysweep.laminate.materials import MPA_PER_PSI
from plysweep.results.display.cell_text import cell
from plysweep.scenario.fields import FIELDS, TYPES

CASES_SHOWN = 8  # of more load cases, a cell has the first, a count, and a hash to tell sets apart
ALIASES = {"a": "a_mm", "b": "b_mm", "thickness": "thickness_mm", "mass": "mass_kg"}
SHORT_NAMES = {name: alias for alias, name in ALIASES.items()}

NUMERIC = frozenset(name for name, kind in TYPES.items() if kind in (int, float))
# Those that must reach 1 for a layup to carry its loads.
FACTORS = ("upper_bound", *[n for n in TYPES if n.endswith("_factor") and "safety" not in n])
UNITS = {name: field.metadata["unit"] for name, field in FIELDS.items()}

# Ply properties, which a campaign may sweep and so a plot may have as an axis.
PROPERTIES = {
    k: each.unit for k, each in materials.PROPERTIES.items() if each.kind and not each.items
}
UNITS |= PROPERTIES

_LBF = MPA_PER_PSI * 25.4**2
# The US unit for each stored one, and its size in the stored one.
US_UNITS = {
    "mm": ("in", 25.4),
    "N/mm": ("lbf/in", _LBF / 25.4),
    "N": ("lbf", _LBF),
    "N·mm": ("lbf·in", _LBF * 25.4),
    "kg": ("lb", 0.45359237),
    "MPa": ("ksi", 1000 * MPA_PER_PSI),
    "kg/m³": ("lb/in³", 0.45359237 / 0.0254**3),
}

_TITLES = {
    "a_mm": "a",
    "b_mm": "b",
    "aspect_ratio": "a/b",
    "nx": "Nx",
    "ny": "Ny",
    "nxy": "Nxy",
    "load_ratio": "Ny/Nx",
    "critical_nx": "critical Nx",
    "critical_ny": "critical Ny",
    "critical_nxy": "critical Nxy",
    "mode_m": "m",
    "mode_n": "n",
    "spt_load_factor": "SPT's load factor",
    "spt_layup": "SPT's layup",
    "spt_evaluations": "SPT's evaluations",
    "solve_seconds": "solve time",
}


def field_name(word: str, also: Iterable[str] = ()) -> str:
    """The field that `word` means: `load-ratio`, `Nx` and `a` are all understood."""
    name = str(word).strip().lower().replace("-", "_")
    known = [*FIELDS, *ALIASES, *also]
    if name in known:
        return ALIASES.get(name, name)
    close = nearest(name, known)
    advice = f"Did you mean {close}?" if close else f"The fields are {', '.join(FIELDS)}."
    raise InputError(f"There is no field called {word!r}. {advice}")


def split_names(words: str | Iterable[str] | None) -> list[str]:
    """Names given as one text with commas, or as several."""
    texts = [words] if isinstance(words, str) else words or []
    return [word.strip() for text in texts for word in str(text).split(",") if word.strip()]


def field_names(words: str | Iterable[str] | None, also: Iterable[str] = ()) -> list[str]:
    return list(dict.fromkeys(field_name(word, also) for word in split_names(words)))


def plain_title(name: str) -> str:
    return _TITLES.get(name) or SHORT_NAMES.get(name, name).replace("_", " ")


class Display(NamedTuple):
    """Shows fields in SI units, as they are stored, or in US units."""

    us: bool = False

    @classmethod
    def of(cls, units: str) -> "Display":
        if str(units).lower() not in ("si", "us"):
            raise InputError(f"units must be si or us, not {units!r}.")
        return cls(str(units).lower() == "us")

    def unit(self, stored: str) -> tuple[str, float]:
        """The unit shown for a stored unit, and its size in the stored one."""
        return US_UNITS.get(stored, (stored, 1.0)) if self.us else (stored, 1.0)

    def title(self, name: str) -> str:
        """A heading, such as `a [mm]`."""
        unit, _ = self.unit(UNITS.get(name, ""))
        return f"{plain_title(name)} [{unit}]" if unit else plain_title(name)

    def value(self, name: str, value: Any) -> Any:
        """A stored value in the unit shown."""
        if name == "load_cases" and value and value.count(";") >= CASES_SHOWN:
            first, rest = value.partition(";")[0], value.count(";")
            return f"{self.value(name, first)}; and {rest:,} more (set {digest(value)[:6]})"
        if not self.us or value is None:
            return value
        if name == "load_cases":
            return "; ".join(
                " ".join(cell(self.value("nx", float(load))) for load in case.split())
                for case in value.split(";")
            )
        if UNITS.get(name) in US_UNITS:
            return float(f"{value / US_UNITS[UNITS[name]][1]:.10g}")
        return value

    def text(self, name: str, value: Any) -> str:
        """A value with its unit, such as `508 mm`."""
        stored = "N/mm" if name == "load_cases" else UNITS.get(name, "")
        unit, _ = self.unit(stored)
        shown = cell(self.value(name, value))
        if shown == "–":
            return "minimum" if name == "plies" else "none"
        return f"{shown} {unit}" if unit and unit != "°" else shown

    def phrase(self, values: dict[str, Any]) -> str:
        """Several values in a line: `a = 508 mm, plies = 48`."""
        return ", ".join(
            f"{plain_title(name)} = {self.text(name, values[name])}" for name in values
        )
