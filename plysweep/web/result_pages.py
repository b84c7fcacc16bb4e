"""One result's page, and the same plate with another layup. Nothing is stored."""

from typing import Any

from fastapi import APIRouter, Response

from plysweep.errors import PlysweepError
from plysweep.results.detail import Detail
from plysweep.results.display import remarks, result_sections
from plysweep.results.display.answer_tables import View, chosen
from plysweep.results.display.field_names import Display
from plysweep.results.report.convention import Convention
from plysweep.results.report.picture import buckled_shape
from plysweep.results.rows import Row
from plysweep.solver.analysis import Analysis, analyze_layup
from plysweep.solver.rules import rules_of, violations
from plysweep.web.asking import Asked
from plysweep.web.rendering import page
from plysweep.web.waiting import patient

_COMPARED = (
    *("plies", "layup", "mass_kg", "buckling_factor", "refined_buckling_factor"),
    *("strength_factor", "load_factor", "governed_by"),
)

router = APIRouter(prefix="/results/{result_id}")


@router.get("")
@patient
def result(
    asked: Asked, result_id: str, campaign: str | None = None, units: str = "si"
) -> Response:
    detail = asked.reader(units).show(result_id, campaign, steps=False)
    sections = result_sections.sections(detail, _convention(detail, units))
    shown: dict[str, Any] = {"sections": sections, "shape": buckled_shape(detail)}
    return page(asked.request, "result.html", detail=detail, result=detail.result, **shown)


@router.get("/steps")
def steps(asked: Asked, result_id: str) -> Response:
    """Part of a result's page, fetched apart because SPT's kernels take a while to load."""
    detail = asked.reader().show(result_id)
    view = result_sections.steps(detail)
    return page(asked.request, "steps.html", view=view, result=detail.result, notes=asked.notes)


@router.get("/try")
@patient
def try_layup(
    asked: Asked, result_id: str, layup: str = "", campaign: str | None = None, units: str = "si"
) -> Response:
    reader = asked.reader(units)
    detail = reader.show(result_id, campaign, steps=False)
    layup = layup.strip() or detail.result.layup or ""
    shown: dict[str, Any] = {"problem": None, "analysis": None, "notes": asked.notes}
    try:
        if layup:
            scenario = reader.with_layup(result_id, layup, {}, campaign)
            analysis = analyze_layup(scenario, scenario.given_plies)
            broken = list(violations(rules_of(detail.scenario), analysis.ply_angles))
            if broken:
                asked.notes.append(f"This layup breaks the scenario's rules: {'; '.join(broken)}.")
            asked.notes += analysis.warnings
            shown |= {
                "analysis": analysis,
                "both": _side_by_side(detail, analysis, bool(broken), reader.display),
                "sections": result_sections.of_analysis(
                    scenario, analysis, _convention(detail, units)
                ),
            }
    except PlysweepError as error:
        shown["problem"] = str(error)
    return page(asked.request, "try.html", result=detail.result, layup=layup, **shown)


def _convention(detail: Detail, units: str) -> Convention:
    """The campaign's own, while the page's switch is at its system of units."""
    own = detail.convention
    return own if own.display == Display.of(units) else own.in_units(units)


def _side_by_side(detail: Detail, tried: Analysis, breaks_rules: bool, display: Display) -> View:
    def row(design: str, source: Any, breaks: bool) -> Row:
        said = [remarks.verdict(source), "breaks rules" * breaks]
        values = {name: getattr(source, name) for name in (*_COMPARED, "holds")}
        return Row(values | {"design": design, "remarks": ", ".join(filter(None, said))})

    rows = [row("tried", tried, breaks_rules)]
    caption, stored = "", detail.result
    if stored.load_factor:
        rows.append(row("stored", stored, bool(stored.broken_rules)))
        share = tried.load_factor / stored.load_factor
        caption = f"Its load factor is {share:.1%} of the stored layup's."
    names = [name for name in ("design", *_COMPARED, "remarks") if any(r[name] for r in rows)]
    return chosen(rows, names, display, caption)
