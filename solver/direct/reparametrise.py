"""Sharpen a boundary correspondence by reparametrising the outline, after Fornberg.

Points at equal steps of θ belong to a map exactly when their FFT meets the analyticity condition, which
gives each positive mode from the others:

    Z_k = 2i·c0·α^k + α^2k·conj(Z_−k),    c0 = Im Z_0.

Here the points are turned by a right angle, as z/i = Σ N_k·exp(ikθ). Then N_k is real for a symmetric
outline, which halves the work, and the condition is

    N_k = 2·c0·α^k − α^2k·conj(N_−k),    c0 = Re N_0.

Gauss–Newton finds the shifts of the points along the outline, and the α, that bring this about. Its normal
equations are nearly a multiple of the identity, so a few conjugate-gradient steps of two FFTs each solve
them. The panels' own θ is good enough for position, but its small kinks would show in z′.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from solver.arrays import Modes, Points, Reals
from solver.fourier import half_of_samples, modes_of, modes_of_half, samples_of
from solver.jit import VECTOR_MATH, kernel
from solver.maps.chain import Chain
from solver.maps.series import Series
from solver.outline.model import THIN_COVER

_NEWTON_STEPS = 12
# Thin cover couples more modes, so conjugate gradients are allowed the first count over 1 − α, up to the
# second.
_CG_STEPS, _MAX_CG_STEPS = 24, 400
# Conjugate gradients stop when the gradient has fallen to this fraction of its first size.
_CG_TOLERANCE = 0.05
# The iteration stops when a step leaves more than this fraction of the misfit.
_STALL_RATIO = 0.7
# Shifts of this RMS, in the working frame, leave an error a twentieth as large, which changes no stress. Thin
# cover tightens both limits, because a smaller error shows in the roof's stress.
_CONVERGED_SHIFT = 1e-5
# Once log α^k is below this, the surface's effect on mode k is lost in rounding.
_LOG_NEGLIGIBLE = -36


@dataclass(frozen=True, eq=False)
class SampledOutline:
    """An outline at `count` equal steps of θ from 0, whose `stations` rise.

    Of a symmetric outline only the right half is stored, from the invert to the crown. Its modes are
    real.
    """

    curve: Chain
    count: int
    stations: Reals
    alpha: float

    @property
    def symmetric(self) -> bool:
        return len(self.stations) < self.count

    @cached_property
    def points(self) -> Points:
        return self.curve.at(self.stations)

    @cached_property
    def turned(self) -> Points:
        return -1j * self.points

    @cached_property
    def modes(self) -> Modes:
        return self.modes_of(self.turned)

    def modes_of(self, values: Points) -> Modes:
        """The N_k of turned values at the points. Those of a symmetric outline are mirrored."""
        return modes_of_half(values) if self.symmetric else modes_of(values)

    def values_of(self, modes: Modes) -> Points:
        """The inverse of `modes_of`."""
        return half_of_samples(modes) if self.symmetric else samples_of(modes)

    def shifted(self, shifts: Reals, alpha: float) -> Self:
        stations = self.stations + shifts
        if self.symmetric:
            # The ends stay on the axis.
            invert, crown = self.stations[0], self.stations[-1]
            stations = np.minimum(np.maximum(stations, invert), crown)
            stations[0], stations[-1] = invert, crown
        stations.sort()
        return type(self)(self.curve, self.count, stations, alpha)

    def finer(self, count: int) -> Self:
        known = np.append(self.stations, self.stations[0] + self.curve.length)
        places = np.arange(count // 2 + 1 if self.symmetric else count) * (self.count / count)
        return replace(self, count=count, stations=np.interp(places, np.arange(len(known)), known))

    def series(self, taper: Reals) -> Series:
        """The series that has a term for each of these factors, and is multiplied by them."""
        mean, b = complex(self.modes[0]), -taper * self.modes[: -len(taper) - 1 : -1].conj()
        return Series(self.alpha, mean.real, 0.0 - mean.imag, b.astype(np.complex128))


def reparametrise(sampled: SampledOutline) -> SampledOutline:
    """Shift the points until they meet the analyticity condition as well as Gauss–Newton can make them.

    Corners and noise leave a misfit that no shift removes.
    """
    problem, thinness = _AnalyticityMisfit(sampled), min(-sampled.curve.top / THIN_COVER, 1)
    for _ in range(_NEWTON_STEPS):
        shifts, alpha = problem.step(_CG_TOLERANCE * thinness**0.5)
        if not 0 < alpha < 1:
            break
        moved = sampled.shifted(shifts, alpha)
        if shifts @ shifts < len(shifts) * (_CONVERGED_SHIFT * thinness**2) ** 2:
            return moved
        after = _AnalyticityMisfit(moved)
        ratio = after.size / problem.size
        if ratio < 1:
            sampled, problem = moved, after
        if ratio > _STALL_RATIO:
            break
    return sampled


class _AnalyticityMisfit:
    """The misfit in the analyticity condition, and its linearisation in the shifts with α eliminated."""

    def __init__(self, sampled: SampledOutline) -> None:
        self._sampled, self._count = sampled, sampled.count
        coupled = min(int(_LOG_NEGLIGIBLE / math.log(sampled.alpha)) + 1, self._count // 2 - 1)
        self._powers = sampled.alpha ** np.arange(1.0, coupled + 1)
        self._residual = _misfit(sampled.modes, self._powers)
        self.size = math.sqrt(np.vdot(self._residual, self._residual).real)

    def step(self, cg_tolerance: float) -> tuple[Reals, float]:
        """The shifts and the next α, by conjugate gradients on the normal equations."""
        sampled, powers = self._sampled, self._powers
        tangents, by_log_alpha = _unit_tangents(sampled.turned, sampled.symmetric), self._by_log_alpha()

        remainder = -self._residual
        log_alpha = _take_out(by_log_alpha, remainder)
        # The rows are the shifts so far, and the direction in which to search for more.
        search, squared = np.zeros((2, len(tangents))), np.inf
        stored, first = self._count // 2 if sampled.symmetric else self._count, 0.0
        for _ in range(min(int(_CG_STEPS / (1 - sampled.alpha)), _MAX_CG_STEPS)):
            descent = sampled.values_of(_transposed_misfit(remainder, powers))
            squared, moves = _next_direction(search, tangents, descent, squared)
            if squared <= cg_tolerance**2 * (first := first or squared):
                break
            change = _misfit(sampled.modes_of(moves), powers)
            log_alpha -= _advance(search, remainder, change, by_log_alpha, squared / stored)
        return search[0], sampled.alpha * math.exp(min(max(log_alpha, -1), 1))

    def _by_log_alpha(self) -> Modes:
        """The misfit's derivative by log α, for the modes that the surface affects."""
        modes, powers = self._sampled.modes, self._powers
        mirrored = modes[: -len(powers) - 1 : -1].conj()
        return np.asarray(np.arange(2, 2 * len(powers) + 1, 2) * powers * (powers * mirrored - modes[0].real))


