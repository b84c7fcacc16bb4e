"""Seeded random scenarios for the solver's property tests."""

import math
import os
import random
from dataclasses import replace

from plysweep.laminate.materials import Material
from plysweep.scenario import LoadCase, Rules, Scenario, Settings
from tests.support import plain

EDGES = ("SSSS", "CCCC", "SCSC", "CSCS", "SSSF", "CSFS", "CFFF", "SSFF", "SFSF", "CCSF")
OPTIONS = (
    *("shear", "edges", "cases", "tension", "max-stress", "tsai-wu", "odd"),
    *("ply_group", "min_fraction", "max_angle_step", "outer"),
)
# These change a scenario after it is drawn, so they disturb no seed of the others.
ALLOWABLES = (
    *("hashin", "puck", "interaction", "compression", "buckling_safety", "any_run", "woven"),
)


def draws(name, count):
    """So many seeded generators; PROPERTY_SCALE times more if that is set."""
    scale = int(os.environ.get("PROPERTY_SCALE", "1"))
    return (random.Random(f"{name} {seed}") for seed in range(count * scale))


def with_settings(scenario, **changes):
    return scenario._replace(settings=scenario.settings._replace(**changes))


def material(draw):
    u = draw.uniform
    return Material(
        E1=u(35e3, 300e3),
        E2=u(5e3, 15e3),
        G12=u(3e3, 8e3),
        nu12=u(0.2, 0.38),
        ply_thickness=u(0.1, 0.3),
        strain_limits=(u(0.004, 0.015), u(0.003, 0.03), u(0.008, 0.03)),
        Xt=u(900, 2400),
        Xc=u(600, 1600),
        Yt=u(30, 90),
        Yc=u(110, 260),
        S=u(50, 120),
        name="random",
    )


def angle_set(draw, most):
    if draw.random() < 0.3:
        return (0.0, 45.0, 90.0)
    pool = [0.0, 90.0] * 4 + [
        15.0,
        22.5,
        30.0,
        45.0,
        45.0,
        60.0,
        67.5,
        75.0,
        float(draw.randint(1, 89)),
    ]
    return tuple(sorted(set(draw.sample(pool, draw.randint(1, most)))))


def loads(draw, options):
    def one():
        along, across = draw.uniform(20, 200), draw.uniform(-100, 200)
        if "tension" in options:
            along, across = -along, draw.choice([-1, 1]) * draw.uniform(30, 200)
        shear = draw.uniform(-200, 200) if "shear" in options else 0.0
        if shear and draw.random() < 0.2:
            return LoadCase(0.0, 0.0, shear)
        return LoadCase(*draw.sample([along, across], 2), shear)

    return tuple(one() for _ in range(draw.randint(2, 4) if "cases" in options else 1))


def rules(draw, options, most_angles):
    angles = set(angle_set(draw, most_angles))
    if "min_fraction" in options and draw.random() < 0.9:
        angles = {
            draw.choice(pool) for pool in ([0.0, 0.0, 22.5], [30.0, 45.0], [67.5, 90.0, 90.0])
        }
    chosen = Rules(
        tuple(sorted(angles)),
        max_contiguous=draw.choice([1, 2, 2, 3, 3, 4, 4, 4, 5, 100]),
        ply_group=2 if "ply_group" in options else 1,
        min_fraction=draw.choice([0.05, 0.1, 0.1, 0.15, 0.25])
        if "min_fraction" in options
        else 0.0,
        max_angle_step=draw.choice([30.0, 45.0, 45.0, 60.0])
        if "max_angle_step" in options
        else None,
    )
    if "outer" not in options:
        return chosen
    if chosen.ply_group == 2 or draw.random() < 0.3:
        first = draw.choice(chosen.angles)
        return chosen._replace(outer=(first, first if first in (0, 90) else -first))
    return chosen._replace(
        outer=tuple(draw.choices(plain.signed_angles(chosen), k=draw.randint(1, 3)))
    )


def scenario(draw, options=(), layups=20_000, plies=None):
    """With at most `layups` signed sequences, unless `plies` is given.

    The plate's size is drawn round the one at which buckling and strength are about equal.
    """
    chosen, ply = rules(draw, options, 7 if plies else 4), material(draw)
    if plies is None:
        longest = min(int(math.log(layups, max(len(plain.signed_angles(chosen)), 2))), 10)
        plies = 2 * draw.choice([draw.randint(1, longest), longest, longest, longest - 1])
        if "ply_group" in options and draw.random() < 0.9:
            plies = max(plies - plies % 4, 4)
        plies -= "odd" in options
    short = plies * ply.ply_thickness * 10 ** draw.uniform(1.0, 1.8)
    a, b = draw.sample([short, short * draw.uniform(1, 4)], 2)
    criterion = next((name for name in ("tsai-wu", "max-stress") if name in options), "max-strain")
    settings = Settings(criterion=criterion, safety_factor=draw.uniform(1, 2), tolerance=1e-9)
    edges = draw.choice(EDGES[1:]) if "edges" in options else "SSSS"
    drawn = Scenario(ply, a, b, plies, loads(draw, options), edges, chosen, settings)
    return with_allowables(draw, drawn, options)


def cloth(draw, ply):
    """A woven ply whose weft is a little unlike its warp."""
    u, warp = draw.uniform, ply.E1 / 2
    weft = {"E2": warp * u(0.85, 1.15), "Yt": ply.Xt * u(0.8, 1.2), "Yc": ply.Xc * u(0.8, 1.2)}
    return replace(ply, woven=True, E1=warp, nu12=u(0.02, 0.15), G23=ply.G12 * u(0.7, 1), **weft)


def with_allowables(draw, drawn, options):
    u, ply = draw.uniform, drawn.material
    if "hashin" in options:
        drawn = with_settings(drawn, criterion="hashin")
    if "puck" in options and "woven" not in options:
        drawn, slope = with_settings(drawn, criterion="puck"), u(0.1, 0.5)
        ply = replace(ply, puck_inclinations=(slope, slope * u(0.5, 1)))
    if "interaction" in options:
        drawn = with_settings(drawn, criterion="tsai-wu")
        ply = replace(ply, tsai_wu_interaction=draw.choice([u(-1, 1), u(-1, 1), -0.999, 0.999]))
    if "compression" in options:
        ply = replace(ply, compression_strain_limits=(u(0.002, 0.015), u(0.003, 0.04)))
    if "buckling_safety" in options:
        drawn = with_settings(drawn, buckling_safety_factor=u(1, 3))
    if "any_run" in options:
        drawn = drawn._replace(rules=drawn.rules._replace(max_contiguous=None))
    return drawn._replace(material=cloth(draw, ply) if "woven" in options else ply)
