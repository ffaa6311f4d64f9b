"""The extremes of a quantity along a wall or the surface, each with its place."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cavitymap.models.summary import Peak
from solver.arrays import Points, Reals
from solver.elastic.opening import Opening
from solver.jit import kernel
from solver.outline.clearance import CORNER_RADIUS, corner_clearance

# An extreme this small beside the opposite one is rounding, or the datum's own zero.
_NOTHING = 1e-6
# Extremes that differ by less than this share are equal.
_TIE = 1e-9
# An extreme is the lowest of the values times one of these. The last stands for minus their own sign.
_LOWEST, _HIGHEST, _LARGEST = 1.0, -1.0, 0.0
_ALL_CLEAR = np.zeros(0)


class PeakFinder:
    """Finds the extremes of values at the points `z` of an opening's frame, in the caller's coordinates.

    Points with a negative `clearance` are left out, and places are added where the clearance runs out.
    """

    def __init__(self, opening: Opening, z: Points, clearance: Reals = _ALL_CLEAR) -> None:
        self._opening, self._z, self._clearance = opening, z, clearance

    def highest(self, values: Reals) -> Peak:
        return self._peak(values, _HIGHEST)

    def lowest(self, values: Reals) -> Peak:
        return self._peak(values, _LOWEST)

    def lowest_with(self, values: Reals, others: Sequence[Reals]) -> tuple[Peak, list[float]]:
        """The lowest of the values, and each of the `others` at the same place."""
        place = self._place(values, _LOWEST)
        return self.lowest(values), [_between(each, *place) for each in others]

    def largest(self, values: Reals) -> Peak:
        return self._peak(values, _LARGEST)

    def highest_above_zero(self, values: Reals) -> Peak | None:
        peak = self.highest(values)
        return peak if peak.value > _NOTHING * np.abs(values).max() else None

    def lowest_below_zero(self, values: Reals) -> Peak | None:
        peak = self.lowest(values)
        return peak if peak.value < -_NOTHING * np.abs(values).max() else None

    def _place(self, values: Reals, sense: float) -> tuple[int, float]:
        values = np.ascontiguousarray(values)
        return _extreme_place(values, sense, self._z, self._clearance, self._opening.symmetric)

    def _peak(self, values: Reals, sense: float) -> Peak:
        place = self._place(values, sense)
        z = _between(self._z, *place)
        x, y = self._opening.outline.to_caller(complex(round(z.real, 12), z.imag))
        return Peak(value=_between(values, *place), x=x, y=y)


def _between(values: Reals | Points, index: int, share: float) -> Any:
    """The value that lies `share` of the way from point `index` to the one before it."""
    value = values.item(index)
    return value + share * (values.item(index - 1) - value) if share else value


@kernel
def _extreme_place(
    values: Reals, sense: float, z: Points, clearance: Reals, symmetric: bool
) -> tuple[int, float]:
    """The place of an extreme, as `_between` takes it. A value that is not a number counts as one.

    Mirror images tie, and the one on the right is taken, so that rounding does not choose.
    """
    # Each of these is the best so far on its side: the rank, the index and the share.
    left = right = (np.inf, -1, 0.0)
    for j in range(len(values)):
        is_clear = not len(clearance) or clearance[j] >= 0
        is_an_edge = len(clearance) and is_clear != (clearance[j - 1] >= 0)
        for turn in range(0 if is_clear else 1, 2 if is_an_edge else 1):
            share, value, x = 0.0, values[j], z[j].real
            if turn:
                share = clearance[j] / (clearance[j] - clearance[j - 1])
                value, x = value + share * (values[j - 1] - value), x + share * (z[j - 1].real - x)
            rank = sense * value if sense else -abs(value)
            if np.isnan(rank):
                return j, share
            if x < -1e-9:
                left = (rank, j, share) if rank < left[0] or left[1] < 0 else left
            elif rank < right[0] or right[1] < 0:
                right = (rank, j, share)
    ties = symmetric or left[1] < 0 or right[0] <= left[0] + _TIE * abs(left[0])
    return right[1:] if right[1] >= 0 and ties else left[1:]


def is_at_a_corners_gap(opening: Opening, peak: Peak) -> bool:
    """Whether a peak is where the wall that is left out begins, and would go on rising within it."""
    place = opening.in_frame(np.array([complex(peak.x, peak.y)]))
    return bool(corner_clearance(opening.outline, place, 0.0)[0] < 1.001 * CORNER_RADIUS)
