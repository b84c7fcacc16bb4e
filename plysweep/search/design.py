"""A layup that a search has found, with its signs chosen."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plysweep.laminate.notation import format_layup
from plysweep.laminate.stiffness import (
    Invariants,
    bending_shares,
    harmonics,
    lamination_parameters,
    nemeth,
    stiffness_matrix,
)
from plysweep.result import spell_angles
from plysweep.scenario import Rules
from plysweep.search.plate import Plate
from plysweep.search.problem import assess
from plysweep.search.rules import violation
from plysweep.search.signs import untwist
from plysweep.search.space import Ints, Space, build_space, lay_plies


class Design(NamedTuple):
    """Everything about a layup that does not depend on the plate or its loads."""

    space: Space
    path: Ints
    layup: str
    ply_angles: str
    xi: tuple[float, ...]  # two in-plane and four bending lamination parameters
    nemeth: tuple[float, float]

    def load_factor(self, plate: Plate) -> float:
        """By the planes known so far: exact once the plate has learned this design."""
        buckling, _, strength, *_ = assess(plate.problem(self.space.plies), self.space, self.path)
        return min(buckling, strength)

    def teach(self, plate: Plate) -> bool:
        """Have the plate learn how this design buckles. False if it knew."""
        return plate.learn(self.xi[2], self.xi[3])


def mirrored(half: list[float], plies: int) -> list[float]:
    return half + half[: plies // 2][::-1]


@lru_cache(maxsize=20_000)  # neighbouring scenarios often share their best layup
def make_design(
    u: Invariants, rules: Rules, searched: Rules, plies: int, path: bytes
) -> Design | None:
    """From a path through the space of the `searched` rules. None if it breaks `rules`."""
    symbols = np.frombuffer(path, np.int64).copy()
    half = lay_plies(searched, plies, symbols.tolist())
    if searched != rules and violation(rules, mirrored(half, plies)):
        return None
    if rules.ply_group == 1:
        half = _untwisted(u, rules, plies, half)
    stack = tuple(mirrored(half, plies))
    if violation(rules, stack):
        return None
    in_plane, bending = lamination_parameters(stack)
    xi = np.round([*in_plane[:2], *bending], 15) + 0.0
    return Design(
        build_space(searched, plies),
        symbols,
        format_layup(stack),
        spell_angles(stack),
        tuple(xi.tolist()),
        nemeth(stiffness_matrix(u, xi[2:])),
    )


def _untwisted(u: Invariants, rules: Rules, plies: int, half: list[float]) -> list[float]:
    angles = np.array(half, dtype=float)
    twist = 2 * harmonics(half)[2:] * bending_shares(plies)[: len(half)]
    twist[1] *= 2 * u.u3 / max(abs(u.u2), 2 * abs(u.u3), 1e-300)  # D16² + D26² weighs them so
    step = 90.0 if rules.max_angle_step is None else float(rules.max_angle_step)
    untwist(angles, twist, len(rules.outer), plies % 2 == 1, rules.max_contiguous, step)
    signed: list[float] = angles.tolist()
    return signed
