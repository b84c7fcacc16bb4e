"""A layup that a search has found, with its signs chosen."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plysweep.laminate.lamination import BENDING, half_terms, point_of
from plysweep.laminate.notation import format_layup
from plysweep.laminate.stiffness import Invariants, nemeth, stiffness_matrix
from plysweep.scenario import Rules
from plysweep.scenario.fields import spell_angles
from plysweep.solver.automaton import Ints, Space, build_space, lay_plies
from plysweep.solver.factors import assess
from plysweep.solver.plate_model import Plate
from plysweep.solver.rules import angle_step, violation
from plysweep.solver.signs import choose_signs


class Design(NamedTuple):
    """Everything about a layup that does not depend on the plate or its loads."""

    space: Space
    path: Ints
    layup: str
    ply_angles: str
    point: tuple[float, ...]  # its lamination parameters
    nemeth: tuple[float, float]

    def load_factor(self, plate: Plate) -> float:
        """By the planes known so far: exact once the plate has learned this design."""
        return assess(plate.problem(self.space.plies), self.space, self.path).load_factor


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
    angles, terms = np.array(half, dtype=float), half_terms(half, plies)
    fixed = len(rules.outer) if rules.ply_group == 1 else len(half)
    weight = 2 * u.u3 / max(abs(u.u2), 2 * abs(u.u3), 1e-300)  # as D16² + D26² weighs ξ4D
    twist = np.ascontiguousarray(terms[1, 2:])
    if not choose_signs(
        angles, twist, plies % 2 == 1, fixed, rules.max_contiguous, angle_step(rules), weight
    ):
        return None
    terms[1, 2:] = twist
    stack, point = tuple(mirrored(angles.tolist(), plies)), point_of(terms.sum(axis=2))
    space, coupling = build_space(searched, plies), nemeth(stiffness_matrix(u, point[BENDING:]))
    return Design(space, symbols, format_layup(stack), spell_angles(stack), point, coupling)
