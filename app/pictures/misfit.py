"""The distance between wall and outline, along the wall."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes

from app.formats.grid import wall_polyline
from app.pictures import style
from solver import ConformalMap, Outline
from solver.arrays import Points, Reals

_BINS = 600
_SAMPLES = 4 * _BINS
_MOST_VERTICES = 20_000


class WallRuler:
    """Converts between θ and the length along the wall, which are far from proportional."""

    def __init__(self, fitted: ConformalMap) -> None:
        wall = wall_polyline(fitted)
        self._theta = np.append(wall.theta, 2 * np.pi)
        self._lengths = _running_length(np.append(wall.points, wall.points[0]))
        self.total = float(self._lengths[-1])

    def length(self, theta: Reals) -> Reals:
        return np.asarray(np.interp(theta % (2 * np.pi), self._theta, self._lengths))

    def theta(self, length: Reals) -> Reals:
        return np.asarray(np.interp(length, self._lengths, self._theta))


def misfit_along_wall(fitted: ConformalMap, outline: Outline, ruler: WallRuler) -> tuple[Reals, Reals]:
    """The middles of equal stretches of wall, and the largest gap in each, measured from both curves."""
    edge = outline.polyline()
    corners = edge[:, 0] + 1j * edge[:, 1]
    lengths = _running_length(corners)
    even = np.interp(np.linspace(0, lengths[-1], _SAMPLES), lengths, corners)
    theta, to_wall = fitted.distance_to_wall(np.append(even, corners[:: 1 + len(corners) // _MOST_VERTICES]))

    along = np.linspace(0, ruler.total, _SAMPLES)
    wall = fitted.forward(fitted.alpha * np.exp(1j * ruler.theta(along)))
    segments = shapely.STRtree(shapely.linestrings(np.stack([edge[:-1], edge[1:]], axis=1)))
    (found, _), to_outline = segments.query_nearest(
        shapely.points(wall.real, wall.imag), return_distance=True, all_matches=False
    )

    places = np.append(ruler.length(theta), along[found]) / ruler.total
    gaps = np.zeros(_BINS)
    np.fmax.at(gaps, np.minimum((places * _BINS).astype(int), _BINS - 1), np.append(to_wall, to_outline))
    return (np.arange(_BINS) + 0.5) * ruler.total / _BINS, gaps


def draw_misfit(axes: Axes, fitted: ConformalMap, outline: Outline, fit: Mapping[str, Any]) -> None:
    ruler = WallRuler(fitted)
    along, gaps = misfit_along_wall(fitted, outline, ruler)
    largest, tolerance = fit["max_error"], fit["tolerance"]
    # The outline's polyline strays a little from its true curve, which the solver measured.
    gaps = np.minimum(gaps, largest)
    axes.fill_between(along, gaps, color=style.WALL, alpha=0.12, lw=0)
    axes.plot(along, gaps, color=style.WALL, lw=0.9)
    theta, _ = fitted.distance_to_wall(np.array([complex(*fit["worst_point"])]))
    label = f"Largest, {largest:.3g}"
    axes.plot(ruler.length(theta), [largest], label=label, clip_on=False, **style.WORST_MARK)

    top = largest
    # A tolerance far above the error would flatten the curve.
    if tolerance <= 5 * largest or largest == 0:
        axes.axhline(tolerance, color=style.MUTED, lw=0.9, ls="--", label=f"Tolerance, {tolerance:.3g}")
        top = max(top, tolerance)
    axes.set(xlim=(0, ruler.total), ylim=(0, 1.3 * top), title="Error along the wall", ylabel="Distance")
    axes.set_xlabel("Length along the wall, anticlockwise from the invert")
    axes.grid(axis="y")
    axes.legend(loc="upper right", ncols=2, borderaxespad=0)


def _running_length(points: Points) -> Reals:
    return np.append(0.0, np.cumsum(np.abs(np.diff(points))))
