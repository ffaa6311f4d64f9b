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
from cavitymap.models.messages import option
from solver.arrays import Indices, Points, Reals
from solver.elastic.boundary import Boundary, Precision, modes_of, samples_of
from solver.elastic.loads import (
    Response,
    net_force,
    rate_of,
    released_traction,
    under_movement,
    under_traction,
)
from solver.elastic.site import Site
from solver.maps.series import Series
from solver.notes import Note

# Enough for the product of two of the ring's modes with the wall's tangent.
_SAMPLES_A_MODE = 8
# A ring's reach is the order of its highest mode.
_FIRST_REACH, _LAST_REACH = 64, 512
_PRECISION = Precision(samples=1024, aliasing=0.1, residual=1e-9)
# How much halving the modes may change thrust and moment, over their peaks. The error is a fraction of that.
_CONVERGED = 0.02
# Where rock points into the cavity a small change hardly falls, and more modes only cost time.
_STALLED, _ROUGH = 0.7, 0.05
_MOST_RING_SAMPLES = 4096
# A moment that shifts the thrust by less than this share of the thickness is none.
_NO_ECCENTRICITY = 1e-3


class RingForces(NamedTuple):
    """At the wall's samples, in kPa and the frame's lengths."""

    thrust: Reals
    moment: Reals
    shear_force: Reals


class Ring(NamedTuple):
    """R by its modes from −m to m, and the strain + i·rotation that it causes by the modes of an FFT."""

    modes: Points
    deformation: Points

    @property
    def reach(self) -> int:
        return len(self.modes) // 2

    def fitted_to(self, precision: Precision) -> Precision:
        return _resolving(precision, self.reach)

    def forces(self, boundary: Boundary) -> RingForces:
        return _forces(self.modes, boundary)

    def movement_rate(self, boundary: Boundary) -> Points:
        """du/dθ."""
        half, modes = min(len(self.deformation), boundary.count) // 2, np.zeros(boundary.count, np.complex128)
        modes[:half], modes[-half:] = self.deformation[:half], self.deformation[-half:]
        return samples_of(modes) * boundary.tangent


class ConvergedRing(NamedTuple):
    """`coarser` has half the modes."""

    ring: Ring
    coarser: Ring
    notes: tuple[Note, ...] = ()


def converge_ring(
    site: Site, series: Series, lining: Lining, checkpoint: Callable[[], None] = lambda: None
) -> ConvergedRing:
    """Double the modes until the forces converge. A thin ring in stiff ground needs the most."""
    reach, before = _FIRST_REACH, np.inf
    while True:
        boundary = Boundary(series, _resolving(_PRECISION, reach))
        ring, coarser = _solve_ring(site, boundary, lining, reach)
        change = _change(site, lining, ring.forces(boundary), coarser.forces(boundary))
        if change <= _CONVERGED:
            return ConvergedRing(ring, coarser)
        if reach == _LAST_REACH or _STALLED * before < change < _ROUGH:
            message = (
                f"The lining's forces had not converged: they last changed by {change:.0%} of their peaks. "
                "Check its "
                + option("analysis.lining.thickness", cure=False)
                + ", and round sharp corners with "
                + option("profile.fillet")
                + "."
            )
            return ConvergedRing(ring, coarser, (Note("lining_uncertain", message, "warning"),))
        reach, before = 2 * reach, change
        checkpoint()


def _resolving(precision: Precision, reach: int) -> Precision:
    return precision._replace(samples=max(precision.samples, _SAMPLES_A_MODE * reach))


def _change(site: Site, lining: Lining, forces: RingForces, coarser: RingForces) -> float:
    """The largest difference in thrust or moment, over its peak."""
    thrust = float(np.abs(forces.thrust).max())
    if not thrust:
        return 0.0
    no_moment = _NO_ECCENTRICITY * thrust * lining.thickness / site.outline.size
    moment = max(float(np.abs(forces.moment).max()), no_moment)
    changes = np.abs(forces.thrust - coarser.thrust) / thrust, np.abs(forces.moment - coarser.moment) / moment
    return float(np.max(changes))


def behind_ring(site: Site, boundary: Boundary, lining: Lining, ring: Ring) -> Response:
    """The ground is given the ring's movement, which converges far sooner than the contact stress in R′."""
    released = released_traction(site, boundary)
    rate = site.twice_shear_modulus * ring.movement_rate(boundary)
    if lining.relaxation:
        rate += lining.relaxation * rate_of(boundary, under_traction(site, boundary, released).movement)
    return under_movement(site, boundary, rate, net_force(released + _weight(site, boundary, lining)))


