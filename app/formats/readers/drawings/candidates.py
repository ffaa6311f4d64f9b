"""Something in a drawing that could be the outline, and how it lies to others."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import shapely
from shapely.geometry.base import BaseGeometry

from app.formats.readers.drawings.strokes import GAP, OVERSHOOT, ROUGH_SAG, Stroke, format_point, polygon_of
from app.formats.readers.drawings.views import View
from app.formats.readers.loops import Loop

# drawn: closes without a branch. joined: its strokes meet end to end. crossed: some meet at a crossing.
# open: a run of strokes, closed by a straight line. hatch: a HATCH's boundary. points: the hull of POINTs.
Kind = Literal["drawn", "joined", "crossed", "open", "hatch", "points"]
# What the straight line between the ends of an open run stands for. A quarter runs from a crown to a foot.
Opening = Literal["gap", "floor", "axis", "quarter", "unknown"]

# Over an outline's size: the widest opening that is still a gap in the wall.
WIDE_GAP = 0.1
# Rise over width.
_STEEPEST_FLOOR = 0.5
# The share of its bounding box that a frame, a model's boundary or a clearance box fills.
_BOX_FILL = 0.97
# The share of its convex hull that an arch fills.
_CONVEX = 0.98
# Hardly a cavity's wall is this many times as long as its convex hull.
_TANGLE = 4
# A circle's area, as a share of the most that its perimeter could hold.
_ROUND = 0.995


@dataclass(frozen=True, eq=False)
class Candidate:
    kind: Kind
    view: View
    loop: Loop
    strokes: frozenset[Stroke] = frozenset()
    gaps: tuple[tuple[complex, complex], ...] = ()
    # The construction lines of the figure that it was found in.
    construction_lines: frozenset[Stroke] = frozenset()

    @cached_property
    def polygon(self) -> shapely.Polygon:
        return polygon_of(self.loop)

    @cached_property
    def region(self) -> BaseGeometry:
        """The inside, roughly, even of a loop that crosses itself."""
        return shapely.make_valid(shapely.Polygon(self._rough), method="structure")

    @cached_property
    def _rough(self) -> shapely.LineString:
        """The outline with few vertices. A tangle, which would take long to measure, stands as its hull."""
        ring = shapely.LineString(shapely.get_coordinates(self.polygon))
        rough, hull = ring.simplify(ROUGH_SAG * self.size, preserve_topology=False), ring.convex_hull
        points = shapely.get_coordinates(hull if rough.length > _TANGLE * hull.length else rough)
        return shapely.LineString(points if len(points) > 3 else None)

    @cached_property
    def size(self) -> float:
        left, bottom, right, top = self.polygon.bounds
        return 0.0 if self.polygon.is_empty else max(right - left, top - bottom)

    @cached_property
    def wall(self) -> BaseGeometry:
        """A band along the outline, as wide as a gap on either side."""
        band = self._rough.buffer(GAP * self.size, quad_segs=2)
        shapely.prepare(band)
        return band

    @cached_property
    def is_box(self) -> bool:
        """A rectangle, or straight sides and bottom under any top, as a model with its terrain has."""
        if self.kind == "points" or any(self.loop.bulges):
            return False
        left, bottom, right, top = self.polygon.bounds
        base = shapely.box(left, bottom, right, (bottom + top) / 2)
        if self.region.intersection(base).area < _BOX_FILL * base.area:
            return False
        return self.region.area >= _BOX_FILL * 2 * base.area or not self.is_convex

    @property
    def is_whole(self) -> bool:
        """Whether it closes, or is open in a way that can be made good."""
        return self.opening != "unknown"

    @property
    def is_full_section(self) -> bool:
        """Whether it closes, or lacks only a gap or its floor. A half does not."""
        return self.opening in (None, "gap", "floor")

    @property
    def is_linework(self) -> bool:
        return self.kind not in ("hatch", "points")

    @property
    def is_round(self) -> bool:
        return bool(4 * math.pi * self.region.area >= _ROUND * self.region.length**2)

    @property
    def is_convex(self) -> bool:
        return bool(self.region.area >= _CONVEX * self.region.convex_hull.area)

    @cached_property
    def opening(self) -> Opening | None:
        if self.kind != "open":
            return None
        low, high = sorted((self.loop.points[0], self.loop.points[-1]), key=lambda end: end.imag)
        width, rise = abs((high - low).real), (high - low).imag
        left, bottom, right, top = self.polygon.bounds
        near = GAP * self.size
        if abs(high - low) <= WIDE_GAP * self.size:
            return "gap"
        if rise <= _STEEPEST_FLOOR * width and low.imag - bottom <= OVERSHOOT * self.size:
            return "floor"
        if min(high.real - left, right - high.real) > near:
            return "unknown"
        if width <= near and rise >= (top - bottom) / 2:
            return "axis"
        return "quarter" if rise >= top - bottom - near else "unknown"

    @property
    def listed(self) -> Loop:
        """The loop, with a label that tells it from the others."""
        ends = f"open from {format_point(self.loop.points[-1])} to {format_point(self.loop.points[0])}"
        traits = [
            self.loop.label,
            {"open": ends, "hatch": "a HATCH's boundary", "points": "POINTs"}.get(self.kind),
        ]
        if not self.view.plane.is_xy:
            traits.append(f"in {self.view.plane.name.partition(':')[0]}")
        return replace(self.loop, label=", ".join(filter(None, traits)))

    def matches(self, other: "Candidate") -> bool:
        """Whether each lies within a gap's width of the other all round."""
        if self.view is not other.view or self.polygon.is_empty or other.polygon.is_empty:
            return False
        apart = max(abs(a - b) for a, b in zip(self.polygon.bounds, other.polygon.bounds, strict=True))
        return (
            apart <= GAP * self.size
            and self.wall.covers(other.polygon.exterior)
            and other.wall.covers(self.polygon.exterior)
        )

    def holds(self, stroke: Stroke) -> bool:
        """Whether the stroke is part of the outline, or is drawn over it."""
        points = (edge.at(share) for edge in stroke.edges for share in (0.1, 0.5, 0.9))
        return stroke in self.strokes or all(shapely.intersects_xy(self.wall, z.real, z.imag) for z in points)

    def follows(self, other: "Candidate") -> float:
        """How much of what is drawn of this outline lies along the other."""
        return float(self._path.intersection(other.wall).length) if self.view is other.view else 0.0

    def strays(self, other: "Candidate") -> float:
        """How much of it does not."""
        return float(self._path.length) - self.follows(other)

    @cached_property
    def _path(self) -> shapely.LineString:
        """Without the line that closes an open run."""
        if self.kind != "open":
            return self._rough
        path = shapely.LineString(shapely.get_coordinates(self.polygon)[:-1])
        return shapely.LineString(path.simplify(ROUGH_SAG * self.size, preserve_topology=False).coords)
