"""The tables of one panel: its load cases and margins, plies, stiffness, strains and stresses."""

import math
from collections.abc import Collection, Sequence
from typing import Any

from plysweep.results.display.cell_text import cell, printable
from plysweep.results.display.field_names import Display
from plysweep.results.report.basis import allowables
from plysweep.results.report.convention import Convention
from plysweep.results.report.margins import CaseMargins, Least, failure_text, finite, mode_text
from plysweep.results.report.section import AtLeast, Margin, Section
from plysweep.scenario import Scenario
from plysweep.solver.analysis import Analysis
from plysweep.solver.case_figures import (
    ALL_SOLVED,
    NEAREST,
    CaseBuckling,
    laminate_moduli,
    ply_stress,
)

_PLACES = {"11": (0, 0), "12": (0, 1), "22": (1, 1), "66": (2, 2), "16": (0, 2), "26": (1, 2)}


def loads(scenario: Scenario, convention: Convention, analysis: Analysis | None = None) -> Section:
    """Of many cases, those that set one of the layup's factors; or with no layup, the first."""
    section = _every_load(scenario, convention)
    if analysis is None:
        return _only(section, range(NEAREST), "")
    named = {analysis.buckling_case, analysis.anisotropic_buckling_case, analysis.strength_case}
    named.add(analysis.refined_buckling_case)
    kept = [row for row, case in enumerate(analysis.cases) if case.name in named]
    return _only(section, kept, " None of them sets a factor.")


def _only(section: Section, kept: Collection[int], said: str) -> Section:
    """A table with a row for each load case, cut to some rows if there are many."""
    if len(section.sources) <= ALL_SOLVED:
        return section
    shown = [section.sources[row] for row in kept]
    rest = [cells for row, cells in enumerate(section.sources) if row not in kept]
    note = f"{len(rest):,} more load cases are listed only by a report as a workbook.{said}"
    return section._replace(sources=shown, rest=rest, notes=[*section.notes, note])


def _least_first(section: Section, margins: Sequence[float | None]) -> Section:
    """Of many cases, those with the least margins. One that is not known is minus infinity."""
    known = [math.inf if margin is None else margin for margin in margins]
    order = sorted(range(len(known)), key=known.__getitem__)
    least = min((known[row] for row in order[NEAREST:]), default=math.inf)
    said = f" None has a margin under {Margin(least)}." if math.isfinite(least) else ""
    return _only(section, order[:NEAREST], said)


def _every_load(scenario: Scenario, convention: Convention) -> Section:
    rows = [
        (scenario.case_name(number) or number, *convention.loads(load))
        for number, load in enumerate(scenario.loads, start=1)
    ]
    caption, headers = f"Loads, {convention.sign}", ("case", *convention.load_titles)
    return Section("Load cases", caption, headers, rows, scope=("sign", convention.sign))


def least_margins(scenario: Scenario, least: Sequence[Least]) -> Section:
    """Each step from the load that fails the panel to its margin."""
    settings = scenario.settings
    divisors = {"buckling": settings.buckling_safety_factor, "strength": settings.safety_factor}
    rows = []
    for each in least:
        factor, divisor = each.margin + 1, divisors[each.kind]
        case = each.case.name or 1
        rows.append((each.cause, case, factor * divisor, divisor, factor, each.margin))
    headers = ("check", "case", "fails at × loads", "÷ safety factor", "= factor", "margin")
    note = "Margin of safety = factor − 1, rounded down. The panel holds if none is negative."
    return Section("Least margins", "Least margins", headers, rows, [note])


def buckling(scenario: Scenario, cases: Sequence[CaseMargins], convention: Convention) -> Section:
    given, both = _every_load(scenario, convention), cases[0].classical is not None
    theories = ("classical factor", "classical mode") * both + ("refined factor", "refined mode")
    rows = [
        (*load, *_buckles(case.classical), *_buckles(case.refined), case.buckling_margin)
        for load, case in zip(given.sources, cases, strict=True)
    ]
    divisor = cell(scenario.settings.buckling_safety_factor)
    note = f"Factors are divided by the buckling safety factor, {divisor}. "
    note += "The margin is that of the lesser factor. " * both
    note += "A mode is the half-waves along x and y."
    if any(case.buckling.factor == math.inf for case in cases):
        note += " A case with no factor does not buckle the plate."
    if any(isinstance(value, AtLeast) for row in rows for value in row):
        note += " ≥ marks a lower bound, of a case that is plainly not the first to buckle."
    section = given._replace(
        caption=f"Load cases, {convention.sign}, and buckling",
        headers=(*given.headers, *theories, "buckling margin"),
        sources=rows,
        notes=[note],
    )
    margins = [-math.inf if math.isnan(c.refined.factor) else c.buckling_margin for c in cases]
    return _least_first(section, margins)


