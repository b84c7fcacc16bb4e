"""The inputs and figures of the selected scenarios, in arrays: 250 bytes a scenario at the peak."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from sqlalchemy import case

from plysweep.models.arrow import Array, to_numpy
from plysweep.models.tables import field_columns, results
from plysweep.results.query.arrow_columns import whole_columns
from plysweep.results.query.selection import Selection
from plysweep.results.query.swept_inputs import INPUTS, MOST_VALUES, given

_HOLDS = case((field_columns["holds"], 1), else_=0)
_FIGURES = {
    "key": 2 * results.c.pk + _HOLDS,
    "sized": results.c.sized,
    "figure": case((results.c.sized, results.c.thickness_mm), else_=results.c.load_factor),
    "mass_kg": case((results.c.sized, results.c.mass_kg)),
}
_OF_METHODS = {
    "load_factor": results.c.load_factor,
    "ply_count": results.c.plies,
    "spt_load_factor": results.c.spt_load_factor,
    # SPT's own layup has no refined factor, so under the classical theory it is not known to hold.
    "spt_holds": case(
        (results.c.spt_layup == results.c.layup, _HOLDS),
        (results.c.spt_load_factor < 1, 0),
        (results.c.spt_layup.is_not(None) & (results.c.theory == "refined"), 1),
    ),
}


class Scenarios:
    """`values` are those that each input takes. A figure that does not exist is NaN."""

    def __init__(self, selection: Selection, with_methods: bool) -> None:
        figures = _FIGURES | (_OF_METHODS if with_methods else {})
        columns = {name: given(name) for name in INPUTS}
        statement = selection.scenarios(*[c.label(n) for n, c in (columns | figures).items()])
        found = whole_columns(selection.connection, statement)
        self.size = max(map(len, found.values()))
        self._distinct: dict[str, pa.Array] = {}
        self._codes: dict[str, Array] = {}  # of each scenario: a place in `_distinct`
        for name in INPUTS:
            coded = found.pop(name).dictionary_encode(null_encoding="encode")
            self._distinct[name] = coded.dictionary
            self._codes[name] = np.broadcast_to(to_numpy(coded.indices, np.int32), self.size)
        self.values = {n: set(v[:MOST_VALUES].to_pylist()) for n, v in self._distinct.items()}
        self.figures = {
            name: np.broadcast_to(to_numpy(found.pop(name), float), self.size) for name in figures
        }
        key = self.figures.pop("key").astype(np.int64)
        self.pk, self.holds = key >> 1, (key & 1).astype(np.int8)
        self.sized = self.figures.pop("sized") == 1

    def value(self, name: str, row: int) -> Any:
        return self._distinct[name][self._codes[name][row]].as_py()

    def tolerances(self, rows: Array) -> Array:
        return to_numpy(self._distinct["tolerance"], float)[self._codes["tolerance"][rows]]

    def having(self, values: Mapping[str, Any]) -> Array:
        """Whether each scenario's inputs have these very values."""
        passes = np.ones(self.size, dtype=bool)
        for name, value in values.items():
            wanted = np.array([each == value for each in self._distinct[name].to_pylist()])
            passes &= wanted[self._codes[name]]
        return passes

    def groups(self, names: Iterable[str]) -> Array:
        """A small number for each scenario, shared by those that agree in these inputs."""
        numbers, count = np.zeros(self.size, dtype=np.int64), 1
        for name in names:
            numbers = numbers * len(self._distinct[name]) + self._codes[name]
            count *= len(self._distinct[name])
            if count > 2 * self.size:
                used, numbers = np.unique(numbers, return_inverse=True)
                count = len(used)
        return numbers
