"""Checks on which keys are given, whatever their values: none twice over, and none missing."""

from collections.abc import Set

from plysweep.campaign.problems import Problems
from plysweep.campaign.values.keys import LOADS, SIDES

UNUSED_LAYUP = 'layup is not used: set method = "check" to evaluate it as it is.'
_EXAMPLES = {
    "material": 'material = "graphite-epoxy" (`plysweep materials` lists the built-in ones)',
    "plies": 'plies = 48, or "minimum"',
    "layup": 'layup = "[±45/0_2/90]s", or in a column of the table: method = "check" evaluates it',
}
_SIDES = frozenset(SIDES)


def check_rivals(given: Set[str], problems: Problems) -> None:
    """Refuse two keys that set the same value."""
    if given >= _SIDES:
        problems.error("a, b and aspect_ratio are all given. Give two of them")
    if "cases" in given and (loose := [key for key in LOADS if key in given]):
        problems.error(
            f"load cases and {', '.join(loose)} are both given. Put every load inside a case"
        )
    for case in _with_load_ratio(given):
        if f"Ny{case}" in given:
            where = case.replace(".", " in load case ")
            problems.error(f"Ny and load_ratio are both given{where}. Give one of them")
    problems.stop_if_any()


def check_complete(given: Set[str], reads_layup: bool, problems: Problems) -> None:
    """Refuse a scenario that lacks its material, its plies, its size or its load."""
    for key in ("material", "layup" if reads_layup else "plies"):
        if key not in given:
            problems.error(f"{key} is missing. Give it, like {_EXAMPLES[key]}")
    if len(_SIDES.intersection(given)) < 2:
        missing = " and ".join(key for key in ("a", "b") if key not in given)
        problems.error(
            f"the plate's size is missing {missing}. Give two of a, b and aspect_ratio, "
            'like a = "508 mm" and b = "127 mm"'
        )
    if "cases" not in given and given.isdisjoint(LOADS):
        problems.error('the load is missing. Give Nx, Ny or Nxy, like Nx = "1500 N/mm"')
    for case in _with_load_ratio(given):
        if f"Nx{case}" not in given:
            problems.error("load_ratio is Ny / Nx, so it needs Nx. Give Nx, or Ny")
    problems.stop_if_any()


def _with_load_ratio(given: Set[str]) -> list[str]:
    """What follows `load_ratio` in each such key: nothing, or a load case's ".2"."""
    if "cases" not in given:
        return [""] if "load_ratio" in given else []
    return [key.removeprefix("load_ratio") for key in given if key.startswith("load_ratio")]
