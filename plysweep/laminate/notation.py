"""Layup notation, such as `[±45_6/0_4/90]s`, read in. What is doubtful is refused."""

import re
from decimal import Decimal
from typing import NoReturn

from plysweep.errors import InputError
from plysweep.limits import MAX_LAYUP_CHARACTERS, MAX_NESTING, MAX_PLIES

# The bar of a centre ply. Unlike a combining bar it is one column wide and, like ±, in Latin-1.
BAR = "¯"

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₛₜ", "0123456789st")
_COMBINING_BARS = "\u0304\u0305"

# Each of the ways to write a sign, a count or a bar, and the one way that the reader knows.
_SPELLINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in [
        (r"(?:\s|\\[,;! ])+", " "),
        (r"\$|\\left|\\right|\\(?:text|math)rm|\\text", ""),
        (r"[\u2010-\u2014\u2212]", "-"),
        (r"\+ ?/? ?-|\\pm", "±"),
        (r"- ?/? ?\+|\\mp", "∓"),
        (r"[°º˚]|\^\{?\\circ\}?| ?deg", "°"),
        (r"\\(?:bar|overline) ?\{([^{}]{1,30})\}", rf"\1{BAR}"),
        (r"‾| ?bar", BAR),
        (r"_ ?\{+([^{}]{1,30})\}+", r"_\1"),
    ]
]
_PLY = re.compile(rf"({BAR})?([±∓+-]?) ?([0-9]+(?:\.[0-9]+)?)°?({BAR})?°?")
_COUNT = re.compile(r" ?[_x×*] ?([0-9]+)")
_BAR = re.compile(BAR)
_BARE_COUNT = re.compile(r"([0-9]+)")
_SPACED_COUNT = re.compile(r" ([0-9]+)(?= ?[sStT]?$)")
_ENDING = re.compile(r" ?_? ?(sym|[st])", re.IGNORECASE)
_SEPARATOR = re.compile(r" ?([/,;]) ?| (?![\])])")
_SHARE = r"[0-9]{1,3}(?:\.[0-9]{1,9})?"
_SHARES = re.compile(
    rf"[\[( ]*({_SHARE}(?:(?: ?[/,;:-] ?| ){_SHARE}){{1,3}})(?:[\]) ]+(?:_?[0-9]+)?)?"
)
_CLOSING = {"[": "]", "(": ")"}


def parse_layup(text: str, woven: bool = False) -> tuple[float, ...]:
    """Every ply of a layup, from surface to surface, as angles in (-90, 90].

    If it is `woven`, two angles at right angles in round brackets, like (0/90), are one ply.

    >>> parse_layup("[±45/0]s")
    (45.0, -45.0, 0.0, 0.0, -45.0, 45.0)
    """
    if not isinstance(text, str):
        raise InputError('a layup is text, such as "[±45/0_2/90]s"')
    return tuple(_Reader(text, woven).layup())


def fold_angle(angle: Decimal) -> float:
    """The same fibre direction in (-90, 90], for an angle from -180 to 180."""
    if angle > 90:
        angle -= 180
    elif angle <= -90:
        angle += 180
    return 90.0 if float(angle) == -90 else float(angle) + 0.0


