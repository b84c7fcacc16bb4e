"""The layups that a campaign writes out, whose meaning depends on its material and its method."""

import re
from collections.abc import Iterator
from functools import lru_cache

from plysweep.campaign import parts
from plysweep.campaign.axes import Values
from plysweep.campaign.values.readers import plies_of
from plysweep.errors import InputError
from plysweep.laminate.materials import MOST_UNLIKE, Material, unlikeness
from plysweep.laminate.printing import format_layup
from plysweep.scenario.inputs import Rules, Settings

OWN_COUNT = 0  # stands for `plies` where that is left out: as many as the `layup` has
_PAIR = r"(?:±|∓|\+ ?/? ?-|- ?/? ?\+) ?45°?"
_BARE_PAIR = re.compile(rf"\( ?{_PAIR} ?\)|({_PAIR})")  # its group is empty for one in brackets


def rules_and_settings(values: Values, woven: bool) -> tuple[Rules, Settings, int | None]:
    """With the ply count. Only the method "check" keeps the layup, so it changes no other id."""
    plies, checked, given = values.get("plies", OWN_COUNT), values["method"] == "check", None
    if checked or plies == OWN_COUNT:
        if not checked and not values["layup"]:
            raise InputError("plies and layup are both empty. Fill in one of them")
        layup, count = _whole_layup(values["layup"], woven)
        given, plies = layup if checked else None, None if plies is None else count
    if values["layup"] != given:
        values = values | {"layup": given}
    if isinstance(values["outer"], str):
        values = values | {"outer": _plies(values["outer"], "outer", woven)}
    return *parts.options(values), plies


_plies = lru_cache(maxsize=4096)(plies_of)


@lru_cache(maxsize=4096)
def _whole_layup(text: str | None, woven: bool) -> tuple[str, int]:
    plies = _plies(text or "", "layup", woven)
    if not plies:
        raise InputError("layup: there are no plies to check. Write them like [±45/0_2/90]s")
    if plies != plies[::-1]:
        raise InputError(
            "the layup is not symmetric about its mid-plane, so it would bend under in-plane "
            "load, which plysweep does not model: end it with `s`, as in [0/±45/90]s"
        )
    return format_layup(plies, woven), len(plies)


def doubts(values: Values, material: Material, plies: int | None) -> Iterator[tuple[str, str]]:
    """What may be misread, each with a topic. `plies` is the count from `rules_and_settings`."""
    given = values.get("plies", OWN_COUNT)
    if given not in (OWN_COUNT, plies):
        message = (
            f"the layup has {plies} plies, but plies = {given}. It is checked as it is, and "
            "compared with no optimum. Leave plies out, to use each layup's own count."
        )
        yield "count", message
    reads_layup = values["method"] == "check" or given == OWN_COUNT
    for key in ("outer", "layup") if reads_layup else ("outer",):
        if not isinstance(text := values[key], str):
            continue
        if material.woven:
            if any(_BARE_PAIR.findall(text)):
                yield "pair", f"{key}: ±45 is two plies of cloth. Write (±45) for one."
        elif unlikeness(material) <= MOST_UNLIKE and (
            _plies(text, key, False) != _plies(text, key, True)
        ):
            message = (
                f"{key}: (±45) and (0/90) are two plies each, as material {material.name!r} is "
                "taken for tape, though its E1 is near its E2. For cloth, set woven = true."
            )
            yield "cloth", message
