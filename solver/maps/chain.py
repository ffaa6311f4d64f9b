"""Closed chains of cubic pieces, with a fast search for the nearest point.

Straight edges, splines, arcs and the mapped wall all become such chains, so one search serves them all.
Piece i is a + b·t + c·t² + d·t³ for 0 ≤ t ≤ 1, and row i of `pieces` holds (a, b, c, d). A place on a
chain is a piece number plus t, and a station is an arc length.
"""

from functools import cached_property

import numpy as np

from solver.arrays import Points, Reals
from solver.jit import VECTOR_MATH, kernel

# Five Gauss points on [−1, 1] integrate a cubic piece's first moment exactly.
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(5)
# Newton's method for the nearest t on a piece stops after this many steps, or at a step this short.
_NEWTON_STEPS, _CONVERGED_STEP = 6, 1e-6
# The second derivative of the squared distance vanishes at a centre of curvature. Keeping it above this
# fraction of the squared speed keeps Newton's step short there.
_MIN_HESSIAN = 0.25


class Chain:
    """A closed curve, in whatever frame its pieces are given.

    `knots` holds the arc length at the start of each piece, and then the whole length. `left`, `right`,
    `bottom` and `top` are its bounding box.
    """

    def __init__(self, pieces: Points) -> None:
        self.pieces = pieces
        self.knots, self._boxes = _index(pieces)
        self.length = float(self.knots[-1])
        self.left, self.right, self.bottom, self.top = self._boxes[1].tolist()

    @classmethod
    def through(cls, corners: Points) -> "Chain":
        """The polygon with these corners."""
        return cls(_edges(np.ascontiguousarray(corners, np.complex128)))

    @property
    def area(self) -> float:
        return self._moments[0]

    @property
    def centroid(self) -> complex:
        return self._moments[1]

    @cached_property
    def _moments(self) -> tuple[float, complex]:
        return _area_and_centroid(self.pieces, _GAUSS_NODES, _GAUSS_WEIGHTS)

    def at(self, arc_lengths: Reals) -> Points:
        """The points at these arc lengths, which wrap round the curve."""
        return _points_at(self.pieces, self.knots, np.ascontiguousarray(arc_lengths, np.float64))

    def nearest(self, points: Points, near_enough: float = 0.0) -> tuple[Reals, Reals]:
        """For each point, the nearest place on the chain and the distance to it.

        The search for a point ends at any place within `near_enough` of it. It is quickest when each point is
        near the last.
        """
        return _nearest(self.pieces, self._boxes, np.ascontiguousarray(points), near_enough)

    def beyond_its_box(self, points: Points) -> Reals:
        """How far each point lies outside the bounding box, across or up. It is no nearer to the chain."""
        x, y = points.real, points.imag
        across, up = np.maximum(x - self.right, self.left - x), np.maximum(y - self.top, self.bottom - y)
        return np.asarray(np.maximum(across, up))

    def arc_length(self, places: Reals) -> Reals:
        """The arc length at each place, such as those that `nearest` gives."""
        return _arc_lengths(self.knots, np.ascontiguousarray(places, np.float64))

    def bend(self, stations: Reals, chord: float) -> Reals:
        """The anticlockwise turn at each station, in radians, between chords spanning `chord` each way."""
        here = self.at(stations)
        return np.angle((self.at(stations + chord) - here) * (here - self.at(stations - chord)).conj())


@kernel
def _edges(corners: Points) -> Points:
    pieces = np.zeros((len(corners), 4), np.complex128)
    for i in range(len(corners)):
        pieces[i - 1, 0], pieces[i - 1, 1] = corners[i - 1], corners[i] - corners[i - 1]
    return pieces


@kernel
def _extent(a: float, b: float, c: float, d: float) -> tuple[float, float]:
    """The range of a real cubic over [0, 1]."""
    low, high = min(a, a + b + c + d), max(a, a + b + c + d)
    discriminant = c * c - 3 * b * d
    if discriminant > 0:
        q = -(c + np.copysign(np.sqrt(discriminant), c))
        for t in (q / (3 * d), b / q):
            if 0 < t < 1:
                value = a + t * (b + t * (c + t * d))
                low, high = min(low, value), max(high, value)
    return low, high


@kernel
def _speed(slope: complex) -> float:
    return float(np.sqrt(_dot(slope, slope)))


@kernel
def _index(pieces: Points) -> tuple[Reals, Reals]:
    """Arc lengths by Simpson's rule, and a binary heap of bounding boxes whose leaves are the pieces.

    A box is (left, right, bottom, top). Box 1 holds all, and box i holds boxes 2i and 2i + 1.
    """
    count, leaves = len(pieces), 1
    while leaves < count:
        leaves *= 2
    knots, boxes = np.zeros(count + 1), np.empty((2 * leaves, 4))
    for i in range(count):
        a, b, c, d = pieces[i, 0], pieces[i, 1], pieces[i, 2], pieces[i, 3]
        if c == 0 and d == 0:
            length, end = _speed(b), a + b
            left, right = min(a.real, end.real), max(a.real, end.real)
            bottom, top = min(a.imag, end.imag), max(a.imag, end.imag)
        else:
            length = (_speed(b) + 4 * _speed(b + c + 0.75 * d) + _speed(b + 2 * c + 3 * d)) / 6
            left, right = _extent(a.real, b.real, c.real, d.real)
            bottom, top = _extent(a.imag, b.imag, c.imag, d.imag)
        knots[i + 1], leaf = knots[i] + length, leaves + i
        boxes[leaf, 0], boxes[leaf, 1], boxes[leaf, 2], boxes[leaf, 3] = left, right, bottom, top
    for node in range(leaves + count, 2 * leaves):
        boxes[node, 0], boxes[node, 1], boxes[node, 2], boxes[node, 3] = np.inf, -np.inf, np.inf, -np.inf
    for node in range(leaves - 1, 0, -1):
        for side in (0, 2):
            boxes[node, side] = min(boxes[2 * node, side], boxes[2 * node + 1, side])
            boxes[node, side + 1] = max(boxes[2 * node, side + 1], boxes[2 * node + 1, side + 1])
    return knots, boxes


