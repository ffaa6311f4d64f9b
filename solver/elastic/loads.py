"""The ground's two problems: a traction released on the wall, and a movement forced on it.

F is i times the force on the ground, summed counter-clockwise along the wall, so that dF/dz = σnn + i·σnt.
"""

from typing import NamedTuple

import numpy as np

from cavitymap.models.analysis import VolumeLoss
from solver.arrays import Points
from solver.elastic.boundary import Boundary, modes_of, samples_of
from solver.elastic.potentials import Potentials, force_slope
from solver.elastic.site import Site


class Response(NamedTuple):
    """The potentials, and at the wall's samples Φ and the change of dF/dθ."""

    potentials: Potentials
    phi: Points
    traction: Points
    movement: Points  # 2G·u, up to a translation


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
    potentials, slope, movement = _solved(site, boundary, g, 1.0, force)
    return Response(potentials, 1j * slope / boundary.tangent, traction, movement)


def under_movement(site: Site, boundary: Boundary, rate: Points, force: complex = 0j) -> Response:
    """`rate` is 2G·du/dθ, and `force` the T that moves the wall so."""
    kappa, modes = site.kappa, modes_of(rate)
    g = -boundary.integral(modes) - boundary.logarithms(kappa * force, force)
    potentials, slope, movement = _solved(site, boundary, g, -kappa, force)
    traction = 1j * (1 + kappa) * slope - (rate - modes[0])
    return Response(potentials, 1j * slope / boundary.tangent, traction, movement)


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


def _solved(
    site: Site, boundary: Boundary, g: Points, diagonal: float, force: complex
) -> tuple[Potentials, Points, Points]:
    """The potentials, and on the wall ζ·φ′ and 2G·u. `g` still lacks the net force's term in H."""
    kappa = site.kappa
    slope = force_slope(force, kappa, boundary.zeta)
    wall = boundary.solve(g - boundary.times_h(slope.conj()), diagonal)
    slope += wall.slope
    logs = -samples_of(boundary.logarithms(kappa * force, force))
    logs += 2 * kappa / (1 + kappa) * force * np.log(boundary.series.alpha)
    movement = kappa * wall.value + wall.image - boundary.h * slope.conj() + logs
    return Potentials(boundary.series, kappa, force, wall.p, wall.q), slope, movement
