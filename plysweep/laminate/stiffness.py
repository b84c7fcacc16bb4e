"""Classical laminate theory. Equation numbers are those of Jing, Sun and Silberschmidt (2016)."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plysweep.errors import InputError
from plysweep.laminate.lamination import BENDING, POINT, XI1_A, Floats, lamination_parameters
from plysweep.laminate.materials import Material, reduced_stiffness, transverse_moduli

SHEAR_CORRECTION = 5 / 6
NEMETH_LIMIT = 0.2  # past this, D16 and D26 matter to buckling (Nemeth 1986)
THIN_PLATE_SPAN = 20  # in thicknesses; under this, transverse shear matters


class Invariants(NamedTuple):
    """Tsai and Pagano's stiffness invariants of a ply, in MPa."""

    u1: float
    u2: float
    u3: float
    u4: float
    u5: float


def invariants(material: Material) -> Invariants:
    q11, q12, q22, q66 = reduced_stiffness(material)
    return Invariants(
        (3 * q11 + 3 * q22 + 2 * q12 + 4 * q66) / 8,
        (q11 - q22) / 2,
        (q11 + q22 - 2 * q12 - 4 * q66) / 8,
        (q11 + q22 + 6 * q12 - 4 * q66) / 8,
        (q11 + q22 - 2 * q12 + 4 * q66) / 8,
    )


def ply_thickness(material: Material) -> float:
    if material.ply_thickness is None:
        raise InputError(f"material {material.name!r} has no ply_thickness: give it one")
    return material.ply_thickness


def stiffness_matrix(u: Invariants, xi: Sequence[float] | Floats) -> Floats:
    """The 3×3 stiffness, in MPa, of a material with lamination parameters `xi` (Eq. A.3)."""
    return np.array(stiffness_rows(u, xi))


def stiffness_rows(u: Invariants, xi: Sequence[float] | Floats) -> list[list[float]]:
    along, across = u.u2 * xi[0], u.u3 * xi[1]
    s16, s26 = u.u2 * xi[2] / 2 + u.u3 * xi[3], u.u2 * xi[2] / 2 - u.u3 * xi[3]
    return [
        [u.u1 + along + across, u.u4 - across, s16],
        [u.u4 - across, u.u1 - along + across, s26],
        [s16, s26, u.u5 - across],
    ]


def abd(material: Material, ply_angles: Sequence[float]) -> tuple[Floats, Floats, Floats]:
    """A in N/mm, B in N and D in N·mm of a symmetric laminate, whose B is zero."""
    if list(ply_angles) != list(ply_angles)[::-1]:
        raise InputError(
            "the layup is not symmetric about its mid-plane, so it would bend under in-plane "
            "load, which plysweep does not model: end it with `s`, as in [0/±45/90]s"
        )
    u = invariants(material)
    thickness = len(ply_angles) * ply_thickness(material)
    in_plane, bending = lamination_parameters(ply_angles)
    return (
        thickness * stiffness_matrix(u, in_plane),
        np.zeros((3, 3)),
        thickness**3 / 12 * stiffness_matrix(u, bending),
    )


def transverse_shear(material: Material, xi1: float, xi3: float = 0.0) -> Floats:
    """The 2×2 transverse shear stiffness for each mm of thickness, in MPa, from ξ1A and ξ3A."""
    g13, g23 = transverse_moduli(material)
    mean, swing = (g13 + g23) / 2, (g13 - g23) / 2
    return SHEAR_CORRECTION * np.array(
        [[mean + swing * xi1, swing * xi3], [swing * xi3, mean - swing * xi1]]
    )


@lru_cache(maxsize=256)
def refined_terms(material: Material) -> tuple[Floats, Floats]:
    """D for h³ / 12 = 1, and S for h = 1, as a term for each entry of a layup's point."""
    u, points = invariants(material), np.eye(POINT)
    d = np.array([stiffness_matrix(u, point[BENDING:]) for point in points])
    s = np.array([transverse_shear(material, point[XI1_A]) for point in points])
    d[1:], s[1:] = d[1:] - d[0], s[1:] - s[0]
    return d, s


def nemeth(d: Floats | list[list[float]]) -> tuple[float, float]:
    """Nemeth's anisotropy parameters γ and δ of a bending stiffness matrix."""
    (d11, _, d16), (_, d22, d26), _ = d
    mean = math.sqrt(d11 * d22)
    return float(d16 / math.sqrt(d11 * mean)), float(d26 / math.sqrt(d22 * mean))


def is_anisotropic(gamma: float, delta: float) -> bool:
    return max(abs(gamma), abs(delta)) > NEMETH_LIMIT


def is_thick(a: float, b: float, thickness: float) -> bool:
    return min(a, b) < THIN_PLATE_SPAN * thickness


def mass(material: Material, a: float, b: float, thickness: float) -> float | None:
    """Of an a × b plate, in kg, if the material has a density."""
    return None if material.density is None else material.density * a * b * thickness * 1e-9
