"""A connected group of panels, as the kernels see it.

A laminate is built of *tokens*: single plies or, if every panel has `ply_group = 2`, groups of two.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plysweep.laminate.lamination import POINT, Floats, harmonics
from plysweep.laminate.stiffness import Invariants
from plysweep.limits import MAX_PLIES
from plysweep.scenario import Rules
from plysweep.solver.automaton import Ints, Records
from plysweep.solver.plate_model import Plate
from plysweep.solver.rules import angle_step, longest_run, on_axis, sector, unfolding

Pairs = Sequence[tuple[int, int]]

ANGLE = np.dtype(
    [
        *[(name, "f8") for name in ("degrees", "unfolded", "cos2", "cos4", "sin2", "sin4")],
        ("opposite", "i8"),  # -θ
        ("partner", "i8"),  # the token that balances this one; itself, if it needs none
        ("sector", "i8"),
    ]
)
RULE = np.dtype(
    [("step", "f8"), ("fraction", "f8"), ("longest", "i8"), ("group", "i8"), ("outer", "i8")]
)
PANEL = np.dtype(
    [
        ("area", "f8"),  # over the mean
        ("target", "f8"),  # the factor that it must reach
        ("least", "i8"),  # no fewer plies hold
        ("rule", "i8"),
        ("signed", "i8"),  # 1 if its planes have every term, and a part for transverse shear
        *[(f"{end}_{name}", "i8") for name in ("plane", "load", "side") for end in ("from", "to")],
    ]
)
JUST_OVER_ONE = 1 + 1e-8  # so that rounding cannot fail a panel in its final analysis


class Structure(NamedTuple):
    panels: Records
    angles: Records
    rules: Records
    allowed: Ints  # [rule, angle] -> 1 if it may be used
    outer: Ints  # [rule, ply] -> angle
    tokens: Ints  # the angles that the search lays
    sides: Ints  # each panel's neighbours in turn. Empty if every panel blends with every other
    planes: Floats  # [plane, part]: with n plies the factor is (n³ part 0 + n part 1) · point
    loads: Floats  # the cases to check for strength
    envelopes: Floats  # [panel] -> the fields of its Envelope
    u: Invariants
    ply: float
    woven: bool
    width: int  # plies in a token
    max_drops: int  # in tokens


def build_structure(
    plates: Sequence[Plate],
    rules: Sequence[Rules],
    least: Sequence[int],
    neighbours: Pairs | None,
    max_drops: int | None,
) -> Structure:
    distinct, woven = list(dict.fromkeys(rules)), rules[0].woven
    width = min(each.ply_group for each in distinct)
    sizes = sorted({angle for each in distinct for angle in each.angles or ()})
    degrees = [*sizes, *[-angle for angle in sizes if not on_axis(angle, woven)]]
    angles = np.zeros(len(degrees), ANGLE)
    for i, angle in enumerate(degrees):
        opposite = i if on_axis(angle, woven) else degrees.index(-angle)
        own = (angle, unfolding(rules[0]) * angle, *harmonics([angle])[:, 0])
        angles[i] = (*own, opposite, opposite if width == 1 else i, sector(angle))
    outer = np.zeros((len(distinct), 1 + max(len(each.outer) for each in distinct)), np.int64)
    for row, each in zip(outer, distinct, strict=True):
        row[: len(each.outer)] = [degrees.index(angle) for angle in each.outer]
    asked = {angle for each in distinct for angle in each.outer[::2]}
    tokens = [i for i, angle in enumerate(degrees) if width == 1 or angle >= 0 or angle in asked]

    sides: list[list[int]] = [[] for _ in plates]
    for first, second in neighbours or ():
        sides[first].append(second)
        sides[second].append(first)
    fails = [plate.scenario.settings.criterion != "none" for plate in plates]
    loads = [plate.loads[: None if can else 0] for plate, can in zip(plates, fails, strict=True)]
    areas = np.array([plate.scenario.a * plate.scenario.b for plate in plates])
    panels = np.zeros(len(plates), PANEL)
    panels["area"], panels["target"], panels["least"] = areas / areas.mean(), JUST_OVER_ONE, least
    panels["rule"] = [distinct.index(each) for each in rules]
    panels["signed"] = [plate.signed for plate in plates]
    _index(panels, "load", list(map(len, loads)))
    _index(panels, "side", list(map(len, sides)))
    limits = [
        (angle_step(r), r.min_fraction, longest_run(r), r.ply_group, len(r.outer)) for r in distinct
    ]
    structure = Structure(
        panels=panels,
        angles=angles,
        rules=np.array(limits, RULE),
        allowed=np.array([[abs(x) in (r.angles or ()) for x in degrees] for r in distinct], "i8"),
        outer=outer,
        tokens=np.array(tokens, np.int64),
        sides=np.array([side for each in sides for side in each], np.int64),
        planes=np.zeros((0, 2, POINT)),
        loads=np.concatenate(loads),
        envelopes=np.array([plate.problem(1).envelope for plate in plates], float),
        u=plates[0].u,
        ply=float(plates[0].ply),
        woven=woven,
        width=width,
        max_drops=MAX_PLIES if max_drops is None else min(max_drops, MAX_PLIES) // width,
    )
    return with_planes(structure, plates)


def with_planes(structure: Structure, plates: Sequence[Plate]) -> Structure:
    """With all that the plates have learned."""
    tables = list(map(plane_parts, plates))
    panels = structure.panels.copy()
    _index(panels, "plane", list(map(len, tables)))
    return structure._replace(panels=panels, planes=np.ascontiguousarray(np.concatenate(tables)))


def plane_parts(plate: Plate) -> Floats:
    """`plate.planes(n)` is bending + shear / n², so two thicknesses give both parts."""
    thin, thick = (plate.planes(plies)[:, :POINT] for plies in (10, 20))
    shear = (thin - thick) / (1 / 10**2 - 1 / 20**2)
    return np.stack([thick - shear / 20**2, shear], axis=1) * plate.ply**3 / 12


def _index(panels: Records, name: str, counts: list[int]) -> None:
    panels[f"to_{name}"] = np.cumsum(counts)
    panels[f"from_{name}"] = panels[f"to_{name}"] - counts
