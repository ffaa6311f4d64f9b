"""Rough questions about lists of points: whether they are whole outlines, and how they lie to each other."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
import shapely

from app.formats.readers.plane import fit_plane
from app.formats.readers.tables.body import Body
from app.formats.readers.tables.layout import Form
from solver.arrays import Indices, Reals

FEWEST_POINTS = 3
_MOST_COMPARED = 8
# A list is closed if its ends are nearer than this share of its length.
_CLOSED = 0.25
# Sections are alike if a typical one covers this share of the largest.
_ALIKE = 0.6


def hull_of(points: Reals) -> shapely.geometry.base.BaseGeometry:
    return shapely.LineString(np.concatenate((points, points[:1]))).convex_hull


def lopsidedness(hull: shapely.geometry.base.BaseGeometry) -> float:
    """The share of a hull that its mirror image about its upright middle line does not cover."""
    left, _, right, _ = hull.bounds
    mirrored = shapely.transform(hull, lambda rows: rows * [-1, 1] + [left + right, 0])
    return float(1 - hull.intersection(mirrored).area / hull.area) if hull.area else 0.0


def sketches(body: Body, parts: Sequence[Indices]) -> list[Reals]:
    """The readable points of the first few parts, in one plane, near enough to compare their shapes."""
    readable = (values[np.isfinite(values).all(axis=1)] for values in map(body.values.__getitem__, parts))
    rows = list(islice((values for values in readable if len(values) >= FEWEST_POINTS), _MOST_COMPARED))
    if rows and body.layout.form is Form.SPACE:
        return list(map(fit_plane(max(rows, key=len)).project, rows))
    if rows and body.layout.form is Form.POLAR:
        # The angles' unit is not known yet, so their range is taken for a full turn.
        radian = (float(np.ptp(np.concatenate(rows)[:, 0])) or 1.0) / (2 * np.pi)
        return [r[:, 1:] * np.c_[np.cos(r[:, 0] / radian), np.sin(r[:, 0] / radian)] for r in rows]
    return [values[:, :2] for values in rows]


def rough_size(body: Body, indices: Indices) -> float:
    """Of a section among these rows, however far the drive runs."""
    values, form = body.values[indices], body.layout.form
    values = values[np.isfinite(values).all(axis=1)]
    if not len(values):
        return 0.0
    if form is Form.POLAR:
        return 2 * float(np.median(values[:, 1]))
    return float(np.ptp(values[:, 2] if form is Form.SPACE else values[:, :2], axis=0).min())


def is_closed(points: Reals) -> bool:
    length = np.hypot(*np.diff(points, axis=0).T).sum()
    return bool(np.hypot(*(points[-1] - points[0])) < _CLOSED * length)


def is_in_order(points: Reals) -> bool:
    return shapely.LineString(points).is_simple


def is_one_ring(points: Reals) -> bool:
    return is_in_order(np.concatenate((points, points[:1])))


def overlaps(lists: Sequence[Reals]) -> list[float]:
    """How much of the largest hull each of the others covers."""
    *others, largest = sorted(map(hull_of, lists), key=lambda hull: hull.area)
    return [largest.intersection(hull).area / largest.area if hull.area else 0.0 for hull in others]


def all_alike(lists: Sequence[Reals]) -> bool:
    """Whether they cover much the same ground, as the sections of one drive do."""
    return len(lists) > 1 and float(np.median(overlaps(lists))) >= _ALIKE
