"""Blending by its definition, on whole laminates, sharing no code with the search."""

import itertools
import math
from functools import cache

from tests.support import plain, plain_refined


def blends(first, second, max_drops=None):
    """Whether the thinner is the thicker less some plies, the surface plies staying."""
    thin, thick = sorted([tuple(first), tuple(second)], key=len)
    reach = len(thick) if max_drops is None else max_drops + 1

    @cache
    def fits(i, j):
        if thin[i] != thick[j] or i == len(thin) - 1:
            return thin[i] == thick[j] and j == len(thick) - 1
        return any(fits(i + 1, k) for k in range(j + 1, min(j + reach + 1, len(thick))))

    return fits(0, 0)


def factor(scenario, stack):
    """For simple supports without shear, by the classical theory."""
    return min(plain.buckling(scenario, stack), plain.strength(scenario, stack))


def check_ply_table(stacks, ids, pairs, max_drops=None):
    """Ids run through the thickness, keep their angle, and show each neighbour's drops."""
    angles = {}
    for stack, own in zip(stacks, ids, strict=True):
        assert list(own) == sorted(set(own))
        for ply, angle in zip(own, stack, strict=True):
            assert angles.setdefault(ply, angle) == angle
    assert sorted(angles) == list(range(1, len(angles) + 1))
    for p, q in itertools.combinations(range(len(stacks)), 2) if pairs is None else pairs:
        assert blends(stacks[p], stacks[q], max_drops)
        thin, thick = sorted([ids[p], ids[q]], key=len)
        assert set(thin) <= set(thick)
        assert (thin[0], thin[-1]) == (thick[0], thick[-1])
        places = [thick.index(ply) for ply in thin]
        for above, under in itertools.pairwise(places):
            assert max_drops is None or under - above - 1 <= max_drops


def lightest(scenarios, pairs, max_drops, most, load_factor=factor):
    """The least sum of plies times area, over every combination of up to `most` plies each."""

    @cache
    def holding(panel, plies):
        scenario = scenarios[panel]
        stacks = plain_refined.signed_layups(scenario.rules, plies, scenario.material.woven)
        return [stack for stack in stacks if load_factor(scenario, stack) >= 1]

    def extends(chosen, counts):
        panel = len(chosen)
        before = [p + q - panel for p, q in pairs if max(p, q) == panel]
        return panel == len(counts) or any(
            all(blends(stack, chosen[other], max_drops) for other in before)
            and extends([*chosen, stack], counts)
            for stack in holding(panel, counts[panel])
        )

    def weight(counts):
        return sum(plies * s.a * s.b for plies, s in zip(counts, scenarios, strict=True))

    for counts in sorted(itertools.product(range(1, most + 1), repeat=len(scenarios)), key=weight):
        if all(holding(*each) for each in enumerate(counts)) and extends([], counts):
            return weight(counts)
    return math.inf
