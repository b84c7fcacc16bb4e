"""A titled table of a report. It keeps its numbers as numbers, which a workbook needs."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from plysweep.results.display.cell_text import cell

Facts = dict[str, Any]
FACTS = ("", "")  # the headers of a section that lists names and values


class Margin(float):
    """A margin of safety. It is shown rounded down, so that a negative one never reads as zero."""

    def __str__(self) -> str:
        return f"{math.floor(1000 * self) / 1000:+.3f}"


class AtLeast(float):
    """A lower bound."""

    def __str__(self) -> str:
        return f"≥ {cell(float(self))}"


def text_of(value: Any) -> str:
    return str(value) if isinstance(value, Margin | AtLeast) else cell(value)


class Section(NamedTuple):
    """It has what the terminal and the pages read of a `View`."""

    topic: str  # sections of one topic share a worksheet
    caption: str
    headers: Sequence[str]
    sources: Sequence[Sequence[Any]]  # the rows, as values
    notes: Sequence[str] = ()
    scope: tuple[str, Any] | None = None  # what the caption says of every row, as a column
    rest: Sequence[Sequence[Any]] = ()  # rows that matter less, which only a workbook lists

    @property
    def names(self) -> Sequence[str]:
        return self.headers

    @property
    def rows(self) -> list[list[str]]:
        return [[text_of(value) for value in row] for row in self.sources]


def facts(caption: str, named: Mapping[str, Any], topic: str = "Panels") -> Section:
    """Names and values, less those that are None."""
    return Section(topic, caption, FACTS, [fact for fact in named.items() if fact[1] is not None])
