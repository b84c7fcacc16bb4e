"""What a workbook's number format adds to a number: a per cent sign, a unit, a scale or a sign."""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|[eE][+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARE = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
_COMPARE |= {">": operator.gt, ">=": operator.ge, "<>": operator.ne}


class Formatted(NamedTuple):
    """A number that a spreadsheet shows as something else than it holds. Neither is rounded."""

    held: float
    shown: Decimal
    unit: str  # the text beside the number

    def __str__(self) -> str:
        return f"{self.shown.normalize():f}{'' if self.unit == '%' else ' '}{self.unit}".strip()

    def __repr__(self) -> str:
        return repr(str(self))


class _Section(NamedTuple):
    """The part of a format, between semicolons, that shows one range of numbers."""

    condition: tuple[str, float] | None
    percents: int
    thousands: int
    unit: str
    minus: bool  # it writes a minus sign


def as_shown(value: float, number_format: str) -> float | Formatted:
    """The number itself, unless its format changes what it says."""
    if number_format == "General":
        return value
    sections = _sections(number_format)
    section = _section_for(value, sections)
    flipped = value > 0 and section.minus
    if not (section.unit or section.percents or flipped or (section.thousands and value)):
        return value
    shown = Decimal(repr(value)).scaleb(2 * section.percents - 3 * section.thousands)
    return Formatted(value, -shown if flipped else shown, section.unit)


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    if not any(section.condition for section in sections):
        return sections[1] if value < 0 and len(sections) > 1 else sections[0]
    for section in sections:
        if not section.condition or _COMPARE[section.condition[0]](value, section.condition[1]):
            return section
    return _section([])


@lru_cache(maxsize=256)
def _sections(number_format: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    bound = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    tokens = [token for token in tokens if token[0] not in "[_*"]  # colours and padding
    digits = [at for at, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "general")]
    if not digits:
        tokens, digits = ["0"], [0]
    # A comma that no digit follows divides by a thousand.
    bare = "".join(token if len(token) == 1 else " " for token in tokens)
    thousands = sum(map(len, re.findall(r"(?<=[0#?.]),+(?![0#?,])", bare)))
    before, after = (
        "".join(t[1:-1] if t[0] == '"' else t[-1] for t in side if t not in (",", "."))
        for side in (tokens[: digits[0]], tokens[digits[-1] + 1 :])
    )
    unit = ("%" if "%" in before else "") + after.strip(" ()-").removesuffix("x")
    return _Section(
        (bound[1], float(bound[2])) if bound else None,
        tokens.count("%"),
        thousands,
        unit if re.search(r'[^\W\d]|["%‰″]', unit) else "",
        before.strip() in ("-", "\u2212"),
    )
