"""A layup that a search has found, with its signs chosen."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plysweep.laminate.notation import format_layup
from plysweep.laminate.stiffness import (
    Invariants,
    nemeth,
    stiffness_matrix,
)
from plysweep.result import spell_angles
from plysweep.scenario import Rules
from plysweep.search.plate import Plate
from plysweep.search.problem import load_factor
from plysweep.search.rules import angle_step, violation
from plysweep.search.signs import choose_signs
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
        return load_factor(plate.problem(self.space.plies), self.space, self.path)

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
    angles = np.array(half, dtype=float)
    legal, *sums = choose_signs(
        angles,
        plies,
        len(rules.outer) if rules.ply_group == 1 else len(half),
        rules.max_contiguous,
        angle_step(rules),
        2 * u.u3 / max(abs(u.u2), 2 * abs(u.u3), 1e-300),  # as D16² + D26² weighs ξ4D against ξ3D
    )
    if not legal:
        return None
    stack, xi = tuple(mirrored(angles.tolist(), plies)), tuple([round(x, 14) + 0.0 for x in sums])
    space, twist = build_space(searched, plies), nemeth(stiffness_matrix(u, xi[2:]))
    return Design(space, symbols, format_layup(stack), spell_angles(stack), xi, twist)
