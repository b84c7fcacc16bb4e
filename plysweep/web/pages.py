"""The pages. A filter that cannot be read is explained beside the form, which stays to mend it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import PlainTextResponse

from plysweep.errors import InputError
from plysweep.results.display import result_sections
from plysweep.results.display.answer_tables import views
from plysweep.results.display.field_names import NUMERIC, PROPERTIES
from plysweep.results.plots.draw import KINDS
from plysweep.results.plots.gains import gains
from plysweep.results.query.swept_inputs import INPUTS, field_of
from plysweep.results.report.picture import buckled_shape
from plysweep.scenario.fields import FIELDS
from plysweep.scheduler.status import campaign_statuses
from plysweep.web.asking import Asked, Asking
from plysweep.web.rendering import page

PAGE_ROWS = 50
RECOMMENDED = 10

_INPUTS = [field_of(name) for name in INPUTS if name not in ("load_cases", "solver_version")]
_ANSWERS = [
    *("load_factor", "buckling_factor", "strength_factor", "spt_load_factor", "thickness_mm"),
    *("mass_kg", "critical_nx", "critical_ny", "critical_nxy"),
]
MENUS = {
    "x": [*_INPUTS, *PROPERTIES],
    "y": [*_ANSWERS, *[name for name in _INPUTS if name in NUMERIC]],
    "color": ["governed_by", "mode", "failure_mode", "status", "plies", *_ANSWERS],
    "group_by": ["campaign", *_INPUTS],
    "by": [*_INPUTS, "rules"],
}

router = APIRouter()
Page = Annotated[int, Query(alias="page", ge=1, le=10**9)]


@contextmanager
def _answering(asked: Asking) -> Iterator[dict[str, Any]]:
    shown: dict[str, Any] = {"views": [], "problem": None, "notes": asked.notes, "menus": MENUS}
    try:
        yield shown
    except InputError as error:
        shown["problem"] = str(error)


@router.get("/")
def campaigns(asked: Asked) -> Response:
    return page(asked.request, "campaigns.html", campaigns=campaign_statuses(asked.store)[::-1])


@router.get("/results")
def results(
    asked: Asked,
    number: Page = 1,
    sort: str = "",
    group_by: str = "",
    by_load_ratio: bool = False,
    units: str = "si",
) -> Response:
    offset = (number - 1) * PAGE_ROWS
    with _answering(asked) as shown:
        reader = asked.reader(units)
        with reader.query(
            asked.filters,
            sort=sort,
            limit=PAGE_ROWS + 1,
            offset=offset,
            group_by=group_by,
            by_load_ratio=by_load_ratio,
        ) as answer:
            rows = list(answer.rows)
            whole = not offset and len(rows) <= PAGE_ROWS
            shown |= {
                "views": views(answer, rows[:PAGE_ROWS], reader.display, whole),
                "sortable": () if by_load_ratio else answer.columns,
                "first": offset + 1,
                "last": offset + len(rows[:PAGE_ROWS]),
                "more": len(rows) > PAGE_ROWS,
                "countable": answer.kind == "results",
            }
    return page(asked.request, "results.html", number=number, **shown)


@router.get("/count")
def count(asked: Asked) -> Response:
    """Part of the table's page, fetched apart: counting can take longer than showing a page."""
    return PlainTextResponse(f" of {asked.reader().count(asked.filters):,}")


@router.get("/results/{result_id}")
def result(
    asked: Asked, result_id: str, campaign: str | None = None, units: str = "si"
) -> Response:
    reader = asked.reader(units)
    detail = reader.show(result_id, campaign, steps=False)
    own = detail.convention  # which holds while the page's switch is at its system of units
    convention = own if own.display == reader.display else own.in_units(units)
    shown: dict[str, Any] = {
        "sections": result_sections.sections(detail, convention),
        "shape": buckled_shape(detail),
    }
    return page(asked.request, "result.html", detail=detail, result=detail.result, **shown)


@router.get("/results/{result_id}/steps")
def steps(asked: Asked, result_id: str) -> Response:
    """Part of a result's page, fetched apart because SPT's kernels take a while to load."""
    detail = asked.reader().show(result_id)
    view = result_sections.steps(detail)
    return page(asked.request, "steps.html", view=view, result=detail.result, notes=asked.notes)


@router.get("/plot")
def plot(
    asked: Asked,
    kind: str = "curves",
    x: str = "",
    y: str = "",
    color: str = "",
    group_by: str = "",
    units: str = "si",
) -> Response:
    with _answering(asked) as shown:
        reader = asked.reader(units)
        shown["spec"] = reader.plot(asked.filters, kind, x=x, y=y, color=color, group_by=group_by)
    return page(asked.request, "plot.html", kind=kind, offered=KINDS.get(kind, ()), **shown)


@router.get("/compare")
def compare(
    asked: Asked, by: str = "", baseline: str = "", pairs: bool = False, units: str = "si"
) -> Response:
    spread = None
    with _answering(asked) as shown:
        reader = asked.reader(units)
        if by:
            with reader.compare(
                asked.filters,
                by,
                baseline=baseline or None,
                pairs=pairs,
                limit=PAGE_ROWS if pairs else None,
            ) as answer:
                rows = list(answer.rows)
                shown["views"] = views(answer, rows, reader.display)
                spread = None if pairs else gains(rows, reader.display)
    return page(asked.request, "compare.html", by=by, spread=spread, **shown)


@router.get("/recommend")
def recommend(asked: Asked, units: str = "si") -> Response:
    with _answering(asked) as shown:
        reader = asked.reader(units)
        with reader.recommend(asked.filters, RECOMMENDED) as answer:
            shown["views"] = views(answer, list(answer.rows), reader.display)
    return page(asked.request, "recommend.html", limit=RECOMMENDED, **shown)


@router.get("/docs")
def docs(asked: Asked) -> Response:
    return page(asked.request, "docs.html", api=asked.request.app.openapi(), fields=FIELDS)
