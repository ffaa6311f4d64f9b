"""The ground's two problems: a traction released on the wall, and a movement forced on it.

F is i times the force on the ground, summed counter-clockwise along the wall, so that dF/dz = σnn + i·σnt.
"""

from functools import cached_property

import numpy as np

from cavitymap.models.analysis import VolumeLoss
from solver.arrays import Points, Reals
from solver.elastic.boundary import Boundary, modes_of, samples_of
from solver.elastic.potentials import Potentials, force_slope
from solver.elastic.site import Site

# A term adds up to k²·depth times itself to stress, and points near the wall pay for every one that is kept.
_NEGLIGIBLE = 1e-6


class Response:
    """The ground's answer to one boundary condition. `g` still lacks the net force's term in H."""

    traction: Points  # the change of dF/dθ, which `under_traction` and `under_movement` set

    def __init__(self, site: Site, boundary: Boundary, g: Points, diagonal: float, force: complex) -> None:
        self._boundary, self._kappa, self._diagonal, self._force = boundary, site.kappa, diagonal, force
        logs_slope = force_slope(force, site.kappa, boundary.zeta)
        self._g = g - boundary.times_h(logs_slope.conj())
        self._modes = boundary.solve(self._g, diagonal)
        self._series_slope = samples_of(self._modes * boundary.orders)
        self.slope = self._series_slope + logs_slope  # ζ·φ′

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


def initial_traction(site: Site, boundary: Boundary) -> Points:
    """dF/dθ before digging."""
    horizontal, vertical = site.initial_stress(boundary.z)
    return np.asarray(vertical * boundary.tangent.real + 1j * horizontal * boundary.tangent.imag)


def released_traction(site: Site, boundary: Boundary) -> Points:
    """The change of dF/dθ that leaves only the support pressure on the wall."""
    return -initial_traction(site, boundary) - site.options.support_pressure * boundary.tangent


def net_force(traction: Points) -> complex:
    """T. Every net force here is a weight, and so vertical."""
    return -1j * float(traction.real.mean())


def under_traction(site: Site, boundary: Boundary, traction: Points) -> Response:
    """`traction` is the change of dF/dθ."""
    force = net_force(traction)
    g = boundary.integral(modes_of(traction)) + boundary.logarithms(force, -force)
    response = Response(site, boundary, g, 1.0, force)
    response.traction = traction
    return response


def under_movement(site: Site, boundary: Boundary, rate: Points, force: complex = 0j) -> Response:
    """`rate` is 2G·du/dθ, and `force` the T that moves the wall so."""
    kappa, modes = site.kappa, modes_of(rate)
    g = -boundary.integral(modes) - boundary.logarithms(kappa * force, force)
    response = Response(site, boundary, g, -kappa, force)
    response.traction = 1j * (1 + kappa) * response.slope - (rate - modes[0])
    return response


def rate_of(boundary: Boundary, movement: Points) -> Points:
    """d/dθ."""
    return samples_of(1j * boundary.orders * modes_of(movement))


def under_volume_loss(site: Site, boundary: Boundary, loss: VolumeLoss) -> Response:
    """The wall shrinks and ovalises about its centroid, and turns as far as leaves no net moment on it."""
    tangent, lost = boundary.tangent, loss.percent / 100
    shrink = site.twice_shear_modulus * lost / (1 + np.sqrt(1 - lost))
    rate = shrink * (loss.ovalisation * tangent.conj() - tangent)
    response = under_movement(site, boundary, rate)
    if boundary.symmetric:
        return response
    turning, arm = under_movement(site, boundary, 1j * tangent).traction, boundary.z - site.centroid
    turn = -np.vdot(arm, response.traction).real / np.vdot(arm, turning).real
    return under_movement(site, boundary, rate + 1j * turn * tangent)


def _trimmed(coefficients: Points, least: float) -> Points:
    felt = np.abs(coefficients) * np.arange(1, len(coefficients) + 1) ** 2 > least
    return coefficients[: int(np.flatnonzero(felt).max(initial=0)) + 1]
