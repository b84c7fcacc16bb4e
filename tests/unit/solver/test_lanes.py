"""The compiled vector operations against NumPy's, bit for bit."""

import numba
import numpy as np

from plysweep.solver import lanes
from plysweep.solver.lanes import greater, greatest, least, lesser, load, spread, store, total


def every_operation(row, out):
    first, second = load(row, 1), load(row, 11)
    store(out, 0, first * second + spread(row[0]) - second)
    store(out, 8, lesser(first, second))
    store(out, 16, greater(first, second))
    out[24], out[25], out[26] = least(first), greatest(first), total(first)


def test_compiled_lanes_give_what_plain_ones_do():
    compiled = numba.njit(every_operation)
    for row in np.random.default_rng(0).standard_cauchy((200, 20)):
        plain, fast = np.zeros((2, 28))
        every_operation(row, plain)
        compiled(row, fast)
        assert fast.tolist() == plain.tolist()
        assert (plain[24], plain[25], plain[27]) == (min(row[1:9]), max(row[1:9]), 0)


def test_rows_are_whole_lanes_on_cache_lines():
    for shape, length in [((3, 7), 8), ((2, 5, 8), 8), ((9,), 16)]:
        rows = lanes.lane_rows(*shape)
        assert rows.shape == (*shape[:-1], length)
        assert rows.ctypes.data % 64 == 0
        assert not rows.any()
