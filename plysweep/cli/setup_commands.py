"""The commands that help to write a campaign: `init` and `materials`."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any

import typer

from plysweep.cli.options import Format, FormatOption
from plysweep.cli.output import console, note, print_rows, print_table
from plysweep.cli.streams import quote_path
from plysweep.errors import InputError
from plysweep.laminate.materials import BUILT_IN, Material

app = typer.Typer()

_STRENGTHS = ("Xt", "Xc", "Yt", "Yc", "S")
_STRAINS = ("fibre", "transverse", "shear")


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
    from plysweep.campaign.materials import find_name

    plies = list(BUILT_IN.values())
    if name is not None:
        plies = [BUILT_IN[find_name(name, BUILT_IN, "materials")]]
    if form is Format.TABLE:
        _print_materials(plies)
    else:
        rows = [_flat(ply) for ply in plies]
        print_rows(rows, list(rows[0]), form)


def _flat(ply: Material) -> dict[str, Any]:
    strains = zip(_STRAINS, ply.strain_limits or [None] * 3, strict=True)
    return {
        "name": ply.name,
        **{key: getattr(ply, key) for key in ("E1", "E2", "G12", "nu12", "ply_thickness")},
        **{f"strain_limit_{direction}": limit for direction, limit in strains},
        **{key: getattr(ply, key) for key in (*_STRENGTHS, "density", "source")},
    }


def _print_materials(plies: list[Material]) -> None:
    """One column for each ply, so that the table fits a terminal."""
    flats = [_flat(ply) for ply in plies]
    lines = [
        *[(f"{key} [GPa]", key, 1e-3) for key in ("E1", "E2", "G12")],
        ("nu12", "nu12", 1),
        ("ply_thickness [mm]", "ply_thickness", 1),
        *[(f"strain limit, {each}", f"strain_limit_{each}", 1) for each in _STRAINS],
        *[(f"{key} [MPa]", key, 1) for key in _STRENGTHS],
        ("density [kg/m³]", "density", 1),
    ]
    rows = [
        [title, *[flat[key] and f"{flat[key] * scale:.5g}" for flat in flats]]
        for title, key, scale in lines
    ]
    print_table(["", *[ply.name for ply in plies]], rows)
    for ply in plies:
        console().print(f"{ply.name}: {ply.source}")
    console().print(
        "\nThese are typical values, not design allowables. To add or change a property, give it "
        f'in your campaign file, under [materials."{plies[-1].name}"].'
    )
