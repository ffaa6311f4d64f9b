"""GMRES for the coupled modes of the boundary equation, whose operator is linear over the reals only.

SciPy's spends some 300 µs a step in Python at this size, thirty times what the operator costs.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Indices, Points, Reals
from solver.fourier import transform
from solver.jit import VECTOR_MATH, kernel

_FIRST_ROOM = 16
_MOST_STEPS = 1024


class HankelOperator(NamedTuple):
    """Adds to each x_j the sum of leaving_j·H_(j+l)·entering_l·conj x_l, where j and l run over the `orders`.

    That sum is a product on the wall, so H is given by its samples, with the roots of the transforms `to` the
    samples and `back`.
    """

    orders: Indices
    entering: Reals
    leaving: Reals
    h: Points
    to: Points
    back: Points


@kernel(fastmath=VECTOR_MATH)
def gmres(operator: HankelOperator, target: Points, tolerance: float) -> tuple[Points, bool]:
    """The x that the operator takes to `target`, to that relative residual, and whether it was found."""
    parts = target.view(np.float64)
    norm = np.sqrt(_dot(parts, parts))
    basis, triangle = np.empty((_FIRST_ROOM + 1, len(parts))), np.empty((_FIRST_ROOM, _FIRST_ROOM))
    rotations, projected = np.empty((_MOST_STEPS, 2)), np.zeros(_MOST_STEPS + 1)
    for j in range(len(parts)):
        basis[0, j] = parts[j] / norm
    projected[0], steps, residual = norm, 0, norm
    while residual > tolerance * norm and steps < _MOST_STEPS:
        if steps == len(triangle):
            basis, triangle = _enlarged(basis, steps, 0), _enlarged(triangle, steps, steps)
        image = _apply(operator, basis[steps].view(np.complex128)).view(np.float64)
        residual, steps = _extend(basis, triangle, rotations, projected, steps, image), steps + 1
    return _combine(basis, triangle, projected, steps).view(np.complex128), residual <= tolerance * norm


@kernel(fastmath=VECTOR_MATH)
def _apply(operator: HankelOperator, x: Points) -> Points:
    orders, entering, leaving, h, to, back = operator
    modes, image = np.zeros(len(h), np.complex128), np.empty(len(x), np.complex128)
    for i in range(len(x)):
        modes[-orders[i]] = x[i].conjugate() * entering[i]
    on_wall = transform(modes, to, 1.0)
    for j in range(len(h)):
        on_wall[j] *= h[j]
    modes = transform(on_wall, back, 1 / len(h))
    for i in range(len(x)):
        image[i] = x[i] + modes[orders[i]] * leaving[i]
    return image


@kernel(fastmath=VECTOR_MATH)
def _dot(one: Reals, other: Reals) -> float:
    total = 0.0
    for j in range(len(one)):
        total += one[j] * other[j]
    return total


@kernel
def _enlarged(matrix: Reals, more_rows: int, more_columns: int) -> Reals:
    rows, columns = matrix.shape
    larger = np.empty((rows + more_rows, columns + more_columns))
    for i in range(rows):
        for j in range(columns):
            larger[i, j] = matrix[i, j]
    return larger


@kernel(fastmath=VECTOR_MATH)
def _extend(
    basis: Reals, triangle: Reals, rotations: Reals, projected: Reals, step: int, image: Reals
) -> float:
    """One Arnoldi step, with Givens rotations that keep the problem triangular. Returns the residual."""
    column = triangle[step]
    for i in range(step + 1):
        earlier = basis[i]
        overlap = _dot(earlier, image)
        for j in range(len(image)):
            image[j] -= overlap * earlier[j]
        column[i] = overlap
    squares = _dot(image, image)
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
