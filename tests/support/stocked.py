"""A small database with something of everything, and plain ways to check answers about it.

The checks share no code with plysweep: they read the `optima` view with plain SQL, and work out
stiffness and factors from the textbook (Jones, Mechanics of Composite Materials, ch. 2, 4 and 5).
"""

import csv
import re
import subprocess
import sys
import warnings
from contextlib import contextmanager
from functools import cache

import numpy as np
import sqlalchemy

import plysweep
from tests.support.servers import wait_until

FOUR, EIGHT = "0 45 90", "0 30 45 60 90"
LABELS = (
    "=1+1",
    "<script>alert(1)</script>",
    "two\nlines",
    "rib 1, upper",
    "rib 1",
    "@SUM(A1)",
    "<r>markup</r>",
    "x'); DROP TABLE results; --",
    "é\nENDDATA\n*STEP " + "long " * 30 + "end",
)

_PLATE = """
[geometry]
b = "5 in"
{geometry}
[load]
Nx = "1000 lbf/in"
load_ratio = {ratios}
[layup]
{layup}
"""
CAMPAIGNS = {
    "grid": 'material = "graphite-epoxy"'
    + _PLATE.format(
        geometry='a = ["5 in", "20 in"]\nplies = [24, 48]',
        ratios="{ from = 0, to = 1, step = 0.1 }",
        layup="angles = [[0, 45, 90], [0, 30, 45, 60, 90]]",
    ),
    "overlap": 'material = "graphite-epoxy"'
    + _PLATE.format(
        geometry='a = "508 mm"\nplies = 24',
        ratios="[0, 0.5]",
        layup="angles = [[0, 45, 90], [0, 30, 45, 60, 90]]",
    ),
    "ruled": 'material = "graphite-epoxy"'
    + _PLATE.format(
        geometry='a = "20 in"\nplies = [24, 48]',
        ratios="[0, 0.5, 1]",
        layup='angles = [0, 45, 90]\nmin_fraction = 0.2\nouter = "±45"',
    ),
    "impossible": 'material = "graphite-epoxy"'
    + _PLATE.format(
        geometry='a = "30 in"\nplies = 24',
        ratios="0.5",
        layup="angles = [0, 90]\nmin_fraction = [0, 0.1]",
    ),
    "materials": 'material = ["T300/5208", "HSB 37103-01"]'
    + _PLATE.format(
        geometry='a = "15 in"\nplies = [20, "minimum"]',
        ratios="[0, 0.25, 1]",
        layup='angles = [0, 45, 90]\n[analysis]\ncriterion = "tsai-wu"',
    ),
    "shapes": """material = "graphite-epoxy"
method = ["spt", "certified"]
[geometry]
b = ["100 mm", "200 mm"]
aspect_ratio = [1, 2, 3]
plies = 20
[load]
Nx = ["100 N/mm", "300 N/mm"]
load_ratio = [0.25, 0.75]
[layup]
angles = [0, 45, 90]
""",
    "panels": """material = "graphite-epoxy"
scenarios = "panels.csv"
[geometry]
plies = "minimum"
[layup]
angles = [[0, 90], [0, 45, 90]]
""",
}


def stock(url, folder, names=CAMPAIGNS):
    """Run the campaigns into the database at `url`."""
    with (folder / "panels.csv").open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["label", "case", "a [mm]", "b [mm]", "Nx [N/mm]", "Ny [N/mm]"])
        for number, label in enumerate(LABELS):
            table.writerow([label, "along", 400 + 10 * number, 150, 300 + 40 * number, -20])
            table.writerow([label, "=across", 400 + 10 * number, 150, 0, 130])
    for name in names:
        path = folder / f"{name}.toml"
        path.write_text(f'name = "{name}"\n{CAMPAIGNS[name]}', encoding="utf-8")
        with warnings.catch_warnings(action="ignore", category=plysweep.PlysweepWarning):
            status = plysweep.run(path, db=url, jobs=1, progress=False)
        assert (status.state, status.failed) == ("done", 0), status


@cache
def stocked_sqlite(base):
    """The URL of a SQLite file with every campaign, made once for all the tests. Only read it."""
    folder = base / "stocked"
    folder.mkdir(exist_ok=True)
    url = f"sqlite:///{folder / 'stocked.db'}"
    stock(url, folder)
    return url


def read_optima(url):
    """Every row of the `optima` view, as a dict."""
    engine = sqlalchemy.create_engine(url.replace("postgresql:", "postgresql+psycopg:"))
    with engine.connect() as connection:
        rows = [dict(row) for row in connection.exec_driver_sql("SELECT * FROM optima").mappings()]
    engine.dispose()
    return rows


PSI = 0.45359237 * 9.80665 / 25.4**2
GRAPHITE = {"E1": 18.5e6 * PSI, "E2": 1.89e6 * PSI, "G12": 0.93e6 * PSI, "nu12": 0.3, "t": 0.127}


def to_ply_axes(degrees):
    """The matrix that turns the laminate's engineering strains into a ply's."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array(
        [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
    )


def textbook_stiffness(angles, E1, E2, G12, nu12, t):
    """A and D, summed ply by ply."""
    q = np.linalg.inv([[1 / E1, -nu12 / E1, 0], [-nu12 / E1, 1 / E2, 0], [0, 0, 1 / G12]])
    z = (np.arange(len(angles) + 1) - len(angles) / 2) * t
    plies = np.array([to_ply_axes(angle).T @ q @ to_ply_axes(angle) for angle in angles])
    return np.tensordot(np.diff(z), plies, 1), np.tensordot(np.diff(z**3) / 3, plies, 1)


def textbook_factors(angles, row):
    """The buckling and strength factors of a graphite-epoxy layup on a row's plate and loads."""
    a, d = textbook_stiffness(angles, **GRAPHITE)
    m, n = np.meshgrid(np.arange(1, 30) / row["a_mm"], np.arange(1, 10) / row["b_mm"])
    stiffness = d[0, 0] * m**4 + 2 * (d[0, 1] + 2 * d[2, 2]) * m**2 * n**2 + d[1, 1] * n**4
    buckling = np.pi**2 / np.max((row["nx"] * m**2 + row["ny"] * n**2) / stiffness)
    strain = np.linalg.solve(a, [-row["nx"], -row["ny"], 0])
    used = max(
        np.max(abs(to_ply_axes(each) @ strain) / [0.008, 0.029, 0.015]) for each in {*angles}
    )
    return buckling, 1 / used / 1.5


def command(*arguments, **options):
    """Run `plysweep` as a user does."""
    return subprocess.run(
        [sys.executable, "-m", "plysweep", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        **options,
    )


@contextmanager
def serving(url, log, *arguments, **options):
    """`plysweep serve` on a free port of loopback; gives its address."""
    serve = [sys.executable, "-m", "plysweep", "serve", "--db", url, "--port", "0", *arguments]
    with log.open("w") as output:
        server = subprocess.Popen(serve, stdout=output, stderr=output, **options)
    try:
        pattern = re.compile(r"http://\S+:(\d+)\n")
        wait_until(lambda: server.poll() is not None or pattern.search(log.read_text()), "serve")
        assert server.poll() is None, log.read_text()
        yield f"http://127.0.0.1:{pattern.search(log.read_text())[1]}"
    finally:
        server.terminate()
        server.wait()
