"""What no blend can be lighter than.

Each panel needs its own fewest plies, and under `max_drops` enough to carry a neighbour's drops.
Where panels are thin, every laminate that suits them can be listed. Their ply counts are then tried
from the lightest up, and the first that the lists do not rule out is a bound. The lists come from
buckling planes, which never understate a factor, so they miss no laminate that holds.
"""

import heapq
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from plysweep.laminate.lamination import lamination_parameters, point_of
from plysweep.limits import MAX_PLIES
from plysweep.scenario import Rules
from plysweep.solver.automaton import Ints
from plysweep.solver.blend.laminates import room_for
from plysweep.solver.blend.structure import JUST_OVER_ONE, Pairs, Structure, with_planes
from plysweep.solver.blend.thin_layups import list_halves, match
from plysweep.solver.branch_and_bound.proof import Proof
from plysweep.solver.optimum import LEAST_WORK
from plysweep.solver.plate_model import Plate
from plysweep.solver.rules import contradiction

SMALL_GROUP = 4  # so many panels are listed together; more are taken two by two
LONGEST_LISTING = 3_000_000  # sequences of one ply count
LONGEST_LIST, THICKEST_LISTED = 200_000, 62  # laminates; plies, as bits of one number
CALL, RITZ = 300, 100_000  # the work of a call from Python and of a Ritz solution, in sequences


def fewest_plies(plate: Plate, rules: Rules, known: int) -> int:
    """For a panel whose sizing is unproven: the least count up to `known` that is not ruled out."""
    for plies in range(1, known):
        if plate.ceiling(plies) >= 1 and not contradiction(rules, plies):
            proof = Proof(plate, rules, plies, LEAST_WORK)
            proof.reach(1.0)
            if proof.load_factor >= 1 or proof.upper_bound > 1:
                return plies
    return known


