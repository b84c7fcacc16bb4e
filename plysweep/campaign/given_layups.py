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
        layup, count = _whole_layup(values["layup"], woven)
        given, plies = layup if checked else None, None if plies is None else count
    if values["layup"] != given:
        values = values | {"layup": given}
    if isinstance(values["outer"], str):
        values = values | {"outer": _plies(values["outer"], "outer", woven)}
    return parts.options(Rules, values), parts.options(Settings, values), plies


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


def doubts(values: Values, material: Material) -> Iterator[tuple[str, str]]:
    """What may be misread, each with a topic. An InputError if there is no layup to use."""
    given = values.get("plies", OWN_COUNT)
    if given == OWN_COUNT and not values["layup"] and values["method"] != "check":
        raise InputError("plies and layup are both empty. Fill in one of them")
    _, settings, plies = rules_and_settings(values, material.woven)
    if given not in (OWN_COUNT, plies):
        yield (
            "count",
            (
                f"the layup has {plies} plies, but plies = {given}. It is checked as it is, "
                "and compared with no optimum. Leave plies out, to use each layup's own count."
            ),
        )
    used = ["outer", *(["layup"] if settings.layup or given == OWN_COUNT else [])]
    for key, text in [(key, values[key]) for key in used if isinstance(values[key], str)]:
        if material.woven:
            if any(_BARE_PAIR.findall(text)):
                yield "pair", f"{key}: ±45 is two plies of cloth. Write (±45) for one."
        elif unlikeness(material) <= MOST_UNLIKE and (
            _plies(text, key, False) != _plies(text, key, True)
        ):
            yield (
                "cloth",
                (
                    f"{key}: (±45) and (0/90) are two plies each, as material {material.name!r} is "
                    "taken for tape, though its E1 is near its E2. For cloth, set woven = true."
                ),
            )
