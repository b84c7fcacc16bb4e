"""A request as a question: its filters, and what the answer has to say on the side."""

from typing import Annotated

from fastapi import Depends, Request

from plysweep.results.reader import Reader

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
        self.notes: list[str] = []
        self.filters: dict[str, list[str]] = {}
        for name, value in request.query_params.multi_items():
            if name not in CHOICES and value.strip():
                self.filters.setdefault(name, []).append(value)

    def reader(self, units: str = "si") -> Reader:
        return Reader(self.store, self.notes.append, units)


Asked = Annotated[Asking, Depends()]
