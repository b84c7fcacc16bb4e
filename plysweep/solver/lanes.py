"""Eight numbers at a time, in the processor's vector registers.

The search's loops are so short that the compiler leaves them scalar. Written with these functions,
and with `+`, `-` and `*`, they take a few instructions. The operations and their order are the same
on every processor, and so are the results. As plain Python, the lanes are a NumPy array.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import ConcreteTemplate, infer_global, signature

from plysweep.laminate.lamination import Floats

LANES = 8
Lanes = Floats


def padded(length: int) -> int:
    """Rounded up to whole lanes."""
    return -(-length // LANES) * LANES


def lane_rows(*shape: int) -> Floats:
    """Zeros whose rows are padded to whole lanes, and start on a cache line."""
    shape = (*shape[:-1], padded(shape[-1]))
    room = np.zeros(math.prod(shape) + LANES)
    start = -room.ctypes.data // room.itemsize % LANES
    return room[start : start + math.prod(shape)].reshape(shape)


def load(row: Floats, start: int) -> Lanes:
    return row[start : start + LANES].copy()


def store(row: Floats, start: int, values: Lanes) -> None:
    row[start : start + LANES] = values


def spread(value: float) -> Lanes:
    return np.full(LANES, value)


def lesser(first: Lanes, second: Lanes) -> Lanes:
    return np.where(first < second, first, second)


def greater(first: Lanes, second: Lanes) -> Lanes:
    return np.where(first > second, first, second)


def least(values: Lanes) -> float:
    return values.min()


def greatest(values: Lanes) -> float:
    return values.max()


def total(values: Lanes) -> float:
    while len(values) > 1:
        values = values[: len(values) // 2] + values[len(values) // 2 :]
    return values[0]


# The rest tells numba the instructions for each of those.

_VECTOR, _INDEX = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)


class _LanesType(types.Type):
    pass


@extending.register_model(_LanesType)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES, _ROW = _LanesType("Lanes"), types.float64[::1]


def _define(function: Callable[..., Any], emit: Callable[..., Any], *kinds: Any) -> None:
    """`kinds` are the types of the result and of the arguments."""
    template = {"key": function, "cases": [signature(*kinds)], "unsafe_casting": False}
    infer_global(function)(type(function.__name__, (ConcreteTemplate,), template))

    @extending.lower_builtin(function, *kinds[1:])
    def lower(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        values = [
            context.make_array(_ROW)(context, builder, value).data if kind == _ROW else value
            for kind, value in zip(kinds[1:], arguments, strict=True)
        ]
        result = emit(builder, *values)
        return context.get_dummy_value() if kinds[0] == types.none else result


def _address(builder: Any, row: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(row, [start]), _VECTOR.as_pointer())


def _shuffle(builder: Any, values: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(values, values, ir.VectorType(_INDEX, len(order))(order))


def _spread(builder: Any, value: Any) -> Any:
    return _shuffle(builder, builder.insert_element(_VECTOR(None), value, _INDEX(0)), [0] * LANES)


def _choose(comparison: str, builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, first, second), first, second)


def _reduce(combine: Callable[..., Any], builder: Any, values: Any) -> Any:
    while half := values.type.count // 2:
        halves = [_shuffle(builder, values, [*range(at, at + half)]) for at in (0, half)]
        values = combine(builder, *halves)
    return builder.extract_element(values, _INDEX(0))


_define(load, lambda b, *at: b.load(_address(b, *at), align=8), _LANES, _ROW, types.int64)
_define(
    store,
    lambda b, row, start, values: b.store(values, _address(b, row, start), align=8),
    *(types.none, _ROW, types.int64, _LANES),
)
_define(spread, _spread, _LANES, types.float64)
_define(operator.sub, ir.IRBuilder.fsub, _LANES, _LANES, _LANES)
_define(operator.mul, ir.IRBuilder.fmul, _LANES, _LANES, _LANES)
for _pairwise, _across, _emit in (
    (operator.add, total, ir.IRBuilder.fadd),
    (lesser, least, partial(_choose, "<")),
    (greater, greatest, partial(_choose, ">")),
):
    _define(_pairwise, _emit, _LANES, _LANES, _LANES)
    _define(_across, partial(_reduce, _emit), types.float64, _LANES)
