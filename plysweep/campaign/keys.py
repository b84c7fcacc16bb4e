"""Every value that a scenario is made from: where it is written, and how it is read."""

from typing import NamedTuple

from plysweep import limits
from plysweep.campaign import values
from plysweep.campaign.numerals import plain
from plysweep.campaign.spelling import nearest, squash
from plysweep.campaign.values import Reader, choice, real, several, unless, whole
from plysweep.laminate.failure import CRITERIA
from plysweep.scenario import METHODS, Rules, Settings

SIGNS = ("compression-positive", "tension-positive")

# The parts of a scenario, from the one that a campaign varies slowest to the fastest.
PARTS = ("material", "settings", "rules", "label", "plate", "loads")


class Key(NamedTuple):
    section: str  # of the campaign file; "" is its top
    part: str  # of the scenario
    read: Reader
    kind: str | None = None  # of quantity, if the value is one number and so can be a range
    is_list: bool = False  # one value is a list already


def _real(section: str, part: str, kind: str, low: float, high: float, hint: str = "") -> Key:
    return Key(section, part, real(kind, low, high, hint), kind)


def _property(kind: str, low: float, high: float, hint: str = "") -> Key:
    return _real("materials", "material", kind, low, high, hint)


_SIDE = _real("geometry", "plate", "length", 1e-3, 1e7)
_LOAD = _real("load", "loads", "line_load", -1e12, 1e12)
_MODULUS = _property("modulus", 1e-6, 1e9)
_STRENGTH = _property("modulus", 1e-6, 1e9, ". Strengths are magnitudes, in compression too")
_STRAIN = real(
    "strain", 1e-9, 0.5, '. A strain is a fraction: write 0.008, "0.8%" or "8000 microstrain"'
)
_PLIES = whole(1, limits.MAX_PLIES, '. Give the plies of the whole laminate, or "minimum"')
_MODE = several(whole(1, limits.MAX_HALF_WAVES), 2, "the half-waves along x and y, like [3, 1]")

# Within a part, a campaign varies the later keys faster.
KEYS = {
    "material": Key("", "material", values.name),
    "E1": _MODULUS,
    "E2": _MODULUS,
    "G12": _MODULUS,
    "nu12": _property("ratio", -10, 10, ". Poisson's ratio is near 0.3"),
    "ply_thickness": _property("length", 1e-6, 50, ". A ply is near 0.125 mm: check the unit"),
    "strain_limits": Key(
        "materials",
        "material",
        several(_STRAIN, 3, "three strains (fibre, transverse, shear), like [0.008, 0.029, 0.015]"),
        is_list=True,
    ),
    "Xt": _STRENGTH,
    "Xc": _STRENGTH,
    "Yt": _STRENGTH,
    "Yc": _STRENGTH,
    "S": _STRENGTH,
    "density": _property("density", 1e-9, 1e9),
    "method": Key("", "settings", choice(METHODS)),
    "criterion": Key("analysis", "settings", choice(CRITERIA)),
    "safety_factor": _real("analysis", "settings", "ratio", 1e-3, 1000),
    "tolerance": _real("analysis", "settings", "ratio", limits.MIN_TOLERANCE, 0.5),
    "mode": Key("analysis", "settings", unless(("all", "none"), _MODE), is_list=True),
    "effort": Key("analysis", "settings", whole(1, limits.MAX_EFFORT), "count"),
    "angles": Key("layup", "rules", unless(("auto",), values.angle_set), is_list=True),
    "max_contiguous": Key("layup", "rules", whole(1, limits.MAX_PLIES), "count"),
    "ply_group": Key("layup", "rules", whole(1, 2), "count"),
    "min_fraction": _real("layup", "rules", "ratio", 0, 1, '. For 10%, write 0.1 or "10%"'),
    "max_angle_step": Key("layup", "rules", unless(("none",), real("angle", 0, 180)), "angle"),
    "outer": Key("layup", "rules", values.stack, is_list=True),
    "label": Key("", "label", values.label),
    "edges": Key("geometry", "plate", values.edges),
    "plies": Key("geometry", "plate", unless(("minimum", "min"), _PLIES), "count"),
    "b": _SIDE,
    "a": _SIDE,
    "aspect_ratio": _real(
        "geometry", "plate", "ratio", 1 / limits.MAX_ASPECT_RATIO, limits.MAX_ASPECT_RATIO
    ),
    "sign": Key("load", "loads", choice(SIGNS)),
    "Nx": _LOAD,
    "Nxy": _LOAD,
    "Ny": _LOAD,
    "load_ratio": _real("load", "loads", "ratio", -1e6, 1e6),
}

PROPERTIES = tuple(name for name, key in KEYS.items() if key.section == "materials")
SIDES = ("b", "a", "aspect_ratio")  # any two of them
LOADS = ("Nx", "Ny", "load_ratio", "Nxy")  # what a load case may set

# A campaign is stored with these filled in, so that it never depends on a later version's defaults.
DEFAULTS = {
    key: plain(value) if isinstance(value, float) else value
    for key, value in (Rules._field_defaults | Settings._field_defaults | {"edges": "SSSS"}).items()
}

# Other people's words for our keys. They are suggested, never taken for granted.
SYNONYMS = {
    word: key
    for key, words in {
        "a": "length lengthx xlength lx widthx sizex",
        "b": "width lengthy ylength ly widthy sizey",
        "plies": "ply plys nplies numplies plycount numberofplies layers",
        "edges": "boundary boundaryconditions bc supports",
        "angles": "angleset plyangles orientations",
        "Nx": "nxx fx n1 n11",
        "Ny": "nyy fy n2 n22",
        "Nxy": "fxy nyx n12 n6 ns shear shearflow",
        "sign": "signconvention",
        "load_ratio": "nynx",
        "aspect_ratio": "ab ar",
        "safety_factor": "sf fos factorofsafety",
        "ply_thickness": "t thickness tply",
        "E1": "e11 ex",
        "E2": "e22 ey",
        "G12": "gxy es",
        "nu12": "nu v12 nuxy poisson",
        "density": "rho",
        "base": "extends inherits from",
        "case": "subcase lc",
        "scenarios": "table csv",
        "count": "samples n num points",
        "from": "start",
        "to": "stop end",
        "ignore_columns": "ignore ignoredcolumns skipcolumns",
    }.items()
    for word in words.split()
}


def case_key(name: str, number: int) -> str:
    """The key of a value that belongs to one of a file's load cases, counted from 1."""
    return f"{name}.{number}"


def part_of(name: str) -> str:
    """The part of a scenario that a key sets."""
    return KEYS[name].part if name in KEYS else "loads"


def unknown_key(name: str, known: list[str], where: str = "") -> str:
    """The message for a key that does not belong where it stands."""
    synonym = SYNONYMS.get(squash(name))
    near = synonym if synonym in known else nearest(name, known)
    mend = f"Did you mean {near!r}?" if near else f"The keys here are: {', '.join(known)}"
    return f"{where}{name[:60]}: unknown key. {mend}"
