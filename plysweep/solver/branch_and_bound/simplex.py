"""The restricted master problem: a dense simplex method that takes new rows and columns.

It finds the least total amount of paths that meets every row; an amount over 1 means that no mix
of them does. It only *suggests* prices. Every bound comes from `pricing.best_value`, and holds
for any non-negative duals, so rounding or stalling here can cost time but never an optimum.

Row 0 of the tableau holds the reduced costs and column 0 the right-hand sides. Column 1 is a
costly artificial variable that meets every row, so there is always a solution. The functions here
change only `master`, and its sizes in `progress`.
"""

import math

import numpy as np

from plysweep.laminate.lamination import POINT, Floats
from plysweep.solver.branch_and_bound.workspace import BUCKLING_ROW, COUNT_ROW, Master
from plysweep.solver.compiler import in_place
from plysweep.solver.lanes import LANES, load, spread, store, total

FEASIBLE = 1e-11  # a row or a reduced cost may be this far under zero
PIVOT = 1e-9  # the smallest pivot
ROOMY_COLUMNS = 80


# These four take rows that are padded to whole lanes, and go on to the end of the last lanes.


@in_place
def dot(first: Floats, second: Floats) -> float:
    products = spread(0.0)
    for i in range(0, len(first), LANES):
        products = products + load(first, i) * load(second, i)
    return total(products)


@in_place
def assign(target: Floats, source: Floats, scale: float) -> None:
    for i in range(0, len(target), LANES):
        store(target, i, load(source, i) * spread(scale))


@in_place
def clear(values: Floats) -> None:
    for i in range(0, len(values), LANES):
        store(values, i, spread(0.0))


@in_place
def _subtract(target: Floats, source: Floats, times: float, length: int) -> None:
    for i in range(0, length, LANES):
        store(target, i, load(target, i) - spread(times) * load(source, i))


@in_place
def reset(master: Master, progress: np.void, artificial_cost: float) -> None:
    progress["rows"], progress["columns"] = 1, 2
    master.table[0, 0], master.table[0, 1] = 0.0, artificial_cost
    clear(master.features[1])


@in_place
def has_room(master: Master, progress: np.void) -> bool:
    """For one more row, and one more path beside its slack."""
    return progress["rows"] + 1 < len(master.table) and progress["columns"] + 2 < len(
        master.features
    )


@in_place
def is_roomy(master: Master, progress: np.void) -> bool:
    """Whether the tableau is small enough to go on with, for another box."""
    return 2 * progress["rows"] < len(master.table) and progress["columns"] < ROOMY_COLUMNS


@in_place
def add_row(master: Master, progress: np.void, role: int) -> None:
    """Take in the coefficients that have been written to the first free row of `master.rows`."""
    row, slack = progress["rows"], progress["columns"]
    new = master.table[row]
    new[0], new[1], new[slack] = 0.0 if role == COUNT_ROW else -1.0, -1.0, 1.0
    for column in range(2, slack):
        new[column] = -dot(master.rows[row], master.features[column])
    for other in range(row):
        master.table[other, slack] = 0.0
        if other:
            _subtract(new, master.table[other], new[master.basis[other]], slack)
    clear(master.features[slack])
    master.roles[row], master.basis[row], master.slack[row] = role, slack, slack
    progress["rows"], progress["columns"] = row + 1, slack + 1
    progress["work"] -= slack * (row + len(master.solution)) // 2


@in_place
def add_path(master: Master, progress: np.void) -> bool:
    """Take in the features written to the first free column. False if that path cannot help."""
    column, rows = progress["columns"], progress["rows"]
    for source in range(1, rows):
        master.values[source] = dot(master.rows[source], master.features[column])
    for row in range(rows):
        entry = 0.0 if row else 1.0
        for source in range(1, rows):  # the slack columns hold the inverse of the basis
            entry -= master.values[source] * master.table[row, master.slack[source]]
        master.table[row, column] = entry
    progress["columns"] = column + 1
    progress["work"] -= rows * (rows + len(master.solution))
    return master.table[0, column] < -FEASIBLE


