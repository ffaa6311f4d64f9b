"""Eight particles as one value: a Numba type that is an LLVM vector of doubles.

Numba's loop vectoriser would keep a recurrence over the terms in memory. With this type it stays in
registers, and LLVM picks the widest instructions that the processor has. Its functions work inside
kernels only. Arithmetic operators take vectors or numbers.

Numba does not see this file change: after editing it, delete the cached kernels in __pycache__.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from solver.arrays import Reals

WIDTH = 8
# The 32-bit mixer of the hash-prospector project: shift, multiply, shift, multiply, shift.
MIX_FIRST, MIX_SECOND = 0x21F0AAAD, 0x735A2D97

Vector: TypeAlias = Any

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_WORDS = ir.VectorType(ir.IntType(32), WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    """Numba unpickles this name from an earlier release's cache before it sees that the cache is stale."""

    def __init__(self) -> None:
        super().__init__("Vector")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES)


register_model(_LanesType)(_VectorModel)
_VECTOR = _LanesType()


def zero_rows(*shape: int) -> Reals:
    """Zeros of shape (*shape, WIDTH), placed so that each row is one cache line. For use outside kernels."""
    size = math.prod(shape) * WIDTH
    spare = np.zeros(size + WIDTH)
    skip = -(spare.ctypes.data // spare.itemsize) % WIDTH
    return spare[skip : skip + size].reshape(*shape, WIDTH)


def _repeat(builder: Any, scalar: Any, vector: Any) -> Any:
    first = builder.insert_element(vector(ir.Undefined), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _WORDS([0] * WIDTH))


def _elementwise(emit: Callable[..., Any], returns: Any = _VECTOR) -> Any:
    """Make a kernel function from `emit(builder, *vectors)`. Numbers are repeated across a vector."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = [
            value
            if kind == _VECTOR
            else _repeat(builder, context.cast(builder, value, kind, types.float64), _DOUBLES)
            for value, kind in zip(
                cgutils.unpack_tuple(builder, arguments[0]), signature.args[0], strict=True
            )
        ]
        return emit(builder, *vectors)

    def declare(_: Any, *operands: Any) -> Any:
        return returns(types.StarArgTuple.from_types(operands)), generate

    return intrinsic(declare)


def _define_operator(symbol: Any, instruction: str) -> None:
    apply = _elementwise(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))
    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if _VECTOR in (a, b) else None)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _emit_floor(builder: Any, value: Any) -> Any:
    kind = ir.FunctionType(_DOUBLES, [_DOUBLES])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.floor.v{WIDTH}f64"), [value]
    )


def _emit_any_less(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


repeat = _elementwise(lambda builder, value: value)
floor = _elementwise(_emit_floor)
any_less = _elementwise(_emit_any_less, types.boolean)
where_less = _elementwise(
    lambda builder, a, b, yes, no: builder.select(builder.fcmp_ordered("<", a, b), yes, no)
)
minimum = _elementwise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
maximum = _elementwise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


def _row_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _DOUBLES.as_pointer()), [arguments[1]])


def _load(_: Any, array: Any, row: Any) -> Any:
    """`load(array, row)`: a row of a contiguous (rows, WIDTH) array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_address(context, builder, signature, arguments), align=8)

    return _VECTOR(array, types.intp), generate


def _store(_: Any, array: Any, row: Any, value: Any) -> Any:
    """`store(array, row, vector)`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _row_address(context, builder, signature, arguments), align=8)

    return types.void(array, types.intp, _VECTOR), generate


def _draw(_: Any, counter: Any) -> Any:
    """`draw(counter)`: two vectors of random numbers in [0, 1), the halves of a hash of counter + index."""
    pair = types.UniTuple(_VECTOR, 2)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def words(value: int) -> Any:
            return _WORDS([value] * WIDTH)

        def fold(bits: Any, shift: int) -> Any:
            return builder.xor(bits, builder.lshr(bits, words(shift)))

        bits = builder.add(_repeat(builder, arguments[0], _WORDS), _WORDS(list(range(WIDTH))))
        bits = builder.mul(fold(bits, 16), words(MIX_FIRST))
        bits = fold(builder.mul(fold(bits, 15), words(MIX_SECOND)), 15)
        halves = builder.lshr(bits, words(16)), builder.and_(bits, words(0xFFFF))
        unit = _DOUBLES([2.0**-16] * WIDTH)
        return context.make_tuple(
            builder, pair, [builder.fmul(builder.sitofp(half, _DOUBLES), unit) for half in halves]
        )

    return pair(types.uint32), generate


load = intrinsic(_load)
store = intrinsic(_store)
draw = intrinsic(_draw)
