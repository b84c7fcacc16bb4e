"""A request as a question: its filters, and what the answer has to say on the side."""

from functools import cached_property
from typing import Annotated

from fastapi import Depends, Request

from plysweep.models import campaigns
from plysweep.models.store import Record
from plysweep.results.context import Progress
from plysweep.results.query.survey import Survey
from plysweep.results.reader import Reader
from plysweep.web.surveys import Surveys

# Every other parameter of a URL is a filter, so that a misspelt one is never ignored.
CHOICES = (
    *("sort", "page", "limit", "offset", "group_by", "by_load_ratio", "by", "baseline", "pairs"),
    *("kind", "x", "y", "color", "units", "format", "columns", "within", "optimize"),
    *("title", "size"),
)


class Asking:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.store = request.app.state.store
        self._surveys: Surveys = request.app.state.surveys
        self.progress: Progress | None = None
        self.delay = ""  # why there is no progress yet
        self.notes: list[str] = []
        self.filters: dict[str, list[str]] = {}
        for name, value in request.query_params.multi_items():
            if name not in CHOICES and value.strip():
                self.filters.setdefault(name, []).append(value)
        self.campaigns = self.filters.get("campaign", [])

    def reader(self, units: str = "si") -> Reader:
        return Reader(self.store, self.notes.append, units, self.progress)

    @cached_property
    def stored(self) -> dict[str, Record]:
        """All the campaigns by name, newest first."""
        with self.store.reading() as connection:
            return {record.name: record for record in reversed(campaigns.find(connection))}

    def surveys(self) -> dict[str, Survey]:
        """Of the campaigns that the filters name or, if they name none outright, of all."""
        return self._surveys.of(self._named())

    def quick_surveys(self) -> dict[str, Survey] | None:
        return self.surveys() if self._surveys.are_quick(self._named()) else None

    def _named(self) -> list[Record]:
        names = {*self.campaigns, *map(str.strip, ",".join(self.campaigns).split(","))}
        return [each for each in self.stored.values() if each.name in names] or [
            *self.stored.values()
        ]


async def _asking(request: Request) -> Asking:
    return Asking(request)  # FastAPI would call the class itself in a thread of its own


Asked = Annotated[Asking, Depends(_asking)]
