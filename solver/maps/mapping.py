"""The fitted map, in the caller's coordinates.

The inverse is found by Newton's method in the disc of (z − i·c0)/(z + i·c0), where the map is nearly the
identity and infinity is an ordinary point. Near the wall it starts from a table of seeds and their images.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Flags, Indices, Points, Reals
from solver.complex_math import length, reciprocal
from solver.fourier import angles
from solver.jit import VECTOR_MATH, kernel
from solver.maps.sampled_wall import SampledWall
from solver.maps.series import Series

# A point this far outside the annulus, relative to the radius, is taken to lie on its edge.
_EDGE_TOLERANCE = 1e-9
# Beyond this multiple of α, the inverse for a circular cavity is a good enough first guess.
_FAR_RADIUS = 1.2
# The nearest seed can lie across a narrow part of the cavity, so farther ones are tried too.
_SEED_RANKS = (1, 2, 4, 8, 16, 32, 64, 128)
_MIN_SEEDS_PER_RING, _MAX_SEEDS_PER_RING = 64, 4096
# A step that leaves more than the second fraction of the residual is shortened, down to the third fraction of
# Newton's full step.
_NEWTON_STEPS, _SUFFICIENT_DECREASE, _MIN_STEP_FRACTION = 60, 0.999, 1e-3
_NAN = complex(np.nan, np.nan)


class Coefficients(np.ndarray[Any, np.dtype[np.complex128]]):
    """A complex array that also answers to the wire names `re` and `im`."""

    @property
    def re(self) -> Reals:
        return np.asarray(self).real

    @property
    def im(self) -> Reals:
        return np.asarray(self).imag


@dataclass(frozen=True, eq=False, repr=False)
class ConformalMap:
    """z(ζ) = x0 + i·y0 + i·c0·(1 + ζ)/(1 − ζ) + i·Σ (c_k·ζ^k − conj(c_k)·ζ^−k) on α ≤ |ζ| ≤ 1.

    `b` holds b_k = c_k·α^−k for k = 1..n, and is authoritative: c_k underflows for deep cavities.
    The methods take complex arrays of any shape, and give NaN for a point outside the domain.
    """

    alpha: float
    c0: float
    origin: tuple[float, float]
    b: Coefficients

    def __post_init__(self) -> None:
        b = np.array(self.b, np.complex128).view(Coefficients)
        b.flags.writeable = False
        object.__setattr__(self, "b", b)

    def __repr__(self) -> str:
        figures = f"alpha={self.alpha:.6g}, c0={self.c0:.6g}, origin={self.origin}, terms={self.terms}"
        return f"<ConformalMap: {figures}>"

    @classmethod
    def from_dict(cls, wire: Mapping[str, Any]) -> Self:
        b = np.array(wire["b"]["re"], float) + 1j * np.array(wire["b"]["im"], float)
        x0, y0 = wire["origin"]
        return cls(float(wire["alpha"]), float(wire["c0"]), (float(x0), float(y0)), b.view(Coefficients))

    def to_dict(self) -> dict[str, Any]:
        c = self.c
        return {
            "alpha": self.alpha,
            "c0": self.c0,
            "origin": list(self.origin),
            "terms": self.terms,
            "symmetric": self.symmetric,
            "c": {"re": c.re.tolist(), "im": c.im.tolist()},
            "b": {"re": self.b.re.tolist(), "im": self.b.im.tolist()},
        }

    @property
    def terms(self) -> int:
        return len(self.b)

    @property
    def symmetric(self) -> bool:
        return not self.b.im.any()

    @property
    def c(self) -> Coefficients:
        return (self.b * self.alpha ** np.arange(1, self.terms + 1)).view(Coefficients)

    def forward(self, zeta: ArrayLike) -> Points:
        """z(ζ). ζ = 1 is the point at infinity, and gives NaN."""
        flat, outside = self._in_annulus(zeta)
        z = complex(*self.origin) + (1j * self.c0 * (1 + flat) / (1 - flat) + self._sums(flat)[0])
        return np.where(outside, _NAN, z).reshape(np.shape(zeta))[()]

    __call__ = forward

    def derivative(self, zeta: ArrayLike) -> Points:
        """dz/dζ."""
        flat, outside = self._in_annulus(zeta)
        slope = 2j * self.c0 / (1 - flat) ** 2 + self._sums(flat)[1]
        return np.where(outside, _NAN, slope).reshape(np.shape(zeta))[()]

    def inverse(self, z: ArrayLike) -> Points:
        """ζ(z), for z in the ground: on or below the surface, and on or outside the mapped wall."""
        with np.errstate(all="ignore"):
            local = np.asarray(z, np.complex128).ravel() - complex(*self.origin)
            target = (local - 1j * self.c0) / (local + 1j * self.c0)
            zeta = np.full(len(target), _NAN)
            pending = np.flatnonzero(np.abs(target) < 1 + 1e-6)
            clear = pending[np.abs(target[pending]) > _FAR_RADIUS * self.alpha]
            zeta[clear] = self._newton(target[clear] / np.maximum(np.abs(target[clear]), 1), target[clear])
            pending = pending[np.isnan(zeta[pending])]
            for rank in _SEED_RANKS:
                wanted = target[pending]
                if len(wanted):
                    seeds, tree = self._seeds
                    nearest = tree.query(np.c_[wanted.real, wanted.imag], k=[rank])[1][:, 0]
                    zeta[pending] = self._newton(seeds[nearest], wanted)
                    pending = pending[np.isnan(zeta[pending])]
        return zeta.reshape(np.shape(z))[()]

    def wall(self, count: int) -> Points:
        """Points of the wall at equal steps of θ, from the invert."""
        return self._series.at(angles(count)) + complex(*self.origin)

    def distance_to_wall(self, z: ArrayLike) -> tuple[Reals, Reals]:
        """θ of the wall point nearest to each z, and the distance to it."""
        theta, distance = SampledWall(self._series).locate(
            np.asarray(z, complex).ravel() - complex(*self.origin)
        )
        return (theta % (2 * np.pi)).reshape(np.shape(z)), distance.reshape(np.shape(z))

    @cached_property
    def _series(self) -> Series:
        return Series(self.alpha, self.c0, 0.0, np.array(self.b))

    def _sums(self, zeta: Points) -> tuple[Points, Points]:
        """The series and its derivative."""
        value, slope, _ = self._series.sums(zeta)
        return 1j * value, 1j * slope / zeta

    def _in_annulus(self, zeta: ArrayLike) -> tuple[Points, Flags]:
        """The points flattened, with a harmless one in place of each that is outside, and which those are."""
        flat = np.asarray(zeta, np.complex128).ravel()
        radius = np.abs(flat)
        outside = ~((radius >= self.alpha * (1 - _EDGE_TOLERANCE)) & (radius <= 1 + _EDGE_TOLERANCE)) | (
            flat == 1
        )
        return np.where(outside, -1, flat), outside

    @cached_property
    def _seeds(self) -> tuple[Points, Any]:
        """Rings of ζ that crowd towards the wall, and a KDTree of their images in the disc."""
        from scipy.spatial import KDTree

        count = min(self._series.sample_count(4), _MAX_SEEDS_PER_RING)
        depths = np.r_[0.5 ** np.arange(count.bit_length() + 1, 3, -1), np.linspace(0.1, 1, 10)]
        # A ring needs its seeds no closer together than they are to the wall.
        counts = np.clip(4 * np.pi / (depths * -np.log(self.alpha)), _MIN_SEEDS_PER_RING, count).astype(int)
        rings = zip(self.alpha ** (1 - depths), counts, strict=True)
        seeds = np.concatenate([radius * np.exp(2j * np.pi / n * np.arange(n)) for radius, n in rings])
        images = _in_disc(self.c0, seeds, self._series.sums(seeds))[0]
        return seeds, KDTree(np.c_[images.real, images.imag])

    def _newton(self, zeta: Points, target: Points) -> Points:
        """Invert `_in_disc` by damped Newton steps that stay in the annulus.

        It is NaN where they do not converge.
        """
        scale = np.abs(target) + self.alpha
        # The rows are ζ, the residual and the slope there, and the fraction of Newton's step to take.
        best = np.full((4, len(zeta)), np.inf, np.complex128)
        best[0], best[3] = zeta, 0.5
        active, trial = np.arange(len(zeta)), zeta
        for _ in range(_NEWTON_STEPS):
            found = _in_disc(self.c0, trial, self._series.sums(trial))
            active, trial = _newton_step(self.alpha, target, scale, best, active, trial, found)
            if not len(active):
                break
        zeta, residual = best[:2]
        rounding = 1e-15 * (1 + abs(complex(*self.origin)) / -self.c0)
        return np.where(np.abs(residual) <= _EDGE_TOLERANCE * scale + rounding, zeta, _NAN)


@kernel(fastmath=VECTOR_MATH)
def _in_disc(c0: float, zeta: Points, sums: Points) -> Points:
    """Rows of (z − i·c0)/(z + i·c0) and its derivative. It is ζ itself for a circle, and regular at ζ = 1."""
    rows = np.empty((2, len(zeta)), np.complex128)
    for j in range(len(zeta)):
        series, slope = sums[0, j], sums[1, j] * reciprocal(zeta[j])
        rest, rest_slope = series * (1 - zeta[j]), slope * (1 - zeta[j]) - series
        scale = reciprocal(2 * c0 + rest)
        rows[0, j] = (2 * c0 * zeta[j] + rest) * scale
        rows[1, j] = (2 * c0 + rest_slope * (1 - rows[0, j])) * scale
    return rows


@kernel
def _newton_step(
    alpha: float, target: Points, scale: Reals, best: Points, active: Indices, trial: Points, found: Points
) -> tuple[Indices, Points]:
    """Keep each trial that improves on the `best`. Return the points that go on, and their next trials."""
    going_on, next_trial, count = np.empty_like(active), np.empty(len(active), np.complex128), 0
    for j, point in enumerate(active):
        residual, fraction = found[0, j] - target[point], best[3, point].real / 4
        if length(residual) < _SUFFICIENT_DECREASE * length(best[1, point]):
            best[0, point], best[1, point], best[2, point] = trial[j], residual, found[1, j]
            fraction = min(2 * best[3, point].real, 1.0)
        best[3, point] = fraction
        if 1e-15 * scale[point] < length(best[1, point]) < np.inf and fraction > _MIN_STEP_FRACTION:
            zeta = best[0, point] - fraction * best[1, point] * reciprocal(best[2, point])
            radius = length(zeta)
            going_on[count], next_trial[count] = point, zeta * (min(max(radius, alpha), 1.0) / radius)
            count += 1
    return going_on[:count], next_trial[:count]
