"""What every check returns."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cavitymap.answers.verdicts import HIGHEST_UTILISATION
from solver.arrays import Points, Reals
from solver.checks.working import Working
from solver.jit import kernel

HIGHEST_RATIO = HIGHEST_UTILISATION
# Values within this share of each other tie, as those of mirror images do.
TIE = 1e-7


class Failure(NamedTuple):
    """The code of the warning when a check fails, and the words that open it."""

    code: str
    words: str


class Finding(NamedTuple):
    """One check on one subject in one state.

    Attributes:
        ratio: Demand over limit, from 0 to 1,000.
        place: Where it is worst, as x + iy in the caller's coordinates.
        working: Writes the working. Only the worst state's is ever written.
        failure: What to call it if it fails.
        advice: Says why it fails and what would help, given the dotted path to the subject in the request.
    """

    ratio: float
    place: complex
    working: Callable[[], Working]
    failure: Failure
    advice: Callable[[str], str]


def require_numbers(*values: float) -> None:
    """NaN is never the greater of two values, so a state that had it would silently drop out of a verdict."""
    if any(map(math.isnan, values)):
        raise ArithmeticError("A check came to a value that is not a number.")


def ratio_of(demand: Reals, limit: Reals) -> Reals:
    """Demand over limit, held at 1,000. With no demand it is 0, even where nothing resists."""
    require_numbers(demand.max(), limit.max())
    ratio = np.where(demand > 0, HIGHEST_RATIO, 0.0)
    return np.asarray(
        np.divide(demand, limit, out=ratio, where=HIGHEST_RATIO * limit > np.maximum(demand, 0))
    )


@kernel
def worst_point(values: Reals, z: Points, moment: Reals) -> int:
    """The index of the highest value round a ring. Ties go to the largest moment, and then to the right."""
    highest, largest, worst = -np.inf, 0.0, -1
    for value in values:
        if np.isnan(value):
            raise ArithmeticError("A force in the ring is not a number.")
        highest = max(highest, value)
    tied = highest - TIE * abs(highest)
    for j in range(len(values)):
        if values[j] >= tied:
            largest = max(largest, abs(moment[j]))
    for j in range(len(values)):
        if values[j] >= tied and abs(moment[j]) >= (1 - TIE) * largest:
            worst = j if worst < 0 or z[j].real > z[worst].real else worst
    return worst
