"""Numbers as people and programs write them, read exactly.

Input stays decimal until a scenario is built. Binary rounding on the way could push two spellings
of one value, such as `load_ratio` and the equal `Ny`, to different sides of a tie in the last
digit that a scenario's id keeps.
"""

import re
from decimal import Context, Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple

from plysweep.campaign.problems import show
from plysweep.errors import InputError

DECIMAL = Context(prec=30)

# A decimal number as text: exact, hashable, and the same in JSON.
Exact = str

_SIGNS = str.maketrans(
    "\u2212\u2013\u2010\u2011\u00a0\u202f\u2009’－．０１２３４５６７８９", "----   '-.0123456789"
)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?"
    r"(?P<digits>[0-9]{1,3}(?:[ '][0-9]{3})+(?![0-9])(?:[.,][0-9]*)?|[.,]?[0-9][0-9.,]*)"
    r"(?:[eEdD](?P<exponent>[+-]?[0-9]+))?"
    r"\s*(?P<unit>.*)",
    re.DOTALL,
)
_PLAIN = re.compile(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?")
_DOUBTFUL = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_OTHER_MARK = {".": ",", ",": "."}
_LONGEST = 200
_LARGEST_EXPONENT = 99

# What the mark in `1.500` and in `1,500` is known to be; a mark that is left out is ambiguous.
Marks = dict[str, str]
USUAL_MARKS: Marks = {".": "decimal"}


class Numeral(NamedTuple):
    """A number that has been read already, and its unit."""

    number: Decimal
    unit: str

    def __repr__(self) -> str:
        return repr(f"{self.number} {self.unit}".strip())


def exact(number: Decimal) -> Exact:
    """The one spelling of a number."""
    return str(DECIMAL.normalize(number)) if number else "0"


def plain(value: Any) -> Any:
    """One of our own floats, or a tuple of them, as if it had been read from a file."""
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    return value if isinstance(value, bool) else exact(Decimal(str(value)))


def split_number(value: object, where: str, marks: Marks = USUAL_MARKS) -> tuple[Decimal, str]:
    """The finite number that `value` is or starts with, and the text after it."""
    if isinstance(value, Numeral):
        return value
    if isinstance(value, str):
        number, unit = _from_text(value, where, marks)
    elif isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{where}: expected a number, not {show(value)}")
    elif isinstance(value, Integral):
        number, unit = Decimal(max(-(10**100), min(int(value), 10**100))), ""
    else:
        number, unit = Decimal(repr(float(value))), ""
    if not number.is_finite() or (number and abs(number.adjusted()) > _LARGEST_EXPONENT):
        raise InputError(f"{where}: {show(value)} is not a finite number of a usable size")
    return number, unit


def _from_text(text: str, where: str, marks: Marks) -> tuple[Decimal, str]:
    match = _match(text)
    if not match:
        raise InputError(f"{where}: {show(text)} is not a finite number, such as 48 or -1500.25")
    digits = match["digits"]
    doubtful = _DOUBTFUL.fullmatch(digits) if not match["exponent"] else None
    if doubtful and doubtful[1] not in marks:
        whole, mark, rest = digits.partition(doubtful[1])
        fraction = f"{whole}.{rest}" + ("0" if mark == "." else "")
        raise InputError(
            f"{where}: {show(text)} is ambiguous, because {mark!r} may be a decimal mark or a "
            f"thousands separator. Write {whole}{rest} or {fraction}"
        )
    digits = digits.replace(" ", "").replace("'", "")
    if doubtful and marks[doubtful[1]] == "thousands":
        digits = digits.replace(doubtful[1], "")
    elif not _PLAIN.fullmatch(digits):
        grouped = _GROUPED.fullmatch(digits)
        if not grouped:
            raise InputError(f"{where}: {show(text)} is not a number; write one, like 1500.25")
        digits = digits.replace(grouped[1], "")
    exponent = max(-999, min(int(match["exponent"] or 0), 999))
    return Decimal(f"{match['sign']}{digits.replace(',', '.')}e{exponent}"), match["unit"]


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    return _NUMBER.fullmatch((text if text.isascii() else text.translate(_SIGNS)).strip())


def starts_with_number(text: str) -> bool:
    return _match(text) is not None


def proven_marks(text: str) -> tuple[tuple[str, str], ...]:
    """What a number proves about its marks: `0,25` has a decimal comma; `1,500` says nothing."""
    match = _match(text) if "." in text or "," in text else None
    if not match or (_DOUBTFUL.fullmatch(match["digits"]) and not match["exponent"]):
        return ()
    digits = match["digits"].replace(" ", "").replace("'", "")
    if _PLAIN.fullmatch(digits):
        return tuple((mark, "decimal") for mark in ".," if mark in digits)
    grouped = _GROUPED.fullmatch(digits)
    return ((grouped[1], "thousands"), (_OTHER_MARK[grouped[1]], "decimal")) if grouped else ()
