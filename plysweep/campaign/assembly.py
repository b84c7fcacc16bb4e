"""Puts the values that were read together as a campaign, and checks it as a whole."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any

from plysweep import limits
from plysweep.campaign.axes import Axis, Rows, Sampled, Swept
from plysweep.campaign.checks import Checker
from plysweep.campaign.definition import Campaign, Grid
from plysweep.campaign.given_keys import UNUSED_LAYUP, check_complete
from plysweep.campaign.load_cases import KEYED_CASES, Cases, read_columns
from plysweep.campaign.ply_definitions import Definition, find_name, library_of
from plysweep.campaign.problems import Problems, show
from plysweep.campaign.typed_units import TypedUnits, note_unit
from plysweep.campaign.values import readers
from plysweep.campaign.values.keys import (
    KEYS,
    LOADS,
    case_key,
    part_of,
    unknown_key,
)
from plysweep.campaign.values.sampling import Points
from plysweep.campaign.values.sweeps import Listed, Range, Sweep, read_sweep
from plysweep.errors import InputError
from plysweep.scenario.inputs import PARTS

_ORDER = {key: place for place, key in enumerate(KEYS)}
_PACE = {part: place for place, part in enumerate(PARTS)}


@dataclass
class Draft:
    """What has been read of a campaign so far."""

    problems: Problems
    materials: dict[str, Definition] = field(default_factory=dict)
    sweeps: dict[str, Sweep] = field(default_factory=dict)
    points: Points | None = None  # if ranges are sampled
    table: Rows | None = None
    table_name: str = ""
    table_keys: Collection[str] = ()  # with those of its load cases
    model_marks: tuple[str, ...] = ()  # what makes it look like finite-element output
    units: TypedUnits = field(default_factory=dict)
    checks: bool = False  # some row of the table may have the method "check"

    @property
    def reads_layup(self) -> bool:
        """Whether any scenario is checked. If none is, a `layup` means nothing."""
        methods = self.sweeps.get("method")
        return self.checks or (isinstance(methods, Listed) and "check" in methods.values)

    def read(self, name: str, value: Any, where: str, case: int = 0) -> None:
        """Read the value, list or range of one key, perhaps for one load case."""
        with self.problems.noting():
            sweep = read_sweep(name, value, where, self.problems, self.points is not None)
            if name == "material" and isinstance(sweep, Listed):
                names = [find_name(each, self.materials, where) for each in sweep.values]
                sweep = Listed(tuple(dict.fromkeys(names)))
            self.sweeps[case_key(name, case) if case else name] = sweep
            note_unit(self.units, name, [value])

    def read_cases(self, cases: Any, where: str, stored: bool = True) -> None:
        """Read a list of load cases, each a table of loads with an optional name."""
        if not isinstance(cases, list | tuple) or not all(map(isinstance, cases, repeat(dict))):
            raise InputError(f"{where}: expected [[load.cases]] tables, not {show(cases)}")
        if not 1 <= len(cases) <= limits.MAX_LOAD_CASES:
            raise InputError(f"{where}: give 1 to {limits.MAX_LOAD_CASES:,}, not {len(cases):,}")
        keyed = stored and len(cases) <= KEYED_CASES
        if not keyed and (columns := read_columns(cases)):
            read = tuple(zip(*columns, strict=True)) if stored else columns
            for key, value in cases[0].items():
                note_unit(self.units, key, [value])
        else:
            read = tuple(self._read_each_case(cases, where, keyed))
        self.sweeps["cases"] = Listed((read,))

    def _read_each_case(self, cases: Cases, where: str, keyed: bool) -> Iterator[tuple[Any, ...]]:
        names = set()
        for number, case in enumerate(cases, 1):
            inside = f"{where}[{number}]"
            name = readers.label(case["name"], f"{inside}.name") if "name" in case else None
            if name and name in names:
                self.problems.error(f"{inside}.name: {show(name)} names an earlier case too")
            names.add(name)
            columns = None if keyed else read_columns([case])
            if not columns:
                self._read_keys_of_case(case, inside, number)
            for key, value in case.items():
                note_unit(self.units, key, [value])
            yield (name, *[column[0] for column in columns[1:]]) if columns else (name,)

    def _read_keys_of_case(self, case: dict[str, Any], where: str, number: int) -> None:
        given = {key: value for key, value in case.items() if value is not None}
        for key, value in given.items():
            if key in LOADS:
                self.read(key, value, f"{where}.{key}", number)
            elif key != "name":
                self.problems.error(unknown_key(str(key), ["name", *LOADS], f"{where}."))
        if not given.keys() & LOADS:
            self.problems.error(f"{where}: the case has no load. Give Nx, Ny or Nxy")

    def campaign(self, name: str) -> Campaign:
        """The campaign, if nothing is wrong with it."""
        if not self.reads_layup and "layup" in self.sweeps:
            del self.sweeps["layup"]
            self.problems.warn(UNUSED_LAYUP)
        check_complete({*self.sweeps, *self.table_keys}, self.reads_layup, self.problems)
        used = {each: self.materials[each] for each in self._material_names()}
        library = library_of(used)
        campaign = Campaign(name, library, self._grids(used))
        if campaign.total > limits.MAX_SCENARIOS:
            self.problems.error(_too_many(campaign))
        elif self.points and not any(isinstance(a, Sampled) for g in campaign.grids for a in g):
            self.problems.error("sampling: there is no range to sample. Give one, as { from, to }")
        self.problems.stop_if_any()
        checker = Checker(library, self.problems, self.table_name, self.model_marks)
        for grid in campaign.grids:
            checker.check(grid)
        self.problems.stop_if_any(rows_too=True)
        return replace(campaign, warnings=tuple(self.problems.warnings), units=self.units)

    def _material_names(self) -> list[str]:
        if self.table and "material" in self.table.keys:
            column = self.table.keys.index("material")
            return list(dict.fromkeys(row[column] for row in self.table.rows))
        sweep = self.sweeps["material"]
        return [str(sweep.at(index)) for index in range(sweep.count)]

    def _grids(self, used: dict[str, Definition]) -> tuple[Grid, ...]:
        swept = {
            name: {key: sweep for key, sweep in definition.sweeps.items() if sweep.count != 1}
            for name, definition in used.items()
        }
        if not any(swept.values()):
            return (self._grid(self.sweeps, self.table),)
        grids = []
        for name, properties in swept.items():
            table, sweeps = self.table, self.sweeps | properties
            if table and "material" in table.keys:
                table = _rows_of(table, name)
            else:
                sweeps["material"] = Listed((name,))
            for key in properties.keys() & (table.keys if table else ()):
                self.problems.error(
                    f"materials.{name}.{key} is swept, and {self.table_name} has a column for it. "
                    "Remove one of the two"
                )
            grids.append(self._grid(sweeps, table))
        return tuple(grids)

    def _grid(self, sweeps: dict[str, Sweep], table: Rows | None) -> Grid:
        ordered = sorted(sweeps.items(), key=lambda pair: (_ORDER.get(pair[0], len(KEYS)), pair[0]))
        ranges = {k: s for k, s in ordered if self.points and isinstance(s, Range)}
        axes: list[Axis] = [table] if table else []
        axes += [Swept(key, sweep) for key, sweep in ordered if key not in ranges]
        if self.points and ranges:
            points = replace(self.points, dimensions=len(ranges)).with_fingerprint()
            axes.append(Sampled(tuple(ranges), tuple(ranges.values()), points))
        return tuple(sorted(axes, key=lambda axis: min(_PACE[part_of(k)] for k in axis.keys)))


def _rows_of(table: Rows, material: str) -> Rows:
    column = table.keys.index("material")
    kept = [index for index, row in enumerate(table.rows) if row[column] == material]
    rows, numbers = (tuple(each[index] for index in kept) for each in (table.rows, table.numbers))
    return Rows(table.keys, rows, numbers)  # type: ignore[arg-type]


def _too_many(campaign: Campaign) -> str:
    axes = sorted((axis for grid in campaign.grids for axis in grid), key=lambda axis: -axis.count)
    longest = ", ".join(
        f"{axis.keys[0]} has {axis.count:,} values" for axis in axes[:3] if axis.count > 1
    )
    amount = f"{campaign.total:,}" if campaign.total < 10**18 else "over 10^18"
    return (
        f"the campaign has {amount} scenarios, and the limit is {limits.MAX_SCENARIOS:,} "
        f"({longest}). Use fewer values, or sample the ranges with a [sampling] table"
    )
