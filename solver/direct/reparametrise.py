"""Sharpen a boundary correspondence by reparametrising the outline, after Fornberg.

Points at equal steps of θ belong to a map exactly when each positive mode of their FFT is what the rest
imply:

    Z_k = 2i·c0·α^k + α^2k·conj(Z_−k),    c0 = Im Z_0.

Gauss–Newton finds the shifts of the points along the outline, and the α, that bring this about. Its normal
equations are nearly a multiple of the identity, so a few conjugate-gradient steps of two FFTs each solve
them. The panels' own θ is good enough for position, but its small kinks would show in z′.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.fft import fft, ifft, irfft, rfft

from solver.arrays import Points, Reals
from solver.maps.chain import Chain
from solver.maps.series import Series
from solver.outline.model import THIN_COVER

_NEWTON_STEPS = 12
# Thin cover couples more modes, which takes more steps, and lets a smaller error show in the roof's stress.
_GRADIENT_STEPS, _MOST_GRADIENT_STEPS = 24, 400
# A linear solve ends when this share of its gradient is left.
_GRADIENT_LEFT = 0.05
# The search ends when a step leaves more than this share of the misfit.
_STALLED = 0.7
# In the working frame. After shifts of this RMS, what is left is a twentieth of it and moves no stress.
_LAST_SHIFT = 1e-5
# log of the α^k that is lost in rounding. Beyond those modes the ground is too far away to be felt.
_LOG_NEGLIGIBLE = -36


@dataclass(frozen=True, eq=False)
class Sampled:
    """An outline at `count` equal steps of θ from 0, whose `stations` rise.

    Of a symmetric outline only the right half is held, from the invert to the crown. Its modes are
    imaginary, so real transforms give them.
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
    def modes(self) -> Points:
        return self.modes_of(self.points)

    def modes_of(self, values: Points) -> Points:
        """The FFT of values that are held, and mirrored, as the points are."""
        if self.symmetric:
            return np.asarray(1j * irfft(1j * values.conj(), self.count, overwrite_x=True))
        return np.asarray(fft(values, norm="forward"))

    def values_of(self, modes: Points) -> Points:
        """The inverse of `modes_of`."""
        if self.symmetric:
            return np.asarray(1j * rfft(modes.imag).conj())
        return np.asarray(ifft(modes, norm="forward"))

    def shifted(self, shifts: Reals, alpha: float) -> Self:
        stations = self.stations + shifts
        if self.symmetric:
            # The ends stay on the axis.
            stations = np.clip(stations, self.stations[0], self.stations[-1])
            stations[[0, -1]] = self.stations[[0, -1]]
        return replace(self, stations=np.sort(stations), alpha=alpha)

    def finer(self, count: int) -> Self:
        known = np.append(self.stations, self.stations[0] + self.curve.length)
        places = np.arange(count // 2 + 1 if self.symmetric else count) * (self.count / count)
        return replace(self, count=count, stations=np.interp(places, np.arange(len(known)), known))

    def series(self, terms: int) -> Series:
        mean = complex(self.modes[0])
        return Series(self.alpha, mean.imag, mean.real + 0.0, -1j * self.modes[: -terms - 1 : -1].conj())


def reparametrise(sampled: Sampled) -> Sampled:
    """The best that Gauss–Newton reaches. Corners and noise leave a misfit that no shift removes."""
    problem, thinness = _Misfit(sampled), min(-sampled.curve.top / THIN_COVER, 1)
    for _ in range(_NEWTON_STEPS):
        shifts, alpha = problem.step(_GRADIENT_LEFT * thinness**0.5)
        if not 0 < alpha < 1:
            break
        moved = sampled.shifted(shifts, alpha)
        if shifts @ shifts < len(shifts) * (_LAST_SHIFT * thinness**2) ** 2:
            return moved
        after = _Misfit(moved)
        left = after.size / problem.size
        if left < 1:
            sampled, problem = moved, after
        if left > _STALLED:
            break
    return sampled


class _Misfit:
    """The positive modes' misfit, and its linearisation in the shifts with α eliminated."""

    def __init__(self, sampled: Sampled) -> None:
        self._sampled, self._count = sampled, sampled.count
        felt = min(int(_LOG_NEGLIGIBLE / np.log(sampled.alpha)) + 1, self._count // 2 - 1)
        self._powers = sampled.alpha ** np.arange(1.0, felt + 1)
        self._residual = self._of(sampled.modes)
        self.size = float(np.linalg.norm(self._residual))

    def step(self, gradient_left: float) -> tuple[Reals, float]:
        """The shifts and the next α, by conjugate gradients on the normal equations."""
        sampled, tangents, by_log_alpha = self._sampled, self._tangents(), self._by_log_alpha()
        weight = float(np.vdot(by_log_alpha, by_log_alpha).real)

        def alpha_share(misfit: Points) -> float:
            return float(np.vdot(by_log_alpha, misfit).real / weight)

        left = -self._residual
        log_alpha = alpha_share(left)
        left = left - log_alpha * by_log_alpha
        shifts, backwards = np.zeros(len(tangents)), tangents.conj()
        direction = gradient = (self._transposed(left) * backwards).real
        held = self._count // 2 if sampled.symmetric else self._count
        first = steepness = gradient @ gradient
        for _ in range(min(int(_GRADIENT_STEPS / (1 - sampled.alpha)), _MOST_GRADIENT_STEPS)):
            if steepness <= gradient_left**2 * first:
                break
            change = self._of(sampled.modes_of(direction * tangents))
            share = alpha_share(change)
            change -= share * by_log_alpha
            length = float(steepness / (held * np.vdot(change, change).real))
            shifts += length * direction
            log_alpha -= length * share
            left -= length * change
            gradient = (self._transposed(left) * backwards).real
            before, steepness = steepness, gradient @ gradient
            direction = gradient + steepness / before * direction
        return shifts, sampled.alpha * float(np.exp(np.clip(log_alpha, -1, 1)))

    def _tangents(self) -> Points:
        points = self._sampled.points
        before, after = -points[[1, -2]].conj() if self._sampled.symmetric else points[[-1, 0]]
        around = np.concatenate(([before], points, [after]))
        chords = around[2:] - around[:-2]
        return np.asarray(chords / (np.abs(chords) + 1e-300))

    def _by_log_alpha(self) -> Points:
        """The misfit's derivative by log α."""
        modes, powers = self._sampled.modes, self._powers
        mirrored = modes[: -len(powers) - 1 : -1].conj()
        derivative = np.zeros_like(self._residual)
        derivative[: len(powers)] = (
            -2 * np.arange(1, len(powers) + 1) * powers * (1j * modes[0].imag + powers * mirrored)
        )
        return derivative

    def _of(self, modes: Points) -> Points:
        """The misfit of these modes, which is linear in them."""
        powers = self._powers
        misfit = modes[1 : self._count // 2].copy()
        misfit[: len(powers)] -= powers * (
            2j * modes[0].imag + powers * modes[: -len(powers) - 1 : -1].conj()
        )
        return misfit

    def _transposed(self, misfit: Points) -> Points:
        """The transpose of taking the FFT of some points and then their misfit."""
        powers, modes = self._powers, np.zeros(self._count, np.complex128)
        modes[1 : self._count // 2] = misfit
        felt = misfit[: len(powers)]
        modes[: -len(powers) - 1 : -1] = -powers * powers * felt.conj()
        modes[0] = -2j * (powers @ felt.imag)
        return self._sampled.values_of(modes)
