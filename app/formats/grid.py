"""The wall and the conformal grid as polylines, for exports and pictures.

Rings (constant |ζ|) and rays (constant θ) are straight lines in log ζ. Each is halved there until its
chords follow its image, since equal steps of θ leave the invert of a shallow cavity almost bare.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from solver import ConformalMap
    from solver.arrays import Flags, Indices, Points, Reals

DEFAULT_RINGS = 8
DEFAULT_RAYS = 36

# How far a chord may stray from its curve, over the size of the cavity.
_WALL_SAG = 1e-5
_GRID_SAG = 3e-4
# A window shows the ground unless the cover is more than this many times the size of the cavity.
_DEEP_COVER = 3.0
_MAX_HALVINGS = 40
# A ray starts with this many points, before any chord is halved.
_RAY_POINTS = 33
# A term no longer matters on a ring where it has shrunk by e to this power since the wall.
_FADED = 10


class Window(NamedTuple):
    """A rectangle in the caller's coordinates."""

    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True, slots=True, eq=False)
class Polyline:
    """Points x + iy on one line of the grid, each the image of ζ = rho·exp(i·theta)."""

    points: Points
    rho: Reals
    theta: Reals


@dataclass(frozen=True, slots=True, eq=False)
class Grid:
    """The pieces of rings and rays inside a window. Rings run outwards, from the wall."""

    window: Window
    rings: tuple[Polyline, ...]
    rays: tuple[Polyline, ...]


def wall_polyline(fitted: ConformalMap, count: int | None = None) -> Polyline:
    """The wall from θ = 0, not closed: `count` equal steps of θ, or as many points as its bends need."""
    if count is not None:
        return Polyline(
            fitted.wall(count), np.full(count, fitted.alpha), np.arange(count) * 2 * np.pi / count
        )
    ring = _ring(fitted, fitted.alpha)
    logs, _, points = _refine(fitted, [ring], window_around(fitted), _WALL_SAG * _size(_bounds(fitted)))
    return Polyline(points[:-1], np.full(len(logs) - 1, fitted.alpha), logs.imag[:-1])


def window_around(fitted: ConformalMap, margin: float = 1.0) -> Window:
    """The cavity with `margin` times its size on every side, up to the ground unless that is far off."""
    wall = _bounds(fitted)
    size, ground = _size(wall), fitted.origin[1]
    room = margin * size
    top = ground if ground - wall.top <= max(room, _DEEP_COVER * size) else wall.top + room
    return Window(wall.left - room, wall.right + room, wall.bottom - room, top)


def conformal_grid(
    fitted: ConformalMap, window: Window | None = None, rings: int = DEFAULT_RINGS, rays: int = DEFAULT_RAYS
) -> Grid:
    """The wall, `rings` further rings at equal steps of log |ζ|, and `rays` rays at equal steps of θ.

    The last ring is the ground if the window reaches it. The window is `window_around` by default.
    """
    window = window or window_around(fitted)
    radii = np.geomspace(fitted.alpha, _outermost_radius(fitted, window), rings + 1)
    outwards = np.linspace(np.log(fitted.alpha), 0, _RAY_POINTS)
    lines = [_ring(fitted, radius) for radius in radii]
    lines += list(np.add.outer(2j * np.pi * np.arange(rays) / rays, outwards))
    logs, line, points = _refine(fitted, lines, window, _GRID_SAG * _size(_bounds(fitted)))
    logs, line, points, inside = _cut_at_the_frame(fitted, logs, line, points, window)

    ring_pieces: list[Polyline] = []
    ray_pieces: list[Polyline] = []
    breaks = np.flatnonzero((np.diff(line) != 0) | (inside[1:] != inside[:-1])) + 1
    for run in np.split(np.arange(len(logs)), breaks):
        if inside[run[0]] and len(run) > 1:
            pieces = ring_pieces if line[run[0]] <= rings else ray_pieces
            pieces.append(Polyline(points[run], np.exp(logs[run].real), logs[run].imag))
    return Grid(window, tuple(ring_pieces), tuple(ray_pieces))


