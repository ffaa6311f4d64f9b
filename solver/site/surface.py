"""The ground's surface, which also holds the datum of every displacement."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Points, Reals
from solver.elastic.potentials import MappedPoints
from solver.jit import VECTOR_MATH, kernel
from solver.maps.series import Series
from solver.memo import Memo
from solver.site.layout import Site
from solver.site.sequence import SiteState

_FEWEST_SAMPLES = 512
# Term k reaches the surface as α^k, which has a decay length of 1/|log α| terms.
_SAMPLES_PER_DECAY_LENGTH = 64
_NEWTON_STEPS, _NEGLIGIBLE_STEP = 9, 1e-11
# The slope is infinite under a load's edges, so peaks of slope and strain keep this share of its width away.
LOAD_EDGE_GAP = 0.03
# The surface is sampled at these places about a load, measured in its widths from its start.
_ABOUT_A_LOAD = np.r_[np.linspace(-1, 2, 61), np.add.outer([0, 1], [-LOAD_EDGE_GAP, LOAD_EDGE_GAP]).ravel()]


class Movement(NamedTuple):
    """Along the surface: ux + i·uy, and its derivative strain + i·slope."""

    x: Reals
    displacement: Points
    gradient: Points


class SurfacePoints(NamedTuple):
    """Points of the surface, and the same in each opening's annulus."""

    x: Reals
    mapped: list[MappedPoints]


class Surface:
    """Movements are those of a `state` since the `start`, which is the end of stage 0."""

    def __init__(self, site: Site, series: Sequence[Series], memo: Memo) -> None:
        self._site, self._circles = site, [memo(_UnitCircle, each) for each in series]

    def locate(self, x: Reals) -> SurfacePoints:
        return SurfacePoints(x, [self._locate(index, x) for index in range(len(self._circles))])

    @cached_property
    def samples(self) -> SurfacePoints:
        """Enough points to find every peak, in no order. They crowd together over thin cover."""
        site = self._site
        own = [
            each.to_caller(circle.table.z).real
            for each, circle in zip(site.openings, self._circles, strict=True)
        ]
        about_loads = [load.start + (load.end - load.start) * _ABOUT_A_LOAD for load in site.later_loads]
        x = np.concatenate(own + about_loads)
        if len(x) == len(own[0]):
            return SurfacePoints(x, [self._circles[0].table])
        mapped, start = [], 0
        for index, circle in enumerate(self._circles):
            # An opening's own samples are already known in its annulus.
            end = start + len(own[index])
            others = self._locate(index, np.concatenate((x[:start], x[end:])))
            rows = (
                np.concatenate((rest[:start], known, rest[start:]))
                for rest, known in zip(others, circle.table, strict=True)
            )
            mapped.append(MappedPoints(*rows))
            start = end
        return SurfacePoints(x, mapped)

    def movement(
        self, points: SurfacePoints, state: SiteState, start: SiteState, at_datum: complex
    ) -> Movement:
        moved, gradient = self._since(points, state, start)
        modulus = self._site.main.twice_shear_modulus
        return Movement(points.x, (moved - at_datum) / modulus, gradient / modulus)

    def at_datum(self, state: SiteState, start: SiteState) -> complex:
        """The 2G·u that every displacement is measured from."""
        if self._site.datum is None:
            return _at_infinity(state) - _at_infinity(start)
        return complex(self._since(self._datum, state, start)[0].mean())

    @cached_property
    def _datum(self) -> SurfacePoints:
        return self.locate(self._site.axis + np.array([-1, 1]) * (self._site.datum or 0.0))

    def _locate(self, index: int, x: Reals) -> MappedPoints:
        outline = self._site.openings[index].outline
        return self._circles[index].at((x - outline.origin.real) / outline.size)

    def _since(self, points: SurfacePoints, state: SiteState, start: SiteState) -> Points:
        total = self._total(points, state)
        return total - self._total(points, start) if start.walls or start.free_field.loads else total

    def _total(self, points: SurfacePoints, state: SiteState) -> Points:
        total = state.free_field.on_surface(points.x)
        for index, wall in state.walls.items():
            total += wall.potentials.on_surface(points.mapped[index], wall.opening.outline.size)
        return total


def _at_infinity(state: SiteState) -> complex:
    return sum(
        (each.potentials.at_infinity() * each.opening.outline.size for each in state.walls.values()), 0j
    )


class _UnitCircle:
    """The surface in one map. Its points are ζ = (t + i)/(t − i), for x is nearly linear in t = cot(θ/2)."""

    def __init__(self, series: Series) -> None:
        half = max(_FEWEST_SAMPLES, int(-_SAMPLES_PER_DECAY_LENGTH / np.log(series.alpha))) // 2
        self._series, self._t = series, np.tan(np.arange(1 - half, half) * (np.pi / 2 / half))
        self.table = self._at(self._t)

    def at(self, x: Reals) -> MappedPoints:
        """Find the points with these x in the working frame, by Newton's method in t from the table."""
        scale, known_x = -self._series.c0, self.table.z.real
        t = (x - np.interp(x, known_x, known_x - scale * self._t)) / scale
        for _ in range(_NEWTON_STEPS):
            points = self._at(t)
            if not _newton_step(t, x, points.z, points.d):
                break
        return points

    def _at(self, t: Reals) -> MappedPoints:
        return MappedPoints.at(self._series, _on_the_circle(t))


@kernel(fastmath=VECTOR_MATH)
def _on_the_circle(t: Reals) -> Points:
    zeta = np.empty(len(t), np.complex128)
    for j in range(len(t)):
        zeta[j] = complex(t[j] ** 2 - 1, 2 * t[j]) * (1 / (t[j] ** 2 + 1))
    return zeta


@kernel(fastmath=VECTOR_MATH)
def _newton_step(t: Reals, x: Reals, z: Points, d: Points) -> bool:
    """Move each t towards its x, in place, and say whether any had far to go."""
    has_moved = False
    for j in range(len(t)):
        step = (x[j] - z[j].real) * (1 + t[j] ** 2) / (2 * d[j].imag)
        has_moved |= not abs(step) <= _NEGLIGIBLE_STEP * (1 + abs(t[j]))
        t[j] += step
    return has_moved
