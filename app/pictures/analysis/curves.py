"""Hoop stress along the wall, and the movement of the surface."""

import numpy as np
from matplotlib.axes import Axes

from app.pictures import style
from app.pictures.analysis.wall import Wall, nearest, places, size_of
from cavitymap.answers import MOVEMENT_UNITS, rounded
from solver import Analysis
from solver.arrays import Flags
from solver.outline.clearance import CORNER_RADIUS

# Room for a peak's label, as a share of the range drawn.
_HEADROOM = 0.22
# Of heave and settlement, the lesser is labelled if it is this share of the greater.
_NOTABLE_MOVEMENT = 0.2
# The trough is drawn this many times the invert's depth to each side.
_TROUGH_REACH = 2.5


def draw_hoop(axes: Axes, analysis: Analysis, wall: Wall) -> None:
    hoop, count = wall["hoop"], len(wall["hoop"])
    along = np.arange(count) * np.abs(np.diff(places(wall))).mean()
    cornered = _near_corners(analysis, wall)
    trusted, doubt = np.where(cornered, np.nan, hoop), analysis.uncertainty
    axes.fill_between(along, trusted - doubt, trusted + doubt, color=style.WALL, alpha=0.2, lw=0)
    axes.plot(along, trusted, color=style.WALL, lw=1.3, gid="hoop")
    if cornered.any():
        axes.plot(along, hoop, color=style.MUTED, lw=0.7, ls=":", zorder=1)
    axes.axhline(0, **style.ZERO_LINE)

    peaks = [peak for peak in (analysis.max_compression, analysis.max_tension) if peak]
    for peak in peaks:
        index = nearest(wall, peak.x, peak.y)
        _label_peak(axes, along[index], peak.value, above=peak.value > 0, leftwards=index > count / 2)
    values = [0.0, *(peak.value for peak in peaks)]
    room = _HEADROOM * (np.ptp(values) or 1)
    axes.set_ylim(min(values) - room, max(values) + (room if analysis.max_tension else room / 4))
    axes.set(xlim=(0, along[-1]), title="Hoop stress", ylabel="kPa")
    dotted = ". Dotted at sharp corners" if cornered.any() else ""
    axes.set_xlabel(f"Along the wall, {analysis.unit}{dotted}")
    _name_the_sides(axes, wall, along[1])
    axes.grid(axis="y")


def _near_corners(analysis: Analysis, wall: Wall) -> Flags:
    corners = np.reshape(analysis.corners, (-1, 2)) @ [1, 1j]
    gaps = np.abs(np.subtract.outer(places(wall), corners))
    return np.asarray((gaps < CORNER_RADIUS * size_of(wall)).any(axis=1))


def _name_the_sides(axes: Axes, wall: Wall, step: float) -> None:
    """Name the wall's points that lie below, beside and above its middle."""
    middle = complex(wall["x"].min() + wall["x"].max(), wall["y"].min() + wall["y"].max()) / 2
    sides = {"Invert": -1j, "Right": 1, "Crown": 1j, "Left": -1}
    bearings = [np.abs(np.angle((places(wall) - middle) / way)).argmin() for way in sides.values()]
    top = axes.secondary_xaxis("top")
    top.set_xticks(step * np.array(bearings), sides, fontsize=8)
    top.spines["top"].set_visible(False)


def _label_peak(axes: Axes, x: float, y: float, above: bool, leftwards: bool = False) -> None:
    axes.plot(x, y, "o", color=style.INK, ms=3.5, clip_on=False)
    offset = (-4 if leftwards else 4, 4 if above else -11)
    axes.annotate(rounded(y), (x, y), offset, textcoords="offset points", ha="right" if leftwards else "left")


def draw_trough(axes: Axes, analysis: Analysis, wall: Wall) -> None:
    unit, factor = MOVEMENT_UNITS[analysis.unit]
    left, right = wall["x"].min(), wall["x"].max()
    middle = (left + right) / 2
    reach = max(_TROUGH_REACH * (analysis.map.origin[1] - wall["y"].min()), right - left)
    # Finer over the opening, where thin cover bends sharply.
    x = np.union1d(middle + np.linspace(-reach, reach, 241), np.linspace(left, right, 121))
    surface = analysis.surface(x)
    axes.axvspan(left - middle, right - middle, color=style.SOIL, lw=0, zorder=0)
    axes.axhline(0, **style.ZERO_LINE)
    curves = [("uy", "Elastic", style.WALL, "-"), ("peck_uy", "Peck", style.WARNING, "--")]
    for name, label, colour, dashes in curves[: 2 if analysis.peck else 1]:
        movement = factor * surface[name]
        axes.plot(x - middle, movement, color=colour, ls=dashes, lw=1.3, label=label, gid=name)
        for upwards, sign in ((True, 1), (False, -1)):
            most = (sign * movement).argmax()
            if sign * movement[most] > _NOTABLE_MOVEMENT * np.abs(movement).max():
                _label_peak(axes, x[most] - middle, movement[most], upwards, leftwards=name != "uy")
    if analysis.peck:
        axes.legend(loc="lower right", borderaxespad=0.2, handlelength=1.5)
    axes.margins(y=_HEADROOM)
    axes.set(xlim=(-reach, reach), title="Surface movement", ylabel=f"{unit}, up is positive")
    axes.set_xlabel(f"From the centre line, {analysis.unit}")
    axes.locator_params(axis="x", nbins=4)
    axes.grid(axis="y")
