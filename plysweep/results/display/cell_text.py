"""Values as people read them."""

import re
from datetime import datetime
from typing import Any

from plysweep.scenario.fields import spell_angles

# Control characters, line separators and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_NUMBER = re.compile(r"–|[+-]?[\d.,]+(e[+-]\d+)?%?")


def printable(text: str) -> str:
    """`text` on one line, with each control character spelled out, as in `\\n`."""
    return _UNPRINTABLE.sub(lambda found: ascii(found.group())[1:-1], text)


def cell(value: Any) -> str:
    """A value as a table shows it. Numbers keep at least six significant digits."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return (
            f"{value:.2f}".removesuffix(".00") if 1000 <= abs(value) < 1e9 else f"{value + 0.0:.6g}"
        )
    if isinstance(value, tuple):
        return spell_angles(value) or "–"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S %Z}".strip()
    return printable(str(value)) or "–"


def is_number(text: str) -> bool:
    """Whether a cell belongs in a column of numbers."""
    return bool(_NUMBER.fullmatch(text))


def span(start: str, end: str) -> str:
    """`0.2 to 0.5`, or `0.2` if both ends are that."""
    return start if start == end else f"{start} to {end}"


def counted(number: int, noun: str) -> str:
    """`1 result`, `2,000 results`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
