"""From a swarm's best particle to the nearest least-squares optimum that is conformal."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Points, Reals
from solver.conformality import is_conformal
from solver.refine import Refined, least_squares
from solver.repair import make_conformal
from solver.run import Run
from solver.series import Series


class Polished(NamedTuple):
    series: Series
    squares: float
    loop_avoided: bool


def polish(series: Series, points: Points, theta: Reals, symmetric: bool, run: Run) -> Polished:
    """Descend from the swarm's series and θ. The result is always conformal."""

    def descend(start: Series, theta: Reals, stage: str, stay_conformal: bool = False) -> Refined:
        return least_squares(start, points, theta, symmetric, run, stage, stay_conformal)

    if np.abs(series.b).sum() < 1e3:
        direct = descend(series, theta, "polish")
        if direct.converged and is_conformal(direct.series):
            return Polished(direct.series, direct.squares, False)

    # A stalled swarm's terms are noise that ties the wall in knots. Drop them, and let them back in turn.
    grown, safe = _with_terms(series, 0), None
    for terms in sorted({0, *(series.terms >> halvings for halvings in range(series.terms.bit_length()))}):
        refined = descend(make_conformal(_with_terms(grown, terms)), theta, "polish_by_terms")
        grown, theta = refined.series, refined.theta
        if is_conformal(grown):
            safe = refined
    if safe and safe.series is grown:
        return Polished(grown, safe.squares, False)

    starts = [(make_conformal(grown), theta)]
    if safe:
        starts.append((_with_terms(safe.series, series.terms), safe.theta))
    guarded = [descend(*start, "conformal_descent", stay_conformal=True) for start in starts]
    best = min(guarded, key=lambda refined: refined.squares)
    return Polished(best.series, best.squares, True)


def _with_terms(series: Series, terms: int) -> Series:
    return replace(series, b=np.pad(series.b[:terms], (0, max(0, terms - series.terms))))
