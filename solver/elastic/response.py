"""The ground's two problems: a traction released on the wall, and a movement forced on it."""

from functools import cached_property

import numpy as np

from solver.arrays import Points, Reals
from solver.elastic.boundary import Boundary, modes_of, samples_of
from solver.elastic.potentials import Potentials

# A term adds up to k²·depth times itself to stress, and points near the wall pay for every one that is kept.
_NEGLIGIBLE = 1e-6


class Response:
    """The ground's answer to one boundary condition. `g` still lacks the net force's term in H."""

    traction: Points  # the change of dF/dθ, which `under_traction` and `under_movement` set

    def __init__(self, boundary: Boundary, kappa: float, g: Points, diagonal: float, force: complex) -> None:
        self._boundary, self._kappa, self._diagonal, self._force = boundary, kappa, diagonal, force
        unit_slope, unit_modes = boundary.unit_force(kappa)
        self._g = g - force.conjugate() * unit_modes
        self._modes = boundary.solve(self._g, diagonal)
        self._series_slope = samples_of(self._modes * boundary.orders)
        self.slope = self._series_slope + force * unit_slope  # ζ·φ′

    @property
    def rate(self) -> Points:
        """2G·du/dθ on the wall."""
        return 1j * (1 + self._kappa) * self.slope - self.traction

    @cached_property
    def stress_sum(self) -> Reals:
        """The change of σxx + σyy on the wall."""
        return np.asarray(-4 * (self.slope / self._boundary.tangent).imag)

    @cached_property
    def potentials(self) -> Potentials:
        boundary = self._boundary
        p, q = boundary.split(self._modes)[0], boundary.split(self._image)[1]
        least = _NEGLIGIBLE * float(np.abs(p).max()) / max(-boundary.series.c0, 1)
        return Potentials(boundary.series, self._kappa, self._force, _trimmed(p, least), _trimmed(q, least))

    @cached_property
    def movement(self) -> Points:
        """2G·u on the wall, up to the same translation as the potentials'."""
        boundary, kappa, force = self._boundary, self._kappa, self._force
        modes = kappa * self._modes + self._image - boundary.logarithms(kappa * force, force)
        modes[0] = 2 * kappa / (1 + kappa) * force * np.log(boundary.series.alpha)
        return samples_of(modes) - boundary.h * self.slope.conj()

    @cached_property
    def _image(self) -> Points:
        return self._boundary.image(self._modes, self._series_slope, self._g, self._diagonal)


def net_force(traction: Points) -> complex:
    """T, where the net force is 2π·T."""
    return -1j * complex(traction.mean())


def under_traction(boundary: Boundary, kappa: float, traction: Points) -> Response:
    """`traction` is the change of dF/dθ."""
    force = net_force(traction)
    g = boundary.integral(modes_of(traction)) + boundary.logarithms(force, -force)
    response = Response(boundary, kappa, g, 1.0, force)
    response.traction = traction
    return response


def under_movement(boundary: Boundary, kappa: float, rate: Points, force: complex = 0j) -> Response:
    """`rate` is 2G·du/dθ, and `force` the T that moves the wall so."""
    modes = modes_of(rate)
    g = -boundary.integral(modes) - boundary.logarithms(kappa * force, force)
    response = Response(boundary, kappa, g, -kappa, force)
    response.traction = 1j * (1 + kappa) * response.slope - (rate - modes[0])
    return response


def _trimmed(coefficients: Points, least: float) -> Points:
    felt = np.abs(coefficients) * np.arange(1, len(coefficients) + 1) ** 2 > least
    return coefficients[: int(np.flatnonzero(felt).max(initial=0)) + 1]
