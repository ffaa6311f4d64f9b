"""Decide whether a series is one-to-one on the annulus.

Reflected in the ground, the map is meromorphic on α < |ζ| < 1/α with one simple pole. If the wall is a
simple counter-clockwise curve below the ground, the argument principle gives every point outside it and
its mirror image exactly one preimage. So z′ has no zero, x is monotone on |ζ| = 1, and only the wall needs
checking:

1. Small loops. g = (1 − ζ)²·ζ·z′ is a trigonometric polynomial on the wall and must wind once. Between
   samples h apart it strays from its chord by at most h²/8·Σ k²·|g_k|, and steps are halved until that
   bound keeps it from zero.
2. Large loops. Stretches of wall that have turned far enough to meet must stay apart, and below the ground,
   by more than they can bulge between samples.

A map too close to a cusp or a contact to be decided counts as not conformal.
"""

import numpy as np

from solver.arrays import Points, Reals
from solver.complex_math import length
from solver.jit import kernel
from solver.maps.series import Series

# Counts are rounded up to a power of two, so this gives 8 samples a term to 256 or 512 terms, and not 16.
_SAMPLES_PER_TERM = 7
_SHORTEST_STEP = 2 * np.pi / 2**17
# If a chord's ends are within 45° of each other, it stays at least cos 22.5° times as far from zero as the
# nearer end.
_CHORD_CLEARANCE = 0.92
# This many consecutive samples share one bounding circle.
_GROUP = 16
# A curve must turn by π before it can meet itself. This is in radians, and leaves a margin.
_TURN_TO_MEET = 3
_SLIGHT_TURN = 0.1


def is_conformal(series: Series) -> bool:
    """Whether the series maps the annulus one-to-one onto the ground outside its wall."""
    if not (0 < series.alpha < 1 and series.c0 < 0 and np.isfinite(series.b.sum() + series.x0 + series.c0)):
        return False
    count = series.sample_count(_SAMPLES_PER_TERM)
    wall, slope = series.sample(count)
    if not _winds_once(series.alpha, series.c0, series.b, slope):
        return False
    return _is_simple_and_buried(wall) or _is_simple_and_buried(series.points(8 * count))


def has_no_small_loop(series: Series) -> bool:
    """Whether the series passes the first and cheaper half of the check, which suits intermediate steps."""
    return _winds_once(series.alpha, series.c0, series.b, series.sample(series.sample_count(4))[1])


@kernel
def _modes_of_g(alpha: float, c0: float, b: Points) -> Points:
    """The Fourier coefficients of g. Element n + k multiplies w^k, for k from −n to n + 2."""
    n = len(b)
    g = np.zeros(2 * n + 3, np.complex128)
    g[n + 1] = 2j * c0 * alpha
    damping = 1.0
    for k in range(1, n + 1):
        damping = damping * alpha * alpha if damping > 1e-30 else 0.0
        for at, mode in ((n + k, 1j * k * damping * b[k - 1]), (n - k, 1j * k * b[k - 1].conjugate())):
            g[at] += mode
            g[at + 1] -= 2 * alpha * mode
            g[at + 2] += alpha * alpha * mode
    return g


@kernel
def _winds_once(alpha: float, c0: float, b: Points, slope: Points) -> bool:
    """Count g's crossings of the positive real axis, from samples of dz/dθ and more where they are needed."""
    n, count, g = len(b), len(slope), _modes_of_g(alpha, c0, b)
    bend = 0.0
    for at in range(len(g)):
        bend += (at - n) ** 2 * length(g[at])

    # This stack holds the θ still to be reached, with the nearest on top, and g at each. Each halving adds
    # one.
    ends, values = np.empty(32), np.empty(32, np.complex128)
    start = -1j * (1 - alpha) ** 2 * slope[0]
    theta, here, windings = 0.0, start, 0
    zeta, rotation = complex(alpha), np.exp(2j * np.pi / count)
    for j in range(1, count + 1):
        ends[0], depth = 2 * np.pi * j / count, 1
        # Rotating is cheaper than a sine and cosine; starting afresh now and then stops the drift.
        zeta = zeta * rotation if j % 64 else alpha * np.exp(1j * ends[0])
        lever = 1 - zeta
        values[0] = -1j * lever * lever * slope[j] if j < count else start
        while depth:
            there, step = values[depth - 1], ends[depth - 1] - theta
            change = there * here.conjugate()
            nearer = np.sqrt(min(here.real**2 + here.imag**2, there.real**2 + there.imag**2))
            if change.real > abs(change.imag) and _CHORD_CLEARANCE * nearer > step * step * bend / 8:
                if (here.imag < 0) != (there.imag < 0) and here.real + there.real > 0:
                    windings += 1 if here.imag < 0 else -1
                theta, here, depth = ends[depth - 1], there, depth - 1
                continue
            if step < _SHORTEST_STEP:
                return False
            middle = theta + step / 2
            w, value = complex(np.cos(middle), np.sin(middle)), 0j
            for at in range(len(g) - 1, -1, -1):
                value = value * w + g[at]
            ends[depth], values[depth] = middle, value * complex(np.cos(n * middle), -np.sin(n * middle))
            depth += 1
    return windings == 1


