"""The outer edges of what linework encloses.

Shapely cuts the chords at every crossing and finds the faces. Each ring is then traced back onto the edges
that its chords stand for, so arcs stay exact, and its corners are put where those edges meet.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from app.formats.readers.drawings.network import SHORT_STROKE, Geometries, Network
from app.formats.readers.drawings.strokes import (
    COINCIDENT,
    GAP,
    OVERSHOOT,
    SAG,
    Edge,
    Indices,
    Points,
    Stroke,
    layers_of,
    xy,
)
from app.formats.readers.loops import Loop
from solver.arrays import Flags

# Over the size: far below any detail, and far above rounding.
_HAIR = 1e-7
# Edges that meet at a smaller sine have no well-placed crossing.
_LEAST_CROSSING = 0.05
_MOST_RINGS = 20
_NEWTON_STEPS = 4
# A closed triangle round 0, with no level or upright side.
_TRIANGLE = np.exp(1j * np.radians([7, 127, 247, 7]))


@dataclass(frozen=True)
class Traced:
    """`gaps` are the stretches of the loop that no stroke draws."""

    loop: Loop
    strokes: frozenset[Stroke]
    gaps: tuple[tuple[complex, complex], ...] = ()


@dataclass
class _Piece:
    """The part of an edge that a ring follows."""

    edge: Edge
    stroke: Stroke
    start: complex
    end: complex


def outer_edges(network: Network) -> Iterator[Traced]:
    network.count_crossings()
    noded = shapely.union_all(np.concatenate((network.lines, _bridges(network))))
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    for region in sorted(_regions(faces, network.reach), key=lambda region: -region.area)[:_MOST_RINGS]:
        ring = shapely.get_coordinates(shapely.orient_polygons(region).exterior)
        if len(pieces := _without_stubs(_pieces(ring[:, 0] + 1j * ring[:, 1], network), network.reach)) > 1:
            yield _traced(pieces, network)


def _regions(faces: Geometries, reach: float) -> Geometries:
    """The faces, merged where they adjoin."""
    # Slivers lie between lines drawn twice. Inside they hold a figure together, and outside they are spikes.
    thin = _are_slivers(faces, reach)
    if thin.all():
        return faces[:0]
    solid = shapely.union_all(faces[~thin])
    shapely.prepare(solid)
    corners, sliver = shapely.get_coordinates(faces[thin], return_index=True)
    spikes = sliver[~shapely.dwithin(solid, shapely.points(corners), 2 * reach)]
    regions = shapely.get_parts(shapely.union_all([solid, *np.delete(faces[thin], spikes)]))
    return regions[~_are_slivers(regions, reach)]


def _are_slivers(faces: Geometries, reach: float) -> Flags:
    """A strip's area is half its perimeter times its width."""
    return np.asarray(shapely.area(faces) < shapely.length(faces) * reach / 2)


