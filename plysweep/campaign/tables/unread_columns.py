"""The columns of a scenario table that are not read. None may hide a load or a misspelt key."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from plysweep import limits
from plysweep.campaign.problems import Problems, show, some
from plysweep.campaign.spelling import squash, words
from plysweep.campaign.tables.headers import looks_known, name_of, near_miss
from plysweep.campaign.tables.sheets import Sheet
from plysweep.campaign.tables.workbook import Cell
from plysweep.campaign.values.numerals import split_number, starts_with_number
from plysweep.campaign.values.units import load_kind
from plysweep.errors import InputError

# Forces, moments, stresses and temperature steps, in textbooks and in finite-element output.
_AXES = r"(?:[xyz]{1,2}|[1-3]{1,2}|6)"
_SYMBOL = re.compile(
    rf"(?:[nmqfsστ]|[bt]m|sig(?:ma)?|tau){_AXES}|[ptv][xyz]{{1,2}}"
    r"|n[st]|[mq]t|s[fm][1-6]|[qpστ]|(?:delta|δ)t"
)
_LOAD_WORD = re.compile(
    r"load(?:s|ing)?|forces?|moments?|shear|pressures?|torque|torsion|bending|flux|flow|thrust"
    r"|stress(?:es)?|sigma|tau|compression|tension|axial|hoop|membrane|resultants?|\w*(?:kraft|moment)"
)
# With one of these, such a word tells something about a load, and is none itself.
_ABOUT_WORD = re.compile(
    r"id|no|nr|number|case|subcase|step|set|name|type|factor|ratio|index|margin|rf|ms|mos|path"
    r"|modulus|strength|stiffness|strain|inertia|report|rev|revision|issue|check|checked"
)
_PROPERTY = re.compile(
    r"[eg] ?(?:[xyzlts]{1,2}|[1-3]{1,2})?\b|(?:[xyz] ?[tc]|f ?[1-3]{0,2} ?[tcs]u?|s ?[1-3]3)$"
    r"|.*\b(?:modulus|strength|allowable|ilss|ohc|oht|cai)\b"
)
_NO_LOAD_UNITS = ("mm", "cm", "m", "in", "ft", "deg", "°", "s", "Hz")
_OTHER_NUMBER = re.compile(r"=|#[A-Z]|[(±<>~≈] ?[-0.,]*[1-9]")  # =A1, #REF!, (50), ±50
_NOTHING = ("", "-", "–", "—", "n/a", "na", "none")
_ANY_MARK = {".": "decimal", ",": "decimal"}  # enough to tell zero from other numbers


@dataclass
class Unread:
    """One such column, and what its cells have shown so far."""

    place: int
    title: str
    above: str = ""  # the cell over the title
    unit: str = ""  # of a load, if a cell or a row of units has one
    has_number: bool = False  # other than zero, or a formula that may give one
    has_text: bool = False

    def see(self, cell: Cell) -> None:
        text = str(cell)
        if isinstance(cell, int | float):
            self.has_number |= cell != 0
        elif self.has_number and text[-1].isdigit() and "/" not in text:
            pass  # it has no unit, so there is nothing more to learn
        elif _OTHER_NUMBER.match(text):
            self.has_number = True
        elif starts_with_number(text):
            try:
                number, unit = split_number(text, "", _ANY_MARK)
            except InputError:
                self.has_text = True
                return
            self.has_number |= number != 0
            self.unit = unit if load_kind(unit) else self.unit
        elif not (self.has_number or self.has_text) and load_kind(text.strip("[]()")):
            self.unit = text.strip("[]()")
        else:
            self.has_text |= text.casefold() not in _NOTHING

    def looks_like_a_load(self) -> bool:
        """Or like a moment, by its unit or its name. Without a unit, mere text is a remark."""
        title = self.title or self.above
        name = " ".join(words(name_of(title)))
        for unit in [self.unit, *_units_in(title)]:
            kind = load_kind(unit)
            if kind == "stress" and _PROPERTY.match(name):
                return False
            weight = "lb" in unit.lower() and re.search("mass|weight|wt", name)
            if kind and not weight:
                return True
            if f"[{unit}]" in title.replace("(", "[").replace(")", "]") and unit in _NO_LOAD_UNITS:
                return False
        return (self.has_number or not self.has_text) and _named_like_a_load(name_of(title))

    def __str__(self) -> str:
        return show(self.title) if self.title else f"{letter(self.place)} (it has no title)"


class UnreadColumns:
    """Watches every cell of a table that is not at one of the places that are read."""

    def __init__(self, sheet: Sheet, read: set[int]) -> None:
        self.titles, self.read = sheet.header[1], read
        self.above = sheet.above[-1][1] if sheet.above else []
        self.columns: list[Unread] = []
        self.width = 0
        self.see([""] * len(self.titles))

    def see(self, row: list[Cell]) -> None:
        for place in range(self.width, len(row)):
            self.width = place + 1
            if place not in self.read:
                heads = (self.titles, self.above)
                title, above = (str(head[place]) if place < len(head) else "" for head in heads)
                self.columns.append(Unread(place, title, above))
        for column in self.columns:
            if column.place < len(row) and row[column.place] != "":
                column.see(row[column.place])


def letter(place: int) -> str:
    """What a spreadsheet calls a column."""
    return (letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def _units_in(title: str) -> list[str]:
    """What may be a unit: anything in brackets, and each tail of the title."""
    tails = [title[joint.end() :] for joint in re.finditer(r"[ _,/:\n]+", title[:200])]
    bracketed = re.findall(r"[\[({]([^\[\](){}]*)", title)
    return bracketed or tails


def _named_like_a_load(name: str) -> bool:
    parts = words(name)
    if any(map(_ABOUT_WORD.fullmatch, parts)):
        return False
    pairs = map("".join, pairwise(parts))  # M_x, and N11
    symbols = [*parts, *pairs] if len(parts) > 1 else parts
    symbols = [each for each in symbols if len(each) > 1 or len(parts) == 1]
    return (
        name.strip() in ("M", "F", "dT")
        or any(_SYMBOL.fullmatch(each) for each in symbols)
        or any(map(_LOAD_WORD.fullmatch, parts))
    )


def named_places(
    names: Sequence[str], titles: list[str], table: str, problems: Problems
) -> set[int]:
    """The columns that `ignore_columns` names. An exact name does not reach its look-alikes."""
    places: set[int] = set()
    beyond = {letter(place): place for place in range(len(titles), limits.MAX_TABLE_COLUMNS)}
    for name in filter(None, names):
        loose = squash(name) or name
        tiers = (
            [title == name for title in titles],
            [name_of(title) == name for title in titles],
            [not title and letter(place) == name for place, title in enumerate(titles)],
            [loose in (squash(title), squash(name_of(title))) for title in titles],
        )
        found = {place for place, match in enumerate(next(filter(any, tiers), [])) if match}
        found |= {beyond[name]} if name in beyond else set()
        if not found:
            problems.warn(f"ignore_columns: {table} has no column {show(name)}.")
        places |= found
    return places


def check_unread(columns: list[Unread], present: set[str], where: str, problems: Problems) -> None:
    """Refuse the columns that would change the answer if they were read. `present` are the keys."""
    for column in columns:
        name = name_of(column.title) or column.title or letter(column.place)
        listed = json.dumps([name], ensure_ascii=False)
        ignore = f"name it at the top of the campaign file: ignore_columns = {listed}"
        miss = near_miss(column.title, present)
        if miss and miss.title:
            problem = f"is not known. Did you mean {miss.title!r}? If not, {ignore}"
        elif column.looks_like_a_load():
            if not (column.has_number or column.has_text):
                continue
            problem = (
                "looks like a load or a moment, and would be left out: only Nx, Ny and Nxy, as "
                "forces per length, are analysed. If it is one of those, rename it and keep its "
                f"unit. To go on without it, {ignore}"
            )
        elif miss:
            problem = f"is not known, but is close to a key. Correct its name or unit, or {ignore}"
        elif not column.title and column.has_number and looks_known(column.above):
            problem = f"stands under {show(column.above)}. Move that into the header, or {ignore}"
        else:
            continue
        problems.error(f"{where}: column {column} {problem}")


def note_unread(columns: list[Unread], table: str, problems: Problems) -> None:
    if noted := [c for c in columns if c.title or c.has_number or c.has_text]:
        problems.warn(f"{table}: ignored the columns {some(noted, 30)}.")