@kernel
def _area_and_centroid(pieces: Points, places: Reals, weights: Reals) -> tuple[float, complex]:
    """Sum the thin triangles that join the curve to its first point."""
    apex, area, moment = pieces[0, 0], 0.0, 0j
    for i in range(len(pieces)):
        a, b, c, d = pieces[i, 0] - apex, pieces[i, 1], pieces[i, 2], pieces[i, 3]
        for j in range(len(places)):
            t = (places[j] + 1) / 2
            point = a + t * (b + t * (c + t * d))
            triangle = weights[j] / 4 * (point.conjugate() * (b + t * (2 * c + 3 * t * d))).imag
            area, moment = area + triangle, moment + triangle * 2 / 3 * point
    return area, apex + moment / area


@kernel
def _arc_lengths(knots: Reals, places: Reals) -> Reals:
    lengths = np.empty_like(places)
    for j, place in enumerate(places):
        i = min(max(int(place), 0), len(knots) - 2)
        lengths[j] = knots[i] + (place - i) * (knots[i + 1] - knots[i])
    return lengths


@kernel
def _points_at(pieces: Points, knots: Reals, arc_lengths: Reals) -> Points:
    points, i = np.empty(len(arc_lengths), np.complex128), 0
    for j in range(len(points)):
        s = arc_lengths[j]
        if not 0 <= s < knots[-1]:
            s %= knots[-1]
        # Arc lengths mostly come in order, so the last piece and the next are tried before bisection.
        if i + 1 < len(pieces) and s >= knots[i + 1]:
            i += 1
        if not knots[i] <= s < knots[i + 1]:
            i, beyond = 0, len(pieces)
            while beyond - i > 1:
                middle = (i + beyond) // 2
                i, beyond = (middle, beyond) if knots[middle] <= s else (i, middle)
        t = (s - knots[i]) / (knots[i + 1] - knots[i])
        points[j] = pieces[i, 0] + t * (pieces[i, 1] + t * (pieces[i, 2] + t * pieces[i, 3]))
    return points


@kernel(fastmath=VECTOR_MATH)
def _dot(u: complex, v: complex) -> float:
    return u.real * v.real + u.imag * v.imag


@kernel(fastmath=VECTOR_MATH)
def _nearest_on_piece(a: complex, b: complex, c: complex, d: complex) -> tuple[float, float]:
    """The t nearest to the origin on a gently curved piece, and the squared distance."""
    chord = b + c + d
    t = min(max(-_dot(a, chord) / (_dot(chord, chord) + 1e-300), 0.0), 1.0)
    offset = a + t * (b + t * (c + t * d))
    if c != 0 or d != 0:
        for _ in range(_NEWTON_STEPS):
            slope = b + t * (2 * c + 3 * t * d)
            speed = _dot(slope, slope) + 1e-300
            hessian = max(speed + _dot(offset, 2 * c + 6 * t * d), _MIN_HESSIAN * speed)
            before, t = t, min(max(t - _dot(offset, slope) / hessian, 0.0), 1.0)
            offset = a + t * (b + t * (c + t * d))
            if abs(t - before) < _CONVERGED_STEP:
                break
    return t, _dot(offset, offset)


@kernel(inline="always")
def _squared_distance_to_box(boxes: Reals, node: int, point: complex) -> float:
    dx = max(max(boxes[node, 0] - point.real, point.real - boxes[node, 1]), 0.0)
    dy = max(max(boxes[node, 2] - point.imag, point.imag - boxes[node, 3]), 0.0)
    return float(dx * dx + dy * dy)


@kernel
def _nearest(pieces: Points, boxes: Reals, points: Points, near_enough: float) -> tuple[Reals, Reals]:
    """Start at the last point's piece and climb the heap, searching each sibling that might hold a nearer."""
    leaves = len(boxes) // 2
    places, distances = np.empty(len(points)), np.empty(len(points))
    stack, piece = np.empty(64, np.int64), 0
    for j in range(len(points)):
        p, ancestor = points[j], leaves + piece
        best_t, best = _nearest_on_piece(
            pieces[piece, 0] - p, pieces[piece, 1], pieces[piece, 2], pieces[piece, 3]
        )
        while ancestor > 1 and best > near_enough**2:
            node, ancestor, depth = ancestor ^ 1, ancestor >> 1, 0
            gap = _squared_distance_to_box(boxes, node, p)
            # The search goes depth first into the closer box of two, and the other waits on the stack.
            while gap < best or depth:
                if gap < best and node < leaves:
                    left = _squared_distance_to_box(boxes, 2 * node, p)
                    right = _squared_distance_to_box(boxes, 2 * node + 1, p)
                    node, gap = 2 * node + (right < left), min(left, right)
                    stack[depth] = node ^ 1
                    depth += max(left, right) < best
                    continue
                if gap < best:
                    i = node - leaves
                    t, squared = _nearest_on_piece(pieces[i, 0] - p, pieces[i, 1], pieces[i, 2], pieces[i, 3])
                    if squared < best:
                        best, best_t, piece = squared, t, i
                if not depth:
                    break
                depth -= 1
                node = stack[depth]
                gap = _squared_distance_to_box(boxes, node, p)
        places[j], distances[j] = piece + best_t, np.sqrt(best)
    return places, distances
