"""Layup notation, out. `notation` reads it back."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from itertools import groupby

from plysweep.laminate.notation import BAR
from plysweep.memo import memo

# In these, every ply and every term ends with a slash.
_PLUS_MINUS = r"(?P<up>[\d.]+/)-(?P=up)(?:(?P=up)-(?P=up))*"
_MINUS_PLUS = r"-(?P<down>[\d.]+/)(?P=down)(?:-(?P=down)(?P=down))*"
_EQUAL = r"(?P<ply>-?[\d.]+/)(?P=ply)*"
_RUN = re.compile(f"({_PLUS_MINUS}|{_MINUS_PLUS}|{_EQUAL})")
_RUN_WITHOUT_MINUS_PLUS = re.compile(f"({_PLUS_MINUS}|{_EQUAL})")
_REPEAT = re.compile(r"(?<![^/])((?:[^/]+/){2,6}?)\1+")  # of a group of two to six terms


def format_layup(angles: Iterable[float], woven: bool = False) -> str:
    """The notation for these plies, which `parse_layup` reads back exactly.

    >>> format_layup([45, -45, 0, 0, 90, 0, 0, -45, 45])
    '[±45/0_2/90¯]s'
    """
    return _format(tuple(angles), woven)


def spellings(plies: tuple[float, ...]) -> list[str]:
    """All that a database may hold for these plies: solver version 1 wrote no ∓ and no repeats."""
    return list(dict.fromkeys([_format(plies, False, short) for short in (True, False)]))


def _format(plies: tuple[float, ...], woven: bool, short: bool = True) -> str:
    half, odd = divmod(len(plies), 2)
    runs = _woven_runs if woven else partial(_runs, short=short)
    if half == 0 or plies != plies[::-1]:
        return f"[{runs(plies)}]T"
    centre = f"/{runs(plies[half : half + 1])}{BAR}" if odd else ""
    return f"[{runs(plies[:half])}{centre}]s"


def _woven_runs(plies: tuple[float, ...]) -> str:
    """Each ply with both its directions, the warp's first."""
    words = []
    for warp, run in groupby(plies):
        weft, count = round(warp - 90 if warp > 0 else warp + 90, 10), len(list(run))
        both = {45.0: "±45", -45.0: "∓45"}.get(warp, f"{_degrees(warp)}/{_degrees(weft)}")
        words.append(f"({both})" if count == 1 else f"({both})_{count}")
    return "/".join(words)


def _runs(plies: tuple[float, ...], short: bool) -> str:
    """Join the plies, with a count for each run of equal plies or of ± pairs, and for repeats."""
    run = _RUN if short else _RUN_WITHOUT_MINUS_PLUS
    text = "/".join(map(_degrees, plies)) + "/"
    text = "/".join(map(_term, run.findall(text))) + "/"
    return (_REPEAT.sub(_bracketed, text) if short else text)[:-1]


@memo
def _term(run: tuple[str, ...]) -> str:
    first, *others = run[0][:-1].split("/")
    count, word = 1 + len(others), first
    if others and others[0] != first:
        count, word = count // 2, ("∓" if first[0] == "-" else "±") + first.lstrip("-")
    return word if count == 1 else f"{word}_{count}"


def _bracketed(repeat: re.Match[str]) -> str:
    return f"({repeat[1][:-1]})_{len(repeat[0]) // len(repeat[1])}/"


@memo
def _degrees(angle: float) -> str:
    return f"{Decimal(repr(float(angle) + 0.0)):f}".removesuffix(".0")
