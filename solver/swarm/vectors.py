"""What the swarm adds to `solver.simd`: eight particles as one vector, and random numbers for them."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from solver.arrays import Reals
from solver.simd import DOUBLES, VECTOR, WIDTH, WORDS, repeated

# The 32-bit mixer of the hash-prospector project: shift, multiply, shift, multiply, shift.
MIX_FIRST, MIX_SECOND = 0x21F0AAAD, 0x735A2D97


def zero_rows(*shape: int) -> Reals:
    """Zeros of shape (*shape, WIDTH), placed so that each row is one cache line. For use outside kernels."""
    size = math.prod(shape) * WIDTH
    spare = np.zeros(size + WIDTH)
    skip = -(spare.ctypes.data // spare.itemsize) % WIDTH
    return spare[skip : skip + size].reshape(*shape, WIDTH)


def _draw(_: Any, counter: Any) -> Any:
    """`draw(counter)`: two vectors of random numbers in [0, 1), the halves of a hash of counter + index."""
    pair = types.UniTuple(VECTOR, 2)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def words(value: int) -> Any:
            return WORDS([value] * WIDTH)

        def fold(bits: Any, shift: int) -> Any:
            return builder.xor(bits, builder.lshr(bits, words(shift)))

        bits = builder.add(repeated(builder, arguments[0], WORDS), WORDS(list(range(WIDTH))))
        bits = builder.mul(fold(bits, 16), words(MIX_FIRST))
        bits = fold(builder.mul(fold(bits, 15), words(MIX_SECOND)), 15)
        halves = builder.lshr(bits, words(16)), builder.and_(bits, words(0xFFFF))
        unit = DOUBLES([2.0**-16] * WIDTH)
        return context.make_tuple(
            builder, pair, [builder.fmul(builder.sitofp(half, DOUBLES), unit) for half in halves]
        )

    return pair(types.uint32), generate


draw = intrinsic(_draw)
