"""Sizing a panel with many load cases through `plysweep.optimize`, against the first release.

    python -m benchmarks.load_cases

Prints a Markdown table of docs/performance.md. The two releases take turns, each in a process of
its own. A time is the median processor time over some seeded sets of cases, reading them included.
"""

import json
import math
import random
import statistics
import subprocess
import sys
import time
import warnings

FEW, MANY, SEEDS = 200, 10_000, 5
PANEL = {"material": "graphite-epoxy", "a": "600 mm", "b": "200 mm", "plies": "minimum"}
# What the cases are like, and the keywords that differ. The first release has no refined theory.
JOBS = {
    "Shear": ("box", True, {}),
    "Shear, all cases on their hull": ("ellipsoid", True, {}),
    "Shear, edges CSCC": ("box", True, {"edges": "CSCC"}),
    "No shear: closed form": ("box", False, {}),
    "Shear, refined theory": ("box", True, {"theory": "refined"}),
}


def cases(count, shape, shear, seed):
    """They fill a box or lie on an ellipsoid, and pull as well as push."""
    draw, made = random.Random(seed), []
    for number in range(count):
        spot = [draw.uniform(-1, 1) for _ in range(3)]
        x, y, s = (each / (math.hypot(*spot) if shape == "ellipsoid" else 1) for each in spot)
        loads = {"Nx": 250 + 650 * x, "Ny": 50 + 200 * y} | ({"Nxy": 300 * s} if shear else {})
        made.append({"name": f"LC{number}"} | {key: f"{n:.2f} N/mm" for key, n in loads.items()})
    return made


def serve():
    """Answer each line of input with the seconds, the plies and the factor of one sizing."""
    import plysweep

    warnings.simplefilter("ignore")
    for line in sys.stdin:
        job, count, seed = json.loads(line)
        shape, shear, keywords = JOBS[job]
        given = PANEL | keywords | {"cases": cases(count, shape, shear, seed)}
        began = time.process_time()
        found = plysweep.optimize(**given)
        print(json.dumps([time.process_time() - began, found.plies, found.load_factor]), flush=True)


def ask(server, *question):
    print(json.dumps(question), file=server.stdin, flush=True)
    return json.loads(server.stdout.readline())


def measure(job, first, this):
    compared = "theory" not in JOBS[job][2]
    for server in (first, this) if compared else (this,):
        ask(server, job, 20, SEEDS)  # to load what it needs
    ask(this, job, 1000, SEEDS)
    before, few, many = [], [], []
    for seed in range(SEEDS):
        seconds, plies, factor = ask(this, job, FEW, seed)
        few.append(seconds)
        many.append(ask(this, job, MANY, seed)[0])
        if compared:
            seconds, its_plies, its_factor = ask(first, job, FEW, seed)
            before.append(seconds)
            if plies != its_plies or not math.isclose(factor, its_factor, rel_tol=2e-4):
                sys.exit(f"{job}, seed {seed}: the releases disagree, {factor} and {its_factor}")
    old, new, large = (1000 * statistics.median(each or [0]) for each in (before, few, many))
    versus = [f"{old:,.0f}", f"{old / new:.1f}×"] if compared else ["–", "–"]
    return [job, versus[0], f"{new:,.1f}", versus[1], f"{large:,.0f}", f"{large / new:.1f}×"]


def main():
    from benchmarks.releases import print_table, releases

    command = [sys.executable, "-c", "from benchmarks.load_cases import serve; serve()"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    old, new = (each | {"OPENBLAS_NUM_THREADS": "1"} for each in releases())
    with (
        subprocess.Popen(command, env=old, **pipes) as first,
        subprocess.Popen(command, env=new, **pipes) as this,
    ):
        rows = [measure(job, first, this) for job in JOBS]
    headers = ["Loads", f"First release, {FEW} cases, ms", f"{FEW} cases, ms", "Speed-up"]
    headers += [f"{MANY:,} cases, ms", f"Times that of {FEW}"]
    print_table("Sizing with many load cases", headers, *rows)


if __name__ == "__main__":
    main()
