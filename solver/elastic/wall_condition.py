"""The condition on one wall, and the field that it induces under an incident field.

    bare          The traction is the support pressure.
    volume loss   The wall moves as prescribed from its shape at digging, with no new net force or moment.
    to be lined   The share `relaxation` of the effective traction at digging is released.
    lined         The ring takes the rest, and deforms with the wall from its shape at placing.

Every solution is a total since before the opening was dug, and not an increment. It depends on the past only
through two incident fields: the one when digging began, and the one when the lining was placed.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cavitymap.models.analysis import Lining, VolumeLoss
from solver.arrays import Points, Reals
from solver.elastic.boundary import Boundary, Precision
from solver.elastic.boundary_solution import (
    BoundarySolution,
    net_force,
    solve_for_displacement,
    solve_for_traction,
)
from solver.elastic.corners import CornerCorrection
from solver.elastic.incident import IncidentField, IncidentLoad
from solver.elastic.interfaces import Bonded, BondedBasis, Frictionless, FrictionlessBasis, Interface
from solver.elastic.opening import Opening
from solver.elastic.ring import SAMPLES_PER_MODE, RingProblem, RingSolution, orders_to
from solver.elastic.splines import spline_pressure
from solver.fourier import modes_of
from solver.maps.series import Series
from solver.memo import Memo

# These bound the order of a ring's highest mode. A frictionless ring starts higher, since it has one unknown
# for each order where a bonded one has four.
FIRST_BONDED_ORDER, _FIRST_FRICTIONLESS_ORDER, LAST_RING_ORDER = 64, 128, 512
# A wall with so short a series is nearly round. A ring that is bonded to it starts with half the modes.
_TERMS_OF_A_ROUND_WALL = 16


@dataclass(frozen=True, eq=False)
class WallCondition:
    """One opening's wall at one point of its history.

    Attributes:
        opening: Its outline, its ground and what is asked of its wall.
        series: Its map, in the working frame.
        memo: Shares boundaries and flexibilities between the walls, and the jobs, that have the same map.
        precision: How finely it is solved.
        at_digging: The incident field when digging began.
        at_placing: The incident field when the ring was placed, or None until there is a ring.
        ring_order: The order of the ring's highest mode.
        coarser_ring_change: How far the ring was from converged before its modes were last doubled.
    """

    opening: Opening
    series: Series
    memo: Memo = field(repr=False)
    precision: Precision
    at_digging: IncidentField
    at_placing: IncidentField | None = None
    ring_order: int = 0
    coarser_ring_change: float = np.inf

    def lined(self, at_placing: IncidentField) -> "WallCondition":
        """The same wall once its ring has been placed, unstressed, under this incident field."""
        order = FIRST_BONDED_ORDER // (2 if self.series.terms <= _TERMS_OF_A_ROUND_WALL else 1)
        order = _FIRST_FRICTIONLESS_ORDER if self.is_frictionless else order
        return replace(self, at_placing=at_placing, ring_order=order)

    def with_a_finer_ring(self, change: float) -> "WallCondition":
        """The same wall with twice the modes in its ring. `change` is the present ring's `ring_change`."""
        return replace(self, ring_order=2 * self.ring_order, coarser_ring_change=change)

    def resampled(self, precision: Precision) -> "WallCondition":
        """The same wall at another precision, but with no fewer samples."""
        samples = max(precision.samples, self.precision.samples)
        return replace(self, precision=precision._replace(samples=samples))

    @cached_property
    def boundary(self) -> Boundary:
        """The wall's samples in the working frame, and the solver of its boundary equation."""
        samples = max(self.precision.samples, SAMPLES_PER_MODE * self.ring_order)
        return self.memo(Boundary, self.series, self.precision._replace(samples=samples))

    @cached_property
    def caller_z(self) -> Points:
        """The wall's samples in the caller's coordinates."""
        return self.opening.to_caller(self.boundary.z)

    @cached_property
    def pore_pressure(self) -> Reals:
        """The water's pressure at the wall's samples, in kPa."""
        return self.at_digging.pore_pressure(self.caller_z)

    @cached_property
    def corners(self) -> CornerCorrection | None:
        """None if the outline has no sharp corner."""
        outline = self.opening.outline
        return self.memo(CornerCorrection, outline, self.boundary) if len(outline.sharp_corners) else None

    @cached_property
    def load_at_digging(self) -> IncidentLoad:
        return self.load_of(self.at_digging)

    def load_of(self, incident: IncidentField) -> IncidentLoad:
        return IncidentLoad.of(incident.stress(self.caller_z), self.boundary.tangent, self.opening.kappa)

    def misfit(self, load: IncidentLoad) -> Points:
        """The modes of 2G·du/dθ since the ring was placed, if the ring had no internal force."""
        induced = solve_for_traction(self.boundary, self.opening.kappa, self._ring_load - load.traction)
        return modes_of(induced.rate + load.rate - self._rate_at_placing)

    def solve_ring(self, misfit: Points, halved: bool = False) -> RingSolution:
        """Find the ring's force that takes up a `misfit`, with all its unknowns or with half of them."""
        return self._interface.solve(misfit[self._interface.orders], halved)

    def solve(self, load: IncidentLoad, ring: RingSolution | None) -> tuple[BoundarySolution, Points]:
        """Find the induced field that meets this wall's condition.

        Args:
            load: The incident field at the wall's samples.
            ring: The ring's force under that field, if a ring has been placed.

        Returns:
            The induced field, and the contact stress σnn + i·σnt at each sample in kPa. That stress is total
            on a bare wall, and effective on any other.
        """
        opening, boundary, tangent = self.opening, self.boundary, self.boundary.tangent
        if opening.is_bare:
            contact = np.full(boundary.count, 0j - opening.support_pressure)
            return solve_for_traction(boundary, opening.kappa, contact * tangent - load.traction), contact
        if ring and ring.pressures is not None:
            contact = 1j * ring.shear - spline_pressure(ring.pressures, boundary.count).astype(np.complex128)
            traction = (contact - self.pore_pressure) * tangent - load.traction
            return solve_for_traction(boundary, opening.kappa, traction), contact
        if ring:
            # The ring's movement converges far sooner than the contact stress in dR/dθ, so we impose that.
            rate = opening.twice_shear_modulus * ring.movement_rate(boundary)
            force = net_force(self._ring_load - load.traction)
            induced = solve_for_displacement(
                boundary, opening.kappa, rate + self._rate_at_placing - load.rate, force
            )
        elif opening.volume_loss:
            induced = self._volume_loss_response(opening.volume_loss, load)
        else:
            induced = self._relaxation_response(load)
        return induced, (load.traction + induced.traction) * boundary.over_tangent + self.pore_pressure

    @property
    def _lining(self) -> Lining:
        assert self.opening.lining
        return self.opening.lining

    @property
    def is_frictionless(self) -> bool:
        return self._lining.interface in ("slip", "gap")

    def _relaxation_response(self, load: IncidentLoad) -> BoundarySolution:
        """Before its ring is placed, the wall keeps the traction that relaxation has not released."""
        before = self.load_at_digging.traction
        released = self._lining.relaxation * (before + self.pore_pressure * self.boundary.tangent)
        return solve_for_traction(self.boundary, self.opening.kappa, before - load.traction - released)

    @cached_property
    def _rate_at_placing(self) -> Points:
        """The wall's 2G·du/dθ when the ring was placed. In that shape the ring is unstressed."""
        assert self.at_placing
        load = self.load_of(self.at_placing)
        return load.rate + self._relaxation_response(load).rate

    @cached_property
    def _ring_load(self) -> Points:
        """The dF/dθ of the ring's weight and of the pressure within it."""
        tangent = self.boundary.tangent
        return np.asarray(
            -self.opening.ring_weight * self.boundary.speed - self.opening.support_pressure * tangent
        )

    @cached_property
    def _interface(self) -> Interface:
        problem = RingProblem.of(self.opening, self.boundary, self.ring_order)
        opening, boundary, order = self.opening, self.boundary, self.ring_order
        if not self.is_frictionless:
            return Bonded(problem, self.memo(BondedBasis, boundary, order, opening.symmetric))
        water = tuple(modes_of(self.pore_pressure * boundary.tangent)[orders_to(order)].tolist())
        basis, may_part = (
            self.memo(FrictionlessBasis, boundary, order, water),
            self._lining.interface == "gap",
        )
        return Frictionless(problem, basis, opening.ring_weight, opening.support_pressure, may_part)

    def _volume_loss_response(self, loss: VolumeLoss, load: IncidentLoad) -> BoundarySolution:
        """The wall shrinks and ovalises about its centroid, and turns until it has no net moment."""
        opening, boundary, before = self.opening, self.boundary, self.load_at_digging
        tangent, lost, added = boundary.tangent, loss.percent / 100, load.traction - before.traction
        shrink = opening.twice_shear_modulus * lost / (1 + np.sqrt(1 - lost))
        rate = shrink * (loss.ovalisation * tangent.conj() - tangent) + (before.rate - load.rate)
        induced = solve_for_displacement(boundary, opening.kappa, rate, -net_force(added))
        if opening.symmetric and boundary.symmetric:
            return induced
        turn = -self._moment_of(induced.traction + added) / self._turning_stiffness
        return solve_for_displacement(boundary, opening.kappa, rate + 1j * turn * tangent, -net_force(added))

    @cached_property
    def _turning_stiffness(self) -> float:
        turned = solve_for_displacement(self.boundary, self.opening.kappa, 1j * self.boundary.tangent)
        return self._moment_of(turned.traction)

    def _moment_of(self, traction: Points) -> float:
        return float(np.vdot(self.boundary.z - self.opening.centroid, traction).real)
