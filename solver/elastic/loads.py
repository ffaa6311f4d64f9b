"""The ground's two problems: a traction released on the wall, and a movement forced on it.

F is i times the force on the ground, summed counter-clockwise along the wall, so that dF/dz = σnn + i·σnt.
"""

from typing import NamedTuple

import numpy as np

from cavitymap.models.analysis import VolumeLoss
from solver.arrays import Points
from solver.elastic.boundary import Boundary, OnWall, modes_of
from solver.elastic.potentials import Potentials
from solver.elastic.site import Site


class Response(NamedTuple):
    """The potentials, and at the wall's samples Φ, 2G·u up to a translation, and the change of dF/dθ."""

    potentials: Potentials
    phi: Points
    movement: Points
    traction: Points


def initial_traction(site: Site, boundary: Boundary) -> Points:
    """dF/dθ before digging."""
    horizontal, vertical = site.initial_stress(boundary.z)
    return np.asarray(vertical * boundary.tangent.real + 1j * horizontal * boundary.tangent.imag)


def released_traction(site: Site, boundary: Boundary) -> Points:
    """The change of dF/dθ that leaves only the support pressure on the wall."""
    return -initial_traction(site, boundary) - site.options.support_pressure * boundary.tangent


def under_traction(site: Site, boundary: Boundary, traction: Points) -> Response:
    """`traction` is the change of dF/dθ."""
    modes, nothing = modes_of(traction), np.zeros(0, np.complex128)
    # Every net force here is a weight, and so vertical.
    bare = Potentials(boundary.series, site.kappa, -1j * float(modes[0].real), nothing, nothing)
    force_slope = bare.force_slope(boundary.zeta)
    logs = 2j * bare.force * np.angle(1 - boundary.zeta)
    g = boundary.integral(modes) + modes_of(logs - boundary.h * force_slope.conj())
    wall = boundary.solve(g, 1.0)
    slope = wall.slope + force_slope
    movement = site.kappa * wall.value + wall.image - boundary.h * slope.conj()
    return Response(
        Potentials(boundary.series, site.kappa, bare.force, wall.p, wall.q),
        1j * slope / boundary.tangent,
        movement + bare.force_movement(boundary.zeta),
        traction,
    )


def under_volume_loss(site: Site, boundary: Boundary, loss: VolumeLoss) -> Response:
    """The wall shrinks and ovalises about its centroid, and turns as far as leaves no net moment on it."""
    arm, tangent = boundary.z - site.centroid, boundary.tangent
    shrink = site.twice_shear_modulus * loss.percent / 100 / (1 + np.sqrt(1 - loss.percent / 100))

    def moved(along: complex, mirrored: float) -> tuple[OnWall, Points]:
        wall = boundary.solve(-modes_of(along * arm + mirrored * arm.conj()), -site.kappa)
        return wall, 1j * (1 + site.kappa) * wall.slope - along * tangent - mirrored * tangent.conj()

    wall, traction = moved(-shrink, shrink * loss.ovalisation)
    if boundary.series.b.imag.any():
        turned, turning = moved(1j, 0)
        turn = -np.vdot(arm, traction).real / np.vdot(arm, turning).real
        wall = OnWall(*(own + turn * added for own, added in zip(wall, turned, strict=True)))
        traction = traction + turn * turning
    return Response(
        Potentials(boundary.series, site.kappa, 0j, wall.p, wall.q),
        1j * wall.slope / tangent,
        site.kappa * wall.value + wall.image - boundary.h * wall.slope.conj(),
        traction,
    )
