"""Layup notation, out. `notation` reads it back."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache, partial
from itertools import groupby
from operator import itemgetter

from plysweep.laminate.notation import BAR

LONGEST_GROUP = 6  # terms, in the brackets of a printed repeat


def format_layup(angles: Iterable[float], woven: bool = False) -> str:
    """The notation for these plies, which `parse_layup` reads back exactly.

    >>> format_layup([45, -45, 0, 0, 90, 0, 0, -45, 45])
    '[±45/0_2/90¯]s'
    """
    return _format(tuple(angles), woven)


def spellings(plies: tuple[float, ...]) -> list[str]:
    """All that a database may hold for these plies: solver version 1 wrote no ∓ and no repeats."""
    return list(dict.fromkeys([_format(plies, False, short) for short in (True, False)]))


@lru_cache(maxsize=4096)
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
    words = []
    padded = (*plies, None, None)
    at, end = 0, len(plies)
    while at < end:
        angle, count = plies[at], 1
        if (angle if short else angle > 0) and padded[at + 1] == -angle:
            word = ("±" if angle > 0 else "∓") + _degrees(abs(angle))
            at += 2
            while padded[at] == angle and padded[at + 1] == -angle:
                at += 2
                count += 1
        else:
            word = _degrees(angle)
            at += 1
            while padded[at] == angle:
                at += 1
                count += 1
        words.append(word if count == 1 else f"{word}_{count}")
    return "/".join(_with_repeats(words) if short else words)


def _with_repeats(words: list[str]) -> list[str]:
    """From the surface inwards, bracket the group of terms whose repeats save the most."""
    grouped, at = [], 0
    while at < len(words):
        saved, size, times = 0, 1, 1
        for length in range(2, min((len(words) - at) // 2, LONGEST_GROUP) + 1):
            group, count = words[at : at + length], 1
            while words[at + count * length : at + (count + 1) * length] == group:
                count += 1
            saved, size, times = max(
                (saved, size, times), ((count - 1) * length, length, count), key=itemgetter(0)
            )
        grouped.append(f"({'/'.join(words[at : at + size])})_{times}" if saved else words[at])
        at += size * times
    return grouped


@lru_cache(maxsize=1024)
def _degrees(angle: float) -> str:
    return f"{Decimal(repr(float(angle) + 0.0)):f}".removesuffix(".0")
