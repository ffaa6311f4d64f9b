"""Muskhelishvili's two fundamental problems: a given traction on the wall, and a given displacement of it."""

from functools import cached_property

import numpy as np

from solver.arrays import Points, Reals
from solver.complex_math import squared_length
from solver.elastic.boundary import Boundary
from solver.elastic.potentials import Potentials
from solver.fourier import modes_of, samples_of
from solver.jit import kernel

# A coefficient adds up to k²·depth times its size to stress. Those that add less than this share are dropped,
# since every one that is kept slows the evaluation of a field.
_NEGLIGIBLE = 1e-6


class BoundarySolution:
    """The field that one condition on the wall induces, at the wall's samples and in the working frame.

    Build it with `solve_for_traction` or `solve_for_displacement`, which also set its `traction`.
    """

    traction: Points  # dF/dθ

    def __init__(self, boundary: Boundary, kappa: float, g: Points, lambda_: float, force: complex) -> None:
        self._boundary, self._kappa, self._lambda, self._force = boundary, kappa, lambda_, force
        unit_slope, unit_modes = boundary.unit_force(kappa)
        # The logarithms' share of the term in H is known, so it moves to the right-hand side.
        self._g = g - force.conjugate() * unit_modes
        self._modes = boundary.solve(self._g, lambda_)
        self._series_slope = samples_of(self._modes * boundary.orders)
        self.slope = self._series_slope + force * unit_slope  # ζ·φ′

    @property
    def rate(self) -> Points:
        """2G·du/dθ on the wall."""
        return 1j * (1 + self._kappa) * self.slope - self.traction

    @cached_property
    def stress_sum(self) -> Reals:
        """The induced σxx + σyy on the wall."""
        return np.asarray(-4 * (self.slope * self._boundary.over_tangent).imag)

    @cached_property
    def potentials(self) -> Potentials:
        """The same field, in the form that can be evaluated anywhere in the ground."""
        boundary = self._boundary
        p, q = boundary.split(self._modes)[0], boundary.split(self._image)[1]
        trimmed = _trimmed(p, q, _NEGLIGIBLE / max(-boundary.series.c0, 1))
        return Potentials(boundary.series, self._kappa, self._force, *trimmed)

    @cached_property
    def two_g_u(self) -> Points:
        """2G·u on the wall, up to the same translation as the potentials'."""
        boundary, kappa, force = self._boundary, self._kappa, self._force
        modes = kappa * self._modes + self._image - boundary.logarithms(kappa * force, force)
        modes[0] = 2 * kappa / (1 + kappa) * force * np.log(boundary.series.alpha)
        return samples_of(modes) - boundary.h * self.slope.conj()

    @cached_property
    def _image(self) -> Points:
        return self._boundary.image(self._modes, self._series_slope, self._g, self._lambda)


def net_force(traction: Points) -> complex:
    """The T of a traction dF/dθ, whose net force is 2π·T."""
    return -1j * complex(traction.sum()) / len(traction)


def solve_for_traction(boundary: Boundary, kappa: float, traction: Points) -> BoundarySolution:
    """Solve the first fundamental problem, in which the induced dF/dθ on the wall is `traction`."""
    force = net_force(traction)
    g = boundary.integral(modes_of(traction)) + boundary.logarithms(force, -force)
    solution = BoundarySolution(boundary, kappa, g, 1.0, force)
    solution.traction = traction
    return solution


def solve_for_displacement(
    boundary: Boundary, kappa: float, rate: Points, force: complex = 0j
) -> BoundarySolution:
    """Solve the second fundamental problem, in which the induced 2G·du/dθ is `rate` and T is `force`."""
    modes = modes_of(rate)
    g = -boundary.integral(modes) - boundary.logarithms(kappa * force, force)
    solution = BoundarySolution(boundary, kappa, g, -kappa, force)
    solution.traction = 1j * (1 + kappa) * solution.slope - (rate - modes[0])
    return solution


@kernel
def _trimmed(p: Points, q: Points, share: float) -> tuple[Points, Points]:
    """Without their last coefficients, whose size times k² is under this share of the largest p_k."""
    largest = 0.0
    for coefficient in p:
        largest = max(largest, squared_length(coefficient))
    return _without_its_tail(p, share**2 * largest), _without_its_tail(q, share**2 * largest)


@kernel
def _without_its_tail(coefficients: Points, least_square: float) -> Points:
    count = len(coefficients)
    while count > 1 and squared_length(coefficients[count - 1]) * float(count) ** 4 <= least_square:
        count -= 1
    return coefficients[:count].copy()