def _buckles(found: CaseBuckling | None) -> tuple[Any, ...]:
    if found is None:
        return ()
    if math.isnan(found.factor):
        return "not converged", None
    factor = finite(found.factor)
    return AtLeast(factor) if factor and found.at_least else factor, mode_text(found.m, found.n)


def strength(scenario: Scenario, cases: Sequence[CaseMargins]) -> Section:
    settings = scenario.settings
    rows = [
        (c.name or 1, c.strains.strength_factor, failure_text(c.first_failure), c.strength_margin)
        for c in cases
        if settings.criterion != "none"
    ]
    headers = ("case", "strength factor", "first failure", "strength margin")
    note = f"Factors are divided by the safety factor, {cell(settings.safety_factor)}."
    section = Section("Strength", f"Strength, by {settings.criterion}", headers, rows, [note])
    return _least_first(section, [case.strength_margin for case in cases])


def ply_states(
    scenario: Scenario, analysis: Analysis, display: Display, governing: str | None
) -> list[Section]:
    """A table for the governing load case, and one for the worst for strength if that differs."""
    unit, size = display.unit("MPa")
    headers = ["angle [°]", "ε1 [µε]", "ε2 [µε]", "γ12 [µε]"]
    headers += [f"{stress} [{unit}]" for stress in ("σ1", "σ2", "τ12")]
    judged = scenario.settings.criterion != "none"
    headers += ["strength factor", "fails by"] * judged
    by_name = {case.name: case.ply_strains for case in analysis.cases}
    sections = []
    for name in dict.fromkeys([governing, *[analysis.strength_case] * judged]):
        rows = [
            (
                ply.angle,
                *[round(1e6 * each, 9) for each in (ply.fibre, ply.transverse, ply.shear)],
                *[round(each / size, 10) for each in ply_stress(scenario.material, ply)],
                *(ply.strength_factor, ply.failure_mode) * judged,
            )
            for ply in by_name[name]
        ]
        which = "the loads" if name is None else f"the loads of case {printable(name)}"
        caption = f"Ply stresses and strains under {which} as given"
        sections.append(Section("Ply stresses", caption, headers, rows, (), ("case", name or 1)))
    notes = ["Tension is positive, 1 is along the fibres, and no safety factor is in the stresses."]
    if judged:
        notes.append(f"Allowables: {allowables(scenario, display)}.")
    return [*sections[:-1], sections[-1]._replace(notes=notes)]


def stiffness(analysis: Analysis, display: Display) -> Section:
    rows = []
    for name, stored in (("A", "N/mm"), ("B", "N"), ("D", "N·mm")):
        (unit, size), matrix = display.unit(stored), getattr(analysis, name)
        rows.append([f"{name} [{unit}]", *[matrix[i][j] / size for i, j in _PLACES.values()]])
    return Section("ABD", "Stiffness (ABD)", ("matrix", *_PLACES), rows)


def moduli(analysis: Analysis, display: Display) -> Section:
    unit, size = display.unit("MPa")
    headers = ("in", *[f"{name} [{unit}]" for name in ("Ex", "Ey", "Gxy")], "νxy")
    rows = [
        (name, *[modulus / size for modulus in found[:3]], found.nu_xy)
        for name, found in laminate_moduli(analysis).items()
    ]
    return Section("Moduli", "Laminate moduli", headers, rows)


def plies(analysis: Analysis, display: Display) -> Section:
    (unit, size), count = display.unit("mm"), analysis.plies
    ply = analysis.thickness_mm / count / size
    rows = [
        (place + 1, count - place if 2 * place + 1 < count else None, angle, height * ply)
        for place, angle in enumerate(analysis.ply_angles[: (count + 1) // 2])
        for height in [(count - 1) / 2 - place]
    ]
    note = (
        f"Each ply is {cell(ply)} {unit} thick and has the angle of its mirror ply. z is from "
        "the mid-plane to the middle of the ply."
    )
    headers = ("ply", "mirror", "angle [°]", f"z [{unit}]")
    return Section("Plies", "Plies, from the surface to the mid-plane", headers, rows, [note])