def _contacts(network: Network) -> tuple[Indices, Indices]:
    """Pairs of an end and another stroke within its reach."""
    points = np.asarray(shapely.points(xy(network.ends)))
    end, stroke = network.near(points, shapely.STRtree(network.lines), network.reach)
    # In a row of short strokes, each is within reach of many that it need not be tied to.
    met = np.bincount(network.nodes)[network.nodes] > 1
    short = network.lengths < SHORT_STROKE * network.reach
    meets = (network.nodes.reshape(-1, 2)[stroke] == network.nodes[end, None]).any(axis=1)
    wanted = (end // 2 != stroke) & (meets | ~met[end] | ~short[stroke])
    network.limits.contacts.spend(int(wanted.sum()))
    return end[wanted], stroke[wanted]


def _bridges(network: Network) -> Geometries:
    """A line from each end to every other stroke within reach, and to its own far end if that is."""
    ends, (end, stroke) = network.ends, _contacts(network)
    shortest = shapely.shortest_line(shapely.points(xy(ends[end])), network.lines[stroke])
    feet = shapely.get_coordinates(shortest)[1::2] @ [1, 1j]
    # A foot between a stroke's ends may miss it by rounding, so a tiny triangle is drawn round it.
    exact = (feet == ends[2 * stroke]) | (feet == ends[2 * stroke + 1])
    corners = feet[~exact, None] + _HAIR * network.size * _TRIANGLE
    closing = np.abs(ends[::2] - ends[1::2]) <= network.reach
    ties = np.vstack((np.column_stack((ends[end], feet))[exact], ends.reshape(-1, 2)[closing]))
    hooks = np.column_stack((ends[end][~exact], corners))
    return np.concatenate([shapely.linestrings(xy(rows)) for rows in (ties[ties[:, 0] != ties[:, 1]], hooks)])


def _pieces(ring: Points, network: Network) -> list[_Piece]:
    """The ring's steps, each on its nearest edge, and joined while they keep to one edge or to its twin."""
    ring = np.roll(ring[:-1], -int(np.abs(np.diff(ring)).argmax()))
    following = np.roll(ring, -1)
    middles = shapely.points(xy((ring + following) / 2))
    step, chord = network.chords.query_nearest(middles, SAG * network.size, all_matches=False)
    alike = COINCIDENT * network.size

    def continues(piece: _Piece, later: _Piece) -> bool:
        points = (later.start, later.end, later.edge.at(later.edge.share((later.start + later.end) / 2)))
        return later.edge is piece.edge or (
            later.stroke is not piece.stroke and all(piece.edge.distance(point) <= alike for point in points)
        )

    steps: list[_Piece] = []
    rows = zip(
        network.edge_of[chord],
        network.stroke_of[chord],
        ring[step].tolist(),
        following[step].tolist(),
        strict=True,
    )
    for edge, stroke, start, end in rows:
        _extend(steps, _Piece(network.edges[edge], network.strokes[stroke], start, end), continues)
    return steps


def _without_stubs(steps: list[_Piece], reach: float) -> list[_Piece]:
    """A short bit of a long edge is left where a line crosses the wall at a gap."""
    pieces: list[_Piece] = []
    for piece in steps:
        span = abs(piece.edge.share(piece.end) - piece.edge.share(piece.start))
        if span > 0.5 or span * piece.edge.length > reach:
            _extend(pieces, piece, lambda piece, later: later.edge is piece.edge)
    if len(pieces) > 1 and pieces[0].edge is pieces[-1].edge:
        pieces[0].start = pieces.pop().start
    return pieces


def _extend(pieces: list[_Piece], later: _Piece, continues: Callable[[_Piece, _Piece], bool]) -> None:
    if pieces and continues(pieces[-1], later):
        pieces[-1].end = later.end
    else:
        pieces.append(later)


def _traced(pieces: list[_Piece], network: Network) -> Traced:
    joints = list(zip(pieces[-1:] + pieces[:-1], pieces, strict=True))
    corners = [_corner(before, after, network.size) for before, after in joints]
    bulges = []
    for piece, start, end in zip(pieces, corners, corners[1:] + corners[:1], strict=True):
        edge = piece.edge
        bulges.append(math.tan((edge.share(end) - edge.share(start)) * edge.sweep / 4) + 0.0)
    gaps = tuple((a.end, b.start) for a, b in joints if abs(a.end - b.start) > COINCIDENT * network.size)
    strokes = frozenset(piece.stroke for piece in pieces)
    return Traced(Loop(corners, bulges, layers_of(strokes)), strokes, gaps)


def _corner(before: _Piece, after: _Piece, size: float) -> complex:
    """Where two edges meet, or would if they went on."""
    one, other, middle = before.edge, after.edge, (before.end + after.start) / 2
    reach = GAP * size
    own, others = (min(edge.start, edge.end, key=lambda end: abs(end - middle)) for edge in (one, other))
    if abs(own - others) <= _HAIR * reach and abs(own - middle) <= reach:
        return own
    for end, edge, onto in ((own, one, other), (others, other, one)):
        if abs(end - middle) <= OVERSHOOT * size and _is_tangent(edge, end, onto, size):
            return end
    if (point := _crossing(one, other, middle)) is not None and abs(point - middle) <= 2 * reach:
        return point
    # Edges that run into each other. A straight one can be stretched, so an arc keeps its end.
    ends = (own, others) if one.sweep else (others, own)
    return next((end for end in ends if abs(end - middle) <= reach), middle)


def _is_tangent(arc: Edge, end: complex, line: Edge, size: float) -> bool:
    """Whether the arc leaves the straight line smoothly at this end, though the line may run on."""
    if not arc.sweep or line.sweep or line.distance(end) > SAG * size:
        return False
    return abs((arc.heading(arc.share(end)) / line.heading(line.share(end))).imag) < _LEAST_CROSSING


def _crossing(one: Edge, other: Edge, point: complex) -> complex | None:
    """By Newton's method from a point near it: cross the two tangents. None if they are nearly parallel."""
    for _ in range(_NEWTON_STEPS):
        here, there = one.share(point), other.share(point)
        heading, across = one.heading(here), other.heading(there).conjugate()
        if abs(sine := (heading * across).imag) < _LEAST_CROSSING:
            return None
        point = one.at(here) + heading * ((other.at(there) - one.at(here)) * across).imag / sine
    return point
