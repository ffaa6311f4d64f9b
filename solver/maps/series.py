"""The map's series in the working frame: ground at y = 0, the cavity centred on x = 0 and of size 1.

With w = exp(iθ) and ζ = α·w, the wall is

    z(θ) = x0 + i·c0·(1 + ζ)/(1 − ζ) + i·Σ α^2k·b_k·w^k − i·conj(Σ b_k·w^k).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Modes, Points, Reals
from solver.complex_math import reciprocal
from solver.fourier import half_of_samples, samples_of
from solver.jit import VECTOR_MATH, kernel
from solver.maps.laurent_sums import WORK_ROWS, laurent_sums, power_sums_at, set_argument, sum_power_series
from solver.simd import WIDTH

# A Newton step in θ is at most this over n + 2, which is about a quarter of the last term's wavelength.
_LONGEST_STEP, _MAX_NEWTON_STEPS = 1.5, 30
# Newton's method stops at a step of this fraction of the longest.
_SHORTEST_STEP = 1e-7
# The second derivative of the squared distance vanishes at a centre of curvature. Keeping it above this
# fraction of the squared speed keeps Newton's step short there.
_MIN_HESSIAN = 0.1


def count_unknowns(terms: int, symmetric: bool) -> int:
    """The number of real unknowns in a series, which is also the fewest points that determine it."""
    return terms + 2 if symmetric else 2 * terms + 3


class Projection(NamedTuple):
    """Points projected onto the wall, so that point = z(theta) + residual·normal."""

    theta: Reals
    residual: Reals
    normal: Points
    alpha_slope: Points  # This is dz/dα at each θ.


@dataclass(frozen=True, eq=False)
class Series:
    """The map from the annulus α ≤ |ζ| ≤ 1 onto the ground, in the working frame.

    |ζ| = α is the wall, on which θ = arg ζ runs anticlockwise from about the invert. |ζ| = 1 is the surface,
    and ζ = 1 is infinity. `c0` is negative, and `b` holds b_k for k = 1..n. `Outline.to_map` gives the same
    map in the caller's coordinates.
    """

    alpha: float
    c0: float
    x0: float
    b: Points

    @property
    def terms(self) -> int:
        return len(self.b)

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether the wall is its own mirror image in x = 0."""
        return not (self.x0 or self.b.imag.any())

    def sample_count(self, per_term: int) -> int:
        """How many equal steps of θ give at least `per_term` samples for each term, as a power of two.

        The count also resolves the pole at ζ = 1, which nears the wall as α → 1. It is at most 2^18.
        """
        needed = per_term * (self.terms + 2 - 2 / math.log(self.alpha))
        return 1 << min(max(int(needed).bit_length(), 6), 18)

    def sample(self, count: int) -> tuple[Points, Points]:
        """z and dz/dθ on the wall, at `count` equal steps of θ from 0.

        `count` must be a power of two, and exceed twice the terms.
        """
        z, slope = self._waves((0, 1), count)
        slope *= 1j
        return z, slope

    def points(self, count: int) -> Points:
        """The z of `sample` alone."""
        return np.asarray(self._waves((0,), count)[0])

    def _waves(self, orders: Sequence[int], count: int) -> Points:
        waves = sample_together([(self, order) for order in orders], count, self.is_symmetric)
        return _mirrored(waves) if self.is_symmetric else waves

    def at(self, theta: Reals) -> Points:
        """z on the wall at each θ, in radians."""
        return _wall_at(self.alpha, self.c0, self.x0, self.b, theta)

    def in_annulus(self, zeta: Points) -> tuple[Points, Points, Points]:
        """z, ζ·dz/dζ and (ζ·d/dζ)²z at each ζ of a flat array. The points must lie in the annulus."""
        z, d, zeta_dd = _with_the_mobius_term(self.c0, self.x0, zeta, self.sums(zeta))
        return z, d, zeta_dd

    def sums(self, zeta: Points) -> Points:
        """Three rows: Σ b_k·(αζ)^k − conj(b_k)·(α/ζ)^k, and ζ·d/dζ of it once and twice."""
        return laurent_sums(-self.b.conj(), self.b, self.alpha, zeta)

    def project(self, points: Points, theta: Reals, precision: float = 1e-4) -> Projection:
        """Project each point onto the wall, at the local minimum of distance nearest to its guess `theta`.

        Residuals are good to about the cube of `precision`, relative to the terms.
        """
        points, theta = np.ascontiguousarray(points), np.ascontiguousarray(theta)
        return Projection(*_project(self.alpha, self.c0, self.x0, self.b, points, theta, precision))


