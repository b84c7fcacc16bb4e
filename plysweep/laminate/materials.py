"""Ply properties, and the built-in plies."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from plysweep.declaration import Input, declared
from plysweep.identity import canonical, digest

MPA_PER_PSI = 4.4482216152605 / 25.4**2

# The first properties are hashed by position, so that a ply has one id in every release.
_BY_POSITION = 12
MOST_UNLIKE = 1.25  # a cloth's greater modulus, warp or weft, over its lesser


def _stress(text: str, low: float, high: float, carbon: str, hint: str = "") -> Input:
    return Input(text, "modulus", (1e-6, 1e9), hint, (low, high, f"Carbon plies are near {carbon}"))


def _strains(text: str, *items: str) -> Input:
    hint = (
        'A strain is a fraction, positive in compression too: write 0.008, "0.8%" or '
        '"8000 microstrain"'
    )
    usual = (1e-4, 0.1, "Most are near 0.01, which is 1%")
    return Input(text, "strain", (1e-9, 0.5), hint, usual, items=items)


def _strength(text: str, low: float, high: float, carbon: str) -> Input:
    hint = "Strengths are magnitudes, in compression too"
    return _stress(f"Strength {text}", low, high, carbon, hint)


# fmt: off
@dataclass(frozen=True)
class Material:
    """A ply of tape or cloth. Moduli and strengths in MPa, thickness in mm, density in kg/m³.

    A property that the source does not give is None. New properties go after `density`.
    """

    E1: Annotated[float, _stress("Modulus along the fibres", 1e3, 1.2e6, "150 GPa")]
    E2: Annotated[float, _stress("Modulus across the fibres", 100, 1.2e6, "10 GPa")]
    G12: Annotated[float, _stress("In-plane shear modulus", 50, 5e5, "5 GPa")]
    nu12: Annotated[float, Input(
        "Poisson's ratio", "ratio", (-10, 10), "Poisson's ratio is near 0.3",
        usual=(0, 0.6, "Most plies are near 0.3"),
    )]
    ply_thickness: Annotated[float | None, Input(
        "Thickness of one ply", "length", (1e-6, 50), "A ply is near 0.125 mm: check the unit",
        usual=(0.01, 2, "Most plies are near 0.125 mm"),
    )] = None
    strain_limits: Annotated[tuple[float, float, float] | None, _strains(
        "Strains at failure", "fibre", "transverse", "shear",
    )] = None
    Xt: Annotated[float | None, _strength("in fibre tension", 10, 1e4, "1500 MPa")] = None
    Xc: Annotated[float | None, _strength("in fibre compression", 10, 1e4, "1200 MPa")] = None
    Yt: Annotated[float | None, _strength("in transverse tension", 1, 3e3, "50 MPa")] = None
    Yc: Annotated[float | None, _strength("in transverse compression", 1, 3e3, "200 MPa")] = None
    S: Annotated[float | None, _strength("in shear", 1, 3e3, "70 MPa")] = None
    density: Annotated[float | None, Input(
        "Density", "density", (1e-9, 1e9), usual=(50, 25e3, "Carbon plies are near 1600 kg/m3"),
    )] = None
    G13: Annotated[float | None, _stress(
        "Transverse shear modulus along the fibres; G12 unless given", 1, 5e5, "5 GPa",
    )] = None
    G23: Annotated[float | None, _stress(
        "Transverse shear modulus across them; the lesser of G12 and E2 / 3 unless given",
        1, 5e5, "3 GPa",
    )] = None
    compression_strain_limits: Annotated[tuple[float, float] | None, _strains(
        "Strains at failure in compression; as in tension unless given", "fibre", "transverse",
    )] = None
    tsai_wu_interaction: Annotated[float, Input(
        "F12 / sqrt(F11 F22)", "ratio", (-0.999, 0.999),
        "The Tsai-Wu envelope is closed only between -1 and 1; -0.5 is usual",
    )] = -0.5
    puck_inclinations: Annotated[tuple[float, float], Input(
        "Slopes of Puck's envelope at σ2 = 0", "ratio", (0, 1),
        "Carbon plies are near [0.35, 0.30]", items=("tension", "compression"),
    )] = (0.35, 0.30)
    woven: Annotated[bool, Input("A ply at θ has fibres at θ + 90° too", reader="truth")] = False
    name: str = ""
    source: str = ""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Material) and self._properties == other._properties

    def __hash__(self) -> int:
        return hash(self.id)

    @cached_property
    def _properties(self) -> tuple[Any, ...]:
        return tuple([getattr(self, key) for key in PROPERTIES])

    @cached_property
    def id(self) -> str:
        """A hash of the properties alone: the name and the source are no part of it."""
        first = {key: getattr(self, key) for key in list(PROPERTIES)[:_BY_POSITION]}
        later = sorted(pair for pair in self.stated().items() if pair[0] not in first)
        return digest([*first.values(), *later])

    def stated(self) -> dict[str, Any]:
        """The properties that are not at their default."""
        given = {key: getattr(self, key) for key in PROPERTIES}
        return {key: value for key, value in given.items() if value != PROPERTIES[key].default}

    def flat(self) -> dict[str, Any]:
        """Every property, with a name of its own for each item of a list."""
        values: dict[str, Any] = {}
        for key in PROPERTIES:
            value, names = getattr(self, key), flat_names(key)
            items = value if isinstance(value, tuple) else [value] * len(names)
            values.update(zip(names, items, strict=True))
        return values
# fmt: on


PROPERTIES = declared(Material)
ELASTIC = ("E1", "E2", "G12", "nu12")  # those that every ply has


def flat_names(key: str) -> list[str]:
    """A property's name, or those of its items: strain_limit_fibre, ..."""
    return [f"{key.removesuffix('s')}_{item}" for item in PROPERTIES[key].items] or [key]


