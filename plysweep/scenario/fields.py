"""The result fields: the same in Python, JSON, CSV and the `optima` view."""

import re
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from datetime import UTC, datetime
from itertools import repeat
from operator import call, itemgetter
from typing import Any, Self, get_args

from plysweep.memo import memo
from plysweep.scenario.cautions import UNCHECKED, result_warnings
from plysweep.scenario.html_tables import html_summary
from plysweep.scenario.inputs import INPUTS

Angles = tuple[float, ...]

# A layup holds if none of these is under 1. The `optima` view says the same in its migration.
DECIDING_FACTORS = ("load_factor", "refined_buckling_factor")


def _field(meaning: str, unit: str = "", default: Any = MISSING) -> Any:
    return field(default=default, metadata={"meaning": meaning, "unit": unit})


def _input(key: str, added: bool = False) -> Any:
    """The field of an input. One that was `added` after the first release has its default."""
    return _field(INPUTS[key].help, INPUTS[key].unit, INPUTS[key].default if added else MISSING)


@dataclass(frozen=True, slots=True, repr=False)
class Result:
    """One solved scenario, as `optimize` and `Database.query` return it. It cannot be changed.

    Lengths are in mm, and loads in N/mm with compression positive. A factor multiplies the loads.
    One that does not exist, such as buckling in tension, is None.

    Attributes:
        {fields}

    Example:
        result = plysweep.optimize(material="graphite-epoxy", a="508 mm", b="127 mm",
                                   plies=48, Nx="1500 N/mm")
        print(result.layup, result.load_factor, result.holds, result.warnings)
    """

    # Scenario
    id: str = _field("Hash of the inputs, the method and the solver version")
    campaign: str | None = _field("Campaign name")
    label: str | None = _field("Label from the scenario table")
    material: str = _field("Material name, as the campaign calls it")
    material_id: str = _field("Hash of the material's properties")
    a_mm: float = _input("a")
    b_mm: float = _input("b")
    aspect_ratio: float = _field("a / b")
    nx: float = _field("Nx of the governing load case, compression positive", "N/mm")
    ny: float = _field("Ny of the governing load case, compression positive", "N/mm")
    nxy: float = _field("Nxy of the governing load case", "N/mm")
    load_ratio: float | None = _field("ny / nx")
    load_cases: str | None = _field("With several cases, all of them: `nx ny nxy; nx ny nxy`")
    angles: Angles = _field("Angle set; 45 means ±45", "°")
    auto_angles: bool = _field("The angle set was chosen by the solver")
    edges: str = _input("edges")
    method: str = _field("`certified`, `spt` or `check`")
    sized: bool = _field("`plies` was `minimum`")
    max_contiguous: int | None = _input("max_contiguous")
    ply_group: int = _input("ply_group")
    min_fraction: float = _input("min_fraction")
    max_angle_step: float | None = _input("max_angle_step")
    outer: Angles = _input("outer")
    criterion: str = _input("criterion")
    safety_factor: float = _input("safety_factor")
    tolerance: float = _input("tolerance")
    fixed_mode: str | None = _field("`m n`, if only that buckling mode was checked")
    effort: int = _input("effort")
    # Design
    plies: int | None = _field("Plies in the whole laminate")
    layup: str | None = _field("The stack in laminate notation")
    ply_angles: Angles | None = _field("Every ply, surface to surface", "°")
    thickness_mm: float | None = _field("Laminate thickness", "mm")
    mass_kg: float | None = _field("Mass of the plate, if the material has a density", "kg")
    xi1_a: float | None = _field("In-plane lamination parameter, cos 2θ")
    xi2_a: float | None = _field("In-plane lamination parameter, cos 4θ")
    xi1_d: float | None = _field("Bending lamination parameter, cos 2θ")
    xi2_d: float | None = _field("Bending lamination parameter, cos 4θ")
    xi3_d: float | None = _field("Bending lamination parameter, sin 2θ")
    xi4_d: float | None = _field("Bending lamination parameter, sin 4θ")
    # Performance
    load_factor: float | None = _field("The lesser of the two factors below, over all load cases")
    buckling_factor: float | None = _field(
        "Least over all modes, under `theory`, divided by `buckling_safety_factor`"
    )
    strength_factor: float | None = _field("First-ply failure, divided by `safety_factor`")
    governed_by: str | None = _field("`buckling` or `strength`")
    governing_case: str | None = _field("Name or number of the load case that governs")
    mode_m: int | None = _field("Half-waves along x; 0 for shear crimping")
    mode_n: int | None = _field("Half-waves along y")
    failure_angle: float | None = _field("Angle of the ply that fails first", "°")
    failure_mode: str | None = _field("How it fails, in the words of its criterion")
    critical_nx: float | None = _field("load_factor × nx", "N/mm")
    critical_ny: float | None = _field("load_factor × ny", "N/mm")
    critical_nxy: float | None = _field("load_factor × nxy", "N/mm")
    # Limits of the model
    nemeth_gamma: float | None = _field("D16 / (D11³ D22)^¼")
    nemeth_delta: float | None = _field("D26 / (D11 D22³)^¼")
    anisotropic: bool | None = _field("Either of Nemeth's parameters passes 0.2")
    thick: bool | None = _field("The shorter side is under 20 thicknesses")
    # Proof
    status: str = _field("`optimal`, `feasible`, `checked`, `infeasible` or `error`")
    message: str | None = _field("Why the status is not `optimal`, and what is assumed of a cloth")
    upper_bound: float | None = _field("No layup that meets the rules has a higher load factor")
    spt_load_factor: float | None = _field("Load factor of SPT's layup")
    spt_layup: str | None = _field("SPT's layup")
    spt_evaluations: int | None = _field("SPT's evaluations of the factor that it evaluated most")
    # Provenance
    solved_by: str = _field("Who asked for it first")
    solved_at: datetime = _field("When it was solved, in UTC")
    host: str = _field("Where it was solved")
    solver_version: int = _field("Changes whenever a result could")
    package_version: str = _field("plysweep's version")
    solve_seconds: float = _field("Time spent solving", "s")
    # Later fields follow, each with a default, so that programs that build a Result keep working.
    holds: bool = _field(
        "There is a layup, and `load_factor` and any `refined_buckling_factor` are at least 1",
        default=False,
    )
    theory: str = _input("theory", added=True)
    simple_support: str = _input("simple_support", added=True)
    refined_buckling_factor: float | None = _field(
        "With D16, D26 and transverse shear. Under the classical theory an estimate, within 1%",
        default=None,
    )
    reversed_shear_factor: float | None = _field(
        "The same with every Nxy reversed, where the layup leans on its sign; within 1%",
        default=None,
    )
    buckling_safety_factor: float = _input("buckling_safety_factor", added=True)
    given_layup: str | None = _field("The `layup` that was checked", default=None)
    broken_rules: str | None = _field(
        "Every rule that a checked layup breaks, with `;` between them", default=None
    )

    def __post_init__(self) -> None:
        holds = self.layup is not None
        for name in DECIDING_FACTORS:
            holds &= (factor := getattr(self, name)) is None or factor >= 1
        object.__setattr__(self, "holds", holds)

    @classmethod
    def from_row(cls, row: Mapping[Any, Any]) -> Self:
        """Build a result from a row of the `optima` view, where angle lists are text."""
        result = object.__new__(cls)  # a frozen class's `__init__` takes three times as long
        values = list(_stored(row))
        for place, read in _READERS:
            if values[place] is not None:
                values[place] = read(values[place])
        any(map(call, _SETTERS, repeat(result), values))  # each gives None
        result.__post_init__()
        return result

    def to_dict(self) -> dict[str, Any]:
        """The fields by name, in their documented order."""
        return {name: getattr(self, name) for name in FIELDS}

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons why the real panel may carry less than `load_factor` says."""
        unchecked = (
            self.solver_version > 1 and self.buckling_factor and not self.refined_buckling_factor
        )
        return (*result_warnings(self), *([UNCHECKED] if unchecked else []))

    def _repr_html_(self) -> str:
        return html_summary(self)

    def __repr__(self) -> str:
        shown = ("id", "status", "layup", "load_factor", "governed_by", "holds")
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)}, ...)"


FIELDS = {f.name: f for f in fields(Result)}
ANGLE_FIELDS = tuple(name for name, f in FIELDS.items() if f.type in (Angles, Angles | None))
# What each field holds where it is not None.
TYPES: dict[str, Any] = {
    name: tuple if name in ANGLE_FIELDS else (*get_args(f.type), f.type)[0]
    for name, f in FIELDS.items()
}
_MEANINGS = [f"{n}: {', '.join(filter(None, f.metadata.values()))}." for n, f in FIELDS.items()]
_ATTRIBUTES = re.compile("(?m)^( *){fields}")
Result.__doc__ = _ATTRIBUTES.sub("\n".join(rf"\g<1>{m}" for m in _MEANINGS), Result.__doc__ or "")


def in_utc(moment: datetime) -> datetime:
    """A time with no zone, as SQLite's are, is in UTC. PostgreSQL answers in the session's zone."""
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def spell_angles(angles: Angles) -> str:
    """Angles, or any other list of numbers, as SQL and CSV hold them: `0 45 90`."""
    return " ".join(map(_spell_angle, angles))


@memo
def _spell_angle(angle: float) -> str:
    return f"{angle + 0.0:.12g}"


def parse_angles(text: str) -> Angles:
    """The reverse of `spell_angles`. Whole degrees come back as integers."""
    return tuple(map(_parse_angle, text.split()))


@memo
def _parse_angle(word: str) -> float:
    return float(word) if "." in word or "e" in word else int(word)


_STORED = [name for name in FIELDS if name != "holds"]
_stored, _SETTERS = itemgetter(*_STORED), [vars(Result)[name].__set__ for name in _STORED]
_READERS: list[tuple[int, Any]] = [(_STORED.index(name), parse_angles) for name in ANGLE_FIELDS]
_READERS.append((_STORED.index("solved_at"), in_utc))
