"""The rows of a table as HTML. A template would take several times as long over so many cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from html import escape
from itertools import groupby
from typing import Any, NamedTuple

from markupsafe import Markup

from plysweep.laminate.notation import BAR, parse_layup
from plysweep.results.display.cell_text import is_number
from plysweep.results.plots.style import angle_colour, angle_name, in_angle_order
from plysweep.scenario.cautions import DOES_NOT_HOLD

PINNED = ("load_factor", "governed_by")  # at the right, where they stay while the rest scrolls
MOST_IN_VIEW = 13  # columns
LONG_TEXT = 24  # characters, from which a cell may fold

_LEADING = ("id", "campaign", "label", "plies", "layup", "remarks")
_NAMING = ("label", "design", "load_ratio")
_UNDER_ONE = re.compile(r"0(\.\d+)?|[\d.]+e-\d+")
_TYPESETTING = [
    (r"-[\d.]+(?![\d.¯])", r'<span class="unbroken">\g<0></span>'),
    (r"_(\d+)", r'<sub><span class="copied">_</span>\1</sub>'),
    (r"(?<=\])([sT])$", r"<sub>\1</sub>"),
    (
        rf"([\d.]+|\([^()]*\)){BAR}",
        rf'<span class="barred">\1</span><span class="copied">{BAR}</span>',
    ),
    ("(?<!<)/", "/<wbr>"),
]

Link = Callable[[str, str | None], str]  # from a result's id and its campaign to its page


class Body(NamedTuple):
    columns: list[tuple[str, str, bool]]  # as shown: name, header, and whether it holds numbers
    rows: Markup
    legend: list[tuple[str, str]]  # the name and colour of each ply angle


def body(view: Any, link: Link) -> Body:
    """Of a `View` or a `Section`."""
    rows, columns, cells, angles = view.rows, [], [], set[float]()
    sources = view.sources or [None] * len(rows)
    for place in _column_order(view.names):
        name, header, texts = view.names[place], view.headers[place], [row[place] for row in rows]
        numeric = not name.endswith("id") and all(map(is_number, texts))
        columns.append((name, header, numeric))
        # A layup that was found for a band is not the one on its result's page.
        own = name != "layup" or "worst_share" not in view.names
        cells.append(_cells(name, header, numeric, texts, sources, link if own else None))
        if name.endswith("layup"):
            angles.update(*[_drawn(text)[2] for text in texts if text != "–"])
    html = "".join(f"<tr>{''.join(row)}</tr>\n" for row in zip(*cells, strict=True))
    legend = [(angle_name(angle), angle_colour(angle)) for angle in in_angle_order(angles)]
    return Body(columns, Markup(html), legend)


def _column_order(names: Sequence[str]) -> list[int]:
    """In a table that must scroll, the layup comes before the inputs."""
    first = _LEADING if len(names) > MOST_IN_VIEW else ()
    last = PINNED if set(PINNED) <= set(names) else ()
    return sorted(range(len(names)), key=lambda i: (names[i] in last) - (names[i] in first))


def _cells(
    name: str,
    header: str,
    numeric: bool,
    texts: list[str],
    sources: Sequence[Any],
    link: Link | None,
) -> Iterator[str]:
    """One column's. Every text is escaped here."""

    def address(source: Any, field: str) -> str:
        opened = getattr(source, field, None)
        return escape(link(opened, getattr(source, "campaign", None))) if link and opened else ""

    named, factor = f'<td data-name="{escape(header)}"', "factor" in name and "safety" not in name
    for text, source in zip(texts, sources, strict=True):
        if text == "–":
            yield f'<td class="none{" number" * numeric}">–</td>'
        elif name.endswith("id") and name != "material_id":
            yield f'{named}><a class="id" href="{address(source, name)}">{escape(text)}</a></td>'
        elif name.endswith("layup"):
            (strip, words, _), href = _drawn(text), address(source, "id")
            shown = f'<a href="{href}">{words}</a>' if href else f"<span>{words}</span>"
            yield f'<td class="layup"><div>{strip}{shown}</div></td>'
        elif name in ("governed_by", "remarks"):
            yield f'<td class="tags">{"".join(map(_tag, escape(text).split(", ")))}</td>'
        else:
            kind = "number" if numeric else "text" * (len(text) > LONG_TEXT)
            kind += " naming" * (name in _NAMING)
            kind += " short" * (factor and _falls_short(text, name, source))
            yield f'{named} class="{kind}">{escape(text)}</td>'


def _tag(word: str) -> str:
    return f'<span class="tag {"failed" if word.endswith(DOES_NOT_HOLD) else word}">{word}</span> '


def _falls_short(text: str, name: str, source: Any) -> bool:
    """Whether a factor is under 1, or is the load factor of a layup that does not hold."""
    if name in ("load_factor", "load_factor_min") and getattr(source, "holds", None) is False:
        return True
    return any(map(_UNDER_ONE.fullmatch, text.split()))


@lru_cache(maxsize=256)
def _drawn(layup: str) -> tuple[str, str, frozenset[float]]:
    """A strip of its plies in their colours, its typeset notation, and its angles."""
    plies, runs, start = parse_layup(layup, woven=True), "", 0
    for angle, run in groupby(plies):
        length = len(list(run))
        runs += f'<rect x="{start}" width="{length}" height="1" fill="{angle_colour(angle)}"/>'
        start += length
    frame = f'class="strip" viewBox="0 0 {start} 1" preserveAspectRatio="none" aria-hidden="true"'
    return f"<svg {frame}>{runs}</svg>", typeset(layup), frozenset(plies)


def typeset(layup: str) -> Markup:
    """With real subscripts. Copied from the page, it is the plain notation again."""
    text = escape(layup)
    for pattern, markup in _TYPESETTING:
        text = re.sub(pattern, markup, text)
    return Markup(text)
