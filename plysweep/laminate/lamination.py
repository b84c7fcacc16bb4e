"""Lamination parameters: the moments of cos 2θ, cos 4θ, sin 2θ and sin 4θ through the thickness.

A layup's *point* is the vector (1, ξ1A, ξ2A, ξ1D, ξ2D, ξ3D, ξ4D); ξ3A and ξ4A are zero in a
balanced laminate. A *plane* is a vector of the same length, whose value is `plane · point`.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

ONE, XI1_A, XI2_A, XI1_D, XI2_D, XI3_D, XI4_D = range(7)
POINT = 7  # the length of a point
BENDING = XI1_D  # from here on, a point depends on the order of the plies


def harmonics(angles: Sequence[float]) -> Floats:
    """cos 2θ, cos 4θ, sin 2θ and sin 4θ as four rows, with exact zeros where they belong."""
    return np.array([_harmonics(angle) for angle in angles]).reshape(-1, 4).T


@lru_cache(maxsize=4096)
def _harmonics(angle: float) -> Floats:
    theta = np.radians(float(angle)) * np.array([2, 4])
    return np.round(np.append(np.cos(theta), np.sin(theta)), 15) + 0.0


@lru_cache(maxsize=1024)
def bending_shares(plies: int) -> Floats:
    """Each ply's share of the bending stiffness, surface to surface: the k³ - (k-1)³ of Eq. A.4."""
    faces = np.arange(-plies, plies + 1, 2, dtype=float) ** 3
    return np.diff(faces) / (2 * plies**3)


def half_terms(half: Sequence[float], plies: int) -> Floats:
    """[in-plane or bending, harmonic, ply] -> what a ply and its mirror image add (Eq. A.4).

    `half` is any number of the plies from the surface to the mid-plane.
    """
    return _half_shares(plies)[:, None, : len(half)] * harmonics(half)


@lru_cache(maxsize=1024)
def _half_shares(plies: int) -> Floats:
    twice = np.where(np.arange(plies) < plies // 2, 2, 1)  # a centre ply is its own mirror image
    return twice * np.array([np.full(plies, 1 / plies), bending_shares(plies)])


def lamination_parameters(stack: Sequence[float]) -> Floats:
    """Of a symmetric laminate: a row of four in-plane and a row of four bending parameters."""
    return half_terms(stack[: (len(stack) + 1) // 2], len(stack)).sum(axis=2)


def point_of(parameters: Floats) -> tuple[float, ...]:
    """The point of those two rows, less the noise of their last digits."""
    in_plane, bending = (parameters.round(14) + 0.0).tolist()
    return (1.0, *in_plane[:2], *bending)
