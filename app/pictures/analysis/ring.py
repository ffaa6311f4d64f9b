"""Diagrams drawn on the opening itself: its deformed shape, and a lining's thrust and moment."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from app.pictures import style
from app.pictures.analysis.scene import Scene
from app.pictures.analysis.wall import FieldColumns, closed, nearest, outward_normals, places, size_of
from cavitymap.answers import rounded
from cavitymap.models.verdicts import Peak

# The largest value stands off the wall by this fraction of the geometric mean of its width and height.
_MAX_ORDINATE = 0.2
# This many lines hatch a diagram.
_ORDINATES = 120
_WORDS = {
    "thrust": ("Thrust, kN/m", "Compression is negative,\nand drawn outwards"),
    "moment": ("Moment, kNm/m", "Drawn on the face that it stretches"),
    "shear_force": ("Shear force, kN/m", "Negative is drawn outwards"),
}


def draw_deformed(axes: Axes, scene: Scene) -> None:
    wall, closure = scene.wall, scene.summary.closure
    # The wall's mean movement depends on the datum, and would hide the change of shape.
    movement = wall["ux"] + 1j * wall["uy"]
    movement -= movement.mean()
    largest = np.abs(movement).max()
    magnification = (
        _round_step(0.7 * _longest_ordinate(wall) / largest) if largest > 1e-12 * size_of(wall) else 1
    )
    axes.plot(*closed(places(wall)), gid="undeformed", **style.LIMIT_LINE)
    deformed = closed(places(wall) + magnification * movement)
    axes.fill(*deformed, fc=(style.WALL, 0.08), ec=style.WALL, lw=1.3, gid="deformed")
    assert closure
    unit, factor = scene.movement_unit
    closing = (
        f"Closure ↕ {rounded(factor * closure.vertical)}, ↔ {rounded(factor * closure.horizontal)} {unit}"
    )
    _frame(
        axes, f"Deformed shape, ×{rounded(magnification)}", f"{closing}\nDrawn less its mean movement", 0.06
    )


def draw_thrust(axes: Axes, scene: Scene) -> None:
    _draw_force(axes, scene.wall, "thrust", _peaks(scene, "thrust"))


def draw_moment(axes: Axes, scene: Scene) -> None:
    _draw_force(axes, scene.wall, "moment", _peaks(scene, "moment"))


def draw_in_a_state(axes: Axes, wall: FieldColumns, name: str) -> None:
    """A force in a state that no summary describes, so that its peaks are those of the points drawn."""
    ends = (wall[name].argmin(), wall[name].argmax())
    _draw_force(
        axes, wall, name, [Peak(value=wall[name][at], x=wall["x"][at], y=wall["y"][at]) for at in ends]
    )


def _peaks(scene: Scene, name: str) -> list[Peak]:
    return [getattr(scene.summary.lining, f"{end}_{name}") for end in ("min", "max")]


def _round_step(limit: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most `limit`."""
    power = 10.0 ** math.floor(math.log10(limit))
    return power * next((factor for factor in (5, 2) if factor * power <= limit), 1)


def _longest_ordinate(wall: FieldColumns) -> float:
    width, height = np.ptp(wall["x"]), np.ptp(wall["y"])
    return float(min(_MAX_ORDINATE * np.sqrt(width * height), 0.4 * min(width, height)))


def _draw_force(axes: Axes, wall: FieldColumns, name: str, peaks: Sequence[Peak]) -> None:
    """Negative values stand outside the wall, and positive ones inside."""
    largest = max(abs(peak.value) for peak in peaks) or 1
    values, feet, normals = np.clip(wall[name] / largest, -1, 1), places(wall), outward_normals(wall)
    tips = feet - _longest_ordinate(wall) * values * normals
    every = slice(None, None, len(feet) // _ORDINATES)
    ordinates = [[(z.real, z.imag) for z in ends] for ends in zip(feet[every], tips[every], strict=True)]
    colours = np.where(values[every] < 0, style.WALL, style.WORST).tolist()
    axes.add_collection(LineCollection(ordinates, colors=colours, linewidths=0.6, alpha=0.5))
    axes.plot(*closed(tips), color=style.WALL, lw=1)
    axes.plot(*closed(np.where(values > 0, tips, np.nan)), color=style.WORST, lw=1.1)
    axes.plot(*closed(feet), color=style.INK, lw=1.2, gid=f"{name}-wall")
    at_peaks = [nearest(wall, peak.x, peak.y) for peak in peaks]
    axes.plot(tips[at_peaks].real, tips[at_peaks].imag, "o", color=style.INK, ms=3.5, gid=f"{name}-peaks")
    for peak, index in zip(peaks, at_peaks, strict=True):
        _label_tip(axes, tips[index], normals[index], peak.value)
    _frame(axes, *_WORDS[name], 0.14)


def _label_tip(axes: Axes, tip: complex, outwards: complex, value: float) -> None:
    away = outwards if value <= 0 else -outwards
    # The offset is in points, and is larger across because a label is wider than it is high.
    offset = (22 * away.real, 10 * away.imag)
    place = (tip.real, tip.imag)
    axes.annotate(rounded(value), place, offset, textcoords="offset points", ha="center", va="center")


def _frame(axes: Axes, title: str, caption: str, margin: float) -> None:
    axes.set(title=title, xticks=[], yticks=[])
    axes.set_xlabel(caption, size=8)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(margin)
    axes.spines[:].set_visible(False)
