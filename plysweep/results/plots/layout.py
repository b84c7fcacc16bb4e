"""A plot's title and size, and the folding of its words and legend to suit them."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from plysweep.errors import InputError
from plysweep.results.context import Warn
from plysweep.results.display.cell_text import printable
from plysweep.results.display.table_layout import fold

Spec = dict[str, Any]
Size = str | Sequence[float]

# Lengths are in CSS pixels, 96 to the inch.
USUAL_WIDTH, PHONE_WIDTH = 800, 340
SMALLEST, LARGEST = 200, 4000
PADDING = 14
SCREEN_PPI, PRINT_PPI = 96, 300
_TITLE_LETTER, _LABEL_LETTER, _SYMBOL = 8.2, 5.8, 36  # widths, on the generous side
_PIXELS = {"px": 1, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96, "pt": 96 / 72}
# For a legend: fold a label of more than `letters` after a slash or a space.
_LINES = r"replace(datum.label, regexp('.{1,' + letters + '}([/ ]|$)', 'g'), '$&\n')"
FOLDING = {"labelExpr": rf"split(trim({_LINES}), '\n')", "labelLimit": 0}
_SIDE = rf"\s*(\d+\.?\d*)\s*({'|'.join(_PIXELS)})?\s*"
_SIZE = re.compile(f"{_SIDE}[x×,]{_SIDE}", re.IGNORECASE)


def with_words(spec: Spec, title: str, notes: Sequence[str], width: float = USUAL_WIDTH) -> Spec:
    """`usermeta` keeps the words unfolded, and has what a page changes on a `narrow` screen."""
    meta = {"title": title, "notes": notes, "narrow": _folded(spec, title, notes, PHONE_WIDTH)}
    return spec | _folded(spec, title, notes, width) | {"usermeta": meta}


def customised(spec: Spec, title: str | None, size: Size | None, warn: Warn) -> Spec:
    """With the user's title and size. An empty title leaves all the words to a caption."""
    own, notes = spec["usermeta"]["title"], spec["usermeta"]["notes"]
    title = own if title is None else printable(str(title)).strip()
    if not title:
        warn(f"For the caption: {' '.join(note.rstrip('.') + '.' for note in (own, *notes))}")
        notes = []
    if size is None:
        return with_words(spec, title, notes)
    width, height, ppi = _read_size(size)
    spec = with_words(spec, title, notes, width)
    spec["usermeta"]["ppi"] = ppi
    whole = {"type": "fit", "contains": "padding"}
    return spec | {"width": width, "height": height, "autosize": whole}


def _read_size(size: Size) -> tuple[int, int, int]:
    """Width, height, and the pixels to the inch that a PNG of that size gets."""
    text = "x".join(map(str, size)) if isinstance(size, tuple | list) else str(size)
    if not (found := _SIZE.fullmatch(text)):
        raise InputError(
            f'Cannot read the size {text[:40]!r}. Write the width and height as "170x100 mm", '
            '"6.5x4 in" or, in pixels, "800x500".'
        )
    unit = (found[4] or found[2] or "px").lower()
    width = float(found[1]) * _PIXELS[(found[2] or unit).lower()]
    height = float(found[3]) * _PIXELS[unit]
    if not all(SMALLEST <= side <= LARGEST for side in (width, height)):
        raise InputError(
            f"The size {text[:40]!r} cannot be drawn: each side must be from {SMALLEST} to "
            f"{LARGEST} pixels, or {SMALLEST / _PIXELS['mm']:.0f} to "
            f'{LARGEST / _PIXELS["mm"]:.0f} mm. Give its unit, as in "170x100 mm".'
        )
    return round(width), round(height), SCREEN_PPI if unit == "px" else PRINT_PPI


def _folded(spec: Spec, title: str, notes: Sequence[str], width: float) -> Spec:
    room = width - 2 * PADDING
    heading = fold(title, int(room / _TITLE_LETTER))
    subtitle = [line for note in notes for line in fold(note, int(room / _LABEL_LETTER))]
    colours, dashes = (
        _SYMBOL + _LABEL_LETTER * max(map(len, _legend_labels(spec, name)), default=8)
        for name in ("color", "strokeDash")
    )
    legend: Spec = {"orient": "right", "labelLimit": room - _SYMBOL, "titleLimit": room}
    if max(colours, dashes) > 0.3 * room or width < 450:  # it would leave the plot too little
        columns = max(1, int((room - 40) / colours))
        legend |= {"orient": "bottom", "columns": columns, "offset": 10, "gradientLength": 180}
        legend["layout"] = {"bottom": {"direction": "vertical", "margin": 6}}
    words = {"text": heading if len(heading) > 1 else title, "subtitle": subtitle}
    base = {k: v for k, v in spec["config"]["legend"].items() if k not in ("columns", "layout")}
    return {
        "title": words if title else "",
        "params": [{"name": "letters", "value": int((room - 80) / _LABEL_LETTER)}],
        "config": spec["config"] | {"legend": base | legend},
    }


def _legend_labels(spec: Spec, name: str) -> Iterator[str]:
    channel = spec.get("encoding", {}).get(name, {})
    if channel.get("type") in ("nominal", "ordinal"):
        yield from map(str, channel.get("scale", {}).get("domain", ()))
    for layer in spec.get("layer", ()):
        yield from _legend_labels(layer, name)
