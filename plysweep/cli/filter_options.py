"""An option for every result field, for the commands that filter."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from plysweep.result import FIELDS
from plysweep.results.display.field_names import SHORT_NAMES
from plysweep.results.query.filters import COMMON

EPILOG = (
    "A filter takes a value, a list (0,0.5), a range (0.2..0.5) or a limit ('<1'), with a unit or "
    "else in mm and N/mm. Any other result field is a filter too, as in --safety-factor 1.5."
)


def _option(name: str) -> inspect.Parameter:
    words = dict.fromkeys([SHORT_NAMES.get(name, name), name])
    flags = [f"--{word.replace('_', '-')}" for word in words]
    text = f"Filter, as in '{COMMON[name]}'." if name in COMMON else None
    option = typer.Option(*flags, metavar="VALUES", help=text, hidden=name not in COMMON)
    annotation = Annotated[list[str] | None, option]
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(f"where_{name}", kind, default=None, annotation=annotation)


_OPTIONS = [_option(name) for name in dict.fromkeys([*COMMON, *FIELDS])]


def filtered(command: Callable[..., None]) -> Callable[..., None]:
    """Offer the filters as options, and hand them to the command's first parameter as a dict."""

    @functools.wraps(command)
    def with_filters(**given: Any) -> None:
        filters = {name: given.pop(f"where_{name}") or None for name in FIELDS}
        command(filters, **given)

    own = list(inspect.signature(command).parameters.values())[1:]
    with_filters.__signature__ = inspect.Signature([*own, *_OPTIONS])  # type: ignore[attr-defined]
    with_filters.__annotations__ = {each.name: each.annotation for each in [*own, *_OPTIONS]}
    return with_filters