def beside_drops(
    least: Sequence[int], neighbours: Pairs | None, max_drops: int | None
) -> list[int]:
    """A laminate of n plies has n - 1 gaps, each of which takes at most `max_drops` more."""
    least = list(least)
    if max_drops is None:
        return least
    thickest = least.index(max(least))
    pairs = [(thickest, each) for each in range(len(least))] if neighbours is None else neighbours
    while True:
        before = least.copy()
        for thin, thick in [*pairs, *[pair[::-1] for pair in pairs]]:
            least[thin] = max(least[thin], -(-(least[thick] + max_drops) // (max_drops + 1)))
        if least == before:
            return least


class _OutOfWork(Exception):
    pass


class Listing:
    """Proves bounds by listing, with at most about `work` sequences looked at."""

    def __init__(
        self,
        structure: Structure,
        plates: Sequence[Plate],
        rules: Sequence[Rules],
        max_drops: int | None,
        work: int,
    ) -> None:
        panels = structure.panels.copy()
        panels["target"] = 1 / JUST_OVER_ONE
        self._structure = structure._replace(panels=panels)
        self._plates, self._rules = plates, rules
        self._max_drops = MAX_PLIES if max_drops is None else min(max_drops, MAX_PLIES)
        self._work = work
        self._lists: dict[tuple[int, int], Ints | None] = {}

    def bound(self, neighbours: Pairs | None, plies: Sequence[int]) -> float:
        """On the whole group's mass, where a blend of these `plies` is known."""
        area, least = self._structure.panels["area"], self._structure.panels["least"]
        everyone, total = list(range(len(area))), float(area @ least)
        if len(area) <= SMALL_GROUP:
            pairs = list(combinations(everyone, 2)) if neighbours is None else neighbours
            return total + self._excess(everyone, pairs, plies)
        thin = [each for each in everyone if self._can_list(least[each])]
        costs, used = area * (plies - least), set[int]()
        pairs = list(combinations(thin, 2)) if neighbours is None else neighbours
        for pair in sorted(pairs, key=lambda pair: -costs[list(pair)].sum()):
            if self._work > 0 and used.isdisjoint(pair) and set(pair) <= set(thin):
                excess = self._excess(list(pair), [pair], plies)
                total += excess
                used.update(pair if excess else ())
                self._lists.clear()
        return total

    def _excess(self, panels: list[int], pairs: Pairs, plies: Sequence[int]) -> float:
        """The least mass that some panels must add to their own, to blend with one another."""
        area, least = (self._structure.panels[name][panels].tolist() for name in ("area", "least"))
        known = sum(a * (plies[p] - n) for a, p, n in zip(area, panels, least, strict=True))
        waiting = [(0.0, 0, tuple(least))]  # each set of counts is reached in one way only
        while waiting[0][0] < known - 1e-9:
            excess, first, counts = heapq.heappop(waiting)
            try:
                if self._may_blend(dict(zip(panels, counts, strict=True)), pairs):
                    return excess
            except _OutOfWork:
                return excess
            for i in range(first, len(panels)):
                more = (*counts[:i], counts[i] + 1, *counts[i + 1 :])
                heapq.heappush(waiting, (excess + area[i], i, more))
        return known

    def _may_blend(self, counts: dict[int, int], pairs: Pairs) -> bool:
        """False only if no laminates of these counts hold and blend."""
        while True:
            self._spend(CALL)
            lists = {panel: self._list(panel, plies) for panel, plies in counts.items()}
            found = self._choose({p: each for p, each in lists.items() if each is not None}, pairs)
            if found is None:
                return False
            learned = [panel for panel, stack in found.items() if self._learn(panel, stack)]
            if not learned:
                return True
            self._structure = with_planes(self._structure, self._plates)
            for panel in learned:
                del self._lists[panel, counts[panel]]

    def _choose(self, lists: dict[int, Ints], pairs: Pairs) -> dict[int, Ints] | None:
        """One laminate from each list, by backtracking with forward checking."""
        if not lists:
            return {}
        panel = min(lists, key=lambda each: len(lists[each]))
        for stack in lists[panel]:
            rest = {other: each for other, each in lists.items() if other != panel}
            for other, each in rest.items():
                if (panel, other) in pairs or (other, panel) in pairs:
                    self._spend(CALL + len(each) // 4)
                    fits = np.zeros(len(each), np.int64)
                    match(stack, each, self._max_drops, fits)
                    rest[other] = each[fits > 0]
            if (found := self._choose(rest, pairs)) is not None:
                return found | {panel: stack}
        return None

    def _learn(self, panel: int, stack: Ints) -> bool:
        point = point_of(lamination_parameters(self._structure.angles["degrees"][stack].tolist()))
        if learned := self._plates[panel].learn(point, len(stack)):
            self._spend(RITZ)
        return learned

    def _sequences(self, plies: int) -> int:
        return len(self._structure.angles) ** ((int(plies) // self._structure.width + 1) // 2)

    def _can_list(self, plies: int) -> bool:
        return plies <= THICKEST_LISTED and self._sequences(plies) <= LONGEST_LISTING

    def _list(self, panel: int, plies: int) -> Ints | None:
        """Every whole laminate that suits a panel, or None if there are too many."""
        if contradiction(self._rules[panel], plies):
            return np.zeros((0, plies), np.int64)
        if self._can_list(plies) and (panel, plies) not in self._lists:
            self._spend(self._sequences(plies))
            s, halves = self._structure, np.empty((LONGEST_LIST, (plies + 1) // 2), np.int64)
            found = list_halves(
                s, panel, plies, np.zeros(plies + 1, np.int64), room_for(s, 1, plies), halves
            )
            whole = np.hstack([halves[:found], halves[:found, : plies // 2][:, ::-1]])
            self._lists[panel, plies] = whole if found <= LONGEST_LIST else None
        return self._lists.get((panel, plies))

    def _spend(self, work: int) -> None:
        self._work -= work
        if self._work < 0:
            raise _OutOfWork