def _forces(modes: Points, boundary: Boundary) -> RingForces:
    spread, speed = np.zeros(boundary.count, np.complex128), np.abs(boundary.tangent)
    spread[np.arange(len(modes)) - len(modes) // 2] = modes
    resolved = samples_of(spread) * boundary.tangent.conj()
    return RingForces(resolved.real / speed, _moment(resolved.imag, speed), resolved.imag / speed)


def _stiffness(site: Site, lining: Lining) -> tuple[float, float]:
    """EA and EI, in plane strain."""
    thickness = lining.thickness / site.outline.size
    axial = lining.youngs_modulus * thickness / (1 - lining.poisson_ratio**2)
    return axial, axial * thickness**2 / 12


def _deformed(site: Site, boundary: Boundary, lining: Lining, modes: Points, mean_rotation: float) -> Ring:
    (axial, bending), forces = _stiffness(site, lining), _forces(modes, boundary)
    rotation = mean_rotation - _integral(forces.moment * np.abs(boundary.tangent)) / bending
    return Ring(modes, modes_of(forces.thrust / axial + 1j * rotation))


def _weight(site: Site, boundary: Boundary, lining: Lining) -> Points:
    """The ring's weight, as dF/dθ."""
    weight = lining.unit_weight * site.metres * lining.thickness / site.outline.size
    return np.asarray(-weight * np.abs(boundary.tangent), np.complex128)


def _solve_ring(site: Site, boundary: Boundary, lining: Lining, reach: int) -> tuple[Ring, Ring]:
    """The ring with modes up to `reach`, and for comparison that with half as many."""
    symmetric = boundary.symmetric
    orders = np.arange(-reach, reach + 1)
    # Each unknown is a mode's real or imaginary part, which is its phase. On a symmetric wall
    # R(−θ) = conj R(θ), so the modes are real and the moment closes by itself.
    phases = np.array([1.0 + 0j] if symmetric else [1, 1j])
    flexibility, closure = _ring_flexibility(site, boundary, lining, orders, phases)
    flexibility += _ground_flexibility(site, boundary, orders, phases)

    load = (1 - lining.relaxation) * released_traction(site, boundary) + _weight(site, boundary, lining)
    unlined = modes_of(under_traction(site, boundary, load).movement)[orders]
    gap = _work(site, orders, phases, unlined[:, None])[:, 0]

    def least_energy(most: int) -> Ring:
        within = np.abs(orders) <= most
        used = np.flatnonzero(np.tile(within, len(phases)))
        scale = 1 / np.sqrt(flexibility.diagonal()[used])
        matrix = flexibility[np.ix_(used, used)] * scale * scale[:, None]
        unclosed = closure[used] * scale
        free, closing = solve(matrix, np.c_[-gap[used] * scale, unclosed], check_finite=False).T
        # The multiplier that closes the moment is −2π times the ring's turn as a whole.
        turn = 0.0 if symmetric else -float(unclosed @ free / (unclosed @ closing))
        modes = phases @ ((free + turn * closing) * scale).reshape(len(phases), -1)
        return _deformed(site, boundary, lining, np.asarray(modes, np.complex128), -turn / (2 * np.pi))

    return least_energy(reach), least_energy(reach // 2)


def _integral(rate: Reals) -> Reals:
    """The periodic part of ∫ dθ along the last axis, with no mean."""
    modes = np.fft.rfft(rate)
    modes[..., 0] = modes[..., -1] = 0
    modes[..., 1:] *= -1j / np.arange(1, modes.shape[-1])
    return np.fft.irfft(modes)


def _moment(shearing: Reals, speed: Reals) -> Reals:
    """M from Im(conj z′·R). The ring does not kink, so M has no mean along it."""
    moment = _integral(shearing)
    moment -= (moment @ speed / speed.sum())[..., None]
    return moment


def _ring_flexibility(
    site: Site, boundary: Boundary, lining: Lining, orders: Indices, phases: Points
) -> tuple[Reals, Reals]:
    """The ring's energy as a matrix, and how far each unknown leaves the moment from closing."""
    axial, flexural = _stiffness(site, lining)
    needed = max(
        _SAMPLES_A_MODE * orders[-1], 4 * boundary.series.terms, min(boundary.count // 4, _MOST_RING_SAMPLES)
    )
    tangent = boundary.tangent[:: max(boundary.count >> int(needed - 1).bit_length(), 1)]
    count, speed = len(tangent), np.abs(tangent)
    turns = np.exp(2j * np.pi / count * np.arange(count))
    # exp(ikθ)·conj z′ for each order k. `count` is a power of two, so the mask takes the remainder.
    waves = turns[np.outer(orders, np.arange(count)) & (count - 1)] * tangent.conj()
    stretching = np.vstack([waves.real, -waves.imag][: len(phases)])
    shearing = np.vstack([waves.imag, waves.real][: len(phases)])
    stretching *= np.sqrt(2 * np.pi / count / axial / speed)
    bending = _moment(shearing, speed)
    bending *= np.sqrt(2 * np.pi / count / flexural * speed)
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
