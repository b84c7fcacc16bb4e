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
