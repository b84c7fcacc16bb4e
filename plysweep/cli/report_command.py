"""`report`: a stress report of stored results."""

from pathlib import Path
from typing import Annotated

import typer

from plysweep.cli.answers import reading
from plysweep.cli.filter_options import EPILOG, filtered
from plysweep.cli.options import DatabaseOption, OwnUnitsOption, Units
from plysweep.cli.output import note
from plysweep.cli.query_commands import Filters, Limit, Sort
from plysweep.results.display.cell_text import counted

app = typer.Typer()


@app.command(epilog=EPILOG)
@filtered
def report(
    filters: Filters,
    file: Annotated[Path, typer.Argument(help="An .html file, to read or print, or an .xlsx.")],
    units: OwnUnitsOption = None,
    sort: Sort = None,
    limit: Limit = None,
    db: DatabaseOption = None,
) -> None:
    """Write a stress report, with the margins of every load case.

    It has a summary with failures first, each panel in full, and the properties, rules and
    assumptions that they rest on.

    \b
    Example:
      plysweep report skin.html --campaign wing-skin
      plysweep report failures.xlsx --holds false --units us
    """
    with reading(db, units or Units.SI, work="Analysing panels") as reader:
        written = reader.report(filters, file, units=units, sort=sort, limit=limit)
    note(f"Wrote the report of {counted(written, 'panel')} to {file}")
