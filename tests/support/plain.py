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
    return (energy[work > 0] / work[work > 0]).min(initial=math.inf)


def strength(scenario, stack):
    material, criterion = scenario.material, scenario.settings.criterion
    if criterion == "none":
        return math.inf
    forces = np.array(scenario.loads).T * [[-1], [-1], [1]]
    strain = np.linalg.solve(a_and_d(material, stack)[0], forces)
    strains = np.hstack([to_ply_axes(angle) @ strain for angle in set(stack)])
    s1, s2, s6 = q_matrix(material) @ strains
    if criterion == "max-strain":
        factor = 1 / (np.abs(strains).T / material.strain_limits).max()
    elif criterion == "max-stress":
        used = [s1 / material.Xt, -s1 / material.Xc, s2 / material.Yt, -s2 / material.Yc]
        factor = 1 / np.max([*used, np.abs(s6) / material.S])
    else:
        f11, f22 = 1 / (material.Xt * material.Xc), 1 / (material.Yt * material.Yc)
        square = f11 * s1**2 + f22 * s2**2 - math.sqrt(f11 * f22) * s1 * s2 + (s6 / material.S) ** 2
        linear = (1 / material.Xt - 1 / material.Xc) * s1 + (1 / material.Yt - 1 / material.Yc) * s2
        factor = ((np.sqrt(linear**2 + 4 * square) - linear) / (2 * square)).min()
    return factor / scenario.settings.safety_factor


def is_legal(rules, stack):
    stack, half = list(stack), list(stack[: len(stack) // 2])
    directions = [
        sum(abs(angle) <= 22.5 for angle in stack),
        sum(22.5 < angle < 67.5 for angle in stack),
        sum(22.5 < -angle < 67.5 for angle in stack),
        sum(abs(angle) >= 67.5 for angle in stack),
    ]
    steps = [90 - abs(90 - abs(p - q)) for p, q in itertools.pairwise(stack)]
    groups = [(x, x) if x in (0, 90) else (x, -x) for x in rules.angles]
    return (
        all(stack.count(x) == stack.count(-x) for x in set(stack) - {90})
        and stack == stack[::-1]
        and {abs(angle) for angle in stack} <= set(rules.angles)
        and max(len(list(run)) for _, run in itertools.groupby(stack)) <= rules.max_contiguous
        and stack[: len(rules.outer)] == list(rules.outer)
        and len(rules.outer) <= (len(stack) + 1) // 2
        and min(directions) >= rules.min_fraction * len(stack) - 1e-9
        and (rules.max_angle_step is None or max(steps, default=0) <= rules.max_angle_step)
        and (
            rules.ply_group == 1
            or (len(stack) % 4 == 0 and set(zip(half[::2], half[1::2], strict=True)) <= set(groups))
        )
    )


def signed_angles(rules):
    return sorted({*rules.angles, *(-angle for angle in rules.angles if 0 < angle < 90)})


def legal_layups(rules, plies):
    """One layup for each order of angles that some choice of signs makes legal."""
    found = {}
    for half in itertools.product(signed_angles(rules), repeat=(plies + 1) // 2):
        unsigned, stack = tuple(map(abs, half)), half + half[: plies // 2][::-1]
        if unsigned not in found and is_legal(rules, stack):
            found[unsigned] = stack
    return list(found.values())


def best_factor(scenario, plies, load_factor=None):
    """None if no layup is legal. `load_factor` replaces the closed form where there is none."""
    layups = legal_layups(scenario.rules, plies)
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
