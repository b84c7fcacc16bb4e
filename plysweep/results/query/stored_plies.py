"""The plies of the stored campaigns."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from plysweep.laminate.materials import Material
from plysweep.models.store import Store
from plysweep.models.tables import field_columns
from plysweep.results.query.selection import selecting

MOST_OF_A_NAME = 12  # a campaign that samples a property has a ply for each scenario


class StoredPly(NamedTuple):
    material: Material  # under the name that these campaigns give it
    campaigns: list[str]


def stored_plies(store: Store) -> tuple[list[StoredPly], set[str]]:
    """The plies by name, and the names that stand for more plies than are listed."""
    columns = [field_columns[name] for name in ("material", "material_id", "campaign")]
    users: dict[tuple[str, str], list[str]] = {}
    listed, cut = Counter[str](), set()
    with selecting(store, ()) as selection:
        rows = selection.stream(selection.entries(*columns).distinct().order_by(*columns))
        for name, material_id, campaign in rows:
            if (name, material_id) not in users and listed[name] == MOST_OF_A_NAME:
                cut.add(name)
                continue
            listed[name] += (name, material_id) not in users
            users.setdefault((name, material_id), []).append(campaign)
    plies = [
        StoredPly(replace(store.material(material_id), name=name), campaigns)
        for (name, material_id), campaigns in users.items()
    ]
    return plies, cut
