"""Puts the values that were read together as a campaign, and checks it as a whole."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

from plysweep import limits
from plysweep.campaign.axes import Axis, Rows, Sampled, Swept
from plysweep.campaign.checks import Checker
from plysweep.campaign.definition import Campaign, Grid, walk
from plysweep.campaign.load_cases import KEYED_CASES, fixed_loads
from plysweep.campaign.parts import Library
from plysweep.campaign.ply_definitions import Definition, find_name
from plysweep.campaign.problems import Problems, show
from plysweep.campaign.typed_units import TypedUnits, note_unit
from plysweep.campaign.values import readers
from plysweep.campaign.values.keys import (
    DEFAULTS,
    KEYS,
    LOADS,
    SIDES,
    case_key,
    part_of,
    unknown_key,
)
from plysweep.campaign.values.sampling import Points
from plysweep.campaign.values.sweeps import Listed, Range, Sweep, read_sweep
from plysweep.errors import InputError
from plysweep.scenario.inputs import PARTS, Scenario

_EXAMPLES = {
    "material": 'material = "graphite-epoxy" (`plysweep materials` lists the built-in ones)',
    "plies": 'plies = 48, or "minimum"',
    "layup": 'layup = "[±45/0_2/90]s", or in a column of the table: method = "check" evaluates it',
}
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
        if not isinstance(cases, list | tuple) or not all(isinstance(c, dict) for c in cases):
            raise InputError(f"{where}: expected [[load.cases]] tables, not {show(cases)}")
        if not 1 <= len(cases) <= limits.MAX_LOAD_CASES:
            raise InputError(f"{where}: give 1 to {limits.MAX_LOAD_CASES:,}, not {len(cases):,}")
        read, names, keyed = [], set(), stored and len(cases) <= KEYED_CASES
        for number, case in enumerate(cases, 1):
            inside = f"{where}[{number}]"
            name = readers.label(case["name"], f"{inside}.name") if "name" in case else None
            if name and name in names:
                self.problems.error(f"{inside}.name: {show(name)} names an earlier case too")
            names.add(name)
            loads = () if keyed else fixed_loads(case)
            read.append((name, *loads))
            if not loads:
                self._read_keys_of_case(case, inside, number)
            elif "line_load" not in self.units:
                for key, value in case.items():
                    note_unit(self.units, key, [value])
        self.sweeps["cases"] = Listed((tuple(read),))

    def _read_keys_of_case(self, case: dict[str, Any], where: str, number: int) -> None:
        given = {key: value for key, value in case.items() if value is not None}
        for key, value in given.items():
            if key in LOADS:
                self.read(key, value, f"{where}.{key}", number)
            elif key != "name":
                self.problems.error(unknown_key(str(key), ["name", *LOADS], f"{where}."))
        if not given.keys() & LOADS:
            self.problems.error(f"{where}: the case has no load. Give Nx, Ny or Nxy")

    def check_rivals(self) -> None:
        """Refuse two keys that set the same value."""
        if all(key in self.sweeps for key in SIDES):
            self.problems.error("a, b and aspect_ratio are all given. Give two of them")
        if "cases" in self.sweeps and (loose := [key for key in LOADS if key in self.sweeps]):
            self.problems.error(
                f"load cases and {', '.join(loose)} are both given. Put every load inside a case"
            )
        for key in self.sweeps:
            if key.startswith("Ny") and key.replace("Ny", "load_ratio") in self.sweeps:
                case = f" in load case {key[3:]}" if key[3:] else ""
                self.problems.error(f"Ny and load_ratio are both given{case}. Give one of them")
        self.problems.stop_if_any()

    def scenario(self) -> Scenario:
        """The only one, if every key has one value and nothing is wrong with it."""
        library = self._library()
        values = DEFAULTS | {key: sweep.at(0) for key, sweep in self.sweeps.items()}
        Checker(library, "", (), self.problems).check((), values)
        self.problems.stop_if_any()
        return next(walk((), library, 0, 1, values))

    def campaign(self, name: str) -> Campaign:
        """The campaign, if nothing is wrong with it."""
        library = self._library()
        used = {each: self.materials[each] for each in library}
        campaign = Campaign(name, library, self._grids(used))
        if campaign.total > limits.MAX_SCENARIOS:
            self.problems.error(_too_many(campaign))
        elif self.points and not any(isinstance(a, Sampled) for g in campaign.grids for a in g):
            self.problems.error("sampling: there is no range to sample. Give one, as { from, to }")
        self.problems.stop_if_any()
        checker = Checker(library, self.table_name, self.model_marks, self.problems)
        for grid in campaign.grids:
            checker.check(grid)
        self.problems.stop_if_any(rows_too=True)
        return replace(campaign, warnings=tuple(self.problems.warnings), units=self.units)

    def _library(self) -> Library:
        """The fixed properties of the materials that are used, once no key is missing."""
        if not self.reads_layup and "layup" in self.sweeps:
            del self.sweeps["layup"]
            self.problems.warn('layup is not used: set method = "check" to evaluate it as it is.')
        self._check_complete([*self.sweeps, *self.table_keys])
        self.problems.stop_if_any()
        used = {each: self.materials[each] for each in self._material_names()}
        return {
            each: {"source": source} | {k: s.at(0) for k, s in sweeps.items() if s.count == 1}
            for each, (source, sweeps) in used.items()
        }

    def _check_complete(self, given: Collection[str]) -> None:
        for key in ("material", "layup" if self.reads_layup else "plies"):
            if key not in given:
                example = _EXAMPLES[key]
                self.problems.error(f"{key} is missing. Give it, like {example}")
        if sum(key in given for key in SIDES) < 2:
            missing = " and ".join(key for key in ("a", "b") if key not in given)
            self.problems.error(
                f"the plate's size is missing {missing}. Give two of a, b and aspect_ratio, "
                'like a = "508 mm" and b = "127 mm"'
            )
        if not any(key in given for key in (*LOADS, "cases")):
            self.problems.error('the load is missing. Give Nx, Ny or Nxy, like Nx = "1500 N/mm"')
        for key in given:
            if key.startswith("load_ratio") and key.replace("load_ratio", "Nx") not in given:
                self.problems.error("load_ratio is Ny / Nx, so it needs Nx. Give Nx, or Ny")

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
