"""The pages that look for layups to serve many scenarios.

Where a selection is too wide to answer, each narrows it or offers ways to.
"""

from collections import Counter
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from plysweep.results.compare.recommend import MOST_SCENARIOS
from plysweep.results.display.answer_tables import views
from plysweep.results.display.cell_text import cell, counted
from plysweep.results.display.field_names import ALIASES, Display
from plysweep.results.query.survey import laminates
from plysweep.web.asking import Asked, Asking
from plysweep.web.campaign_pages import Question
from plysweep.web.filter_form import as_filters
from plysweep.web.pages import answering
from plysweep.web.rendering import Links, page
from plysweep.web.waiting import patient, solving

RECOMMENDED = 10
MOST_BANDS = 200  # rows
MOST_CHOICES = 60
WITHIN = ["0.5%", "1%", "3%", "5%", "10%"]  # beside the usual 2%

router = APIRouter()


@router.get("/bands")
@patient
def bands(asked: Asked, within: str = "", units: str = "si") -> Response:
    within = within or "2%"
    with answering(asked) as shown:
        reader = asked.reader(units)
        if narrower := _one_plate(asked, reader.display):
            return RedirectResponse(Links(asked.request).same(**narrower))
        surveys = asked.surveys().values()
        shown["has_ratios"] = any(survey.plate is not None for survey in surveys)
        if shown["has_ratios"]:
            with solving(asked):
                choices: dict[str, Any] = {"by_load_ratio": True, "within": within}
                with reader.query(asked.filters, limit=MOST_BANDS + 1, **choices) as answer:
                    rows = list(answer.rows)
                    shown["views"] = views(answer, rows[:MOST_BANDS], reader.display)
                if len(rows) > MOST_BANDS:
                    asked.notes.append(f"These are the first {MOST_BANDS} bands. The CSV has all.")
                if rows and rows[0].layup:
                    shown["spec"] = reader.plot(asked.filters, "bands", within=within)
    return page(asked.request, "bands.html", within=within, shares=WITHIN, **shown)


def _is_too_large(asked: Asking) -> bool:
    return asked.reader().count(asked.filters, MOST_SCENARIOS + 1) > MOST_SCENARIOS


def _plates(asked: Asking, display: Display) -> dict[str, dict[str, str]]:
    """By campaign, newest first: what the filters lack to select its typical plate."""
    used = {ALIASES.get(name, name) for name in asked.filters}
    return {
        name: as_filters({k: v for k, v in survey.plate.items() if k not in used}, display)
        for name, survey in asked.surveys().items()
        if survey.plate is not None
    }


def _one_plate(asked: Asking, display: Display) -> dict[str, str]:
    """Filters to add, if the address names no more than a campaign, or selects too much."""
    if asked.filters.keys() - {"campaign"} and not _is_too_large(asked):
        return {}
    for name, plate in _plates(asked, display).items():
        return plate if asked.campaigns else {"campaign": name, **plate}
    return {}


@router.get("/recommend")
@patient
def recommend(asked: Asked, optimize: bool = False, units: str = "si") -> Response:
    with answering(asked) as shown:
        reader = asked.reader(units)
        shown["ways"] = _ways_to_narrow(asked, reader.display)
        if not shown["ways"]:
            with (
                solving(asked, needs_kernels=optimize),
                reader.recommend(asked.filters, RECOMMENDED, optimize) as answer,
            ):
                shown["views"] = views(answer, list(answer.rows), reader.display)
    return page(asked.request, "recommend.html", limit=RECOMMENDED, optimize=optimize, **shown)


def _ways_to_narrow(asked: Asking, display: Display) -> list[Question]:
    """To one campaign, and then to one material and ply count. Empty if there is no need."""
    links, names = Links(asked.request), list(asked.stored)
    found = laminates(asked.store, asked.filters, among=MOST_SCENARIOS + 1)
    too_many = _is_too_large(asked)
    if len(found) < 2 and not too_many:
        return []
    if not asked.filters and len(names) > 1:
        return [Question(cell(name), links.same(campaign=name), "campaign") for name in names]
    if too_many:
        return [
            Question(f"One plate of {cell(name)}", links.same(campaign=name, **more), "any ratio")
            for name, more in _plates(asked, display).items()
            if more
        ]
    namesakes = Counter(name for name, _ in {each[:2] for each in found})
    ways = []
    for each in found[:MOST_CHOICES]:
        narrower: dict[str, Any] = {"plies": each.plies}
        if namesakes[each.material] > 1:
            narrower["material_id"] = each.material_id
        elif len(namesakes) > 1:
            narrower["material"] = each.material
        text = f"{each.plies} plies of {cell(each.material)}"
        ways.append(Question(text, links.same(**narrower), counted(each.scenarios, "scenario")))
    return ways
