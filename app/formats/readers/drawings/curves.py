"""Ellipses and splines as short straight edges."""

import math
from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np
from ezdxf.entities import Ellipse, Spline
from ezdxf.math import Vec3

from app.formats.readers.drawings.limits import Allowance
from app.formats.readers.plane import Rows
from solver.outline.listing import LARGEST_COORDINATE

STEPS_A_SPAN = 16
VERTICES_AN_ELLIPSE = 1024
# How far the edges may stray from their curve, over its size.
_FLATNESS = 2e-6
# ezdxf interpolates with a full matrix.
_MOST_DENSE_FIT_POINTS = 500
_HIGHEST_DEGREE = 11
# In radians: a file's rounding of two parameters a full turn apart.
_FULL_TURN_SLACK = 1e-4


def trace(entity: Ellipse | Spline, allowance: Allowance) -> Rows:
    """Points along the curve: by ezdxf, except for the splines that it gets wrong or is slow at."""
    if isinstance(entity, Ellipse):
        if -1e-9 < abs(entity.dxf.end_param - entity.dxf.start_param) - math.tau < _FULL_TURN_SLACK:
            entity.dxf.start_param, entity.dxf.end_param = 0.0, math.tau
    elif entity.control_point_count():
        degree, knots = entity.dxf.degree, np.array(entity.knots)
        if not 0 < degree <= _HIGHEST_DEGREE:
            raise ValueError(f"a spline has degree {degree}")
        if len(knots) and (np.ptp(knots[: degree + 1]) or np.ptp(knots[-degree - 1 :])):
            return _unclamped(entity, allowance)
    elif entity.fit_point_count():
        points = np.array(entity.fit_points, float)
        # Tangents at a repeated first point already say how the curve closes.
        closes = entity.closed and not (
            entity.dxf.hasattr("start_tangent") and (points[0] == points[-1]).all()
        )
        if closes or len(points) > _MOST_DENSE_FIT_POINTS:
            return _through(points, closes, allowance)
    else:
        return np.empty((0, 3))
    return _flattened(entity.construction_tool(), allowance)


def _flattened(tool: Any, allowance: Allowance) -> Rows:
    def within(distance: float) -> Rows:
        points: list[Vec3] = list(islice(tool.flattening(distance, STEPS_A_SPAN), allowance.left + 1))
        if len(points) > allowance.left:
            allowance.spend(len(points))
        return np.array([point.xyz for point in points]).reshape(-1, 3)

    # A first, coarse pass gives the size that the flatness is a share of.
    points = within(math.inf)
    if len(points) and 0 < (size := np.ptp(points, axis=0).max()) < LARGEST_COORDINATE:
        points = within(_FLATNESS * size)
    allowance.spend(len(points))
    return points


def _unclamped(spline: Spline, allowance: Allowance) -> Rows:
    """A periodic spline, which lives only between its inner knots."""
    from scipy.interpolate import BSpline

    degree, knots = spline.dxf.degree, np.array(spline.knots)
    points = np.array(spline.control_points, float)
    weights = np.array(spline.weights if len(spline.weights) else np.ones(len(points)))[:, None]
    controls = np.hstack((points * weights, weights))
    curve = BSpline(knots, controls, degree)

    def at(parameters: Rows) -> Rows:
        values = np.asarray(curve(parameters), np.float64)
        return values[:, :3] / values[:, 3:]

    return _sampled(at, np.unique(knots[degree : len(controls) + 1]), allowance)


def _through(points: Rows, closed: bool, allowance: Allowance) -> Rows:
    """The cubic through fit points, by chord length as in CAD."""
    from scipy.interpolate import CubicSpline

    if closed:
        points = np.vstack((points, points[:1]))
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    distinct = chords > 1e-9 * chords.sum()
    points = np.vstack((points[:-1][distinct], points[-1:]))
    knots = np.append(0, np.cumsum(chords[distinct]))
    if closed:
        points[-1] = points[0]
    return _sampled(CubicSpline(knots, points, bc_type="periodic" if closed else "natural"), knots, allowance)


def _sampled(at: Callable[[Rows], Any], knots: Rows, allowance: Allowance) -> Rows:
    """Halve every step whose middle strays from its chord."""
    spans = len(knots) - 1
    steps = np.interp(np.arange(2 * spans + 1) / 2, np.arange(spans + 1), knots)
    allowance.spend(len(steps))
    while True:
        points, middles = at(steps), (steps[:-1] + steps[1:]) / 2
        stray = np.linalg.norm(at(middles) - (points[:-1] + points[1:]) / 2, axis=1)
        coarse = stray > _FLATNESS * np.ptp(points, axis=0).max()
        if not coarse.any():
            return np.asarray(points)
        allowance.spend(int(coarse.sum()))
        steps = np.sort(np.append(steps, middles[coarse]))