@kernel
def _distance_to_segment(point: complex, start: complex, end: complex) -> float:
    edge, offset = end - start, point - start
    along = (offset * edge.conjugate()).real / (edge.real**2 + edge.imag**2)
    return length(offset - min(max(along, 0.0), 1.0) * edge)


@kernel
def _segments_meet(a: complex, b: complex, c: complex, d: complex, margin: float) -> bool:
    first, second = (b - a).conjugate(), (d - c).conjugate()
    straddles = ((c - a) * first).imag * ((d - a) * first).imag < 0
    if straddles and ((a - c) * second).imag * ((b - c) * second).imag < 0:
        return True
    from_first = min(_distance_to_segment(a, c, d), _distance_to_segment(b, c, d))
    return min(from_first, _distance_to_segment(c, a, b), _distance_to_segment(d, a, b)) <= margin


@kernel
def _measure_edges(wall: Points) -> tuple[Reals, Reals, Reals]:
    """How far the wall may bulge from each edge, how far it has turned before it, and each group's radius."""
    count = len(wall)
    bulge, turning, radius = np.empty(count), np.zeros(count + 1), np.zeros(count // _GROUP)
    edge = wall[0] - wall[-1]
    after = wall[1] - wall[0]
    second_difference = length(after - edge)
    for j in range(count):
        # Negative indices wrap round the wall.
        edge, after = after, wall[j + 2 - count] - wall[j + 1 - count]
        before, second_difference = second_difference, length(after - edge)
        # Twice the sagitta that the second differences imply.
        bulge[j] = max(before, second_difference) / 4
        turn = after * edge.conjugate()
        # A slight turn is overstated by its tangent, which is safe and far quicker to find.
        sine, cosine = abs(turn.imag), turn.real
        angle = sine / cosine if sine < _SLIGHT_TURN * cosine else np.arctan2(sine, cosine)
        turning[j + 1] = turning[j] + angle
    for group in range(len(radius)):
        first, centre = group * _GROUP, wall[group * _GROUP + _GROUP // 2]
        squared, widest = 0.0, 0.0
        for j in range(first, first + _GROUP + 1):
            offset = wall[j - count] - centre
            squared, widest = max(squared, offset.real**2 + offset.imag**2), max(widest, bulge[j - count])
        radius[group] = np.sqrt(squared) + widest
    return bulge, turning, radius


@kernel
def _is_simple_and_buried(wall: Points) -> bool:
    """Whether the wall keeps below the ground and apart from itself."""
    bulge, turning, radius = _measure_edges(wall)
    count, groups, largest = len(wall), len(radius), 0.0
    for j in range(count):
        if not max(wall[j].imag, wall[j + 1 - count].imag) + bulge[j] < 0:
            return False
        largest = max(largest, radius[j // _GROUP])
    for first in range(groups):
        second = first - 1
        while (second := second + 1) < groups:
            apart = length(wall[first * _GROUP + _GROUP // 2] - wall[second * _GROUP + _GROUP // 2])
            if apart > radius[first] + radius[second]:
                # Each group's centre is within two radii of the last, so the next few are clear too.
                second += max(int((apart - radius[first] - largest) / (2 * largest)), 0)
                continue
            if turning[(second + 1) * _GROUP - 1] - turning[first * _GROUP] < _TURN_TO_MEET:
                continue
            for i in range(first * _GROUP, (first + 1) * _GROUP):
                for j in range(max(second * _GROUP, i + 2), (second + 1) * _GROUP):
                    between = turning[j] - turning[i]
                    if min(between, turning[count] - between) < _TURN_TO_MEET or j - i == count - 1:
                        continue
                    if _segments_meet(
                        wall[i], wall[i + 1], wall[j], wall[(j + 1) % count], bulge[i] + bulge[j]
                    ):
                        return False
    return True
