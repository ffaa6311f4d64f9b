"""Runs of straight edges and arcs in a plane, with points as complex numbers."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, Protocol

import numpy as np
import shapely
from numpy.typing import NDArray

from app.formats.readers.loops import Loop, along_edges
from app.formats.readers.messages import quoted

Points = NDArray[np.complex128]
Indices = NDArray[np.intp]
# What a stroke's layer or linetype says that it is.
Role = Literal["plain", "centre", "dimension"]

# Over the size of a section: gaps up to the first are bridged, and overshoots up to the second are trimmed.
GAP = 3e-3
OVERSHOOT = 0.04
# How far the chords that stand for an arc may stray from it, over the size of the whole.
SAG = 2e-5
# The same where the question is only what lies within a gap of what.
ROUGH_SAG = GAP / 4
# Two lines cut into chords may seem this far apart where they coincide.
COINCIDENT = 4 * SAG
_SHORTEST = 1e-30
_LEAST_BULGE = 1e-7
_MOST_CHORDS = 256
_CHORDS_A_LOOP = 10_000


class _OnALayer(Protocol):
    @property
    def layer(self) -> str: ...


class Edge(NamedTuple):
    start: complex
    end: complex
    bulge: float

    @property
    def sweep(self) -> float:
        return 4 * math.atan(self.bulge) if abs(self.bulge) > _LEAST_BULGE else 0.0

    @property
    def centre(self) -> complex:
        """Only of an edge that sweeps."""
        return (self.start + self.end) / 2 + (self.end - self.start) * 1j * (1 / self.bulge - self.bulge) / 4

    @property
    def length(self) -> float:
        half = self.sweep / 2
        return abs(self.end - self.start) * (half / math.sin(half) if half else 1.0)

    def at(self, share: float) -> complex:
        if not self.sweep:
            return self.start + share * (self.end - self.start)
        return self.centre + (self.start - self.centre) * cmath.exp(1j * self.sweep * share)

    def heading(self, share: float) -> complex:
        return cmath.exp(1j * (cmath.phase(self.end - self.start) + self.sweep * (share - 0.5)))

    def share(self, point: complex) -> float:
        """Where the point is nearest to the edge's line or circle: 0 at its start and 1 at its end."""
        if not self.sweep:
            return ((point - self.start) / (self.end - self.start)).real
        return (
            0.5 + cmath.phase((point - self.centre) * (self.at(0.5) - self.centre).conjugate()) / self.sweep
        )

    def distance(self, point: complex) -> float:
        return abs(point - self.at(min(max(self.share(point), 0.0), 1.0)))


@dataclass(frozen=True, eq=False)
class Stroke:
    """A run of edges, with one bulge an edge. A closed one ends on its first point."""

    points: list[complex]
    bulges: list[float]
    layer: str
    role: Role = "plain"
    hidden: bool = False
    # The least and the greatest distance from the plane that it was laid flat on.
    heights: tuple[float, float] = (0.0, 0.0)

    def reversed(self) -> "Stroke":
        return replace(self, points=self.points[::-1], bulges=[-bulge for bulge in self.bulges[::-1]])

    @property
    def fingerprint(self) -> complex:
        """A point that is the same for the stroke drawn twice, in either direction."""
        edges = zip(self.points, self.points[1:], self.bulges, strict=False)
        return sum((a + b - 1j * bulge * (b - a)) / 2 for a, b, bulge in edges) / len(self.bulges)

    @cached_property
    def edges(self) -> list[Edge]:
        """Those that have a length."""
        return [
            edge
            for edge in map(Edge, self.points, self.points[1:], self.bulges)
            if abs(edge.end - edge.start) > _SHORTEST
        ]

    @cached_property
    def corners(self) -> tuple[complex, complex]:
        """The lower left and the upper right of its vertices and of the middles of its arcs."""
        points = self.points + [edge.at(0.5) for edge in self.edges if edge.bulge]
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return complex(min(xs), min(ys)), complex(max(xs), max(ys))

    @cached_property
    def is_straight(self) -> bool:
        chord = abs(self.points[-1] - self.points[0])
        return sum(edge.length for edge in self.edges) <= chord * (1 + 1e-6)


def extent(points: Sequence[complex]) -> float:
    """The larger side of their bounding box."""
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return max(max(xs) - min(xs), max(ys) - min(ys))


def size_of(strokes: Iterable[Stroke]) -> float:
    return extent([corner for stroke in strokes for corner in stroke.corners])


def xy(points: Points) -> NDArray[np.float64]:
    return np.stack((points.real, points.imag), axis=-1)


def format_point(point: complex) -> str:
    """For a message. Adding 0 turns -0 into 0."""
    return f"({round(point.real, 9) + 0:.8g}, {round(point.imag, 9) + 0:.8g})"


def layers_of(strokes: Iterable[_OnALayer]) -> str:
    return "layer " + ", ".join(map(quoted, sorted({stroke.layer for stroke in strokes})[:5]))


def chord_counts(edges: Sequence[Edge], sag: float) -> Indices:
    """Into how many chords each edge is cut, to stay within `sag` of it."""
    start, end, bulge = np.array(edges, complex).reshape(-1, 3).T
    rise = np.abs(bulge * (end - start)) / 2
    return np.asarray(np.clip(np.ceil(np.sqrt(rise / sag)), 1, _MOST_CHORDS), np.intp)


def chords(edges: Sequence[Edge], counts: Indices) -> tuple[Points, Indices]:
    """The start of every chord, and the edge that it is part of."""
    owner = np.repeat(np.arange(len(edges)), counts)
    start, end, bulge = np.array(edges, complex).reshape(-1, 3)[owner].T
    share = (np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]) / counts[owner]
    return along_edges(start, end, bulge.real, share), owner


def polygon_of(loop: Loop) -> shapely.Polygon:
    """Empty if the loop is too short to be one, and not valid if it crosses itself."""
    ring = Stroke(loop.points + loop.points[:1], loop.bulges, "")
    if not ring.edges:
        return shapely.Polygon()
    counts = chord_counts(ring.edges, SAG * size_of([ring]))
    points = chords(ring.edges, np.minimum(counts, 2 + _CHORDS_A_LOOP // len(counts)))[0]
    return shapely.Polygon(xy(points) if len(points) > 2 else None)
