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

FEASIBLE = 1e-11  # a row or a reduced cost may be this far under zero
PIVOT = 1e-9  # the smallest pivot


@in_place
def dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@in_place
def assign(target: Floats, source: Floats, scale: float) -> None:
    for i in range(len(target)):
        target[i] = source[i] * scale


@in_place
def clear(values: Floats) -> None:
    for i in range(len(values)):
        values[i] = 0.0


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
def add_row(master: Master, progress: np.void, role: int) -> None:
    """Take in the coefficients that have been written to the first free row of `master.rows`."""
    row, slack = progress["rows"], progress["columns"]
    new = master.table[row]
    new[0], new[1], new[slack] = 0.0 if role == COUNT_ROW else -1.0, -1.0, 1.0
    for column in range(2, slack):
        new[column] = (
            -dot(master.rows[row], master.features[column]) if master.features[column, 0] else 0.0
        )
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
    for row in range(rows):
        master.table[row, column] = 0.0 if row else 1.0
    for source in range(1, rows):
        value = dot(master.rows[source], master.features[column])
        for row in range(rows):  # the slack columns hold the inverse of the basis
            master.table[row, column] -= value * master.table[row, master.slack[source]]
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
            _subtract(master.surrogate, master.rows[row], -dual, POINT)
            master.surrogate[POINT] += dual
    assign(master.surrogate, master.surrogate, scale)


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
    lead = master.table[row, :columns]
    assign(lead, lead, 1 / lead[column])
    lead[column] = 1.0
    for other in range(progress["rows"]):
        if other != row:
            _subtract(master.table[other], lead, master.table[other, column], columns)
    master.basis[row] = column
    progress["work"] -= 40 + progress["rows"] * (columns // 4 + 6) + 2 * columns


@in_place
def _subtract(target: Floats, source: Floats, times: float, length: int) -> None:
    if times != 0:
        for i in range(length):
            target[i] -= times * source[i]
