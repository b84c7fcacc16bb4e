"""Checks on values that are legal alone but not together, without enumerating the campaign.

Each check reads a few keys and, if it fails at all, fails at an extreme of each of them. So it is
run on every row of the table, crossed with the extremes of the few sweeps that it reads.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import Any

from plysweep import limits
from plysweep.campaign import given_layups, parts, ply_definitions
from plysweep.campaign.axes import Axis, Probe, Rows, Sampled, Swept, Values, extremes
from plysweep.campaign.definition import Grid
from plysweep.campaign.problems import Problems
from plysweep.campaign.sign_convention import SignEvidence
from plysweep.campaign.values.keys import DEFAULTS, LOADS, SIDES, case_key
from plysweep.errors import InputError
from plysweep.laminate.materials import PROPERTIES, Material
from plysweep.scenario.cautions import ONE_MODE

_SMALLEST_LOAD = 1e-20  # N/mm
_LEAST_USUAL_FRACTION = 0.005  # below it, a fraction was probably taken for a percentage
_SAFETY_FACTORS = {"safety_factor": "strength", "buckling_safety_factor": "buckling factor"}
_USUAL_SIDE = (5, 1e5)  # mm


class Checker:
    """Notes the errors and warnings of a campaign's grids. `table` names the scenario table."""

    def __init__(
        self, library: parts.Library, table: str, model_marks: Sequence[str], problems: Problems
    ) -> None:
        self.library = library
        self.table = table
        self.model_marks = model_marks
        self.problems = problems
        self.reported: set[object] = set()

    def check(self, grid: Grid, fixed: Values = DEFAULTS) -> None:
        """`fixed` has the values of the keys that no axis sets."""
        base = _worst_loads(grid, fixed)
        self._materials(grid, base)
        self._plates(grid, base)
        self._loads(grid, base)
        self._layups(grid, base)
        for key, raised in _SAFETY_FACTORS.items():
            for values, row in _probes(grid, base, [key]):
                if float(values[key]) < 1:
                    self._warn(key, row, f"{key} is below 1, which raises the {raised}.")
        for values, row in _probes(grid, base, ["min_fraction"]):
            if 0 < (share := float(values["min_fraction"])) < _LEAST_USUAL_FRACTION:
                message = f'min_fraction is only {100 * share:g}%. A tenth is 0.1, or "10%".'
                self._warn("fraction", row, message)

    def _materials(self, grid: Grid, base: Values) -> None:
        together = ["material", "E1", "E2", "nu12", "woven", "criterion"]
        inclined = ["material", "Yt", "S", "puck_inclinations", "criterion"]
        for keys in [together, inclined, *[["material", key] for key in PROPERTIES if key in base]]:
            for values, row in _probes(grid, base, keys):
                material = parts.material(values, self.library)
                faults, slips = _judged(material, material.name, values["criterion"])
                for key, slip in slips:
                    self._warn((material.name, key), row, f"material {material.name!r}: {slip}")
                for fault in faults:
                    self._error((material.name, re.sub("[-+.0-9e]", "", fault)), row, fault)
            if not grid:  # there is one material
                break

    def _layups(self, grid: Grid, base: Values) -> None:
        keys = ["material", "woven", "method", "layup", "outer"]
        for values, row in _probes(grid, base, keys, also=["plies"]):
            try:
                for topic, doubt in given_layups.doubts(
                    values, parts.material(values, self.library)
                ):
                    self._warn(topic, row, doubt)
            except InputError as error:
                self._error(str(error), row, str(error))

    def _plates(self, grid: Grid, base: Values) -> None:
        for values, row in _probes(
            grid, base, [*SIDES, "edges", "mode", "theory", "cases"], also=["Nxy"]
        ):
            a, b = parts.sides(values)
            slenderness = max(a / b, b / a) * (1 - 1e-10)
            if slenderness > limits.MAX_RITZ_ASPECT_RATIO or values.get("mode"):
                self._long_plate_or_mode(values, row, slenderness)
            if min(a, b) < _USUAL_SIDE[0] or max(a, b) > _USUAL_SIDE[1]:
                self._warn(
                    "size", row, f"a plate of {a:g} by {b:g} mm is unlikely: check the unit."
                )

    def _long_plate_or_mode(self, values: Values, row: int | None, slenderness: float) -> None:
        sheared = any(load.nxy for load in parts.loads(values)[0])
        ritz = sheared or values["edges"] != "SSSS" or values.get("theory") == "refined"
        limit = limits.MAX_RITZ_ASPECT_RATIO if ritz else limits.MAX_ASPECT_RATIO
        if slenderness > limit:
            a, b = parts.sides(values)
            case = " with shear, edges other than SSSS or the refined theory" if ritz else ""
            message = (
                f"a = {a:g} mm and b = {b:g} mm give an aspect ratio of {slenderness:.4g}:1, and "
                f"the limit{case} is {limit:g}:1. Check the units, or model a shorter plate"
            )
            self._error("aspect", row, message)
        if values.get("mode") and ritz:
            message = "mode needs edges SSSS, no Nxy and the classical theory, to be a mode (m, n)"
            self._error("mode", row, f"{message}. Remove mode")
        elif values.get("mode"):
            self._warn("mode", None, ONE_MODE)

    def _loads(self, grid: Grid, base: Values) -> None:
        swept = [
            key
            for axis in grid
            if axis.count > 1 or isinstance(axis, Sampled)
            for key in axis.keys
            if "." in key
        ]
        numbers = {int(key.partition(".")[2]) for key in swept} or {0}
        signs: dict[int | None, SignEvidence] = defaultdict(SignEvidence)
        ratios = [key for key in base if key.startswith("load_ratio")]
        for number in sorted(numbers):
            keys = [*LOADS, "cases", *[case_key(key, number) for key in LOADS]]
            for values, row in _probes(grid, base, keys):
                loads, names = parts.loads(values)
                for index, (nx, ny, nxy) in enumerate(loads):
                    if abs(nx) < _SMALLEST_LOAD and max(abs(ny), abs(nxy)) < _SMALLEST_LOAD:
                        self._zero_load(row, names[index] if names else index + 1, len(loads))
                if not values.get("sign"):
                    signs[row].see(loads, ny_given=not _has_load_ratio(values, ratios))
        for row, evidence in signs.items():
            if doubt := evidence.doubt(self.model_marks):
                self._warn("sign", row, doubt)
                break

    def _zero_load(self, row: int | None, case: str | int, cases: int) -> None:
        which = f"load case {case!r}" if cases > 1 else "the load"
        message = (
            f"{which} is zero (Nx, Ny and Nxy all are), so it has no load factor. Give a load, "
            "or leave that case or value out"
        )
        self._error(("zero", case), row, message)

    def _error(self, topic: object, row: int | None, message: str) -> None:
        """Report a fault once for each row that has it."""
        if (topic, row) in self.reported:
            return
        self.reported.add((topic, row))
        if row is None:
            self.problems.error(message)
        else:
            self.problems.row_error(row, self._located(row, message))

    def _warn(self, topic: object, row: int | None, message: str) -> None:
        """Warn of each topic once."""
        if topic not in self.reported:
            self.reported.add(topic)
            self.problems.warn(self._located(row, message))

    def _located(self, row: int | None, message: str) -> str:
        return message if row is None else f"{self.table}, row {row}: {message}"


