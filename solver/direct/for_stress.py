"""The default method for `fit_for: "stress"`: a series whose derivatives can be trusted.

Stress on the wall goes through z′. A series that is cut off or fitted for position ripples about the outline,
and its stress ripples far more. So the exact map's series is tapered, b_k·exp(−9·(k/n)⁴), and not refined.

To first order a change of the wall changes hoop stress by the share 2·δ log|z′|, whatever the load. n is
doubled until that settles. Real features make it fall, or keep it in a few places. Noise makes it rise all
along the wall while the wall itself hardly moves, and then the steadiest n is taken.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Points, Reals
from solver.direct.panels import Guide
from solver.direct.sliding import Sampled, slide
from solver.maps.clearance import corner_clearance
from solver.maps.distance import measure_gap
from solver.maps.repair import make_conformal
from solver.maps.series import Series
from solver.maps.wall import Wall
from solver.outline import Outline
from solver.results import Note
from solver.run import Run, Solution

_TAPER_STRENGTH, _TAPER_POWER = 9, 4
_FEWEST_TERMS = 12
# Most sections settle by here, on a grid that is quick to slide.
_FIRST_TRY_TERMS = 256
_SAMPLES_A_TERM = 8
_PANELS, _PANELS_A_CORNER, _MOST_PANELS = 96, 12, 640
# In sizes of the cavity. No convex wall is longer than the second.
_THIN_COVER, _LONGEST_PLAIN_WALL = 0.1, 4.2
# Shares of hoop stress that a doubling of n may change: at the worst place, and along most of the wall.
_SETTLED, _QUIET = 0.003, 0.001
_MOST_OF_THE_WALL = 0.75
# Once it is resolved, a real feature's change along most of the wall falls far faster than this.
_NOT_FALLING = 0.6
# Noise peaks at this many times its usual size, and each doubling multiplies it by the second.
_NOISE_PEAK, _NOISE_GROWTH = 2.5, 2.0
# With no tolerance given, wiggles up to this many default tolerances may be noise. A map that smooths them
# also rounds corners further, so its default tolerance is wider.
_NOISE_TOLERANCES, _NOISY_TOLERANCE = 2.5, 0.01
# The change still to come, in units of the next doubling's: at least, and where it has not begun to fall.
_LEAST_TO_COME, _MOST_TO_COME = 1.5, 6.0


@dataclass(frozen=True, slots=True)
class StressFit:
    """`finer` has twice the terms. Its stresses differ by about 1/`to_come` of the error."""

    solution: Solution
    finer: Series
    to_come: float
    repaired: bool  # the tapered series had loops, so the outline was not resolved


class _Step(NamedTuple):
    """What doubling a series changes in hoop stress, and how far the series is from the outline."""

    series: Series
    finer: Series
    worst: float
    usual: float
    offsets: Reals

    @property
    def usual_offset(self) -> float:
        return _usual(self.offsets)


def fit_for_stress(
    outline: Outline, terms: int | None, max_terms: int, tolerance: float | None, run: Run
) -> StressFit:
    """`tolerance` is the caller's own, in the working frame."""
    ladder = _Ladder(outline, run)
    if terms is not None:
        steps = ladder.climb([terms // 2, terms])
        ladder.record(steps[-1:])
        return _fit(steps, 1, "tapered")
    default = outline.default_tolerance / outline.size
    levels = [max_terms >> halvings for halvings in range(max_terms.bit_length(), -1, -1)]
    levels = [level for level in levels if level >= _FEWEST_TERMS] or [max_terms]
    tops = [level for level in levels if level > _FIRST_TRY_TERMS // 2] or levels[-1:]
    for top in tops:
        steps = ladder.climb([level for level in levels if level <= top])
        onset = _onset_of_noise(steps, tolerance or _NOISE_TOLERANCES * default)
        if ladder.is_polygon and (top < max_terms or steps[-1].usual <= _QUIET):
            onset = None
        noisy = onset is not None
        if onset is None:
            index, reason = _first_settled(steps), "settled"
        else:
            index, reason = onset + _steadiest(steps[onset:]), "noise_limit"
        wanted = tolerance or (np.inf if noisy else default)
        while index < len(steps) and not _within(steps[index], outline, wanted):
            index += 1
        # Noise that begins at the top of the ladder may yet turn out to be a feature.
        if index < len(steps) - (noisy and top < max_terms):
            break
    if index >= len(steps) - noisy:
        index, reason = len(steps) - 1, "max_terms"
    ladder.record(steps[: index + 1])
    fitted = _fit(steps, index, reason)
    if reason != "noise_limit":
        return fitted
    note = Note(
        "roughness_smoothed",
        f"The outline wiggles by about {steps[index].usual_offset * outline.size:.2g}, as rounded "
        "coordinates, facets and surveys do. The map smooths that over, so that it does not become stress. "
        "If the wiggles are real, give a tolerance below them.",
    )
    wider = max(default, _NOISY_TOLERANCE) * outline.size
    return replace(fitted, solution=replace(fitted.solution, notes=(note,), default_tolerance=wider))


def _fit(steps: list[_Step], index: int, reason: str) -> StressFit:
    step, to_come = steps[index], _LEAST_TO_COME
    localised = step.worst > max(_SETTLED, _NOISE_PEAK**2 * step.usual)
    if index and localised and reason != "noise_limit":
        # The sum of a geometric series with the last ratio.
        ratio = step.worst / max(steps[index - 1].worst, _SETTLED)
        to_come = max(1 / max(1 - ratio, 1 / _MOST_TO_COME), to_come)
    series = make_conformal(step.series)
    return StressFit(
        Solution(series, reason, checked=True, for_stress=True),
        step.finer,
        to_come,
        series is not step.series,
    )


def _first_settled(steps: list[_Step]) -> int:
    """A short series costs little to double, so it must be the steadier."""
    limits = (_SETTLED * min(step.series.terms / _FIRST_TRY_TERMS, 1) for step in steps)
    return max((index + 1 for index, limit in enumerate(limits) if steps[index].worst > limit), default=0)


def _onset_of_noise(steps: list[_Step], amplitude: float) -> int | None:
    """The first step after which wiggles within `amplitude` grow in stress."""
    for index, (step, following) in enumerate(pairwise(steps)):
        if following.usual > max(_NOT_FALLING * step.usual, _QUIET) and step.usual_offset <= amplitude:
            return index
    return None


def _steadiest(steps: list[_Step]) -> int:
    """The step with the least error: the features that its series lacks, and the noise that it has."""
    errors, noise, features = [], 0.0, np.inf
    for step in steps:
        # What features change halves with each doubling, so any more than that is noise too.
        features = min(max(step.worst - _NOISE_PEAK * step.usual, 0), max(features, _SETTLED) / 2)
        added = step.worst - features
        errors.append(_LEAST_TO_COME * features + max(noise, added / _NOISE_GROWTH))
        # Noise that a series has taken in stays, though doubling it may add no more. The first step's may be
        # a feature's tail.
        noise = max(noise, added) if len(errors) > 1 else 0.0
    return int(np.argmin(errors))


def _within(step: _Step, outline: Outline, tolerance: float) -> bool:
    """Samples at equal θ miss little, so only a near thing needs the full measure."""
    if tolerance == np.inf:
        return True
    if step.offsets.max() < tolerance / 2 and outline.curve.top < -_THIN_COVER:
        return True
    return measure_gap(Wall(step.series), outline).largest <= tolerance


def _usual(values: Reals) -> float:
    rank = int(_MOST_OF_THE_WALL * len(values))
    return float(np.partition(values, rank)[rank])


class _Ladder:
    """Tapered series of one outline, on a grid that grows with them."""

    def __init__(self, outline: Outline, run: Run) -> None:
        self._outline, self._run = outline, run
        self._sampled: Sampled | None = None
        # Real corners all along a wall look like noise until they are resolved.
        self.is_polygon = False

    def climb(self, levels: list[int]) -> list[_Step]:
        count = 1 << (_SAMPLES_A_TERM * max(levels[-1], _FIRST_TRY_TERMS) - 1).bit_length()
        sampled = self._sampled = slide(self._sampled.finer(count) if self._sampled else self._start(count))
        self._run.checkpoint()
        clear = corner_clearance(self._outline, sampled.points) >= 0
        self.is_polygon = bool(clear.mean() < _MOST_OF_THE_WALL)
        series = [self._tapered(sampled, terms) for terms in (*levels, max(2 * levels[-1], _FEWEST_TERMS))]
        walls: list[tuple[Points, Points]] = [each.sample(count) for each in series]
        log_speeds = [np.log(tangent.real**2 + tangent.imag**2)[clear] for _, tangent in walls]
        steps = []
        for index, (coarse, fine) in enumerate(pairwise(log_speeds)):
            # Where z′ grows, as at rock that points into the cavity, there is little stress to change.
            change = np.abs(fine - coarse) * np.exp(np.minimum(log_speeds[0] - fine, 0))
            offsets = np.abs(walls[index][0] - sampled.points)
            steps.append(
                _Step(series[index], series[index + 1], float(change.max()), _usual(change), offsets)
            )
        return steps

    def record(self, steps: list[_Step]) -> None:
        for step in steps:
            offsets = step.offsets
            squares = float(offsets @ offsets) * len(self._outline.points) / len(offsets)
            self._run.record("taper", squares, step.series.terms, max_error=float(offsets.max()))

    def _start(self, count: int) -> Sampled:
        curve = self._outline.curve
        corners = min(_PANELS_A_CORNER * len(self._outline.sharp_corners), _MOST_PANELS)
        intricate = curve.top > -_THIN_COVER or curve.length > _LONGEST_PLAIN_WALL
        guide = Guide(self._outline, _MOST_PANELS if intricate else max(_PANELS, corners), 1)
        stations = guide.stations_at(np.linspace(0, 2 * np.pi, count, endpoint=False))
        stations[stations < stations[0]] += curve.length
        return Sampled.at(curve, stations, guide.series(0).alpha)

    def _tapered(self, sampled: Sampled, terms: int) -> Series:
        series = sampled.series(terms, self._outline.symmetric)
        order = np.arange(1, terms + 1) / max(terms, 1)
        return replace(series, b=series.b * np.exp(-_TAPER_STRENGTH * order**_TAPER_POWER))
