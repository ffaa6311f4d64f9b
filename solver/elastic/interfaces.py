"""A ring's internal force R, by least complementary energy among the forces that its interface can pass.

Each interface has a *basis*, which holds its trial forces and their flexibility. That depends only on the
map, and is shared through a `Memo`. The interface itself adds the stiffnesses, factorises the matrix once,
and then solves for any number of loads.

A load is the *misfit*: the modes of 2G·du/dθ by which the ground would have moved since the ring was placed,
if R were zero. Each interface can also solve with half its unknowns, which shows how far the forces have
converged.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg.blas import dtrsv

from solver.arrays import Points, Reals
from solver.elastic.boundary import Boundary
from solver.elastic.contact import ContactEnergy, factorised
from solver.elastic.flexibility import Flexibility
from solver.elastic.ring import RingProblem, RingSolution, orders_to, unclosed_moment
from solver.elastic.splines import modes_of_each_spline, spline_pressure, spline_work, subdivision
from solver.fourier import modes_of, samples_of

# A ring that is round or loose could move freely, so it is held by springs of this share of the ground's 2G.
_RIGID_BODY_SPRING = 1e-6
# A frictionless ring's first three unknowns may have either sign. The rest are pressures.
_SIGNED = 3
# A uniform shear under this share of the ring's force is the error of one that symmetry makes zero.
_NO_SHEAR = 1e-7


class BondedBasis:
    """A bonded ring can take any R, so the unknowns are the real and imaginary parts of its modes.

    They are ranked with the low orders first. The factor of the matrix for half the modes is then a corner of
    the whole factor.
    """

    def __init__(self, boundary: Boundary, highest_order: int, symmetric_loads: bool) -> None:
        self.orders = orders_to(highest_order)
        # Under a symmetric load R(−θ) = conj R(θ), so the modes are real and the moment closes by itself.
        self.symmetric = symmetric_loads and boundary.symmetric
        by_order = np.argsort(np.abs(self.orders), kind="stable")
        # These are the unknowns' places in a row of modes, when that is read as real and imaginary parts.
        self._parts = (2 * by_order[:, None] + np.arange(1 if self.symmetric else 2)).ravel()
        trials = np.eye(2 * len(self.orders))[self._parts].view(np.complex128)
        self.flexibility = Flexibility.of(boundary, trials, self.work_on)
        self.unclosed = unclosed_moment(boundary, trials)

    def work_on(self, modes: Points) -> Reals:
        """The work of each unknown on these modes, along the last axis."""
        return modes.view(np.float64).take(self._parts, axis=-1)

    def force(self, unknowns: Reals) -> Points:
        parts = np.zeros(2 * len(self.orders))
        parts[self._parts] = unknowns
        return parts.view(np.complex128)


class Bonded:
    """A ring that is bonded to the ground."""

    def __init__(self, problem: RingProblem, basis: BondedBasis) -> None:
        self._problem, self._basis, self.orders = problem, basis, basis.orders
        self._factor = factorised(basis.flexibility.matrix(problem))
        self._closing = dtrsv(self._factor, basis.unclosed, trans=1)

    def solve(self, misfit: Points, halved: bool = False) -> RingSolution:
        basis, free = self._basis, dtrsv(self._factor, self._basis.work_on(misfit), trans=1)
        used = (1 if basis.symmetric else 2) * (self.orders[-1] + 1) if halved else len(free)
        closing, free[used:] = self._closing[:used], 0
        # The multiplier that closes the moment is 2G times the ring's turn as a whole.
        turn = 0.0 if basis.symmetric else float(closing @ free[:used] / (closing @ closing))
        free[:used] -= turn * closing
        modes = basis.force(dtrsv(self._factor, free))
        return RingSolution(self._problem, modes, turn=turn / self._problem.twice_shear_modulus)


class FrictionlessBasis:
    """A ring that slides has dR/dθ = −i·((pressure − i·shear)·dz/dθ + its own load).

    The unknowns are the two parts of R's mean, one uniform shear, and the heights of cubic splines of
    effective pressure at equal steps of θ. The last three trial forces are known, and make up the ring's own
    load: they are for a unit weight, a unit pressure within it, and the `water`, which is given as its modes
    of dF/dθ.

    Without that shear, a nearly round ring would escape bending by turning in its hole, which the least
    friction prevents. Minimising the energy over it makes the mean slip round the wall zero.
    """

    def __init__(self, boundary: Boundary, highest_order: int, water: tuple[complex, ...]) -> None:
        self._boundary, self.orders = boundary, orders_to(highest_order)
        self.unknowns = _SIGNED + highest_order
        self._over_order = np.divide(-1, self.orders, out=np.zeros(len(self.orders)), where=self.orders != 0)
        unit_pressure, unit_weight = modes_of(np.array((boundary.tangent, np.abs(boundary.tangent))))[
            :, self.orders
        ]
        own_loads = np.array((-unit_weight, -unit_pressure, water))
        loads = np.vstack((-1j * unit_pressure, modes_of_each_spline(boundary, highest_order), own_loads))
        trials = np.vstack((np.outer([1, 1j], self.orders == 0), loads * self._over_order))
        self._signed, self._known = trials[:_SIGNED].copy(), trials[self.unknowns :].copy()
        as_reals = trials.view(np.float64)
        self.flexibility = Flexibility.of(boundary, trials, lambda modes: as_reals @ modes.view(np.float64).T)
        net_force = np.r_[0, 0, -1j * loads[:, highest_order]]
        self.unbalanced = np.array((net_force.real, net_force.imag, unclosed_moment(boundary, trials)))

    def work_on(self, misfit: Points) -> Reals:
        """The work of each unknown on a misfit. A spline is short, so its work is summed along the wall."""
        modes = np.zeros(self._boundary.count, np.complex128)
        modes[self.orders] = misfit * self._over_order
        along_the_wall = (samples_of(modes) * self._boundary.tangent.conj()).real
        return np.concatenate(
            ((self._signed.conj() @ misfit).real, spline_work(along_the_wall, self.orders[-1]))
        )

    def force(self, unknowns: Reals, known: Reals) -> Points:
        tangent = self._boundary.tangent
        of_pressure = modes_of(spline_pressure(unknowns[_SIGNED:], len(tangent)) * tangent)[self.orders]
        return np.asarray(
            of_pressure * self._over_order + unknowns[:_SIGNED] @ self._signed + known @ self._known
        )


class Frictionless:
    """A ring that slides. If it `may_part` from the ground, none of its pressures may be negative."""

    def __init__(
        self, problem: RingProblem, basis: FrictionlessBasis, weight: float, pressure: float, may_part: bool
    ) -> None:
        """`weight` and `pressure` are the ring's own weight and the pressure within it, in kPa."""
        self._problem, self._basis, self._may_part, self.orders = problem, basis, may_part, basis.orders
        matrix, count = basis.flexibility.matrix(problem), basis.unknowns
        matrix += basis.unbalanced.T @ (basis.unbalanced / _RIGID_BODY_SPRING)
        self._known = np.array((weight, pressure, 1.0))
        self._flexibility, self._own_work = (
            matrix[:count, :count].copy(),
            matrix[:count, count:] @ self._known,
        )
        self._whole = self._energy(self._flexibility)

    def solve(self, misfit: Points, halved: bool = False) -> RingSolution:
        work = self._basis.work_on(misfit) - self._own_work
        if halved:
            unknowns = self._widening @ self._halved.minimiser(self._widening.T @ work)
        else:
            unknowns = self._whole.minimiser(work)
        modes = self._basis.force(unknowns, self._known)
        if halved:
            modes[np.abs(self.orders) > self.orders[-1] // 2] = 0
        shear, pressures = float(unknowns[_SIGNED - 1]), unknowns[_SIGNED:]
        is_rounding = abs(shear) <= _NO_SHEAR * np.abs(modes).sum()
        return RingSolution(self._problem, modes, pressures=pressures, shear=0.0 if is_rounding else shear)

    @cached_property
    def _halved(self) -> ContactEnergy:
        return self._energy(self._widening.T @ (self._widening.T @ self._flexibility).T)

    @property
    def _widening(self) -> Any:
        return subdivision(self._problem.highest_order, _SIGNED)

    def _energy(self, flexibility: Reals) -> ContactEnergy:
        return ContactEnergy(flexibility, _SIGNED if self._may_part else len(flexibility))


Interface = Bonded | Frictionless
