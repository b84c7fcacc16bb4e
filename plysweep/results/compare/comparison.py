"""What changing one input gains, over all the pairs of scenarios that differ in nothing else."""

from collections.abc import Iterable, Iterator
from typing import Any

from sqlalchemy import Subquery, func, select, union_all

from plysweep.errors import InputError
from plysweep.models.tables import results
from plysweep.results.compare.pairs import METHODS, checked_pairs, matched_pairs, own_pairs
from plysweep.results.display.field_names import SHORT_NAMES, Display, field_names
from plysweep.results.query.filters import parse_filter
from plysweep.results.query.selection import Selection
from plysweep.results.query.swept_inputs import (
    INPUTS,
    LOADS,
    RULES,
    field_of,
    given,
    in_order,
    input_name,
    stored_values,
    varying,
)
from plysweep.results.rows import Row
from plysweep.scenario.fields import ANGLE_FIELDS, parse_angles

MOST_VALUES = 1000  # that one comparison lists
BASELINES_TRIED = 4

_HEAD = ("by", "baseline", "value", "measure")
_VERDICTS = ("holds", "baseline_holds")
SUMMARY_FIELDS = (
    *_HEAD,
    *("pairs", "better", "equal", "worse", "unsolved"),
    *("gain_min", "gain_p10", "gain_median", "gain_mean", "gain_p90", "gain_max"),
    *("worst_id", "worst_baseline_id", "best_id", "best_baseline_id", "not_holding"),
)
PAIR_FIELDS = (*_HEAD, "before", "after", "gain", "id", "baseline_id", *_VERDICTS)


class Comparison:
    """Compares each stored value of `by` with a baseline.

    The gain is the rise in load factor, or for sized laminates the fall in thickness (in mass,
    between materials that have densities), as a fraction of the baseline's.
    """

    def __init__(
        self, selection: Selection, by: str | Iterable[str], baseline: Any, display: Display
    ) -> None:
        self.display = display
        self.values = stored_values(selection)
        self.by = self._inputs(field_names(by, also=["rules"]))
        open_ended = [name for name in self.by if name in LOADS[:-1] or name == "plies"]
        self.selection = selection.where(*[given(name).is_not(None) for name in open_ended])
        self.held = varying(self.values, self.by)
        self.materials = selection.material_names(self.values["material_id"])
        self.baselines = self._baselines(baseline)

    def summary(self) -> list[Row]:
        """A row for each value: the spread of its gain, and the extreme pairs."""
        for baseline in self.baselines:
            if rows := self._summarise(baseline):
                return rows
        raise self._no_pairs()

    def pairs(self, limit: int | None = None) -> Iterator[Row]:
        """Every pair, from the greatest gain down."""
        connection = self.selection.connection
        for baseline in self.baselines:
            pairs = self._pairs(baseline)
            if connection.scalar(select(pairs.c.pk).limit(1)) is not None:
                break
        else:
            raise self._no_pairs()
        ids = _id_of(pairs.c.pk).label("id"), _id_of(pairs.c.baseline_pk).label("baseline_id")
        statement = select(pairs, *ids).order_by(pairs.c.gain.desc().nulls_last(), pairs.c.pk)
        rows = self.selection.stream(statement.limit(limit))
        return (self._row(baseline, row, PAIR_FIELDS) for row in rows)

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
            if self.by[0] in (*LOADS[:-1], "plies"):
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

    def _pairs(self, baseline: dict[str, Any]) -> Subquery:
        if self.by != ["method"]:
            return matched_pairs(self.selection, baseline, self.held).subquery()
        method, stored = baseline["method"], self.values["method"]
        held = [name for name in self.held if name != "given_layup"]
        parts = [] if method == "check" else [own_pairs(self.selection, method)]
        if method != "check" and None in self.values["plies"] and len(stored - {"check"}) > 1:
            # SPT alone may size a laminate thicker, which only a result of its own can show.
            searched = self.selection.where(results.c.sized, results.c.method != "check")
            loose = [name for name in held if name not in ("tolerance", "effort")]
            parts.append(matched_pairs(searched, baseline, loose))
        for other in METHODS:
            if method == "check" or (method == other and "check" in stored):
                parts += checked_pairs(self.selection, other, method, held)
        return (union_all(*parts) if len(parts) > 1 else parts[0]).subquery()

    def _summarise(self, baseline: dict[str, Any]) -> list[Row]:
        pairs = self._pairs(baseline)
        names = [*[f"value_{name}" for name in self.by], "measure"]
        window: dict[str, Any] = {
            "partition_by": pairs.c[tuple(names)],
            "order_by": [pairs.c.gain.nulls_last(), pairs.c.pk],
            "rows": (None, None),
        }
        ranked = select(
            *pairs.c[(*names, "gain", "tolerance", "pk", "baseline_pk", *_VERDICTS)],
            func.row_number().over(**window).label("place"),
            func.count(pairs.c.gain).over(**window).label("size"),
        ).subquery()
        keys = ranked.c[tuple(names)]
        spread = select(*keys, *_statistics(ranked.c)).group_by(*keys).subquery()
        ids = [
            _id_of(spread.c[name.removesuffix("id") + "pk"]).label(name)
            for name in SUMMARY_FIELDS
            if name.endswith("_id")
        ]
        rows = self.selection.connection.execute(select(spread, *ids)).all()
        rows = sorted(rows, key=lambda row: (self._plainness(self._of(row)), row.measure))
        return [self._row(baseline, row, SUMMARY_FIELDS) for row in rows]

    def _of(self, row: Any) -> dict[str, Any]:
        return {name: getattr(row, f"value_{name}") for name in self.by}

    def _row(self, baseline: dict[str, Any], row: Any, fields: tuple[str, ...]) -> Row:
        values = row._asdict() | {
            "by": self._name(),
            "baseline": self._value(baseline),
            "value": self._value(self._of(row)),
        }
        values |= {name: bool(values[name]) for name in _VERDICTS if values.get(name) is not None}
        return Row({name: values[name] for name in fields})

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


def _id_of(key: Any) -> Any:
    other = results.alias()
    return select(other.c.id).where(other.c.pk == key).scalar_subquery()


def _statistics(c: Any) -> list[Any]:
    """Gains within the proof's tolerance count as equal. Percentiles are by nearest rank."""
    middle = c.place.between((c.size + 1) // 2, (c.size + 2) // 2)
    first, last = (c.place == 1) & (c.size > 0), c.place == c.size
    columns = {
        "pairs": func.count(c.gain),
        "better": func.count().filter(c.gain > c.tolerance),
        "equal": func.count().filter(func.abs(c.gain) <= c.tolerance),
        "worse": func.count().filter(c.gain < -c.tolerance),
        "unsolved": func.count() - func.count(c.gain),
        "not_holding": func.count(c.gain).filter((c.holds == 0) | (c.baseline_holds == 0)),
        "gain_min": func.min(c.gain),
        "gain_p10": func.max(c.gain).filter(c.place == (c.size + 9) // 10),
        "gain_median": func.avg(c.gain).filter(middle),
        "gain_mean": func.avg(c.gain),
        "gain_p90": func.max(c.gain).filter(c.place == (9 * c.size + 9) // 10),
        "gain_max": func.max(c.gain),
        "worst_pk": func.max(c.pk).filter(first),
        "worst_baseline_pk": func.max(c.baseline_pk).filter(first),
        "best_pk": func.max(c.pk).filter(last),
        "best_baseline_pk": func.max(c.baseline_pk).filter(last),
    }
    return [column.label(name) for name, column in columns.items()]
