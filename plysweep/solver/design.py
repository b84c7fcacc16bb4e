"""A layup that a search has found, with its signs chosen."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from plysweep.laminate.lamination import BENDING, ONE, Floats
from plysweep.laminate.printing import format_layup
from plysweep.laminate.stiffness import Invariants, nemeth, stiffness_rows
from plysweep.scenario import Rules
from plysweep.scenario.fields import spell_angles
from plysweep.solver.automaton import Ints, Space, build_space, tokens
from plysweep.solver.laying import lay_plies, sign_and_locate
from plysweep.solver.plate_model import Factors, Plate
from plysweep.solver.rules import angle_step, longest_run, on_axis, unfolding, violation
from plysweep.solver.signs import Limits

_NO_PLANES = np.zeros((0, 3))


@dataclass(eq=False)
class Design:
    """Everything about a layup that does not depend on the plate or its loads."""

    space: Space
    path: Ints  # as it was searched: `half` may have other signs
    plies: int
    half: tuple[float, ...]  # from the surface to the mid-plane
    layup: str
    point: tuple[float, ...]  # its lamination parameters
    nemeth: tuple[float, float]

    @property
    def stack(self) -> tuple[float, ...]:
        return mirrored(self.half, self.plies)

    @cached_property
    def ply_angles(self) -> str:
        return spell_angles(self.stack)

    def factors(self, plate: Plate) -> Factors:
        """Exact once the plate has learned this design."""
        return plate.factors(self.space, self.path, self.point)

    def load_factor(self, plate: Plate) -> float:
        return self.factors(plate).load_factor


def mirrored(half: Sequence[float], plies: int) -> tuple[float, ...]:
    return (*half, *half[: plies // 2][::-1])


def plies_of(space: Space, path: Ints) -> Floats:
    """From the surface to the mid-plane, with open signs in turn."""
    half = np.empty((space.plies + 1) // 2)
    lay_plies(space, path, half)
    return half


@lru_cache(maxsize=20_000)  # neighbouring scenarios often share their best layup
def make_design(
    u: Invariants, rules: Rules, searched: Rules, plies: int, path: bytes, signed: bool = False
) -> Design | None:
    """From a path through the space of the `searched` rules. None if it breaks `rules`.

    Unless that space is signed, it gets the signs with the least D16 and D26.
    """
    symbols, space = np.frombuffer(path, np.int64).copy(), build_space(searched, plies, signed)
    half = plies_of(space, symbols)
    if searched != rules and violation(rules, mirrored(half.tolist(), plies)):
        return None
    return _design(u, rules, space, symbols, half, None if signed else _NO_PLANES)


def design_of(u: Invariants, rules: Rules, stack: tuple[float, ...]) -> Design:
    """Of a whole laminate that meets `rules`, with its signs kept."""
    plies, half = len(stack), stack[: (len(stack) + 1) // 2]
    path = _path_of(rules, half, plies, signed=False)
    design = _design(u, rules, build_space(rules, plies, False), path, half, None)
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
    return _design(u, rules, design.space, design.path, design.half, planes) or design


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
    u: Invariants,
    rules: Rules,
    space: Space,
    path: Ints,
    half: Sequence[float] | Floats,
    planes: Floats | None,
) -> Design | None:
    """Its signs are chosen for `planes`, or kept if that is None."""
    rows, plies, keep = np.empty((3, len(half))), space.plies, planes is None
    rows[0], limits = half, _limits(u, rules, plies)
    point = sign_and_locate(space, rows, limits, _NO_PLANES if planes is None else planes, keep)
    if not point[ONE]:
        return None
    signed = tuple(rows[0].tolist())
    layup = format_layup(mirrored(signed, plies), rules.woven)
    return Design(
        space, path, plies, signed, layup, point, nemeth(stiffness_rows(u, point[BENDING:]))
    )


@lru_cache(maxsize=1024)
def _limits(u: Invariants, rules: Rules, plies: int) -> Limits:
    fixed = len(rules.outer) if rules.ply_group == 1 else plies
    weight = (2 * u.u3 / max(abs(u.u2), 2 * abs(u.u3), 1e-300)) ** 2
    return Limits(
        plies % 2 == 1, fixed, longest_run(rules), angle_step(rules), unfolding(rules), weight
    )
