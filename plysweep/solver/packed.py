"""Groups of arrays that the kernels pass around as one pointer.

numba passes a named tuple as all of its scalars, seven or more for each array. The search's
workspace would be hundreds of arguments in every call, which is slow to compile and to run.
"""

import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, typeof, types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate
from numba.np.arrayobj import make_array, populate_array

_WORD = ir.IntType(64)


@dataclass(frozen=True, eq=False)
class Packed:
    """Subclass it as a frozen dataclass of contiguous arrays, numbers and other packed groups.

    The contents of its arrays may change. `_words` holds each one's address and shape.
    """

    def __post_init__(self) -> None:
        words: list[int] = []
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                assert value.flags.c_contiguous
                words += (value.ctypes.data, *value.shape)
            elif isinstance(value, float):
                words += struct.unpack("q", struct.pack("d", value))
            else:
                words.append(getattr(value, "_address", value))
        packed = np.array(words, np.int64)
        vars(self).update(_words=packed, _address=packed.ctypes.data)


class _Pointer(types.Type):
    """The numba type of a `Packed`: each field's type, and its place among the words."""

    def __init__(self, name: str, members: dict[str, Any]) -> None:
        self.members, place = {}, 0
        for field, kind in members.items():
            self.members[field] = kind, place
            place += 1 + getattr(kind, "ndim", 0)
        super().__init__(name)


@extending.typeof_impl.register(Packed)
def _type_of(group: Packed, _context: Any) -> _Pointer:
    values = {name: value for name, value in vars(group).items() if not name.startswith("_")}
    members = {k: types.int64 if isinstance(v, int) else typeof(v) for k, v in values.items()}
    return _Pointer(type(group).__name__, members)


@extending.register_model(_Pointer)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Pointer) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@extending.unbox(_Pointer)
def _unbox(_kind: _Pointer, group: Any, c: Any) -> Any:
    number = c.pyapi.object_getattr_string(group, "_address")
    address = c.builder.bitcast(c.pyapi.long_as_voidptr(number), _WORD.as_pointer())
    c.pyapi.decref(number)
    return extending.NativeValue(address, is_error=c.pyapi.c_api_error())


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = _Pointer

    def generic_resolve(self, kind: _Pointer, field: str) -> Any:  # type: ignore[override]
        return kind.members.get(field, (None,))[0]


@lower_getattr_generic(_Pointer)
def _read(context: Any, builder: Any, kind: _Pointer, words: Any, field: str) -> Any:
    member, place = kind.members[field]

    def load(offset: int, what: ir.Type) -> Any:
        word = builder.load(
            builder.bitcast(builder.gep(words, [_WORD(place + offset)]), what.as_pointer())
        )
        # It never changes, so the compiler may take it out of loops.
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word

    if not isinstance(member, types.Array):
        return load(0, context.get_value_type(member))
    array = make_array(member)(context, builder)
    shape = [load(1 + axis, _WORD) for axis in range(member.ndim)]
    strides = [_WORD(context.get_abi_sizeof(context.get_data_type(member.dtype)))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    shapes, steps = cgutils.pack_array(builder, shape), cgutils.pack_array(builder, strides)
    populate_array(array, load(0, array.data.type), shapes, steps, strides[-1], meminfo=None)
    return array._getvalue()
