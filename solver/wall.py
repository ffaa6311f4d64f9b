"""The mapped wall, sampled once so that any number of points can find their place on it."""

import numpy as np

from solver.arrays import Points, Reals
from solver.chain import Chain
from solver.series import Series


class Wall:
    def __init__(self, series: Series) -> None:
        self.series = series
        self.points = series.sample(series.sample_count(16))[0]
        chords = np.zeros((len(self.points), 4), np.complex128)
        chords[:, 0] = self.points
        chords[:-1, 1], chords[-1, 1] = self.points[1:], self.points[0]
        chords[:, 1] -= self.points
        self._chords = Chain(chords)

    def locate(self, points: Points) -> tuple[Reals, Reals]:
        """θ of the wall point nearest to each point, and the distance to it."""
        guess = self._chords.nearest(points)[0] * (2 * np.pi / len(self.points))
        projection = self.series.project(points, guess)
        return projection.theta, np.abs(projection.residual)
