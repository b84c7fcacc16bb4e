"""The layups that meet the rules, as paths through a small automaton.

Half a laminate is a row of *positions*, from just under the `outer` plies to the mid-plane. Each
takes one *symbol*: a ply, a group of two, or the centre ply of an odd laminate. Symbols that differ
only in sign are of one *kind*; strength depends on the counts of the kinds alone.

A space is *signed* if buckling depends on the signs. Its symbols are then single plies. Otherwise,
wherever alternating signs meets the rules, one symbol stands for both signs, and signs are chosen
after the search.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from plysweep.errors import PlysweepError
from plysweep.laminate.lamination import Floats, bending_shares, half_terms, harmonics
from plysweep.scenario import Rules
from plysweep.solver.lanes import LANES
from plysweep.solver.packed import Packed
from plysweep.solver.rules import (
    angle_step,
    is_balanced,
    longest_run,
    may_follow,
    on_axis,
    quota,
    sector,
    unfolding,
)

Ints = NDArray[np.int64]
Records = NDArray[Any]

KIND = np.dtype(
    [
        ("angle", "f8"),
        ("cos2", "f8"),
        ("cos4", "f8"),
        ("sin2", "f8"),
        ("sin4", "f8"),
        ("plies", "i8"),  # that one position of this kind adds to the whole laminate
        ("least", "i8"),  # balanced counts are least, least + stride, ... up to most
        ("stride", "i8"),
        ("most", "i8"),
        ("debt", "i8"),  # balance needs this many more +θ than -θ, for the `outer` plies' sake
        ("sector", "i8"),
        ("outer", "i8"),  # 1 if the `outer` plies have this angle, whatever its count
    ],
    align=True,
)
SYMBOL = np.dtype(
    [
        ("kind", "u4"),
        ("group", "u4"),  # its column in `follow`
        ("bias", "i8"),  # balance needs (its kind's count + bias) / parts of this symbol
        ("parts", "i8"),
        ("side", "i8"),  # +1 or -1 for ±θ in a signed space; else 0
        ("open", "i8"),  # 1 if it stands for both signs
        ("angle", "f8"),  # of its first ply, times `unfolding`
        ("first", "f8"),  # its plies, of which it has one or two
        ("second", "f8"),
        ("longest", "i8"),  # of its runs; 0 for the centre ply
        ("tail", "i8"),  # the same at the mid-plane, or beside a centre ply of its own angle
    ],
    align=True,
)
DEAD, START = 0, 1  # states of the automaton
MAX_TRANSITIONS = 2_000_000


@dataclass(frozen=True, eq=False)
class Space(Packed):
    """What the kernels know of the rules."""

    weights: Floats  # each position's share of the bending stiffness
    lane_weights: Floats  # the same, padded to whole lanes
    passed: Floats  # [position] -> the sum of the weights before it
    kinds: Records
    symbols: Records
    harmonics: Floats  # [symbol] -> cos 2θ, cos 4θ, sin 2θ and sin 4θ; sines only if signed
    follow: NDArray[np.uint32]  # [state, group] -> state
    accept: Ints  # [state] -> 1 if the mid-plane may come next
    plies: int
    signed: bool
    step: float  # plies whose angles are further apart are in no two neighbouring symbols
    outer_plies: Floats
    outer: Floats  # the point of those alone
    quota: Ints  # [sector] -> the plies that the positions must add to it


class Token(NamedTuple):
    """What a symbol lays."""

    plies: tuple[float, ...]
    centre: bool = False
    either_sign: bool = False


State = tuple[float, int, bool]  # the last ply, the length of its run, and if it begins a group
_FREE: State = (math.inf, 0, False)  # nothing yet, or a ply whose sign is still open
_CLOSED: State = (math.inf, 1, False)  # after the centre ply


@lru_cache(maxsize=256)
def tokens(rules: Rules, odd: bool, signed: bool) -> tuple[Token, ...]:
    """The alphabet, in the order of `Space.symbols`."""
    balanced = is_balanced(rules.outer, rules.woven)
    group = 1 if signed else rules.ply_group
    alphabet = []
    for angle in rules.angles or ():
        if on_axis(angle, rules.woven):
            alphabet.append(Token((angle,) * group))
        elif group == 2:
            alphabet.append(Token((angle, -angle)))
        elif signed or not balanced or angle_step(rules) < 90:
            alphabet += [Token((angle,)), Token((-angle,))]
        else:
            alphabet.append(Token((angle,), either_sign=True))
    if odd:
        centres = [angle for angle in rules.angles or () if on_axis(angle, rules.woven)]
        alphabet += [Token((angle,), centre=True) for angle in centres]
    return tuple(alphabet)


def _advance(rules: Rules, state: State, token: Token) -> State | None:
    if state == _CLOSED:
        return None
    if token.either_sign:
        return _FREE
    last, run, unpaired = state
    for ply in token.plies:
        if rules.ply_group == 2:
            if ply != (last if on_axis(last, rules.woven) else -last) if unpaired else ply < 0:
                return None
            unpaired = not unpaired
        if last != math.inf and not may_follow(rules, last, ply):
            return None
        last, run = ply, run + 1 if ply == last else 1
        if (2 * run - 1 if token.centre else run) > longest_run(rules):
            return None
    return _CLOSED if token.centre else (last, run, unpaired)


@lru_cache(maxsize=64)
def _automaton(
    rules: Rules, odd: bool, signed: bool, unlimited: bool
) -> tuple[NDArray[np.uint32], Ints, list[int]]:
    """`follow`, `accept` and each symbol's group. Runs are not counted if they are `unlimited`."""
    alphabet = [
        Token((), either_sign=True) if t.either_sign else t for t in tokens(rules, odd, signed)
    ]
    groups = list(dict.fromkeys(alphabet))
    start = _FREE
    if rules.outer:
        last = rules.outer[-1]
        start = (last, len(list(takewhile(lambda ply: ply == last, reversed(rules.outer)))), False)
    states, number = [start], {None: DEAD, start: START}
    follow = [[DEAD] * len(groups)]
    for state in states:
        row = []
        for token in groups:
            after = _advance(rules, state, token)
            if after and unlimited:
                after = (after[0], min(after[1], 1), after[2])
            if after and after not in number:
                number[after] = len(number)
                states.append(after)
            row.append(number[after])
        follow.append(row)
        if len(follow) * len(groups) > MAX_TRANSITIONS:
            raise PlysweepError("too many angles for so long a run: lower max_contiguous")
    accept = [s == _CLOSED if odd else 2 * s[1] <= longest_run(rules) for s in states]
    return (
        np.array(follow, dtype=np.uint32),  # unsigned indices need no test for wrapping round
        np.array([False, *accept], dtype=np.int64),
        [groups.index(token) for token in alphabet],
    )


