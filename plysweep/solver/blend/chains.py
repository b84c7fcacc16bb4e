"""Annealing chains that move stage by stage, and so give one result on any number of cores."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from plysweep.solver.automaton import Ints
from plysweep.solver.blend import laminates as lam
from plysweep.solver.blend.guide import anneal_guide, room_for_levels
from plysweep.solver.blend.laminates import Chain, Heat
from plysweep.solver.blend.patch_moves import MOST_CHANGES
from plysweep.solver.blend.patches import anneal_patches, room_for_patch
from plysweep.solver.blend.structure import Structure
from plysweep.solver.design import mirrored

MUST_HOLD = 1e4  # a penalty at which any shortfall costs more than the plies to cure it
LONGEST_CALL = 200_000  # moves times panels, after which Ctrl-C is heard
PATCH_COST = 2  # steps, for a laminate priced in each panel; a move of the guide is one
CULLED = 8  # one chain in so many starts each stage afresh, from one of the leaders


class Schedule(NamedTuple):
    """From the first stage to the last but one. In the last, every panel must hold."""

    temperatures: tuple[float, float]
    penalties: tuple[float, float]
    stages: int
    twist: float = 0.0

    def heats(self) -> Iterator[Heat]:
        ramps = (np.geomspace(*ends, self.stages - 1).tolist() for ends in self[:2])
        yield from (Heat(hot, penalty, self.twist) for hot, penalty in zip(*ramps, strict=True))
        yield Heat(self.temperatures[1] / 4, MUST_HOLD, self.twist)


class Design(NamedTuple):
    rows: Ints
    guide: Ints  # from which the rows follow, unless they have been annealed in patches
    mass: float = math.inf  # in plies of a panel of the mean area

    @classmethod
    def of_guide(cls, guide: Ints, panels: int) -> "Design":
        return cls(np.zeros((panels, guide.shape[1] + MOST_CHANGES + 1), np.int64), guide)


def half_of(structure: Structure, row: Ints) -> list[tuple[int, float]]:
    """A row's plies, each as a number that sorts by depth, and its angle."""
    plies = []
    for token in row[1 : row[0] + 1].tolist():
        first = structure.angles[lam.angle_of(token)]
        both = first, structure.angles[first["opposite"]]
        plies += [(token // 2 * 2 + i, float(both[i]["degrees"])) for i in range(structure.width)]
    return plies


def stack_of(structure: Structure, row: Ints) -> tuple[float, ...]:
    half = [angle for _, angle in half_of(structure, row)]
    return mirrored(half, structure.width * int(lam.plies_in(row)))


def shortfalls(structure: Structure, rows: Ints) -> np.ndarray:
    short = np.zeros(len(rows))
    lam.audit(structure, rows, lam.room_for(structure, 1, rows.shape[1]), short)
    return short


class Population:
    """Chains that all start from one design. They anneal its guide or, `in_patches`, its rows."""

    def __init__(
        self, start: Design, size: int, seed: np.random.SeedSequence, in_patches: bool = False
    ) -> None:
        self.in_patches = in_patches
        seeds = seed.generate_state(size).astype(np.int64) + 1
        state = (start.rows, start.guide, start.rows, start.guide, np.full(3, math.inf))
        self.chains = [Chain._make(map(np.copy, (*state, seeds[[i]]))) for i in range(size)]

    def advance(self, structure: Structure, heat: Heat, steps: int, pool: Executor) -> None:
        """Move every chain on, with `steps` between them all."""

        def run(chain: Chain, moves: int) -> None:
            if self.in_patches:
                patch = room_for_patch(structure, chain.rows)
                anneal_patches(structure, chain, patch, heat, -(-moves // PATCH_COST))
            else:
                levels = room_for_levels(structure, chain.guide.shape[1])
                # A move of the guide changes many panels at once.
                hotter = heat._replace(temperature=heat.temperature * len(chain.rows) ** 0.5 / 4)
                anneal_guide(structure, chain, levels, hotter, moves)

        each = max(steps // len(self.chains), 1)
        calls = -(-each * len(structure.panels) // LONGEST_CALL)
        for _ in range(calls):
            list(pool.map(run, self.chains, [-(-each // calls)] * len(self.chains)))

    def cull(self) -> None:
        """The costliest chains take the state of the cheapest."""
        ranked = self.ranked(lam.COST)
        for leader, last in zip(ranked[: len(ranked) // CULLED], ranked[::-1], strict=False):
            last.rows[:], last.guide[:] = leader.rows, leader.guide
            last.scores[lam.COST] = leader.scores[lam.COST]

    def ranked(self, *scores: int) -> list[Chain]:
        return sorted(self.chains, key=lambda chain: chain.scores[list(scores)].round(9).tolist())

    @property
    def best(self) -> Design:
        """The lightest that holds on the planes. Its mass is infinite if none does."""
        chain = self.ranked(lam.BEST_MASS, lam.BEST_COST)[0]
        return Design(chain.best_rows.copy(), chain.best_guide.copy(), chain.scores[lam.BEST_MASS])

    def recheck(self, structure: Structure) -> None:
        """Forget each best design that new planes show not to hold."""
        for chain in self.chains:
            known = chain.scores[lam.BEST_MASS] < math.inf
            if known and shortfalls(structure, chain.best_rows).any():
                chain.scores[lam.BEST_MASS :] = math.inf
