"""The commands that help to write a campaign: `init` and `materials`."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from plysweep.cli.options import Format, FormatOption
from plysweep.cli.output import console, note, print_rows, print_table
from plysweep.cli.streams import quote_path
from plysweep.errors import InputError
from plysweep.laminate.materials import BUILT_IN, PROPERTIES, Material, flat_names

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
    name: Annotated[str | None, typer.Argument(help="Show only this material.")] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the built-in plies, with their sources. JSON and CSV are in MPa, mm and kg/m³.

    \b
    Example:
      plysweep materials T300/5208
    """
    from plysweep.campaign.ply_definitions import find_name

    plies = list(BUILT_IN.values())
    if name is not None:
        plies = [BUILT_IN[find_name(name, BUILT_IN, "materials")]]
    if form is Format.TABLE:
        _print_materials(plies)
    else:
        rows = [{"name": ply.name, **ply.flat(), "source": ply.source} for ply in plies]
        print_rows(rows, list(rows[0]), form)


def _print_materials(plies: list[Material]) -> None:
    """One column for each ply, so that the table fits a terminal."""
    rows = []
    for key, each in PROPERTIES.items():
        is_modulus = each.unit == "MPa" and key[0] in "EG"
        unit, size = ("GPa", 1000) if is_modulus else (each.unit, 1)
        for name in flat_names(key):
            values = [ply.flat()[name] for ply in plies]
            cells = [f"{v / size:.5g}" if isinstance(v, float) else v for v in values]
            rows.append([f"{name} [{unit}]" if unit else name, *cells])
    print_table(["", *[ply.name for ply in plies]], rows)
    for ply in plies:
        console().print(f"{ply.name}: {ply.source}")
    console().print(
        "\nThese are typical values, not design allowables. To add or change a property, give it "
        f'in your campaign file, under [materials."{plies[-1].name}"].'
    )
