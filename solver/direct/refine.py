"""Levenberg–Marquardt on the paper's penalty (Eq. 8)."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Points, Reals
from solver.direct.gauss_newton import Linearised
from solver.maps.conformality import is_conformal
from solver.maps.series import Series
from solver.run import Run

_MAX_STEPS = 100
_LEAST_DAMPING = 1e-12
_SMALLEST_GAIN = 1e-10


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
    rounding = len(points) * (4e-16 * max(1.0, -series.c0)) ** 2
    damping = _LEAST_DAMPING
    run.record(stage, squares, series.terms)
    for _ in range(_MAX_STEPS):
        problem = Linearised(series, projection, weights, symmetric)
        while True:
            run.checkpoint()
            trial, gain = problem.step(damping)
            # Below the second bound, the gain is lost in the rounding of the sum of squares.
            if gain <= max(_SMALLEST_GAIN * squares, (rounding * squares) ** 0.5 / 8, rounding):
                if trial and not stay_conformal:
                    series = trial
                return Refined(series, projection.theta, squares, True)
            if trial:
                moved = trial.project(points, projection.theta)
                trial_squares = float(moved.residual @ moved.residual)
                if trial_squares < squares and (not stay_conformal or is_conformal(trial)):
                    break
            damping = max(damping * 8, 1e-3)
            if damping > (1e2 if stay_conformal else 1e8):
                return Refined(series, projection.theta, squares, False)
        series, projection, squares = trial, moved, trial_squares
        damping = max(damping / 8, _LEAST_DAMPING)
        run.record(stage, squares, series.terms)
    return Refined(series, projection.theta, squares, False)
