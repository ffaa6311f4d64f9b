"""A ring's forces at the outline's sharp corners, which the mapped wall cuts off."""

import numpy as np

from solver.arrays import Flags, Points
from solver.elastic.boundary import Boundary
from solver.elastic.ring import RingForces
from solver.outline import Outline
from solver.outline.clearance import CORNER_RADIUS, corner_clearance

# Of the size. Within this of a sharp corner the mapped wall follows neither leg.
_ROUNDED_BY_THE_MAP = 0.01


class Corners:
    def __init__(self, outline: Outline, boundary: Boundary) -> None:
        z, count = boundary.z, boundary.count
        self.on_a_leg: Flags = corner_clearance(outline, z, _ROUNDED_BY_THE_MAP) >= 0
        self._heading = boundary.tangent / np.abs(boundary.tangent)
        legs = np.flatnonzero(self.on_a_leg)
        around = np.concatenate((legs[-1:] - count, legs, legs[:1] + count))
        nearest = around[np.searchsorted((around[1:] + around[:-1]) / 2, np.arange(count))]
        self._leg_heading = self._heading[nearest % count]
        self._to_the_outline = _towards(outline.sharp_corners, z)
        self.wall = z + self._to_the_outline  # the samples, with the corners restored

    def restored(self, forces: RingForces) -> RingForces:
        """The same internal force, resolved along the nearest leg and acting about the true corner.

        On the diagonal that cuts a corner, thrust would be up to √2 times that of either leg. And the few
        millimetres that are cut off are a lever that matters in a thin ring.
        """
        force = (forces.thrust + 1j * forces.shear_force) * self._heading
        along_a_leg = force * self._leg_heading.conj()
        moment = forces.moment + (self._to_the_outline.conj() * force).imag
        return RingForces(along_a_leg.real, moment, along_a_leg.imag)


def _towards(corners: Points, wall: Points) -> Points:
    """A shift of each sample that puts the nearest one on each corner, and fades away from there."""
    shifts, weights = np.zeros(len(wall), np.complex128), np.zeros(len(wall))
    for corner in corners:
        apex = wall[np.abs(wall - corner).argmin()]
        # A tongue of rock that the map hardly enters gives another ring, and not only another lever.
        if abs(corner - apex) < _ROUNDED_BY_THE_MAP:
            weight = 1 - np.abs(wall - apex) / min(8 * abs(corner - apex) + 1e-12, CORNER_RADIUS)
            nearer = weight > weights
            shifts[nearer], weights[nearer] = weight[nearer] * (corner - apex), weight[nearer]
    return shifts
