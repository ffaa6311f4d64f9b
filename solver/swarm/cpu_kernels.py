"""Algorithms 2 and 5 and Eq. 8 on the CPU, a block of eight particles at a time.

A block is a (rows, WIDTH) array with one particle in each column; `plan.py` says what the rows hold.
A point costs one division and two short polynomials for sin θ and cos θ, and a term costs one step of
Clenshaw's recurrence for each coordinate.
"""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from solver.arrays import Indices, Reals
from solver.jit import inline_kernel, kernel
from solver.simd import WIDTH, Vector, any_less, floor, load, maximum, minimum, repeat, store, where_less
from solver.swarm.plan import BATCH, Goal, Rules
from solver.swarm.vectors import draw


def _in_squares(function: np.ufunc, power: int) -> tuple[float, ...]:
    """The polynomial in t² that gives function(t)/t^power to 1e-15 for |t| ≤ π/2, highest power first."""
    domain = [0, (math.pi / 2) ** 2]
    fitted = Chebyshev.interpolate(lambda u: function(np.sqrt(u)) / np.sqrt(u) ** power, 8 - power, domain)
    return tuple(fitted.convert(kind=Polynomial).coef[::-1].tolist())


_SINE = _in_squares(np.sin, 1)
_COSINE = _in_squares(np.cos, 0)


@inline_kernel
def _horner(coefficients: tuple[float, ...], square: Vector) -> Vector:
    total = repeat(coefficients[0])
    for index in range(1, len(coefficients)):
        total = total * square + coefficients[index]
    return total


@inline_kernel
def _sine_cosine(theta: Vector) -> tuple[Vector, Vector]:
    """sin θ and cos θ, for θ in [0, π]."""
    complement = math.pi / 2 - theta
    square = complement * complement
    return _horner(_COSINE, square), complement * _horner(_SINE, square)


@inline_kernel
def _harmonics(weights: Reals, terms: int, sine: Vector, cosine: Vector) -> tuple[Vector, Vector]:
    """Σ A_k·sin kθ and Σ B_k·cos kθ, where the rows of `weights` are A_1, B_1, A_2, B_2..."""
    twice = cosine + cosine
    odd = odd_before = even = even_before = repeat(0.0)
    for k in range(terms - 1, -1, -1):
        odd, odd_before = twice * odd + (load(weights, 2 * k) - odd_before), odd
        even, even_before = twice * even + (load(weights, 2 * k + 1) - even_before), even
    return odd * sine, even * cosine - even_before


@inline_kernel
def _weigh_terms(block: Reals, goal: Goal, weights: Reals) -> None:
    """The factors of sin kθ and cos kθ in Eq. 5, which are the same for every point."""
    alpha = load(block, 0)
    outer_ratio, inner_ratio = alpha * goal.alpha_scale, goal.alpha_scale / alpha
    outer = inner = repeat(1.0)
    for k in range(goal.terms):
        outer, inner = outer * outer_ratio, inner * inner_ratio
        real = load(block, 2 + k)
        store(weights[0], 2 * k, real * (inner + outer))
        store(weights[0], 2 * k + 1, real * (inner - outer))
        if not goal.symmetric:
            imaginary = load(block, 3 + goal.terms + k)
            store(weights[1], 2 * k, imaginary * (inner - outer))
            store(weights[1], 2 * k + 1, imaginary * (inner + outer))


@inline_kernel
def _penalty(block: Reals, goal: Goal, weights: Reals) -> Vector:
    """Eq. 8 without Ω. Its terms in α are left out, since the bounds keep them at zero."""
    _weigh_terms(block, goal, weights)
    first = len(block) - len(goal.x)
    alpha, c0 = load(block, 0), load(block, 1)
    x_factor, y_factor = -2.0 * c0 * alpha, c0 * (1.0 - alpha * alpha)
    one_plus_alpha_squared, two_alpha = 1.0 + alpha * alpha, 2.0 * alpha

    # The sines have a loop of their own: two short loops overlap better in the processor than one long one.
    angles = weights[2]
    for i in range(len(goal.x)):
        theta = load(block, first + i)
        if goal.symmetric:
            sine, cosine = _sine_cosine(theta)
        else:
            half_turns = floor(theta * (1 / math.pi))
            sign = 1.0 - 2.0 * half_turns + 4.0 * floor(0.5 * half_turns)
            sine, cosine = _sine_cosine(theta - math.pi * half_turns)
            sine, cosine = sign * sine, sign * cosine
        store(angles, 2 * i, sine)
        store(angles, 2 * i + 1, cosine)

    total = repeat(0.0)
    for i in range(len(goal.x)):
        sine, cosine = load(angles, 2 * i), load(angles, 2 * i + 1)
        pole = 1.0 / (one_plus_alpha_squared - two_alpha * cosine)
        sines, cosines = _harmonics(weights[0], goal.terms, sine, cosine)
        dx = x_factor * sine * pole - (sines + goal.x[i])
        dy = y_factor * pole - (cosines + goal.y[i])
        if not goal.symmetric:
            sines, cosines = _harmonics(weights[1], goal.terms, sine, cosine)
            dx = dx + load(block, 2 + goal.terms) - cosines
            dy = dy + sines
        total = total + (dx * dx + dy * dy)
    return total


