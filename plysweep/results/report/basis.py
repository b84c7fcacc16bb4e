"""What a result rests on: the ply, the rules, the theory, and all that the model assumes."""

from dataclasses import replace
from typing import Any

from plysweep.laminate.buckling.loads import MAX_TENSION
from plysweep.laminate.cloth import cloth_assumption
from plysweep.laminate.failure import CRITERIA, cloth_allowance
from plysweep.laminate.materials import (
    BUILT_IN,
    PROPERTIES,
    Material,
    transverse_moduli,
)
from plysweep.limits import MAX_RITZ_ASPECT_RATIO
from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import Display, plain_title
from plysweep.results.report.section import Facts, Section, facts
from plysweep.scenario.inputs import INPUTS, Scenario

_ASSUMED = {"G13": "G12", "G23": "the lesser of G12 and E2 / 3"}
_SUPPORTS = {
    "hard": "a simple support is hard: it holds the deflection, and the rotation along the edge",
    "soft": "a simple support is soft: it holds the deflection alone",
}

WOVEN = (
    "A ply's angle, and the lamination parameters, are those of its warp. Half of a ply counts "
    "towards each of its two directions in min_fraction."
)

ASSUMPTIONS = {
    "margins": (
        "A factor is the multiple of a case's loads at which the panel fails, divided by a safety "
        "factor: the buckling safety factor for buckling, and the safety factor for strength. "
        "Neither divides the other's factor, and the loads are used as given. A margin of safety "
        "is its factor less 1. Where there is a classical buckling factor, the margin takes the "
        "lesser of that and the refined one."
    ),
    "plate": (
        "Flat, rectangular and of one symmetric laminate, with no cut-out, stiffener, ply drop or "
        "joint. An edge is simply supported (S), clamped (C) or free (F) along its whole length."
    ),
    "axes": (
        "x runs along side a, and is the 0° direction. Ply angles turn from x towards y. "
        "A positive Nxy stretches the +45° fibres."
    ),
    "loads": (
        "In the plane and uniform, with no pressure, bending, heat or moisture. Each case acts "
        "alone, and its loads grow together."
    ),
    "buckling": (
        "Linear bifurcation of a perfect plate, with no imperfection and no strength after it. "
        "The refined theory is first-order shear deformation, with D16, D26, a shear correction "
        "of 5/6 and shear crimping. The classical theory neglects all of these. The Ritz method "
        f"counts tension up to {MAX_TENSION:g} times the compression. To check a classical result, "
        f"a longer plate is cut to {MAX_RITZ_ASPECT_RATIO:g} times its width."
    ),
    "strength": (
        "First-ply failure of linear elastic plies, under the strains of the unbuckled plate. "
        "Curing stresses, delamination, notches, impact damage, fatigue and the environment count "
        "only as far as the allowables include them."
    ),
}


def assumptions() -> Section:
    return facts("Definitions and assumptions", ASSUMPTIONS, "Assumptions")


def basis_key(scenario: Scenario) -> tuple[Any, ...]:
    """Scenarios with one key have one basis."""
    ply, settings = scenario.material, scenario.settings._replace(layup=None)
    return ply, ply.name, ply.source, scenario.plies is None, scenario.rules, settings


def basis(scenario: Scenario, display: Display) -> list[Section]:
    """The sections that panels of one material, rules and settings share."""
    ply, settings = scenario.material, scenario.settings
    criterion = " ".join((CRITERIA[settings.criterion].__doc__ or "").split("\n\n")[0].split())
    said = {
        "criterion": f"{settings.criterion}. {criterion}",
        "simple support": f"in the refined theory, {_SUPPORTS[settings.simple_support]}",
    }
    given = options(scenario, display) | {"plies": "as given" if scenario.plies else "minimum"}
    given.pop(plain_title("given_layup"), None)  # each panel has its own
    for key in ("safety_factor", "buckling_safety_factor"):
        said[plain_title(key)] = f"{given[plain_title(key)]}. {INPUTS[key].help}."
    notes = [f"Source: {cell(ply.source)}."] if ply.source else []
    if any(ply.source.startswith((each.source, each.name)) for each in BUILT_IN.values()):
        notes.append("The properties of a built-in ply are typical values, not design allowables.")
    if ply.woven:
        notes += filter(None, [WOVEN, cloth_assumption(ply, settings.criterion)])
    stated = ply.stated() | {key: getattr(ply, key) for key in _read_by(scenario)} | transverse(ply)
    rows = [
        (f"{key}, {item}" if item else key, *_shown(key, value, display), _meaning(ply, key))
        for key, each in PROPERTIES.items()
        if stated.get(key) is not None
        for item, value in zip(each.items or [""], _items(stated[key]), strict=True)
    ]
    caption = f"Ply properties and allowables of {cell(ply.name)}"
    headers, scope = ("property", "value", "unit", "meaning"), ("material", ply.name)
    return [
        Section("Materials", caption, headers, rows, notes, scope),
        facts("Rules and theory", given | said, "Rules and theory"),
    ]


def options(scenario: Scenario, display: Display, searched: bool = True) -> Facts:
    """Every rule and setting, defaults too. Those of the search are left out if there was none."""
    given = {"plies": scenario.plies, **scenario.rules._asdict(), **scenario.settings._asdict()}
    given |= {"plies": scenario.plies or "minimum", "angles": scenario.rules.angles or "auto"}
    return {
        plain_title(INPUTS[key].column): display.text(INPUTS[key].column, value)
        for key, value in given.items()
        if (value not in (None, ()) or INPUTS[key].default)
        and (searched or not INPUTS[key].of_search)
    }


def transverse(ply: Material) -> dict[str, float]:
    return dict(zip(_ASSUMED, transverse_moduli(replace(ply, woven=False)), strict=True))


def transverse_text(ply: Material, display: Display) -> str:
    """G13 and G23, and whether each is assumed."""
    said = []
    for key, value in transverse(ply).items():
        origin = "given" if getattr(ply, key) == value else "assumed"
        said.append(f"{key} = {display.text(key, value)} ({origin})")
    return ", ".join(said)


def allowables(scenario: Scenario, display: Display) -> str:
    """In a line, what the scenario's criterion reads of its ply."""
    said = []
    for key in _read_by(scenario):
        if (value := getattr(scenario.material, key)) is not None:
            named = zip(PROPERTIES[key].items, _items(value), strict=False)
            items = ", ".join(f"{cell(each)} ({name})" for name, each in named)
            said.append(f"{plain_title(key)} {items or display.text(key, value)}")
    if scenario.material.woven and said:
        allowance = cloth_allowance(scenario.material, scenario.settings.criterion)
        said.append(f"as cloth, the worse of the warp either way, ÷ {allowance:.6g}")
    return "; ".join(said)


def _read_by(scenario: Scenario) -> tuple[str, ...]:
    criterion = CRITERIA[scenario.settings.criterion]
    return (*criterion.NEEDS, *criterion.ALSO_READS)


def _items(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def _shown(key: str, value: Any, display: Display) -> tuple[Any, str | None]:
    unit, size = display.unit(PROPERTIES[key].unit)
    return (value / size, unit) if unit else (value, None)


def _meaning(ply: Material, key: str) -> str:
    if ply.woven and key in _ASSUMED and getattr(ply, key) != transverse(ply)[key]:
        return "ASSUMED to be the lesser of G13 and G23, as given or by default"
    if key in _ASSUMED and getattr(ply, key) is None:
        return f"ASSUMED to be {_ASSUMED[key]}, as the ply gives none"
    return PROPERTIES[key].help.split(";")[0]
