"""Series of scenarios that have several load cases.

Such a result's `load_ratio` is that of whichever case governs, which need not be the swept one.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from plysweep.scenario.fields import Result, parse_angles

Plate = tuple[dict[str, Any], list[Result]]  # the fields of a series, and its results in order


def along_swept_ratio(plates: Iterable[Plate]) -> Iterator[Plate]:
    """Join those that differ only in one load ratio, which some or all of their cases have."""
    alike: dict[Any, list[Plate]] = {}
    for fields, results in plates:
        unswept = tuple((nx, nxy) for nx, _, nxy in _cases(fields["load_cases"]))
        key = tuple((fields | {"load_cases": unswept}).values())
        alike.setdefault(key, []).append((fields, results))
    for group in alike.values():
        joined = _joined(group) if len(group) > 1 else None
        yield from [joined] if joined else group


def _joined(group: list[Plate]) -> Plate | None:
    """Each result gets the swept ratio, and `load_cases` a star for each Ny that follows it."""
    results = [result for _, each in group for result in each]
    loads = [_cases(result.load_cases) for result in results]
    swept = [i for i, case in enumerate(zip(*loads, strict=True)) if len(set(case)) > 1]
    if not all(loads[0][i][0] for i in swept):
        return None
    ratios = [{float(f"{own[i][1] / own[i][0]:.10g}") + 0.0 for i in swept} for own in loads]
    if any(len(each) != 1 for each in ratios):
        return None
    text = "; ".join(
        f"{nx:.12g} {'*' if i in swept else f'{ny:.12g}'} {nxy:.12g}"
        for i, (nx, ny, nxy) in enumerate(loads[0])
    )
    pairs = sorted(zip(map(min, ratios), results, strict=True), key=lambda pair: pair[0])
    return group[0][0] | {"load_cases": text}, [replace(r, load_ratio=x) for x, r in pairs]


def _cases(text: str | None) -> list[tuple[float, ...]]:
    return [parse_angles(case) for case in text.split(";")] if text else []
