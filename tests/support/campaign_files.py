"""Writes small campaign files for tests of the readers."""

import pytest

from plysweep.campaign import load_campaign
from plysweep.errors import InputError

PLATE = {
    "material": '"graphite-epoxy"',
    "geometry.a": '"508 mm"',
    "geometry.b": '"127 mm"',
    "geometry.plies": "48",
    "load.Nx": '"1500 N/mm"',
}


def load(folder, changes=None, base=PLATE):
    """Load `base` with some changes, as TOML text by dotted key. None removes a key."""
    keys = {key: text for key, text in (base | (changes or {})).items() if text is not None}
    path = folder / "study.toml"
    path.write_text("".join(f"{key} = {text}\n" for key, text in keys.items()), encoding="utf-8")
    return load_campaign(path)


def scenarios(folder, changes=None, base=PLATE):
    return list(load(folder, changes, base).scenarios())


def refusal(folder, changes=None, base=PLATE):
    """The message with which the file is refused, without the path of its folder."""
    with pytest.raises(InputError) as caught:
        load(folder, changes, base)
    return str(caught.value).replace(str(folder), "")


def sizing(folder, table, changes=None):
    """The campaign that sizes the panels of a table, which is text or a workbook's bytes."""
    name = "panels.csv" if isinstance(table, str) else "panels.xlsx"
    (folder / name).write_bytes(table.encode() if isinstance(table, str) else table)
    base = {"material": '"graphite-epoxy"', "scenarios": f'"{name}"', "geometry.plies": '"minimum"'}
    return load(folder, changes, base)


def sizing_refusal(folder, table, changes=None):
    with pytest.raises(InputError) as caught:
        sizing(folder, table, changes)
    return str(caught.value).replace(str(folder), "")


def fewest_plies(campaign):
    from plysweep.solver.solving import solve

    return [solve(scenario).plies for scenario in campaign.scenarios()]
