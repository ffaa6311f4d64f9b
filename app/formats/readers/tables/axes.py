"""Warnings that the two columns which were read as x and y may be something else."""

import numpy as np

from app.formats.readers.messages import warning
from app.formats.readers.model import Fields
from app.formats.readers.tables.headers import COORDINATES, Column
from app.formats.readers.tables.shapes import FEWEST_POINTS, hull_of, lopsidedness
from app.formats.readers.tables.vocabulary import Role
from cavitymap.models.messages import setting
from cavitymap.models.reading import ReadOptions
from solver import Note
from solver.arrays import Reals

# What angles span, from about half a turn to a whole one: in degrees or gons, and in radians.
_SPANS_OF_ANGLES = ((170, 400), (5.5, 6.29))
_FEWEST_IN_A_CURVE = 8
_MOST_COMPARED = 300
# A hull is symmetric while its mirror image misses less of it than this, as a survey's may.
_SYMMETRIC = 0.015
# It is plainly not if it misses this much, and this many times what it misses about the other axis.
_LOPSIDED, _CLEARLY_MORE = 0.015, 4
# Over the width: the ends of half a profile are this near to its axis.
_ON_THE_AXIS = 0.01


def doubt_axes(points: Reals, x: Column, y: Column, options: ReadOptions, fields: Fields) -> list[Note]:
    """At most one warning. Naming a column, or saying that the points are a half, settles the doubt."""
    if options.x_column or options.y_column or fields.get("half") or len(points) < FEWEST_POINTS:
        return []
    confirm = " If they are right as they are, " + setting("x_column", str(x.place + 1)) + "."
    if x.role not in COORDINATES and _look_like_angles(points):
        message = (
            f"The numbers in {x} look like angles, but were read as x. "
            'If this is a polar profile, head the columns "angle" and "distance".'
        )
        return [warning("looks_polar", message + confirm)]
    if y.role not in (Role.UP, Role.DEPTH) and _look_like_widths(points, x):
        message = (
            f"The numbers in {x} and {y} may be heights and widths, as in a SWMM shape curve, but were "
            'read as x and y. If so, head the columns "height" and "width".'
        )
        return [warning("looks_like_widths", message + confirm)]
    if _lie_on_their_side(points):
        message = (
            "The section is symmetric only about a level axis, so x and y may be swapped. "
            f"If {y} is the horizontal one, " + setting("x_column", str(y.place + 1)) + "."
        )
        return [warning("axes_swapped", message + confirm)]
    return []


def _look_like_angles(points: Reals) -> bool:
    """A polar profile reads as a long sliver whose x only ever grows."""
    x, y = points.T
    one_way = abs(np.sign(np.diff(x)).sum()) == len(x) - 1
    spans_a_turn = any(least <= np.ptp(x) <= most for least, most in _SPANS_OF_ANGLES)
    return bool(len(x) >= _FEWEST_IN_A_CURVE and y.min() > 0 and one_way and spans_a_turn)


def _look_like_widths(points: Reals, column: Column) -> bool:
    """Widths by height read as an arch that starts at x = 0, and leans unless the section is round."""
    x, y = points.T
    if len(x) < _FEWEST_IN_A_CURVE or x[0] != 0 or (np.diff(x) <= 0).any() or y.min() < 0 or y[-1] != 0:
        return False
    has_swmm_header = column.words == ["x", "value"]
    return has_swmm_header or bool(y[0] == 0 and lopsidedness(hull_of(points)) > _LOPSIDED)


def _lie_on_their_side(points: Reals) -> bool:
    # Half of an ellipse or of a box has the same symmetry, and runs from its axis to its axis.
    x, near = points[:, 0], _ON_THE_AXIS * np.ptp(points[:, 0])
    if min(abs(x.min()), abs(x.max())) <= near and max(abs(x[0]), abs(x[-1])) <= near:
        return False
    points = points[:: len(points) // _MOST_COMPARED + 1]
    upright = lopsidedness(hull_of(points))
    return upright > _LOPSIDED and lopsidedness(hull_of(points[:, ::-1])) < min(
        _SYMMETRIC, upright / _CLEARLY_MORE
    )