@in_place
def solve(master: Master, progress: np.void) -> None:
    """After new rows (dual steps) or a new path (primal steps). Fills `master.solution`."""
    for _ in range(20 + 4 * progress["rows"]):
        row, column = _dual_step(master, progress["rows"], progress["columns"])
        if not column:
            row, column = _primal_step(master, progress["rows"], progress["columns"])
        if not row:
            break
        _pivot(master, progress, row, column)
    clear(master.solution)
    for row in range(1, progress["rows"]):
        if master.table[row, 0] > 0 and master.features[master.basis[row], 0]:
            _subtract(
                master.solution,
                master.features[master.basis[row]],
                -master.table[row, 0],
                len(master.solution),
            )
    if master.solution[0] > 0:
        assign(master.solution, master.solution, 1 / master.solution[0])


@in_place
def amount(master: Master) -> float:
    """The objective. Its reciprocal is the share of the threshold that the mix reaches."""
    return -master.table[0, 0]


@in_place
def meets_rows(master: Master, progress: np.void) -> bool:
    """Whether the paths meet the rows so far without the artificial variable."""
    met = master.solution[0] > 0
    for row in range(1, progress["rows"]):
        met = met and (master.basis[row] != 1 or master.table[row, 0] < FEASIBLE)
    return met


@in_place
def read_price(master: Master, progress: np.void) -> float:
    """Sum the rows by their duals into `master.price`, so that every layup sought has a value >= 1.

    Gives the factor by which the duals were scaled for that, or 0 if there is no such price.
    """
    clear(master.price)
    need = 0.0
    for row in range(1, progress["rows"]):
        dual = master.table[0, master.slack[row]]
        if dual > 0:
            _subtract(master.price, master.rows[row], -dual, len(master.price))
            need += dual * (master.roles[row] != COUNT_ROW)
    if not 0 < need < math.inf:
        return 0.0
    assign(master.price, master.price, 1 / need)
    return 1 / need


@in_place
def keep_price(master: Master, progress: np.void, scale: float) -> None:
    """Make the price that was read last `master.best_price`, and fill `master.surrogate`."""
    assign(master.best_price, master.price, 1.0)
    clear(master.surrogate)
    for row in range(1, progress["rows"]):
        dual = master.table[0, master.slack[row]]
        if dual > 0 and master.roles[row] == BUCKLING_ROW:
            _subtract(master.surrogate, master.rows[row], -dual * scale, POINT)
            master.surrogate[POINT] += dual * scale


@in_place
def _dual_step(master: Master, rows: int, columns: int) -> tuple[int, int]:
    row, worst = 0, -FEASIBLE
    for i in range(1, rows):
        if master.table[i, 0] < worst:
            row, worst = i, master.table[i, 0]
    column, steepest = 0, 0.0
    entries, costs = master.table[row, 1:columns], master.table[0, 1:columns]
    for j in range(len(entries) if row else 0):
        slope = (entries[j] + PIVOT) / (abs(costs[j]) + FEASIBLE)
        column = j + 1 if slope < steepest else column
        steepest = slope if slope < steepest else steepest
    return row, column


@in_place
def _primal_step(master: Master, rows: int, columns: int) -> tuple[int, int]:
    column, steepest = 0, -FEASIBLE
    for j in range(1, columns):
        if master.table[0, j] < steepest:
            column, steepest = j, master.table[0, j]
    row, least = 0, math.inf
    for i in range(1, rows if column else 0):
        if master.table[i, column] > PIVOT:
            ratio = (max(master.table[i, 0], 0.0) + FEASIBLE) / master.table[i, column]
            if ratio < least:
                row, least = i, ratio
    return row, column


@in_place
def _pivot(master: Master, progress: np.void, row: int, column: int) -> None:
    columns = progress["columns"]
    lead, times = master.table[row], master.values
    scale = spread(1 / lead[column])
    for other in range(progress["rows"]):
        times[other] = master.table[other, column]
    for i in range(0, columns, LANES):
        scaled = load(lead, i) * scale
        for other in range(progress["rows"]):
            entries = master.table[other]
            store(entries, i, load(entries, i) - spread(times[other]) * scaled)
        store(lead, i, scaled)
    for other in range(progress["rows"]):
        master.table[other, column] = other == row
    master.basis[row] = column
    progress["work"] -= 40 + progress["rows"] * (columns // 4 + 6) + 2 * columns
