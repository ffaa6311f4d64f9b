"""Levenberg–Marquardt on the paper's penalty (Eq. 8)."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Points, Reals
from solver.direct.gauss_newton import Linearised
from solver.maps.conformality import is_conformal
from solver.maps.series import Series
from solver.run import Run

_MAX_STEPS = 100
# Damping is multiplied by the factor after a step that fails, and divided by it after one that succeeds.
_LEAST_DAMPING, _FIRST_DAMPING, _DAMPING_FACTOR = 1e-12, 1e-3, 8
# Beyond this the descent is given up. One that refuses loops gives up sooner.
_MOST_DAMPING, _MOST_CONFORMAL_DAMPING = 1e8, 1e2
# Of the sum of squares.
_SMALLEST_GAIN = 1e-10
# The rounding error of a residual, over the size or the depth.
_ROUNDING = 4e-16


class Refined(NamedTuple):
    series: Series
    theta: Reals
    squares: float
    converged: bool


def least_squares(
    series: Series,
    points: Points,
    theta: Reals,
    symmetric: bool,
    run: Run,
    stage: str,
    stay_conformal: bool = False,
) -> Refined:
    """Descend from `series` to the nearest minimum. With `stay_conformal`, refuse steps that make a loop."""
    weights = np.ones(len(points))
    projection = series.project(points, theta)
    squares = float(projection.residual @ projection.residual)
    rounding = len(points) * (_ROUNDING * max(1.0, -series.c0)) ** 2
    damping, most_damping = _LEAST_DAMPING, _MOST_CONFORMAL_DAMPING if stay_conformal else _MOST_DAMPING
    run.record(stage, squares, series.terms)
    for _ in range(_MAX_STEPS):
        problem = Linearised(series, projection, weights, symmetric)
        while True:
            run.checkpoint()
            trial, gain = problem.step(damping)
            if gain <= _least_gain(squares, rounding):
                if trial and not stay_conformal:
                    series = trial
                return Refined(series, projection.theta, squares, True)
            if trial:
                moved = trial.project(points, projection.theta)
                trial_squares = float(moved.residual @ moved.residual)
                if trial_squares < squares and (not stay_conformal or is_conformal(trial)):
                    break
            damping = max(damping * _DAMPING_FACTOR, _FIRST_DAMPING)
            if damping > most_damping:
                return Refined(series, projection.theta, squares, False)
        series, projection, squares = trial, moved, trial_squares
        damping = max(damping / _DAMPING_FACTOR, _LEAST_DAMPING)
        run.record(stage, squares, series.terms)
    return Refined(series, projection.theta, squares, False)


def _least_gain(squares: float, rounding: float) -> float:
    """What a step must promise: a share of the sum of squares, and more than is lost in its rounding."""
    return float(max(_SMALLEST_GAIN * squares, (rounding * squares) ** 0.5 / 8, rounding))
