"""A request as a question: its filters, and what the answer has to say on the side."""

from typing import Annotated

from fastapi import Depends, Request

from plysweep.results.context import Progress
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
        self.surveys: Surveys = request.app.state.surveys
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


Asked = Annotated[Asking, Depends()]
