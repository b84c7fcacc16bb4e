"""Commands that ask about stored results: query, compare, recommend, show, plot, export, serve."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from plysweep.cli.answers import print_answer, print_report, reading, rows_to_ask
from plysweep.cli.filter_options import EPILOG, filtered
from plysweep.cli.options import (
    DatabaseOption,
    Format,
    FormatOption,
    OwnUnitsOption,
    Units,
    UnitsOption,
)
from plysweep.cli.output import note, print_rows
from plysweep.results.display.cell_text import counted
from plysweep.results.display.field_names import field_names

app = typer.Typer()

RECOMMENDED = 10  # rows of a table


class Kind(StrEnum):
    CURVES = "curves"
    MAP = "map"
    SHARES = "shares"
    BANDS = "bands"
    STACK = "stack"
    HISTORY = "history"


def _fields(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="FIELDS", help=text)


Filters = dict[str, Any]
Limit = Annotated[int | None, typer.Option(min=0, metavar="N", help="Stop after N rows.")]
Within = Annotated[
    str | None,
    typer.Option(metavar="SHARE", help="Find the fewest layups so near the optimum, as in 2%."),
]
Sort = Annotated[list[str] | None, _fields("--sort", "Sort, as in plies,-load_factor.")]
Columns = Annotated[list[str] | None, _fields("--columns", "Only these fields.")]


@app.command(epilog=EPILOG)
@filtered
def query(
    filters: Filters,
    sort: Sort = None,
    group_by: Annotated[list[str] | None, _fields("--group-by", "A row for each group.")] = None,
    by_load_ratio: Annotated[
        bool,
        typer.Option("--by-load-ratio", help="Merge neighbouring ratios that share a layup."),
    ] = False,
    within: Within = None,
    columns: Columns = None,
    limit: Limit = None,
    form: FormatOption = Format.TABLE,
    units: UnitsOption = Units.SI,
    db: DatabaseOption = None,
) -> None:
    """List stored optima, filtered and sorted.

    \b
    Example:
      plysweep query --campaign wing-cover --load-ratio 0.2..0.5 --a "20 in" --sort -load_factor
      plysweep query --plies 48 --by-load-ratio --within 2%
    """
    asked = rows_to_ask(limit, form)
    with (
        reading(db, units, form, work="Finding bands") as reader,
        reader.query(
            filters,
            sort=sort,
            limit=asked,
            group_by=group_by,
            by_load_ratio=by_load_ratio,
            within=within,
        ) as answer,
    ):
        print_answer(answer, reader, form, limit, field_names(columns, also=answer.columns))


@app.command(epilog=EPILOG)
@filtered
def compare(
    filters: Filters,
    by: Annotated[
        list[str],
        _fields("--by", "The input that differs: angles, material, method, rules or any other."),
    ],
    baseline: Annotated[
        str | None,
        typer.Option(metavar="VALUE", help="What to compare with. Default: the plainest value."),
    ] = None,
    pairs: Annotated[bool, typer.Option("--pairs", help="List the pairs themselves.")] = False,
    limit: Limit = None,
    form: FormatOption = Format.TABLE,
    units: UnitsOption = Units.SI,
    db: DatabaseOption = None,
) -> None:
    """Measure what changing one input gains.

    Pairs the scenarios that differ in nothing else, and gives the spread of the gain and the
    extreme cases. Sized laminates are compared by thickness or mass.

    \b
    Example:
      plysweep compare --by angles --campaign wing-cover
      plysweep compare --by method      # how far off is SPT?
    """
    asked = rows_to_ask(limit, form)
    with (
        reading(db, units, form) as reader,
        reader.compare(filters, by, baseline=baseline, pairs=pairs, limit=asked) as answer,
    ):
        print_answer(answer, reader, form, limit)


@app.command(epilog=EPILOG)
@filtered
def recommend(
    filters: Filters,
    optimize: Annotated[
        bool, typer.Option("--optimize", help="Find and prove the best layup, stored or not.")
    ] = False,
    limit: Limit = None,
    form: FormatOption = Format.TABLE,
    units: UnitsOption = Units.SI,
    db: DatabaseOption = None,
) -> None:
    """Pick one layup for many scenarios.

    Evaluates the stored optima on every selected scenario, which must share a material and a ply
    count, and ranks them by their worst share of each scenario's own optimum.

    \b
    Example:
      plysweep recommend --campaign wing-cover --plies 48 --a "20 in" --load-ratio 0..0.5
    """
    if limit is None and form is Format.TABLE:
        limit = RECOMMENDED
    with (
        reading(db, units, form, work="Evaluating layups") as reader,
        reader.recommend(filters, limit, optimize) as answer,
    ):
        print_answer(answer, reader, form, limit)


@app.command()
def show(
    result_id: Annotated[str, typer.Argument(metavar="ID", help="A result's id, or its start.")],
    campaign: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose labels and names to show.")
    ] = None,
    form: FormatOption = Format.TABLE,
    units: OwnUnitsOption = None,
    db: DatabaseOption = None,
) -> None:
    """Explain one result.

    Shows all that a report has of it: the verdict, the margins of every load case, plies, strains,
    stresses, ABD, assumptions and provenance. Then SPT's steps.

    \b
    Example:
      plysweep show 3fa9c1d2 --units us
    """
    with reading(db, units or Units.SI, form) as reader:
        detail = reader.show(result_id, campaign)
    if form is Format.TABLE:
        print_report(detail, units)
    else:
        record = detail.to_dict()
        print_rows([record], list(record), form)


@app.command(epilog=EPILOG)
@filtered
def plot(
    filters: Filters,
    file: Annotated[Path, typer.Argument(help="A .png, .svg, .pdf or .html file.")] = Path(
        "plot.png"
    ),
    kind: Annotated[Kind, typer.Option(help="What to draw.")] = Kind.CURVES,
    x: Annotated[str | None, typer.Option(metavar="FIELD", help="Across.")] = None,
    y: Annotated[str | None, typer.Option(metavar="FIELD", help="Upwards.")] = None,
    color: Annotated[
        str | None,
        typer.Option(metavar="FIELD", help="A map's colour: load_factor, governed_by, mode..."),
    ] = None,
    group_by: Annotated[list[str] | None, _fields("--group-by", "A curve for each.")] = None,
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
    """Write results to a table, a Nastran or Abaqus deck, or a CalculiX model.

    \b
    Example:
      plysweep export optima.xlsx --campaign wing-cover
      plysweep export panel.bdf --id 3fa9c1d2 --units us
      plysweep export sections.inp --campaign wing-cover --format abaqus-sections
      plysweep export check.inp --id 3fa9c1d2 --format calculix
    """
    with reading(db, work="Exporting") as reader:
        written = reader.export(
            filters, file, form=form, units=units.lower(), columns=columns, sort=sort, limit=limit
        )
    note(f"Wrote {counted(written, 'result')} to {file}")


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="Any but a loopback address needs a token.")] = (
        "127.0.0.1"
    ),
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
    token: Annotated[
        str | None,
        typer.Option(
            envvar="PLYSWEEP_TOKEN",
            metavar="SECRET",
            help="What visitors must give. The variable keeps it out of the process list.",
        ),
    ] = None,
    db: DatabaseOption = None,
) -> None:
    """Serve the read-only results browser and its JSON API.

    \b
    Example:
      plysweep serve
      PLYSWEEP_TOKEN=$(openssl rand -hex 16) plysweep serve --host 0.0.0.0 --port 8000
    """
    from plysweep.web.server import serve as run_server

    run_server(db, host, port, token, announce=note)
