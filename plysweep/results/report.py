"""One result as sections of a report, for the terminal and the browser alike."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from plysweep.laminate.analysis import Analysis
from plysweep.result import Result
from plysweep.results.detail import Detail, proof_gap
from plysweep.results.fields import Display, plain_title
from plysweep.results.inputs import RULES, SETTINGS
from plysweep.results.plots.style import angle_name
from plysweep.results.text import cell
from plysweep.results.views import USUAL, View

Facts = dict[str, Any]
FACTS = ("", "")  # the headers of a section that lists names and values


def sections(detail: Detail, display: Display) -> list[View]:
    result, analysis = detail.result, detail.analysis
    scenario = _facts("Scenario", _scenario(detail, display))
    provenance = _facts("Provenance", _provenance(result))
    if analysis is None:
        return [scenario, provenance]
    return [
        _facts("Performance", _performance(result, analysis, display)),
        _facts("Design", _design(result, display)),
        scenario,
        _facts("Proof", _proof(result)),
        _strains(analysis),
        _stiffness(analysis, display),
        provenance,
    ]


def of_optimum(result: Result, analysis: Analysis, display: Display) -> list[View]:
    """What `optimize` prints."""
    return [
        _facts("Design", _design(result, display)),
        _facts("Performance", _performance(result, analysis, display)),
        _facts("Proof", _proof(result) | {"note": result.message}),
    ]


def of_analysis(analysis: Analysis, display: Display) -> list[View]:
    """What `analyze` prints."""
    return [
        _facts("Design", _design(analysis, display)),
        _facts("Performance", _performance(analysis, analysis, display)),
        _strains(analysis),
        _stiffness(analysis, display),
    ]


def steps(detail: Detail) -> View:
    names = ("no.", "phase", "layup", "buckling", "strength", "note")
    rows = [(number, *step) for number, step in enumerate(detail.spt_steps, start=1)]
    return _table("SPT's steps", names, rows)


def _table(title: str, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> View:
    return View(title, headers, headers, [[cell(value) for value in row] for row in rows], ())


def _facts(title: str, facts: Facts) -> View:
    return _table(title, FACTS, [fact for fact in facts.items() if fact[1] is not None])


def _fields(result: Result | Analysis, display: Display, names: Iterable[str]) -> Facts:
    values = {name: getattr(result, name) for name in names}
    return {plain_title(n): display.text(n, v) for n, v in values.items() if v is not None}


def _scenario(detail: Detail, display: Display) -> Facts:
    result = detail.result
    unusual = [name for name in (*RULES, *SETTINGS) if getattr(result, name) != USUAL[name]]
    shown = dict.fromkeys(["angles", "max_contiguous", "criterion", "safety_factor", *unusual])
    plate = f"{display.text('a_mm', result.a_mm)} × {display.text('b_mm', result.b_mm)}"
    return (
        {"campaign": ", ".join(detail.campaigns), "label": result.label}
        | {"material": result.material, "a × b": f"{plate}, {result.edges}"}
        | _fields(result, display, ("nx", "ny", "nxy", "load_ratio", "load_cases"))
        | {"plies": "minimum" if result.sized else result.plies}
        | _fields(result, display, shown)
    )


def _performance(result: Result | Analysis, analysis: Analysis, display: Display) -> Facts:
    buckling = "none: these loads do not buckle it"
    if result.buckling_factor is not None:
        buckling = f"{cell(result.buckling_factor)}, in mode ({result.mode_m}, {result.mode_n})"
    failure = f"{result.failure_mode} failure of the {cell(result.failure_angle)}° plies"
    return {
        "load factor": f"{cell(result.load_factor)}, governed by {result.governed_by}",
        "governing case": result.governing_case,
        "buckling factor": buckling,
        "with D16 and D26": analysis.anisotropic_buckling_factor,
        "strength factor": f"{cell(result.strength_factor)}, by {failure}",
    } | _fields(result, display, ("critical_nx", "critical_ny", "critical_nxy"))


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


def _strains(analysis: Analysis) -> View:
    headers = ("angle [°]", "fibre", "transverse", "shear", "strength factor", "fails by")
    rows = [
        (
            ply.angle,
            *map(_micro, (ply.fibre, ply.transverse, ply.shear)),
            ply.strength_factor,
            ply.failure_mode,
        )
        for ply in analysis.ply_strains
    ]
    return _table("Ply strains under the loads as given, in microstrain", headers, rows)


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