@lru_cache(maxsize=4096)
def _judged(material: Material, _name: str, criterion: str) -> tuple[list[str], list[Any]]:
    """Its faults and its slips. Faults quote its name, which is no part of its hash."""
    return list(ply_definitions.faults(material, criterion)), list(ply_definitions.slips(material))


def _has_load_ratio(values: Values, keys: list[str]) -> bool:
    """Load cases that sweep nothing hold their own loads, after their name."""
    place, cases = 1 + LOADS.index("load_ratio"), values.get("cases") or ()
    return any(map(values.get, keys)) or any(case[1:] and case[place] for case in cases)


def _worst_loads(grid: Grid, fixed: Values) -> Values:
    """One scenario's values, with the most shear and the most tension that the sweeps allow."""
    values: Values = dict(fixed)
    for axis in grid:
        axis.set(values, 0)
        sweeps = [(axis.key, axis.sweep)] if isinstance(axis, Swept) else []
        if isinstance(axis, Sampled):
            sweeps = list(zip(axis.keys, axis.ranges, strict=True))
        for key, sweep in sweeps:
            if key.startswith("Nxy"):
                values[key] = max(extremes(key, sweep), key=lambda value: abs(float(value)))
            elif key.startswith(("Nx", "Ny")):
                values[key] = min(extremes(key, sweep), key=float)
    return values


def _probes(
    grid: Grid, base: Values, keys: Collection[str], also: Collection[str] = ()
) -> Iterator[Probe]:
    """`base` with each combination of the extremes of `keys`. `also` counts only in a table."""
    if not grid:
        yield base, None
        return

    def reads(axis: Axis) -> bool:
        return any(key in keys or (key in also and isinstance(axis, Rows)) for key in axis.keys)

    axes = list(filter(reads, grid))
    table = next((axis for axis in axes if isinstance(axis, Rows)), None)
    corners = [[each for each, _ in axis.probes(keys)] for axis in axes if axis is not table]
    values = dict(base)
    for own, row in table.probes(keys) if table else [({}, None)]:
        values.update(own)
        for corner in product(*corners):
            for each in corner:
                values.update(each)
            yield values, row
