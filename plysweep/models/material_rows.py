"""Materials as rows of the `materials` table."""

from collections.abc import Mapping
from typing import Any

from plysweep.laminate.materials import PROPERTIES, Material, flat_names

_SUFFIXES = {"MPa": "_mpa", "mm": "_mm", "kg/m³": "_kg_m3", "": ""}

# The columns of each property: e1_mpa, or strain_limit_fibre and its two fellows.
PROPERTY_COLUMNS = {
    key: [name.lower() + _SUFFIXES[each.unit] for name in flat_names(key)]
    for key, each in PROPERTIES.items()
}


def material_row(material: Material) -> dict[str, Any]:
    columns = [name for names in PROPERTY_COLUMNS.values() for name in names]
    row = dict(zip(columns, material.flat().values(), strict=True))
    return {"id": material.id, "name": material.name, "source": material.source, **row}


def material_from_row(row: Mapping[Any, Any]) -> Material:
    """A property that is null, as in a row older than its column, takes its default."""
    values: dict[str, Any] = {
        key: tuple(row[name] for name in names) if PROPERTIES[key].items else row[names[0]]
        for key, names in PROPERTY_COLUMNS.items()
        if row[names[0]] is not None
    }
    return Material(name=row["name"], source=row["source"], **values)
