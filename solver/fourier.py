"""Fourier transforms of a power of two samples, and of at least 32, along an array's last axis.

A fit makes about fifty transforms of a few thousand samples, and a study makes as many for each design. At
that size a library spends half its time in being called, and uses no vector instructions for one row. This
is Stockham's algorithm in radix 4, on four complex numbers at a time, which is over twice as fast.

The modes c_k of `count` samples at equal steps of θ are such that each sample is Σ c_k·exp(ikθ). They come in
the usual order: from 0 upwards, and then the negative ones.
"""

from functools import lru_cache

import numpy as np

from solver.arrays import Points, Reals
from solver.jit import VECTOR_MATH, inline_kernel, kernel
from solver.simd import COMPLEX_WIDTH, Vector, imaginary_parts, load, real_parts, scatter, store, times_i

_FEWEST_SAMPLES = 4 * COMPLEX_WIDTH


def angles(count: int) -> Reals:
    """`count` equal steps of θ, from 0."""
    return np.arange(count, dtype=np.float64) * (2 * np.pi / count)


def modes_of(samples: Points | Reals) -> Points:
    """The Fourier modes of values at equal steps of θ."""
    count = samples.shape[-1]
    return _along_the_last_axis(samples, roots_of_unity(count, -1), 1 / count)


def samples_of(modes: Points) -> Points:
    """The values at equal steps of θ that have these Fourier modes."""
    return _along_the_last_axis(modes, roots_of_unity(modes.shape[-1], 1), 1.0)


def interpolated(rows: Points, count: int) -> Points:
    """Take rows of smooth values at equal steps of θ, and return them at a greater `count` of such steps."""
    half, known = rows.shape[1] // 2, modes_of(rows)
    modes = np.zeros((len(rows), count), np.complex128)
    modes[:, :half], modes[:, 1 - half :] = known[:, :half], known[:, 1 - half :]
    return samples_of(modes)


