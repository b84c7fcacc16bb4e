"""How each declared input is read, and what to say of a key that is none of them."""

from typing import NamedTuple

from plysweep.campaign.spelling import nearest, squash
from plysweep.campaign.values import readers
from plysweep.campaign.values.numerals import plain
from plysweep.declaration import Input
from plysweep.laminate.materials import PROPERTIES
from plysweep.scenario.inputs import INPUTS, PARTS


class Key(NamedTuple):
    read: readers.Reader
    kind: str | None = None  # of quantity, if the value is one number and so can be a range


def _key(declared: Input) -> Key:
    kind, (low, high), hint = declared.kind, declared.limits, declared.hint and f". {declared.hint}"
    if declared.reader:
        read = getattr(readers, declared.reader)
    elif kind is None:
        read = readers.choice(declared.choices)
    elif kind == "count":
        read = readers.whole(int(low), int(high), hint)
    else:
        read = readers.real(kind, low, high, hint)
    if declared.items:
        read = readers.several(read, declared.items, hint)
    if declared.none:
        read = readers.unless(declared.none, read)
    return Key(read, None if declared.is_list else kind)


KEYS = {key: _key(declared) for key, declared in INPUTS.items()}
SIDES = ("b", "a", "aspect_ratio")  # any two of them
LOADS = ("Nx", "Ny", "load_ratio", "Nxy")  # what a load case may set
_PART_OF = {key: part for part, (_, inputs) in PARTS.items() for key in inputs}

# As if they had been read from a file. A material has its own.
DEFAULTS = {
    key: plain(each.default) if isinstance(each.default, float) else each.default
    for key, each in INPUTS.items()
    if _PART_OF[key] in ("settings", "rules") or (each.default and key not in PROPERTIES)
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
    return _PART_OF.get(name, "loads")


def unknown_key(name: str, known: list[str], where: str = "") -> str:
    """The message for a key that does not belong where it stands."""
    synonym = SYNONYMS.get(squash(name))
    near = synonym if synonym in known else nearest(name, known)
    advice = f"Did you mean {near!r}?" if near else f"The keys here are: {', '.join(known)}"
    return f"{where}{name[:60]}: unknown key. {advice}"
