"""The options of the commands that select results: a filter for every field, and a few more."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from plysweep.cli.options import Command, gathering
from plysweep.results.display.field_names import SHORT_NAMES
from plysweep.results.query.filters import COMMON
from plysweep.scenario.fields import FIELDS

EPILOG = (
    "A filter takes a value, a list (0,0.5), a range (0.2..0.5) or a limit ('<1'), with a unit or "
    "else in mm and N/mm. Any other result field is a filter too, as in --safety-factor 1.5."
)


def fields_option(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="FIELDS", help=text)


Filters = dict[str, Any]
Limit = Annotated[int | None, typer.Option(min=0, metavar="N", help="Stop after N rows.")]
Within = Annotated[
    str | None,
    typer.Option(metavar="SHARE", help="Find the fewest layups so near the optimum, as in 2%."),
]
Sort = Annotated[list[str] | None, fields_option("--sort", "Sort, as in plies,-load_factor.")]
Columns = Annotated[list[str] | None, fields_option("--columns", "Only these fields.")]


def _option(name: str) -> Any:
    words = dict.fromkeys([SHORT_NAMES.get(name, name), name])
    flags = [f"--{word.replace('_', '-')}" for word in words]
    text = f"Filter, as in '{COMMON[name]}'." if name in COMMON else None
    option = typer.Option(*flags, metavar="VALUES", help=text, hidden=name not in COMMON)
    return Annotated[list[str] | None, option]


def filtered_without(*taken: str) -> Callable[[Command], Command]:
    """For a command whose own options have the names of some fields."""
    return gathering({n: _option(n) for n in dict.fromkeys([*COMMON, *FIELDS]) if n not in taken})


filtered = filtered_without()
