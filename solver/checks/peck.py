"""Peck's settlement curves, summed over the tunnels.

Lengths are in the caller's unit and coordinates. Settlement is positive downwards.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Reals

# In widths i. The curve has no end, but the assessment of damage takes it to end here.
_EDGE = 2.5
_ABOUT_A_TUNNEL = np.linspace(-6, 6, 241)


class PeckCurve(NamedTuple):
    """One tunnel's trough: its centre's x, the centroid's depth, the width i, and the area lost."""

    x: float
    depth: float
    width: float
    area: float
    stage: int = 1


class Movement(NamedTuple):
    """`slope` and `curvature` are the derivatives of `settlement`, and `strain` is that of `sideways`."""

    settlement: Reals
    slope: Reals
    curvature: Reals
    sideways: Reals
    strain: Reals


class SummedTrough:
    """`samples` are rising x that resolve every curve, and `edges` bound the ground that moves much."""

    def __init__(self, curves: Sequence[PeckCurve]) -> None:
        self._x, self._depth, self._width, self._area, _ = np.array(curves, float).T[:, :, None]
        self.edges = (
            float((self._x - _EDGE * self._width).min()),
            float((self._x + _EDGE * self._width).max()),
        )
        self.samples: Reals = np.unique(self._x + self._width * _ABOUT_A_TUNNEL)

    def at(self, x: Reals) -> Movement:
        offset = (x - self._x) / self._width
        each = self._area / (self._width * math.sqrt(2 * math.pi)) * np.exp(-(offset**2) / 2)
        bent = (offset**2 - 1) * each
        return Movement(
            settlement=each.sum(axis=0),
            slope=(-offset / self._width * each).sum(axis=0),
            curvature=(bent / self._width**2).sum(axis=0),
            # The ground moves towards each tunnel's axis.
            sideways=(-offset * self._width / self._depth * each).sum(axis=0),
            strain=(bent / self._depth).sum(axis=0),
        )

    def inflections(self) -> Reals:
        x, curvature = self.samples, self.at(self.samples).curvature
        before = np.flatnonzero((curvature[:-1] < 0) != (curvature[1:] < 0))
        share = curvature[before] / (curvature[before] - curvature[before + 1])
        return np.asarray(x[before] + share * (x[before + 1] - x[before]))
