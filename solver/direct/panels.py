"""The boundary correspondence θ(s), from Symm's integral equation by a panel method.

log|ζ(z)| is the potential of a unit charge σ on the wall and its image above the ground, so

    ∫ σ(s)·log|(z − s)/(z − conj s)| ds = log α on the wall,    θ(s) = 2π·∫ σ ds + constant.

σ is constant on straight panels, graded towards corners. The FFT of z(θ) then gives the series at every n.
"""

import numpy as np
from scipy.linalg.lapack import dgesv

from solver.arrays import Points, Reals
from solver.fourier import angles, modes_of
from solver.jit import VECTOR_MATH, kernel
from solver.maps.series import Series
from solver.outline import Outline

# A vertex that turns by this many radians is fully graded. Below that, grading goes as the square of the
# turn.
_SHARP_TURN = 1.0
# At a sharp vertex, the ends of the panels are spaced as t^(1 + _GRADING).
_GRADING = 1.5
# Adding this rounds a count up, unless it is already whole to within rounding.
_ROUND_UP = 0.999
# The panels may stray from the outline by this over the square of their number, in the working frame.
_SAGITTA_SCALE = 12
# A panel deep in a recess has almost no charge, which may come out negative. It gets this fraction of the
# total.
_MIN_CHARGE = 1e-12
_SAMPLES_PER_TERM = 8
# Beyond this many of its own lengths, a panel is replaced by a point charge and a quadrupole.
_FAR_FIELD = 3


class BoundaryCorrespondence:
    """θ as a function of arc length along an outline, and the series that follows, up to `terms` terms."""

    def __init__(self, outline: Outline, panels: int, terms: int) -> None:
        self.terms = terms
        self._curve, self._symmetric = outline.curve, outline.symmetric
        vertices = outline.simplified_stations(_SAGITTA_SCALE / panels**2, panels * 3 // 4)
        self._stations = _grade(vertices, self._curve.at(vertices), self._curve.length, panels)
        self._alpha, self._theta = _solve_correspondence(self._curve.at(self._stations))

        count = 1 << (_SAMPLES_PER_TERM * max(terms, panels // 4)).bit_length()
        modes = modes_of(self.points_at(angles(count)))
        self._mean, b = complex(modes[0]), -1j * modes[: -max(terms, 1) - 1 : -1].conj()
        # Mode 1 is 2i·c0·α + i·α²·b_1 once ζ = 1 is the point at infinity, which fixes θ's constant.
        turn = float(np.angle(1j * modes[1] + self._alpha**2 * b[0]))
        self._theta += turn
        self._b = b * np.exp(-1j * turn * np.arange(1, len(b) + 1))

    def series(self, terms: int) -> Series:
        if self._symmetric:
            return Series(self._alpha, self._mean.imag, 0.0, self._b[:terms].real + 0j)
        return Series(self._alpha, self._mean.imag, self._mean.real, self._b[:terms].copy())

    def theta_at(self, stations: Reals) -> Reals:
        first = self._stations[0]
        wrapped = (stations - first) % self._curve.length + first
        return np.asarray(np.interp(wrapped, self._stations, self._theta))

    def stations_at(self, theta: Reals) -> Reals:
        first = self._theta[0]
        return np.asarray(np.interp((theta - first) % (2 * np.pi) + first, self._theta, self._stations))

    def points_at(self, theta: Reals) -> Points:
        return self._curve.at(self.stations_at(theta))


def _solve_correspondence(nodes: Points) -> tuple[float, Reals]:
    """α, and θ at the ends of the panels, measured from the first."""
    potentials = _potentials(nodes)
    charges = dgesv(potentials.T, np.full(len(potentials), -1.0), overwrite_a=1)[2]
    theta = np.zeros(len(nodes))
    np.maximum(charges, _MIN_CHARGE * charges.sum()).cumsum(out=theta[1:])
    return float(np.exp(-1 / charges.sum())), theta * (2 * np.pi / theta[-1])


@kernel
def _grade(vertices: Reals, points: Points, length: float, panels: int) -> Reals:
    """Arc lengths of the panels' ends, once round: the vertices, and more between them.

    Each edge gets panels by its length, crowded towards whichever end is sharp, where the charge is singular.
    """
    count = len(vertices)
    sharpness = np.empty(count)
    for i in range(count):
        turn = (points[(i + 1) % count] - points[i]) * (points[i] - points[i - 1]).conjugate()
        sharpness[i] = min(abs(np.arctan2(turn.imag, turn.real)) / _SHARP_TURN, 1.0) ** 2
    stations, filled = np.empty(panels + 2 * count + 2), 0
    # Rounding up adds half a panel to each edge, on average.
    to_share = max(panels - count // 2, 0)
    for i in range(count):
        span = (vertices[i + 1] if i + 1 < count else vertices[0] + length) - vertices[i]
        parts = max(int(to_share * span / length + _ROUND_UP), 1)
        first, last = 1 + _GRADING * sharpness[i], 1 + _GRADING * sharpness[(i + 1) % count]
        for part in range(parts):
            t = part / parts
            stations[filled] = vertices[i] + span * t**first / (t**first + (1 - t) ** last)
            filled += 1
    stations[filled] = vertices[0] + length
    return stations[: filled + 1]


@kernel(fastmath=VECTOR_MATH)
def _mean_log(offset: complex, edge: complex) -> float:
    """The mean of log|z − s| over a panel, where z is `offset` from its middle."""
    square = edge.real**2 + edge.imag**2
    local = offset * edge.conjugate() * (1 / square)
    right, left, y = local.real + 0.5, local.real - 0.5, abs(local.imag)
    ends = right * np.log(right * right + y * y + 1e-300) - left * np.log(left * left + y * y + 1e-300)
    return float(0.5 * (ends + np.log(square)) - 1 + y * np.arctan2(y, right * left + y * y))


@kernel(fastmath=VECTOR_MATH)
def _potentials(nodes: Points) -> Reals:
    """Element [j, i] is the potential at the middle of panel i of a unit charge on panel j and its image."""
    count = len(nodes) - 1
    matrix, middles = np.empty((count, count)), np.empty(count, np.complex128)
    for j in range(count):
        middles[j] = 0.5 * (nodes[j] + nodes[j + 1])
    for j in range(count):
        edge = nodes[j + 1] - nodes[j]
        near, moment = _FAR_FIELD**2 * (edge.real**2 + edge.imag**2), edge * edge * (1 / 24)
        for i in range(count):
            direct, image = middles[i] - middles[j], middles[i] - middles[j].conjugate()
            to_direct, to_image = direct.real**2 + direct.imag**2, image.real**2 + image.imag**2
            if to_direct < near:
                matrix[j, i] = _mean_log(direct, edge) - _mean_log(image, edge.conjugate())
            else:
                spread = (moment * (direct * direct).conjugate()).real / to_direct**2
                image_spread = (moment * image * image).real / to_image**2
                matrix[j, i] = 0.5 * np.log(to_direct / to_image) - spread + image_spread
    return matrix
