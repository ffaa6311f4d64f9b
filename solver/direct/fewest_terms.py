"""The default method without `terms`: search for the shortest series that meets the tolerance.

Each n starts from the truncated series and is reweighted towards the smallest maximum error (Lawson's
algorithm), which at corners needs far fewer terms than least squares. The weighted RMS residual of a
converged step is a lower bound on that maximum, so a hopeless n is dropped after a step or two.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cavitymap.models.options import MAX_TERMS, USUAL_TERMS
from solver.arrays import Points, Reals
from solver.direct.fixed_terms import fit_fixed_terms
from solver.direct.gauss_newton import NormalEquations
from solver.direct.panels import BoundaryCorrespondence
from solver.fourier import angles
from solver.maps.conformality import has_no_small_loop, is_conformal
from solver.maps.repair import make_conformal
from solver.maps.sampled_wall import SampledWall
from solver.maps.series import Projection, Series
from solver.outline import Outline
from solver.outline.distance import hausdorff_distance
from solver.run import Run, Solution

_FIRST_TERMS = 96
_COARSE_PANELS, _FINE_PANELS = 160, 640
_MAX_VERTICES = 2000
# A dense outline is cut into about this many segments, and the two extremes of each one's noise are fitted.
_NOISE_SEGMENTS = 500
_TARGETS_PER_TERM, _MIN_TARGETS = 6, 32
# The first n that is tried omits terms whose RMS is this fraction of the tolerance.
_TRUNCATION_RMS = 0.6
# Lawson's own exponent of 1 converges slowly, and 2 oscillates.
_LAWSON_EXPONENT = 1.5
# The lower bound on the error rises at each step, so n is dropped once it is this fraction of the tolerance.
_GIVE_UP_BOUND = 0.92
# A step that would leave less than this fraction of the sum of squares has not converged, and gives no bound.
_MIN_REMAINING_SQUARES = 0.1
# These dampings are tried in turn, until the step makes no loop in the wall.
_DAMPINGS = (1e-9, 0.1, 1.0)
# A projection that only sets the next weights needs no more precision than this.
_COARSE_PRECISION = 0.05
# This fraction of the largest residual is added to each, so that a point that is hit exactly keeps some
# weight.
_RESIDUAL_FLOOR = 0.02
# A long series gets half as many steps, because each is slow and hardly changes the error.
_LAWSON_STEPS, _LONG_SERIES = 10, 128
# A forecast is rough, so the search goes on if that is within this many tolerances.
_IN_REACH = 1.25


class _TrialFit(NamedTuple):
    series: Series
    met: bool
    reweighted: bool = False
    error: float = 0.0  # This is set if the tolerance was missed.


def fit_fewest_terms(outline: Outline, tolerance: float, max_terms: int | None, run: Run) -> Solution:
    """Fit the shortest series whose wall is within `tolerance` of the outline, in the working frame.

    The solution is always conformal. If `max_terms` are too few, it is the best that was found with that
    many, and its stop reason is "max_terms". Without `max_terms`, the search goes beyond the usual number of
    terms only if the tolerance is in reach.
    """
    search = _Search(outline, tolerance, max_terms or USUAL_TERMS, run)
    too_few, terms = -1, min(search.first_guess(), search.max_terms)
    while not (best := search.attempt(terms)).met:
        if not max_terms and terms == USUAL_TERMS and _forecast(best, outline) <= _IN_REACH * tolerance:
            search.max_terms = MAX_TERMS
        if terms == search.max_terms:
            return Solution(make_conformal(best.series), "max_terms")
        too_few, terms = terms, min(2 * terms + 1, search.max_terms)
    while best.series.terms - too_few > _resolution(too_few):
        run.checkpoint(1 - (best.series.terms - too_few) / (terms + 2))
        middle = max((best.series.terms + too_few) // 2, best.series.terms * 2 // 3)
        attempt = search.attempt(middle)
        best, too_few = (attempt, too_few) if attempt.met else (best, middle)
    if not best.reweighted:
        # No reweighting was needed, so try the least-squares optimum, which is exact if any n terms are.
        converged = fit_fixed_terms(outline, best.series.terms, run)
        if (
            converged.checked
            and hausdorff_distance(SampledWall(converged.series), outline).largest <= tolerance
        ):
            return Solution(converged.series, "tolerance_met", checked=True)
    return Solution(best.series, "tolerance_met", checked=True)


def _forecast(trial: _TrialFit, outline: Outline) -> float:
    """The error that the most terms would leave, if it falls as the truncated series' error does."""
    correspondence = BoundaryCorrespondence(outline, _FINE_PANELS, MAX_TERMS)
    now, then = (
        hausdorff_distance(SampledWall(correspondence.series(terms)), outline).largest
        for terms in (trial.series.terms, MAX_TERMS)
    )
    return min(trial.error, now) * then / now


def _resolution(terms: int) -> int:
    """The bisection ends when it knows n to within this many."""
    return terms // 16 if terms > _LONG_SERIES else 1


