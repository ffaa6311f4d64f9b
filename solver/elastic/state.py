"""One solution of a site on one map: the potentials, and every quantity at the wall's samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Points, Reals
from solver.elastic.boundary import Boundary, Precision
from solver.elastic.lining import Ring, RingForces, behind_ring
from solver.elastic.loads import (
    Response,
    initial_traction,
    released_traction,
    under_traction,
    under_volume_loss,
)
from solver.elastic.potentials import Potentials
from solver.elastic.site import Site
from solver.elastic.surface import Surface
from solver.maps.series import Series
from solver.outline.clearance import corner_clearance

# For comparing two maps, for the summary, and for fields, whose series must converge on the wall itself.
ROUGH = Precision(samples=1024, aliasing=0.1, residual=1e-5)
SUMMARY = Precision(samples=1024, aliasing=0.1, residual=1e-7)
FINE = Precision(samples=1 << 15, aliasing=1e-4, residual=1e-10, for_fields=True)
# Of the size. Within this of a sharp corner the mapped wall follows neither leg.
_ROUNDED_BY_THE_MAP = 0.01


@dataclass(frozen=True, eq=False)
class State:
    """In the working frame. Stresses are initial plus change, in kPa."""

    site: Site
    boundary: Boundary
    ring: Ring | None
    response: Response

    @classmethod
    def solve(cls, site: Site, series: Series, ring: Ring | None, precision: Precision) -> "State":
        options = site.options
        boundary = Boundary(series, ring.fitted_to(precision) if ring else precision)
        if options.volume_loss:
            return cls(site, boundary, None, under_volume_loss(site, boundary, options.volume_loss))
        if ring and options.lining:
            return cls(site, boundary, ring, behind_ring(site, boundary, options.lining, ring))
        return cls(site, boundary, None, under_traction(site, boundary, released_traction(site, boundary)))

    @property
    def z(self) -> Points:
        return self.boundary.z

    @property
    def potentials(self) -> Potentials:
        return self.response.potentials

    @cached_property
    def surface(self) -> Surface:
        return Surface(self.site, self.potentials)

    @cached_property
    def clearance(self) -> Reals:
        """Negative at the samples that are too near a sharp corner to be judged."""
        return corner_clearance(self.site.outline, self.z)

    @cached_property
    def contact(self) -> Points:
        """σnn + i·σnt, with n into the ground and t counter-clockwise."""
        if not (self.ring or self.site.options.volume_loss):
            return np.full(len(self.z), 0j - self.site.options.support_pressure)
        return (initial_traction(self.site, self.boundary) + self.response.traction) / self.boundary.tangent

    @cached_property
    def hoop(self) -> Reals:
        horizontal, vertical = self.site.initial_stress(self.z)
        return horizontal + vertical + self.response.stress_sum - self.contact.real

    @cached_property
    def along_tunnel(self) -> Reals:
        """σzz."""
        return self.site.out_of_plane(self.z, self.response.stress_sum)

    @cached_property
    def displacement(self) -> Points:
        return self.surface.displacement(self.response.movement)

    @cached_property
    def forces(self) -> RingForces | None:
        """In kN/m and kNm/m."""
        if not self.ring:
            return None
        thrust, moment, shear_force = self.ring.forces(self.boundary)
        metres = self.site.metres
        resolved = (thrust + 1j * shear_force) * metres * self._turn_to_the_legs()
        return RingForces(resolved.real, moment * metres**2, resolved.imag)

    def _turn_to_the_legs(self) -> Points:
        """The map cuts a corner diagonally, where thrust would be up to √2 times that of either leg."""
        heading = self.boundary.tangent / np.abs(self.boundary.tangent)
        legs = np.flatnonzero(corner_clearance(self.site.outline, self.z, _ROUNDED_BY_THE_MAP) >= 0)
        count = len(heading)
        around = np.concatenate((legs[-1:] - count, legs, legs[:1] + count))
        nearest = around[np.searchsorted((around[1:] + around[:-1]) / 2, np.arange(count))]
        return np.asarray(heading * heading[nearest % count].conj())
