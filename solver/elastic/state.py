"""One wall's answer to one arriving field: every quantity at its samples, each found when first asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Points, Reals
from solver.elastic.arriving import Arriving, WallLoad
from solver.elastic.boundary import Precision
from solver.elastic.opening import Opening
from solver.elastic.potentials import Potentials
from solver.elastic.response import Response
from solver.elastic.ring import Ring, RingForces
from solver.elastic.wall import Wall
from solver.outline.clearance import corner_clearance

# For the summary, and for fields, whose series must converge on the wall itself.
SUMMARY = Precision(samples=1024, aliasing=0.1, residual=1e-6)
FINE = Precision(samples=1 << 15, aliasing=1e-4, residual=1e-10, for_fields=True)
# Of the arriving traction. A ring force below this is the error of one that is truly zero.
_NO_FORCE = 3e-5


@dataclass(frozen=True, eq=False)
class WallState:
    """Stresses are initial plus change, in kPa."""

    wall: Wall
    arriving: Arriving
    given_ring: Ring | None = None  # found on other samples, and not to be solved for again

    @property
    def opening(self) -> Opening:
        return self.wall.opening

    @property
    def z(self) -> Points:
        """In the opening's frame."""
        return self.wall.boundary.z

    def resampled(self, precision: Precision) -> "WallState":
        return WallState(self.wall.resampled(precision), self.arriving, self.ring)

    @cached_property
    def load(self) -> WallLoad:
        return self.wall.load_of(self.arriving)

    @cached_property
    def ring(self) -> Ring | None:
        if self.given_ring or not self.wall.at_placing:
            return self.given_ring
        return self.wall.ring_for(self._unrestrained)

    @cached_property
    def with_half_the_ring(self) -> "WallState":
        """With half as many unknowns in the ring."""
        return WallState(self.wall, self.arriving, self.wall.ring_for(self._unrestrained, halved=True))

    @cached_property
    def _unrestrained(self) -> Points:
        return self.wall.unrestrained(self.load)

    @cached_property
    def _answer(self) -> tuple[Response, Points]:
        return self.wall.respond(self.load, self.ring)

    @property
    def response(self) -> Response:
        return self._answer[0]

    @property
    def potentials(self) -> Potentials:
        return self.response.potentials

    @property
    def contact(self) -> Points:
        """σnn + i·σnt, with n into the ground and t counter-clockwise, less `pore_pressure`."""
        return self._answer[1]

    @property
    def pore_pressure(self) -> Reals:
        """What is left out of effective stress. A bare wall is taken in total stress."""
        return np.zeros(len(self.z)) if self.opening.is_bare else self.wall.pore_pressure

    @cached_property
    def stress_sum(self) -> Reals:
        """σxx + σyy."""
        return self.load.stress_sum + self.response.stress_sum

    @cached_property
    def hoop(self) -> Reals:
        return self.stress_sum - self.contact.real + self.pore_pressure

    @cached_property
    def movement(self) -> Points:
        """2G·u in the caller's unit, up to the translation that the whole site shares."""
        return self.arriving.movement(self.wall.placed) + self.opening.outline.size * self.response.movement

    @cached_property
    def clearance(self) -> Reals:
        """Negative at the samples that are too near a sharp corner to be judged."""
        return corner_clearance(self.opening.outline, self.z)

    @cached_property
    def forces(self) -> RingForces | None:
        """In kN/m and kNm/m."""
        if not self.ring:
            return None
        forces, metres = self.ring.forces(self.wall.boundary), self.opening.metres
        if np.abs(self.ring.modes).sum() < _NO_FORCE * np.abs(self.load.traction).max():
            return RingForces(*np.zeros((3, len(self.z))))
        thrust, moment, shear_force = self.wall.corners.restored(forces) if self.wall.corners else forces
        return RingForces(thrust * metres, moment * metres**2, shear_force * metres)
