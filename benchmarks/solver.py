"""plysweep's two methods beside HiGHS and a genetic algorithm, on one core, in one run.

    python -m benchmarks.solver [--scenarios 1000] [--sample 20]

Prints the Markdown tables of docs/performance.md. plysweep's times are of whole scenarios, with
the kernels loaded and its cache of finished layups emptied before each.
"""

import argparse
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import plysweep
from plysweep.campaign import build_scenario
from plysweep.laminate.materials import BUILT_IN
from plysweep.scenario import LoadCase, Rules, Scenario
from plysweep.solver.design import make_design
from plysweep.solver.solving import solve, warm_up
from tests.support import paper

FOUR, TWELVE = (0.0, 45.0, 90.0), tuple(map(float, range(0, 91, 15)))
FIVE_DEGREES = tuple(map(float, range(0, 91, 5)))
HIGHS_SECONDS = 30


def random_scenario(draw, angles, plies=None, width=127.0):
    length, load = width * 0.25 * 40 ** draw.random(), LoadCase(1.0, draw.uniform(-0.5, 2))
    plies = plies or 2 * draw.randint(8, 48)
    return Scenario(BUILT_IN["graphite-epoxy"], length, width, plies, (load,), rules=Rules(angles))


def timed(function, *arguments):
    started = time.perf_counter()
    answer = function(*arguments)
    return answer, time.perf_counter() - started


def ours(scenario, method="certified", repeats=1):
    scenario = scenario._replace(settings=scenario.settings._replace(method=method))
    runs = []
    for _ in range(repeats):
        make_design.cache_clear()
        runs.append(timed(solve, scenario))
    return runs[0][0], float(np.median([seconds for _, seconds in runs]))


def through_the_api(keywords, repeats=5):
    """The seconds of `plysweep.optimize`, with its arguments read and its result built."""
    runs = []
    for _ in range(repeats):
        make_design.cache_clear()
        runs.append(timed(lambda: plysweep.optimize(**keywords))[1])
    return float(np.median(runs))


def ms(seconds):
    return f"{1e3 * seconds:.3g}" if seconds < 0.9995 else f"{1e3 * seconds:,.0f}"


def spread(seconds):
    return [ms(value) for value in np.percentile(seconds, [50, 99, 100])]


def shares(values):
    return f"{np.median(values):.2%} / {min(values):.2%}"


def table(title, headers, rows):
    print(f"\n### {title}\n")
    for row in (headers, ["---"] * len(headers), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def checked_highs(scenario, outcome, seconds):
    """HiGHS is a peer and a witness: neither may beat the other's proof."""
    from benchmarks.solver_peers import highs

    (factor, proven), taken = timed(highs, scenario, seconds)
    too_low = proven and outcome.load_factor > factor * (1 + 1.1 * scenario.settings.tolerance)
    if factor > outcome.upper_bound * (1 + 1e-9) or too_low:
        sys.exit(f"HiGHS gives {factor} and plysweep {outcome.load_factor} for {scenario}")
    return factor, proven, taken


def paper_cases():
    from benchmarks.solver_peers import genetic

    rows, ratios = [], []
    for case in paper.CASES:
        scenario = build_scenario(**paper.keywords(case))[0]
        best, (quick, spt_taken) = ours(scenario)[0], ours(scenario, "spt", 5)
        taken = through_the_api(paper.keywords(case))
        peer = checked_highs(scenario, best, np.inf)[2]
        guess, guess_taken = timed(genetic, scenario)
        ratios.append(peer / taken)
        rows.append(
            [
                f"{case['table']}.{case['case']}",
                *(ms(taken), ms(peer), f"{ratios[-1]:,.0f}×"),
                *(ms(spt_taken), f"{quick.load_factor / best.load_factor:.2%}"),
                *(ms(guess_taken), f"{guess / best.load_factor:.2%}"),
            ]
        )
    headers = ["Table.case", "`optimize` ms", "HiGHS ms", "Speed-up", "`spt` ms", "`spt` share"]
    table("The paper's 14 cases", [*headers, "GA ms", "GA share"], rows)
    mean = np.exp(np.log(ratios).mean())
    print(f"\nSpeed-up over HiGHS: geometric mean {mean:,.0f}×, least {min(ratios):,.0f}×.")


def random_cases(count, sample):
    from benchmarks.solver_peers import genetic

    rows = []
    for name, angles in (("four", FOUR), ("twelve", TWELVE)):
        draw = random.Random(name)
        scenarios = [random_scenario(draw, angles) for _ in range(count // 2)]
        best, taken = zip(*map(ours, scenarios), strict=True)
        optima = np.array([outcome.load_factor for outcome in best])
        quick, spt_taken = zip(*(ours(scenario, "spt") for scenario in scenarios), strict=True)
        few = scenarios[: sample // 2]
        peer, proven, peer_taken = zip(
            *(
                checked_highs(s, outcome, HIGHS_SECONDS)
                for s, outcome in zip(few, best, strict=False)
            ),
            strict=True,
        )
        guess, guess_taken = zip(*(timed(genetic, scenario) for scenario in few), strict=True)
        for method, seconds, factors, proofs in (
            ("`certified`", taken, optima, sum(outcome.status == "optimal" for outcome in best)),
            ("`spt`", spt_taken, [outcome.load_factor for outcome in quick], 0),
            ("HiGHS", peer_taken, peer, sum(proven)),
            ("GA", guess_taken, guess, 0),
        ):
            share = np.array(factors) / optima[: len(factors)]
            reached = f"{(share > 1 - 1e-4).mean():.0%}"
            rows.append(
                [name, method, len(share), *spread(seconds), proofs, reached, shares(share)]
            )
    headers = ["Angles", "Method", "Scenarios", "Median ms", "99th ms", "Worst ms", "Proven"]
    table("Random scenarios", [*headers, "Optimal", "Share: median / worst"], rows)


def large_cases(angles, plies, count):
    """In a process of its own, so that its memory is its own. Plates run from thick to thin."""
    warm_up()
    draw = random.Random(plies)
    scenarios = [
        random_scenario(draw, angles, plies, plies * draw.uniform(1.5, 4)) for _ in range(count)
    ]
    found, taken = zip(*map(ours, scenarios), strict=True)
    gap = max(outcome.upper_bound / outcome.load_factor - 1 for outcome in found)
    proven = sum(outcome.status == "optimal" for outcome in found)
    return [count, *spread(taken)[::2], proven, f"{gap:.3%}", f"{peak_megabytes():.0f}"]


def peak_megabytes():
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    status = Path("/proc/self/status").read_text()  # ru_maxrss would count the parent's too
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def large(count):
    rows = []
    for name, angles, plies in (
        ("200 plies, twelve angles", TWELVE, 200),
        ("64 plies, 5° steps", FIVE_DEGREES, 64),
    ):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            rows.append([name, *pool.submit(large_cases, angles, plies, count).result()])
    headers = ["Problem", "Scenarios", "Median ms", "Worst ms", "Proven", "Worst gap", "Peak MB"]
    table("Large problems", headers, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scenarios", type=int, default=1000, help="random scenarios")
    parser.add_argument("--sample", type=int, default=20, help="of them, for the slow peers")
    options = parser.parse_args()
    warm_up()
    with threadpool_limits(1):
        paper_cases()
        random_cases(options.scenarios, options.sample)
        large(max(options.scenarios // 25, 2))


if __name__ == "__main__":
    main()
