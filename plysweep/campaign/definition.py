"""A campaign: a numbered sequence of scenarios, which are built only when they are asked for."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import blake2b
from math import prod
from typing import Any, Self

from plysweep.campaign import parts
from plysweep.campaign.axes import Axis, Rows, Sampled, Swept, Values
from plysweep.campaign.given_layups import rules_and_settings
from plysweep.campaign.typed_units import TypedUnits
from plysweep.campaign.values.keys import DEFAULTS, part_of
from plysweep.campaign.values.sampling import Points
from plysweep.campaign.values.sweeps import Listed, Range
from plysweep.errors import PlysweepError
from plysweep.scenario.inputs import PARTS, Scenario

# Of the JSON that databases hold. Raise it if the same text would give other scenarios.
FORMAT = 1

# The product of some axes, slowest first. A campaign is one grid, or one for each material if
# their properties are swept, since each material then has axes of its own.
Grid = tuple[Axis, ...]

_OF_LAYUPS = frozenset(["material", "settings", "rules", "plate"])  # the parts that these depend on


@dataclass(frozen=True)
class Campaign:
    name: str
    library: parts.Library = field(repr=False)
    grids: tuple[Grid, ...] = field(repr=False)
    warnings: tuple[str, ...] = ()
    units: TypedUnits = field(default_factory=dict, repr=False)  # no part of the digest

    @cached_property
    def total(self) -> int:
        """The number of scenarios."""
        return sum(map(_size, self.grids))

    @cached_property
    def digest(self) -> str:
        """Campaigns with one digest have the same scenarios and labels in the same order."""
        return blake2b(_dumps(self._content()).encode(), digest_size=10).hexdigest()

    def scenarios(self, start: int = 0, stop: int | None = None) -> Iterator[Scenario]:
        """The scenarios at positions `start` up to but not including `stop`, counted from 0."""
        stop = self.total if stop is None else stop
        for grid in self.grids:
            size = _size(grid)
            if start < size and stop > 0:
                yield from _walk(grid, self.library, max(start, 0), min(stop, size))
            start, stop = start - size, stop - size

    def sign(self, position: int) -> str | None:
        """The `sign` with which the loads of one scenario were given, if it was stated."""
        values: Values = {}
        for grid in self.grids:
            if 0 <= position < _size(grid):
                rest = position
                for axis in reversed(grid):
                    rest, digit = divmod(rest, axis.count)
                    if "sign" in axis.keys:
                        axis.set(values, digit)
            position -= _size(grid)
        return values.get("sign")

    def to_json(self) -> str:
        """Everything that `from_json` needs: no unit, file or built-in material is looked up."""
        head = {"format": FORMAT, "name": self.name, "warnings": self.warnings, "units": self.units}
        return _dumps(head | self._content())

    @classmethod
    def from_json(cls, text: str) -> Self:
        data = json.loads(text)
        if data.get("format") != FORMAT:
            raise PlysweepError(
                f"the campaign is stored in format {data.get('format')}, and this version of "
                f"plysweep reads format {FORMAT}. Upgrade plysweep on this machine"
            )
        axes = [_decode(axis) for axis in data["axes"]]
        library = {
            name: {key: _frozen(value) for key, value in properties.items()}
            for name, properties in data["materials"].items()
        }
        grids = tuple(tuple(axes[index] for index in grid) for grid in data["grids"])
        units = {kind: _frozen(unit) for kind, unit in data.get("units", {}).items()}
        return cls(data["name"], library, grids, tuple(data["warnings"]), units)

    def _content(self) -> dict[str, Any]:
        axes = {id(axis): axis for grid in self.grids for axis in grid}
        places = {identity: place for place, identity in enumerate(axes)}
        return {
            "materials": self.library,
            "axes": [_encode(axis) for axis in axes.values()],
            "grids": [[places[id(axis)] for axis in grid] for grid in self.grids],
        }


def _size(grid: Grid) -> int:
    return prod(axis.count for axis in grid)


def _walk(grid: Grid, library: parts.Library, start: int, stop: int) -> Iterator[Scenario]:
    """Count through the grid like an odometer, and rebuild only the parts that have changed."""
    values: Values = dict(DEFAULTS)
    wheels = []  # fastest first: the axis, its length, and the parts that change when it turns
    digits = []
    turned: frozenset[str] = frozenset()
    position = start
    for axis in reversed(grid):
        if isinstance(axis, Swept) and axis.count < stop - start:  # work out each value only once
            axis = Swept(axis.key, Listed(tuple(map(axis.sweep.at, range(axis.count)))))
        position, digit = divmod(position, axis.count)
        axis.set(values, digit)
        if axis.count > 1:
            turned = turned.union(map(part_of, axis.keys))
            wheels.append((axis.set, axis.count, turned))
            digits.append(digit)
    stale = frozenset(PARTS)
    for _ in range(start, stop):
        if "material" in stale:
            material = parts.material(values, library)
        if not stale.isdisjoint(_OF_LAYUPS):
            rules, settings, plies = rules_and_settings(values, material.woven)
        if "plate" in stale:
            (a, b), edges = parts.sides(values), values["edges"]
        if "loads" in stale:
            loads, names = parts.loads(values)
        label = values.get("label")
        yield Scenario(material, a, b, plies, loads, edges, rules, settings, label, names)
        for wheel, (turn, count, stale) in enumerate(wheels):  # noqa: B007
            digit = digits[wheel] = (digits[wheel] + 1) % count
            turn(values, digit)
            if digit:
                break


def _encode(axis: Axis) -> dict[str, Any]:
    if isinstance(axis, Rows):
        return {"keys": axis.keys, "rows": axis.rows}
    if isinstance(axis, Sampled):
        ranges = [vars(span) for span in axis.ranges]
        return {"keys": axis.keys, "ranges": ranges, "points": vars(axis.points)}
    if isinstance(axis.sweep, Range):
        return {"key": axis.key, "range": vars(axis.sweep)}
    return {"key": axis.key, "values": axis.sweep.values}


def _decode(data: dict[str, Any]) -> Axis:
    if "rows" in data:
        return Rows(tuple(data["keys"]), _frozen(data["rows"]))
    if "points" in data:
        ranges = tuple(Range(**span) for span in data["ranges"])
        return Sampled(tuple(data["keys"]), ranges, Points(**data["points"]))
    if "range" in data:
        return Swept(data["key"], Range(**data["range"]))
    return Swept(data["key"], Listed(_frozen(data["values"])))


def _frozen(value: Any) -> Any:
    """JSON's lists as tuples again."""
    if not isinstance(value, list):
        return value
    return tuple([_frozen(item) if isinstance(item, list) else item for item in value])


def _dumps(data: dict[str, Any]) -> str:
    return json.dumps(data, separators=(",", ":"), sort_keys=True, allow_nan=False)
