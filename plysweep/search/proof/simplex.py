"""A small dense simplex method, to which rows and columns can be added as it goes.

It finds the least total amount of paths that meets every row; an amount over 1 means that no mix
of them does. It only *suggests* prices. Every bound comes from `paths.best_value`, and holds for
any non-negative prices, so rounding or stalling here can cost time but never an optimum.

Row 0 of the tableau holds the reduced costs and column 0 the right-hand sides. Column 1 is a
costly stand-in that meets every row, so there is always a solution.
"""

import math

import numpy as np

from plysweep.laminate.stiffness import Floats
from plysweep.search.jit import in_place
from plysweep.search.proof.state import Program

FEASIBLE = 1e-11
PIVOT = 1e-9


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
def reset(lp: Program, tally: np.void, stand_in_cost: float) -> None:
    tally["rows"], tally["columns"] = 1, 2
    lp.table[0, 0], lp.table[0, 1] = 0.0, stand_in_cost
    clear(lp.features[1])


@in_place
def has_room(lp: Program, tally: np.void) -> bool:
    """For one more row, and one more path beside its slack."""
    return tally["rows"] + 1 < len(lp.table) and tally["columns"] + 2 < len(lp.features)


@in_place
def add_row(lp: Program, tally: np.void, need: float) -> None:
    """Take in the coefficients that have been written to the first free row of `lp.rows`."""
    row, slack = tally["rows"], tally["columns"]
    new = lp.table[row]
    new[0], new[1], new[slack] = -need, -1.0, 1.0
    for column in range(2, slack):
        new[column] = -dot(lp.rows[row], lp.features[column]) if lp.features[column, 0] else 0.0
    for other in range(row):
        lp.table[other, slack] = 0.0
        if other:
            _subtract(new, lp.table[other], new[lp.basis[other]], slack)
    clear(lp.features[slack])
    lp.need[row], lp.basis[row], lp.slack[row] = need, slack, slack
    tally["rows"], tally["columns"] = row + 1, slack + 1
    tally["work"] -= slack * (row + len(lp.point)) // 2


@in_place
def add_path(lp: Program, tally: np.void) -> bool:
    """Take in the features written to the first free column. False if that path cannot help."""
    column, rows = tally["columns"], tally["rows"]
    for row in range(rows):
        lp.table[row, column] = 0.0 if row else 1.0
    for source in range(1, rows):
        value = dot(lp.rows[source], lp.features[column])
        for row in range(rows):  # the slack columns hold the inverse of the basis
            lp.table[row, column] -= value * lp.table[row, lp.slack[source]]
    tally["columns"] = column + 1
    tally["work"] -= rows * (rows + len(lp.point))
    return lp.table[0, column] < -FEASIBLE


@in_place
def solve(lp: Program, tally: np.void) -> None:
    """After new rows (dual steps) or a new path (primal steps). Fills `lp.point`."""
    for _ in range(20 + 4 * tally["rows"]):
        row, column = _dual_step(lp, tally["rows"], tally["columns"])
        if not column:
            row, column = _primal_step(lp, tally["rows"], tally["columns"])
        if not row:
            break
        _pivot(lp, tally, row, column)
    clear(lp.point)
    for row in range(1, tally["rows"]):
        if lp.table[row, 0] > 0 and lp.features[lp.basis[row], 0]:
            _subtract(lp.point, lp.features[lp.basis[row]], -lp.table[row, 0], len(lp.point))
    if lp.point[0] > 0:
        assign(lp.point, lp.point, 1 / lp.point[0])


@in_place
def amount(lp: Program) -> float:
    return -lp.table[0, 0]


@in_place
def meets_rows(lp: Program, tally: np.void) -> bool:
    """Whether the paths meet the rows so far without the stand-in."""
    met = lp.point[0] > 0
    for row in range(1, tally["rows"]):
        met = met and (lp.basis[row] != 1 or lp.table[row, 0] < FEASIBLE)
    return met


@in_place
def read_price(lp: Program, tally: np.void) -> bool:
    """Sum the rows by their duals into `lp.price`, so that every layup sought has a value >= 1."""
    clear(lp.price)
    need = 0.0
    for row in range(1, tally["rows"]):
        dual = lp.table[0, lp.slack[row]]
        if dual > 0:
            _subtract(lp.price, lp.rows[row], -dual, len(lp.price))
            need += dual * lp.need[row]
    if not 0 < need < math.inf:
        return False
    assign(lp.price, lp.price, 1 / need)
    return True


@in_place
def _dual_step(lp: Program, rows: int, columns: int) -> tuple[int, int]:
    row, worst = 0, -FEASIBLE
    for i in range(1, rows):
        if lp.table[i, 0] < worst:
            row, worst = i, lp.table[i, 0]
    column, steepest = 0, 0.0
    entries, costs = lp.table[row, 1:columns], lp.table[0, 1:columns]
    for j in range(len(entries) if row else 0):
        slope = (entries[j] + PIVOT) / (abs(costs[j]) + FEASIBLE)
        column = j + 1 if slope < steepest else column
        steepest = slope if slope < steepest else steepest
    return row, column


@in_place
def _primal_step(lp: Program, rows: int, columns: int) -> tuple[int, int]:
    column, steepest = 0, -FEASIBLE
    for j in range(1, columns):
        if lp.table[0, j] < steepest:
            column, steepest = j, lp.table[0, j]
    row, least = 0, math.inf
    for i in range(1, rows if column else 0):
        if lp.table[i, column] > PIVOT:
            ratio = (max(lp.table[i, 0], 0.0) + FEASIBLE) / lp.table[i, column]
            if ratio < least:
                row, least = i, ratio
    return row, column


@in_place
def _pivot(lp: Program, tally: np.void, row: int, column: int) -> None:
    columns = tally["columns"]
    lead = lp.table[row, :columns]
    assign(lead, lead, 1 / lead[column])
    lead[column] = 1.0
    for other in range(tally["rows"]):
        if other != row:
            _subtract(lp.table[other], lead, lp.table[other, column], columns)
    lp.basis[row] = column
    tally["work"] -= 40 + tally["rows"] * (columns // 4 + 6) + 2 * columns


@in_place
def _subtract(target: Floats, source: Floats, times: float, length: int) -> None:
    if times != 0:
        for i in range(length):
            target[i] -= times * source[i]
