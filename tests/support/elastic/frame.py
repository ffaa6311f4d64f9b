"""A lining as a frame of straight beams between the wall's nodes.

Each node moves with the ground, plus a slide along the wall and a gap away from it. A bonded ring holds both
at zero, a slipping one frees the slide, and one that may leave the ground keeps only the gap's sign.
"""

import numpy as np
from scipy import sparse

# Of the ground's modulus. It stops a loose ring from spinning, and is too weak to carry load.
_GRIP = 1e-7


def picker(unknowns, total):
    """The matrix that takes these unknowns out of all of them."""
    count = len(unknowns)
    return sparse.csr_matrix((np.ones(count), (np.arange(count), unknowns)), (count, total))


class Frame:
    """Its own unknowns begin at `first`: every node's rotation, then every slide, then every gap."""

    def __init__(self, lining, z, outward, ground_movement, first, ground_modulus):
        """`outward` has each node's share of the wall as a vector into the ground."""
        total, ahead = ground_movement.shape[1], np.roll(np.arange(len(z)), -1)
        turns, slides, gaps = first + np.arange(3 * len(z)).reshape(3, -1)
        interface = lining.get("interface", "bonded")
        self.free = turns if interface == "bonded" else np.r_[turns, slides]
        self.gaps = gaps if interface == "gap" else gaps[:0]
        turn, slide, gap = (picker(each, total) for each in (turns, slides, gaps))
        self._movement = ground_movement + sparse.diags(outward / np.abs(outward)) @ (1j * slide - gap)

        chord = z[ahead] - z
        self._length = length = np.abs(chord)
        self.weight = lining.get("unit_weight", 0) * lining["thickness"] * (length + np.roll(length, 1)) / 2
        self._axial = lining["youngs_modulus"] * lining["thickness"] / (1 - lining["poisson_ratio"] ** 2)
        self._bending = self._axial * lining["thickness"] ** 2 / 12 * lining.get("bending_factor", 1)
        relative = sparse.diags(1 / chord) @ (self._movement[ahead] - self._movement)
        # Cubic beams: each has a mean curvature, and one that varies along it.
        self._strain, self._mean = relative.real, turn[ahead] - turn
        varying = turn[ahead] + turn - 2 * relative.imag
        springs = (
            (self._strain, self._axial * length),
            (self._mean, self._bending / length),
            (varying, 3 * self._bending / length),
            (slide, _GRIP * ground_modulus * length),
        )
        self.stiffness = sum(part.T @ sparse.diags(stiffness) @ part for part, stiffness in springs)
        self.moved = np.zeros(total)

    def loaded_by(self, forces):
        """The loads on all unknowns from complex forces at the nodes."""
        return (self._movement.T @ forces.conj()).real

    @property
    def thrust(self):
        """At the middle of each of the ground's edges, as `moment` is."""
        return (self._axial * (self._strain @ self.moved)).reshape(-1, 2).mean(axis=1)

    @property
    def moment(self):
        # Curving more tightly shortens the inner face.
        return (-self._bending * (self._mean @ self.moved) / self._length).reshape(-1, 2).mean(axis=1)
