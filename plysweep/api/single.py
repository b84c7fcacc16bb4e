"""One scenario, with no database: `optimize` and `analyze`."""

import socket
import warnings
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

import plysweep
from plysweep.campaign import build_scenario
from plysweep.campaign.values import stack
from plysweep.errors import InputError, PlysweepWarning
from plysweep.identity import SOLVER_VERSION
from plysweep.result import Result
from plysweep.scenario import Scenario
from plysweep.scheduler.settings import current_user

if TYPE_CHECKING:
    from plysweep.solver.analysis import Analysis

_FLAG_SPELLINGS = {"nx": "Nx", "ny": "Ny", "nxy": "Nxy"}
_SEARCH_ONLY = (
    *("plies", "angles", "max_contiguous", "ply_group", "min_fraction", "max_angle_step"),
    *("outer", "method", "tolerance", "effort"),
)


def optimize(
    *,
    material: str | Mapping[str, Any] | None = None,
    a: str | None = None,
    b: str | None = None,
    plies: int | str | None = None,
    Nx: str | None = None,
    **values: Any,
) -> Result:
    """Find the best layup of one plate.

    Every key of a campaign file is a keyword here, with one value. `material` is a built-in's name
    or a dict like a [materials.x] table; `cases` is a list of dicts like [[load.cases]].

    >>> result = optimize(material="graphite-epoxy", a="508 mm", b="127 mm", plies=48,
    ...                   Nx="1 lbf/in", load_ratio=0.25, angles=[0, 45, 90])
    >>> result.status, round(result.load_factor, -1)
    ('optimal', 12790.0)
    """
    scenario = read_scenario(
        {"material": material, "a": a, "b": b, "plies": plies, "Nx": Nx} | values
    )
    return optimize_scenario(scenario)


def analyze(
    layup: str | Sequence[float],
    *,
    material: str | Mapping[str, Any] | None = None,
    a: str | None = None,
    b: str | None = None,
    Nx: str | None = None,
    **values: Any,
) -> "Analysis":
    """Find the factors, stiffness and ply strains of a symmetric layup, balanced or not.

    `layup` is notation, or every ply's angle. The keywords are those of `optimize` that describe
    the plate, its loads and the failure criterion.

    >>> found = analyze("[±45_9/-45/0_2/45/0_2]s", material="graphite-epoxy",
    ...                 a="20 in", b="5 in", Nx="1 lbf/in", load_ratio=0.5)
    >>> round(found.buckling_factor, 2), found.mode_m, found.mode_n
    (6563.54, 1, 1)
    """
    from plysweep.solver.analysis import analyze_layup

    plies, given = read_layup(layup, {"material": material, "a": a, "b": b, "Nx": Nx} | values)
    return analyze_layup(read_scenario(given), plies)


def read_layup(
    layup: str | Sequence[float], values: dict[str, Any]
) -> tuple[Sequence[float], dict[str, Any]]:
    """The plies to analyse, and the keywords of their scenario."""
    if unused := [key for key in _SEARCH_ONLY if values.get(key) is not None]:
        raise InputError(f"{unused[0]}: analyze takes the layup as it is. Leave this out")
    plies = stack(layup if isinstance(layup, str) else list(layup), "layup")
    if not plies:
        raise InputError("layup: there are no plies. Write them like [±45/0_2/90]s")
    return plies, values | {"plies": len(plies)}


def read_scenario(values: dict[str, Any]) -> Scenario:
    """Loads may be spelled as the flags and result fields spell them, too."""
    given: dict[str, Any] = {}
    for key, value in values.items():
        name = _FLAG_SPELLINGS.get(key, key)
        if value is not None and given.setdefault(name, value) is not value:
            raise InputError(f"{name} is given twice, as {name} and as {key}. Leave one out")
    scenario, doubts = build_scenario(**given)
    for doubt in doubts:
        warnings.warn(doubt, PlysweepWarning, stacklevel=3)
    return scenario


def optimize_scenario(scenario: Scenario) -> Result:
    from plysweep.solver.solving import solve, warm_up

    warm_up()
    outcome = solve(scenario)
    return Result.from_row(
        outcome._asdict()
        | {
            "campaign": None,
            "label": scenario.label,
            "material": scenario.material.name,
            "governing_case": scenario.case_name(outcome.case_number),
            "solved_by": current_user(),
            "solved_at": datetime.now(UTC),
            "host": socket.gethostname(),
            "solver_version": SOLVER_VERSION,
            "package_version": plysweep.__version__,
        }
    )
