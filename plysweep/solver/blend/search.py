"""Sized panels in, blended laminates out. Importing this loads numba."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, takewhile
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from plysweep.laminate.buckling.eigen import one_thread
from plysweep.solver.blend.chains import half_of, stack_of
from plysweep.solver.blend.group import GroupSearch
from plysweep.solver.blend.kernels import is_compiled
from plysweep.solver.blend.lower_bound import fewest_plies
from plysweep.solver.blend.panel import DEFAULT_EFFORT, SizedPanel
from plysweep.solver.blend.ply_table import Half, number_plies, with_outer_running_on
from plysweep.solver.blend.structure import Pairs
from plysweep.solver.classical_plate import plate_of
from plysweep.solver.rules import rules_of
from plysweep.solver.solving import warm_up


class Laminate(NamedTuple):
    stack: tuple[float, ...]
    ply_ids: tuple[int, ...]
    group: int  # of connected panels, from 1


class Blend(NamedTuple):
    laminates: list[Laminate]
    excess: float  # its plies times their areas, in mm², less the proven least. 0 if it is optimal
    interrupted: bool


def blend(
    panels: Sequence[SizedPanel],
    neighbours: Pairs | None = None,
    max_drops: int | None = None,
    effort: int = DEFAULT_EFFORT,
    jobs: int = 1,
    progress: Callable[[int, int], None] = lambda *_: None,
) -> Blend:
    """Without `neighbours`, every panel blends with every other. Ctrl-C gives the best so far."""
    warm_up()
    groups, searches, interrupted = _groups(len(panels), neighbours), {}, False
    if not is_compiled() and len(groups) < len(panels):
        print("Compiling the blending search. This takes half a minute, once.", file=sys.stderr)
    with one_thread(), ThreadPoolExecutor(jobs) as pool:
        for number, (members, pairs) in enumerate(groups):
            if len(members) > 1:
                own = [panels[member] for member in members]
                searches[number] = GroupSearch(own, pairs, max_drops, effort, pool)
                searches[number].find_any()
        try:
            _improve(list(searches.values()), progress)
        except KeyboardInterrupt:
            interrupted = True

    laminates, excess, next_id = {}, 0.0, 1
    for number, (members, pairs) in enumerate(groups):
        area = float(np.mean([panels[i].scenario.a * panels[i].scenario.b for i in members]))
        if search := searches.get(number):
            stacks = [stack_of(search.structure, row) for row in search.incumbent.rows]
            halves = _halves(search, list(map(len, stacks)), pairs, max_drops)
            excess += 0.0 if search.is_optimal else area * (search.incumbent.mass - search.bound)
        else:
            scenario, stack, proven = panels[members[0]]
            stacks, halves = [stack], [list(enumerate(stack[: (len(stack) + 1) // 2]))]
            if not proven:
                least = fewest_plies(plate_of(scenario), rules_of(scenario), len(stack))
                excess += area * (len(stack) - least)
        ids = number_plies(halves, list(map(len, stacks)), next_id)
        next_id = max(map(max, ids)) + 1
        for member, stack, own_ids in zip(members, stacks, ids, strict=True):
            laminates[member] = Laminate(stack, own_ids, number + 1)
    return Blend([laminates[i] for i in range(len(panels))], float(excess), interrupted)


def _halves(
    search: GroupSearch, plies: list[int], pairs: Pairs | None, max_drops: int | None
) -> Sequence[Half]:
    halves = [half_of(search.structure, row) for row in search.incumbent.rows]
    outers = zip(*[rules_of(panel.scenario).outer for panel in search.panels], strict=False)
    shared = len(list(takewhile(lambda angles: len(set(angles)) == 1, outers)))
    every = combinations(range(len(halves)), 2) if pairs is None else pairs
    return with_outer_running_on(halves, plies, shared, every, max_drops)


def _improve(searches: list[GroupSearch], progress: Callable[[int, int], None]) -> None:
    done, total = 0, sum(search.steps for search in searches)

    def advance(steps: int) -> None:
        nonlocal done
        done += steps
        progress(min(done, total - 1), total)

    for search in searches:
        after = done + search.steps
        advance(0)
        search.improve(advance)
        done = after
    progress(total, total)


def _groups(panels: int, neighbours: Pairs | None) -> list[tuple[list[int], Pairs | None]]:
    """Each group's panels, and its pairs by their places in it."""
    if neighbours is None:
        return [(list(range(panels)), None)]
    pairs = sorted({(min(pair), max(pair)) for pair in neighbours})
    graph = coo_array((np.ones(len(pairs)), np.array(pairs, int).reshape(-1, 2).T), (panels,) * 2)
    count, group_of = connected_components(graph, directed=False)
    groups: list[tuple[list[int], Pairs | None]] = []
    for group in range(count):
        place = {panel: i for i, panel in enumerate(np.flatnonzero(group_of == group).tolist())}
        groups.append((list(place), [(place[p], place[q]) for p, q in pairs if p in place]))
    return groups
