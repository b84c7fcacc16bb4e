"""Templates, and the helpers that they call. Everything that they print is escaped."""

from typing import Any
from urllib.parse import urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from plysweep import __version__
from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import plain_title
from plysweep.results.query.filters import COMMON
from plysweep.scheduler.amounts import spell_duration
from plysweep.web import table_cells
from plysweep.web.asking import CHOICES


class Links:
    """Addresses near the present one. All of a view's state is in its address."""

    def __init__(self, request: Request) -> None:
        self.path = request.scope["path"]
        self.given = [(k, v) for k, v in request.query_params.multi_items() if v.strip()]
        self.filters = [(name, value) for name, value in self.given if name not in CHOICES]
        self.choices = {name: value for name, value in self.given if name in CHOICES}
        self.units = "us" if self.choices.get("units") == "us" else "si"
        self._of_campaign: dict[str | None, str] = {}

    def _address(self, path: str, kept: list[tuple[str, str]], changes: dict[str, Any]) -> str:
        if self.units == "us" and "units" not in dict(kept):
            kept = [*kept, ("units", "us")]
        pairs = [pair for pair in kept if pair[0] not in changes]
        pairs += [(name, value) for name, value in changes.items() if value is not None]
        return f"{path}?{urlencode(pairs, safe=',')}" if pairs else path

    def same(self, **changes: Any) -> str:
        """This view with some choices changed, from its first page."""
        return self._address(self.path, self.given, {"page": None} | changes)

    def data(self, path: str, **changes: Any) -> str:
        """The same question, put to the API."""
        return self._address(path, self.given, {"page": None} | changes)

    def filtered(self, path: str, **changes: Any) -> str:
        """Another view of the same selection."""
        return self._address(path, self.filters, changes)

    def fresh(self, path: str, **changes: Any) -> str:
        """Another view, in the same units."""
        return self._address(path, [], changes)

    def result(self, result_id: str, campaign: str | None) -> str:
        """The page of one result, as a campaign names it."""
        if campaign not in self._of_campaign:
            self._of_campaign[campaign] = self.fresh("", campaign=campaign)
        return f"/results/{result_id}{self._of_campaign[campaign]}"


_TEMPLATES = Environment(
    loader=PackageLoader("plysweep.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(cell=cell, duration=spell_duration, named=plain_title)
_TEMPLATES.filters.update(table_body=table_cells.body, typeset=table_cells.typeset)
_TEMPLATES.globals.update(version=__version__, examples=COMMON)


def page(request: Request, template: str, status: int = 200, **values: Any) -> HTMLResponse:
    text = _TEMPLATES.get_template(template).render(links=Links(request), **values)
    return HTMLResponse(text, status)
