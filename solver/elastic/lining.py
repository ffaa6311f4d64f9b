"""A thin ring bonded to the wall, by least complementary energy.

The unknown is the ring's internal force R(θ), a complex Fourier series. With t the unit tangent, the thrust
is Re(R·conj t) and the moment is M0 + ∫ Im(conj dz·R), which must close round the ring. R loads the ground
with F = −i·R. The ring and the ground move together exactly when, for every δR,

    ∮ (N·δN/EA + M·δM/EI) ds + ∮ Re(conj u·dδR) = 0.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve

from cavitymap.models.analysis import Lining
from solver.arrays import Indices, Points, Reals
from solver.elastic.boundary import Boundary, Precision, modes_of, samples_of
from solver.elastic.loads import released_traction, under_traction
from solver.elastic.site import Site
from solver.maps.series import Series
from solver.results import Note

# Enough for the product of two of the ring's modes with the wall's tangent.
_SAMPLES_A_MODE = 8
_FIRST_REACH, _LAST_REACH = 64, 512
_PRECISION = Precision(samples=1024, aliasing=1e-4, residual=1e-9)
# How much halving the modes may change thrust and moment, over their peaks. The error is a fraction of that.
_SETTLED = 0.02


class RingForces(NamedTuple):
    """At the wall's samples, in kPa and the frame's lengths."""

    thrust: Reals
    moment: Reals
    shear_force: Reals


class Ring(NamedTuple):
    """R, by its modes from −m to m."""

    modes: Points

    @property
    def reach(self) -> int:
        return len(self.modes) // 2

    def fitted_to(self, precision: Precision) -> Precision:
        return precision._replace(samples=max(precision.samples, _SAMPLES_A_MODE * self.reach))

    def forces(self, boundary: Boundary) -> RingForces:
        speed = np.abs(boundary.tangent)
        resolved = samples_of(self._spread(boundary)) * boundary.tangent.conj()
        moment = _moment(resolved.imag, speed)
        return RingForces(resolved.real / speed, moment, resolved.imag / speed)

    def traction(self, boundary: Boundary) -> Points:
        """dF/dθ on the ground. Corners make R's series ring, so its end is tapered."""
        taper = np.exp(-9 * (boundary.orders / self.reach) ** 8)
        return samples_of(self._spread(boundary) * boundary.orders * taper)

    def _spread(self, boundary: Boundary) -> Points:
        modes = np.zeros(boundary.count, np.complex128)
        modes[np.arange(-self.reach, self.reach + 1)] = self.modes
        return modes


class SettledRing(NamedTuple):
    """`coarser` has half the modes."""

    ring: Ring
    coarser: Ring
    notes: tuple[Note, ...] = ()


def settle_ring(
    site: Site, series: Series, lining: Lining, checkpoint: Callable[[], None] = lambda: None
) -> SettledRing:
    """Double the modes until the forces settle. A thin ring in stiff ground needs the most."""
    reach = _FIRST_REACH
    while True:
        boundary = Boundary(series, _PRECISION._replace(samples=max(1024, _SAMPLES_A_MODE * reach)))
        ring, coarser = _solve_ring(site, boundary, lining, reach)
        change = _change(site, lining, ring.forces(boundary), coarser.forces(boundary))
        if change <= _SETTLED:
            return SettledRing(ring, coarser)
        if reach == _LAST_REACH:
            message = (
                f"The lining's forces may be out by {change:.0%} of their peaks, for it is very flexible "
                "beside the ground. Check its thickness, and round sharp corners with fillet."
            )
            return SettledRing(ring, coarser, (Note("lining_uncertain", message, "warning"),))
        reach *= 2
        checkpoint()


def _change(site: Site, lining: Lining, forces: RingForces, coarser: RingForces) -> float:
    thrust = float(np.abs(forces.thrust).max())
    if not thrust:
        return 0.0
    # A moment that shifts the thrust by under a thousandth of the thickness is none.
    moment = max(float(np.abs(forces.moment).max()), 1e-3 * thrust * lining.thickness / site.outline.size)
    changes = np.abs(forces.thrust - coarser.thrust) / thrust, np.abs(forces.moment - coarser.moment) / moment
    return float(np.max(changes))


def weight_traction(site: Site, boundary: Boundary, lining: Lining) -> Points:
    """The ring's weight, as dF/dθ."""
    weight = lining.unit_weight * site.metres * lining.thickness / site.outline.size
    return np.asarray(-weight * np.abs(boundary.tangent), np.complex128)


