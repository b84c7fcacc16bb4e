"""A layup that a search has found, with its signs chosen."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plysweep.laminate.lamination import BENDING, Floats, half_terms, point_of
from plysweep.laminate.printing import format_layup
from plysweep.laminate.stiffness import Invariants, nemeth, stiffness_matrix
from plysweep.scenario import Rules
from plysweep.scenario.fields import spell_angles
from plysweep.solver.automaton import Ints, Space, build_space, lay_plies, tokens
from plysweep.solver.plate_model import Factors, Plate
from plysweep.solver.rules import angle_step, longest_run, on_axis, unfolding, violation
from plysweep.solver.signs import choose_signs

_NO_PLANES = np.zeros((0, 3))


class Design(NamedTuple):
    """Everything about a layup that does not depend on the plate or its loads."""

    space: Space
    path: Ints  # as it was searched: `half` may have other signs
    half: tuple[float, ...]  # from the surface to the mid-plane
    layup: str
    ply_angles: str
    point: tuple[float, ...]  # its lamination parameters
    nemeth: tuple[float, float]

    @property
    def plies(self) -> int:
        return self.space.plies

    def factors(self, plate: Plate) -> Factors:
        """Exact once the plate has learned this design."""
        return plate.factors(self.space, self.path, self.point)

    def load_factor(self, plate: Plate) -> float:
        return self.factors(plate).load_factor


def mirrored(half: list[float], plies: int) -> list[float]:
    return half + half[: plies // 2][::-1]


@lru_cache(maxsize=20_000)  # neighbouring scenarios often share their best layup
def make_design(
    u: Invariants, rules: Rules, searched: Rules, plies: int, path: bytes, signed: bool = False
) -> Design | None:
    """From a path through the space of the `searched` rules. None if it breaks `rules`.

    Unless that space is signed, it gets the signs with the least D16 and D26.
    """
    symbols, space = np.frombuffer(path, np.int64).copy(), build_space(searched, plies, signed)
    half = lay_plies(searched, plies, symbols.tolist(), signed)
    if searched != rules and violation(rules, mirrored(half, plies)):
        return None
    return _design(u, rules, space, symbols, half, None if signed else _NO_PLANES)


def design_of(u: Invariants, rules: Rules, stack: tuple[float, ...]) -> Design:
    """Of a whole laminate that meets `rules`, with its signs kept."""
    plies, half = len(stack), stack[: (len(stack) + 1) // 2]
    path = _path_of(rules, half, plies, signed=False)
    design = _design(u, rules, build_space(rules, plies, False), path, list(half), None)
    assert design, "no signs were sought"
    return design


def path_in(rules: Rules, design: Design, signed: bool) -> Ints:
    """The path of a design that meets `rules`, through their own space."""
    if design.space is build_space(rules, design.plies, signed) and not signed:
        return design.path
    return _path_of(rules, design.half, design.plies, signed)


def _path_of(rules: Rules, half: tuple[float, ...], plies: int, signed: bool) -> Ints:
    alphabet = tokens(rules, plies % 2 == 1, signed)
    symbols = {(token.plies[0], token.centre): s for s, token in enumerate(alphabet)}
    symbols |= {(-t.plies[0], False): s for s, t in enumerate(alphabet) if t.either_sign}
    places = range(min(len(rules.outer), plies // 2), len(half), len(alphabet[0].plies))
    return np.array([symbols[half[i], i == plies // 2] for i in places], np.int64)


def with_signs_for(u: Invariants, rules: Rules, design: Design, planes: Floats) -> Design:
    """With the least D16 and D26 that bring `planes · (1, ξ3D, ξ4D)` to 1, or near it."""
    return _design(u, rules, design.space, design.path, list(design.half), planes) or design


def mirror_image(u: Invariants, rules: Rules, design: Design) -> Design | None:
    """With -θ for every +θ. None if that is the same layup, or if the rules fix some signs."""
    half = [angle if on_axis(angle, rules.woven) else -angle for angle in design.half]
    if (
        rules.ply_group == 2
        or tuple(half[: len(rules.outer)]) != rules.outer
        or tuple(half) == design.half
    ):
        return None
    return _design(u, rules, design.space, design.path, half, None)


def _design(
    u: Invariants, rules: Rules, space: Space, path: Ints, half: list[float], planes: Floats | None
) -> Design | None:
    """Its signs are chosen for `planes`, or kept if that is None."""
    terms, odd = half_terms(half, space.plies), space.plies % 2 == 1
    if planes is not None:
        angles, twist = unfolding(rules) * np.array(half, dtype=float), terms[1, 2:].copy()
        twist[0] *= not rules.woven  # ξ3D does nothing to a cloth
        fixed = len(rules.outer) if rules.ply_group == 1 else len(half)
        weight = 2 * u.u3 / max(abs(u.u2), 2 * abs(u.u3), 1e-300)  # as D16² + D26² weighs ξ4D
        limits = (odd, fixed, longest_run(rules), angle_step(rules))
        if not choose_signs(angles, twist, limits, weight, planes):
            return None
        half, terms[1, 2:] = (angles / unfolding(rules)).tolist(), twist
        terms = half_terms(half, space.plies) if rules.woven else terms
    stack, point = tuple(mirrored(half, space.plies)), point_of(terms.sum(axis=2))
    coupling = nemeth(stiffness_matrix(u, point[BENDING:]))
    return Design(
        space,
        path,
        tuple(half),
        format_layup(stack, rules.woven),
        spell_angles(stack),
        point,
        coupling,
    )