@kernel
def _unit_tangents(points: Points, symmetric: bool) -> Points:
    """The direction of the chord between each point's two neighbours."""
    last, tangents = len(points) - 1, np.empty_like(points)
    for j in range(last + 1):
        before = points[1].conjugate() if symmetric and j == 0 else points[j - 1]
        after = points[j - 1].conjugate() if symmetric and j == last else points[j - last]
        chord = after - before
        tangents[j] = chord * (1 / (np.sqrt(chord.real**2 + chord.imag**2) + 1e-300))
    return tangents


@kernel(fastmath=VECTOR_MATH)
def _next_direction(search: Reals, tangents: Points, descent: Points, before: float) -> tuple[float, Points]:
    """Turn the search towards the gradient, which is `descent` along the tangents.

    Returns the gradient's squared size, which was `before`, and how the new direction moves each point.
    """
    gradient, moves, squared = np.empty(len(tangents)), np.empty_like(tangents), 0.0
    for j in range(len(tangents)):
        gradient[j] = tangents[j].real * descent[j].real + tangents[j].imag * descent[j].imag
        squared += gradient[j] ** 2
    for j in range(len(tangents)):
        search[1, j] = gradient[j] + squared / before * search[1, j]
        moves[j] = search[1, j] * tangents[j]
    return squared, moves


@kernel(fastmath=VECTOR_MATH)
def _advance(search: Reals, remainder: Modes, change: Modes, by_log_alpha: Modes, gain: float) -> float:
    """Go along the direction, which makes this `change` in the misfit. Return the fall in log α."""
    share, squared = _take_out(by_log_alpha, change), 0.0
    for value in change:
        squared += value.real**2 + value.imag**2
    length = gain / squared
    for j in range(search.shape[1]):
        search[0, j] += length * search[1, j]
    for k in range(len(change)):
        remainder[k] -= length * change[k]
    return length * share


@kernel
def _misfit(modes: Modes, powers: Reals) -> Modes:
    """The misfit of each positive mode, which is linear in the modes. `powers` holds α^k from k = 1."""
    misfit = modes[1 : len(modes) // 2].copy()
    for k, power in enumerate(powers):
        misfit[k] += power * (power * modes[-k - 1].conjugate() - 2 * modes[0].real)
    return misfit


@kernel
def _transposed_misfit(misfit: Modes, powers: Reals) -> Modes:
    """The modes that the transpose of `_misfit` gives."""
    modes = np.zeros(2 * len(misfit) + 2, misfit.dtype)
    for k in range(len(misfit)):
        modes[k + 1] = misfit[k]
    for k, power in enumerate(powers):
        modes[-k - 1] = power * power * misfit[k].conjugate()
        modes[0] -= 2 * power * misfit[k].real
    return modes


@kernel
def _take_out(direction: Modes, misfit: Modes) -> float:
    """Subtract the misfit's component along a direction, and return the multiple that was subtracted."""
    along, squared = 0.0, 0.0
    for k, value in enumerate(direction):
        along += (value.conjugate() * misfit[k]).real
        squared += value.real**2 + value.imag**2
    for k, value in enumerate(direction):
        misfit[k] -= along / squared * value
    return along / squared
