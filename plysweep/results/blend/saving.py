"""The blended panels as a campaign of the method "check"."""

from typing import Any

from plysweep.campaign import Campaign
from plysweep.campaign.axes import Rows
from plysweep.campaign.values.numerals import plain
from plysweep.results.blend.question import Blended
from plysweep.results.report.convention import Convention
from plysweep.scenario import Scenario
from plysweep.scenario.inputs import SIGNS


def as_campaign(blended: Blended, name: str) -> Campaign:
    """Each panel keeps its label, the names of its load cases, and its sign convention."""
    conventions = [source.convention for source in blended.sources]
    rows = list(map(_values, blended.scenarios, conventions))
    library = {
        ply.name: {key: plain(value) for key, value in ply.stated().items()}
        | {"source": ply.source}
        for ply in [scenario.material for scenario in blended.scenarios]
    }
    typed = {"line_load": conventions[0].typed_load, "length": conventions[0].typed_side}
    table = Rows(tuple(rows[0]), tuple(tuple(row.values()) for row in rows))
    return Campaign(
        name, library, ((table,),), units={k: unit for k, unit in typed.items() if unit}
    )


def _values(scenario: Scenario, convention: Convention) -> dict[str, Any]:
    sign, names = -1 if convention.tension_positive else 1, scenario.case_names
    cases = [
        (name, plain(sign * nx + 0.0), plain(sign * ny + 0.0), None, plain(nxy))
        for name, (nx, ny, nxy) in zip(
            names or [""] * len(scenario.loads), scenario.loads, strict=True
        )
    ]
    return {
        "label": scenario.label,
        "material": scenario.material.name,
        "a": plain(scenario.a),
        "b": plain(scenario.b),
        "edges": scenario.edges,
        "sign": SIGNS[convention.tension_positive],
        "cases": tuple(cases),
        **scenario.rules._asdict(),
        **scenario.settings._asdict(),
    }
