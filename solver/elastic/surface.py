"""The ground's surface, which also holds the datum of every displacement, and Peck's trough."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cavitymap.models.analysis import VolumeLoss
from solver.arrays import Points, Reals
from solver.elastic.potentials import Potentials
from solver.elastic.site import Site

_FEWEST_SAMPLES = 512
# Term k reaches the surface as α^k, and falls by e over 1/|log α| terms. Each of those gets this many.
_SAMPLES_A_FELT_TERM = 64
_NEWTON_STEPS, _LAST_STEP = 8, 1e-6


class Movement(NamedTuple):
    """Along the surface: ux + i·uy, and its derivative strain + i·slope."""

    x: Reals
    displacement: Points
    gradient: Points


class Peck(NamedTuple):
    """A Gaussian trough that holds the lost area."""

    area: float
    width: float

    @classmethod
    def of(cls, site: Site, loss: VolumeLoss) -> "Peck":
        return cls(loss.percent / 100 * site.outline.curve.area, -loss.trough_width * site.centroid.imag)

    @property
    def depth(self) -> float:
        return self.area / (self.width * float(np.sqrt(2 * np.pi)))

    def settlement(self, offset: Reals) -> Reals:
        return self.depth * np.exp(-((offset / self.width) ** 2) / 2)


class Surface:
    """Its points are ζ = (t + i)/(t − i), for x is nearly linear in t = cot(θ/2)."""

    def __init__(self, site: Site, potentials: Potentials) -> None:
        self._site, self._potentials, self._series = site, potentials, potentials.series

    def displacement(self, movement: Points) -> Points:
        """u from a 2G·u of these potentials."""
        return (movement - self._at_datum) / self._site.twice_shear_modulus

    def at(self, x: Reals) -> Movement:
        _, movement, gradient = self._potentials.on_surface(self._zeta_at(x))
        return Movement(x, self.displacement(movement), gradient / self._site.twice_shear_modulus)

    def sampled(self) -> Movement:
        """At equal steps of θ, which crowd where the cover is thin, in order of x."""
        _, x, movement, gradient = self._table
        return Movement(x, self.displacement(movement), gradient / self._site.twice_shear_modulus)

    @cached_property
    def _table(self) -> tuple[Reals, Reals, Points, Points]:
        """t, x, 2G·u and 2G·du/dx."""
        felt = int(-_SAMPLES_A_FELT_TERM / np.log(self._series.alpha))
        half = max(_FEWEST_SAMPLES, felt) // 2
        t = np.tan(np.arange(1 - half, half) * (np.pi / 2 / half))
        return t, *self._potentials.on_surface((t + 1j) / (t - 1j))

    @cached_property
    def _at_datum(self) -> complex:
        if (datum := self._site.datum) is None:
            return self._potentials.at_infinity()
        ends = self._zeta_at(self._site.centroid.real + np.array([-datum, datum]))
        return complex(self._potentials.on_surface(ends)[1].mean())

    def _zeta_at(self, x: Reals) -> Points:
        """By Newton's method in t, from the table."""
        known_t, known_x, *_ = self._table
        scale = -self._series.c0
        t = (x - np.interp(x, known_x, known_x - scale * known_t)) / scale
        for _ in range(_NEWTON_STEPS):
            z, slope, _ = self._series.in_annulus((t + 1j) / (t - 1j))
            step = (x - z.real) * (1 + t * t) / (2 * slope.imag)
            t += step
            if (np.abs(step) <= _LAST_STEP * (1 + np.abs(t))).all():
                break
        return np.asarray((t + 1j) / (t - 1j))
