"""Options that several commands share."""

from enum import StrEnum
from typing import Annotated

import typer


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


class Units(StrEnum):
    SI = "si"
    US = "us"


UnitsOption = Annotated[
    Units,
    typer.Option(
        "--units", case_sensitive=False, help="Show mm and N/mm (si), or in and lbf/in (us)."
    ),
]
