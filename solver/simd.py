"""Eight doubles, or four complex numbers, as one value: a Numba type that is an LLVM vector.

Numba's loop vectoriser keeps a recurrence in memory, and gives up on a loop with many strided stores. With
this type the values stay in registers, and LLVM picks the widest instructions that the processor has. Its
functions work inside kernels only, and check no bounds. Arithmetic operators take vectors or real numbers.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
COMPLEX_WIDTH = WIDTH // 2

Vector: TypeAlias = Any

DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
WORDS = ir.VectorType(ir.IntType(32), WIDTH)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Vector")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, DOUBLES)


register_model(_VectorType)(_VectorModel)
VECTOR = _VectorType()


def repeated(builder: Any, scalar: Any, vector: Any) -> Any:
    first = builder.insert_element(vector(ir.Undefined), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, WORDS([0] * WIDTH))


def _elementwise(emit: Callable[..., Any], returns: Any = VECTOR) -> Any:
    """Make a kernel function from `emit(builder, *vectors)`. Numbers are repeated across a vector."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = [
            value
            if kind == VECTOR
            else repeated(builder, context.cast(builder, value, kind, types.float64), DOUBLES)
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
    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if VECTOR in (a, b) else None)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _emit_floor(builder: Any, value: Any) -> Any:
    kind = ir.FunctionType(DOUBLES, [DOUBLES])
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


def _shuffled(builder: Any, vector: Any, order: Callable[[int], int]) -> Any:
    return builder.shuffle_vector(vector, vector, WORDS([order(lane) for lane in range(WIDTH)]))


def _emit_times_i(builder: Any, value: Any) -> Any:
    swapped = _shuffled(builder, value, lambda lane: lane ^ 1)
    return builder.fmul(swapped, DOUBLES([-1.0, 1.0] * COMPLEX_WIDTH))


# These take a vector as complex numbers. The last two put one part of each in the places of both its parts.
times_i = _elementwise(_emit_times_i)
real_parts = _elementwise(lambda builder, value: _shuffled(builder, value, lambda lane: lane & ~1))
imaginary_parts = _elementwise(lambda builder, value: _shuffled(builder, value, lambda lane: lane | 1))


def _row_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, DOUBLES.as_pointer()), [arguments[1]])


def _load(_: Any, array: Any, row: Any) -> Any:
    """`load(array, row)`: a row of a contiguous array, which is read as (rows, WIDTH) doubles."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_address(context, builder, signature, arguments), align=8)

    return VECTOR(array, types.intp), generate


def _store(_: Any, array: Any, row: Any, value: Any) -> Any:
    """`store(array, row, vector)`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _row_address(context, builder, signature, arguments), align=8)

    return types.void(array, types.intp, VECTOR), generate


def _scatter(_: Any, array: Any, first: Any, step: Any, value: Any) -> Any:
    """`scatter(array, first, step, vector)`: store a vector's complex numbers `step` elements apart."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array, place, step, vector = arguments
        data = context.make_array(signature.args[0])(context, builder, array).data
        for lane in range(0, WIDTH, 2):
            pair = builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), 2)([lane, lane + 1]))
            builder.store(pair, builder.gep(builder.bitcast(data, pair.type.as_pointer()), [place]), align=8)
            place = builder.add(place, step)

    return types.void(array, types.intp, types.intp, VECTOR), generate


load = intrinsic(_load)
store = intrinsic(_store)
scatter = intrinsic(_scatter)
