"""What the header of a scenario table says: the key and the unit of each column."""

import re
from difflib import SequenceMatcher
from typing import NamedTuple

from plysweep.campaign.keys import KEYS, SYNONYMS
from plysweep.campaign.problems import show, squash
from plysweep.campaign.units import KINDS, unit_size, wrong_unit
from plysweep.errors import InputError

_NAMES = {squash(key): key for key in [*KEYS, "case"]} | {
    "fx": "Nx",
    "fy": "Ny",
    "fxy": "Nxy",
    "nxx": "Nx",
    "nyy": "Ny",
    "ab": "aspect_ratio",
    "nynx": "load_ratio",
    "loadcase": "case",
}

# Everyday columns that happen to lie one letter from a key.
_INNOCENT = {"node", "model", "code", "made", "mod", "base", "date", "fz", "e3", "e33", "g13"}
_INNOCENT |= {"g23", "nu13", "nu21"}

_BRACKETED = re.compile(r"([^\[({]*)[\[({](.*)[\])}]")
_JOINT = re.compile(r" in (?=\S)|[ _,/:]+")
_LONGEST = 100


class Column(NamedTuple):
    place: int
    title: str
    key: str
    unit: str  # "" if the cells must bring their own


def kind_of(key: str) -> str | None:
    """The kind of the numbers in a column, if it holds numbers."""
    lists = {"strain_limits": "strain", "angles": "angle", "outer": "angle", "mode": "count"}
    return lists.get(key) or (KEYS[key].kind if key in KEYS else None)


def _readings(title: str) -> list[tuple[str, str]]:
    """The ways to split a title into a squashed name and a unit, longest name first."""
    title = " ".join(title.split())
    if len(title) > _LONGEST:
        return []
    if bracketed := _BRACKETED.fullmatch(title):
        return [(squash(bracketed[1]), bracketed[2].strip())]
    splits = [(title[: joint.start()], title[joint.end() :]) for joint in _JOINT.finditer(title)]
    return [(squash(name), unit) for name, unit in [(title, ""), *reversed(splits)]]


def looks_known(title: str) -> bool:
    """Whether a cell could be a known column's title. Quick, since it finds the header row."""
    readings = _readings(title)
    return any(name in _NAMES and len(unit.split()) <= 1 for name, unit in readings)


def read_title(place: int, title: str) -> Column | None:
    """The column that a title names; None if it is not one of ours."""
    for name, unit in _readings(title):
        key = _NAMES.get(name)
        if key is None:
            continue
        spelled = spell_unit(unit, key)
        if spelled is not None:
            return Column(place, title, key, spelled)
        if _BRACKETED.fullmatch(" ".join(title.split())):
            if kind_of(key) is None:  # a remark, as in `edges (x0 y0 xa yb)`
                return Column(place, title, key, "")
            raise InputError(f"column {show(title)}: {wrong_unit(unit, kind_of(key) or '')}")
    return None


def spell_unit(unit: str, key: str) -> str | None:
    """A header's unit as a cell would have it, or None if it is no unit for this key."""
    kind = kind_of(key)
    unit = unit.strip("[](){} ")
    if unit in ("", "-", "–"):
        return ""
    if kind is None:
        return None
    for spelling in (unit, re.sub("_(?:per_)?", "/", unit)):
        if unit_size(spelling, kind) is not None:
            return "" if kind in ("count", "angle") or spelling == "1" else spelling
    return None


def near_miss(title: str, present: set[str]) -> str | None:
    """The key that an unknown title was probably meant to be. `present` are the table's keys."""
    if {"a", "b"} <= present:
        present = present | {"aspect_ratio"}
    readings = _readings(title)
    for name, unit in readings:
        if name in _INNOCENT:
            return None
        if near := [key for known, key in _NAMES.items() if _is_slip(name, unit, known, key)]:
            return min(near, key=lambda key: key in present)
    for name, rest in [*readings, *_readings(re.split(r"[\[({]", title)[0])]:
        meant = _NAMES.get(name) or SYNONYMS.get(name, "")
        if meant in _NAMES.values() and meant not in present and _may_be(name, rest, meant):
            return meant
    return None


def _may_be(name: str, rest: str, key: str) -> bool:
    """Whether a title that starts with a key's name or synonym, like `Ny ult`, may stand for it."""
    if name in ("t", "thickness", "s"):  # as likely the laminate's thickness, or a station
        return False
    return not rest or kind_of(key) in KINDS or key in ("plies", "case")


def _is_slip(name: str, unit: str, known: str, key: str) -> bool:
    kind = kind_of(key)
    if len(known) >= 8 and name != known and SequenceMatcher(None, name, known).ratio() > 0.85:
        return True
    if name == known or not _one_edit_apart(name, known):
        return False
    if len(known) >= 4:
        return not unit or spell_unit(unit, key) is not None
    # Most short names are one edit from a short key: Mx, Qx, No, t, x.
    if kind == "line_load":
        has_unit = bool(spell_unit(unit, key))
        return name[0] == known[0] and (has_unit or not name[1:].strip("xyz")) and len(name) > 1
    return len(name) > 1 and name[0] == known[0] and bool(spell_unit(unit, key))


def _one_edit_apart(first: str, second: str) -> bool:
    """One letter added, dropped or changed, or two neighbours swapped."""
    while first and second and first[0] == second[0]:
        first, second = first[1:], second[1:]
    swapped = first[1::-1] + first[2:]
    return second in (first[1:], swapped) or second[1:] in (first, first[1:])
