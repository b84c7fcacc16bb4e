"""Joins a scenario table to its campaign file.

A filled cell counts before the file's value, and an empty cell takes the file's value. The file
may not sweep a value that the table sets.
"""

from collections import Counter
from math import isclose
from typing import Any

from plysweep.campaign.assembly import Draft
from plysweep.campaign.axes import Rows, Values
from plysweep.campaign.given_layups import OWN_COUNT
from plysweep.campaign.problems import show, some
from plysweep.campaign.tables.cells import Bad, Blank
from plysweep.campaign.tables.columns import Table
from plysweep.campaign.values.keys import DEFAULTS, LOADS, SIDES
from plysweep.errors import InputError
from plysweep.laminate.materials import PROPERTIES

# What an empty cell stands for when the file is silent too. Any other key must be given.
_OPTIONAL = ("label", "sign", "Ny", "load_ratio", "Nxy", *PROPERTIES, *SIDES)
_DEFAULTS: Values = dict.fromkeys(_OPTIONAL) | DEFAULTS
_AGREEMENT = 0.01  # between a column and the two that it was calculated from, then rounded


class Joiner:
    """Makes whole scenarios of a table's rows, and notes what is wrong with each."""

    def __init__(self, draft: Draft, table: Table) -> None:
        self.draft, self.table, self.problems = draft, table, draft.problems
        self.keys, self.checks = self._keys_of_table(), draft.reads_layup
        self.from_file = self._take_from_file()
        self.used: set[str] = set()  # of the file's values
        self.zeroed: dict[str, list[int]] = {}  # the rows in which an empty load became zero

    def _keys_of_table(self) -> list[str]:
        """The columns, and the file's keys that are another way to give the same value."""
        keys, in_file = list(self.table.columns), self.draft.sweeps
        if {"Ny", "load_ratio"} & set(keys):
            keys += [key for key in ("Ny", "load_ratio") if key in in_file and key not in keys]
        if all(key in keys or key in in_file for key in SIDES):
            keys += [key for key in reversed(SIDES) if key not in keys][:1]
        return keys

    def _take_from_file(self) -> Values:
        name, sweeps = self.table.name, self.draft.sweeps
        if "cases" in sweeps and {"case", *LOADS} & set(self.keys):
            raise InputError(f"load.cases and {name} both give loads. Give them in one place")
        if "case" in self.keys and "label" not in self.keys:
            raise InputError(
                f"{name}: a case column needs a label column, to say which rows are one panel. "
                "Add one; or, if each row is a panel of its own, rename case to label"
            )
        taken = {key: sweeps.pop(key) for key in self.keys if key in sweeps}
        if swept := [key for key, sweep in taken.items() if sweep.count != 1]:
            raise InputError(
                f"{some(swept)}: swept in the campaign file, but set by a column of {name} too. "
                "Delete it from the campaign file, or name that column in ignore_columns"
            )
        return {key: sweep.at(0) for key, sweep in taken.items()}

    def single_rows(self) -> Rows:
        """The good rows, each a scenario."""
        rows = {}
        for index, number in enumerate(self.table.numbers):
            row = self.complete(self.filled(index), number, self.keys)
            if number not in self.problems.bad_rows:
                rows[number] = tuple([row[key] for key in self.keys])
        return Rows(tuple(self.keys), tuple(rows.values()), tuple(rows))

    def filled(self, index: int) -> Values:
        """The cells of a row that are not empty."""
        number = self.table.numbers[index]
        row = {
            k: cells[index] for k, cells in self.table.columns.items() if cells[index] is not Blank
        }
        for value in row.values():
            if type(value) is Bad:
                self.problems.row_error(number, f"{self.table.name}, row {number}, {value.message}")
        return row

    def complete(self, row: Values, number: int, keys: list[str]) -> Values:
        """Fill in those of `keys` that the row leaves empty."""
        self._drop_derived(row, number, keys)
        for key in sorted(set(keys) - row.keys(), key=_fill_order):
            row[key] = None if self._is_settled(key, row) else self._default(key, number)
        if any(key in SIDES for key in keys) and self._sides_known(row) < 2:
            empty = [
                key for key in SIDES if key in keys and key in self.table.columns and not row[key]
            ]
            if empty:
                self.error(number, f"{' or '.join(empty)} is empty. Fill it in")
        return row

    def _is_settled(self, key: str, row: Values) -> bool:
        """Whether the row gives this value already, in another way."""
        if key in SIDES:
            return self._sides_known(row) >= 2
        return key in ("Ny", "load_ratio") and bool(row.get("Ny") or row.get("load_ratio"))

    def _sides_known(self, row: Values) -> int:
        return sum(bool(row.get(key)) or key in self.draft.sweeps for key in SIDES)

    def _default(self, key: str, number: int) -> Any:
        if key in self.from_file:
            self.used.add(key)
            return self.from_file[key]
        if key == "plies" and self.checks:
            return OWN_COUNT
        if key not in _DEFAULTS:
            self.error(number, f"{key} is empty. Fill it in, or give {key} in the campaign file")
        elif key in LOADS and not (key != "Nxy" and self.from_file.keys() & {"Ny", "load_ratio"}):
            self.zeroed.setdefault("Nxy" if key == "Nxy" else "Ny", []).append(number)
        return _DEFAULTS.get(key)

    def _drop_derived(self, row: Values, number: int, keys: list[str]) -> None:
        """A row may give a ratio as well as both of its terms, if they agree."""
        for ratio, top, bottom in (("aspect_ratio", "a", "b"), ("load_ratio", "Ny", "Nx")):
            if ratio not in keys or ratio not in row or top not in row:
                continue
            terms: list[Any] = [row[ratio], row[top], row.get(bottom)]
            if all(isinstance(term, str) for term in terms):
                given, above, below = map(float, terms)
                if not isclose(
                    given * below, above, abs_tol=_AGREEMENT * max(abs(above), abs(below))
                ):
                    self.error(number, f"{ratio} is not {top} / {bottom}. Empty one of the cells")
                row[ratio] = None
            elif ratio == "load_ratio" and bottom not in row:
                self.error(number, "Ny and load_ratio are both given. Empty one of the cells")

    def error(self, number: int, message: str) -> None:
        self.problems.row_error(number, f"{self.table.name}, row {number}: {message}")

    def warn(self) -> None:
        name = self.table.name
        labels = Counter([] if "case" in self.keys else self.table.columns.get("label", []))
        if repeated := [show(each) for each, n in labels.items() if n > 1 and each is not Blank]:
            self.problems.warn(
                f"{name}: several rows are labelled {some(repeated, 3)}, and each gets a layup of "
                "its own. If they are load cases of one panel, add a case column."
            )
        if unused := [key for key in self.from_file if key not in self.used]:
            self.problems.warn(f"{name} overrides the campaign file's {some(unused)} in every row.")
        for key, numbers in self.zeroed.items():
            rows = some(dict.fromkeys(numbers))
            self.problems.warn(f"{name}: {key} is empty, and taken as zero, in rows {rows}.")


def _fill_order(key: str) -> tuple[int, str]:
    return (SIDES.index(key) if key in SIDES else 0, key)
