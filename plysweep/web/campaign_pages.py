"""The list of campaigns, and each one's page: what was swept, what holds, and what to ask next."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from plysweep.results.display.answer_tables import USUAL
from plysweep.results.display.cell_text import cell, counted
from plysweep.results.display.field_names import NUMERIC, Display, plain_title
from plysweep.results.query.survey import MOST_LISTED, Spread, Survey
from plysweep.results.query.swept_inputs import RULES
from plysweep.scheduler.status import campaign_statuses
from plysweep.web.asking import Asked
from plysweep.web.filter_form import as_filters
from plysweep.web.rendering import Links, page
from plysweep.web.waiting import patient

SPELLED_OUT = 8  # values of one input
_COUNTED = {"load_cases": "set", "given_layup": "layup"}  # too long to list
_COMPARED = {
    "angles": "What do more angles gain?",
    "material": "What does one material gain over another?",
    "rules": "What do the layup rules cost?",
    "plies": "What do more plies gain?",
    "edges": "What do the edge supports change?",
    "criterion": "How much does the failure criterion matter?",
    "theory": "How much does the classical theory overstate?",
    "method": "How far off is SPT?",
}

router = APIRouter()


class Question(NamedTuple):
    text: str
    address: str
    answer: str  # what the page behind it shows


@router.get("/")
def campaigns(asked: Asked) -> Response:
    return page(asked.request, "campaigns.html", campaigns=campaign_statuses(asked.store)[::-1])


@router.get("/campaign")
@patient
def campaign(asked: Asked, campaign: str = "", units: str = "si") -> Response:
    links, display = Links(asked.request), Display.of(units)
    if not campaign:
        return RedirectResponse(links.fresh("/"))
    [status] = campaign_statuses(asked.store, campaign)
    survey = asked.surveys()[campaign]
    swept, fixed = _inputs(survey, display)
    questions = list(_questions(survey, campaign, links, display)) if survey.load_factors else []
    shown: dict[str, Any] = {"swept": swept, "fixed": fixed, "questions": questions}
    return page(asked.request, "campaign.html", each=status, survey=survey, **shown)


def comparisons(survey: Survey) -> dict[str, str]:
    """The questions that `compare` can answer within a campaign, by their input."""
    differing = {"rules" if name in RULES else name for name in survey.swept}
    if survey.has_spt and "certified" in survey.inputs["method"].values:
        differing.add("method")
    # Panels and samples differ in more than their plies, and a sized laminate has no count to vary.
    if survey.plate is None or None in survey.inputs["plies"].values:
        differing.discard("plies")
    return {name: text for name, text in _COMPARED.items() if name in differing}


def has_map(survey: Survey) -> bool:
    return len(NUMERIC.intersection(survey.swept)) > 1


def _inputs(survey: Survey, display: Display) -> tuple[dict[str, str], dict[str, str]]:
    """In words: those that vary, and those that do not and are not the usual ones."""
    swept, fixed = {}, {}
    for name, spread in survey.inputs.items():
        follows = name in ("nx", "ny", "load_ratio") and name not in survey.swept
        if len(spread.values) > 1 and not follows:
            swept[plain_title(name)] = _listed(name, spread, display)
        elif len(spread.values) == 1 and name != "solver_version":
            [value] = spread.values
            if name == "plies" or value not in (None, "", USUAL.get(name)):
                fixed[plain_title(name)] = _worded(name, value, display)
    return swept, fixed


def _worded(name: str, value: object, display: Display) -> str:
    return "minimum" if name == "plies" and value is None else display.text(name, value)


def _listed(name: str, spread: Spread, display: Display) -> str:
    count, noun = len(spread.values), _COUNTED.get(name, "value")
    many = f"over {counted(MOST_LISTED, noun)}" if count > MOST_LISTED else counted(count, noun)
    if name in _COUNTED:
        return many
    if count > SPELLED_OUT and spread.ends:
        low, high = spread.ends
        return f"{cell(display.value(name, low))} to {display.text(name, high)}: {many}"
    texts = [_worded(name, value, display) for value in spread.values[:SPELLED_OUT]]
    listed = (", " if name in NUMERIC else "; ").join(texts)
    return listed if count <= SPELLED_OUT else f"{listed} …: {many}"


def _questions(survey: Survey, name: str, links: Links, display: Display) -> Iterator[Question]:
    def ask(text: str, answer: str, path: str, **choices: str) -> Question:
        return Question(text, links.fresh(path, campaign=name, **choices), answer)

    sized = None in survey.inputs["plies"].values
    if survey.plate is not None:
        plate = as_filters(survey.plate, display)
        answer = "The fewest layups that stay within 2% of the optimum, plate by plate"
        yield ask("Which layup at which load ratio?", answer, "/bands", **plate)
    yield ask("What is the layup of each scenario?", "A table to filter and download", "/results")
    if survey.outcomes["holds"][False]:
        failing = {"holds": "no", "sort": "load_factor"}
        yield ask("Which do not hold?", "The weakest first", "/results", **failing)
    else:
        yield ask("Which have least to spare?", "The weakest first", "/results", sort="load_factor")
    if survey.swept:
        text = "How many plies does each need?" if sized else "How does the load factor change?"
        yield ask(text, "A plot", "/plot")
    if survey.swept and not sized:
        yield ask("Which one layup serves them all?", "For one ply count at a time", "/recommend")
    if has_map(survey) and len(set(survey.outcomes["governed_by"]) - {None}) > 1:
        governed = {"kind": "map", "color": "governed_by"}
        yield ask("Where does buckling govern, and where strength?", "A map", "/plot", **governed)
    for by, text in comparisons(survey).items():
        yield ask(text, "Between scenarios that differ in nothing else", "/compare", by=by)
