"""Algorithms 2 and 5 and Eq. 8 on CUDA, with the CPU kernel's layout, batches and random numbers.

One thread block flies one swarm. Thread (x, y) serves particle x of the current batch, and shares that
particle's rows and points with the other HELPERS − 1 threads of its column.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

from numba import cuda, float64

from solver.swarm.plan import BATCH
from solver.swarm.simd import MIX_FIRST, MIX_SECOND, WIDTH

HELPERS = 8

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
    own: DeviceArray, row: int, leader: DeviceArray, limits: DeviceArray, pulls: DeviceArray, bits: int
) -> None:
    """Algorithm 5 for one unknown. `own` is a particle's position, velocity and own best.

    The rows of `limits` are `Rules`' lower, upper, speed and speed_change. `pulls` is a row of its schedule,
    and the two halves of `bits` are the random numbers.
    """
    here = own[0, row]
    velocity = (
        pulls[0] * own[1, row]
        + pulls[1] * ((bits >> 16) / 65536.0) * (own[2, row] - here)
        + pulls[2] * ((bits & 0xFFFF) / 65536.0) * (leader[row] - here)
    )
    limit = limits[2, row] + pulls[3] * limits[3, row]
    velocity = min(max(velocity, -limit), limit)
    there = here + velocity
    if there < limits[0, row]:
        there, velocity = 0.5 * (here + limits[0, row]), 0.0
    elif there > limits[1, row]:
        there, velocity = 0.5 * (here + limits[1, row]), 0.0
    own[0, row], own[1, row] = there, velocity


@_device
def _sort(position: DeviceArray, first: int) -> None:
    for start in range(first + 1, len(position)):
        value, row = position[start], start
        while row > first and position[row - 1] > value:
            position[row] = position[row - 1]
            row -= 1
        position[row] = value


@_device
def _miss(
    position: DeviceArray, theta: float, x: float, y: float, terms: int, symmetric: bool, alpha_scale: float
) -> float:
    """The squared distance from the wall at θ to (x, y), by Eq. 5."""
    alpha, c0 = position[0], position[1]
    sine, cosine = math.sin(theta), math.cos(theta)
    pole = c0 / (1.0 + alpha * alpha - 2.0 * alpha * cosine)
    dx, dy = -2.0 * alpha * sine * pole - x, (1.0 - alpha * alpha) * pole - y
    if not symmetric:
        dx += position[2 + terms]
    shrink, grow = alpha * alpha_scale, alpha_scale / alpha
    outer, inner, sine_k, cosine_k = shrink, grow, sine, cosine
    for k in range(terms):
        real = position[2 + k]
        imaginary = 0.0 if symmetric else position[3 + terms + k]
        dx -= (inner + outer) * (real * sine_k + imaginary * cosine_k)
        dy -= (inner - outer) * (real * cosine_k - imaginary * sine_k)
        outer, inner = outer * shrink, inner * grow
        sine_k, cosine_k = sine_k * cosine + cosine_k * sine, cosine_k * cosine - sine_k * sine
    return float(dx * dx + dy * dy)


def fly(
    members: DeviceArray,
    particles: DeviceArray,
    scores: DeviceArray,
    leaders: DeviceArray,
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
    sums = cuda.shared.array((HELPERS, BATCH), float64)
    swarm, column, helper = members[cuda.blockIdx.x], cuda.threadIdx.x, cuda.threadIdx.y
    rows, count = particles.shape[3], points.shape[1]
    first, batches = rows - count, (population + BATCH - 1) // BATCH
    leader = leaders[swarm]
    for step in range(start, stop):
        iteration, begin = step // batches, step % batches * BATCH
        # Spare threads of the last batch do no work, but must still reach every barrier.
        busy = begin + column < population
        particle = min(begin + column, population - 1)
        index, lane = particle // WIDTH, particle % WIDTH
        own, position = particles[swarm, index, :, :, lane], particles[swarm, index, 0, :, lane]
        score, record = scores[swarm, index, lane], leader[rows]

        if busy and iteration > 0:
            for row in range(helper, rows, HELPERS):
                bits = _hash(keys[swarm, iteration] + (index * rows + row) * WIDTH + lane)
                _move_row(own, row, leader, limits, schedule[iteration], bits)
        cuda.syncthreads()
        if busy and sort and helper == 0:
            _sort(position, first)
        cuda.syncthreads()

        total = 0.0
        if busy:
            for i in range(helper, count, HELPERS):
                theta = position[first + i]
                total += _miss(position, theta, points[0, i], points[1, i], terms, symmetric, alpha_scale)
                if i + 1 < count:
                    overlap = max(theta - position[first + i + 1], 0.0)
                    total += overlap * overlap
        sums[helper, column] = total
        cuda.syncthreads()

        penalty = 0.0
        for other in range(HELPERS):
            penalty += sums[other, column]
        if busy and penalty < score:
            for row in range(helper, rows, HELPERS):
                own[2, row] = position[row]
            if helper == 0:
                scores[swarm, index, lane] = penalty
        cuda.syncthreads()

        winner = -1
        for rival in range(begin, min(begin + BATCH, population)):
            if scores[swarm, rival // WIDTH, rival % WIDTH] < record:
                winner, record = rival, scores[swarm, rival // WIDTH, rival % WIDTH]
        if winner >= 0:
            for row in range(helper * BATCH + column, rows, HELPERS * BATCH):
                leader[row] = particles[swarm, winner // WIDTH, 2, row, winner % WIDTH]
        if helper == 0 and column == 0:
            leader[rows] = history[swarm, iteration] = record
        cuda.syncthreads()