def half_of_samples(modes: Reals) -> Points:
    """`samples_of` real modes, from θ = 0 to π. The samples at −θ are the conjugates of these."""
    count = modes.shape[-1]
    samples = _half_of_samples(
        modes.ravel().view(np.complex128), roots_of_unity(count // 2, 1), roots_of_unity(count, 1)
    )
    return samples.reshape(*modes.shape[:-1], -1)


def modes_of_half(samples: Points) -> Reals:
    """The inverse of `half_of_samples`. It takes the first sample and the last as real."""
    count = 2 * (samples.shape[-1] - 1)
    pairs = _modes_of_half(samples.ravel(), roots_of_unity(count // 2, -1), roots_of_unity(count, -1))
    return pairs.view(np.float64).reshape(*samples.shape[:-1], count)


def periodic_integral(rate: Reals) -> Reals:
    """The periodic part of ∫ dθ of real samples, with no mean."""
    # A transform of real values is the same whether they are modes or samples, but for the sign of k.
    return modes_of_half(half_of_samples(rate) * _i_over_k(rate.shape[-1]))


@lru_cache(maxsize=8)
def _i_over_k(count: int) -> Points:
    return np.concatenate(([0], 1j / np.arange(1, count // 2), [0]))


def _along_the_last_axis(values: Points | Reals, roots: Points, scale: float) -> Points:
    rows = np.ascontiguousarray(values, np.complex128)
    if rows.ndim == 1:
        return transform(rows, roots, scale)
    return transform(rows.ravel(), roots, scale).reshape(rows.shape)


@lru_cache(maxsize=24)
def roots_of_unity(count: int, sign: int) -> Points:
    """exp(sign·iθ) at three quarters of the samples, which is as far as the transform reads."""
    if count < _FEWEST_SAMPLES or count & (count - 1):
        raise ValueError(f"{count} samples are not a power of two from {_FEWEST_SAMPLES} up.")
    return np.asarray(np.exp(sign * 1j * angles(count)[: count * 3 // 4]))


@inline_kernel
def _times(value: Vector, real: Vector, imaginary: Vector) -> Vector:
    return value * real + times_i(value) * imaginary


@inline_kernel
def _butterfly(source: Points, row: int, apart: int, sign: float) -> tuple[Vector, Vector, Vector, Vector]:
    """The four-point transform of four rows of vectors, which lie `apart`."""
    a, b = load(source, row), load(source, row + apart)
    c, d = load(source, row + 2 * apart), load(source, row + 3 * apart)
    turned = times_i(b - d) * sign
    return (a + c) + (b + d), (a - c) + turned, (a + c) - (b + d), (a - c) - turned


@inline_kernel
def _first_pass(source: Points, target: Points, roots: Points, sign: float, scale: float) -> None:
    """Neighbouring samples take different roots here, and their results go four elements apart."""
    apart = len(target) // (4 * COMPLEX_WIDTH)
    for row in range(apart):
        a, b, c, d = _butterfly(source, row, apart, sign)
        root = load(roots, row)
        real, imaginary, first = real_parts(root), imaginary_parts(root), 4 * COMPLEX_WIDTH * row
        square = _times(root, real, imaginary)
        real_2, imaginary_2 = real_parts(square) * scale, imaginary_parts(square) * scale
        scatter(target, first, 4, a * scale)
        scatter(target, first + 1, 4, _times(b, real, imaginary) * scale)
        scatter(target, first + 2, 4, _times(c, real_2, imaginary_2))
        scatter(target, first + 3, 4, _times(_times(d, real, imaginary), real_2, imaginary_2))


@inline_kernel
def _later_pass(source: Points, target: Points, roots: Points, sign: float, run: int) -> None:
    """Each `run` of consecutive rows shares its roots."""
    apart = len(target) // (4 * COMPLEX_WIDTH)
    for start in range(0, apart, run):
        k = COMPLEX_WIDTH * start
        once, twice, thrice = roots[k], roots[2 * k], roots[3 * k]
        for row in range(start, start + run):
            a, b, c, d = _butterfly(source, row, apart, sign)
            first = 3 * start + row
            store(target, first, a)
            store(target, first + run, _times(b, once.real, once.imag))
            store(target, first + 2 * run, _times(c, twice.real, twice.imag))
            store(target, first + 3 * run, _times(d, thrice.real, thrice.imag))


@kernel
def transform(values: Points, roots: Points, scale: float) -> Points:
    """`scale` times Σ v_j·w^jk for each row v, where the `roots` are the powers of w. Rows lie end to end."""
    count = len(roots) * 4 // 3
    sign, rows = np.sign(roots[1].imag), count // COMPLEX_WIDTH
    results, spare = np.empty_like(values), np.empty(count, np.complex128)
    passes = (int(np.log2(count) + 0.5) + 1) // 2
    for start in range(0, len(values), count):
        # The passes go to and fro between two arrays, and must end in the result.
        result = results[start : start + count]
        source, target = (result, spare) if passes % 2 else (spare, result)
        _first_pass(values[start:], source, roots, sign, scale)
        run = 1
        while 4 * run <= rows:
            _later_pass(source, target, roots, sign, run)
            source, target, run = target, source, 4 * run
        # An odd power of two leaves one pass in radix 2, which needs no roots.
        for row in range(run if run < rows else 0):
            a, b = load(source, row), load(source, row + run)
            store(target, row, a + b)
            store(target, row + run, a - b)
    return results


@kernel(fastmath=VECTOR_MATH)
def _half_of_samples(pairs: Points, half_roots: Points, roots: Points) -> Points:
    """Each even mode and the odd one after it go through one transform, as a complex number's two parts."""
    count = len(half_roots) * 4 // 3
    both = transform(pairs, half_roots, 0.5)
    samples = np.empty(len(pairs) // count * (count + 1), pairs.dtype)
    for row in range(len(pairs) // count):
        source, target = both[row * count : (row + 1) * count], samples[row * (count + 1) :]
        for j in range(count // 2 + 1):
            here, mirrored = source[j], source[-j].conjugate()
            even, odd = here + mirrored, (here - mirrored) * complex(roots[j].imag, -roots[j].real)
            target[j], target[count - j] = even + odd, (even - odd).conjugate()
    return samples


@kernel(fastmath=VECTOR_MATH)
def _modes_of_half(samples: Points, half_roots: Points, roots: Points) -> Points:
    """The modes in pairs, as `_half_of_samples` takes them."""
    count = len(half_roots) * 4 // 3
    both = np.empty(len(samples) // (count + 1) * count, samples.dtype)
    for row in range(len(both) // count):
        source, target = samples[row * (count + 1) :], both[row * count :]
        target[0] = complex(source[0].real + source[count].real, source[0].real - source[count].real)
        for j in range(1, count // 2 + 1):
            here, mirrored = source[j], source[count - j].conjugate()
            even, odd = here + mirrored, (here - mirrored) * complex(-roots[j].imag, roots[j].real)
            target[j], target[count - j] = even + odd, (even - odd).conjugate()
    return transform(both, half_roots, 0.5 / count)
