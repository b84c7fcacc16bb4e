"""The refined theory on real panels, beside the classical Ritz path and HiGHS, in one run.

    python -m benchmarks.refined [--panels 200] [--sample 12] [--sized 0]

Prints the Markdown tables of docs/performance.md. `--sized 1000` adds the check of sized panels
that docs/validation.md quotes.
"""

import argparse
import random
import sys
import time

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from threadpoolctl import threadpool_limits

from benchmarks.solver import FOUR, TWELVE, ours, spread, table, timed
from plysweep.laminate.buckling import refined
from plysweep.laminate.lamination import POINT, half_terms, lamination_parameters, point_of
from plysweep.laminate.materials import BUILT_IN
from plysweep.scenario import LoadCase, Rules, Scenario
from plysweep.scenario.fields import parse_angles
from plysweep.solver.layup_buckling import panel_of
from plysweep.solver.optimum import find_optimum
from plysweep.solver.refined_plate import RefinedPlate
from plysweep.solver.solving import solve, warm_up
from tests.support import plain
from tests.support.chance import with_settings

HIGHS_SECONDS = 20
EDGES = ("SSSS",) * 4 + ("CCCC", "SCSC", "SSSF")


def real_panel(draw, angles):
    """16 to 96 plies, 20 to 70 thicknesses wide, with shear or with clamped or free edges."""
    plies, edges = 2 * draw.randint(8, 48), draw.choice(EDGES)
    width = plies * 0.127 * draw.uniform(20, 70)
    sheared = edges == "SSSS" or draw.random() < 0.5
    loads = tuple(
        LoadCase(draw.uniform(0.3, 1), draw.uniform(-0.2, 0.5), sheared * draw.uniform(-0.8, 0.8))
        for _ in range(draw.randint(1, 3))
    )
    rules = Rules(angles)
    if draw.random() < 0.4:
        rules = rules._replace(min_fraction=0.1, outer=(45.0, -45.0))
    ply, length = BUILT_IN["graphite-epoxy"], width * draw.uniform(0.7, 4)
    return Scenario(ply, length, width, plies, loads, edges, rules)


