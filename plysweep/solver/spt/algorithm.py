"""The sequential permutation table method: Sections 3.1 and 3.3, and Algorithm 2.

Jing, Sun and Silberschmidt (2016), doi:10.1016/j.compstruct.2016.01.052. Step numbers are the
paper's. docs/solver.md lists the cases that it leaves open, and what is done in each.
"""

from typing import NamedTuple

import numpy as np

from plysweep.laminate.lamination import POINT, Floats
from plysweep.solver.automaton import Ints, Space
from plysweep.solver.compiler import in_place, kernel, routine
from plysweep.solver.factors import (
    TIE,
    Problem,
    buckling,
    count_kinds,
    first_failure,
    locate,
    locate_counts,
    probe,
)
from plysweep.solver.spt.sequence import NONE, repair, repairable, stack_by_rank, unpaired

# What a row of the log records.
TABLE, WALK, SEQ1, SEQ2, STRENGTHEN, STIFFEN, KEPT, FINAL = range(8)
LOG_COLUMNS = 3  # event, buckling factor, strength factor; the sequence follows


class Trial(NamedTuple):
    """A sequence with its λcb and λcf. Both are 0 if there is no such design."""

    sequence: Ints
    buckling: float
    strength: float


class Run(NamedTuple):
    """One run of the method."""

    problem: Problem
    space: Space
    limit: int  # of contiguity
    table: Floats  # [angle] -> λcb and λcf of a laminate of that angle alone
    ranking: Ints  # angles by λcb, best first
    counts: Ints  # scratch
    point: Floats  # the same
    tally: Ints  # evaluations of λcb, evaluations of λcf, rows logged
    log: Floats  # rows that do not fit are only counted


@kernel
def spt(
    problem: Problem, space: Space, limit: int, log: Floats
) -> tuple[Ints, float, int, int, int]:
    """The best sequence, its λc (0 if none), evaluations of λcb and λcf, and rows logged."""
    angles = len(space.kinds)
    ranking, counts = np.empty(angles, np.int64), np.empty(angles, np.int64)
    table, tally = np.empty((angles, 2)), np.zeros(3, np.int64)
    run = Run(problem, space, limit, table, ranking, counts, np.empty(POINT), tally, log)
    alpha, beta = fill_table(run)
    seq1, seq2 = walk(run, alpha, beta)
    opt_seq1 = finish(run, refine(run, seq1, alpha, beta, SEQ1))
    opt_seq2 = finish(run, refine(run, seq2, alpha, beta, SEQ2))
    best = opt_seq1 if objective(opt_seq1) > objective(opt_seq2) else opt_seq2
    return best.sequence, objective(best), tally[0], tally[1], tally[2]


@routine
def fill_table(run: Run) -> tuple[int, int]:
    """Step 1: evaluate each angle alone. Gives α_max and β_max, which differ if they can."""
    for angle in range(len(run.ranking)):
        design = evaluate(run, np.full(len(run.space.weights), angle, np.int64), TABLE)
        run.table[angle, 0], run.table[angle, 1] = design.buckling, design.strength
        place = angle
        while place and _ranks_higher(run, angle, run.ranking[place - 1]):
            run.ranking[place] = run.ranking[place - 1]
            place -= 1
        run.ranking[place] = angle
    alpha = beta = run.ranking[0]
    for angle in run.ranking[1:]:
        if beta == alpha or run.table[angle, 1] > run.table[beta, 1] * TIE:
            beta = angle
    return alpha, beta


@in_place
def _ranks_higher(run: Run, angle: int, other: int) -> bool:
    if run.table[other, 0] > run.table[angle, 0] * TIE:
        return False
    stiffer = run.table[angle, 0] > run.table[other, 0] * TIE
    return stiffer or run.table[angle, 1] > run.table[other, 1] * TIE


@routine
def walk(run: Run, alpha: int, beta: int) -> tuple[Trial, Trial]:
    """Steps 2 to 4: put β_max for α_max from the mid-plane outwards, until λcf reaches λcb.

    Gives Seq1 and Seq2, the designs before and after the crossing. If the factors never cross,
    Seq1 is the best design on the way.
    """
    sequence = np.full(len(run.space.weights), alpha, np.int64)
    nothing = last = best = Trial(sequence, 0.0, 0.0)
    uniform = not _leave_odd_position(run, sequence, alpha, beta)
    while True:
        if is_repairable(run, sequence):
            if uniform:
                design = Trial(sequence.copy(), run.table[alpha, 0], run.table[alpha, 1])
                record(run, design, WALK)
            else:
                design = evaluate(run, repaired(run, sequence, alpha), WALK)
            if design.strength >= design.buckling:
                return last, design
            last = design
            best = design if objective(design) > objective(best) else best
        if alpha == beta or not replace(run, sequence, alpha, beta, beta):
            return best, nothing
        uniform = False


@in_place
def _leave_odd_position(run: Run, sequence: Ints, alpha: int, beta: int) -> bool:
    """±θ plies come in pairs, so an odd position at the mid-plane goes to 0° or 90°."""
    if len(sequence) % 2 == 0 or unpaired(run.space, alpha):
        return False
    for angle in run.ranking[::-1]:
        if unpaired(run.space, angle) and sequence[-1] != beta:
            sequence[-1] = angle
    return True


