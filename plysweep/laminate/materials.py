"""Ply properties, and the built-in plies."""

from dataclasses import dataclass, field, fields
from functools import cached_property

from plysweep.identity import canonical, digest

MPA_PER_PSI = 4.4482216152605 / 25.4**2


@dataclass(frozen=True)
class Material:
    """One unidirectional ply. Moduli and strengths in MPa, thickness in mm, density in kg/m³.

    Strengths are magnitudes. A property that the source does not give is None.
    """

    E1: float
    E2: float
    G12: float
    nu12: float
    ply_thickness: float | None = None
    strain_limits: tuple[float, float, float] | None = None  # fibre, transverse, shear
    Xt: float | None = None
    Xc: float | None = None
    Yt: float | None = None
    Yc: float | None = None
    S: float | None = None
    density: float | None = None
    name: str = field(default="", compare=False)
    source: str = field(default="", compare=False)

    @cached_property
    def id(self) -> str:
        """A hash of the properties alone: the name and the source are no part of it."""
        return digest([getattr(self, f.name) for f in fields(self) if f.compare])


def reduced_stiffness(material: Material) -> tuple[float, float, float, float]:
    """Q11, Q12, Q22 and Q66 in the ply's own axes, in MPa."""
    poisson = 1 - material.nu12**2 * material.E2 / material.E1
    q22 = material.E2 / poisson
    return material.E1 / poisson, material.nu12 * q22, q22, float(material.G12)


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
)
# fmt: on

# Typical values, not design allowables.
BUILT_IN = {ply.name: ply for ply in _PLIES}
