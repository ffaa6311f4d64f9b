"""The flexibility matrix of a ring and its ground, for a list of trial forces R.

Its element (i, j) is 2G times the work of trial force i on the mismatch that trial force j causes between
ring and ground:

    2G·∮ (N_i·N_j/EA + M_i·M_j/EI) ds + Σ_k Re(conj R_ik·(k·R_jk − i·k·(1 + κ)·P_jk)).

P is the potential that R induces, since 2G·u = (1 + κ)·P − F on a wall with no net force. The four parts
depend only on the map. So a study of thickness or stiffness builds them once, and only adds them up for each
design.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Points, Reals
from solver.elastic.boundary import Boundary
from solver.elastic.ring import SAMPLES_PER_MODE, RingProblem, forces_of, orders_to

_MOST_SAMPLES = 4096
# This many samples, over all trial forces, are transformed at once. More would not fit the processor's cache.
_BLOCK = 1 << 15


class Flexibility(NamedTuple):
    """The parts that multiply 2G/EA, 2G/EI, 1 and 1 + κ."""

    axial: Reals
    bending: Reals
    of_the_force: Reals
    of_the_potential: Reals

    @classmethod
    def of(cls, boundary: Boundary, trials: Points, work_on: Callable[[Points], Reals]) -> "Flexibility":
        """Each row of `trials` has the modes of an R. `work_on` gives each one's work on rows of modes."""
        orders = orders_to(trials.shape[1] // 2)
        moving, potentials = orders != 0, np.zeros_like(trials)
        potentials[:, moving] = boundary.solve_many(orders[moving], -1j * trials.T[moving]).T
        return cls(
            *_ring_parts(boundary, trials), work_on(orders * trials), work_on(-1j * orders * potentials)
        )

    def matrix(self, problem: RingProblem) -> Reals:
        matrix = (1 + problem.kappa) * self.of_the_potential
        matrix += self.of_the_force
        matrix += problem.twice_shear_modulus / problem.axial_stiffness * self.axial
        matrix += problem.twice_shear_modulus / problem.bending_stiffness * self.bending
        return matrix


def _ring_parts(boundary: Boundary, trials: Points) -> tuple[Reals, Reals]:
    """The means over θ of N_i·N_j·|dz/dθ| and of M_i·M_j·|dz/dθ|."""
    highest_order = trials.shape[1] // 2
    needed = max(
        SAMPLES_PER_MODE * highest_order, 4 * boundary.series.terms, min(boundary.count // 4, _MOST_SAMPLES)
    )
    tangent = boundary.tangent[:: max(boundary.count >> int(needed - 1).bit_length(), 1)].copy()
    weights, rows = np.sqrt(np.abs(tangent) / len(tangent)), max(_BLOCK // len(tangent), 1)
    thrust, moment = np.empty((2, len(trials), len(tangent)))
    for start in range(0, len(trials), rows):
        forces = forces_of(trials[start : start + rows], tangent)
        np.multiply(forces.thrust, weights, out=thrust[start : start + rows])
        np.multiply(forces.moment, weights, out=moment[start : start + rows])
    return thrust @ thrust.T, moment @ moment.T
