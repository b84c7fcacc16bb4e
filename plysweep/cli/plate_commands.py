"""`optimize` and `analyze`: one scenario, with no database."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import typer

from plysweep.api.keywords import AnalyzeKeywords, OptimizeKeywords, describe
from plysweep.cli.answers import print_views, reading
from plysweep.cli.flag_advice import advising_flags, flag, in_flags
from plysweep.cli.options import DatabaseOption, Format, FormatOption, Units, UnitsOption, gathering
from plysweep.cli.output import note, print_record, print_text, warn
from plysweep.errors import InputError
from plysweep.results.report.convention import Convention
from plysweep.results.report.section import Section
from plysweep.scenario.inputs import INPUTS

app = typer.Typer()

_SECTIONS = ("", "geometry", "load", "layup", "analysis")
_METAVARS = {"length": "LENGTH", "line_load": "LOAD", "count": "COUNT", "angle": "DEGREES"}


def _option(kind: Any, metavar: str, text: str, *flags: str) -> Any:
    return Annotated[kind | None, typer.Option(*flags, metavar=metavar, help=text)]


def _options(keywords: type) -> dict[str, Any]:
    """A flag for each keyword of the Python function, and those that only a command needs."""
    options = {}
    keys = [key for key in get_type_hints(keywords) if key in INPUTS]
    for key in sorted(keys, key=lambda key: _SECTIONS.index(INPUTS[key].section)):
        kind, flags = INPUTS[key].kind, dict.fromkeys([flag(key).lower(), flag(key)])
        metavar = (
            "LIST" if INPUTS[key].is_list else _METAVARS.get(kind, "NUMBER") if kind else "TEXT"
        )
        options[key] = _option(str, metavar, describe(key), *flags)
    case = 'One of several load cases: "name=gust, Nx=900 N/mm, Nxy=200 N/mm".'
    return options | {
        "cases": _option(list[str], "LOADS", case, "--case"),
        "materials": _option(Path, "FILE", "A campaign file with [materials].", "--materials"),
        "ply_thickness": _option(str, "LENGTH", "In place of the material's.", "--ply-thickness"),
    }


@app.command()
@gathering(_options(OptimizeKeywords), first=True)
@advising_flags()
def optimize(
    given: dict[str, Any],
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
    from plysweep.api.one_plate import optimize_scenario, read_scenario

    scenario = read_scenario(_keywords(given))
    result = optimize_scenario(scenario)
    if trace:
        from plysweep.solver.solving import explain

        say = print if form is Format.TABLE else note
        say("\n".join([*explain(scenario), ""]))
    if form is not Format.TABLE:
        for warning in result.warnings:
            warn(in_flags(warning))
        print_record(result.to_dict(), form)
        return

    from plysweep.results.display import result_sections
    from plysweep.solver.analysis import analyze_layup

    analysis = analyze_layup(scenario, result.ply_angles) if result.ply_angles else None
    _print(result_sections.of_optimum(scenario, result, analysis, _convention(given, units)))
    if analysis is None:
        print_text(in_flags(f"{result.status}: {result.message}"))
    else:
        for warning in analysis.warnings:
            warn(in_flags(warning))


@app.command()
@gathering(_options(AnalyzeKeywords), first=True)
@advising_flags()
def analyze(
    given: dict[str, Any],
    layup: Annotated[
        str, typer.Option(metavar="TEXT", help='A symmetric layup, such as "[±45/0_2/90]2s".')
    ],
    result_id: Annotated[
        str | None,
        typer.Option("--id", metavar="ID", help="Take the plate and loads of this stored result."),
    ] = None,
    db: DatabaseOption = None,
    units: UnitsOption = Units.SI,
    form: FormatOption = Format.TABLE,
) -> None:
    """Give a layup's factors, buckling mode, ABD and ply strains.

    \b
    Example:
      plysweep analyze --layup "[±45_6/0_4/90_2/0_4/±45]s" --material graphite-epoxy \\
        --a "20 in" --b "5 in" --nx "1500 N/mm" --ny "400 N/mm"
      plysweep analyze --id 3fa9c1d2 --layup "[±45/0/90]6s" --theory refined
    """
    from plysweep.api.one_plate import read_scenario
    from plysweep.campaign.one_scenario import analysis_keywords
    from plysweep.solver.analysis import analyze_layup

    if result_id is not None:
        with reading(db, units, form) as reader:
            scenario = reader.with_layup(result_id, layup, _keywords(given))
    elif db is not None:
        raise InputError("--db is where --id looks. Give an id, or leave it out")
    else:
        scenario = read_scenario(analysis_keywords(layup, _keywords(given)))
    analysis = analyze_layup(scenario, scenario.given_plies)
    if form is Format.TABLE:
        from plysweep.results.display import result_sections

        _print(result_sections.of_analysis(scenario, analysis, _convention(given, units)))
    else:
        print_record(analysis.to_dict(), form)
    for warning in analysis.warnings:
        warn(in_flags(warning))


def _print(sections: list[Section]) -> None:
    def reworded(row: Sequence[Any]) -> Sequence[Any]:
        return (row[0], in_flags(row[1])) if len(row) == 2 and row[0] == "verdict" else row

    print_views([each._replace(sources=list(map(reworded, each.sources))) for each in sections])


def _convention(given: dict[str, Any], units: Units) -> Convention:
    return Convention.of(given["sign"], {}).in_units(units)


def _keywords(given: dict[str, Any]) -> dict[str, Any]:
    """The options of a command, as the keywords of the function of the same name."""
    from plysweep.campaign import read_materials
    from plysweep.campaign.ply_definitions import find_name
    from plysweep.campaign.spelling import squash
    from plysweep.laminate.materials import BUILT_IN

    path, thickness, name = given.pop("materials"), given.pop("ply_thickness"), given["material"]
    defined = read_materials(path) if path else {}
    if name is None and len(defined) == 1:
        [name] = defined
    if name is None and (path or thickness):
        raise InputError("material is missing. --materials and --ply-thickness need --material too")
    if defined:  # the file's own ply wins, however its name is spelled
        redefined = set(map(squash, defined))
        others = {each: None for each in BUILT_IN if squash(each) not in redefined}
        name = find_name(name, defined | others, "material")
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
