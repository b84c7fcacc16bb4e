"""One scenario, with no database: `optimize` and `analyze`."""

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from plysweep.api.keywords import (
    OTHER_SPELLINGS,
    AnalyzeKeywords,
    OptimizeKeywords,
    naming_keywords,
)
from plysweep.campaign import build_scenario
from plysweep.campaign.one_scenario import analysis_keywords
from plysweep.errors import InputError, PlysweepWarning
from plysweep.scenario.fields import Result
from plysweep.scenario.inputs import Scenario
from plysweep.scenario.outcome import result_of
from plysweep.scheduler.settings import current_user

if TYPE_CHECKING:
    from plysweep.solver.analysis import Analysis


@naming_keywords(OptimizeKeywords)
def optimize(**keywords: Unpack[OptimizeKeywords]) -> Result:
    """Find the best layup of one plate, and prove that none is better. Uses no database.

    Give a material, two of a, b and aspect_ratio, the plies, and a load. A length or a load is
    text with a unit, or a pint quantity. With method="check", a `layup` is evaluated as it is.

    Args:
        {keywords}

    Returns:
        A `Result`. If no layup meets the rules, its `status` is "infeasible" and its `message`
        says why.

    Raises:
        InputError: A keyword is unknown, missing or out of range.

    Example:
        result = plysweep.optimize(material="graphite-epoxy", a="508 mm", b="127 mm", plies=48,
                                   Nx="1 lbf/in", load_ratio=0.25, angles=[0, 45, 90])
        assert (result.status, round(result.load_factor, -1)) == ("optimal", 12790)
    """
    return optimize_scenario(read_scenario(keywords))


@naming_keywords(AnalyzeKeywords)
def analyze(layup: str | Sequence[float], **keywords: Unpack[AnalyzeKeywords]) -> "Analysis":
    """Find the factors, stiffness and ply strains of a symmetric layup, balanced or not.

    A length or a load is text with a unit, or a pint quantity.

    Args:
        layup: Notation such as "[±45/0_2/90]2s", or the angle of every ply, in degrees.
        {keywords}

    Returns:
        An `Analysis`.

    Raises:
        InputError: The layup is not symmetric, or a keyword is unknown, missing or out of range.

    Example:
        found = plysweep.analyze("[±45_9/-45/0_2/45/0_2]s", material="graphite-epoxy",
                                 a="20 in", b="5 in", Nx="1 lbf/in", load_ratio=0.5)
        assert (round(found.buckling_factor, 2), found.mode_m, found.mode_n) == (6563.54, 1, 1)
    """
    from plysweep.solver.analysis import analyze_layup

    scenario = read_scenario(analysis_keywords(layup, keywords))
    return analyze_layup(scenario, scenario.given_plies)


def read_scenario(values: Mapping[str, Any]) -> Scenario:
    """Loads may be spelled as the flags and result fields spell them, too."""
    given: dict[str, Any] = {}
    for key, value in values.items():
        name = OTHER_SPELLINGS.get(key, key)
        if value is not None and given.setdefault(name, value) is not value:
            raise InputError(f"{name} is given twice, as {name} and as {key}. Leave one out")
    scenario, doubts = build_scenario(**given)
    for doubt in doubts:
        warnings.warn(doubt, PlysweepWarning, stacklevel=3)
    return scenario


def optimize_scenario(scenario: Scenario) -> Result:
    from plysweep.solver.solving import solve, warm_up

    if scenario.settings.method == "certified":  # the others compile only what they call
        warm_up()
    return result_of(scenario, solve(scenario), current_user())
