"""The axes whose product is a campaign. Each position on an axis sets one or more keys."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from plysweep.campaign.values.keys import KEYS
from plysweep.campaign.values.sampling import Points
from plysweep.campaign.values.sweeps import Range, Sweep

Values = dict[str, Any]

# Values for checking limits with, and the table row that they come from, if any.
Probe = tuple[Values, int | None]


def extremes(name: str, sweep: Sweep) -> list[Any]:
    """The few values of a sweep that stand for all of them when limits are checked."""
    key = KEYS.get(name.partition(".")[0])
    return sweep.extremes(numeric=key is not None and key.kind is not None)


@dataclass(frozen=True)
class Swept:
    """One key, through all its values."""

    key: str
    sweep: Sweep

    @property
    def keys(self) -> tuple[str, ...]:
        return (self.key,)

    @property
    def count(self) -> int:
        return self.sweep.count

    def set(self, values: Values, index: int) -> None:
        values[self.key] = self.sweep.at(index)

    def probes(self, keys: Collection[str]) -> Iterator[Probe]:
        return (({self.key: value}, None) for value in extremes(self.key, self.sweep))


@dataclass(frozen=True)
class Sampled:
    """Several keys at once, at the points of a sample."""

    keys: tuple[str, ...]
    ranges: tuple[Range, ...]
    points: Points

    @property
    def count(self) -> int:
        return self.points.count

    def set(self, values: Values, index: int) -> None:
        for key, span, share in zip(self.keys, self.ranges, self.points.at(index), strict=True):
            values[key] = span.sample(share)

    def probes(self, keys: Collection[str]) -> Iterator[Probe]:
        spans = zip(self.keys, self.ranges, strict=True)
        corners = {key: extremes(key, span) for key, span in spans if key in keys}
        for corner in product(*corners.values()):
            yield dict(zip(corners, corner, strict=True)), None


@dataclass(frozen=True)
class Rows:
    """The scenarios of a table. `numbers` are their rows in the file, known only while loading."""

    keys: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]
    numbers: tuple[int, ...] = field(default=(), compare=False)

    @property
    def count(self) -> int:
        return len(self.rows)

    def set(self, values: Values, index: int) -> None:
        values.update(zip(self.keys, self.rows[index], strict=True))

    def probes(self, keys: Collection[str]) -> Iterator[Probe]:
        for row, number in zip(self.rows, self.numbers, strict=True):
            yield dict(zip(self.keys, row, strict=True)), number


Axis = Swept | Sampled | Rows
