"""The commands that help to write a campaign: `init` and `materials`."""

from collections import Counter
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from plysweep.cli.options import DatabaseOption, Format, FormatOption
from plysweep.cli.output import note, print_list, print_table, print_text, warn
from plysweep.cli.streams import quote_path
from plysweep.errors import InputError, PlysweepError
from plysweep.laminate.materials import BUILT_IN, PROPERTIES, Material, flat_names

if TYPE_CHECKING:
    from plysweep.results.query.stored_plies import StoredPly

app = typer.Typer()


@app.command()
def init(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("campaign.toml"),
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a commented campaign file to start from. It runs as it is.

    \b
    Example:
      plysweep init wing.toml
    """
    template = files("plysweep.campaign").joinpath("template.toml").read_bytes()
    if file.is_dir():
        raise InputError(f"{file} is a folder. Name a file, like {file / 'campaign.toml'}")
    try:
        with file.open("wb" if force else "xb") as out:
            out.write(template)
    except FileExistsError:
        raise InputError(f"{file} exists. Name another file, or replace it with --force") from None
    except OSError as error:
        raise InputError(f"cannot write {file} ({error.strerror}). Check its folder") from None
    note(f"Wrote {file}. Edit it, then: plysweep run {quote_path(str(file))}")


@app.command()
def materials(
    name: Annotated[str | None, typer.Argument(help="Show only the plies of this name.")] = None,
    form: FormatOption = Format.TABLE,
    db: DatabaseOption = None,
) -> None:
    """List the built-in plies, then those of stored campaigns. JSON and CSV are in MPa, mm, kg/m³.

    \b
    Example:
      plysweep materials T300/5208
    """
    from plysweep.campaign.ply_definitions import find_name
    from plysweep.results.query.stored_plies import MOST_OF_A_NAME

    stored, cut = _stored(db)
    plies: list[tuple[Material, list[str]]] = [(ply, []) for ply in BUILT_IN.values()]
    plies += [each for each in stored if BUILT_IN.get(each.material.name) != each.material]
    if name is not None:
        name = find_name(name, {ply.name: ply for ply, _ in plies}, "materials")
        plies = [(ply, campaigns) for ply, campaigns in plies if ply.name == name]
    for each in sorted(cut & {ply.name for ply, _ in plies}):
        warn(f"Only {MOST_OF_A_NAME} of the stored plies named {each} are listed.")
    if form is Format.TABLE:
        _print_materials(plies)
    else:
        rows = [
            {"name": ply.name, **ply.flat(), "source": ply.source, "campaigns": ", ".join(users)}
            for ply, users in plies
        ]
        print_list(rows, form)


def _stored(db: str | None) -> "tuple[list[StoredPly], set[str]]":
    """The built-in plies need no database, so only one that was named here must open."""
    from plysweep.models.store import MissingDatabaseError, Store
    from plysweep.results.query.stored_plies import stored_plies

    try:
        with Store(db) as store:
            return stored_plies(store)
    except PlysweepError as error:
        if db is not None:
            raise
        if not isinstance(error, MissingDatabaseError):
            warn(f"The plies of stored campaigns are left out. {error}")
        return [], set()


def _print_materials(listed: list[tuple[Material, list[str]]]) -> None:
    """One column for each ply, so that the table fits a terminal."""
    plies, titles, seen = [ply for ply, _ in listed], [], Counter[str]()
    for ply in plies:
        seen[ply.name] += 1
        titles.append(ply.name if seen[ply.name] == 1 else f"{ply.name} ({seen[ply.name]})")
    rows = []
    for key, each in PROPERTIES.items():
        is_modulus = each.unit == "MPa" and key[0] in "EG"
        unit, size = ("GPa", 1000) if is_modulus else (each.unit, 1)
        for name in flat_names(key):
            values = [ply.flat()[name] for ply in plies]
            cells = [f"{v / size:.5g}" if isinstance(v, float) else v for v in values]
            rows.append([f"{name} [{unit}]" if unit else name, *cells])
    print_table(["", *titles], rows)
    for title, (ply, campaigns) in zip(titles, listed, strict=True):
        users = f"stored with {', '.join(campaigns)}" if campaigns else ""
        print_text(f"{title}: {'; '.join(filter(None, [ply.source, users]))}")
    print_text()
    print_text(
        "Built-in plies have typical values, not design allowables. To add or change a property, "
        f'give it in your campaign file, under [materials."{plies[-1].name}"].'
    )
