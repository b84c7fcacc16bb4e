"""`optimize` and `analyze`: one scenario, with no database."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from plysweep.cli.options import Format, FormatOption, Units, UnitsOption
from plysweep.cli.output import note, print_record, print_text, warn
from plysweep.errors import InputError

app = typer.Typer()


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


Text = str | None
Material = Annotated[Text, _option("NAME", "A built-in ply, or one from --materials.")]
Materials = Annotated[Path | None, _option("FILE", "A campaign file with [materials] tables.")]
PlyThickness = Annotated[Text, _option("LENGTH", "Sets or overrides the material's.")]
A = Annotated[Text, _option("LENGTH", 'Along x, the 0° direction: "508 mm".', "--a")]
B = Annotated[Text, _option("LENGTH", "Along y.", "--b")]
AspectRatio = Annotated[Text, _option("NUMBER", "a / b, in place of one of them.")]
Edges = Annotated[Text, _option("SSSS", "S, C or F at x=0, y=0, x=a and y=b. Default: SSSS.")]
Nx = Annotated[Text, _option("LOAD", 'Compression along x: "1500 N/mm".', "--nx", "--Nx")]
Ny = Annotated[Text, _option("LOAD", "Compression along y.", "--ny", "--Ny")]
Nxy = Annotated[
    Text, _option("LOAD", "Shear; positive stretches the +45° fibres.", "--nxy", "--Nxy")
]
LoadRatio = Annotated[Text, _option("NUMBER", "Ny / Nx, in place of --ny.")]
Sign = Annotated[Text, _option("NAME", "compression-positive (default) or tension-positive.")]
Cases = Annotated[
    list[str] | None,
    _option(
        "LOADS", 'One of several load cases: "name=gust, Nx=900 N/mm, Nxy=200 N/mm".', "--case"
    ),
]
Criterion = Annotated[Text, _option("NAME", "max-strain (default), max-stress or tsai-wu.")]
SafetyFactor = Annotated[Text, _option("NUMBER", "Divides the strength factor. Default: 1.5.")]
Mode = Annotated[Text, _option("M,N", "Check this buckling mode only, which is unsafe.")]


@app.command()
def optimize(
    context: typer.Context,
    material: Material = None,
    materials: Materials = None,
    ply_thickness: PlyThickness = None,
    a: A = None,
    b: B = None,
    aspect_ratio: AspectRatio = None,
    plies: Annotated[Text, _option("COUNT", "In the whole laminate, or minimum.")] = None,
    edges: Edges = None,
    nx: Nx = None,
    ny: Ny = None,
    nxy: Nxy = None,
    load_ratio: LoadRatio = None,
    sign: Sign = None,
    cases: Cases = None,
    angles: Annotated[Text, _option("LIST", "Such as 0,45,90 (the default), or auto.")] = None,
    max_contiguous: Annotated[Text, _option("COUNT", "Equal plies in a row. Default: 4.")] = None,
    ply_group: Annotated[Text, _option("COUNT", "2 builds from 0₂, ±θ and 90₂ only.")] = None,
    min_fraction: Annotated[Text, _option("SHARE", "Of each of 0, +45, -45 and 90.")] = None,
    max_angle_step: Annotated[Text, _option("DEGREES", "Between neighbouring plies.")] = None,
    outer: Annotated[Text, _option("PLIES", "Fixed plies at each surface, such as ±45.")] = None,
    method: Annotated[Text, _option("NAME", "certified (default), or spt alone.")] = None,
    criterion: Criterion = None,
    safety_factor: SafetyFactor = None,
    tolerance: Annotated[Text, _option("NUMBER", "The gap that counts as proven: 1e-4.")] = None,
    effort: Annotated[Text, _option("COUNT", "Limit on the search's steps: 1e8.")] = None,
    mode: Mode = None,
    trace: Annotated[bool, typer.Option("--trace", help="Print SPT's table and steps.")] = False,
    units: UnitsOption = Units.SI,
    form: FormatOption = Format.TABLE,
) -> None:
    """Find the best layup of one plate, and prove it. Uses no database.

    \b
    Example:
      plysweep optimize --material graphite-epoxy --a "508 mm" --b "127 mm" \\
        --plies 48 --nx "1500 N/mm" --load-ratio 0.25 --angles 0,45,90
    """
    from plysweep.api.single import optimize_scenario, read_scenario

    scenario = read_scenario(_keywords(context))
    result = optimize_scenario(scenario)
    if trace:
        from plysweep.solver.solving import explain

        say = print if form is Format.TABLE else note
        say("\n".join([*explain(scenario), ""]))
    if form is not Format.TABLE:
        _warn(result.warnings)
        print_record(result.to_dict(), form)
        return

    from plysweep.cli.answers import print_views
    from plysweep.results.display import result_sections
    from plysweep.results.display.field_names import Display
    from plysweep.solver.analysis import analyze_layup

    analysis = analyze_layup(scenario, result.ply_angles) if result.ply_angles else None
    print_views(result_sections.of_optimum(scenario, result, analysis, Display.of(units)))
    if analysis is None:
        print_text(f"{result.status}: {result.message}")
    else:
        _warn(analysis.warnings)


@app.command()
def analyze(
    context: typer.Context,
    layup: Annotated[str, _option("TEXT", 'A symmetric layup, such as "[±45/0_2/90]2s".')],
    material: Material = None,
    materials: Materials = None,
    ply_thickness: PlyThickness = None,
    a: A = None,
    b: B = None,
    aspect_ratio: AspectRatio = None,
    edges: Edges = None,
    nx: Nx = None,
    ny: Ny = None,
    nxy: Nxy = None,
    load_ratio: LoadRatio = None,
    sign: Sign = None,
    cases: Cases = None,
    criterion: Criterion = None,
    safety_factor: SafetyFactor = None,
    mode: Mode = None,
    units: UnitsOption = Units.SI,
    form: FormatOption = Format.TABLE,
) -> None:
    """Give the factors, buckling mode, ABD matrix and ply strains of a layup.

    \b
    Example:
      plysweep analyze --layup "[±45_6/0_4/90_2/0_4/±45]s" --material graphite-epoxy \\
        --a "20 in" --b "5 in" --nx "1500 N/mm" --ny "400 N/mm"
    """
    from plysweep.api.single import read_layup, read_scenario
    from plysweep.solver.analysis import analyze_layup

    keywords = _keywords(context)
    plies, given = read_layup(keywords.pop("layup"), keywords)
    scenario = read_scenario(given)
    analysis = analyze_layup(scenario, plies)
    if form is Format.TABLE:
        from plysweep.cli.answers import print_views
        from plysweep.results.display import result_sections
        from plysweep.results.display.field_names import Display

        print_views(result_sections.of_analysis(scenario, analysis, Display.of(units)))
    else:
        print_record(analysis.to_dict(), form)
    _warn(analysis.warnings)


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        warn(warning)


def _keywords(context: typer.Context) -> dict[str, Any]:
    """The options of a command, as the keywords of the function of the same name."""
    from plysweep.campaign import read_materials

    given = {k: v for k, v in context.params.items() if k not in ("trace", "units", "form")}
    path, thickness, name = given.pop("materials"), given.pop("ply_thickness"), given["material"]
    defined = read_materials(path) if path else {}
    if name is None and len(defined) == 1:
        [name] = defined
    if name is not None and (name in defined or thickness):
        table = defined.get(name, {"base": name})
        given["material"] = {
            "name": name,
            **table,
            **({"ply_thickness": thickness} if thickness else {}),
        }
    given["cases"] = [_load_case(text) for text in given["cases"] or ()] or None
    return given


def _load_case(text: str) -> dict[str, str]:
    case = {}
    for part in text.replace(";", ",").split(","):
        key, equals, value = (word.strip() for word in part.partition("="))
        key = key.capitalize() if key.lower() in ("nx", "ny", "nxy") else key
        if not equals or key in case:
            raise InputError(
                f"--case {text!r}: cannot read {part.strip()!r}. Give each load once, like "
                '"Nx=900 N/mm, Ny=100 N/mm, Nxy=200 N/mm"'
            )
        case[key] = value
    return case
