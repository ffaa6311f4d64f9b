"""The default method without `terms`: search for the shortest series that meets the tolerance.

Each n starts from the truncated series and is reweighted towards the smallest maximum error (Lawson's
algorithm), which at corners needs far fewer terms than least squares. The weighted RMS residual of a
converged step is a lower bound on that maximum, so a hopeless n is dropped after a step or two.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Points, Reals
from solver.direct.fixed_terms import fit_fixed_terms
from solver.direct.gauss_newton import Linearised
from solver.direct.panels import Guide
from solver.maps.conformality import has_no_small_loop, is_conformal
from solver.maps.distance import measure_gap
from solver.maps.repair import make_conformal
from solver.maps.series import Projection, Series
from solver.maps.wall import Wall
from solver.outline import Outline
from solver.run import Run, Solution

_FIRST_GUIDE_TERMS = 96
_FINE_PANELS = 640
_MOST_SALIENT = 2000
# Lawson's own exponent, 1, converges slowly; 2 oscillates.
_BOLDNESS = 1.5
# The lower bound rises from step to step, so one this near the tolerance will pass it.
_HOPELESS = 0.92
_ROUGHLY = 0.05


class _Attempt(NamedTuple):
    series: Series
    met: bool
    reweighted: bool = False


def fit_fewest_terms(outline: Outline, tolerance: float, max_terms: int, run: Run) -> Solution:
    """`tolerance` is in the working frame."""
    search = _Search(outline, tolerance, max_terms, run)
    too_few, terms = -1, min(search.first_guess(), max_terms)
    while not (best := search.attempt(terms)).met:
        if terms == max_terms:
            return Solution(make_conformal(best.series), "max_terms")
        too_few, terms = terms, min(2 * terms + 1, max_terms)
    # Long series are slow to try, and their error hardly changes from one n to the next.
    while best.series.terms - too_few > (too_few // 16 if too_few > 128 else 1):
        run.checkpoint(1 - (best.series.terms - too_few) / (terms + 2))
        middle = max((best.series.terms + too_few) // 2, best.series.terms * 2 // 3)
        attempt = search.attempt(middle)
        best, too_few = (attempt, too_few) if attempt.met else (best, middle)
    if not best.reweighted:
        # Plain least squares will do here, and converged it is exact where the outline is.
        converged = fit_fixed_terms(outline, best.series.terms, run)
        if converged.checked and measure_gap(Wall(converged.series), outline).largest <= tolerance:
            return Solution(converged.series, "tolerance_met", checked=True)
    return Solution(best.series, "tolerance_met", checked=True)


class _Search:
    def __init__(self, outline: Outline, tolerance: float, max_terms: int, run: Run) -> None:
        self._outline, self._tolerance, self._max_terms, self._run = outline, tolerance, max_terms, run
        self._guide = Guide(outline, 160, _FIRST_GUIDE_TERMS)
        self._salient = outline.salient(tolerance / 10, _MOST_SALIENT)
        if len(outline.probes[0]) > 2 * _MOST_SALIENT:
            self._salient = np.concatenate((self._salient, self._noise_peaks()))

    def _noise_peaks(self) -> Reals:
        """Arc lengths of the points that stand out most, inward and outward, along a dense outline."""
        stations, probes = self._outline.probe_stations, self._outline.probes[0]
        smooth = make_conformal(self._guide.series(_FIRST_GUIDE_TERMS))
        offsets = smooth.project(probes, self._guide.theta_at(stations), _ROUGHLY).residual
        width = len(offsets) // 500
        stretches = np.resize(offsets, (len(offsets) // width + 1, width))
        peaks = np.array([stretches.argmin(axis=1), stretches.argmax(axis=1)]) + width * np.arange(
            len(stretches)
        )
        return stations[peaks.ravel() % len(stations)]

    def first_guess(self) -> int:
        """The n from which the omitted terms, taken as noise, are well within the tolerance."""
        tails = np.abs(self._guide.series(_FIRST_GUIDE_TERMS).b[::-1]) ** 2
        return int((tails.cumsum() > (0.6 * self._tolerance) ** 2).sum())

    def attempt(self, terms: int) -> _Attempt:
        """A conformal series within the tolerance, or the best that was seen."""
        if terms > self._guide.terms:
            self._guide = Guide(self._outline, _FINE_PANELS, self._max_terms)
        points, theta = self._targets(terms)
        best = series = make_conformal(self._guide.series(terms))
        projection, weights = series.project(points, theta, _ROUGHLY), np.full(len(points), 1 / len(points))
        # How much the true error exceeded that at the targets when it was last measured.
        unseen, smallest, steps = 0.0, np.inf, 10 if terms <= 128 else 5
        for step in range(steps + 1):
            self._run.checkpoint()
            misses = np.abs(projection.residual)
            error = worst = float(misses.max())
            met = False
            if worst + unseen <= self._tolerance:
                error = measure_gap(Wall(series), self._outline).largest
                unseen, met = (error - worst) / 2, error <= self._tolerance
            self._run.record("minimax" if step else "series", float(misses @ misses), terms, max_error=error)
            if met and is_conformal(series):
                return _Attempt(series, True, reweighted=step > 1)
            if error + unseen < smallest:
                best, smallest = series, error + unseen
            if step == steps:
                break
            if step:
                weights = weights * (misses + 0.02 * worst) ** _BOLDNESS
                weights /= weights.sum()
            trial = self._step(series, projection, weights, give_up=terms < self._max_terms)
            if not trial:
                break
            series, projection = trial, trial.project(points, projection.theta, _ROUGHLY)
        return _Attempt(best, False)

    def _step(self, series: Series, projection: Projection, weights: Reals, give_up: bool) -> Series | None:
        """The next series, damped if it would loop. None if it must loop, or cannot reach the tolerance."""
        squares = float(weights @ projection.residual**2)
        problem = Linearised(series, projection, weights, self._outline.symmetric)
        for damping in (1e-9, 0.1, 1.0):
            trial, gain = problem.step(damping)
            # A step that promises nearly everything is too far from converged to bound anything.
            if give_up and squares - gain > max((_HOPELESS * self._tolerance) ** 2, 0.1 * squares):
                return None
            if trial and has_no_small_loop(trial):
                return trial
        return None

    def _targets(self, terms: int) -> tuple[Points, Reals]:
        """Points at equal steps of θ, and the outline's own salient ones. Half will do if it is symmetric."""
        count = 6 * terms + 32
        even = np.linspace(0, 2 * np.pi, count, endpoint=False) + np.pi / count
        points = np.concatenate((self._guide.points_at(even), self._outline.curve.at(self._salient)))
        theta = np.concatenate((even, self._guide.theta_at(self._salient)))
        if self._outline.symmetric:
            right = points.real >= -1e-9
            return points[right], theta[right]
        return points, theta
