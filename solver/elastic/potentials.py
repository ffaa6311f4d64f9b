"""The induced stress and displacement anywhere in the ground, from Muskhelishvili's potential φ.

Continuing φ across the free surface removes ψ and satisfies that surface exactly. With D = ζ·z′,
ζ* = 1/conj ζ and a net force 2π·T on the wall:

    φ = A·log ζ − T·log(1 − ζ) + P(ζ),   T = (1 + κ)·A,   Φ = dφ/dz
    σxx + σyy = 4·Re Φ
    σyy − i·σxy = Φ(ζ) − Φ(ζ*) + (z − conj z)·conj(dΦ/dz)
    2G·u = κ·P(ζ) + P(ζ*) − (z − conj z)·conj Φ + 2κA·log|ζ| − T·(κ·log(1 − ζ) + log(1 − conj ζ))
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Points
from solver.complex_math import reciprocal, squared_length
from solver.jit import VECTOR_MATH, kernel
from solver.maps.laurent_sums import laurent_sums
from solver.maps.series import Series


class MappedPoints(NamedTuple):
    """Points ζ and their z in the working frame. `d` is D = ζ·dz/dζ, and `zeta_dd` is ζ·dD/dζ."""

    zeta: Points
    z: Points
    d: Points
    zeta_dd: Points

    @classmethod
    def at(cls, series: Series, zeta: Points) -> "MappedPoints":
        """Take points of the annulus through the map `series`."""
        return cls(zeta, *series.in_annulus(zeta))


@dataclass(frozen=True, eq=False)
class Potentials:
    """The coefficients of φ for one opening, in kPa and its working frame."""

    series: Series
    kappa: float
    force: complex  # T
    p: Points
    q: Points

    def in_ground(self, points: MappedPoints, size: float) -> Points:
        """Evaluate the induced field at points of the ground.

        Args:
            points: Where, in this opening's annulus.
            size: The opening's size in the caller's unit, which converts the displacement to that unit.

        Returns:
            The three rows of a field, as `incident.py` describes them. 2G·u is known up to a translation.
        """
        zeta = points.zeta
        return _in_ground(
            self.force, self.kappa, size, *points, self._sums(zeta), self._sums(1 / zeta.conj())
        )

    def on_surface(self, points: MappedPoints, size: float) -> Points:
        """Take points of |ζ| = 1 and `size` as `in_ground` does. Return two rows, 2G·u and 2G·du/dx."""
        return _on_surface(self.force, self.kappa, size, points.zeta, points.d, self._sums(points.zeta))

    def at_infinity(self) -> complex:
        """2G·u far away in the working frame, leaving out the logarithm of any net force."""
        return complex((1 + self.kappa) * self._sums(np.ones(1, np.complex128))[0][0])

    def _sums(self, zeta: Points) -> Points:
        """Three rows: P, and ζ·d/dζ of it once and twice."""
        return laurent_sums(self.p, self.q, self.series.alpha, zeta)


@kernel(fastmath=VECTOR_MATH)
def unit_force_slope(kappa: float, zeta: Points) -> Points:
    """ζ·d/dζ of φ's two logarithms, for a net force of T = 1."""
    slope = np.empty_like(zeta)
    for j in range(len(zeta)):
        slope[j] = _force_slope(kappa, zeta[j])
    return slope


@kernel(fastmath=VECTOR_MATH)
def _in_ground(
    force: complex,
    kappa: float,
    size: float,
    zeta: Points,
    z: Points,
    d: Points,
    zeta_dd: Points,
    sums: Points,
    at_images: Points,
) -> Points:
    """The formulas at the top of this file. The last two arguments are P's sums at ζ and at ζ*."""
    field = np.empty((3, len(zeta)), np.complex128)
    for j in range(len(zeta)):
        over_d, pole, image = reciprocal(d[j]), reciprocal(1 - zeta[j]), reciprocal(zeta[j].conjugate())
        phi = (sums[1, j] + force * _force_slope(kappa, zeta[j])) * over_d
        image_phi = -(at_images[1, j] + force * _force_slope(kappa, image)) * over_d.conjugate()
        dphi_dz = (sums[2, j] + force * zeta[j] * pole * pole - phi * zeta_dd[j]) * over_d * over_d
        height = 2j * z[j].imag
        movement = kappa * sums[0, j] + at_images[0, j] - height * phi.conjugate()
        field[0, j], field[1, j] = phi, phi - image_phi + height * dphi_dz.conjugate()
        logarithms = kappa / (1 + kappa) * np.log(squared_length(zeta[j])) + _gap_movement(kappa, zeta[j])
        field[2, j] = size * (movement + force * logarithms)
    return field


@kernel(fastmath=VECTOR_MATH)
def _on_surface(force: complex, kappa: float, size: float, zeta: Points, d: Points, sums: Points) -> Points:
    rows = np.empty((2, len(zeta)), np.complex128)
    for j in range(len(zeta)):
        rows[0, j] = size * ((1 + kappa) * sums[0, j] + force * _gap_movement(kappa, zeta[j]))
        rows[1, j] = (1 + kappa) * (sums[1, j] + force * _force_slope(kappa, zeta[j])) * reciprocal(d[j])
    return rows


@kernel(fastmath=VECTOR_MATH)
def _force_slope(kappa: float, zeta: complex) -> complex:
    return 1 / (1 + kappa) + zeta * reciprocal(1 - zeta)


@kernel(fastmath=VECTOR_MATH)
def _gap_movement(kappa: float, zeta: complex) -> complex:
    """The part of 2G·u that comes from the logarithms of 1 − ζ, for T = 1."""
    gap = 1 - zeta
    return complex(
        -(kappa + 1) / 2 * np.log(squared_length(gap)), -(kappa - 1) * np.arctan2(gap.imag, gap.real)
    )
