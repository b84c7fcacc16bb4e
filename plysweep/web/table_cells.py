"""What the template of a table asks about its columns and cells."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from markupsafe import Markup, escape

from plysweep.laminate.notation import BAR, parse_layup
from plysweep.results.plots.style import angle_colour, angle_name, in_angle_order

PINNED = ("load_factor", "governed_by")  # at the right, where they stay while the rest scrolls

MOST_IN_VIEW = 13  # columns
_LEADING = ("id", "campaign", "label", "plies", "layup", "remarks")
_TYPESETTING = [
    (r"-[\d.]+(?![\d.¯])", r'<span class="unbroken">\g<0></span>'),
    (r"_(\d+)", r'<sub><span class="copied">_</span>\1</sub>'),
    (r"(?<=\])([sT])$", r"<sub>\1</sub>"),
    (
        rf"([\d.]+|\([^()]*\)){BAR}",
        rf'<span class="barred">\1</span><span class="copied">{BAR}</span>',
    ),
]


def column_order(names: Sequence[str]) -> list[int]:
    """In a table that must scroll, the layup comes before the inputs."""
    first = _LEADING if len(names) > MOST_IN_VIEW else ()
    last = PINNED if set(PINNED) <= set(names) else ()
    return sorted(range(len(names)), key=lambda i: (names[i] in last) - (names[i] in first))


def falls_short(text: str, name: str, source: Any) -> bool:
    """Whether a cell shows a factor under 1, or the load factor of a layup that does not hold."""
    if "factor" not in name or "safety" in name:
        return False
    if name in ("load_factor", "load_factor_min") and getattr(source, "holds", None) is False:
        return True
    return any(re.fullmatch(r"0(\.\d+)?|[\d.]+e-\d+", word) for word in text.split())


def typeset(layup: str) -> Markup:
    """With real subscripts. Copied from the page, it is the plain notation again."""
    text = str(escape(layup))
    for pattern, markup in _TYPESETTING:
        text = re.sub(pattern, markup, text)
    return Markup(re.sub("(?<!<)/", "/<wbr>", text))


def runs(layup: str) -> list[tuple[int, int, str]]:
    """The start, length and colour of each run of equal plies."""
    found, start = [], 0
    for angle, run in groupby(parse_layup(layup, woven=True)):
        found.append((start, len(list(run)), angle_colour(angle)))
        start += found[-1][1]
    return found


def legend(layups: Sequence[str]) -> list[tuple[str, str]]:
    angles = {angle for layup in layups if layup != "–" for angle in parse_layup(layup, woven=True)}
    return [(angle_name(angle), angle_colour(angle)) for angle in in_angle_order(angles)]
