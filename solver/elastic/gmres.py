"""GMRES for an operator that is linear over the reals only, as one with a conjugate in it is.

SciPy's spends some 300 µs a step in Python at this size, ten times what the operator costs.
"""

from collections.abc import Callable

import numpy as np

from solver.arrays import Points, Reals
from solver.jit import VECTOR_MATH, kernel

_FIRST_ROOM = 64
_MOST_STEPS = 1024


def gmres(apply: Callable[[Points], Points], target: Points, tolerance: float) -> Points | None:
    """The x for which apply(x) is `target`, to that relative residual. None if it is not found."""
    norm = float(np.linalg.norm(target))
    if not norm:
        return np.zeros_like(target)
    basis, triangle = np.empty((_FIRST_ROOM + 1, 2 * len(target))), np.empty((_FIRST_ROOM, _FIRST_ROOM))
    rotations, projected = np.empty((_MOST_STEPS, 2)), np.zeros(_MOST_STEPS + 1)
    basis[0], projected[0] = target.view(np.float64) / norm, norm
    for step in range(_MOST_STEPS):
        if step == len(triangle):
            basis, triangle = np.pad(basis, ((0, step), (0, 0))), np.pad(triangle, (0, step))
        image = apply(basis[step].view(np.complex128)).view(np.float64)
        if _extend(basis, triangle, rotations, projected, step, image) <= tolerance * norm:
            return _combine(basis, triangle, projected, step + 1).view(np.complex128)
    return None


@kernel(fastmath=VECTOR_MATH)
def _extend(
    basis: Reals, triangle: Reals, rotations: Reals, projected: Reals, step: int, image: Reals
) -> float:
    """One Arnoldi step, with Givens rotations that keep the problem triangular. Returns the residual."""
    column = triangle[step]
    for i in range(step + 1):
        earlier, overlap = basis[i], 0.0
        for j in range(len(image)):
            overlap += earlier[j] * image[j]
        for j in range(len(image)):
            image[j] -= overlap * earlier[j]
        column[i] = overlap
    squares = 0.0
    for j in range(len(image)):
        squares += image[j] * image[j]
    rest = np.sqrt(squares)
    for j in range(len(image)):
        basis[step + 1, j] = image[j] / rest
    for i in range(step):
        cos, sin = rotations[i, 0], rotations[i, 1]
        column[i], column[i + 1] = (
            cos * column[i] + sin * column[i + 1],
            cos * column[i + 1] - sin * column[i],
        )
    pivot = np.sqrt(column[step] ** 2 + squares)
    cos, sin = column[step] / pivot, rest / pivot
    rotations[step, 0], rotations[step, 1], column[step] = cos, sin, pivot
    projected[step], projected[step + 1] = cos * projected[step], -sin * projected[step]
    return float(abs(projected[step + 1]))


@kernel(fastmath=VECTOR_MATH)
def _combine(basis: Reals, triangle: Reals, projected: Reals, steps: int) -> Reals:
    solution = np.zeros(basis.shape[1])
    for step in range(steps - 1, -1, -1):
        weight = projected[step] / triangle[step, step]
        for i in range(step):
            projected[i] -= weight * triangle[step, i]
        for j in range(len(solution)):
            solution[j] += weight * basis[step, j]
    return solution