def layup_rules(rules, half, angles):
    """One angle at each position, balance, contiguity, `min_fraction` and `outer`, as rows."""
    each = np.eye(len(angles))
    runs = [range(i, i + rules.max_contiguous + 1) for i in range(half - rules.max_contiguous)]
    runs.append(range(half - rules.max_contiguous // 2 - 1, half))
    excess = [each[i] - each[angles.index(-x)] for i, x in enumerate(angles) if 0 < x < 90]
    sectors = [[low <= x <= high for x in angles] for low, high in ((-22.5, 22.5), (23, 67))]
    sectors.append([abs(x) >= 67.5 for x in angles])
    least = np.ceil(rules.min_fraction * half - 1e-9)
    parts = [
        (np.kron(np.eye(half), np.ones(len(angles))), 1, 1),
        (np.kron(np.ones(half), excess), 0, 0),
        (np.kron(np.ones(half), sectors), least, half),
        *[(np.kron([k in run for k in range(half)], each), 0, len(run) - 1) for run in runs],
        *[
            (np.kron(np.eye(half)[i], each[[angles.index(x)]]), 1, 1)
            for i, x in enumerate(rules.outer)
        ],
    ]
    return [
        LinearConstraint(
            sparse.hstack([sparse.csr_array(rows), np.zeros((len(rows), 1))]), low, high
        )
        for rows, low, high in parts
    ]


def highs(plate):
    """HiGHS as the master problem of a cutting-plane method, for buckling alone.

    Its cuts are the shapes that `plate` has learned, and those of each of its answers. Gives its
    best factor, its bound, and the time in HiGHS alone.
    """
    scenario, plies = plate.scenario, plate.scenario.plies
    half, angles, tolerance = (
        plies // 2,
        plain.signed_angles(scenario.rules),
        scenario.settings.tolerance,
    )
    terms = np.array([half_terms([angle] * half, plies) for angle in angles])
    features = np.concatenate([terms[:, 0, :2], terms[:, 1]], axis=1).transpose(1, 2, 0)
    rules, size = layup_rules(scenario.rules, half, angles), half * len(angles)
    best, bound, seconds, scale = 0.0, np.inf, 0.0, plate.ceiling(plies)
    while bound > best * (1 + tolerance) and seconds < HIGHS_SECONDS:
        planes = plate.planes(plies)[:, :POINT] * (plies * plate.ply) ** 3 / 12 / scale
        cuts = np.column_stack(
            [planes[:, 1:] @ features.reshape(POINT - 1, size), -np.ones(len(planes))]
        )
        started = time.perf_counter()
        found = milp(
            np.append(np.zeros(size), -1e3),  # scaled, so that the relative gap ends it
            constraints=[*rules, LinearConstraint(cuts, -planes[:, 0])],
            integrality=np.append(np.ones(size), 0),
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0.8 * tolerance, "time_limit": HIGHS_SECONDS - seconds},
        )
        seconds += time.perf_counter() - started
        if found.x is None:
            break
        laid = [angles[i] for i in found.x[:-1].reshape(half, -1).argmax(axis=1)]
        point = point_of(lamination_parameters(laid + laid[::-1]))
        best = max(best, plate.buckling(point, plies).factor)
        bound = min(bound, -found.mip_dual_bound / 1e3 * scale)
    return best, bound, seconds


def against_highs(scenario):
    """Our time; HiGHS's from the same start, shapes included; and HiGHS's with our shapes for free.

    HiGHS is a peer and a witness: neither may beat the other's bound.
    """
    scenario = with_settings(scenario, theory="refined", criterion="none")
    (outcome, taken), learned = ours(scenario), RefinedPlate(scenario)
    find_optimum(learned)
    (best, bound, _), whole = timed(highs, RefinedPlate(scenario))
    noise = 1 + 2 * refined.CONVERGED
    if best > outcome.upper_bound * noise or outcome.load_factor > bound * noise:
        sys.exit(f"HiGHS gives {best} to {bound}, plysweep {outcome.load_factor}, for {scenario}")
    return taken, whole, highs(learned)[2], bound <= best * (1 + scenario.settings.tolerance)


def real_panels(count, sample):
    rows, peers = [], []
    for name, angles in (("four", FOUR), ("twelve", TWELVE)):
        draw = random.Random(f"real {name}")
        panels = [real_panel(draw, angles) for _ in range(count // 2)]
        runs = [(ours(s)[1], *ours(with_settings(s, theory="refined"))) for s in panels]
        classical, found, taken = zip(*runs, strict=True)
        proven = sum(outcome.status == "optimal" for outcome in found)
        ratio = f"{np.median(taken) / np.median(classical):.1f}×"
        rows.append([name, len(panels), proven, *spread(taken), spread(classical)[0], ratio])
        mine, whole, helped, closed = zip(*map(against_highs, panels[: sample // 2]), strict=True)
        ratios = np.divide([whole, helped], mine)
        means, totals = np.exp(np.log(ratios).mean(axis=1)), sum(whole) / sum(mine)
        speed_ups = [f"{x:,.1f}×" for x in (means[0], totals, ratios[0].min(), means[1])]
        peers.append([name, len(mine), spread(mine)[0], spread(whole)[0], sum(closed), *speed_ups])
    headers = ["Angles", "Panels", "Proven", "Median ms", "99th ms", "Worst ms"]
    table("The refined theory", [*headers, "Classical median ms", "Against it"], rows)
    headers = ["Angles", "Panels", "Median ms", "HiGHS median ms", "HiGHS proved"]
    headers += ["Speed-up: geometric mean", "Of the sum", "Least", "With our shapes for free"]
    table("Against HiGHS", headers, peers)


def sized_panels(count):
    """Each sized layup is solved again, on grids that are refined ten times further."""
    draw, rows = random.Random("sized"), {"refined": [], "classical": []}
    for _ in range(count):
        panel = real_panel(draw, FOUR)
        if draw.random() < 0.3:
            panel = panel._replace(
                edges="SSSS", loads=tuple(n._replace(nxy=0.0) for n in panel.loads)
            )
        scale = draw.uniform(0.1, 1.5) * (panel.plies * 0.127) ** 3 / panel.b**2 * 2e5
        loads = tuple(load._make(scale * n for n in load) for load in panel.loads)
        for theory, found in rows.items():
            sized = with_settings(panel._replace(plies=None, loads=loads), theory=theory)
            outcome = solve(sized)
            real = panel_of(
                sized, lamination_parameters(parse_angles(outcome.ply_angles)), outcome.plies
            )
            (_, buckled), *_ = refined.governing_cases(
                real, dict(enumerate(loads)), refined.CONVERGED / 10
            )
            holds = min(outcome.load_factor, outcome.refined_buckling_factor) >= 1
            error = outcome.refined_buckling_factor / buckled.factor - 1
            found.append((outcome.status == "optimal", holds, buckled.factor, abs(error)))
    lines = []
    for theory, found in rows.items():
        proven, holds, factor, error = np.array(found).T
        counts = [proven.sum(), (factor < 1).sum(), (1 - holds).sum()]
        figures = [f"{factor.min():.4f}", f"{factor[holds == 1].min():.4f}", f"{error.max():.3%}"]
        lines.append([theory, count, *map(int, counts), *figures])
    headers = ["Sized under", "Panels", "Proven", "Buckle", "`holds` false", "Least factor"]
    table("Sized panels", [*headers, "Least that holds", "Worst error"], lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--panels", type=int, default=200, help="random panels")
    parser.add_argument("--sample", type=int, default=12, help="of them, for HiGHS")
    parser.add_argument("--sized", type=int, default=0, help="panels to size under both theories")
    options = parser.parse_args()
    warm_up()
    with threadpool_limits(1):
        if options.panels:
            real_panels(options.panels, options.sample)
        if options.sized:
            sized_panels(options.sized)


if __name__ == "__main__":
    main()
