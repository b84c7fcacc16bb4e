"""One result as sections of a report, for the terminal and the browser alike."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from plysweep.results.detail import Detail, proof_gap
from plysweep.results.display.answer_tables import View
from plysweep.results.display.cell_text import cell, printable
from plysweep.results.display.field_names import Display, plain_title
from plysweep.results.plots.style import angle_name
from plysweep.scenario.fields import Result
from plysweep.scenario.inputs import INPUTS, Scenario
from plysweep.solver.analysis import Analysis, PlyStrain

Facts = dict[str, Any]
FACTS = ("", "")  # the headers of a section that lists names and values
_OF_SEARCH = [each.column for each in INPUTS.values() if each.of_search]


def sections(detail: Detail, display: Display) -> list[View]:
    """What `show` gives."""
    result, analysis = detail.result, detail.analysis
    names = {"campaign": ", ".join(detail.campaigns), "label": result.label}
    inputs = _inputs(detail.scenario, result.material, display, names)
    provenance = _facts("Provenance", _provenance(result))
    if analysis is None:
        return [*inputs, provenance]
    return [
        _facts("Performance", _performance(result, analysis, display)),
        _facts("Design", _design(result, display)),
        *inputs,
        _facts("Proof", _proof(result)),
        *_strains(analysis, result.governing_case),
        _stiffness(analysis, display),
        provenance,
    ]


def of_optimum(
    scenario: Scenario, result: Result, analysis: Analysis | None, display: Display
) -> list[View]:
    """What `optimize` prints."""
    inputs = _inputs(scenario, result.material, display, {"label": result.label})
    if analysis is None:
        return inputs
    return [
        *inputs,
        _facts("Design", _design(result, display)),
        _facts("Performance", _performance(result, analysis, display)),
        _facts("Proof", _proof(result) | {"note": result.message}),
    ]


def of_analysis(scenario: Scenario, analysis: Analysis, display: Display) -> list[View]:
    """What `analyze` prints."""
    return [
        *_inputs(scenario, analysis.material, display, {"label": scenario.label}, searched=False),
        _facts("Design", _design(analysis, display)),
        _facts("Performance", _performance(analysis, analysis, display)),
        *_strains(analysis, analysis.governing_case),
        _stiffness(analysis, display),
    ]


def steps(detail: Detail) -> View:
    names = ("no.", "phase", "layup", "buckling", "strength", "note")
    rows = [(number, *step) for number, step in enumerate(detail.spt_steps, start=1)]
    scope = ", with the least factors over all load cases" if detail.result.load_cases else ""
    return _table(f"SPT's steps{scope}", names, rows)


def _table(title: str, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> View:
    return View(title, headers, headers, [[cell(value) for value in row] for row in rows], ())


def _facts(title: str, facts: Facts) -> View:
    return _table(title, FACTS, [fact for fact in facts.items() if fact[1] is not None])


def _fields(result: Result | Analysis, display: Display, names: Iterable[str]) -> Facts:
    values = {name: getattr(result, name) for name in names}
    return {plain_title(n): display.text(n, v) for n, v in values.items() if v is not None}


def _inputs(
    scenario: Scenario, material: str, display: Display, names: Facts, searched: bool = True
) -> list[View]:
    """Every input, defaults too. Those of the search are left out if there was none."""
    plate = f"{display.text('a_mm', scenario.a)} × {display.text('b_mm', scenario.b)}"
    given = {"plies": scenario.plies, **scenario.rules._asdict(), **scenario.settings._asdict()}
    options = {INPUTS[key].column: value for key, value in given.items()}
    options |= {"plies": scenario.plies or "minimum", "angles": scenario.rules.angles or "auto"}
    facts = names | {
        "material": material,
        "ply": display.phrase(scenario.material.stated()),
        "a × b": plate,
        "edges": f"{scenario.edges}, at x = 0, y = 0, x = a and y = b",
    }
    for name, value in options.items():
        if value not in (None, ()) and (searched or name not in _OF_SEARCH):
            facts[plain_title(name)] = display.text(name, value)
    return [_facts("Scenario", facts), _loads(scenario, display)]


def _loads(scenario: Scenario, display: Display) -> View:
    headers = ("case", *map(display.title, ("nx", "ny", "nxy", "load_ratio")))
    rows = [
        (
            scenario.case_name(number) or number,
            *[display.value("nx", each) for each in load],
            load.ny / load.nx if load.nx else None,
        )
        for number, load in enumerate(scenario.loads, start=1)
    ]
    return _table("Loads, compression positive", headers, rows)


def _in_case(name: str | None) -> str:
    return "" if name is None else f", in case {name}"


def _performance(result: Result | Analysis, analysis: Analysis, display: Display) -> Facts:
    """Each figure names its load case, as they may all be of different ones."""
    case = result.governing_case or analysis.governing_case
    buckling = "none: these loads do not buckle it"
    if result.buckling_factor is not None:
        buckling = f"{cell(result.buckling_factor)}, in mode ({analysis.mode_m}, {analysis.mode_n})"
    coupled, coupled_case = analysis.anisotropic_buckling_factor, analysis.anisotropic_buckling_case
    failure = f"{analysis.failure_mode} failure of the {cell(analysis.failure_angle)}° plies"
    failure += _in_case(analysis.strength_case)
    critical = _fields(result, display, ("critical_nx", "critical_ny", "critical_nxy"))
    return {
        "load factor": f"{cell(result.load_factor)}, governed by {result.governed_by}",
        "governing case": case,
        "buckling factor": buckling + _in_case(analysis.buckling_case),
        "with D16 and D26": coupled and cell(coupled) + _in_case(coupled_case),
        "strength factor": f"{cell(result.strength_factor)}, by {failure}",
    } | {name: load + _in_case(case) for name, load in critical.items()}


def _design(result: Result | Analysis, display: Display) -> Facts:
    paired = not isinstance(result, Analysis) or result.balanced
    counts = Counter(abs(angle) if paired else angle for angle in result.ply_angles or ())
    shares = [f"{counts[angle]} of {angle_name(angle, paired)}" for angle in sorted(counts)]

    def listed(*names: str) -> str:
        return ", ".join(f"{round(getattr(result, name), 4) + 0.0:.4f}" for name in names)

    return {
        "layup": result.layup,
        "plies": f"{result.plies}: {', '.join(shares)}",
        **_fields(result, display, ("thickness_mm", "mass_kg")),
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


def _strains(analysis: Analysis, governing: str | None) -> list[View]:
    """A table for the governing load case, and one for the worst for strength if that differs."""
    by_name = {case.name: case.ply_strains for case in analysis.cases}
    by_name[analysis.strength_case] = analysis.ply_strains
    names = dict.fromkeys([governing or analysis.governing_case, analysis.strength_case])
    return [_strain_table(name, by_name[name]) for name in names if name in by_name]


def _strain_table(case: str | None, strains: Sequence[PlyStrain]) -> View:
    headers = ("angle [°]", "fibre", "transverse", "shear", "strength factor", "fails by")
    rows = [
        (
            ply.angle,
            *map(_micro, (ply.fibre, ply.transverse, ply.shear)),
            ply.strength_factor,
            ply.failure_mode,
        )
        for ply in strains
    ]
    loads = "the loads" if case is None else f"the loads of case {printable(case)}"
    return _table(f"Ply strains under {loads} as given, in microstrain", headers, rows)


def _micro(strain: float) -> float:
    return round(1e6 * strain, 9)


def _stiffness(analysis: Analysis, display: Display) -> View:
    places = {"11": (0, 0), "12": (0, 1), "22": (1, 1), "66": (2, 2), "16": (0, 2), "26": (1, 2)}
    rows = []
    for name, stored in (("A", "N/mm"), ("B", "N"), ("D", "N·mm")):
        (unit, size), matrix = display.unit(stored), getattr(analysis, name)
        rows.append([f"{name} [{unit}]", *[matrix[i][j] / size for i, j in places.values()]])
    return _table("Stiffness (ABD)", ("matrix", *places), rows)


def _provenance(result: Result) -> Facts:
    return {
        "solved by": f"{result.solved_by}, on {result.host}",
        "solved at": f"{cell(result.solved_at)}, in {result.solve_seconds:.3g} s",
        "version": f"plysweep {result.package_version}, solver {result.solver_version}",
    }