def _solve_ring(site: Site, boundary: Boundary, lining: Lining, reach: int) -> tuple[Ring, Ring]:
    """The ring with modes up to `reach`, and for comparison that with half as many."""
    symmetric = not boundary.series.b.imag.any()
    orders = np.arange(-reach, reach + 1)
    # On a symmetric wall R(−θ) = conj R(θ), so its modes are real and the moment closes by itself.
    phases = np.array([1.0 + 0j] if symmetric else [1, 1j])
    flexibility, closure = _ring_flexibility(site, boundary, lining, orders, phases)
    flexibility += _ground_flexibility(site, boundary, orders, phases)

    load = (1 - lining.relaxation) * released_traction(site, boundary) + weight_traction(
        site, boundary, lining
    )
    unlined = modes_of(under_traction(site, boundary, load).movement)[orders]
    gap = _work(site, orders, phases, unlined[:, None])[:, 0]

    def least_energy(most: int) -> Ring:
        within = np.abs(orders) <= most
        used = np.flatnonzero(np.tile(within, len(phases)))
        scale = 1 / np.sqrt(flexibility.diagonal()[used])
        matrix = flexibility[np.ix_(used, used)] * scale * scale[:, None]
        if symmetric:
            weights = solve(matrix, -gap[used] * scale, check_finite=False)
        else:
            free, closing = solve(
                matrix, np.c_[-gap[used], closure[used]] * scale[:, None], check_finite=False
            ).T
            weights = free - closing * ((closure[used] * scale) @ free / ((closure[used] * scale) @ closing))
        return Ring(np.asarray(phases @ (weights * scale).reshape(len(phases), -1), np.complex128))

    return least_energy(reach), least_energy(reach // 2)


def _moment(shearing: Reals, speed: Reals) -> Reals:
    """M from Im(conj z′·R), along the last axis. The ring does not kink, so M has no mean."""
    modes = np.fft.rfft(shearing)
    modes[..., 0] = modes[..., -1] = 0
    modes[..., 1:] *= -1j / np.arange(1, modes.shape[-1])
    moment = np.fft.irfft(modes)
    moment -= (moment @ speed / speed.sum())[..., None]
    return moment


def _ring_flexibility(
    site: Site, boundary: Boundary, lining: Lining, orders: Indices, phases: Points
) -> tuple[Reals, Reals]:
    """The ring's energy as a matrix, and how far each unknown leaves the moment from closing."""
    thickness = lining.thickness / site.outline.size
    axial = lining.youngs_modulus * thickness / (1 - lining.poisson_ratio**2)
    needed = max(_SAMPLES_A_MODE * orders[-1], 4 * boundary.series.terms, boundary.count // 4)
    tangent = boundary.tangent[:: max(boundary.count >> int(needed - 1).bit_length(), 1)]
    count, speed = len(tangent), np.abs(tangent)
    turns = np.exp(2j * np.pi / count * np.arange(count))
    waves = turns[np.outer(orders, np.arange(count)) & (count - 1)] * tangent.conj()
    stretching = np.vstack([waves.real, -waves.imag][: len(phases)])
    shearing = np.vstack([waves.imag, waves.real][: len(phases)])
    stretching *= np.sqrt(2 * np.pi / count / axial / speed)
    bending = _moment(shearing, speed)
    bending *= np.sqrt(2 * np.pi / count * 12 / (axial * thickness**2) * speed)
    return stretching @ stretching.T + bending @ bending.T, shearing.mean(axis=1)


def _ground_flexibility(site: Site, boundary: Boundary, orders: Indices, phases: Points) -> Reals:
    """With no net force, 2G·u = (1 + κ)·P − F on the wall."""
    loads = np.hstack([np.diag(-1j * phase * (orders != 0)) for phase in phases])
    movement, moving = -loads, orders != 0
    movement[moving] += (1 + site.kappa) * boundary.respond(orders[moving], loads[moving], len(phases) == 1)
    return _work(site, orders, phases, movement)


def _work(site: Site, orders: Indices, phases: Points, movement: Points) -> Reals:
    """∮ Re(conj u·dδR) for each unknown's δR, where each column of `movement` holds the modes of a 2G·u."""
    pull = 2j * np.pi / site.twice_shear_modulus * orders[:, None] * movement.conj()
    return np.vstack([(phase * pull).real for phase in phases])