class _Reader:
    """Recursive descent over the text in its plain spelling."""

    def __init__(self, text: str, woven: bool) -> None:
        self.given, self.woven = text, woven
        if len(text) > MAX_LAYUP_CHARACTERS:
            self.refuse(f"it is longer than {MAX_LAYUP_CHARACTERS:,} characters")
        self.text = _plain(text)
        self.at = 0
        self.separators: set[str] = set()
        self.open_bar = False  # a ply is barred, and `]s` has not mirrored it yet

    def layup(self) -> list[float]:
        if re.search(r"_(1/2|0?[.,]5) ?[\])]|½", self.text):
            self.refuse(f"write half a ply as a barred centre ply, as in [0/90{BAR}]s")
        if re.search(r"[0-9],[0-9]", self.text) and re.search(r"[/;]", self.text):
            self.refuse("a comma may be a decimal mark or a separator; write 22.5, or 45/0")
        if is_percentages(self.text):
            self.refuse(
                "these look like percentages of 0, ±45 and 90 plies, which give no stacking order. "
                "List the plies, like [±45/0/90]s; if they are angles, end the layup with ]T"
            )
        plies = self.sequence(0)
        if self.at < len(self.text):
            self.unexpected("a / between plies, or the end")
        self.forbid_open_bar()
        if " " in self.separators and len(self.separators) > 1:
            self.refuse("a space may mean a count or another ply; write 0_2 for a count, or 0/2")
        return plies

    def sequence(self, depth: int) -> list[float]:
        plies = self.item(depth)
        while separator := self.take(_SEPARATOR):
            self.forbid_open_bar()
            self.separators.add(separator[1] or " ")
            plies += self.item(depth)
            self.check_size(len(plies))
        return plies

    def item(self, depth: int) -> list[float]:
        if self.text[self.at : self.at + 1] in _CLOSING:
            return self.group(depth + 1)
        ply = self.take(_PLY)
        if not ply:
            self.unexpected("an angle")
        sign, angle = ply[2], self.angle(ply[3])
        signed = {"±": [angle, -angle], "∓": [-angle, angle], "-": [-angle]}.get(sign, [angle])
        if ply[1] or ply[4]:
            if len(signed) > 1:
                self.refuse("only one ply can be barred, and ± stands for two")
            self.open_bar = True
        return self.repeat([fold_angle(each) for each in signed], self.take(_COUNT))

    def group(self, depth: int) -> list[float]:
        if depth > MAX_NESTING:
            self.refuse(f"brackets may nest at most {MAX_NESTING} deep")
        start, closing = self.at, _CLOSING[self.text[self.at]]
        self.take(re.compile(". ?"))
        plies = self.sequence(depth)
        if not self.take(re.compile(f" ?\\{closing}")):
            self.unexpected(f"a / between plies, or {closing}")
        if self.woven and closing == ")" and _is_crossed(plies, self.text[start + 1 : self.at]):
            plies = plies[:1]
            if self.take(_BAR):
                self.open_bar = True
                return plies
        count = self.take(_COUNT) or self.take(_BARE_COUNT) or self.take(_SPACED_COUNT)
        plies = self.repeat(plies, count)
        ending = self.take(_ENDING)
        if not ending or ending[1] in "tT":
            self.forbid_open_bar()
            return plies
        if self.take(_COUNT) or self.take(_BARE_COUNT):
            self.refuse("a count after s is read in two ways; write [0/90]2s or [[0/90]s]2")
        mirrored = plies[-2::-1] if self.open_bar else plies[::-1]
        self.open_bar = False
        self.check_size(len(plies) + len(mirrored))
        return plies + mirrored

    def angle(self, digits: str) -> Decimal:
        """The angle, unless it looks like one whose count has lost its subscript."""
        angle = Decimal(digits)
        zero_first = re.match(r"0[0-9]", digits)
        if zero_first or angle > 180 or (angle > 90 and "." not in digits and angle % 5):
            split = 1 if zero_first else 2
            self.refuse(
                f"{digits[:12]} is not a usual angle. For a count, write "
                f"{digits[:split]}_{digits[split:12]}; give angles from -90 to 90"
            )
        return angle

    def repeat(self, plies: list[float], count: re.Match[str] | None) -> list[float]:
        if count is None:
            return plies
        self.forbid_open_bar()
        times = int(count[1].lstrip("0")[:9] or 0)
        if times == 0:
            self.refuse("a count must be 1 or more")
        self.check_size(len(plies) * times)
        return plies * times

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.at)
        if match:
            self.at = match.end()
        return match

    def check_size(self, plies: int) -> None:
        if plies > MAX_PLIES:
            self.refuse(f"it has more than {MAX_PLIES} plies, which is the limit")

    def forbid_open_bar(self) -> None:
        if self.open_bar:
            self.refuse(f"a bar marks the one centre ply, last before ]s, as in [0/90{BAR}]s")

    def unexpected(self, expected: str) -> NoReturn:
        rest = self.text[self.at : self.at + 12]
        place = f"at {rest!r}" if rest else "at the end"
        self.refuse(f"expected {expected} {place}. Write it like [±45_2/0_4/90]s")

    def refuse(self, reason: str) -> NoReturn:
        shown = self.given if len(self.given) <= 80 else self.given[:77] + "..."
        raise InputError(f"cannot read the layup {shown!r}: {reason}")


def _is_crossed(plies: list[float], written: str) -> bool:
    """Whether these are the two directions of one woven ply, with no brackets of their own."""
    return len(plies) == 2 and round(abs(plies[0] - plies[1]), 9) == 90 and "(" not in written


def is_percentages(text: str) -> bool:
    """Two to four bare numbers that make a whole, such as (25/50/25) or, rounded, 33/33/33."""
    shares = _SHARES.fullmatch(text)
    if not shares:
        return "%" in text
    total = sum(map(float, re.findall(_SHARE, shares[1])))
    return 99 <= total <= 101 or (0.99 <= total <= 1.01 and "." in shares[1])


def _plain(text: str) -> str:
    text = re.sub("_?([₀-₉ₛₜ]+)", lambda run: "_" + run[1].translate(_SUBSCRIPTS), text)
    text = re.sub(f"[-0-9.{_COMBINING_BARS}]+", _lift_bars, text)
    for pattern, plain in _SPELLINGS:
        text = pattern.sub(plain, text)
    return text.strip()


def _lift_bars(number: re.Match[str]) -> str:
    bare = re.sub(f"[{_COMBINING_BARS}]", "", number[0])
    return bare if bare == number[0] else bare + BAR
