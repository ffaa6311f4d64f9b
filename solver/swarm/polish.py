"""From a swarm's best particle to a least-squares optimum that is conformal."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Points, Reals
from solver.direct.refine import Refined, least_squares
from solver.maps.conformality import is_conformal
from solver.maps.repair import make_conformal, taper
from solver.maps.series import Series
from solver.run import Run
from solver.swarm.sampling import Samples

# Terms this many times the cavity's size are beyond any descent.
_WILD = 1e3
# How much of the circle is left at each step of the morph. Corners and thin cover need short last steps.
_CIRCLE_LEFT = (0.85, 0.7, 0.55, 0.4, 0.3, 0.2, 0.12, 0.06, 0.03, 0.0)


class Polished(NamedTuple):
    series: Series
    squares: float
    loop_avoided: bool


def polish(series: Series, targets: Samples, theta: Reals, symmetric: bool, run: Run) -> Polished:
    """Descend from the swarm's series and θ. The result is always conformal."""
    if np.abs(series.b).sum() < _WILD:
        direct = least_squares(series, targets.points, theta, symmetric, run, "polish")
        if direct.converged and is_conformal(direct.series):
            return Polished(direct.series, direct.squares, False)

    # A stalled swarm's terms are noise that ties the wall in knots. Drop them, which leaves a circle,
    # and keep the fit while that circle is bent into the outline.
    alpha, c0, x0 = series.alpha, series.c0, series.x0
    turn = np.exp(2j * np.pi * targets.shares)
    circle = x0 + 1j * c0 * (1 + alpha**2 + 2 * alpha * turn) / (1 - alpha**2)
    series, theta = replace(series, b=np.zeros_like(series.b)), np.angle((alpha + turn) / (1 + alpha * turn))
    for left in _CIRCLE_LEFT:
        points = targets.points + left * (circle - targets.points)
        refined = least_squares(series, points, theta, symmetric, run, "morph")
        if loop_avoided := not is_conformal(refined.series):
            refined = _descend_without_loops(series, points, theta, symmetric, run)
        series, theta = refined.series, refined.theta
    return Polished(series, refined.squares, loop_avoided)


def _descend_without_loops(
    series: Series, points: Points, theta: Reals, symmetric: bool, run: Run
) -> Refined:
    """A descent halts where a loop is about to form. Damping the last terms backs off, and it goes on."""
    rounds = []
    for strength in (2, 1, 0.25):
        eased = make_conformal(taper(series, strength))
        rounds.append(
            least_squares(eased, points, theta, symmetric, run, "conformal_descent", stay_conformal=True)
        )
        series, theta = rounds[-1].series, rounds[-1].theta
    return min(rounds, key=lambda refined: refined.squares)