@lru_cache(maxsize=1024)
def build_space(rules: Rules, plies: int, signed: bool = False) -> Space:
    """For rules in which `rules.contradiction` finds nothing."""
    odd, half = plies % 2 == 1, plies // 2
    centre = rules.outer[half:]  # `outer` may reach as far as the centre ply
    rules = rules._replace(outer=rules.outer[:half])
    fixed, alphabet = len(rules.outer), tokens(rules, odd, signed)
    follow, accept, groups = _automaton(rules, odd, signed, longest_run(rules) >= plies)

    shares = bending_shares(plies)
    weights = 2 * shares[fixed:half].reshape(-1, 1 if signed else rules.ply_group).sum(axis=1)
    weights = np.append(weights, shares[half : half + odd])

    names = list(dict.fromkeys((abs(t.plies[0]), t.centre) for t in alphabet))
    kinds, symbols = np.zeros(len(names), KIND), np.zeros(len(alphabet), SYMBOL)
    for s, token in enumerate(alphabet):
        angle = token.plies[0]
        k = names.index((abs(angle), token.centre))
        single = len(token.plies) == 1 and not on_axis(angle, rules.woven)
        debt = rules.outer.count(-angle) - rules.outer.count(angle) if single else 0
        symbols[s] = (
            k,
            groups[s],
            debt,
            2 if single and not token.either_sign else 1,
            math.copysign(single and signed, angle),
            token.either_sign,
            unfolding(rules) * angle,
            angle,
            token.plies[-1],
            *_runs(rules, plies, token),
        )
        most = int(centre in ((), token.plies)) if token.centre else len(weights)
        if single and not token.either_sign and -angle not in _reachable(rules, angle):
            most = 0  # nothing could balance it
        kinds[k] = (
            abs(angle),
            *harmonics([abs(angle)])[:, 0],
            1 if token.centre else 2 * len(token.plies),
            abs(debt),
            2 if single or (signed and rules.ply_group == 2) else 1,
            most - (most - debt) % 2 if single else most,
            debt if angle > 0 else -debt,
            sector(angle),
            angle in rules.outer or -angle in rules.outer,
        )

    counted = np.array([1.0, 1.0, signed, signed])  # of the harmonics
    in_plane, bending = half_terms(rules.outer, plies).sum(axis=2) * counted
    return Space(
        weights=weights,
        lane_weights=np.append(weights, np.zeros(-len(weights) % LANES)),
        passed=np.append(0.0, weights.cumsum()),
        kinds=kinds,
        symbols=symbols,
        harmonics=np.ascontiguousarray(harmonics([t.plies[0] for t in alphabet]).T * counted),
        follow=follow,
        accept=accept,
        plies=plies,
        signed=signed,
        step=90.0 if rules.ply_group == 2 and not signed else angle_step(rules),
        outer_plies=np.array(rules.outer, float),
        outer=np.array([1.0, *in_plane[:2], *bending]),
        quota=np.array([quota(rules, plies, kinds, index) for index in range(3)], np.int64),
    )


def _runs(rules: Rules, plies: int, token: Token) -> tuple[int, int]:
    if token.centre:
        return 0, 0
    if token.either_sign or len(set(token.plies)) > 1:
        return plies, plies
    limit = longest_run(rules)
    return limit // len(token.plies), (limit - plies % 2) // 2 // len(token.plies)


@lru_cache(maxsize=1024)
def _reachable(rules: Rules, angle: float) -> set[float]:
    """The angles to which `max_angle_step` leaves a way."""
    found = [angle]
    others = {token.plies[0] for token in tokens(rules, odd=False, signed=True)} - {angle}
    for known in found:
        near = {other for other in others if may_follow(rules, known, other)}
        found += near
        others -= near
    return set(found)
