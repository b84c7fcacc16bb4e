"""The pages of a selection. A filter that cannot be read is explained beside the form."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import PlainTextResponse

from plysweep.errors import InputError
from plysweep.results.display.answer_tables import views
from plysweep.results.display.field_names import NUMERIC, PROPERTIES, Display
from plysweep.results.plots.draw import KINDS
from plysweep.results.plots.gains import gains
from plysweep.results.query.survey import Survey
from plysweep.results.query.swept_inputs import INPUTS, RULES, field_of
from plysweep.scenario.fields import FIELDS
from plysweep.web.asking import Asked, Asking
from plysweep.web.campaign_pages import comparisons, has_map
from plysweep.web.filter_form import Box, boxes, varying_values
from plysweep.web.rendering import Links, page
from plysweep.web.waiting import patient, solving

PAGE_ROWS = 50

_INPUTS = [field_of(name) for name in INPUTS if name not in ("load_cases", "solver_version")]
_ANSWERS = [
    *("load_factor", "buckling_factor", "strength_factor", "spt_load_factor", "thickness_mm"),
    *("mass_kg", "critical_nx", "critical_ny", "critical_nxy"),
]
router = APIRouter()
Page = Annotated[int, Query(alias="page", ge=1, le=10**9)]


def _menus(surveys: dict[str, Survey] | None) -> dict[str, list[str]]:
    """The choices above an answer. Once the campaigns are surveyed, of the inputs that vary."""
    varying = _INPUTS if surveys is None else varying_values(surveys.values())
    inputs = [name for name in _INPUTS if name in varying]
    labels = ["label"] * ("label" in varying)
    spt = surveys is not None and any(survey.has_spt for survey in surveys.values())
    rules = ["rules"] * any(name in RULES for name in inputs)
    return {
        "x": [*labels, *inputs, *(PROPERTIES if "material" in inputs else ())],
        "y": [*_ANSWERS, *[name for name in inputs if name in NUMERIC]],
        "color": ["governed_by", "mode", "failure_mode", "status", "plies", *_ANSWERS],
        "group_by": ["campaign", *labels, *inputs],
        "by": list(dict.fromkeys([*inputs, *rules, *["method"] * spt])),
    }


def _boxes(asked: Asking, surveys: dict[str, Survey]) -> list[Box]:
    links = Links(asked.request)
    return boxes(links.filters, list(asked.stored), surveys, Display.of(links.units))


@contextmanager
def answering(asked: Asking) -> Iterator[dict[str, Any]]:
    """What a page with filters shows. An error in the question becomes its `problem`."""
    surveys = asked.quick_surveys()
    shown: dict[str, Any] = {"views": [], "problem": None, "notes": asked.notes}
    shown |= {"surveys": surveys, "menus": _menus(surveys), "boxes": _boxes(asked, surveys or {})}
    try:
        yield shown
    except InputError as error:
        shown["problem"] = str(error)


@router.get("/filters")
def filters(asked: Asked) -> Response:
    """Part of a page, fetched apart while a large campaign has not been surveyed."""
    surveys = asked.surveys()
    return page(asked.request, "boxes.html", boxes=_boxes(asked, surveys))


@router.get("/results")
@patient
def results(
    asked: Asked,
    number: Page = 1,
    sort: str = "",
    group_by: str = "",
    by_load_ratio: bool = False,
    units: str = "si",
) -> Response:
    offset = (number - 1) * PAGE_ROWS
    with answering(asked) as shown:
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


@router.get("/plot")
@patient
def plot(
    asked: Asked,
    kind: str = "curves",
    x: str = "",
    y: str = "",
    color: str = "",
    group_by: str = "",
    within: str = "",
    title: str = "",
    size: str = "",
    units: str = "si",
) -> Response:
    with answering(asked) as shown, solving(asked) if kind == "bands" else nullcontext():
        surveys = shown["surveys"] or {}
        shown["has_map"] = len(surveys) != 1 or any(map(has_map, surveys.values()))
        reader = asked.reader(units)
        shown["spec"] = reader.plot(
            asked.filters,
            kind,
            x=x,
            y=y,
            color=color,
            group_by=group_by,
            within=within or None,
            title=title or None,
            size=size or None,
        )
    offered = [name for name in KINDS.get(kind, ()) if name in shown["menus"]]
    return page(asked.request, "plot.html", kind=kind, offered=offered, **shown)


@router.get("/compare")
@patient
def compare(
    asked: Asked, by: str = "", baseline: str = "", pairs: bool = False, units: str = "si"
) -> Response:
    spread = None
    with answering(asked) as shown:
        reader = asked.reader(units)
        if not by:
            surveys = asked.surveys().values()
            shown["questions"] = {k: v for each in surveys for k, v in comparisons(each).items()}
        else:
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


@router.get("/docs")
def docs(asked: Asked) -> Response:
    return page(asked.request, "docs.html", api=asked.request.app.openapi(), fields=FIELDS)
