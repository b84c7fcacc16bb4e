"""What a report file holds, whatever its format."""

from collections.abc import Sequence
from typing import NamedTuple

from plysweep.results.report.picture import Picture
from plysweep.results.report.section import Section
from plysweep.results.report.summary import Line


class Panel(NamedTuple):
    line: Line
    notices: Sequence[str]
    sections: Sequence[Section]
    picture: Picture | None
    basis: int  # its place among `Contents.bases`, from 1


class Contents(NamedTuple):
    """What goes before and after the panels. It is known only once they have all been analysed."""

    title: str
    headline: str
    passed: bool
    overview: Section
    summary: Section
    bases: Sequence[Sequence[Section]]
    assumptions: Section
