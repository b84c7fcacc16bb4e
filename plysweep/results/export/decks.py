"""Laminates as finite-element input: Nastran's PCOMP with MAT8, and Abaqus's composite shell."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from plysweep import __version__
from plysweep.errors import InputError
from plysweep.laminate import failure
from plysweep.laminate.failure import max_strain
from plysweep.laminate.materials import MPA_PER_PSI, Material, transverse_moduli
from plysweep.results.display.cell_text import printable
from plysweep.results.display.plain_text import plain
from plysweep.results.display.table_layout import fold
from plysweep.scenario.cautions import shortfall
from plysweep.scenario.fields import Result


class DeckUnits(NamedTuple):
    """A consistent set of units, and what one mm, MPa and kg/m³ come to in it."""

    statement: str
    length: float
    stress: float
    density: float


DECK_UNITS = {
    "si": DeckUnits("mm, N, MPa, tonne/mm^3", 1.0, 1.0, 1e-12),
    "si-m": DeckUnits("m, N, Pa, kg/m^3", 1e-3, 1e6, 1.0),
    "us": DeckUnits(
        "in, lbf, psi, lbf s^2/in^4", 1 / 25.4, 1 / MPA_PER_PSI, 645.16e-12 / MPA_PER_PSI
    ),
}
ABAQUS_PLACES = {
    "whole": "Before the first step of a model that has no parts. For a file from Abaqus/CAE, "
    "export the formats abaqus-sections and abaqus-materials instead.",
    "sections": "Inside the part, just before its End Part line, in place of its own sections. "
    "The format abaqus-materials has the plies.",
    "materials": "After the End Assembly line, and before the first step.",
}

Laminates = Iterable[tuple[Result, Material]]


def deck_units(name: str) -> DeckUnits:
    if (units := DECK_UNITS.get(str(name).lower())) is None:
        raise InputError(f"units must be one of {', '.join(DECK_UNITS)}, not {name!r}.")
    return units


def nastran(
    laminates: Laminates, units: DeckUnits, ply_ids: Sequence[Sequence[int]] = ()
) -> Iterator[str]:
    """Lines of bulk data, in large fields, to INCLUDE in a model. Ids count from 1.

    With each laminate's global `ply_ids`, the cards are PCOMPG.
    """
    yield "$ pyNastran: punch=True"
    yield from preamble("$", units)
    numbers: dict[tuple[Material, bool], int] = {}
    for number, (result, ply) in enumerate(laminates, start=1):
        key = (ply, result.criterion == "max-strain")
        if key not in numbers:
            numbers[key] = len(numbers) + 1
            yield from describe_material("$", result, ply)
            yield from _card("MAT8", [numbers[key], *_mat8(*key, units)])
        yield from description("$", result)
        fields: list[int | float | str | None] = [number, *[None] * 7]
        for place, angle in enumerate(result.ply_angles or ()):
            own = (numbers[key], ply_thickness(ply, units), float(angle), "YES")
            fields += (ply_ids[number - 1][place], *own, None, None, None) if ply_ids else own
        yield from _card("PCOMPG" if ply_ids else "PCOMP", fields)


def _mat8(ply: Material, by_strain: bool, units: DeckUnits) -> list[float | None]:
    """The fields after the id. Allowables that the ply lacks stay blank."""
    density = ply.density * units.density if ply.density else None
    fields: list[float | None] = [*lamina(ply, units), density, None, None, None]
    no_strengths = failure.missing(ply, "tsai-wu")
    if (by_strain or no_strengths) and ply.strain_limits:
        return [*fields, *max_strain.limits(ply)[0], None, None, 1.0]
    if no_strengths:
        return fields
    xt, xc, yt, yc, s = _strengths(ply, units)
    f12 = ply.tsai_wu_interaction / math.sqrt(xt * xc * yt * yc)
    return [*fields, xt, xc, yt, yc, s, None, f12]


def _card(name: str, fields: Sequence[int | float | str | None]) -> Iterator[str]:
    """Large-field lines come in pairs of four fields each."""
    texts = [real(f) if isinstance(f, float) else "" if f is None else str(f) for f in fields]
    texts += [""] * (-len(texts) % 8)
    for start in range(0, len(texts), 4):
        lead = "*" if start else f"{name}*"
        yield (f"{lead:<8}" + "".join(f"{text:>16}" for text in texts[start : start + 4])).rstrip()


def real(value: float) -> str:
    """At most 16 characters, with the decimal point that tells Nastran it is no integer."""
    mantissa, e, exponent = f"{value + 0.0:.10G}".partition("E")
    return f"{mantissa}{'' if '.' in mantissa else '.'}{e}{exponent}"


def abaqus(laminates: Laminates, units: DeckUnits, part: str = "whole") -> Iterator[str]:
    """Lines of an input file, with a section for each element set PANEL-1, PANEL-2 and so on.

    Where a model has parts, sections belong in a part and materials outside it, so `part` can ask
    for either alone. Materials are then named by id, so that files written apart agree.
    """
    yield from preamble("**", units)
    yield from comment("**", "include", ABAQUS_PLACES[part])
    if part != "materials":
        yield from ("*ORIENTATION, NAME=PLYSWEEP", "1., 0., 0., 0., 1., 0.", "3, 0.")
    names: dict[tuple[Material, bool], str] = {}
    for number, (result, ply) in enumerate(laminates, start=1):
        key = (ply, result.criterion == "hashin")
        if key not in names:
            suffix = len(names) + 1 if part == "whole" else result.material_id[:10].upper()
            names[key] = f"PLY-{suffix}{'-HASHIN' * key[1]}"
            if part != "sections":
                yield from describe_material("**", result, ply)
                yield from _abaqus_material(names[key], *key, units)
        if part != "materials":
            yield from description("**", result)
            yield f"*SHELL SECTION, ELSET=PANEL-{number}, COMPOSITE, ORIENTATION=PLYSWEEP"
            thickness = real(ply_thickness(ply, units))
            for angle in result.ply_angles or ():
                yield f"{thickness}, 3, {names[key]}, {real(angle)}"


DECKS: dict[str, Callable[[Laminates, DeckUnits], Iterator[str]]] = {
    "nastran": nastran,
    "abaqus": abaqus,
    "abaqus-sections": partial(abaqus, part="sections"),
    "abaqus-materials": partial(abaqus, part="materials"),
}


def _abaqus_material(name: str, ply: Material, hashin: bool, units: DeckUnits) -> Iterator[str]:
    tables = {"ELASTIC, TYPE=LAMINA": lamina(ply, units)}
    if not failure.missing(ply, "tsai-wu"):
        xt, xc, yt, yc, s = _strengths(ply, units)
        tables["FAIL STRESS"] = [xt, -xc, yt, -yc, s, ply.tsai_wu_interaction]
    if ply.strain_limits:
        xt, xc, yt, yc, s = (limit or 0.0 for limit in max_strain.limits(ply)[0])
        tables["FAIL STRAIN"] = [xt, -xc, yt, -yc, s]
    if hashin:  # α = 1 is the criterion of 1980; with no damage evolution it only gives output
        strengths = _strengths(ply, units)
        tables["DAMAGE INITIATION, CRITERION=HASHIN, ALPHA=1."] = [*strengths, strengths[3] / 2]
    if ply.density:
        tables["DENSITY"] = [ply.density * units.density]
    yield f"*MATERIAL, NAME={name}"
    for keyword, values in tables.items():
        yield f"*{keyword}"
        yield ", ".join(map(real, values))


def lamina(ply: Material, units: DeckUnits) -> list[float]:
    """E1, E2, ν12, G12, G13 and G23."""
    across = transverse_moduli(replace(ply, woven=False))  # a deck has a cloth as it really is
    e1, e2, *shear = (m * units.stress for m in (ply.E1, ply.E2, ply.G12, *across))
    return [e1, e2, float(ply.nu12), *shear]


def assumed_moduli(ply: Material) -> str | None:
    """Which of the transverse shear moduli the material does not give."""
    rules = {"G13": "G13 = G12", "G23": "G23 = the lesser of G12 and E2 / 3"}
    assumed = " and ".join(rule for name, rule in rules.items() if not getattr(ply, name))
    if not assumed:
        return None
    return f"The deck assumes {assumed}. Give the material your own where transverse shear matters."


def describe_material(mark: str, result: Result, ply: Material) -> list[str]:
    return comment(mark, "material", result.material) + comment(mark, "note", assumed_moduli(ply))


def ply_thickness(ply: Material, units: DeckUnits) -> float:
    assert ply.ply_thickness, "a solved scenario has a ply thickness"
    return ply.ply_thickness * units.length


def _strengths(ply: Material, units: DeckUnits) -> list[float]:
    return [getattr(ply, name) * units.stress for name in ("Xt", "Xc", "Yt", "Yc", "S")]


def preamble(mark: str, units: DeckUnits) -> Iterator[str]:
    yield f"{mark} Written by plysweep {__version__}"
    yield f"{mark} Units: {units.statement}"
    yield f"{mark} Ply angles are in degrees from the plate's x axis, along side a."
    yield f"{mark} Allowables carry no safety factor."


def description(mark: str, result: Result) -> Iterator[str]:
    yield mark
    factor = "none" if result.load_factor is None else f"{result.load_factor:.6g}"
    yield f"{mark} result: {result.id}, {result.status}, load factor {factor}"
    yield from comment(mark, "campaign", result.campaign)
    yield from comment(mark, "label", result.label)
    yield from comment(mark, "governing case", result.governing_case)
    yield from comment(mark, "layup", result.layup)
    if result.criterion in ("hashin", "puck"):
        yield from comment(mark, "criterion", result.criterion)
    yield from comment(mark, "broken rules", result.broken_rules)
    for warning in dict.fromkeys([shortfall(result), *result.warnings]):
        yield from comment(mark, "warning", warning)


def comment(mark: str, topic: str, text: str | None) -> list[str]:
    """Printable ASCII in 72 columns, each line led by our own words: no text becomes a card."""
    lead = f"{mark} {topic}: "
    return [lead + line for line in fold(plain(printable(text or "")), 72 - len(lead)) if line]
