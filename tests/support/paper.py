"""The benchmark of Jing, Sun and Silberschmidt (2016), on Le Riche and Haftka's plate."""

import json
from pathlib import Path

CASES = json.loads((Path(__file__).parents[1] / "data" / "paper-2016.json").read_text("utf-8"))[
    "cases"
]
PLATE = {"material": "graphite-epoxy", "a": "20 in", "b": "5 in", "Nx": "1 lbf/in"}


def name(case):
    return f"table{case['table']}-case{case['case']}"


def keywords(case):
    """For `plysweep.optimize`."""
    return PLATE | {key: case[key] for key in ("plies", "load_ratio", "angles")}


def printed_factor(case):
    return min(case["printed_buckling"], case["printed_strength"])
