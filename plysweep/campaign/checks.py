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
from plysweep.scenario import LoadCase, Rules, Scenario, Settings
from plysweep.scenario.cautions import ONE_MODE

_SMALLEST_LOAD = 1e-20  # N/mm
_LEAST_USUAL_FRACTION = 0.005  # below it, a fraction was probably taken for a percentage
_SAFETY_FACTORS = {"safety_factor": "strength", "buckling_safety_factor": "buckling factor"}
_USUAL_SIDE = (5, 1e5)  # mm

# The keys that are checked together.
_MATERIAL_KEYS = (
    ("material", "E1", "E2", "nu12", "woven", "criterion"),
    ("material", "Yt", "S", "puck_inclinations", "criterion"),
)
_PLATE_KEYS = (*SIDES, "edges", "mode", "theory", "cases")
_LAYUP_KEYS = ("material", "woven", "method", "layup", "outer")


class Checker:
    """Notes the errors and warnings of a campaign's grids. `table` names the scenario table."""

    def __init__(
        self,
        library: parts.Library,
        problems: Problems,
        table: str = "",
        model_marks: Sequence[str] = (),
    ) -> None:
        self.library = library
        self.table = table
        self.model_marks = model_marks
        self.problems = problems
        self.reported: set[object] = set()

    def scenario(self, values: Values) -> Scenario:
        """The scenario with these values, if nothing is wrong with it."""
        material = self._material(values, None)
        a, b = self._plate(values, None)
        loads, names = self._loads(values, None, signs := SignEvidence())
        self._sign({None: signs})
        layup = self._layup(values, None, material)
        self._factors(values, None)
        self.problems.stop_if_any()
        assert layup is not None
        (rules, settings, plies), edges, label = layup, values["edges"], values.get("label")
        return Scenario(material, a, b, plies, loads, edges, rules, settings, label, names)

    def check(self, grid: Grid) -> None:
        base = _worst_loads(grid)
        for keys in [*_MATERIAL_KEYS, *[["material", key] for key in PROPERTIES if key in base]]:
            for values, row in _probes(grid, base, keys):
                self._material(values, row)
        for values, row in _probes(grid, base, _PLATE_KEYS, also=["Nxy"]):
            self._plate(values, row)
        signs: dict[int | None, SignEvidence] = defaultdict(SignEvidence)
        for number in _swept_cases(grid) or [0]:
            keys = [*LOADS, "cases", *[case_key(key, number) for key in LOADS]]
            for values, row in _probes(grid, base, keys):
                self._loads(values, row, signs[row])
        self._sign(signs)
        for values, row in _probes(grid, base, _LAYUP_KEYS, also=["plies"]):
            self._layup(values, row, parts.material(values, self.library))
        for values, row in _probes(grid, base, [*_SAFETY_FACTORS, "min_fraction"]):
            self._factors(values, row)

    def _material(self, values: Values, row: int | None) -> Material:
        material = parts.material(values, self.library)
        faults, slips = _judged(material, material.name, values["criterion"])
        for key, slip in slips:
            self._warn((material.name, key), row, f"material {material.name!r}: {slip}")
        for fault in faults:
            self._error((material.name, re.sub("[-+.0-9e]", "", fault)), row, fault)
        return material

    def _layup(
        self, values: Values, row: int | None, material: Material
    ) -> tuple[Rules, Settings, int | None] | None:
        try:
            built = given_layups.rules_and_settings(values, material.woven)
        except InputError as error:
            self._error(str(error), row, str(error))
            return None
        for topic, doubt in given_layups.doubts(values, material, built[2]):
            self._warn(topic, row, doubt)
        return built

    def _factors(self, values: Values, row: int | None) -> None:
        for key, raised in _SAFETY_FACTORS.items():
            if float(values[key]) < 1:
                self._warn(key, row, f"{key} is below 1, which raises the {raised}.")
        if 0 < (share := float(values["min_fraction"])) < _LEAST_USUAL_FRACTION:
            message = f'min_fraction is only {100 * share:g}%. A tenth is 0.1, or "10%".'
            self._warn("fraction", row, message)

    def _plate(self, values: Values, row: int | None) -> tuple[float, float]:
        a, b = parts.sides(values)
        short, long = (a, b) if a < b else (b, a)
        slenderness = long / short * (1 - 1e-10)
        if slenderness > limits.MAX_RITZ_ASPECT_RATIO or values.get("mode"):
            self._long_plate_or_mode(values, row, slenderness)
        if short < _USUAL_SIDE[0] or long > _USUAL_SIDE[1]:
            self._warn("size", row, f"a plate of {a:g} by {b:g} mm is unlikely: check the unit.")
        return a, b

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

    def _loads(
        self, values: Values, row: int | None, signs: SignEvidence
    ) -> tuple[tuple[LoadCase, ...], tuple[str, ...]]:
        loads, names = parts.loads(values)
        for index, load in enumerate(loads):
            if abs(load.nx) < _SMALLEST_LOAD and max(map(abs, load)) < _SMALLEST_LOAD:
                self._zero_load(row, names[index] if names else index + 1, len(loads))
        if not values.get("sign"):
            signs.see(loads, ny_given=not _has_load_ratio(values))
        return loads, names

    def _sign(self, signs: dict[int | None, SignEvidence]) -> None:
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


def _has_load_ratio(values: Values) -> bool:
    in_cases = parts.case_columns(values).ratio if values.get("cases") else ()
    return bool(values.get("load_ratio")) or any(in_cases)


def _swept_cases(grid: Grid) -> list[int]:
    """The numbers of the load cases that have a swept load."""
    swept = [axis for axis in grid if axis.count > 1 or isinstance(axis, Sampled)]
    return sorted({int(k.partition(".")[2]) for axis in swept for k in axis.keys if "." in k})


def _worst_loads(grid: Grid) -> Values:
    """One scenario's values, with the most shear and the most tension that the sweeps allow."""
    values: Values = dict(DEFAULTS)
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
