"""A checked outline, held in the working frame: ground at y = 0, centred on x = 0, of size 1."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import shapely

from solver.arrays import Indices, Points, Reals
from solver.maps.chain import Chain
from solver.maps.mapping import Coefficients, ConformalMap
from solver.maps.series import Series
from solver.notes import Note
from solver.recent import digest

# Over the size. Under less cover than this the roof needs finer sampling, and bends as a beam.
THIN_COVER = 0.1
# Over the size: the limits of a scan's smoothing.
LEAST_SMOOTHING, MOST_SMOOTHING = 0.03, 0.5
_FEWEST_PROBES = 300


@dataclass(frozen=True, eq=False)
class Outline:
    """A station is an arc length along `curve`."""

    curve: Chain  # counter-clockwise
    # The caller's distinct points in order; of a half profile, the right half going up. A fillet's own
    # points replace those that it cuts off.
    points: Points
    stations: Reals  # the arc length at each of `points`
    corners: Reals  # the arc length at each point where the join breaks its spline
    sharp_corners: Points  # where the wall truly turns by over 10°, which the zigzag of noise does not
    slope_error: float  # in radians RMS, of a wall fitted to a scan; 0 for one that passes through its points
    noise: float  # how far the curve may wiggle by accident; 0 if it is exact, or is a scan's smooth wall
    smoothing: float | None  # of a scan: the length of the shortest bumps that its wall keeps
    invert: float  # the arc length at the lowest point, or at the axis's lower crossing if symmetric
    given: Points  # every input point, as listed
    kept: Indices  # which of `given` are in use
    half: bool
    deep: bool  # there is no surface, so the frame's lies as far above as any may
    symmetric: bool
    size: float
    unit: str | None  # of the caller's lengths, if they gave one
    origin: complex  # the frame's zero in the caller's coordinates
    default_tolerance: float  # in the caller's units
    notes: tuple[Note, ...]

    @property
    def ground_level(self) -> float:
        return self.origin.imag

    def to_caller(self, point: complex) -> tuple[float, float]:
        placed = self.origin + point * self.size
        return placed.real, placed.imag

    def to_map(self, series: Series) -> ConformalMap:
        b = (series.b * self.size).view(Coefficients)
        return ConformalMap(
            float(series.alpha), float(series.c0 * self.size), self.to_caller(float(series.x0)), b
        )

    def to_series(self, fitted: ConformalMap) -> Series:
        x0 = (fitted.origin[0] - self.origin.real) / self.size
        return Series(fitted.alpha, fitted.c0 / self.size, x0, np.array(fitted.b) / self.size)

    @cached_property
    def digest(self) -> bytes:
        """The same for outlines that were read alike."""
        held = [getattr(self, each.name) for each in fields(self) if each.name != "curve"]
        return digest((self.curve.pieces, held))

    def moved(self, shift: complex) -> "Outline":
        """The cavity moved by `shift`, in the caller's units, under the same surface."""
        rise, pieces = 1j * shift.imag / self.size, self.curve.pieces.copy()
        pieces[:, 0] += rise
        return replace(
            self,
            curve=Chain(pieces),
            points=self.points + rise,
            sharp_corners=self.sharp_corners + rise,
            given=self.given + rise,
            origin=self.origin + shift.real,
        )

    def polyline(self) -> Reals:
        """The closed curve as (x, y) rows in the caller's coordinates, fine enough to draw."""
        placed = self.origin + self.size * self.curve.at(np.r_[self.probe_stations, 0.0])
        return np.column_stack((placed.real, placed.imag))

    @cached_property
    def probe_stations(self) -> Reals:
        """Every knot, and enough places between that there are a few hundred, none far apart."""
        knots = self.curve.knots
        parts = np.ceil((knots[1:] - knots[:-1]) * (_FEWEST_PROBES / self.curve.length))
        ends = np.zeros(len(knots))
        parts.cumsum(out=ends[1:])
        return np.interp(np.arange(ends[-1]), ends, knots)

    @cached_property
    def probes(self) -> tuple[Points, Reals]:
        """The points at which errors are measured, and the share of the perimeter that each stands for."""
        stations, length = self.probe_stations, self.curve.length
        around = np.concatenate(([stations[-1] - length], stations, [length]))
        return self.curve.at(stations), (around[2:] - around[:-2]) / (2 * length)

    def salient(self, deviation: float, most: int) -> Reals:
        """Arc lengths of at most `most` points whose polygon keeps within `deviation`, if so few can."""
        line = self._line
        while True:
            line = shapely.simplify(line, deviation, preserve_topology=False)
            if shapely.get_num_coordinates(line) <= most:
                return shapely.get_coordinates(line, include_z=True)[:-1, 2]
            deviation *= 1.5

    @cached_property
    def _line(self) -> shapely.Geometry:
        """The curve with its arc length as z, cut at a point that does not depend on how it was listed."""
        points, stations = self.probes[0], self.probe_stations
        centre = 0.5j * (self.curve.top + self.curve.bottom)
        first = int(np.abs(points - centre).argmax())
        rows = np.empty((len(points) + 1, 3))
        order = np.arange(first, first + len(rows)) % len(points)
        rows[:, 0], rows[:, 1], rows[:, 2] = points.real[order], points.imag[order], stations[order]
        rows[len(points) - first :, 2] += self.curve.length
        line: shapely.Geometry = shapely.linestrings(rows)  # type: ignore[assignment]
        return line
