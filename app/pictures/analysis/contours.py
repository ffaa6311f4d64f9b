"""Contours of the most compressive principal stress round the opening."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from app.formats.grid import Window
from app.pictures import style
from app.pictures.analysis.wall import Wall, closed, outward_normals, places
from app.pictures.section import frame_section, section_window
from solver import Analysis
from solver.arrays import Points, Reals

# Along each side of the window.
_GRID_POINTS = 90
# Layers of points that follow the wall, where stress changes fastest. In cells of the grid.
_LAYERS = (0, 0.15, 0.4, 0.8, 1.4)
_BANDS = 14
# The share of the points, in percent, that lie beyond each end of the scale.
_BEYOND_THE_SCALE = 1
# The points by the wall may stretch the scale to this many times what the grid alone would need.
_MOST_STRETCH = 2
# Tension below this share of the scale is rounding or ripple on a free surface.
_NOTABLE_TENSION = 0.01


def draw_contours(axes: Axes, analysis: Analysis, wall: Wall, narrow: bool) -> None:
    window, ground = section_window(analysis.map, margin=0.5), analysis.map.origin[1]
    points = _sample_points(window, wall, ground)
    field = analysis.field(np.column_stack([points.real, points.imag]))
    on_ground = np.isfinite(field["s3"])
    on_grid = field["s3"][: _GRID_POINTS**2][on_ground[: _GRID_POINTS**2]]
    field = {name: values[on_ground] for name, values in field.items()}
    mesh = _mesh(points[on_ground])

    levels = _levels(field["s3"], on_grid)
    bands = axes.tricontourf(mesh, field["s3"], levels, cmap="YlGnBu_r", extend="both")
    bar = axes.inset_axes((1.03, 0, 0.03, 0.93))
    axes.figure.colorbar(bands, cax=bar).outline.set_visible(False)
    key = _mark_tension(axes, mesh, field["s1"], _NOTABLE_TENSION * np.abs(levels).max())
    if analysis.strength:
        key += _mark_overstress(axes, mesh, field["strength_factor"])
    # The mesh spans the opening too, and this hides that part.
    axes.fill(*closed(places(wall)), fc="white", ec=style.INK, lw=1, zorder=3, gid="wall")

    frame_section(axes, window, ground, ground - wall["y"].max(), narrow, analysis.unit)
    axes.set_title("Most compressive stress σ3, kPa")
    if key:
        axes.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4, ncols=2)


def _sample_points(window: Window, wall: Wall, ground: float) -> Points:
    """A grid, and after it the points that follow the wall and the surface."""
    across = np.linspace(window.left, window.right, _GRID_POINTS)
    grid = np.add.outer(across, 1j * np.linspace(window.bottom, window.top, _GRID_POINTS))
    layers = places(wall) + np.outer(_LAYERS, outward_normals(wall)) * (across[1] - across[0])
    # Thin cover may fall between two rows of the grid.
    surface = np.linspace(wall["x"].min(), wall["x"].max(), _GRID_POINTS) + 1j * ground
    return np.concatenate([grid.ravel(), layers[:, ::2].ravel(), surface if window.top >= ground else []])


def _mesh(points: Points) -> Triangulation:
    # Qhull would lose the digits that matter in national-grid coordinates.
    local = points - points.mean()
    return Triangulation(points.real, points.imag, Triangulation(local.real, local.imag).triangles)


def _levels(stress: Reals, on_grid: Reals) -> Reals:
    """A corner or a thin roof may be stressed far beyond the rest, and must not set the scale."""
    low, high = np.percentile(stress, [_BEYOND_THE_SCALE, 100 - _BEYOND_THE_SCALE])
    usual_low = np.percentile(on_grid, 2 * _BEYOND_THE_SCALE)
    low = max(low, high - _MOST_STRETCH * (high - usual_low))
    return np.asarray(MaxNLocator(_BANDS, steps=(1, 2, 2.5, 5, 10)).tick_values(low, max(high, low + 1e-6)))


def _mark_tension(axes: Axes, mesh: Triangulation, stress: Reals, notable: float) -> list[Artist]:
    if stress.max() <= notable:
        return []
    zone = axes.tricontourf(mesh, stress, [notable, 2 * stress.max()], colors="none", hatches=["////"])
    zone.set(hatchcolor=style.WORST, hatch_linewidth=0.5, gid="tension")
    return [Patch(fc="none", ec=style.WORST, lw=0, hatch="////", label="In tension, σ1 > 0")]


def _mark_overstress(axes: Axes, mesh: Triangulation, factors: Reals) -> list[Artist]:
    # Unstressed ground has no finite factor.
    factors = np.clip(np.nan_to_num(factors, nan=2), 0, 2)
    if factors.min() >= 1:
        return []
    edge = axes.tricontour(mesh, factors, [1], colors=style.WARNING, linewidths=1.5)
    edge.set_gid("overstress")
    return [Line2D([], [], color=style.WARNING, lw=1.5, label="Strength factor of 1")]
