"""One optimisation problem, in canonical units: mm, N/mm and MPa, compression positive.

Every number here has been through `identity.canonical`. These are named tuples because a
campaign makes millions of them; the parts that many scenarios share are hashed once.

Never change a default: ids and stored campaigns leave out the inputs that are at theirs.
"""

from functools import lru_cache
from itertools import chain
from operator import itemgetter
from typing import Annotated, NamedTuple

from plysweep import limits
from plysweep.declaration import Input, declared
from plysweep.identity import SOLVER_VERSION, digest, spell
from plysweep.laminate.failure import CRITERIA
from plysweep.laminate.materials import PROPERTIES, Material
from plysweep.laminate.notation import parse_layup

METHODS = ("certified", "spt", "check")
THEORIES = ("classical", "refined")
SUPPORTS = ("hard", "soft")
SIGNS = ("compression-positive", "tension-positive")
DEFAULT_EFFORT = 100_000_000
_PLY_COUNTS = (1, limits.MAX_PLIES)


class LoadCase(NamedTuple):
    """Line loads. `nx` and `ny` compress when positive; `nxy` stretches the +45° fibres."""

    nx: float
    ny: float = 0.0
    nxy: float = 0.0


@lru_cache(maxsize=8)  # for the id, and again for the result's `load_cases`
def spell_loads(loads: tuple[LoadCase, ...]) -> str:
    """`nx ny nxy; nx ny nxy`, each to 12 digits."""
    sheared = any(map(itemgetter(2), loads))
    form = "; ".join(["%.12g %.12g %.12g" if sheared else "%.12g %.12g 0"] * len(loads))
    numbers = list(chain.from_iterable(loads))
    if not sheared:
        del numbers[2::3]
    return form % tuple(numbers if all(numbers) else [n + 0.0 for n in numbers])  # never -0


# fmt: off
class Rules(NamedTuple):
    """What a layup may be made of, beside being symmetric and balanced."""

    angles: Annotated[tuple[float, ...] | None, Input(  # sorted, from 0 to 90
        "Ply angles (45 means ±45), or auto", "angle", reader="angle_set", none=("auto",),
    )] = (0.0, 45.0, 90.0)
    max_contiguous: Annotated[int | None, Input(
        "Most equal plies in a row, or none for no limit", "count", _PLY_COUNTS, none=("none",),
    )] = 4
    ply_group: Annotated[int, Input("2 builds from 0₂, ±θ and 90₂ only", "count", (1, 2))] = 1
    min_fraction: Annotated[float, Input(
        "Least share of each of 0, +45, -45 and 90", "ratio", (0, 1), 'For 10%, write 0.1 or "10%"',
    )] = 0.0
    max_angle_step: Annotated[float | None, Input(
        "Largest step between neighbouring plies", "angle", (0, 180), none=("none",),
    )] = None
    outer: Annotated[tuple[float, ...], Input(  # signed angles in (-90, 90]
        "Fixed plies, from the surface inwards", "angle", reader="stack",
    )] = ()

    @property
    def woven(self) -> bool:
        """Whether these are read as rules for cloth, as `solver.rules.rules_of` makes them."""
        return False


class Settings(NamedTuple):
    """How a layup is judged, and how hard the best one is looked for."""

    method: Annotated[str, Input(
        "How the layup is found", choices=METHODS, section="", of_search=True,
    )] = "certified"
    criterion: Annotated[str, Input("Failure criterion", choices=CRITERIA)] = "max-strain"
    safety_factor: Annotated[float, Input(
        "Divides the strength factor only", "ratio", (1e-3, 1000),
    )] = 1.5
    tolerance: Annotated[float, Input(
        "Relative gap that counts as proven", "ratio", (limits.MIN_TOLERANCE, 0.5), of_search=True,
    )] = 1e-4
    mode: Annotated[tuple[int, int] | None, Input(
        "Half-waves m, n of the only buckling mode to check, which is unsafe", "count",
        (1, limits.MAX_HALF_WAVES), "Write the half-waves along x and y like [3, 1]",
        items=("m", "n"), none=("all", "none"), column="fixed_mode",
    )] = None
    effort: Annotated[int, Input(
        "Limit on the steps of the proof search", "count", (1, limits.MAX_EFFORT), of_search=True,
    )] = DEFAULT_EFFORT
    theory: Annotated[str, Input(
        "Plate theory; the refined one counts D16, D26 and transverse shear", choices=THEORIES,
    )] = "classical"
    simple_support: Annotated[str, Input(
        "What an S edge holds in the refined theory; a soft one holds w alone", choices=SUPPORTS,
    )] = "hard"
    buckling_safety_factor: Annotated[float, Input(
        "Divides every buckling factor, and not that of strength", "ratio", (1e-3, 1000),
    )] = 1.0
    layup: Annotated[str | None, Input(  # as `format_layup` writes it; None under other methods
        "The layup that the method check evaluates, such as [±45/0_2/90]2s", reader="layup",
        none=("none",), section="layup", column="given_layup", of_search=True,
    )] = None


