"""The map from outside the unit circle, for a cavity with no surface above it.

It is the annulus's map in the limit of great depth. With α·w in place of ζ, that map is

    z = x0 + i·c0 + 2i·c0·α·w − i·Σ conj(b_k)·w^−k + O(α),

and turning w by a quarter makes its leading coefficient the positive `radius`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Points
from solver.maps.laurent_sums import laurent_sums
from solver.maps.mapping import Coefficients, ConformalMap

# A point this far inside the unit circle is taken to lie on it.
_EDGE_TOLERANCE = 1e-9
_NAN = complex(np.nan, np.nan)
# The inverse starts from the nearest image of points on these circles. The nearest can lie across a narrow
# part of the cavity, so farther ones are tried too.
_SEED_RADII, _SEED_RANKS = 1 + 0.5 ** np.arange(10), (1, 4, 16, 64, 256)
_NEWTON_STEPS = 40


@dataclass(frozen=True, eq=False)
class DeepMap:
    """z(ζ) = centre + radius·(ζ + Σ c_k·ζ^−k) on |ζ| ≥ 1, with `c` holding c_k for k = 1..n.

    The methods take complex arrays of any shape, and give NaN for a point outside the domain.
    """

    radius: float
    centre: tuple[float, float]
    c: Coefficients

    @classmethod
    def limit_of(cls, fitted: ConformalMap) -> Self:
        # `fitted` must have a vast cover. Both maps are in the caller's coordinates.
        radius = -2 * fitted.c0 * fitted.alpha
        quarter_turns = np.array([-1, 1j, 1, -1j])[np.arange(fitted.terms) % 4]
        c = quarter_turns * fitted.b.conj() / radius + 0.0
        return cls(radius, (fitted.origin[0], fitted.origin[1] + fitted.c0), c.view(Coefficients))

    @classmethod
    def from_dict(cls, wire: Mapping[str, Any]) -> Self:
        c = np.array(wire["c"]["re"], float) + 1j * np.array(wire["c"]["im"], float)
        x, y = wire["centre"]
        return cls(float(wire["radius"]), (float(x), float(y)), c.view(Coefficients))

    def to_dict(self) -> dict[str, Any]:
        c = {"re": self.c.re.tolist(), "im": self.c.im.tolist()}
        return {"radius": self.radius, "centre": list(self.centre), "c": c}

    def __repr__(self) -> str:
        return f"<DeepMap: radius {self.radius:.6g}, {self.terms} terms>"

    @property
    def terms(self) -> int:
        return len(self.c)

    def forward(self, zeta: ArrayLike) -> Points:
        """z(ζ)."""
        return self._on_domain(zeta, 0)

    __call__ = forward

    def derivative(self, zeta: ArrayLike) -> Points:
        """dz/dζ."""
        return self._on_domain(zeta, 1)

    def wall(self, count: int = 360) -> Points:
        """Points of the wall at equal steps of arg ζ, anticlockwise from the right side."""
        return self.forward(np.exp(2j * np.pi * np.arange(count) / count))

    def inverse(self, z: ArrayLike) -> Points:
        """ζ(z), for z on or outside the mapped wall."""
        target = np.asarray(z, np.complex128).ravel()
        zeta, (seeds, tree) = np.full(len(target), _NAN), self._seeds
        for rank in _SEED_RANKS:
            pending = np.flatnonzero(np.isnan(zeta) & np.isfinite(target))
            wanted = target[pending]
            nearest = tree.query(np.c_[wanted.real, wanted.imag], k=[rank])[1][:, 0]
            zeta[pending] = self._newton(seeds[nearest % len(seeds)], wanted)
        return zeta.reshape(np.shape(z))[()]

    def _on_domain(self, zeta: ArrayLike, order: int) -> Points:
        flat = np.asarray(zeta, np.complex128).ravel()
        outside = ~(np.abs(flat) >= 1 - _EDGE_TOLERANCE) | np.isinf(flat)
        values = self._evaluate(np.where(outside, 2, flat))[order]
        return np.where(outside, _NAN, values).reshape(np.shape(zeta))[()]

    def _evaluate(self, zeta: Points) -> tuple[Points, Points]:
        series, slope, _ = laurent_sums(np.array(self.c), np.zeros(0, np.complex128), 1.0, zeta)
        return complex(*self.centre) + self.radius * (zeta + series), self.radius * (1 + slope / zeta)

    @cached_property
    def _seeds(self) -> tuple[Points, Any]:
        from scipy.spatial import KDTree

        count = 4 * self.terms + 64
        seeds = np.outer(_SEED_RADII, np.exp(2j * np.pi * np.arange(count) / count)).ravel()
        images = self._evaluate(seeds)[0]
        return seeds, KDTree(np.c_[images.real, images.imag])

    def _newton(self, zeta: Points, target: Points) -> Points:
        """Solve z(ζ) = target by Newton steps that stay outside the circle.

        It is NaN where they do not converge.
        """
        close = _EDGE_TOLERANCE * self.radius + 1e-14 * np.abs(target)
        found, active = np.full(len(zeta), _NAN), np.arange(len(zeta))
        for _ in range(_NEWTON_STEPS):
            value, slope = self._evaluate(zeta)
            residual = value - target[active]
            converged = np.abs(residual) <= close[active]
            zeta = zeta - residual / slope
            zeta /= np.minimum(np.abs(zeta), 1)
            found[active[converged]] = zeta[converged]
            zeta, active = zeta[~converged], active[~converged]
            if not len(active):
                break
        return found
