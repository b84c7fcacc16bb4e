"""`plot`, `export` and `report`: stored results as files."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from plysweep.cli.answers import reading
from plysweep.cli.filter_options import (
    EPILOG,
    Columns,
    Filters,
    Limit,
    Sort,
    Within,
    fields_option,
    filtered,
)
from plysweep.cli.options import DatabaseOption, OwnUnitsOption, Units, UnitsOption
from plysweep.cli.output import note
from plysweep.results.display.cell_text import counted

app = typer.Typer()


class Kind(StrEnum):
    CURVES = "curves"
    MAP = "map"
    SHARES = "shares"
    BANDS = "bands"
    STACK = "stack"
    HISTORY = "history"


@app.command(epilog=EPILOG)
@filtered
def plot(
    filters: Filters,
    file: Annotated[Path, typer.Argument(help="A .png, .svg, .pdf or .html file.")] = Path(
        "plot.png"
    ),
    kind: Annotated[Kind, typer.Option(help="What to draw.")] = Kind.CURVES,
    x: Annotated[str | None, typer.Option(metavar="FIELD", help="The horizontal axis.")] = None,
    y: Annotated[str | None, typer.Option(metavar="FIELD", help="The vertical axis.")] = None,
    color: Annotated[
        str | None,
        typer.Option(metavar="FIELD", help="A map's colour: load_factor, governed_by, mode..."),
    ] = None,
    group_by: Annotated[list[str] | None, fields_option("--group-by", "A curve for each.")] = None,
    within: Within = None,
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help='The heading; "" for no heading or notes.')
    ] = None,
    size: Annotated[
        str | None, typer.Option(metavar="WxH", help='As in "170x100 mm" or, in pixels, 800x500.')
    ] = None,
    units: UnitsOption = Units.SI,
    db: DatabaseOption = None,
) -> None:
    """Draw the design space, or one result.

    \b
    curves   load factor, or --y, against a swept value; one curve a group
    map      a colour over two swept values
    shares   the share of plies at each angle against load ratio, or --x
    bands    one plate's optimum against load ratio, and the layups --within 2% of it
    stack    the plies of the result that --id names
    history  SPT's steps for that result

    \b
    Example:
      plysweep plot curves.png --x load_ratio --group-by angles --plies 48
      plysweep plot map.html --kind map --color governed_by
    """
    from plysweep.results.plots.figure import Plot

    with reading(db, units, work="Finding bands") as reader:
        spec = reader.plot(
            filters,
            kind,
            x=x,
            y=y,
            color=color,
            group_by=group_by,
            within=within,
            title=title,
            size=size,
        )
    Plot(spec).save(file)
    note(f"Wrote {file}")


@app.command(epilog=EPILOG)
@filtered
def export(
    filters: Filters,
    file: Annotated[
        Path, typer.Argument(help="A .csv, .xlsx, .parquet, .json, .bdf or .inp file.")
    ],
    form: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="NAME",
            help="csv, xlsx, parquet, json, nastran, abaqus or calculix; or abaqus-sections and "
            "abaqus-materials, for a file from Abaqus/CAE. Default: by the file's name.",
        ),
    ] = None,
    units: Annotated[
        str,
        typer.Option(metavar="NAME", help="Of a deck: si (mm, N), si-m (m, N) or us (in, lbf)."),
    ] = "si",
    columns: Columns = None,
    sort: Sort = None,
    limit: Limit = None,
    db: DatabaseOption = None,
) -> None:
    """Write results to a table, or to a finite-element deck.

    \b
    Example:
      plysweep export optima.xlsx --campaign wing-cover
      plysweep export panel.bdf --id 3fa9c1d2 --units us
      plysweep export sections.inp --campaign wing-cover --format abaqus-sections
      plysweep export check.inp --id 3fa9c1d2 --format calculix
    """
    with reading(db, work="Exporting") as reader:
        written = reader.export(
            filters, file, form=form, units=units, columns=columns, sort=sort, limit=limit
        )
    note(f"Wrote {counted(written, 'result')} to {file}")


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