def sample_together(rows: Sequence[tuple[Series, int]], count: int, half: bool) -> Points:
    """For each series and order, a row of z (order 0) or ζ·dz/dζ (order 1) at `count` equal steps of θ.

    With `half`, the series must be symmetric, and the rows end at θ = π. A real transform then serves.
    """
    modes: Modes = np.zeros((len(rows), count), np.float64 if half else np.complex128)
    for (series, order), row in zip(rows, modes, strict=True):
        constant, b = (series.c0, series.b.real) if half else (series.c0 - 1j * series.x0, series.b)
        _fill_spectrum(series.alpha, series.c0, constant, b.copy(), order, row)
    rows_over_i = half_of_samples(modes) if half else samples_of(modes)
    return np.multiply(rows_over_i, 1j, out=rows_over_i)


@kernel
def _fill_spectrum(alpha: float, c0: float, constant: complex, b: Modes, order: int, modes: Modes) -> None:
    """Set element k to the coefficient of exp(ikθ) in z/i, or to k times it."""
    count, damping = len(modes), 1.0
    for k in range(1, len(b) + 1):
        damping = damping * alpha * alpha if damping > 1e-30 else 0.0
        modes[k] = (k if order else 1) * damping * b[k - 1]
        modes[count - k] = (k if order else -1) * b[k - 1].conjugate()
    # The Möbius term is i·c0·(2·Σ ζ^k − 1). At the samples, modes k + count, k + 2·count and so on look like
    # mode k, and they sum as a geometric series.
    ratio = alpha**count
    term, aliased = 2 * c0 / (1 - ratio), count * ratio / (1 - ratio)
    for k in range(count):
        modes[k] += (k + aliased) * term if order else term
        term *= alpha
        if abs(term) < 1e-30:
            break
    if not order:
        modes[0] += constant - 2 * c0


@kernel
def _mirrored(halves: Points) -> Points:
    """Rows all round the wall, from their right halves."""
    last = halves.shape[1] - 1
    rows = np.empty((len(halves), 2 * last), np.complex128)
    for i in range(len(rows)):
        for j in range(last):
            rows[i, j], rows[i, last + j] = halves[i, j], -halves[i, last - j].conjugate()
    return rows


@kernel(fastmath=VECTOR_MATH)
def _with_the_mobius_term(c0: float, x0: float, zeta: Points, sums: Points) -> Points:
    """Turn the rows of `Series.sums` into those of `Series.in_annulus`, in place."""
    for j in range(len(zeta)):
        pole = reciprocal(1 - zeta[j])
        mobius, slope = (1 + zeta[j]) * pole, 2 * c0 * zeta[j] * pole * pole
        sums[0, j] = x0 + 1j * (c0 * mobius + sums[0, j])
        sums[1, j], sums[2, j] = 1j * (slope + sums[1, j]), 1j * (slope * mobius + sums[2, j])
    return sums


