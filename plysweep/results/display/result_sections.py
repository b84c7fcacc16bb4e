"""One result as sections, for the terminal, the browser and the report alike."""

from collections import Counter
from collections.abc import Iterable

from plysweep.results.detail import Detail, proof_gap
from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import Display, plain_title
from plysweep.results.plots.style import angle_name
from plysweep.results.report import basis, panel_tables
from plysweep.results.report.convention import Convention
from plysweep.results.report.margins import CRIMPING, FAILS, HOLDS, UNCHECKED, mode_text
from plysweep.results.report.section import Facts, Section, facts
from plysweep.scenario import cautions
from plysweep.scenario.fields import Result
from plysweep.scenario.inputs import LoadCase, Scenario
from plysweep.solver.analysis import Analysis

_THEORIES = {
    "classical": "classical: without D16, D26 and transverse shear",
    "refined": "refined: with D16, D26 and transverse shear",
}


def sections(detail: Detail, convention: Convention) -> list[Section]:
    """What `show` and the result's page give: all that a report has of one panel."""
    shared = basis.basis(detail.scenario, convention.display)
    return [*panel_sections(detail, convention), *shared, basis.assumptions()]


def panel_sections(detail: Detail, convention: Convention) -> list[Section]:
    """Those that are the panel's own."""
    result, scenario, analysis = detail.result, detail.scenario, detail.analysis
    display = convention.display
    plate = {"campaign": ", ".join(detail.campaigns), **_plate(scenario, convention)}
    record = facts("Proof and provenance", _proof(result) | _provenance(result))
    if analysis is None:
        plate["plies"] = scenario.plies or "minimum"
        return [facts("Panel", plate), panel_tables.loads(scenario, convention), record]
    governing = detail.least[0].case.name if detail.least else analysis.governing_case
    performance = _performance(scenario, result, analysis, convention, detail.verdict)
    found = [
        facts("Performance", performance),
        facts("Panel", plate | _design(result, analysis, display)),
        panel_tables.least_margins(scenario, detail.least),
        panel_tables.buckling(scenario, detail.margins, convention),
        panel_tables.strength(scenario, detail.margins),
        *panel_tables.ply_states(scenario, analysis, display, governing),
        panel_tables.plies(analysis, display),
        panel_tables.stiffness(analysis, display),
        panel_tables.moduli(analysis, display),
        facts("Lamination parameters", _parameters(analysis)),
        record,
    ]
    return [section for section in found if section.sources]


def of_optimum(
    scenario: Scenario, result: Result, analysis: Analysis | None, convention: Convention
) -> list[Section]:
    """What `optimize` prints."""
    inputs = _inputs(scenario, analysis, convention, searched=True)
    if analysis is None:
        return inputs
    verdict = _verdict(analysis) if result.holds else FAILS
    return [
        *inputs,
        facts("Design", _design(result, analysis, convention.display) | _parameters(analysis)),
        facts("Performance", _performance(scenario, result, analysis, convention, verdict)),
        facts("Proof", _proof(result) | {"note": result.message}),
    ]


def of_analysis(scenario: Scenario, analysis: Analysis, convention: Convention) -> list[Section]:
    """What `analyze` prints."""
    display = convention.display
    performance = _performance(scenario, analysis, analysis, convention, _verdict(analysis))
    return [
        *_inputs(scenario, analysis, convention, searched=False),
        facts("Design", _design(analysis, analysis, display) | _parameters(analysis)),
        facts("Performance", performance),
        *panel_tables.ply_states(scenario, analysis, display, analysis.governing_case),
        panel_tables.stiffness(analysis, display),
    ]


def steps(detail: Detail) -> Section:
    names = ("no.", "phase", "layup", "buckling", "strength", "note")
    rows = [(number, *step) for number, step in enumerate(detail.spt_steps, start=1)]
    scope = ", with the least factors over all load cases" if detail.result.load_cases else ""
    return Section("SPT", f"SPT's steps{scope}", names, rows)


def _fields(result: Result | Analysis, display: Display, names: Iterable[str]) -> Facts:
    values = {name: getattr(result, name) for name in names}
    return {plain_title(n): display.text(n, v) for n, v in values.items() if v is not None}


def _plate(scenario: Scenario, convention: Convention) -> Facts:
    return {
        "label": scenario.label,
        "a × b": f"{convention.side(scenario.a)} × {convention.side(scenario.b)}",
        "edges": f"{scenario.edges}, at x = 0, y = 0, x = a and y = b",
        "material": scenario.material.name,
        "transverse shear": basis.transverse_text(scenario.material, convention.display),
    }


def _inputs(
    scenario: Scenario, analysis: Analysis | None, convention: Convention, searched: bool
) -> list[Section]:
    stated = {k: v for k, v in scenario.material.stated().items() if k not in ("G13", "G23")}
    given = _plate(scenario, convention) | {"ply": convention.display.phrase(stated)}
    given |= basis.options(scenario, convention.display, searched)
    return [facts("Scenario", given), panel_tables.loads(scenario, convention, analysis)]


