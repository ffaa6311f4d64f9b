"""Laurent series at many points of the annulus, each summed only as far as its terms exceed rounding."""

import numpy as np

from solver.arrays import Indices, Points, Reals
from solver.complex_math import reciprocal
from solver.jit import inline_kernel, kernel
from solver.simd import WIDTH, load, repeat, store

# Once log |x|^k is below this, a term is lost in rounding even when it is multiplied by k².
_LOG_NEGLIGIBLE = -44.0
# More points than this are sorted by radius, so that those which need as many terms share a vector.
_MOST_UNSORTED = 2048
# A kernel sums WIDTH points at once in an array of these rows: the two parts of x, and of three sums.
WORK_ROWS = 8


def laurent_sums(inner: Points, outer: Points, alpha: float, zeta: Points) -> Points:
    """Three rows: P = Σ inner_k·(α/ζ)^k + outer_k·(αζ)^k, and ζ·d/dζ of it once and twice.

    The coefficients start at k = 1, and `zeta` is a flat array in which neither ratio exceeds 1.
    """
    order = np.argsort(np.abs(zeta)) if len(zeta) > _MOST_UNSORTED else np.arange(len(zeta))
    return _sums(inner, outer, alpha, np.ascontiguousarray(zeta), order)


@kernel
def _sums(inner: Points, outer: Points, alpha: float, zeta: Points, order: Indices) -> Points:
    sums, work = np.zeros((3, len(zeta)), np.complex128), np.zeros((WORK_ROWS, WIDTH))
    for start in range(0, len(zeta), WIDTH):
        size = min(WIDTH, len(zeta) - start)
        for sign, coefficients in ((-1.0, inner), (1.0, outer)):
            for j in range(size):
                point = zeta[order[start + j]]
                set_argument(work, j, alpha * (point if sign > 0 else reciprocal(point)))
            sum_power_series(coefficients, work, size)
            for j in range(size):
                value, first, second = power_sums_at(work, j)
                sums[0, order[start + j]] += value
                sums[1, order[start + j]] += sign * first
                sums[2, order[start + j]] += second
    return sums


@inline_kernel
def set_argument(work: Reals, column: int, x: complex) -> None:
    work[0, column], work[1, column] = x.real, x.imag


@inline_kernel
def sum_power_series(coefficients: Points, work: Reals, columns: int) -> None:
    """Sum c_k·x^k and its two derivatives by Horner's rule, for the x in each of the first `columns`."""
    largest = 0.0
    for j in range(columns):
        largest = max(largest, work[0, j] ** 2 + work[1, j] ** 2)
    decay = min(0.5 * np.log(largest), -1e-9)
    terms = min(len(coefficients), int(_LOG_NEGLIGIBLE / decay) + 2)
    x, y = load(work, 0), load(work, 1)
    u = v = slope_u = slope_v = bend_u = bend_v = repeat(0.0)
    for k in range(terms, -1, -1):
        term = coefficients[k - 1] if k else 0j
        bend_u, bend_v = slope_u + bend_u * x - bend_v * y, slope_v + bend_u * y + bend_v * x
        slope_u, slope_v = u + slope_u * x - slope_v * y, v + slope_u * y + slope_v * x
        u, v = term.real + u * x - v * y, term.imag + u * y + v * x
    for row, value in enumerate((u, v, slope_u, slope_v, bend_u, bend_v)):
        store(work, 2 + row, value)


@inline_kernel
def power_sums_at(work: Reals, column: int) -> tuple[complex, complex, complex]:
    """Σ c_k·x^k, Σ k·c_k·x^k and Σ k²·c_k·x^k, once `sum_power_series` has run."""
    x, slope = complex(work[0, column], work[1, column]), complex(work[4, column], work[5, column])
    half_bend = complex(work[6, column], work[7, column])
    return complex(work[2, column], work[3, column]), x * slope, x * (slope + 2 * x * half_bend)