def unlikeness(material: Material) -> float:
    """The greater of E1 and E2 over the lesser."""
    return max(material.E1 / material.E2, material.E2 / material.E1)


def reduced_stiffness(material: Material) -> tuple[float, float, float, float]:
    """Q11, Q12, Q22 and Q66 in the ply's own axes, in MPa.

    A cloth has its lesser modulus both ways, and its own S12. Its compliance then only grows, so
    the real ply is at least as stiff under every strain, whichever way its warp runs.
    """
    e1, e2, nu12 = material.E1, material.E2, material.nu12
    if material.woven:
        e1 = e2 = min(e1, e2)
        nu12 *= e1 / material.E1
    poisson = 1 - nu12**2 * e2 / e1
    q22 = e2 / poisson
    return e1 / poisson, nu12 * q22, q22, float(material.G12)


def transverse_moduli(material: Material) -> tuple[float, float]:
    """G13 and G23 in MPa, as given or as assumed. E2 / 3 is that of ν23 = 0.5."""
    g13, g23 = material.G13 or material.G12, material.G23 or min(material.G12, material.E2 / 3)
    return (min(g13, g23),) * 2 if material.woven else (g13, g23)


def _psi(value: float) -> float:
    return canonical(value * MPA_PER_PSI)


# fmt: off
_PLIES = (
    Material(
        name="graphite-epoxy",
        source="Le Riche and Haftka 1993; strain limits from Jing, Sun and Silberschmidt 2016",
        E1=_psi(18.5e6), E2=_psi(1.89e6), G12=_psi(0.93e6), nu12=0.3, ply_thickness=0.127,
        strain_limits=(0.008, 0.029, 0.015),
    ),
    Material(
        name="T300/5208", source="Tsai and Hahn 1980, second-hand",
        E1=181e3, E2=10.3e3, G12=7.17e3, nu12=0.28, ply_thickness=0.125,
        Xt=1500.0, Xc=1500.0, Yt=40.0, Yc=246.0, S=68.0, density=1600.0,
    ),
    Material(
        name="Scotchply 1002", source="Tsai and Hahn 1980, second-hand",
        E1=38.6e3, E2=8.27e3, G12=4.14e3, nu12=0.26,
        Xt=1062.0, Xc=610.0, Yt=31.0, Yc=118.0, S=72.0, density=1800.0,
    ),
    Material(
        name="AS4/3501-6", source="eLamX2's material database",
        E1=142e3, E2=10.3e3, G12=7.2e3, nu12=0.27,
        Xt=2280.0, Xc=1440.0, Yt=57.0, Yc=228.0, S=71.0, density=1580.0,
    ),
    Material(
        name="HSB 37103-01", source="an eLamX2 example file",
        E1=132.7e3, E2=9.3e3, G12=4.6e3, nu12=0.28, ply_thickness=0.125,
        Xt=1500.0, Xc=1000.0, Yt=180.0, Yc=240.0, S=150.0, density=1700.0,
    ),
    Material(
        name="AGP370-5H/3501-6S", woven=True,
        source="Daniel and Ishai 2006, Tables A.5 and A.6, second-hand; the thickness is that of "
        "370 g/m² of carbon at their fibre volume of 62%",
        E1=77e3, E2=75e3, G12=6.5e3, nu12=0.06, ply_thickness=0.33, G13=5.1e3, G23=4.1e3,
        Xt=963.0, Xc=900.0, Yt=856.0, Yc=900.0, S=71.0, density=1600.0,
    ),
)
# fmt: on

# Typical values, not design allowables.
BUILT_IN = {ply.name: ply for ply in _PLIES}
