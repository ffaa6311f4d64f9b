"""An elastic field at points, and what it does to a wall that it arrives at.

A field is three rows: Φ, σyy − i·σxy, and the 2G·u that is reported, in the caller's unit. Re Φ is a quarter
of σxx + σyy, and Im Φ is 2G/(1 + κ) times the rotation. So the first two rows give both the traction on any
curve and the way that the curve deforms:

    dF = 2·Re Φ·dz + (σyy − i·σxy − 2·Re Φ)·conj dz,    2G·du = (1 + κ)·Φ·dz − dF.

F is i times the force on the ground, summed counter-clockwise along the wall, so that dF/dz = σnn + i·σnt.
"""

from typing import NamedTuple, Protocol

import numpy as np

from solver.arrays import Points, Reals


class Arriving(Protocol):
    """All that reaches one wall at one time, apart from that opening's own answer.

    Each method takes points of the wall at equal steps of θ, in the caller's coordinates.
    """

    def stress(self, z: Points) -> Points:
        """The field's first two rows."""

    def movement(self, z: Points) -> Points:
        """Its last row."""

    def pore_pressure(self, z: Points) -> Reals: ...


class WallLoad(NamedTuple):
    """An arriving field at a wall's samples."""

    traction: Points  # dF/dθ
    rate: Points  # 2G·du/dθ
    stress_sum: Reals  # σxx + σyy

    @classmethod
    def of(cls, stress: Points, tangent: Points, kappa: float) -> "WallLoad":
        phi, vertical = stress
        mean = 2 * phi.real
        traction = mean * tangent + (vertical - mean) * tangent.conj()
        return cls(traction, (1 + kappa) * phi * tangent - traction, 2 * mean)


def stresses_of(field: Points) -> tuple[Reals, Reals, Reals]:
    """σxx, σyy and σxy."""
    phi, vertical, _ = field
    return np.asarray(4 * phi.real - vertical.real), vertical.real, -vertical.imag