@inline_kernel
def _order_penalty(block: Reals, first: int) -> Vector:
    """The last sum of Eq. 8, which penalises angles that are out of order."""
    total = repeat(0.0)
    for row in range(first, len(block) - 1):
        overlap = maximum(load(block, row) - load(block, row + 1), 0.0)
        total = total + overlap * overlap
    return total


@inline_kernel
def _sort(block: Reals, first: int) -> None:
    """Sort the angles of all a block's particles by insertion. One short move leaves few out of order."""
    for start in range(first + 1, len(block)):
        row = start
        while row > first and any_less(load(block, row), load(block, row - 1)):
            before, after = load(block, row - 1), load(block, row)
            store(block, row - 1, minimum(before, after))
            store(block, row, maximum(before, after))
            row -= 1


@inline_kernel
def _move(
    state: Reals, global_best: Reals, rules: Rules, iteration: int, counter: int, randoms: Reals
) -> None:
    """Algorithm 5. A particle that would cross a bound goes halfway to it and loses that velocity."""
    block, velocities, personal_best = state[0], state[1], state[2]
    inertia, cognitive, social, elapsed = rules.schedule[iteration]
    for row in range(len(block)):
        r1, r2 = draw(counter + row * WIDTH)
        store(randoms, 2 * row, r1)
        store(randoms, 2 * row + 1, r2)

    for row in range(len(block)):
        here = load(block, row)
        velocity = (
            inertia * load(velocities, row)
            + cognitive * load(randoms, 2 * row) * (load(personal_best, row) - here)
            + social * load(randoms, 2 * row + 1) * (global_best[row] - here)
        )
        limit = rules.speed[row] + elapsed * rules.speed_change[row]
        store(velocities, row, minimum(maximum(velocity, -limit), limit))

    for row in range(len(block)):
        here, velocity = load(block, row), load(velocities, row)
        there = here + velocity
        lower, upper = rules.lower[row], rules.upper[row]
        if any_less(minimum(there - lower, upper - there), 0.0):
            store(velocities, row, where_less(there, lower, 0.0, where_less(upper, there, 0.0, velocity)))
            there = where_less(upper, there, 0.5 * (here + upper), there)
            there = where_less(there, lower, 0.5 * (here + lower), there)
        store(block, row, there)


@inline_kernel
def _update_personal_bests(state: Reals, scores: Reals, index: int, penalty: Vector) -> None:
    """Lines 12 to 15 of Algorithm 2: each particle keeps the best place that it has seen."""
    score = load(scores, index)
    if any_less(penalty, score):
        block, personal_best = state[0], state[2]
        store(scores, index, where_less(penalty, score, penalty, score))
        for row in range(len(block)):
            store(personal_best, row, where_less(penalty, score, load(block, row), load(personal_best, row)))


@kernel(_nrt=False)
def fly(
    goal: Goal,
    rules: Rules,
    particles: Reals,
    scores: Reals,
    global_best: Reals,
    keys: Indices,
    history: Reals,
    weights: Reals,
    start: int,
    stop: int,
) -> None:
    """Algorithm 2 for batches `start` to `stop`, counted from the first batch of the first iteration.

    `weights` is scratch space. The other arrays are those of `Swarm`.
    """
    rows = particles.shape[2]
    first = rows - len(goal.x)
    batches = (rules.population + BATCH - 1) // BATCH
    for step in range(start, stop):
        iteration, batch = divmod(step, batches)
        begin, end = batch * BATCH, min((batch + 1) * BATCH, rules.population)
        for index in range(begin // WIDTH, (end + WIDTH - 1) // WIDTH):
            state = particles[index]
            if iteration:
                _move(
                    state, global_best, rules, iteration, keys[iteration] + index * rows * WIDTH, weights[2]
                )
                if rules.sort:
                    _sort(state[0], first)
            penalty = _penalty(state[0], goal, weights)
            if not rules.sort:
                penalty = penalty + _order_penalty(state[0], first)
            _update_personal_bests(state, scores, index, penalty)

        winner = -1
        for particle in range(begin, end):
            if scores[particle // WIDTH, particle % WIDTH] < global_best[rows]:
                winner, global_best[rows] = particle, scores[particle // WIDTH, particle % WIDTH]
        if winner >= 0:
            for row in range(rows):
                global_best[row] = particles[winner // WIDTH, 2, row, winner % WIDTH]
        history[iteration] = global_best[rows]
