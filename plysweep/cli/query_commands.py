"""Commands that ask about stored results: query, compare, recommend, show."""

from typing import Annotated

import typer

from plysweep.cli.answers import print_answer, print_detail, reading, rows_to_ask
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
from plysweep.cli.options import (
    DatabaseOption,
    Format,
    FormatOption,
    OwnUnitsOption,
    Units,
    UnitsOption,
)
from plysweep.cli.output import print_list
from plysweep.results.display.field_names import field_names

app = typer.Typer()

RECOMMENDED = 10  # rows of a table


@app.command(epilog=EPILOG)
@filtered
def query(
    filters: Filters,
    sort: Sort = None,
    group_by: Annotated[
        list[str] | None, fields_option("--group-by", "A row for each group.")
    ] = None,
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
        fields_option(
            "--by", "The input that differs: angles, material, method, rules or any other."
        ),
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
        print_detail(detail, units)
    else:
        print_list([detail.to_dict()], form)