_SIDE, _LOAD = ("length", (1e-3, 1e7)), ("line_load", (-1e12, 1e12))
_PLATE = {
    "edges": Input(
        "Supports at x=0, y=0, x=a, y=b: each S, C or F", reader="edges", default="SSSS",
    ),
    "plies": Input(
        "Plies in the whole laminate, or minimum for the fewest that hold", "count", _PLY_COUNTS,
        'Give the plies of the whole laminate, or "minimum"', none=("minimum", "min"),
        required=True, of_search=True,
    ),
    "b": Input("Width along y", *_SIDE),
    "a": Input("Length along x, the 0° direction", *_SIDE),
    "aspect_ratio": Input(
        "a / b, in place of one of them", "ratio",
        (1 / limits.MAX_ASPECT_RATIO, limits.MAX_ASPECT_RATIO),
    ),
}
_LOADS = {
    "sign": Input("Of Nx and Ny, compression being positive unless stated", choices=SIGNS),
    "Nx": Input("Compression along x", *_LOAD),
    "Nxy": Input("Shear (positive stretches the +45° fibres)", *_LOAD),
    "Ny": Input("Compression along y", *_LOAD),
    "load_ratio": Input("Ny / Nx, in place of Ny", "ratio", (-1e6, 1e6)),
}
_PLY = Input("The name of the ply; `plysweep materials` lists them", reader="name", section="")
# fmt: on

# The parts of a scenario, each with its section of a campaign file and its inputs. A campaign
# varies the later parts faster, and likewise the later inputs of a part.
PARTS = {
    "material": ("materials", {"material": _PLY, **PROPERTIES}),
    "settings": ("analysis", declared(Settings)),
    "rules": ("layup", {k: each._replace(of_search=True) for k, each in declared(Rules).items()}),
    "label": ("", {"label": Input("Free text, kept with the result", reader="label")}),
    "plate": ("geometry", _PLATE),
    "loads": ("load", _LOADS),
}
INPUTS = {
    key: each._replace(
        section=section if each.section is None else each.section, column=each.column or key
    )
    for section, inputs in PARTS.values()
    for key, each in inputs.items()
}


class Scenario(NamedTuple):
    """A plate, its loads and its rules. `label` and `case_names` are no part of its id."""

    material: Material
    a: float
    b: float
    plies: int | None  # None is "minimum"
    loads: tuple[LoadCase, ...]
    edges: str = INPUTS["edges"].default
    rules: Rules = Rules()
    settings: Settings = Settings()
    label: str | None = None
    case_names: tuple[str, ...] = ()  # empty, or one for each load case

    @property
    def id(self) -> str:
        """A hash of the solver version, and by name of the inputs that are not at their default."""
        shared = _spell_shared(self.material.id, self.edges, self.rules, self.settings)
        if len(self.loads) == 1:
            nx, ny, nxy = self.loads[0]
            loads = f"{nx + 0.0:.12g},{ny + 0.0:.12g},{nxy + 0.0:.12g}"
        else:
            loads = spell_loads(self.loads).replace(" ", ",").replace(";,", ";")
        return digest(f"{shared}|a={self.a:.12g}|b={self.b:.12g}|plies={self.plies}|loads={loads}")

    @property
    def buckling_loads(self) -> tuple[LoadCase, ...]:
        """The loads times `buckling_safety_factor`. Every buckling factor is found from these."""
        by = self.settings.buckling_safety_factor
        if by == 1:
            return self.loads
        return tuple([LoadCase(by * nx, by * ny, by * nxy) for nx, ny, nxy in self.loads])

    @property
    def given_plies(self) -> tuple[float, ...]:
        """Those of the layup to check, from surface to surface."""
        layup = self.settings.layup
        return _parse_layup(layup, self.material.woven) if layup else ()

    def case_name(self, number: int | None) -> str | None:
        """What the user calls load case `number` (from 1): its name, or else the number."""
        if number is None:
            return None
        if self.case_names:
            return self.case_names[number - 1]
        return str(number) if len(self.loads) > 1 else None


_parse_layup = lru_cache(maxsize=4096)(parse_layup)


@lru_cache(maxsize=4096)
def _spell_shared(material_id: str, edges: str, rules: Rules, settings: Settings) -> str:
    given = {"material": material_id, "edges": edges, **rules._asdict(), **settings._asdict()}
    changed = sorted(pair for pair in given.items() if pair[1] != INPUTS[pair[0]].default)
    return spell((SOLVER_VERSION, changed))
