"""`blend`: one structure from sized panels."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from plysweep.cli.answers import print_view, reading
from plysweep.cli.filter_options import EPILOG, Filters, filtered_without
from plysweep.cli.options import (
    DatabaseOption,
    Format,
    FormatOption,
    JobsOption,
    Units,
    UnitsOption,
)
from plysweep.cli.output import note, print_rows

if TYPE_CHECKING:
    from plysweep.results.blend.question import Blended

app = typer.Typer()


def _count(text: str, least: int = 1) -> object:
    return typer.Option(metavar="N", min=least, help=text)


@app.command(epilog=EPILOG)
@filtered_without("effort")
def blend(
    filters: Filters,
    neighbours: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A table with the header panel,neighbour. Default: all panels are neighbours.",
        ),
    ] = None,
    max_drops: Annotated[int | None, _count("Most adjacent plies that end together.", 0)] = None,
    effort: Annotated[int | None, _count("Steps of the search. Default: 4000000.")] = None,
    jobs: JobsOption = None,
    save: Annotated[
        str | None, typer.Option(metavar="NAME", help="Store the panels as a campaign.")
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The ply table (.xlsx, .csv), a drawing (.svg, .png, .pdf, .html) or PCOMPG "
            "cards (.bdf). May be repeated.",
        ),
    ] = None,
    form: FormatOption = Format.TABLE,
    units: UnitsOption = Units.SI,
    db: DatabaseOption = None,
) -> None:
    """Blend sized panels into a structure that can be built.

    Finds the lightest laminates in which each panel holds and keeps its rules, and is a thicker
    neighbour less some plies. Ctrl-C gives the best design so far.

    \b
    Example:
      plysweep blend --campaign wing-skin --max-drops 4 --save skin --output plies.xlsx
    """
    from plysweep.api.blending import blend_and_keep
    from plysweep.results.blend import overview
    from plysweep.results.blend.question import BLEND_FIELDS, Options

    def show(blended: "Blended") -> None:
        if form is Format.TABLE:
            print_view(overview.table(blended, reader.display))
        else:
            print_rows(blended.rows, BLEND_FIELDS, form)

    options = Options(neighbours, max_drops, effort, jobs)
    # A file takes its units even where the printed data cannot.
    with reading(db, units, Format.TABLE if output else form, work="Blending") as reader:
        blend_and_keep(reader, filters, options, save, output or (), show)
    for path in output or ():
        note(f"Wrote {path}")
    if save:
        note(f"Saved the panels as the campaign {save}")
