"""Find the wall in an unordered, noisy survey."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Indices, Points
from solver.errors import InputError
from solver.maps.chain import Chain
from solver.outline.ordering import FEWEST_POINTS, find_cycle, is_simple, refuse_wide_gap, size_of
from solver.results import Note

_CELLS_ACROSS = 100
_MOST_VERTICES = 800
_POINTS_A_VERTEX = 8
_MOST_STRAYS = 0.3
_SIGMA_PER_MEDIAN = 1.4826


class Survey(NamedTuple):
    outline: Points
    kept: Indices
    tolerance: float
    notes: tuple[Note, ...]


def clean_scan(points: Points) -> Survey:
    """Trace the wall through the cells of a coarse grid, then average the points near it along it."""
    # Quantiles, so that a far stray does not coarsen the grid.
    size = size_of(np.quantile(points.real, (0.02, 0.98)) + 1j * np.quantile(points.imag, (0.02, 0.98)))
    if not size > 1e-12 * max(size_of(points), 1e-3):
        raise _no_wall()
    cell = size / _CELLS_ACROSS
    cells = _averages(points, np.unique(np.round((points - points.mean()) / cell), return_inverse=True)[1])
    if len(cells) < FEWEST_POINTS or (cycle := find_cycle(cells)) is None:
        raise _no_wall()
    wall = cells[cycle]
    refuse_wide_gap(wall)

    for _ in range(3):
        chain = Chain.through(wall)
        places, offsets = chain.nearest(points)
        roughness = _SIGMA_PER_MEDIAN * float(np.median(offsets))
        # Averaging cuts corners, whose points are no strays.
        step = chain.length / len(wall)
        kept = np.flatnonzero(offsets <= max(5 * roughness, min(max(step, cell), 3 * cell)))
        stations = np.interp(places[kept], np.arange(len(wall) + 1), chain.knots) % chain.length
        stretch = max(chain.length * max(1 / _MOST_VERTICES, _POINTS_A_VERTEX / len(kept)), 4 * roughness)
        stretch = min(stretch, max(2 * cell, 4 * roughness))
        wall = _averages(points[kept], np.unique(stations // stretch, return_inverse=True)[1])
        if len(wall) < FEWEST_POINTS:
            raise _no_wall()
    strays = len(points) - len(kept)
    if strays > _MOST_STRAYS * len(points) or roughness > 3 * cell or not is_simple(wall):
        raise _no_wall()
    notes = (
        Note("strays_dropped", f"Dropped {strays} of {len(points)} points as strays, off the wall."),
        Note(
            "scan_smoothed",
            f"The survey's roughness is {roughness:.3g}. The wall is its running mean, and the default "
            "tolerance is at least three times the roughness.",
        ),
    )
    return Survey(wall, kept, 3 * roughness, notes)


def _averages(points: Points, groups: Indices) -> Points:
    sums = np.bincount(groups, points.real) + 1j * np.bincount(groups, points.imag)
    return np.asarray(sums / np.bincount(groups))


def _no_wall() -> InputError:
    return InputError(
        "no_wall",
        "The scan's points do not trace one closed wall. Give one whole cross-section, densely surveyed, "
        "and cut away anything else; or list the points in order and leave scan off.",
    )
