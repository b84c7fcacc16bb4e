"""For each plate, the fewest layups that each stay within a share of the optimum over a band."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import Any, NamedTuple

from plysweep.errors import InputError
from plysweep.results.context import Context
from plysweep.results.query.bands import WITHIN_FIELDS, Series, band_of
from plysweep.results.query.case_series import along_swept_ratio
from plysweep.results.query.listing import find
from plysweep.results.query.selection import Selection
from plysweep.results.query.targets import Targets, worst_case
from plysweep.results.rows import Row
from plysweep.scenario.fields import Result
from plysweep.solver.band_search import Band, fewest_bands
from plysweep.solver.joint_plate import Target

MOST_SCENARIOS = 20_000
NOT_PROVEN = (
    "The search ran out of effort where a band is marked unproven, so there may be fewer bands. "
    "Each layup does have the share shown. Run the campaign with a higher `effort`."
)


class Point(NamedTuple):
    load_ratio: float
    optimum: float
    load_factor: float  # of the band's layup
    holds: bool


class Found(NamedTuple):
    row: Row
    points: Sequence[Point] = ()


def bands_within(
    selection: Selection,
    within: float,
    context: Context,
    most_rows: int | None = None,
    most_plates: int | None = None,
) -> tuple[Series, list[Found]]:
    """Plate by plate, each from its lowest ratio up, until there are enough."""
    if selection.exceeds(MOST_SCENARIOS):
        raise InputError(f"Bands are found for up to {MOST_SCENARIOS:,} scenarios. Add a filter.")
    series = Series(selection, context.warn, all_cases=True)
    stored = {result.id: result for result in find(series.selection)}
    plates = [(key, [stored[row.id] for row in rows if row.id in stored]) for key, rows in series]
    plates = list(along_swept_ratio(plates))
    chosen = [result for _, results in plates[:most_plates] for result in results]
    maker, done = Targets(chosen, context), 0

    def tick(more: int) -> None:
        context.progress(min(done + more, len(chosen) - 1), len(chosen))

    def each_band() -> Iterator[Found]:
        nonlocal done
        for key, results in plates[:most_plates]:
            made = []
            for result in results:
                made.append(maker.of(result))
                tick(0)
            for plies, run in groupby(made, key=lambda pair: pair[1] and pair[1].plies):
                optima, targets = zip(*run, strict=True)
                if plies is None:
                    yield Found(Row(key | band_of(optima) | dict.fromkeys(WITHIN_FIELDS)))
                for band in fewest_bands(targets, within, tick) if plies else ():
                    part = slice(band.start, band.stop)
                    yield _found(key, optima[part], targets[part], band, context)
                done += len(optima)

    if most_plates and len(plates) > most_plates:
        shown = {name: plates[0][0][name] for name in series.swept if plates[0][0][name]}
        context.warn(
            f"Of {len(plates):,} plates, this shows the one with {context.display.phrase(shown)}. "
            "Filters choose another."
        )
    found = list(islice(each_band(), most_rows))
    context.progress(len(chosen), len(chosen))
    maker.warn()
    if any(each.row.status == "feasible" for each in found):
        context.warn(NOT_PROVEN)
    return series, found


def _found(
    key: dict[str, Any],
    optima: Sequence[Result],
    targets: Sequence[Target],
    band: Band,
    context: Context,
) -> Found:
    factors = [target.factors(band.design) for target in targets]
    causes = ("buckling" if f.buckling.factor <= f.strength else "strength" for f in factors)
    proven = band.proven and all(optimum.status == "optimal" for optimum in optima)
    values = {
        "plies": band.design.plies,
        "load_factor_from": factors[0].load_factor,
        "load_factor_to": factors[-1].load_factor,
        "governed_by": ", ".join(dict.fromkeys(causes)),
        "status": "optimal" if proven else "feasible",
    }
    points = [
        Point(optimum.load_ratio or 0.0, t.optimum.factor, f.load_factor, t.holds(band.design))
        for optimum, t, f in zip(optima, targets, factors, strict=True)
    ]
    row = key | band_of(optima) | values | worst_case(targets, band.design, context)
    return Found(Row(row), points)
