"""Options that several commands share."""

from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Annotated, Any

import typer

Command = Callable[..., None]


def gathering(options: dict[str, Any], first: bool = False) -> Callable[[Command], Command]:
    """Add options, given as annotations, and hand them to a command's first parameter as a dict."""
    added = [
        Parameter(f"given_{name}", Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in options.items()
    ]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gather(**given: Any) -> None:
            gathered = {name: given.pop(f"given_{name}") for name in options}
            command({k: None if v == [] else v for k, v in gathered.items()}, **given)

        _, *own = (p.replace(kind=p.KEYWORD_ONLY) for p in signature(command).parameters.values())
        parameters = added + own if first else own + added
        vars(gather)["__signature__"] = Signature(parameters)
        gather.__annotations__ = {each.name: each.annotation for each in parameters}
        return gather

    return decorate


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the data.")]
DatabaseOption = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="URL",
        help="The database. Default: PLYSWEEP_DB, or else sqlite:///plysweep.db.",
    ),
]
BrokerOption = Annotated[
    str | None,
    typer.Option("--broker", metavar="URL", help="The Redis server. Default: PLYSWEEP_BROKER."),
]
JobsOption = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", help="Cores to solve on. Default: all."),
]
NameArgument = Annotated[str, typer.Argument(metavar="NAME", help="The campaign's name.")]


class Units(StrEnum):
    SI = "si"
    US = "us"


UnitsOption = Annotated[
    Units,
    typer.Option(
        "--units", case_sensitive=False, help="Show mm and N/mm (si), or in and lbf/in (us)."
    ),
]
OwnUnitsOption = Annotated[
    Units | None,
    typer.Option(
        "--units",
        case_sensitive=False,
        help="Show mm and N/mm (si), or in and lbf/in (us). Default: as the campaign gave them.",
    ),
]