@routine
def refine(run: Run, design: Trial, alpha: int, beta: int, name: int) -> Trial:
    """Steps 6 and 10: raise whichever factor is the lower, for as long as λc gains."""
    if objective(design):
        record(run, design, name)
    while objective(design):
        if design.strength < design.buckling:
            trial = strengthen(run, design, alpha, beta)
        else:
            trial = stiffen(run, design, alpha, beta)
        if objective(trial) <= objective(design) * TIE:
            break
        design = trial
        record(run, design, KEPT)
    return design


@routine
def strengthen(run: Run, design: Trial, alpha: int, beta: int) -> Trial:
    """Step 5: the best of putting, at position k, an angle β1 whose λcf lies between the two."""
    best = Trial(design.sequence, 0.0, 0.0)
    for angle in run.ranking:
        if _between(run.table[alpha, 1], run.table[angle, 1], run.table[beta, 1]):
            sequence = design.sequence.copy()
            if replace(run, sequence, alpha, angle, beta) and is_repairable(run, sequence):
                trial = evaluate(run, repaired(run, sequence, alpha), STRENGTHEN)
                best = trial if objective(trial) > objective(best) else best
    return best


@routine
def stiffen(run: Run, design: Trial, alpha: int, beta: int) -> Trial:
    """Steps 7 to 9: the best of trading β_max for an angle α1 whose λcb lies between the two."""
    best = Trial(design.sequence, 0.0, 0.0)
    for angle in run.ranking:
        if _between(run.table[beta, 0], run.table[angle, 0], run.table[alpha, 0]):
            sequence = design.sequence.copy()
            if replace(run, sequence, beta, angle, NONE) and is_repairable(run, sequence):
                design_sequence(run, sequence)
                strength = strength_factor(run, sequence)
                hopeful = strength > objective(design)  # Step 8: else λcb is not worth finding
                trial = Trial(
                    sequence, buckling_factor(run, sequence) if hopeful else 0.0, strength
                )
                record(run, trial, STIFFEN)
                best = trial if objective(trial) > objective(best) else best
    return best


@routine
def finish(run: Run, design: Trial) -> Trial:
    """Step 11: design the sequence anew from its ply counts, which leaves λcf as it is."""
    if not objective(design):
        return design
    sequence = design.sequence.copy()
    design_sequence(run, sequence)
    for position in range(len(sequence)):
        if sequence[position] != design.sequence[position]:
            design = Trial(sequence, buckling_factor(run, sequence), design.strength)
            break
    record(run, design, FINAL)
    return design


@in_place
def replace(run: Run, sequence: Ints, old: int, new: int, fence: int) -> bool:
    """Judgment a: put `new` for one `old` ply, or for two where balance needs a pair.

    Position k is the innermost `old` ply outside the first `fence` ply, or else the innermost.
    """
    wanted = 1 if unpaired(run.space, old) and unpaired(run.space, new) else 2
    end, found = 0, 0
    while end < len(sequence) and (sequence[end] != fence or found < wanted):
        found += sequence[end] == old
        end += 1
    if found < wanted:
        return False
    for position in range(end - 1, -1, -1):
        if wanted and sequence[position] == old:
            sequence[position] = new
            wanted -= 1
    return True


@routine
def repaired(run: Run, sequence: Ints, alpha: int) -> Ints:
    """Judgment b: new plies skip positions that break contiguity. α_max waits for Step 11."""
    sequence = sequence.copy()
    repair(run.space, sequence, run.limit, alpha)
    return sequence


@in_place
def design_sequence(run: Run, sequence: Ints) -> None:
    """Algorithm 1, on the ply counts of `sequence`."""
    count_kinds(run.space, sequence, run.counts)
    stack_by_rank(sequence, run.counts, run.ranking)
    repair(run.space, sequence, run.limit, NONE)


@in_place
def is_repairable(run: Run, sequence: Ints) -> bool:
    count_kinds(run.space, sequence, run.counts)
    return repairable(run.space, run.counts, run.limit)


@in_place
def objective(design: Trial) -> float:
    """λc (Eq. 6)."""
    return min(design.buckling, design.strength)


@in_place
def _between(low: float, value: float, high: float) -> bool:
    return low * TIE < value and value * TIE < high


@routine
def evaluate(run: Run, sequence: Ints, event: int) -> Trial:
    design = Trial(sequence, buckling_factor(run, sequence), strength_factor(run, sequence))
    record(run, design, event)
    return design


@in_place
def buckling_factor(run: Run, sequence: Ints) -> float:
    run.tally[0] += 1
    locate(run.space, sequence, run.counts, run.point)
    probe(run.problem, run.point, buckling(run.problem, run.point)[0])
    return buckling(run.problem, run.point)[0]


@in_place
def strength_factor(run: Run, sequence: Ints) -> float:
    run.tally[1] += 1
    count_kinds(run.space, sequence, run.counts)
    locate_counts(run.space, run.counts, run.point)
    return 1 / first_failure(run.problem, run.space, run.counts, run.point).exposure


@in_place
def record(run: Run, design: Trial, event: int) -> None:
    if run.tally[2] < len(run.log):
        row = run.log[run.tally[2]]
        row[0], row[1], row[2] = event, design.buckling, design.strength
        for position in range(len(design.sequence)):
            row[LOG_COLUMNS + position] = design.sequence[position]
    run.tally[2] += 1
