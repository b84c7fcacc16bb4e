"""What changing one input gains, over all the pairs of scenarios that differ in nothing else."""

from collections.abc import Iterable, Iterator
from math import isnan
from typing import Any

import numpy as np
from sqlalchemy import select

from plysweep.errors import InputError
from plysweep.models.tables import results
from plysweep.results.compare.pairs import (
    METHODS,
    Pairs,
    checked_pairs,
    matched_pairs,
    own_pairs,
    spread,
)
from plysweep.results.compare.scenarios import Scenarios
from plysweep.results.display.field_names import SHORT_NAMES, Display, field_names
from plysweep.results.query.filters import parse_filter
from plysweep.results.query.selection import CHUNK, Selection
from plysweep.results.query.swept_inputs import (
    INPUTS,
    LOAD_NUMBERS,
    RULES,
    field_of,
    given,
    in_order,
    input_name,
    varying,
)
from plysweep.results.rows import Row
from plysweep.scenario.fields import ANGLE_FIELDS, parse_angles

MOST_VALUES = 1000  # that one comparison lists
BASELINES_TRIED = 4

_HEAD = ("by", "baseline", "value", "measure")
SUMMARY_FIELDS = (
    *_HEAD,
    *("pairs", "better", "equal", "worse", "unsolved"),
    *("gain_min", "gain_p10", "gain_median", "gain_mean", "gain_p90", "gain_max"),
    *("worst_id", "worst_baseline_id", "best_id", "best_baseline_id", "not_holding"),
)
PAIR_FIELDS = (*_HEAD, "before", "after", "gain", "id", "baseline_id", "holds", "baseline_holds")


