"""Algorithms 2 and 5 and Eq. 8 on CUDA, with the CPU kernel's layout, batches and random numbers.

One thread block flies one swarm. Thread (x, y) serves particle x of the current batch, and shares that
particle's rows and points with the other threads of its column.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

from numba import cuda, float64

from solver.simd import WIDTH
from solver.swarm.plan import BATCH
from solver.swarm.vectors import MIX_FIRST, MIX_SECOND

THREADS_PER_PARTICLE = 8

DeviceArray: TypeAlias = Any
Function = TypeVar("Function", bound=Callable[..., Any])


def _device(function: Function) -> Function:
    # Inlined helpers compile without a driver.
    return cast(Function, cuda.jit(device=True, inline="always")(function))


@_device
def _hash(counter: int) -> int:
    bits = counter & 0xFFFFFFFF
    bits = ((bits ^ (bits >> 16)) * MIX_FIRST) & 0xFFFFFFFF
    bits = ((bits ^ (bits >> 15)) * MIX_SECOND) & 0xFFFFFFFF
    return bits ^ (bits >> 15)


@_device
def _move_row(
    state: DeviceArray,
    row: int,
    global_best: DeviceArray,
    limits: DeviceArray,
    factors: DeviceArray,
    bits: int,
) -> None:
    """Algorithm 5 for one unknown. `state` is a particle's position, velocity and personal best.

    The rows of `limits` are `Rules`' lower, upper, speed and speed_change. `factors` is a row of its
    schedule, and the two halves of `bits` are the random numbers.
    """
    here = state[0, row]
    velocity = (
        factors[0] * state[1, row]
        + factors[1] * ((bits >> 16) / 65536.0) * (state[2, row] - here)
        + factors[2] * ((bits & 0xFFFF) / 65536.0) * (global_best[row] - here)
    )
    limit = limits[2, row] + factors[3] * limits[3, row]
    velocity = min(max(velocity, -limit), limit)
    there = here + velocity
    if there < limits[0, row]:
        there, velocity = 0.5 * (here + limits[0, row]), 0.0
    elif there > limits[1, row]:
        there, velocity = 0.5 * (here + limits[1, row]), 0.0
    state[0, row], state[1, row] = there, velocity


@_device
def _sort(position: DeviceArray, first: int) -> None:
    for start in range(first + 1, len(position)):
        value, row = position[start], start
        while row > first and position[row - 1] > value:
            position[row] = position[row - 1]
            row -= 1
        position[row] = value


@_device
def _squared_residual(
    position: DeviceArray, theta: float, x: float, y: float, terms: int, symmetric: bool, alpha_scale: float
) -> float:
    """The squared distance from the wall at θ to (x, y), by Eq. 5."""
    alpha, c0 = position[0], position[1]
    sine, cosine = math.sin(theta), math.cos(theta)
    pole = c0 / (1.0 + alpha * alpha - 2.0 * alpha * cosine)
    dx, dy = -2.0 * alpha * sine * pole - x, (1.0 - alpha * alpha) * pole - y
    if not symmetric:
        dx += position[2 + terms]
    outer_ratio, inner_ratio = alpha * alpha_scale, alpha_scale / alpha
    outer, inner, sine_k, cosine_k = outer_ratio, inner_ratio, sine, cosine
    for k in range(terms):
        real = position[2 + k]
        imaginary = 0.0 if symmetric else position[3 + terms + k]
        dx -= (inner + outer) * (real * sine_k + imaginary * cosine_k)
        dy -= (inner - outer) * (real * cosine_k - imaginary * sine_k)
        outer, inner = outer * outer_ratio, inner * inner_ratio
        sine_k, cosine_k = sine_k * cosine + cosine_k * sine, cosine_k * cosine - sine_k * sine
    return float(dx * dx + dy * dy)


def fly(
    members: DeviceArray,
    particles: DeviceArray,
    scores: DeviceArray,
    global_bests: DeviceArray,
    keys: DeviceArray,
    history: DeviceArray,
    points: DeviceArray,
    limits: DeviceArray,
    schedule: DeviceArray,
    terms: int,
    symmetric: bool,
    alpha_scale: float,
    population: int,
    sort: bool,
    start: int,
    stop: int,
) -> None:
    """The kernel. After `members` come the arrays of `Swarm`, stacked, then `Goal` and `Rules` unpacked."""
    sums = cuda.shared.array((THREADS_PER_PARTICLE, BATCH), float64)
    swarm, column, thread = members[cuda.blockIdx.x], cuda.threadIdx.x, cuda.threadIdx.y
    rows, count = particles.shape[3], points.shape[1]
    first, batches = rows - count, (population + BATCH - 1) // BATCH
    global_best = global_bests[swarm]
    for step in range(start, stop):
        iteration, begin = step // batches, step % batches * BATCH
        # Spare threads of the last batch do no work, but must still reach every barrier.
        busy = begin + column < population
        particle = min(begin + column, population - 1)
        index, lane = particle // WIDTH, particle % WIDTH
        state, position = particles[swarm, index, :, :, lane], particles[swarm, index, 0, :, lane]
        score, best_score = scores[swarm, index, lane], global_best[rows]

        if busy and iteration > 0:
            for row in range(thread, rows, THREADS_PER_PARTICLE):
                bits = _hash(keys[swarm, iteration] + (index * rows + row) * WIDTH + lane)
                _move_row(state, row, global_best, limits, schedule[iteration], bits)
        cuda.syncthreads()
        if busy and sort and thread == 0:
            _sort(position, first)
        cuda.syncthreads()

        total = 0.0
        if busy:
            for i in range(thread, count, THREADS_PER_PARTICLE):
                theta = position[first + i]
                total += _squared_residual(
                    position, theta, points[0, i], points[1, i], terms, symmetric, alpha_scale
                )
                if i + 1 < count:
                    overlap = max(theta - position[first + i + 1], 0.0)
                    total += overlap * overlap
        sums[thread, column] = total
        cuda.syncthreads()

        penalty = 0.0
        for other in range(THREADS_PER_PARTICLE):
            penalty += sums[other, column]
        if busy and penalty < score:
            for row in range(thread, rows, THREADS_PER_PARTICLE):
                state[2, row] = position[row]
            if thread == 0:
                scores[swarm, index, lane] = penalty
        cuda.syncthreads()

        winner = -1
        for candidate in range(begin, min(begin + BATCH, population)):
            if scores[swarm, candidate // WIDTH, candidate % WIDTH] < best_score:
                winner, best_score = candidate, scores[swarm, candidate // WIDTH, candidate % WIDTH]
        if winner >= 0:
            for row in range(thread * BATCH + column, rows, THREADS_PER_PARTICLE * BATCH):
                global_best[row] = particles[swarm, winner // WIDTH, 2, row, winner % WIDTH]
        if thread == 0 and column == 0:
            global_best[rows] = history[swarm, iteration] = best_score
        cuda.syncthreads()
