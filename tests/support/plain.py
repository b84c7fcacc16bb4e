"""Textbook laminate theory and brute force in plain NumPy, sharing no formula with the product.

Stiffnesses come from rotating Q, not from lamination parameters; modes from a full grid of (m, n);
layups from listing every signed sequence.
"""

import itertools
import math
from functools import cache

import numpy as np


def q_matrix(material):
    nu21 = material.nu12 * material.E2 / material.E1
    compliance = [
        [1 / material.E1, -nu21 / material.E2, 0],
        [-material.nu12 / material.E1, 1 / material.E2, 0],
        [0, 0, 1 / material.G12],
    ]
    if material.woven:
        compliance[0][0] = compliance[1][1] = max(compliance[0][0], compliance[1][1])
    return np.linalg.inv(compliance)


def to_ply_axes(angle):
    """Turns engineering strains."""
    c, s = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return np.array(
        [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
    )


@cache
def q_bar(material, angle):
    return to_ply_axes(angle).T @ q_matrix(material) @ to_ply_axes(angle)


def a_and_d(material, stack):
    z = (np.arange(len(stack) + 1) - len(stack) / 2) * material.ply_thickness
    plies = np.array([q_bar(material, angle) for angle in stack])
    return np.tensordot(np.diff(z), plies, 1), np.tensordot(np.diff(z**3) / 3, plies, 1)


def buckling(scenario, stack):
    """Of a simply supported plate without shear; infinite if nothing buckles."""
    d = a_and_d(scenario.material, stack)[1]
    aspect = scenario.a / scenario.b
    m = np.arange(1, 12 * max(aspect, 1) + 8)[:, None]
    n = np.arange(1, 12 * max(1 / aspect, 1) + 8)[None, :]
    if scenario.settings.mode:
        m, n = np.array(scenario.settings.mode)[:, None, None]
    x, y = (m / scenario.a) ** 2, (n / scenario.b) ** 2
    energy = math.pi**2 * (d[0, 0] * x**2 + 2 * (d[0, 1] + 2 * d[2, 2]) * x * y + d[1, 1] * y**2)
    work = np.max([nx * x + ny * y for nx, ny, _ in scenario.loads], axis=0)
    work *= scenario.settings.buckling_safety_factor
    return (energy[work > 0] / work[work > 0]).min(initial=math.inf)


def strength(scenario, stack):
    material, criterion = scenario.material, scenario.settings.criterion
    if criterion == "none":
        return math.inf
    forces = np.array(scenario.loads).T * [[-1], [-1], [1]]
    strain = np.linalg.solve(a_and_d(material, stack)[0], forces)
    strains = np.hstack([to_ply_axes(angle) @ strain for angle in set(stack)])
    margin = scenario.settings.safety_factor
    if material.woven:
        strains = np.hstack([strains, to_ply_axes(90) @ strains])
        margin *= cloth_allowance(material, criterion)
    return ply_factor(material, criterion, strains) / margin


def cloth_allowance(ply, criterion):
    ratio, q = max(ply.E1, ply.E2) / min(ply.E1, ply.E2), q_matrix(ply)
    both_ways = [
        sign * np.array([[1, across, 0], [across, 1, 0]]).T
        for sign in (1, -1)
        for across in (0, 0.5, 1)
    ]
    fibre = max(ply_factor(ply, criterion, strains) for strains in both_ways)
    shear = ply_factor(ply, criterion, np.array([[0.0], [0.0], [1.0]]))
    return ratio + (ratio - 1) * math.sqrt(q[0, 0] / q[2, 2]) / 2 * fibre / shear


def ply_factor(ply, criterion, strains):
    """The least over columns of strains in the ply's axes."""
    s1, s2, s6 = q_matrix(ply) @ strains
    if criterion == "max-strain":
        pushed = [*(ply.compression_strain_limits or ply.strain_limits[:2]), ply.strain_limits[2]]
        return 1 / max((strains.T / ply.strain_limits).max(), (-strains.T / pushed).max())
    if criterion == "tsai-wu":
        f11, f22 = 1 / (ply.Xt * ply.Xc), 1 / (ply.Yt * ply.Yc)
        f12 = ply.tsai_wu_interaction * math.sqrt(f11 * f22)
        square = f11 * s1**2 + f22 * s2**2 + 2 * f12 * s1 * s2 + (s6 / ply.S) ** 2
        linear = (1 / ply.Xt - 1 / ply.Xc) * s1 + (1 / ply.Yt - 1 / ply.Yc) * s2
        return ((np.sqrt(linear**2 + 4 * square) - linear) / (2 * square)).min()
    used = [s1 / ply.Xt, -s1 / ply.Xc]
    if criterion == "max-stress":
        used += [s2 / ply.Yt, -s2 / ply.Yc, np.abs(s6) / ply.S]
    elif criterion == "hashin":
        used.append(np.hypot(np.maximum(s1, 0) / ply.Xt, s6 / ply.S))
        used.append(np.hypot(s2 / np.where(s2 > 0, ply.Yt, ply.Yc), s6 / ply.S))
    else:
        used.append([puck_matrix(ply, *stress) for stress in zip(s2, s6, strict=True)])
    return 1 / np.max(used)


def puck_matrix(ply, s2, tau):
    (pt, pc), s = ply.puck_inclinations, ply.S
    r = s / (2 * pc) * (math.sqrt(1 + 2 * pc * ply.Yc / s) - 1)
    p = pc * r / s
    if s2 >= 0:
        return math.hypot(tau / s, (1 - pt * ply.Yt / s) * s2 / ply.Yt) + pt * s2 / s
    if -s2 * s * math.sqrt(1 + 2 * p) <= r * abs(tau):
        return (math.hypot(tau, pc * s2) + pc * s2) / s
    return ((tau / (2 * (1 + p) * s)) ** 2 + (s2 / ply.Yc) ** 2) * ply.Yc / -s2


def is_legal(rules, stack, woven=False):
    """Plies are told apart by the directions of their fibres."""
    period = 90 if woven else 180

    def plies(angles, sign=1):
        return [sign * angle % period for angle in angles]

    own, half = plies(stack), plies(stack[: len(stack) // 2])
    fibres = [angle + turn for angle in own for turn in range(0, 180, period)]
    directions = [
        sum(angle <= 22.5 or angle >= 157.5 for angle in fibres),
        sum(22.5 < angle < 67.5 for angle in fibres),
        sum(67.5 <= angle <= 112.5 for angle in fibres),
        sum(112.5 < angle < 157.5 for angle in fibres),
    ]
    steps = [min((p - q) % period, (q - p) % period) for p, q in itertools.pairwise(own)]
    allowed = {*plies(rules.angles), *plies(rules.angles, -1)}
    groups = {(x, -x % period) for x in allowed if x <= period / 2}
    first = len(rules.outer) if woven else 0  # ±60 is ∓30 in cloth, which only `outer` may ask for
    runs = [len(list(run)) for _, run in itertools.groupby(own)]
    return (
        sorted(own) == sorted(plies(stack, -1))
        and own == own[::-1]
        and set(own) <= allowed
        and max(runs) <= (rules.max_contiguous or math.inf)
        and own[: len(rules.outer)] == plies(rules.outer)
        and len(rules.outer) <= (len(own) + 1) // 2
        and min(directions) >= rules.min_fraction * len(fibres) - 1e-9
        and (rules.max_angle_step is None or max(steps, default=0) <= rules.max_angle_step)
        and (
            rules.ply_group == 1
            or (
                len(own) % 4 == 0
                and set(zip(half[first::2], half[first + 1 :: 2], strict=True)) <= groups
            )
        )
    )


def signed_angles(rules):
    return sorted({*rules.angles, *(-angle for angle in rules.angles if 0 < angle < 90)})


def legal_layups(rules, plies, woven=False):
    """One layup for each order of angles that some choice of signs makes legal."""
    found = {}
    for half in itertools.product(signed_angles(rules), repeat=(plies + 1) // 2):
        unsigned, stack = tuple(map(abs, half)), half + half[: plies // 2][::-1]
        if unsigned not in found and is_legal(rules, stack, woven):
            found[unsigned] = stack
    return list(found.values())


def best_factor(scenario, plies, load_factor=None):
    """None if no layup is legal. `load_factor` replaces the closed form where there is none."""
    layups = legal_layups(scenario.rules, plies, scenario.material.woven)
    strengths = {
        counts: strength(scenario, counts) for counts in {tuple(sorted(s)) for s in layups}
    }
    best = 0.0
    for stack in sorted(layups, key=lambda stack: -strengths[tuple(sorted(stack))]):
        strong = strengths[tuple(sorted(stack))]
        if strong <= best:
            break
        best = max(best, min(strong, (load_factor or buckling)(scenario, stack)))
    return best or None