class Comparison:
    """Compares each stored value of `by` with a baseline.

    The gain is the rise in load factor, or for sized laminates the fall in thickness (in mass,
    between materials that have densities), as a fraction of the baseline's.
    """

    def __init__(
        self, selection: Selection, by: str | Iterable[str], baseline: Any, display: Display
    ) -> None:
        self.display = display
        fields = field_names(by, also=["rules"])
        self.scenarios = Scenarios(selection, with_methods="method" in fields)
        self.values = self.scenarios.values
        self.by = self._inputs(fields)
        self.open_ended = [name for name in self.by if name in (*LOAD_NUMBERS, "plies")]
        self.selection = selection.where(*[given(name).is_not(None) for name in self.open_ended])
        self.held = varying(self.values, self.by)
        self.materials = selection.material_names(self.values["material_id"])
        self.baselines = self._baselines(baseline)

    def summary(self) -> list[Row]:
        """A row for each value: the spread of its gain, and the extreme pairs."""
        baseline, found = self._first_with_pairs()
        rows = []
        for pairs in sorted(found, key=lambda each: (self._plainness(each.value), each.measure)):
            figures = spread(pairs)
            keys = {name: key for name, key in figures.items() if name.endswith("_id")}
            ids = self._ids(keys.values())
            figures |= {name: ids[key] for name, key in keys.items()}
            rows.append(Row(dict.fromkeys(SUMMARY_FIELDS) | self._head(baseline, pairs) | figures))
        return rows

    def pairs(self, limit: int | None = None) -> Iterator[Row]:
        """Every pair, from the greatest gain down."""
        return self._listed(*self._first_with_pairs(), limit)

    def _listed(
        self, baseline: dict[str, Any], found: list[Pairs], limit: int | None
    ) -> Iterator[Row]:
        heads = [self._head(baseline, each) for each in found]
        head = np.repeat(np.arange(len(found)), [len(each.tolerance) for each in found])
        parts = [(*each.before, *each.after, each.gains()) for each in found]
        columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
        order = np.lexsort((columns[3], -columns[-1]))[:limit]
        for start in range(0, len(order), CHUNK):
            some = order[start : start + CHUNK]
            chunk: list[list[Any]] = [
                [None if isnan(x) else x for x in column[some].tolist()] for column in columns
            ]
            ids = self._ids([*chunk[0], *chunk[3]])
            for place, old, before, held, new, after, holds, gain in zip(
                head[some], *chunk, strict=True
            ):
                verdicts = [None if each is None else bool(each) for each in (holds, held)]
                values = (*heads[place].values(), before, after, gain, ids[new], ids[old])
                yield Row(dict(zip(PAIR_FIELDS, (*values, *verdicts), strict=True)))

    def _inputs(self, fields: list[str]) -> list[str]:
        """The inputs that `fields` name, less any that never change."""
        names = [
            n for field in fields for n in (RULES if field == "rules" else [input_name(field)])
        ]
        if not names:
            raise InputError(f"Say what to compare by. {self._choices()}")
        for name in names:
            if name not in INPUTS:
                raise InputError(f"{name} is not an input of a scenario. {self._choices()}")
        if names == ["method"] and "certified" in self.values["method"]:
            return names
        if changing := [name for name in dict.fromkeys(names) if len(self.values[name]) > 1]:
            return changing
        what = ", ".join(fields)
        raise InputError(f"The selected results do not differ in {what}. {self._choices()}")

    def _choices(self) -> str:
        names = [field_of(name) for name in INPUTS if len(self.values[name]) > 1]
        if "certified" in self.values["method"] and "method" not in names:
            names.append("method")
        if len(set(names) & set(RULES)) > 1:
            names.append("rules")
        listed = ", ".join(SHORT_NAMES.get(name, name) for name in names)
        return f"They can be compared by {listed}." if names else "Select more results."

    def _baselines(self, wanted: Any) -> list[dict[str, Any]]:
        """The user's baseline, or else the plainest few values, to be tried in turn."""
        if self.by == ["method"]:
            if wanted not in (None, "check", *METHODS):
                raise InputError(f"The baseline must be check, spt or certified, not {wanted!r}.")
            usual = ["check", "spt"] if "check" in self.values["method"] else ["spt"]
            return [{"method": method} for method in ([wanted] if wanted else usual)]
        found = self._stored(self.selection)
        if len(found) > MOST_VALUES:
            raise InputError(
                f"{self._name()} takes over {MOST_VALUES:,} values. Select fewer with a filter."
            )
        if wanted is None:
            return found[:BASELINES_TRIED]
        if len(self.by) > 1:
            raise InputError(f"A baseline needs one field, but {self._name()} all change.")
        narrowed = [*self.selection.filters, parse_filter(field_of(self.by[0]), wanted)]
        chosen = self._stored(Selection(self.selection.connection, narrowed))
        chosen = [each for each in chosen if each in found]
        if len(chosen) != 1:
            choices = "; ".join(
                self.display.text(self.by[0], self._value(each)) for each in found[:20]
            )
            raise InputError(f"The baseline {wanted!r} must be one of: {choices}.")
        return chosen

    def _stored(self, selection: Selection) -> list[dict[str, Any]]:
        if len(self.by) == 1 and selection is self.selection:
            rows = [(value,) for value in self.values[self.by[0]]]
            if self.open_ended:
                rows = [row for row in rows if row != (None,)]
        else:
            statement = selection.scenarios(*map(given, self.by)).distinct().limit(MOST_VALUES + 1)
            rows = [tuple(row) for row in selection.connection.execute(statement)]
        return sorted((dict(zip(self.by, row, strict=True)) for row in rows), key=self._plainness)

    def _plainness(self, values: dict[str, Any]) -> list[Any]:
        """The loosest rules come first; otherwise the least value, or the fewest angles."""
        return [
            in_order(-(value or 360) if name in ("max_contiguous", "max_angle_step") else value)
            for name, value in self._named(values).items()
        ]

    def _first_with_pairs(self) -> tuple[dict[str, Any], list[Pairs]]:
        for baseline in self.baselines:
            if found := [each for each in self._pairs(baseline) if len(each.tolerance)]:
                return baseline, found
        raise self._no_pairs()

    def _pairs(self, baseline: dict[str, Any]) -> Iterator[Pairs]:
        scenarios = self.scenarios
        if self.by != ["method"]:
            among = np.ones(scenarios.size, dtype=bool)
            for name in self.open_ended:
                among &= ~scenarios.having({name: None})
            yield from matched_pairs(scenarios, among, baseline, self.held)
            return
        method, stored = baseline["method"], self.values["method"]
        held = [name for name in self.held if name != "given_layup"]
        if method != "check":
            yield own_pairs(scenarios, method)
            # SPT alone may size a laminate thicker, which only a result of its own can show.
            searched = scenarios.sized & ~scenarios.having({"method": "check"})
            loose = [name for name in held if name not in ("tolerance", "effort")]
            yield from matched_pairs(scenarios, searched, baseline, loose)
        for other in METHODS:
            if method == "check" or (method == other and "check" in stored):
                yield from checked_pairs(scenarios, other, method, held)

    def _ids(self, keys: Iterable[int]) -> dict[int, str]:
        statement = select(results.c.pk, results.c.id).where(results.c.pk.in_(list(keys)))
        return dict(self.selection.connection.execute(statement).all())

    def _head(self, baseline: dict[str, Any], pairs: Pairs) -> dict[str, Any]:
        values = {"baseline": self._value(baseline), "value": self._value(pairs.value)}
        return {"by": self._name(), **values, "measure": pairs.measure}

    def _name(self) -> str:
        return ",".join(map(field_of, self.by))

    def _named(self, values: dict[str, Any]) -> dict[str, Any]:
        return {
            field_of(name): self.materials[value] if name == "material_id" else value
            for name, value in values.items()
        }

    def _value(self, values: dict[str, Any]) -> Any:
        """One field's value as a result has it, or several in words."""
        if len(values) > 1:
            return self.display.phrase(self._named(values))
        [(name, value)] = self._named(values).items()
        return parse_angles(value) if name in ANGLE_FIELDS and value != "auto" else value

    def _no_pairs(self) -> InputError:
        also = ", ".join(SHORT_NAMES.get(name, field_of(name)) for name in self.held)
        return InputError(
            f"No two selected scenarios differ only in {self._name()}. They also vary in "
            f"{also or 'nothing'}: compare by the fields that change together (`rules` stands for "
            "all the layup rules), or name another baseline."
        )
