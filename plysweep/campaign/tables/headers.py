"""What the header of a scenario table says: the key and the unit of each column."""

import re
from difflib import SequenceMatcher
from typing import NamedTuple

from plysweep.campaign.problems import show
from plysweep.campaign.spelling import nearest, one_edit_apart, squash
from plysweep.campaign.values.keys import KEYS, SYNONYMS
from plysweep.campaign.values.units import EVERYDAY, KINDS, load_kind, unit_size, wrong_unit
from plysweep.errors import InputError
from plysweep.scenario.inputs import INPUTS

# A table may have any column about layups, so only the very title counts, and only if it is wanted.
_TITLES = [*(key for key in KEYS if key != "layup"), "case"]
_NAMES = {squash(key): key for key in _TITLES} | {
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
_INNOCENT |= {"g23", "nu13", "nu21", "bucklingfactor", "bucklingloadfactor"}

_BRACKETED = re.compile(r"([^\[({]*)[\[({](.*)[\])}]")
_JOINT = re.compile(r" in (?=\S)|[ _,/:]+")
_ARITHMETIC = re.compile(r"^[-\u2212\u2013] ?\w|\w ?[*×·+] ?\w")  # -Nx is not Nx, nor a*b a/b
_LONGEST = 100
_ALIKE = 0.8  # the share of letters that two long names have in common

# Words after a key's name that leave it the same quantity.
_QUALIFIERS = {"ult", "ultimate", "applied", "design", "name", "panel"}
_NUMBERING = {"id", "no", "number"}  # these do so only for a case

# After a name and without brackets, b_rod and a_pt are names, though pint has such lengths.
_LENGTH_SUFFIX = re.compile(r'(?i)[kcdmuµμ]?m|\w*met(er|re)s?|microns?|thou|f(oo|ee)t|yd|["″”]')


class Column(NamedTuple):
    place: int
    title: str
    key: str
    unit: str  # "" if the cells must bring their own


class Miss(NamedTuple):
    """An unknown title that is too close to a key to be ignored."""

    title: str  # what was meant, in the user's unit; "" if no guess is safe


def kind_of(key: str) -> str | None:
    """The kind of the numbers in a column, if it holds numbers."""
    return INPUTS[key].kind if key in INPUTS else None


def _splits(title: str) -> list[tuple[str, str]]:
    """The ways to split a title into a name and a unit, longest name first."""
    title = re.sub(r"[ _,/]*(?:in )?%$", " [%]", " ".join(title.split()))
    if len(title) > _LONGEST:
        return []
    if bracketed := _BRACKETED.fullmatch(title):
        return [(bracketed[1].strip(), bracketed[2].strip())]
    splits = [(title[: joint.start()], title[joint.end() :]) for joint in _JOINT.finditer(title)]
    return [(title, ""), *reversed(splits)]


def _readings(title: str) -> list[tuple[str, str]]:
    """The same, with squashed names."""
    return [(squash(name), unit) for name, unit in _splits(title) if not _ARITHMETIC.search(name)]


def name_of(title: str) -> str:
    """A title without its unit."""
    splits = _splits(title)
    for name, unit in reversed(splits):
        if load_kind(unit) or unit.lower() in EVERYDAY:
            return name
    return splits[0][0] if splits else title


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
        if spelled is not None and not _is_odd_suffix(title, spelled, key):
            return Column(place, title, key, spelled)
        if _BRACKETED.fullmatch(" ".join(title.split())):
            if kind_of(key) is None:  # a remark, as in `edges (x0 y0 xa yb)`
                return Column(place, title, key, "")
            raise InputError(
                f"column {show(title)}: {wrong_unit(unit, kind_of(key) or '')}. If the column is "
                f"not {key}, name it in ignore_columns"
            )
    return None


def is_layup(title: str) -> bool:
    """With a remark in brackets, or without."""
    return any(name == "layup" for name, _ in _readings(title)[:1])


def _is_odd_suffix(title: str, unit: str, key: str) -> bool:
    if not unit or kind_of(key) != "length" or title.rstrip().endswith(tuple("])}")):
        return False
    return unit.lower().rstrip(".") not in EVERYDAY and not _LENGTH_SUFFIX.fullmatch(unit)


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


def near_miss(title: str, present: set[str]) -> Miss | None:
    """Whether an unknown title was probably meant for a key. `present` are the table's keys."""
    if {"a", "b"} <= present:
        present = present | {"aspect_ratio"}
    if any(name in _INNOCENT for name, _ in _readings(title)):
        return None
    close = False
    for name, rest, unit in _parts(title):
        squashed = squash(name)
        if squashed in ("t", "thickness", "s"):  # as likely the laminate's thickness, or a station
            continue
        known = _NAMES.get(squashed) or SYNONYMS.get(squashed)
        slip = None if known else nearest(name, [*_TITLES, "load_case"])
        key = known or _NAMES.get(squash(slip or "")) or _doubled_letter(squashed)
        if key is None or key not in _NAMES.values():
            close |= not rest and _is_near(squashed, unit)
            continue
        fits = spell_unit(unit, key) is not None and not _is_odd_suffix(title, unit, key)
        same = squash(rest) in _QUALIFIERS | (_NUMBERING if key == "case" else set())
        if key in present and (known or rest):  # then it is something else, like b flange
            if fits and not rest:
                return None
        elif fits and (same or not rest) and not _ARITHMETIC.search(name):
            return Miss(f"{key} [{spell_unit(unit, key) or unit}]" if unit else key)
        elif known:
            close |= kind_of(key) in KINDS or key in ("plies", "case") or not (rest or unit)
    return Miss("") if close else None


def _doubled_letter(name: str) -> str | None:
    """The key that is left when a letter that was typed twice is typed once: Nxyy, Xtt."""
    single = re.sub(r"([a-z])\1", r"\1", name)
    return _NAMES.get(single) if len(single) > 1 else None


def _parts(title: str) -> list[tuple[str, str, str]]:
    """The ways to split a title into a name, further words and a unit, longest name first."""
    splits = _splits(title)
    if len(splits) == 1 and splits[0][1]:
        return [(name, rest, splits[0][1]) for name, rest in _splits(splits[0][0])]
    whole = [(name, "", unit) for name, unit in splits]
    return whole + [(name, rest, "") for name, rest in splits if rest]


def _is_near(name: str, unit: str) -> bool:
    """Whether this is much like a key, yet may be another quantity: max_fraction, G21 [GPa]."""
    for known, key in _NAMES.items():
        if len(known) >= 8 and SequenceMatcher(None, name, known).ratio() > _ALIKE:
            return True
        if len(name) > 1 and name[0] == known[0] and one_edit_apart(name, known):
            spelled = spell_unit(unit, key)
            if spelled or (spelled == "" and len(known) > 4):
                return True
    return False
