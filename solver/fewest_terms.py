"""The default method without `terms`: search for the shortest series that meets the tolerance.

Each n starts from the truncated series and is reweighted towards the smallest maximum error (Lawson's
algorithm), which at corners needs far fewer terms than least squares. The weighted RMS residual of a
converged step is a lower bound on that maximum, so a hopeless n is dropped after a step or two.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Points, Reals
from solver.conformality import is_conformal
from solver.distance import measure_gap
from solver.gauss_newton import Linearised
from solver.outline import Outline
from solver.panels import Guide
from solver.repair import make_conformal
from solver.run import Run, Solution
from solver.series import Series
from solver.wall import Wall

_FIRST_GUIDE_TERMS = 96
_FINE_PANELS = 640


class _Attempt(NamedTuple):
    series: Series
    met: bool


def fit_fewest_terms(outline: Outline, tolerance: float, max_terms: int, run: Run) -> Solution:
    """`tolerance` is in the working frame."""
    search = _Search(outline, tolerance, max_terms, run)
    too_few, terms = -1, min(search.first_guess(), max_terms)
    while not (best := search.attempt(terms)).met:
        if terms == max_terms:
            return Solution(best.series, "max_terms")
        too_few, terms = terms, min(2 * terms + 1, max_terms)
    while best.series.terms - too_few > 1:
        run.checkpoint(1 - (best.series.terms - too_few) / (terms + 2))
        middle = max((best.series.terms + too_few) // 2, best.series.terms * 2 // 3)
        attempt = search.attempt(middle)
        best, too_few = (attempt, too_few) if attempt.met else (best, middle)
    return Solution(best.series, "tolerance_met", checked=True)


class _Search:
    def __init__(self, outline: Outline, tolerance: float, max_terms: int, run: Run) -> None:
        self._outline, self._tolerance, self._max_terms, self._run = outline, tolerance, max_terms, run
        self._guide = Guide(outline, 160, _FIRST_GUIDE_TERMS)
        self._salient = outline.salient(tolerance / 10, 3000)

    def first_guess(self) -> int:
        """The n from which the omitted terms, taken as noise, are well within the tolerance."""
        tails = np.abs(self._guide.series(_FIRST_GUIDE_TERMS).b[::-1]) ** 2
        return int((tails.cumsum() > (0.6 * self._tolerance) ** 2).sum())

    def attempt(self, terms: int) -> _Attempt:
        """A conformal series within the tolerance, or the best that was seen."""
        if terms > self._guide.terms:
            self._guide = Guide(self._outline, _FINE_PANELS, self._max_terms)
        last_chance = terms == self._max_terms
        points, theta = self._targets(terms)
        best = series = make_conformal(self._guide.series(terms))
        projection, weights = series.project(points, theta), np.full(len(points), 1 / len(points))
        smallest, steps = np.inf, 16 if terms <= 128 else 6
        for step in range(steps + 1):
            self._run.checkpoint()
            misses = np.abs(projection.residual)
            error = float(misses.max())
            if error <= self._tolerance:
                error = measure_gap(Wall(series), self._outline).largest
            self._run.record("minimax" if step else "series", float(misses @ misses), terms, max_error=error)
            if error < smallest:
                best, smallest = series, error
            if error <= self._tolerance or step == steps:
                break
            if step:
                weights = weights * (misses + 0.02 * misses.max())
                weights /= weights.sum()
            squares = float(weights @ misses**2)
            problem = Linearised(series, projection, weights, self._outline.symmetric)
            for damping in (1e-9, 0.1, 1.0):
                trial, gain = problem.step(damping)
                if trial and not last_chance and squares - gain > max(self._tolerance**2, 0.1 * squares):
                    return _Attempt(best, False)
                if trial and is_conformal(trial):
                    break
            else:
                break
            series, projection = trial, trial.project(points, projection.theta)
        return _Attempt(best, smallest <= self._tolerance)

    def _targets(self, terms: int) -> tuple[Points, Reals]:
        """Points at equal steps of θ, and the outline's own salient ones. Half will do if it is symmetric."""
        count = 6 * terms + 32
        even = (np.arange(count) + 0.5) * (2 * np.pi / count)
        points = np.concatenate((self._guide.points_at(even), self._outline.curve.at(self._salient)))
        theta = np.concatenate((even, self._guide.theta_at(self._salient)))
        if self._outline.symmetric:
            right = points.real >= -1e-9
            return points[right], theta[right]
        return points, theta
