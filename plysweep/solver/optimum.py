"""The answer to one scenario: SPT, then the proof, at a given or at the least ply count."""

from typing import NamedTuple

from plysweep.errors import InputError, PlysweepError
from plysweep.limits import MAX_PLIES
from plysweep.scenario import Rules
from plysweep.scenario.cautions import NOTHING_FAILS
from plysweep.solver.branch_and_bound.proof import INSIDE, WORK_PER_STEP, Proof
from plysweep.solver.design import Design
from plysweep.solver.factors import TIE
from plysweep.solver.plate_model import Factors, Plate
from plysweep.solver.rules import (
    contradiction,
    joint_contradiction,
    rules_of,
    standing_contradiction,
)
from plysweep.solver.spt.heuristic import SptAnswer, best_angle, run_spt, with_angles_round

SIZING_SHARE = 4  # each ply count may spend a quarter of the work that is left
LEAST_WORK = 4_000_000  # that is always left, which decides most ply counts


class Infeasible(Exception):
    """No layup meets the rules. The message says why."""


class Optimum(NamedTuple):
    rules: Rules  # with its angles chosen
    design: Design
    factors: Factors
    spt: SptAnswer | None
    upper_bound: float | None
    doubt: str | None  # why it is not proven, if it is not


def find_optimum(plate: Plate) -> Optimum:
    plies, effort = plate.scenario.plies, plate.scenario.settings.effort
    if not plate.can_fail():
        raise InputError(NOTHING_FAILS)
    if plies is None:
        return _thinnest(plate, effort * WORK_PER_STEP)
    rules = rules_for(plate, plies)
    if reason := contradiction(rules, plies):
        raise Infeasible(reason)
    spt = run_spt(plate, rules, plies)
    if spt and plate.scenario.settings.method == "spt":
        return _by_spt_alone(plate, rules, spt)
    proof = Proof(
        plate, rules, plies, effort * WORK_PER_STEP, spt and (spt.design, spt.load_factor)
    )
    if not proof.find_any():
        raise PlysweepError(
            "found no layup that meets the rules, nor that none does: raise `effort`"
        )
    return _conclude(proof, spt)


def rules_for(plate: Plate, plies: int) -> Rules:
    """The scenario's rules, with `angles = "auto"` resolved."""
    scenario = plate.scenario
    if scenario.rules.angles is None:
        return rules_of(scenario, with_angles_round(best_angle(plate), scenario.rules, plies))
    return rules_of(scenario)


def _by_spt_alone(plate: Plate, rules: Rules, spt: SptAnswer) -> Optimum:
    factors = spt.design.factors(plate)
    return Optimum(rules, spt.design, factors, spt, None, "SPT alone proves nothing")


def _conclude(proof: Proof, spt: SptAnswer | None) -> Optimum:
    if not proof.load_factor:
        raise Infeasible(joint_contradiction(proof.rules, proof.plies))
    tolerance = proof.plate.scenario.settings.tolerance
    proof.tighten(tolerance)
    bound, best, doubt = max(proof.upper_bound, proof.load_factor), proof.load_factor, None
    # A simpler layup must keep the proof, hold if this one does, and be no weaker than SPT's.
    floor = max(
        bound / (1 + INSIDE * tolerance), float(best >= 1) * TIE**3, spt.load_factor if spt else 0.0
    )
    proof.simplify(min(floor, best))
    design = proof.incumbent
    factors = design.factors(proof.plate)
    # After a search that was cut short, the simpler layup may also be the stronger.
    if (gap := bound / max(best, factors.load_factor) - 1) > tolerance:
        doubt = f"the search stopped with a gap of {100 * gap:.2g}%: raise `effort` or `tolerance`"
    return Optimum(proof.rules, design, factors, spt, bound, doubt)


def _thinnest(plate: Plate, work: int) -> Optimum:
    """Try every ply count from 1 up, since one more ply can make the best laminate weaker."""
    if reason := standing_contradiction(rules_of(plate.scenario)):
        raise Infeasible(reason)
    spt_only = plate.scenario.settings.method == "spt"
    undecided = []
    for plies in range(1, MAX_PLIES + 1):
        if plate.ceiling(plies) < 1 or contradiction(rules := rules_for(plate, plies), plies):
            continue
        proof = Proof(plate, rules, plies, work // SIZING_SHARE)
        proof.reach(1.0)
        work = max(work - (work // SIZING_SHARE - proof.work), LEAST_WORK)
        if proof.load_factor < 1:
            undecided += [plies] * (proof.upper_bound > 1)
            continue
        spt = run_spt(plate, rules, plies)
        factor = spt.load_factor if spt else 0.0
        if spt and spt_only and factor >= 1:
            return _by_spt_alone(plate, rules, spt)
        start = spt.design if spt and factor >= proof.load_factor else proof.incumbent
        optimum = _conclude(
            Proof(plate, rules, plies, work, (start, start.load_factor(plate))), spt
        )
        if undecided:
            doubt = f"the search stopped before ruling out {undecided[0]} plies: raise `effort`"
            return optimum._replace(doubt=doubt)
        return optimum
    if undecided:
        raise PlysweepError("found no laminate that holds, nor that none does: raise `effort`")
    raise Infeasible(
        f"{joint_contradiction(plate.scenario.rules, None)} and carries the loads in "
        f"{MAX_PLIES} plies or fewer"
    )
