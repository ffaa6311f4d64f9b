"""The condition on one wall, and its answer to whatever arrives.

Every answer is a total since before the opening was dug, and depends on the past only through two fields:
what had arrived when digging began, and when the lining was placed.

    bare          the traction is the support pressure
    volume loss   the wall moves as prescribed from its shape at digging, with no new net force or moment
    to be lined   the share `relaxation` of the effective traction at digging is released
    lined         the ring takes the rest, and deforms with the wall from its shape at placing
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from cavitymap.models.analysis import Lining, VolumeLoss
from solver.arrays import Points, Reals
from solver.elastic.arriving import Arriving, WallLoad
from solver.elastic.boundary import Boundary, Precision, modes_of
from solver.elastic.corners import Corners
from solver.elastic.interfaces import Bonded, Frictionless, Interface, spline_pressure
from solver.elastic.opening import Opening
from solver.elastic.response import Response, net_force, under_movement, under_traction
from solver.elastic.ring import SAMPLES_A_MODE, Ring, movement_rate
from solver.maps.series import Series

# Of the ring's highest mode. Without friction there is one unknown for each order, and not four.
_FIRST_BONDED_ORDER, _FIRST_FRICTIONLESS_ORDER, LAST_RING_ORDER = 64, 128, 512


class Discretisations:
    """The boundaries and ring matrices of one map. Twins at one depth share the map, and so share these."""

    def __init__(self, series: Series) -> None:
        self.series = series
        self._boundaries: dict[Precision, Boundary] = {}
        self.interfaces: dict[tuple[Any, ...], Interface] = {}

    def boundary(self, precision: Precision) -> Boundary:
        if precision not in self._boundaries:
            self._boundaries[precision] = Boundary(self.series, precision)
        return self._boundaries[precision]


@dataclass(frozen=True, eq=False)
class Wall:
    opening: Opening
    discretisations: Discretisations = field(repr=False)
    precision: Precision
    at_digging: Arriving
    at_placing: Arriving | None = None  # None until there is a ring
    ring_order: int = 0  # of the ring's highest mode

    def lined(self, at_placing: Arriving) -> "Wall":
        order = _FIRST_FRICTIONLESS_ORDER if self._is_frictionless else _FIRST_BONDED_ORDER
        return replace(self, at_placing=at_placing, ring_order=order)

    @cached_property
    def boundary(self) -> Boundary:
        samples = max(self.precision.samples, SAMPLES_A_MODE * self.ring_order)
        return self.discretisations.boundary(self.precision._replace(samples=samples))

    @cached_property
    def placed(self) -> Points:
        """The samples in the caller's coordinates."""
        return self.opening.placed(self.boundary.z)

    @cached_property
    def pore_pressure(self) -> Reals:
        return self.at_digging.pore_pressure(self.placed)

    @cached_property
    def corners(self) -> Corners | None:
        outline = self.opening.outline
        return Corners(outline, self.boundary) if len(outline.sharp_corners) else None

    @cached_property
    def load_at_digging(self) -> WallLoad:
        return self.load_of(self.at_digging)

    def load_of(self, arriving: Arriving) -> WallLoad:
        return WallLoad.of(arriving.stress(self.placed), self.boundary.tangent, self.opening.kappa)

    def resampled(self, precision: Precision) -> "Wall":
        return replace(
            self, precision=precision._replace(samples=max(precision.samples, self.precision.samples))
        )

    def unrestrained(self, load: WallLoad) -> Points:
        """The modes of 2G·du/dθ since the ring was placed, if the ring had no internal force."""
        response = under_traction(self.boundary, self.opening.kappa, self._ring_load - load.traction)
        return modes_of(response.rate + load.rate - self._rate_at_placing)

    def ring_for(self, unrestrained: Points, halved: bool = False) -> Ring:
        return self._interface.solve(unrestrained[self._interface.orders], halved)

    def respond(self, load: WallLoad, ring: Ring | None) -> tuple[Response, Points]:
        """The ground's own answer, and σnn + i·σnt on the wall: total if it is bare, and else effective."""
        opening, boundary, tangent = self.opening, self.boundary, self.boundary.tangent
        if opening.is_bare:
            contact = np.full(boundary.count, 0j - opening.support_pressure)
            return under_traction(boundary, opening.kappa, contact * tangent - load.traction), contact
        if ring and ring.pressures is not None:
            contact = -spline_pressure(ring.pressures, boundary.count).astype(np.complex128)
            traction = (contact - self.pore_pressure) * tangent - load.traction
            return under_traction(boundary, opening.kappa, traction), contact
        if ring and ring.deformation is not None:
            # The ring's movement converges far sooner than the contact stress in R′.
            rate = opening.twice_shear_modulus * movement_rate(ring.deformation, boundary)
            force = net_force(self._ring_load - load.traction)
            response = under_movement(
                boundary, opening.kappa, rate + self._rate_at_placing - load.rate, force
            )
        elif opening.volume_loss:
            response = self._losing(opening.volume_loss, load)
        else:
            response = self._relaxed(load)
        return response, (load.traction + response.traction) / tangent + self.pore_pressure

    @property
    def _lining(self) -> Lining:
        assert self.opening.lining
        return self.opening.lining

    @property
    def _is_frictionless(self) -> bool:
        return self._lining.interface in ("slip", "gap")

    def _relaxed(self, load: WallLoad) -> Response:
        before = self.load_at_digging.traction
        released = self._lining.relaxation * (before + self.pore_pressure * self.boundary.tangent)
        return under_traction(self.boundary, self.opening.kappa, before - load.traction - released)

    @cached_property
    def _rate_at_placing(self) -> Points:
        assert self.at_placing
        load = self.load_of(self.at_placing)
        return load.rate + self._relaxed(load).rate

    @cached_property
    def _ring_load(self) -> Points:
        """The dF/dθ of the ring's weight and of the pressure within it."""
        tangent = self.boundary.tangent
        return np.asarray(
            -self.opening.ring_weight * np.abs(tangent) - self.opening.support_pressure * tangent
        )

    @cached_property
    def _interface(self) -> Interface:
        opening, lining, known = self.opening, self._lining, self.discretisations.interfaces
        # Neither the relaxation nor the concrete changes a matrix.
        ring = lining.model_copy(update={"relaxation": 0, "concrete": None})
        key = ring, opening.support_pressure, self.ring_order
        if key not in known:
            if self._is_frictionless:
                own_load = self._ring_load + self.pore_pressure * self.boundary.tangent
                known[key] = Frictionless(opening, lining, self.boundary, self.ring_order, own_load)
            else:
                known[key] = Bonded(opening, lining, self.boundary, self.ring_order)
        return known[key]

    def _losing(self, loss: VolumeLoss, load: WallLoad) -> Response:
        """The wall shrinks and ovalises about its centroid, and turns until it has no net moment."""
        opening, boundary, before = self.opening, self.boundary, self.load_at_digging
        tangent, lost, added = boundary.tangent, loss.percent / 100, load.traction - before.traction
        shrink = opening.twice_shear_modulus * lost / (1 + np.sqrt(1 - lost))
        rate = shrink * (loss.ovalisation * tangent.conj() - tangent) + (before.rate - load.rate)
        response = under_movement(boundary, opening.kappa, rate, -net_force(added))
        if opening.symmetric and boundary.symmetric:
            return response
        turn = -self._moment_of(response.traction + added) / self._turning_stiffness
        return under_movement(boundary, opening.kappa, rate + 1j * turn * tangent, -net_force(added))

    @cached_property
    def _turning_stiffness(self) -> float:
        turned = under_movement(self.boundary, self.opening.kappa, 1j * self.boundary.tangent)
        return self._moment_of(turned.traction)

    def _moment_of(self, traction: Points) -> float:
        return float(np.vdot(self.boundary.z - self.opening.centroid, traction).real)
