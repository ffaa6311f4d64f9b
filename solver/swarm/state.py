"""One swarm's arrays, and how they start (Algorithm 3). Both devices begin from the same swarm."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Indices, Reals
from solver.simd import WIDTH
from solver.swarm.plan import SwarmPlan
from solver.swarm.vectors import zero_rows

_VALUES_BETWEEN_PAUSES = 1 << 19


class Swarm(NamedTuple):
    """One swarm's state.

    A score is Eq. 8 without Ω. Spare particles may fill the last block, and never win.
    """

    particles: Reals  # Position, velocity and personal best have the shape (blocks, 3, rows, WIDTH).
    scores: Reals  # The score of each personal best has the shape (blocks, WIDTH).
    global_best: Reals  # This holds the best particle's rows, and then its score.
    keys: Indices  # Each iteration's random counters start at its key.
    history: Reals  # This holds the best score after each iteration.


def initial_swarm(
    plan: SwarmPlan, seed: int, attempt: int = 0, pause: Callable[[], None] = lambda: None
) -> Swarm:
    """Start a swarm at rest. `pause` is called every few milliseconds, and may raise to cancel."""
    random = np.random.default_rng([seed, attempt])
    iterations, blocks = plan.options.max_iterations, math.ceil(plan.rules.population / WIDTH)
    keys = random.integers(1 << 32, size=iterations)
    particles = zero_rows(blocks, 3, plan.rows)
    stride = max(1, _VALUES_BETWEEN_PAUSES // (plan.rows * WIDTH))
    for start in range(0, blocks, stride):
        pause()
        slab = particles[start : start + stride]
        uniform = random.random((len(slab), WIDTH, plan.rows))
        slab[:, 0] = slab[:, 2] = _positions(plan, uniform).swapaxes(1, 2)
    global_best = np.r_[particles[0, 0, :, 0], np.inf]
    return Swarm(particles, np.full((blocks, WIDTH), np.inf), global_best, keys, np.full(iterations, np.inf))


def _positions(plan: SwarmPlan, uniform: Reals) -> Reals:
    """Starting positions, from random numbers in [0, 1) with one for each unknown along the last axis."""
    lower, upper, count = plan.rules.lower, plan.rules.upper, len(plan.goal.x)
    positions = lower + (upper - lower) * uniform
    turn, steps = (math.pi, count - 1) if plan.goal.symmetric else (2 * math.pi, count)
    if plan.options.init == "uniform":
        theta = turn / steps * (np.arange(count) + plan.options.beta * (2 * uniform[..., -count:] - 1))
    else:
        theta = turn * uniform[..., -count:]
    theta = np.clip(theta, lower[-count:], upper[-count:])
    positions[..., -count:] = np.sort(theta) if plan.rules.sort else theta
    return positions
