"""Kernels that list every laminate of a thin panel, and match such lists against each other."""

import math

from plysweep.solver.automaton import Ints
from plysweep.solver.blend import laminates as lam
from plysweep.solver.blend.kernels import kernel
from plysweep.solver.blend.laminates import Laid
from plysweep.solver.blend.structure import Structure


@kernel
def list_halves(s: Structure, which: int, plies: int, row: Ints, laid: Laid, out: Ints) -> int:
    """Count the laminates of `plies` that suit a panel, and write the halves that fit in `out`.

    `row` must be zero, with room for one half.
    """
    half, found = (plies // s.width + 1) // 2, 0
    row[0], row[half] = half, plies % 2
    while True:
        if (
            lam.lay(s, row, laid, 0)
            and lam.count_faults(s, s.panels[which]["rule"], laid, 0) == 0
            and lam.shortfall(s, which, laid, 0, math.inf) == 0
        ):
            for i in range(out.shape[1] if found < len(out) else 0):
                out[found, i] = laid.stacks[0, i + 1]
            found += 1
        at = half
        while at > 0 and lam.angle_of(row[at]) == len(s.angles) - 1:
            row[at], at = row[at] & lam.CENTRE, at - 1
        if at == 0:
            return found
        row[at] += 2


@kernel
def match(one: Ints, many: Ints, max_drops: int, fits: Ints) -> None:
    """Mark in `fits` those of `many` whole laminates that blend with `one`, in any way at all.

    The bits of `reached` are the plies of the thicker laminate that the thinner's latest can be.
    """
    for other in range(len(many)):
        thin, thick = (one, many[other]) if len(one) <= many.shape[1] else (many[other], one)
        reached, spare = 1 if thin[0] == thick[0] else 0, len(thick) - len(thin)
        for i in range(1, len(thin)):
            if reached == 0:
                break
            before, reached, gap = reached, 0, max_drops + 1
            for j in range(i, i + spare + 1):
                gap = 0 if before >> (j - 1) & 1 else gap + 1
                if gap <= max_drops and thick[j] == thin[i]:
                    reached |= 1 << j
        fits[other] = reached >> (len(thick) - 1)
