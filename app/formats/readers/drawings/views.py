"""Lay a drawing's shapes flat, on each plane that they are drawn in."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from app.formats.readers.drawings.limits import Limits
from app.formats.readers.drawings.strokes import Role, Stroke
from app.formats.readers.plane import FLAT, ROUNDING, Plane, Rows, fit_plane, plane_of

_MOST_PLANES = 8
_MOST_TRIALS = 12
# Sines of the angle to a plane: of an edge that lies in it, and of another estimate of the same plane.
_PARALLEL = 0.01
_LEANING = 0.2
# A bent shape tells its plane, where a straight one lies in many.
_BENT_VOTES = 4
# The cosine of 26°. Directions closer than that are alike: two such edges tell no plane.
_ALIKE = 0.9


@dataclass(frozen=True, eq=False)
class Shape:
    """A run of edges in space, or one point. Bulges turn anticlockwise about `normal`."""

    points: Rows
    bulges: list[float]
    normal: Rows | None
    layer: str
    role: Role
    hidden: bool
    # Which boundary of which hatch it is part of.
    hatch: int | None


@dataclass(frozen=True, eq=False)
class View:
    """What is drawn in one plane. `hatches` holds the strokes of each boundary of a hatch."""

    plane: Plane
    strokes: list[Stroke] = field(default_factory=list)
    hatches: dict[int, list[Stroke]] = field(default_factory=lambda: defaultdict(list))


def views_of(shapes: Sequence[Shape], limits: Limits) -> Iterator[View]:
    """The plane that holds most of the linework comes first, and takes the lines with a stray height too."""
    if shapes and all(_is_level(shape) for shape in shapes):
        yield _view(plane_of((0, 0, 1), shapes[0].points), shapes)
        return
    left = shapes = [shape for shape in shapes if np.ptp(shape.points, axis=0).any()]
    for number in range(_MOST_PLANES):
        if not left:
            return
        if number:
            limits.off_plane.spend(len(left))
        normal = _commonest_normal(left)
        members = [shape for shape in shapes if _lies_in(shape, normal, strays=number == 0)]
        taken = set(members)
        if taken.isdisjoint(left):
            return
        yield _view(plane_of(normal, np.vstack([shape.points for shape in members])), members)
        # A straight line that was flattened may yet belong to another plane.
        left = [s for s in left if s not in taken or (len(s.points) == 2 and not _lies_in(s, normal))]


def _is_level(shape: Shape) -> bool:
    width, depth, height = np.ptp(shape.points, axis=0)
    return bool(height <= ROUNDING * max(width, depth) + 1e-9) and _faces(shape, np.eye(3)[2])


def _faces(shape: Shape, normal: Rows) -> bool:
    """Whether the shape's arcs, if it has any, are still arcs when seen along the normal."""
    if shape.normal is None or not any(shape.bulges):
        return True
    return bool(np.linalg.norm(np.cross(shape.normal, normal)) <= 2 * FLAT)


def _lies_in(shape: Shape, normal: Rows, strays: bool = False) -> bool:
    """With `strays`, so does any straight line, and a shape with no plane of its own or a like one."""
    if strays and len(shape.points) == 2 and not shape.bulges[0]:
        return True
    if not _faces(shape, normal):
        return False
    if np.ptp(shape.points @ normal) <= 2 * FLAT * np.ptp(shape.points, axis=0).max():
        return True
    if not strays:
        return False
    own = fit_plane(shape.points)
    is_near = abs(float(own.normal @ normal)) > _ALIKE
    return own.departure(shape.points) > FLAT or is_near


def _commonest_normal(shapes: Sequence[Shape]) -> Rows:
    """The normal that most edges are square to, or the least-squares one if noise hides that."""
    edges = [_edges(shape) for shape in shapes]
    lengths = [np.linalg.norm(own, axis=1) for own in edges]
    votes = np.concatenate([own / own.sum() * (_BENT_VOTES if len(own) > 1 else 1) for own in lengths])
    headings = np.vstack(edges) / np.concatenate(lengths)[:, None]

    def share(normal: Rows) -> float:
        return round(float(votes[np.abs(headings @ normal) <= _PARALLEL].sum() / votes.sum()), 9)

    points = np.vstack([shape.points for shape in shapes])
    whole = fit_plane(points)
    best = max([*np.eye(3)[::-1], whole.normal, *_normals_of_pairs(headings, votes)], key=share)
    agrees = abs(best @ whole.normal) > math.sqrt(1 - _LEANING**2) and share(best) > 0.5
    has_arcs = any(any(shape.bulges) for shape in shapes)
    return best if agrees or has_arcs or whole.departure(points) > FLAT else whole.normal


def _normals_of_pairs(headings: Rows, votes: Rows) -> list[Rows]:
    """Of the planes that pairs of edges span, among a few that are picked in proportion to their votes."""
    picked = headings[np.searchsorted(np.cumsum(votes), np.linspace(0, votes.sum(), _MOST_TRIALS + 1)[:-1])]
    pairs = [(a, b) for n, a in enumerate(picked) for b in picked[:n] if abs(a @ b) < _ALIKE]
    return [fit_plane([(0, 0, 0), a, b]).normal for a, b in pairs]


def _edges(shape: Shape) -> Rows:
    """The shape's chords, and for each arc the chord turned square to itself."""
    edges = np.diff(shape.points, axis=0)
    if shape.normal is not None:
        edges = np.vstack((edges, np.cross(edges[np.array(shape.bulges) != 0], shape.normal)))
    return np.asarray(edges[np.linalg.norm(edges, axis=1) > 0])


def _view(plane: Plane, shapes: Sequence[Shape]) -> View:
    view, normal = View(plane), plane.normal
    space = np.vstack([shape.points for shape in shapes])
    flat = np.ascontiguousarray(plane.project(space)).view(np.complex128)[:, 0].tolist()
    heights = plane.heights(space).tolist()
    first = 0
    for shape in shapes:
        own = slice(first, first := first + len(shape.points))
        # A mirrored entity is drawn from behind, where arcs turn the other way.
        turn = 1.0 if shape.normal is None else math.copysign(1, float(shape.normal @ normal))
        bulges = [turn * bulge for bulge in shape.bulges]
        span = min(heights[own]), max(heights[own])
        stroke = Stroke(flat[own], bulges, shape.layer, shape.role, shape.hidden, span)
        (view.strokes if shape.hatch is None else view.hatches[shape.hatch]).append(stroke)
    return view
