"""Materials as rows of the `materials` table."""

from collections.abc import Mapping
from typing import Any

from plysweep.laminate.materials import Material

_COLUMNS = {
    "name": "name",
    "source": "source",
    "E1": "e1_mpa",
    "E2": "e2_mpa",
    "G12": "g12_mpa",
    "nu12": "nu12",
    "ply_thickness": "ply_thickness_mm",
    "Xt": "xt_mpa",
    "Xc": "xc_mpa",
    "Yt": "yt_mpa",
    "Yc": "yc_mpa",
    "S": "s_mpa",
    "density": "density_kg_m3",
}
_STRAINS = ("strain_limit_fibre", "strain_limit_transverse", "strain_limit_shear")


def material_row(material: Material) -> dict[str, Any]:
    row = {name: getattr(material, attribute) for attribute, name in _COLUMNS.items()}
    strains = zip(_STRAINS, material.strain_limits or (None,) * 3, strict=True)
    return {"id": material.id, **row, **dict(strains)}


def material_from_row(row: Mapping[Any, Any]) -> Material:
    values = {attribute: row[name] for attribute, name in _COLUMNS.items()}
    if row[_STRAINS[0]] is not None:
        values["strain_limits"] = tuple(row[name] for name in _STRAINS)
    return Material(**values)
