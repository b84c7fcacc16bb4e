"""Blending: against HiGHS in the same time, and 200 panels against 20.

Run with `make bench`, or alone with `python -m benchmarks.blend`.
"""

import argparse
import csv
import math
import multiprocessing
import random
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.blend_peer import highs_blend
from plysweep.campaign import load_campaign
from plysweep.scenario import LoadCase, Rules
from plysweep.scenario.fields import parse_angles
from plysweep.scheduler.settings import process_count
from plysweep.solver.blend.panel import DEFAULT_EFFORT, SizedPanel
from plysweep.solver.blend.search import blend
from plysweep.solver.solving import solve, warm_up

EXAMPLES = Path(__file__).parents[1] / "examples"
LEAST_SECONDS = 5  # for HiGHS, however soon the blend is proven


def sized(scenarios):
    warm_up()
    stacks = [tuple(map(float, parse_angles(solve(each).ply_angles))) for each in scenarios]
    return [SizedPanel(*pair, proven=True) for pair in zip(scenarios, stacks, strict=True)]


def horseshoe():
    scenarios = list(load_campaign(EXAMPLES / "horseshoe.toml").scenarios())
    with (EXAMPLES / "horseshoe-neighbours.csv").open() as file:
        pairs = [(int(p) - 1, int(q) - 1) for p, q in list(csv.reader(file))[1:]]
    return sized(scenarios), pairs


def skin(along, across, rules=None, seed=0):
    """A grid of the horseshoe's material, whose loads fall from one end, give or take 30%."""
    chance, scenarios = random.Random(seed), []
    [like] = load_campaign(EXAMPLES / "horseshoe.toml").scenarios(0, 1)
    lengths = [chance.uniform(300, 600) for _ in range(along)]
    widths = [chance.uniform(250, 500) for _ in range(across)]
    for i, a in enumerate(lengths):
        for b in widths:
            nx = (200 - 160 * i / along) * chance.uniform(0.7, 1.3)
            loads = (LoadCase(nx, nx * chance.uniform(0, 1)),)
            scenarios.append(like._replace(a=a, b=b, loads=loads, rules=rules or like.rules))
    places = range(along * across)
    pairs = [(p, p + 1) for p in places if (p + 1) % across]
    return sized(scenarios), pairs + [(p, p + across) for p in places[:-across]]


def kilograms(panels, plies, less=0.0):
    ply = panels[0].scenario.material
    area = sum(p.scenario.a * p.scenario.b * n for p, n in zip(panels, plies, strict=True))
    return (area - less) * ply.ply_thickness * ply.density * 1e-9


def timed(panels, pairs, effort):
    """Mass, bound, seconds and CPU seconds."""
    blend(panels[:2], [(0, 1)], effort=1)  # loads the kernels
    started, cpu = time.perf_counter(), time.process_time()
    found = blend(panels, pairs, effort=effort, jobs=process_count(None))
    taken = time.perf_counter() - started, time.process_time() - cpu
    plies = [len(laminate.stack) for laminate in found.laminates]
    return kilograms(panels, plies), kilograms(panels, plies, found.excess), *taken


def table(title, headers, rows):
    print(f"\n### {title}\n")
    for row in (headers, ["---"] * len(headers), *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def against_highs(effort):
    structures = {
        "2 panels, four angles": skin(2, 1, Rules()),
        "6 panels, four angles": skin(3, 2, Rules()),
        "The horseshoe: 18 panels, twelve angles": horseshoe(),
    }
    rows = []
    for name, (panels, pairs) in structures.items():
        mass, bound, _, cpu = timed(panels, pairs, effort)
        allowed = max(cpu, LEAST_SECONDS)
        plies, least = highs_blend(panels, pairs, allowed)
        theirs = kilograms(panels, plies) if plies else math.inf
        their_bound = kilograms(panels, [0] * len(panels), -least)
        if theirs < bound * (1 - 1e-6):
            raise SystemExit(f"{name}: HiGHS found {theirs} kg, under the bound of {bound} kg")
        found = f"{theirs:.3f}" if plies else "none found"
        ours = [f"{cpu:.1f}", f"{mass:.3f}", f"{bound:.3f}"]
        rows.append([name, *ours, f"{allowed:.1f}", found, f"{their_bound:.3f}"])
    headers = ["Structure", "CPU s", "kg", "Bound", "HiGHS s", "HiGHS kg", "HiGHS bound"]
    table("Against HiGHS", headers, rows)


def one_size(along, across, effort):
    figures = timed(*skin(along, across), effort)
    return *figures, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def scaling(effort):
    rows, seconds = [], []
    for along, across in ((5, 4), (20, 10)):
        # A process of its own, so that the peak is its own.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            mass, bound, taken, cpu, peak = process.submit(one_size, along, across, effort).result()
        seconds.append((taken, cpu))
        gap = f"{mass / bound - 1:.2%}"
        rows.append([along * across, f"{taken:.1f}", f"{cpu:.1f}", gap, f"{peak:.0f}"])
    table("Large structures", ["Panels", "s", "CPU s", "Gap", "Peak MB"], rows)
    longer, busier = (large / small for small, large in zip(*seconds, strict=True))
    print(f"\n200 panels take {longer:.1f} times as long as 20, and {busier:.1f} times the CPU.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--effort", type=int, default=DEFAULT_EFFORT)
    effort = parser.parse_args().effort
    scaling(effort)  # first, as a process starts with the peak memory of its parent
    against_highs(effort)


if __name__ == "__main__":
    main()
