"""The first page of a report: a line for each panel, failures first."""

import math
from collections import Counter
from datetime import UTC, datetime
from typing import NamedTuple

import plysweep
from plysweep.results.detail import Detail
from plysweep.results.display.cell_text import cell, counted
from plysweep.results.display.field_names import Display
from plysweep.results.report.margins import HOLDS, VERDICTS
from plysweep.results.report.section import Facts, Margin, Section, facts
from plysweep.scenario.fields import Result

SIGNERS = ("Prepared by", "Checked by", "Approved by")


class Line(NamedTuple):
    number: int
    name: str
    result: Result
    verdict: str
    cautions: int
    margin: Margin | None = None
    cause: str | None = None
    case: str | None = None

    @classmethod
    def of(cls, number: int, detail: Detail) -> "Line":
        result, least = detail.result, next(iter(detail.least), None)
        line = cls(number, result.label or result.id, result, detail.verdict, len(detail.warnings))
        if least is None:
            return line
        return line._replace(margin=least.margin, cause=least.cause, case=least.case.name)


def overview(lines: list[Line], display: Display, about: Facts) -> Section:
    verdicts = Counter(line.verdict for line in lines)
    masses = [line.result.mass_kg for line in lines if line.result.mass_kg is not None]
    mass = display.text("mass_kg", math.fsum(masses)) if masses else "not known"
    if len(masses) < len(lines):
        mass += f"; {counted(len(lines) - len(masses), 'panel')} with no layup or no density"
        mass += " left out" * bool(masses)
    if len({line.name for line in lines}) < len(lines):
        mass += ". Some panels are listed more than once, and count each time"
    least = min((x for x in lines if x.margin is not None), key=_margin, default=None)
    tally = "; ".join(f"{each}: {verdicts[each]:,}" for each in VERDICTS if verdicts[each])
    found = {
        "panels": f"{len(lines):,} ({tally})",
        "least margin": least and f"{least.margin}, in panel {least.number}, {least.name}",
        "total mass": mass,
        **about,
        "written": f"{cell(datetime.now(UTC))}, by plysweep {plysweep.__version__}",
    }
    return facts("Overview", found, "Summary")


def headline(lines: list[Line]) -> str:
    if failing := sum(line.verdict != HOLDS for line in lines):
        return f"NOT PASSED: {failing:,} of {counted(len(lines), 'panel')}"
    return "The panel holds" if len(lines) == 1 else f"All {len(lines):,} panels hold"


def table(lines: list[Line], display: Display) -> Section:
    several = len({line.result.campaign for line in lines}) > 1
    headers = ("no.", "panel", *["campaign"] * several, "verdict", "plies", "layup")
    headers += (display.title("mass_kg"), "least margin", "governed by", "case", "warnings")
    rows = [
        (
            *(line.number, line.name, *[line.result.campaign] * several, line.verdict),
            *(line.result.plies, line.result.layup, display.value("mass_kg", line.result.mass_kg)),
            *(line.margin, line.cause, line.case, line.cautions or None),
        )
        for line in sorted(lines, key=lambda line: (VERDICTS.index(line.verdict), _margin(line)))
    ]
    note = (
        "Failures come first, then the least margins. A margin of safety is the multiple of the "
        "loads at which the panel fails, divided by its safety factor, less 1. A buckling margin "
        "is never above that of the refined theory, which counts D16, D26 and transverse shear."
    )
    return Section("Summary", "Summary", headers, rows, [note])


def _margin(line: Line) -> float:
    return math.inf if line.margin is None else line.margin
