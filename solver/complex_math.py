"""For kernels: complex arithmetic without the guards against overflow, which are most of its cost."""

import numpy as np

from solver.jit import VECTOR_MATH, kernel


@kernel(fastmath=VECTOR_MATH)
def squared_length(value: complex) -> float:
    return value.real**2 + value.imag**2


@kernel(fastmath=VECTOR_MATH)
def length(value: complex) -> float:
    return float(np.sqrt(squared_length(value)))


@kernel(fastmath=VECTOR_MATH)
def reciprocal(value: complex) -> complex:
    return value.conjugate() * (1 / squared_length(value))