class _Search:
    def __init__(self, outline: Outline, tolerance: float, max_terms: int, run: Run) -> None:
        self._outline, self._tolerance, self.max_terms, self._run = outline, tolerance, max_terms, run
        self._correspondence = BoundaryCorrespondence(outline, _COARSE_PANELS, _FIRST_TERMS)
        self._vertex_stations = outline.simplified_stations(tolerance / 10, _MAX_VERTICES)
        if len(outline.probes[0]) > 2 * _MAX_VERTICES:
            self._vertex_stations = np.concatenate((self._vertex_stations, self._noise_peaks()))

    def _noise_peaks(self) -> Reals:
        """Arc lengths of the points that stand out most, inward and outward, along a dense outline."""
        stations, probes = self._outline.probe_stations, self._outline.probes[0]
        smooth = make_conformal(self._correspondence.series(_FIRST_TERMS))
        offsets = smooth.project(probes, self._correspondence.theta_at(stations), _COARSE_PRECISION).residual
        width = len(offsets) // _NOISE_SEGMENTS
        segments = np.resize(offsets, (len(offsets) // width + 1, width))
        starts = width * np.arange(len(segments))
        peaks = starts + np.array([segments.argmin(axis=1), segments.argmax(axis=1)])
        return np.asarray(stations[peaks.ravel() % len(stations)])

    def first_guess(self) -> int:
        """The least n whose omitted terms have an RMS well within the tolerance."""
        tails = np.abs(self._correspondence.series(_FIRST_TERMS).b[::-1]) ** 2
        return int((tails.cumsum() > (_TRUNCATION_RMS * self._tolerance) ** 2).sum())

    def attempt(self, terms: int) -> _TrialFit:
        """Fit a conformal series within the tolerance, or else return the best series that was seen."""
        if terms > self._correspondence.terms:
            self._correspondence = BoundaryCorrespondence(self._outline, _FINE_PANELS, self.max_terms)
        best, smallest, margin = None, np.inf, 0.0
        for step, (series, residuals) in enumerate(self._reweighted(terms)):
            error, margin, met = self._measure(series, float(residuals.max()), margin)
            self._run.record(
                "minimax" if step else "series", float(residuals @ residuals), terms, max_error=error
            )
            if met and is_conformal(series):
                return _TrialFit(series, True, reweighted=step > 1)
            if best is None or error + margin < smallest:
                best, smallest = series, error + margin
        return _TrialFit(best or series, False, error=smallest)

    def _reweighted(self, terms: int) -> Iterator[tuple[Series, Reals]]:
        """The truncated series and then each of Lawson's steps, with its distances from the targets."""
        points, theta = self._targets(terms)
        series = make_conformal(self._correspondence.series(terms))
        projection = series.project(points, theta, _COARSE_PRECISION)
        weights = np.full(len(points), 1 / len(points))
        steps = _LAWSON_STEPS if terms <= _LONG_SERIES else _LAWSON_STEPS // 2
        for step in range(steps + 1):
            self._run.checkpoint()
            residuals = np.abs(projection.residual)
            yield series, residuals
            if step == steps:
                return
            if step:
                weights = weights * (residuals + _RESIDUAL_FLOOR * float(residuals.max())) ** _LAWSON_EXPONENT
                weights /= weights.sum()
            if not (trial := self._step(series, projection, weights, give_up=terms < self.max_terms)):
                return
            series, projection = trial, trial.project(points, projection.theta, _COARSE_PRECISION)

    def _measure(self, series: Series, at_targets: float, margin: float) -> tuple[float, float, bool]:
        """The error, a margin for the error between the targets, and whether the tolerance is met.

        The Hausdorff distance is slow to find, so it is measured only if the error at the targets might pass.
        """
        if not at_targets + margin <= self._tolerance:
            return at_targets, margin, False
        error = hausdorff_distance(SampledWall(series), self._outline).largest
        return error, (error - at_targets) / 2, error <= self._tolerance

    def _step(self, series: Series, projection: Projection, weights: Reals, give_up: bool) -> Series | None:
        """The next series, damped if it would loop, or None if it must loop or cannot reach the tolerance."""
        squares = float(weights @ projection.residual**2)
        problem = NormalEquations(series, projection, weights, self._outline.symmetric)
        for damping in _DAMPINGS:
            trial, gain = problem.step(damping)
            limit = max((_GIVE_UP_BOUND * self._tolerance) ** 2, _MIN_REMAINING_SQUARES * squares)
            if give_up and squares - gain > limit:
                return None
            if trial and has_no_small_loop(trial):
                return trial
        return None

    def _targets(self, terms: int) -> tuple[Points, Reals]:
        """The points to fit and their θ: equal steps of θ, and the vertices of the simplified outline.

        Only the right half of a symmetric outline is needed.
        """
        count = _TARGETS_PER_TERM * terms + _MIN_TARGETS
        even = angles(count) + np.pi / count
        points = np.concatenate(
            (self._correspondence.points_at(even), self._outline.curve.at(self._vertex_stations))
        )
        theta = np.concatenate((even, self._correspondence.theta_at(self._vertex_stations)))
        if self._outline.symmetric:
            right = points.real >= -1e-9
            return points[right], theta[right]
        return points, theta
