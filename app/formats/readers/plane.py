"""The plane that a section's 3D points lie in, and the section's own x and y on it. z is up."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver import Note

Rows = NDArray[np.float64]

# Over the points' size: points further than this from their plane may not be one section,
FLAT = 0.02
# and less than this is only the rounding of their coordinates.
ROUNDING = 1e-4
# A simpler plane is preferred to the best one unless the points lie this many times further from it.
_SIMPLER = 1.5
_EAST, _NORTH, _UP = np.eye(3)


@dataclass(frozen=True, eq=False)
class Plane:
    """`across` and `up` are the unit vectors of x and y. `anchor` lies in the plane, at x and y `offset`."""

    across: Rows
    up: Rows
    anchor: Rows
    offset: tuple[float, float]
    name: str

    @property
    def normal(self) -> Rows:
        """Points at a viewer who sees x to the right and y up."""
        return np.cross(self.across, self.up)

    @property
    def is_xy(self) -> bool:
        return bool(self.across[0] == 1 and self.up[1] == 1)

    def project(self, points: ArrayLike) -> Rows:
        """Rows of (x, y) for rows of (x, y, z). A coordinate that the plane shares keeps every digit."""
        rows = np.asarray(points, np.float64).reshape(-1, 3)
        columns = [
            rows[:, axis.argmax()] if axis.max() == 1 else (rows - self.anchor) @ axis + offset
            for axis, offset in zip((self.across, self.up), self.offset, strict=True)
        ]
        return np.column_stack(columns)

    def heights(self, points: ArrayLike) -> Rows:
        """Each point's signed distance from the plane."""
        return (np.asarray(points, np.float64).reshape(-1, 3) - self.anchor) @ self.normal

    def departure(self, points: ArrayLike) -> float:
        """The furthest point's distance from the plane, over the points' size in it. Compare with FLAT."""
        size = float(np.ptp(self.project(points), axis=0).max())
        return float(np.abs(self.heights(points)).max()) / (size or 1.0)

    @property
    def sentence(self) -> str:
        return f"Read the section in {self.name}."

    def note(self) -> Note:
        return Note("plane", self.sentence)


def fit_plane(points: ArrayLike) -> Plane:
    """The least-squares plane of finite (x, y, z) rows, or a coordinate or vertical plane nearly as good."""
    rows = np.asarray(points, np.float64).reshape(-1, 3)
    centre = rows.mean(axis=0)
    size = float(np.ptp(rows, axis=0).max()) or 1.0
    spread = (rows - centre) / size
    moments = spread.T @ spread / len(rows)
    best = np.linalg.eigh(moments)[1][:, 0]
    level = np.append(np.linalg.eigh(moments[:2, :2])[1][:, 0], 0.0)

    def misfit(normal: Rows) -> float:
        return math.sqrt(max(normal @ moments @ normal, 0.0))

    enough = max(_SIMPLER * misfit(best), ROUNDING)
    return plane_of(next(n for n in (_UP, _NORTH, _EAST, level, best) if misfit(n) <= enough), rows)


def plane_of(normal: ArrayLike, points: ArrayLike) -> Plane:
    """The plane with this normal through the middle of the points."""
    rows = np.asarray(points, np.float64).reshape(-1, 3)
    facing = np.asarray(normal, np.float64) / np.linalg.norm(normal)
    facing = np.where(np.abs(facing) < 1e-12, 0.0, facing)
    centre = rows.mean(axis=0)
    if not facing[:2].any():
        return Plane(_EAST, _NORTH, centre, (0.0, 0.0), "the xy plane")
    if not facing[[0, 2]].any():
        return Plane(_EAST, _UP, centre, (0.0, 0.0), "the xz plane, with z as y")
    if not facing[1:].any():
        return Plane(_NORTH, _UP, centre, (0.0, 0.0), "the yz plane, with y as x and z as y")

    dip = math.degrees(math.acos(min(abs(facing[2]), 1.0)))
    # Nearer level than upright, a plane keeps the drawing's own sense of x and y.
    if dip < 45:
        facing = facing * np.sign(facing[2])
        across = np.cross(_NORTH, facing)
        across /= np.linalg.norm(across)
        name = f"its own plane, which is tilted {dip:.3g}° from the xy plane"
        return Plane(across, np.cross(facing, across), centre, (centre[0], centre[1]), name)
    return _steep_plane(facing, dip, rows)


def _steep_plane(facing: Rows, dip: float, rows: Rows) -> Plane:
    """x is level and 0 at mid-width, and y is the elevation there."""
    centre = rows.mean(axis=0)
    across = np.cross(_UP, facing)
    across *= np.sign(across[0] or across[1]) / np.linalg.norm(across)
    up = np.cross(facing, across) if facing[2] else _UP
    along = (rows - centre) @ across
    middle = centre + across * (along.min() + along.max()) / 2
    bearing = math.degrees(math.atan2(across[0], across[1]))
    kind = f"plane, {90 - dip:.3g}° off the vertical" if facing[2] else "vertical plane"
    name = (
        f"its own {kind}: y is the elevation, and x runs on a bearing of {bearing:.1f}° "
        f"from 0 at ({middle[0]:.10g}, {middle[1]:.10g})"
    )
    return Plane(across, up * np.sign(up[2]), middle, (0.0, middle[2]), name)