@kernel(fastmath=VECTOR_MATH)
def _evaluate(alpha: float, c0: float, x0: float, b: Points, theta: Reals, work: Reals, out: Points) -> None:
    """Fill the columns of `out` with z, dz/dθ, d²z/dθ² and dz/dα for up to WIDTH values of θ."""
    for j in range(len(theta)):
        set_argument(work, j, complex(np.cos(theta[j]), np.sin(theta[j])))
    sum_power_series(b, work, len(theta))
    for j in range(len(theta)):
        value, first, second = power_sums_at(work, j)
        zeta = alpha * complex(work[0, j], work[1, j])
        pole = reciprocal(1 - zeta)
        slope = -2 * c0 * zeta * pole * pole
        out[j, 0] = x0 + 1j * c0 * (1 + zeta) * pole - 1j * value.conjugate()
        out[j, 1] = slope - first.conjugate()
        out[j, 2] = 1j * slope * (1 + zeta) * pole + 1j * second.conjugate()
        out[j, 3] = slope * (-1j / alpha)
        set_argument(work, j, alpha * zeta)
    sum_power_series(b, work, len(theta))
    for j in range(len(theta)):
        value, first, second = power_sums_at(work, j)
        out[j, 0] += 1j * value
        out[j, 1] -= first
        out[j, 2] -= 1j * second
        out[j, 3] += first * (2j / alpha)


@kernel
def _wall_at(alpha: float, c0: float, x0: float, b: Points, theta: Reals) -> Points:
    wall = np.empty(len(theta), np.complex128)
    work, values = np.zeros((WORK_ROWS, WIDTH)), np.empty((WIDTH, 4), np.complex128)
    for start in range(0, len(theta), WIDTH):
        block = theta[start : start + WIDTH]
        _evaluate(alpha, c0, x0, b, block, work, values)
        for j in range(len(block)):
            wall[start + j] = values[j, 0]
    return wall


@kernel
def _project(
    alpha: float, c0: float, x0: float, b: Points, points: Points, guess: Reals, precision: float
) -> tuple[Reals, Reals, Points, Points]:
    """Apply Newton's method to each θ, halving any step that moves away. Converged points leave the block."""
    count = len(points)
    theta, residual = guess.copy(), np.full(count, np.inf)
    normal, alpha_slope = np.ones(count, np.complex128), np.zeros(count, np.complex128)
    work, values = np.zeros((WORK_ROWS, WIDTH)), np.empty((WIDTH, 4), np.complex128)
    # Each slot in the block has the θ that it tries next, the point that it serves, and its tries so far.
    trial, owner, tries = np.empty(WIDTH), np.empty(WIDTH, np.int64), np.empty(WIDTH, np.int64)
    reach = _LONGEST_STEP / (len(b) + 2)
    busy, waiting = 0, 0
    while busy or waiting < count:
        while busy < WIDTH and waiting < count:
            trial[busy], owner[busy], tries[busy] = guess[waiting], waiting, 0
            busy, waiting = busy + 1, waiting + 1
        _evaluate(alpha, c0, x0, b, trial[:busy], work, values)
        unsettled = 0
        for j in range(busy):
            i, slope, bend = owner[j], values[j, 1], values[j, 2]
            gap = points[i] - values[j, 0]
            distance = np.sqrt(gap.real**2 + gap.imag**2)
            if distance > residual[i]:
                step = (trial[j] - theta[i]) / 2
            else:
                theta[i], residual[i], alpha_slope[i] = trial[j], distance, values[j, 3]
                speed = slope.real**2 + slope.imag**2 + 1e-300
                hessian = max(speed - (bend.conjugate() * gap).real, _MIN_HESSIAN * speed)
                step = min(max((slope.conjugate() * gap).real / hessian, -reach), reach)
                if abs(step) < precision * reach:
                    # A Taylor step this short saves an evaluation.
                    gap -= step * (slope + 0.5 * step * bend)
                    slope += step * bend
                    normal[i] = slope * (-1j / np.sqrt(slope.real**2 + slope.imag**2 + 1e-300))
                    theta[i], residual[i] = trial[j] + step, (normal[i].conjugate() * gap).real
                    continue
                normal[i] = gap * (1 / distance)
            if tries[j] < _MAX_NEWTON_STEPS and abs(step) > _SHORTEST_STEP * reach:
                trial[unsettled], owner[unsettled], tries[unsettled] = theta[i] + step, i, tries[j] + 1
                unsettled += 1
        busy = unsettled
    return theta, residual, normal, alpha_slope
