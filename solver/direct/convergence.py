"""Which refinement level to take: where stress has converged, or where noise begins.

Real features make a doubling's change fall, or keep it in a few places. Noise makes it rise all along the
wall while the wall itself hardly moves.
"""

from itertools import pairwise

import numpy as np

from solver.direct.levels import FIRST_TRY_TERMS, Level

# Shares of hoop stress that a doubling of n may change: at the worst place, and along most of the wall.
_CONVERGED, _QUIET = 0.003, 0.001
# Once it is resolved, a real feature's change along most of the wall falls far faster than this.
_NOT_FALLING = 0.6
# Noise peaks at this many times its usual size, and each doubling multiplies it by the second.
_NOISE_PEAK, _NOISE_GROWTH = 2.5, 2.0
# The remaining error, in units of the next doubling's change: at least, and where that is not yet falling.
_LEAST_REMAINING, _MOST_REMAINING = 1.5, 6.0


def first_converged(levels: list[Level]) -> int:
    """A short series costs little to double, so it must be the steadier."""
    limits = (_CONVERGED * min(level.series.terms / FIRST_TRY_TERMS, 1) for level in levels)
    return max((index + 1 for index, limit in enumerate(limits) if levels[index].worst > limit), default=0)


def onset_of_noise(levels: list[Level], amplitude: float) -> int | None:
    """The first level after which wiggles within `amplitude` grow in stress."""
    for index, (level, following) in enumerate(pairwise(levels)):
        if following.usual > max(_NOT_FALLING * level.usual, _QUIET) and level.usual_offset < amplitude:
            return index
    return None


def steadiest(levels: list[Level]) -> int:
    """The level with the least error: the features that its series lacks, and the noise that it has."""
    errors, noise, features = [], 0.0, np.inf
    for level in levels:
        # What features change halves with each doubling, so any more than that is noise too.
        features = min(max(level.worst - _NOISE_PEAK * level.usual, 0), max(features, _CONVERGED) / 2)
        added = level.worst - features
        errors.append(_LEAST_REMAINING * features + max(noise, added / _NOISE_GROWTH))
        # Noise that a series has taken in stays, though doubling it may add no more. The first level's may be
        # a feature's tail.
        noise = max(noise, added) if len(errors) > 1 else 0.0
    return int(np.argmin(errors))


def is_quiet(level: Level) -> bool:
    return level.usual <= _QUIET


def remaining_error_factor(levels: list[Level], noisy: bool) -> float:
    """The last level's error, in units of what doubling it changes."""
    level = levels[-1]
    localised = level.worst > max(_CONVERGED, _NOISE_PEAK**2 * level.usual)
    if noisy or not localised or len(levels) == 1:
        return _LEAST_REMAINING
    # The sum of a geometric series with the last ratio.
    ratio = level.worst / max(levels[-2].worst, _CONVERGED)
    return max(1 / max(1 - ratio, 1 / _MOST_REMAINING), _LEAST_REMAINING)