def cover_and_area(fitted: ConformalMap) -> tuple[float, float]:
    """The depth of the fitted wall's highest point, and the area inside the wall."""
    wall = _dense_wall(fitted)
    # Each Fourier mode k sweeps out π·k times its squared amplitude.
    modes = np.fft.fft(wall - wall[0]) / len(wall)
    area = np.pi * np.fft.fftfreq(len(wall), 1 / len(wall)) @ np.abs(modes) ** 2
    return float(fitted.origin[1] - wall.imag.max()), float(area)


def _dense_wall(fitted: ConformalMap) -> Points:
    # Under thin cover the whole invert lies within about 1 − α of θ = 0.
    return fitted.wall(max(1024, 8 * fitted.terms, min(int(64 / (1 - fitted.alpha)), 1 << 16)))


def _bounds(fitted: ConformalMap) -> Window:
    wall = _dense_wall(fitted)
    return Window(*map(float, (wall.real.min(), wall.real.max(), wall.imag.min(), wall.imag.max())))


def _size(window: Window) -> float:
    return max(window.right - window.left, window.top - window.bottom)


def _outermost_radius(fitted: ConformalMap, window: Window) -> float:
    if window.top >= fitted.origin[1]:
        return 1.0
    corners = np.add.outer([window.left, window.right], [1j * window.bottom, 1j * window.top])
    radii = np.abs(fitted.inverse(corners))
    return float(np.nanmax(radii)) if np.isfinite(radii).any() else 1.0


def _ring(fitted: ConformalMap, radius: float) -> Points:
    """log ζ once round a ring, finely enough that no term which still matters there hides between samples."""
    decay = np.log(radius / fitted.alpha)
    terms = fitted.terms if decay * fitted.terms < _FADED else int(_FADED / decay)
    return np.asarray(np.log(radius) + 1j * np.linspace(0, 2 * np.pi, 4 * max(16, terms) + 1))


def _refine(
    fitted: ConformalMap, lines: list[Points], window: Window, sag: float
) -> tuple[Points, Indices, Points]:
    """Halve every chord near the window that strays by more than `sag`. Returns log ζ, its line, and z."""
    logs = np.concatenate(lines)
    line = np.repeat(np.arange(len(lines)), [len(each) for each in lines])
    points = fitted.forward(np.exp(logs))
    chords = np.flatnonzero(np.diff(line) == 0)
    for _ in range(_MAX_HALVINGS):
        if not chords.size:
            break
        halfway = (logs[chords] + logs[chords + 1]) / 2
        start, middle, end = points[chords], fitted.forward(np.exp(halfway)), points[chords + 1]
        # ζ = 1 has no image. A chord that ends there is split while its other end is in sight.
        strays = ~(np.abs(middle - (start + end) / 2) <= sag)
        reach = np.nan_to_num(np.abs(end - start))
        split = strays & (_inside(start, window, reach + sag) | _inside(end, window, reach + sag))
        after = chords[split] + 1
        logs, points = np.insert(logs, after, halfway[split]), np.insert(points, after, middle[split])
        line = np.insert(line, after, line[after])
        added = after + np.arange(len(after))
        chords = np.column_stack([added - 1, added]).ravel()
    return logs, line, points


def _cut_at_the_frame(
    fitted: ConformalMap, logs: Points, line: Indices, points: Points, window: Window
) -> tuple[Points, Indices, Points, Flags]:
    """Add the point at which each line crosses the frame, and say which points are inside."""
    if window.top >= fitted.origin[1]:
        # Rounding must not decide whether a point on the ground is inside.
        window = window._replace(top=np.inf)
    inside = _inside(points, window)
    before = np.flatnonzero((np.diff(line) == 0) & (inside[1:] != inside[:-1]))
    inner, outer = logs[before + ~inside[before]], logs[before + inside[before]]
    for _ in range(_MAX_HALVINGS):
        halfway = (inner + outer) / 2
        within = _inside(fitted.forward(np.exp(halfway)), window)
        inner, outer = np.where(within, halfway, inner), np.where(within, outer, halfway)
    return (
        np.insert(logs, before + 1, inner),
        np.insert(line, before + 1, line[before]),
        np.insert(points, before + 1, fitted.forward(np.exp(inner))),
        np.insert(inside, before + 1, True),
    )


def _inside(points: Points, window: Window, slack: Reals | float = 0.0) -> Flags:
    across = (points.real >= window.left - slack) & (points.real <= window.right + slack)
    return across & (points.imag >= window.bottom - slack) & (points.imag <= window.top + slack)
