"""A lining as a thin ring on the wall, and its flexibility together with the ground's.

The unknown is the ring's internal force R(θ), a complex Fourier series. With t the unit tangent, the thrust
is Re(R·conj t) and the moment is M0 + ∫ Im(conj dz·R), which must close round the ring. R loads the ground
with F = −i·R. The complementary energy is least when, for every δR that the interface allows,

    ∮ Re(conj(du_ring − du_ground)·δR) = 0.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Indices, Points, Reals
from solver.elastic.boundary import Boundary
from solver.elastic.opening import Opening
from solver.fourier import modes_of, periodic_integral, samples_of
from solver.jit import VECTOR_MATH, kernel

# This many samples resolve the product of two of the ring's modes with the wall's tangent.
SAMPLES_PER_MODE = 8


class RingProblem(NamedTuple):
    """All that the flexibility of a ring and its ground depends on, in kPa and the working frame."""

    boundary: Boundary
    kappa: float
    twice_shear_modulus: float
    axial_stiffness: float  # EA
    bending_stiffness: float  # EI
    highest_order: int  # of the modes of R

    @classmethod
    def of(cls, opening: Opening, boundary: Boundary, highest_order: int) -> "RingProblem":
        """For a lined opening. The ring is in plane strain, so its modulus is E/(1 − ν²)."""
        lining = opening.lining
        assert lining
        thickness = lining.thickness / opening.outline.size
        axial = lining.youngs_modulus * thickness / (1 - lining.poisson_ratio**2)
        bending = axial * thickness**2 / 12 * (lining.bending_factor or 1)
        return cls(boundary, opening.kappa, opening.twice_shear_modulus, axial, bending, highest_order)


class RingForces(NamedTuple):
    """The forces in a ring at the wall's samples, in the units of whatever returns them.

    Thrust is negative in compression. A positive moment stretches the inner face. The shear force is dM/ds,
    with s counter-clockwise.
    """

    thrust: Reals
    moment: Reals
    shear_force: Reals


@dataclass(frozen=True, eq=False)
class RingSolution:
    """A ring's internal force, and the condition that the ring then sets on the ground.

    Attributes:
        problem: The ring and the samples on which it was solved.
        modes: The modes of R, from the order −m to m.
        turn: For a bonded ring, the angle by which it turns as a whole.
        pressures: For a frictionless ring, the heights of the splines of effective contact pressure.
        shear: For a frictionless ring, the uniform σnt that keeps it from turning, in kPa.
    """

    problem: RingProblem
    modes: Points
    turn: float = 0.0
    pressures: Reals | None = None
    shear: float = 0.0

    def forces(self, boundary: Boundary) -> RingForces:
        """Resolve R at the samples of `boundary`, in kPa and the working frame's lengths."""
        is_own = boundary is self.problem.boundary
        return self._own_forces if is_own else forces_of(self.modes, boundary.tangent)

    def movement_rate(self, boundary: Boundary) -> Points:
        """The ring's du/dθ at the samples of `boundary`, which a bonded wall must follow."""
        deformation = self._deformation
        if len(deformation) != boundary.count:
            half, known = min(len(deformation), boundary.count) // 2, modes_of(deformation)
            modes = np.zeros(boundary.count, np.complex128)
            modes[:half], modes[-half:] = known[:half], known[-half:]
            deformation = samples_of(modes)
        return deformation * boundary.tangent

    @cached_property
    def _own_forces(self) -> RingForces:
        return forces_of(self.modes, self.problem.boundary.tangent)

    @cached_property
    def _deformation(self) -> Points:
        """Strain + i·rotation. The strain is N/EA, and the rotation changes along the ring by −M/EI."""
        problem, forces = self.problem, self._own_forces
        deformation = np.empty(len(forces.thrust), np.complex128)
        deformation.real = forces.thrust / problem.axial_stiffness
        deformation.imag = (
            self.turn - periodic_integral(forces.moment * problem.boundary.speed) / problem.bending_stiffness
        )
        return deformation


def orders_to(highest: int) -> Indices:
    return np.arange(-highest, highest + 1)


def unclosed_moment(boundary: Boundary, trials: Points) -> Reals:
    """The mean of dM/dθ under each trial force. It is zero for a ring in equilibrium."""
    return np.asarray((trials @ modes_of(boundary.tangent)[orders_to(trials.shape[1] // 2)].conj()).imag)


def forces_of(modes: Points, tangent: Points) -> RingForces:
    """Thrust, moment and shear force from the modes of R, which lie along the last axis."""
    rows, highest = np.atleast_2d(modes), modes.shape[-1] // 2
    spread = np.zeros((len(rows), len(tangent)), np.complex128)
    spread[:, : highest + 1], spread[:, len(tangent) - highest :] = rows[:, highest:], rows[:, :highest]
    speed = np.abs(tangent)
    thrust, shear_force, moment_rate = _resolved(samples_of(spread), tangent, speed)
    moment = periodic_integral(moment_rate)
    # The ring does not kink, so M has no mean along it.
    moment -= (moment @ speed / speed.sum())[:, None]
    forces = thrust, moment, shear_force
    return RingForces(*(forces if modes.ndim > 1 else (each[0] for each in forces)))


@kernel(fastmath=VECTOR_MATH)
def _resolved(force: Points, tangent: Points, speed: Reals) -> Reals:
    """Each row of R along the wall and across it, and dM/dθ."""
    parts, slowness = np.empty((3, *force.shape)), 1 / speed
    for i in range(len(force)):
        for j in range(len(tangent)):
            turned = force[i, j] * tangent[j].conjugate()
            parts[0, i, j], parts[1, i, j] = turned.real * slowness[j], turned.imag * slowness[j]
            parts[2, i, j] = turned.imag
    return parts