def _in_case(name: str | None) -> str:
    return "" if name is None else f", in case {name}"


def _verdict(analysis: Analysis) -> str:
    if not analysis.holds:
        return FAILS
    return UNCHECKED if cautions.UNCHECKED in analysis.warnings else HOLDS


def _performance(
    scenario: Scenario,
    result: Result | Analysis,
    analysis: Analysis,
    convention: Convention,
    verdict: str,
) -> Facts:
    """Each figure names its load case, as they may all be of different ones."""
    case, classical = result.governing_case or analysis.governing_case, result.theory == "classical"
    if verdict == FAILS and cautions.fails_refined_only(analysis):
        verdict += f": the real plate buckles. {cautions.USE_REFINED}"
    buckling = "none: these loads do not buckle it"
    if result.buckling_factor is not None:
        mode = mode_text(analysis.mode_m, analysis.mode_n)
        buckling = (
            f"{cell(result.buckling_factor)}, {'by' if mode == CRIMPING else 'in mode'} {mode}"
        )
    strength = 'not checked, as criterion = "none"'
    if result.strength_factor is not None:
        strength = (
            f"{cell(result.strength_factor)}, by {analysis.failure_mode} failure of the "
            f"{cell(analysis.failure_angle)}° plies{_in_case(analysis.strength_case)}"
        )
    coupled = (classical and analysis.anisotropic_buckling_factor) or None
    refined = (classical and analysis.refined_buckling_factor) or None
    reverse = analysis.reversed_shear_factor
    if_reversed = "; it would not hold" if reverse and reverse < 1 and verdict == HOLDS else ""
    load = LoadCase(result.critical_nx or 0, result.critical_ny or 0, result.critical_nxy or 0)
    named = zip(("Nx", "Ny", "Nxy"), convention.loads(load), strict=True)
    critical = ", ".join(f"{name} = {cell(value)}" for name, value in named)
    critical += f" {convention.load_unit[0]}{_in_case(case)}"
    if refined and refined < (result.load_factor or 0):
        critical += "; classical, and above what the real plate carries"
    broken = None
    if isinstance(result, Result) and result.status == "checked":
        broken = result.broken_rules or "none"
    return {
        "verdict": verdict,
        "broken rules": broken,
        "theory": _THEORIES[result.theory],
        "load factor": f"{cell(result.load_factor)}, governed by {result.governed_by}",
        "governing case": case,
        "buckling factor": buckling + _in_case(analysis.buckling_case),
        "with D16 and D26": coupled
        and cell(coupled) + _in_case(analysis.anisotropic_buckling_case),
        "refined factor": refined and cell(refined) + _in_case(analysis.refined_buckling_case),
        "shear reversed": reverse
        and f"{cell(reverse)}, in buckling by the refined theory{if_reversed}",
        "strength factor": strength,
        "safety factors": (
            f"{cell(result.buckling_safety_factor)} for buckling and "
            f"{cell(result.safety_factor)} for strength; the factors above are divided by them"
        ),
        "critical loads": critical,
    }


def _design(result: Result | Analysis, analysis: Analysis, display: Display) -> Facts:
    paired = analysis.balanced
    counts = Counter(abs(angle) if paired else angle for angle in analysis.ply_angles)
    shares = [f"{counts[angle]} of {angle_name(angle, paired)}" for angle in sorted(counts)]
    return {
        "layup": result.layup,
        "plies": f"{result.plies}: {', '.join(shares)}",
        **_fields(result, display, ("thickness_mm", "mass_kg")),
    }


def _parameters(analysis: Analysis) -> Facts:
    def listed(*names: str) -> str:
        return ", ".join(f"{round(getattr(analysis, name), 4) + 0.0:.4f}" for name in names)

    return {
        "ξ1, ξ2 in plane": listed("xi1_a", "xi2_a"),
        "ξ1 to ξ4 in bending": listed("xi1_d", "xi2_d", "xi3_d", "xi4_d"),
        "Nemeth's γ, δ": listed("nemeth_gamma", "nemeth_delta"),
    }


def _proof(result: Result) -> Facts:
    gap, spt = proof_gap(result), None
    if result.spt_load_factor is not None and result.load_factor:
        share = result.spt_load_factor / result.load_factor
        spt = f"{cell(result.spt_load_factor)}, {share:.2%} of this one"
    return {
        "status": result.status,
        "upper bound": result.upper_bound,
        "proof gap": None if gap is None else f"{gap:.4%}, tolerance {result.tolerance * 100:g}%",
        "SPT's load factor": spt,
        "SPT's layup": result.spt_layup,
        "SPT's evaluations": result.spt_evaluations,
    }


def _provenance(result: Result) -> Facts:
    return {
        "id": result.id,
        "solved by": f"{result.solved_by}, on {result.host}",
        "solved at": f"{cell(result.solved_at)}, in {result.solve_seconds:.3g} s",
        "version": f"plysweep {result.package_version}, solver {result.solver_version}",
    }
