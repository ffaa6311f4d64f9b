"""Anderson's acceleration of the alternating method, whose `induced` arrays are its guesses and outcomes."""

import numpy as np

from solver.arrays import Points, Reals
from solver.jit import kernel

_REMEMBERED_SWEEPS = 21
# A sweep's miss is of use in the blend only if newer ones leave more than this share of its square.
_INDEPENDENT = 1e-12


class AndersonMixer:
    """Blends the last sweeps' outcomes so that their guesses, blended alike, would have missed by least."""

    def __init__(self, induced: Points) -> None:
        # Each sweep takes the place of the oldest. The misses' inner products are each found once.
        self._outcomes = np.empty((_REMEMBERED_SWEEPS, *induced.shape), np.complex128)
        self._misses = np.empty((_REMEMBERED_SWEEPS, 2 * induced[:, :2].size))
        self._products = np.empty((_REMEMBERED_SWEEPS, _REMEMBERED_SWEEPS))
        self._sweeps = 0

    def next_guess(self, guess: Points, outcome: Points) -> Points:
        last, self._sweeps = self._sweeps % _REMEMBERED_SWEEPS, self._sweeps + 1
        count = min(self._sweeps, _REMEMBERED_SWEEPS)
        self._outcomes[last] = outcome
        self._misses[last] = (outcome[:, :2] - guess[:, :2]).ravel().view(np.float64)
        self._products[last, :count] = self._products[:count, last] = (
            self._misses[:count] @ self._misses[last]
        )
        weights = _blending_weights(self._products, count, last)
        blend = weights @ self._outcomes[:count].reshape(count, -1).view(np.float64)
        return np.asarray(blend.view(np.complex128).reshape(outcome.shape))


@kernel
def _blending_weights(products: Reals, count: int, last: int) -> Reals:
    """The weights, with a sum of 1, that give the least blend of the misses which have these inner products.

    The unknowns are the shares of the last miss less each earlier one. Their normal equations are eliminated
    from the newest to the oldest, and a miss that the newer ones all but repeat is left out.
    """
    others, size = (last - np.arange(1, count)) % count, count - 1
    normal = np.empty((size, size + 1))
    for i in range(size):
        normal[i, size] = products[last, last] - products[last, others[i]]
        for j in range(size):
            normal[i, j] = normal[i, size] + products[others[i], others[j]] - products[last, others[j]]
    weights, lengths = np.zeros(count), [normal[i, i] for i in range(size)]
    for i in range(size):
        scale = 1 / normal[i, i] if normal[i, i] > _INDEPENDENT * lengths[i] else 0.0
        for j in range(size + 1):
            normal[i, j] *= scale
        for other in range(size):
            share = normal[other, i] * (other != i)
            for j in range(size + 1):
                normal[other, j] -= share * normal[i, j]
    for i in range(size):
        weights[others[i]] = normal[i, size]
    weights[last] = 1 - weights.sum()
    return weights
