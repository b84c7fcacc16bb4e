"""Naming a plot's groups, and telling them apart in its legend."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from plysweep.results.display.cell_text import cell
from plysweep.results.display.field_names import Display, plain_title
from plysweep.results.plots import style
from plysweep.results.plots.channels import categories, category, few, ordered
from plysweep.results.plots.style import Spec
from plysweep.results.query.slices import Slice

DASHES = [[1, 0], [6, 4], [2, 3]]
Key = tuple[Any, ...]  # a group's value of each field


class Groups(NamedTuple):
    title: str  # empty where each name says what it is
    names: dict[Key, str]  # in the legend's order


def name_groups(cut: Slice, display: Display) -> Groups:
    """By their value or, of several fields, in words. Those of a campaign go by its name."""
    homes: dict[Key, str] = {}
    for point in cut.points:
        homes.setdefault(point["group"], point["campaign"])
    ranks = [
        {value: rank for rank, value in enumerate(ordered(name, (key[i] for key in homes)))}
        for i, name in enumerate(cut.groups)
    ]
    keys = sorted(homes, key=lambda key: [rank[v] for rank, v in zip(ranks, key, strict=True)])
    few(list(map(str, keys)), ", ".join(cut.groups))
    if len(cut.groups) == 1:
        [name] = cut.groups
        return Groups(display.title(name), {key: category(name, key[0], display) for key in keys})
    campaigns = list(dict.fromkeys(homes.values()))
    if cut.chosen or len(campaigns) == 1:
        every = range(len(cut.groups))
        return Groups("", {key: _in_words(cut, key, every, display) for key in keys})
    # A campaign's name stands for the inputs that differ only from one campaign to the next.
    swept = [
        i for i in range(len(ranks)) if len({(homes[key], key[i]) for key in keys}) > len(campaigns)
    ]
    keys.sort(key=lambda key: campaigns.index(homes[key]))
    parts = {key: (cell(homes[key]), _in_words(cut, key, swept, display)) for key in keys}
    return Groups("campaign", {key: ": ".join(filter(None, parts[key])) for key in keys})


def _in_words(cut: Slice, key: Key, places: Iterable[int], display: Display) -> str:
    return ", ".join(
        f"{plain_title(name)} = "
        + (category(name, value, display) if "layup" in name else display.text(name, value))
        for name, value in ((cut.groups[i], key[i]) for i in places)
    )


def tell_apart(cut: Slice, groups: Groups, rows: list[Spec], display: Display) -> tuple[Spec, Spec]:
    """A colour for each group; or, of two fields, dashes for one and colours for the other."""
    plain = cut.scattered or len(cut.groups) != 2 or groups.title
    if plain or len({key[0] for key in groups.names}) > len(DASHES):
        return style.by_category("group", groups.title, list(groups.names.values())), {}
    keys = {name: key for key, name in groups.names.items()}
    for row in rows:
        for field, name, value in zip(("dash", "hue"), cut.groups, keys[row["group"]], strict=True):
            row[field] = category(name, value, display)
    dashed, coloured = (
        categories(name, (key[i] for key in groups.names), display)
        for i, name in enumerate(cut.groups)
    )
    dash = style.by_dash("dash", display.title(cut.groups[0]), {"domain": dashed, "range": DASHES})
    return style.by_category("hue", display.title(cut.groups[1]), coloured), {"strokeDash": dash}
