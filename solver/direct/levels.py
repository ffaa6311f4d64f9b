"""Refinement levels: tapered series of one outline at n, 2n, 4n and so on, and what each doubling changes.

To first order a change of the wall changes hoop stress by the share 2·δ log|z′|, whatever the load.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from solver.arrays import Reals
from solver.direct.panels import BoundaryCorrespondence
from solver.direct.reparametrise import SampledOutline, reparametrise
from solver.fourier import angles
from solver.maps.series import Series, sample_together
from solver.outline import Outline
from solver.outline.clearance import corner_clearance
from solver.outline.model import THIN_COVER
from solver.run import Run

_TAPER_STRENGTH, _TAPER_POWER = 9, 4
FEWEST_TERMS = 12
# Most sections converge within this many terms, on a grid that is quick to reparametrise.
FIRST_TRY_TERMS = 256
_SAMPLES_PER_TERM = 8
_PANELS, _PANELS_PER_CORNER, _MAX_PANELS = 96, 12, 640
# A wall longer than this, in the working frame, is well short of convex and gets the most panels.
_MAX_CONVEX_PERIMETER = 4.2
# A quantity's typical value is the one that this fraction of the wall does not exceed.
_TYPICAL_QUANTILE = 0.75


@dataclass(frozen=True, eq=False)
class Level:
    """What doubling a series changes in hoop stress, and how far the series is from the outline."""

    series: Series
    finer: Series
    worst: float  # The largest fractional change of hoop stress, away from corners.
    changes: Reals  # The fractional change at each sample that is away from corners.
    sampled: SampledOutline

    @cached_property
    def typical(self) -> float:
        """The fractional change that most of the wall does not exceed."""
        return _typical(self.changes)

    @cached_property
    def offsets(self) -> Reals:
        """The distance from each sample of the outline to the wall at the same θ."""
        return np.asarray(_offsets_of([self])[0])

    @property
    def typical_offset(self) -> float:
        return _typical(self.offsets)


def _offsets_of(levels: list[Level]) -> Reals:
    sampled = levels[0].sampled
    walls = sample_together([(level.series, 0) for level in levels], sampled.count, sampled.symmetric)
    return np.abs(walls - sampled.points)


def _typical(values: Reals) -> float:
    rank = int(_TYPICAL_QUANTILE * len(values))
    return float(np.partition(values, rank)[rank])


class RefinementLevels:
    """Tapered series of one outline, on a grid that grows with them."""

    def __init__(self, outline: Outline, run: Run) -> None:
        self._outline, self._run = outline, run
        self._sampled: SampledOutline | None = None
        # Real corners all along a wall look like noise until they are resolved.
        self.is_polygon = False

    def measure(self, terms: list[int]) -> list[Level]:
        """A level for each n in `terms`, which rise.

        All share one grid, which is fine enough for the last.
        """
        count = 1 << (_SAMPLES_PER_TERM * max(terms[-1], FIRST_TRY_TERMS) - 1).bit_length()
        sampled = self._sampled = reparametrise(
            self._sampled.finer(count) if self._sampled else self._start(count)
        )
        self._run.checkpoint()
        clear = corner_clearance(self._outline, sampled.points) >= 0
        self.is_polygon = bool(np.count_nonzero(clear) < _TYPICAL_QUANTILE * len(clear))
        series = [sampled.series(_taper(n)) for n in (*terms, max(2 * terms[-1], FEWEST_TERMS))]
        speeds = np.abs(sample_together([(each, 1) for each in series], count, sampled.symmetric))
        speeds = speeds if clear.all() else speeds.compress(clear, axis=1)
        # Where z′ grows, as at rock that points into the cavity, there is little stress to change.
        changes = 2 * np.abs(np.log(speeds[1:] / speeds[:-1])) * np.minimum(speeds[0] / speeds[1:], 1) ** 2
        worst = changes.max(axis=1).tolist()
        return [Level(*each, sampled) for each in zip(series, series[1:], worst, changes, strict=False)]

    def record(self, levels: list[Level]) -> None:
        """Trace the levels of one pass."""
        for level, offsets in zip(levels, _offsets_of(levels), strict=True):
            squares = float(offsets @ offsets) * len(self._outline.points) / len(offsets)
            self._run.record("taper", squares, level.series.terms, max_error=float(offsets.max()))

    def _start(self, count: int) -> SampledOutline:
        curve = self._outline.curve
        corners = min(_PANELS_PER_CORNER * len(self._outline.sharp_corners), _MAX_PANELS)
        intricate = curve.top > -THIN_COVER or curve.length > _MAX_CONVEX_PERIMETER
        correspondence = BoundaryCorrespondence(
            self._outline, _MAX_PANELS if intricate else max(_PANELS, corners), 1
        )
        theta, alpha = angles(count), correspondence.series(0).alpha
        if not self._outline.symmetric:
            stations = correspondence.stations_at(theta)
            stations[stations < stations[0]] += curve.length
            return SampledOutline(curve, count, stations, alpha)
        invert, half = self._outline.invert, curve.length / 2
        # Samples next to the invert or the crown may have fallen just beyond the axis, so they are clipped.
        along = (
            correspondence.stations_at(theta[1 : count // 2]) - invert + half / 2
        ) % curve.length - half / 2
        return SampledOutline(
            curve, count, invert + np.concatenate(([0], along.clip(0, half), [half])), alpha
        )


@lru_cache(maxsize=32)
def _taper(terms: int) -> Reals:
    """The factor on each b_k."""
    return np.exp(-_TAPER_STRENGTH * (np.arange(1, terms + 1) / max(terms, 1)) ** _TAPER_POWER)
