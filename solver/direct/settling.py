"""Which step of a ladder to take.

Real features make a doubling's change fall, or keep it in a few places. Noise makes it rise all along the
wall while the wall itself hardly moves.
"""

from itertools import pairwise

import numpy as np

from solver.direct.ladder import FIRST_TRY_TERMS, Step

# Shares of hoop stress that a doubling of n may change: at the worst place, and along most of the wall.
_SETTLED, _QUIET = 0.003, 0.001
# Once it is resolved, a real feature's change along most of the wall falls far faster than this.
_NOT_FALLING = 0.6
# Noise peaks at this many times its usual size, and each doubling multiplies it by the second.
_NOISE_PEAK, _NOISE_GROWTH = 2.5, 2.0
# The change still to come, in units of the next doubling's: at least, and where it has not begun to fall.
_LEAST_TO_COME, _MOST_TO_COME = 1.5, 6.0


def first_settled(steps: list[Step]) -> int:
    """A short series costs little to double, so it must be the steadier."""
    limits = (_SETTLED * min(step.series.terms / FIRST_TRY_TERMS, 1) for step in steps)
    return max((index + 1 for index, limit in enumerate(limits) if steps[index].worst > limit), default=0)


def onset_of_noise(steps: list[Step], amplitude: float) -> int | None:
    """The first step after which wiggles within `amplitude` grow in stress."""
    for index, (step, following) in enumerate(pairwise(steps)):
        if following.usual > max(_NOT_FALLING * step.usual, _QUIET) and step.usual_offset <= amplitude:
            return index
    return None


def steadiest(steps: list[Step]) -> int:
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


def is_quiet(step: Step) -> bool:
    return step.usual <= _QUIET


def change_to_come(steps: list[Step], noisy: bool) -> float:
    """The last step's error, in units of what doubling it changes."""
    step = steps[-1]
    localised = step.worst > max(_SETTLED, _NOISE_PEAK**2 * step.usual)
    if noisy or not localised or len(steps) == 1:
        return _LEAST_TO_COME
    # The sum of a geometric series with the last ratio.
    ratio = step.worst / max(steps[-2].worst, _SETTLED)
    return max(1 / max(1 - ratio, 1 / _MOST_TO_COME), _LEAST_TO_COME)
