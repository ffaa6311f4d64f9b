"""The drawings of the page of conventions. Each force and trough in them is the solver's own."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

import cavitymap

INK, BLUE, RED = "#1d2733", "#0b62c4", "#b92b2b"
_SOIL, _MASONRY = "#f3ede2", "#d9dee4"
BORE: dict[str, Any] = {"shape": {"kind": "circle", "diameter": 6}, "axis_depth": 15}
RING = {
    "ground": {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 100_000, "poisson_ratio": 0.3},
    "lining": {"thickness": 0.3, "youngs_modulus": 30e6, "poisson_ratio": 0.2},
}
STREET: dict[str, Any] = {
    "volume_loss": {"percent": 1},
    "buildings": [{"start": -6, "end": 6, "height": 8}, {"start": 9, "end": 22, "height": 8}],
}


def axes_and_depths(path: Path) -> None:
    figure, axes = _sheet((-15, 23), (-4, 20.5), height=4.8)
    axes.add_patch(Rectangle((-15, -4), 38, 19, color=_SOIL))
    axes.axhline(15, color=INK)
    axes.text(-14.7, 15.4, "ground_level is this y")
    axes.axhline(12, color=BLUE, linestyle="--", linewidth=1)
    _dimension(axes, 22.3 + 15j, 22.3 + 12j, "water.depth", -0.4, "right")
    axes.text(-14.7, 12.4, "water.level\nis this y", color=BLUE)
    for centre in (3j, 14 + 7.5j):
        axes.add_patch(Circle((centre.real, centre.imag), 3, facecolor="white", edgecolor=INK, linewidth=2))
        axes.plot(centre.real, centre.imag, "+", color=INK)
    axes.text(17.4, 7.5, "neighbour", va="center")
    axes.text(0, -2.2, "(0, 0) of a shape", ha="center")
    axes.plot(0, 0, "o", color=RED)
    _dimension(axes, 15j, 6j, "cover", 0.4, "left")
    _dimension(axes, -6 + 15j, -6 + 3j, "axis_depth", -0.4, "right")
    _dimension(axes, 3j, 14 + 3j, "offset dx", -0.9j, "center")
    _dimension(axes, 14 + 3j, 14 + 7.5j, "dy", 0.4 + 0.5j, "left")
    axes.plot([-6.5, 0], [3, 3], color=INK, linewidth=0.6, linestyle=":")
    axes.add_patch(Rectangle((5, 15), 8, 4.5, facecolor=_MASONRY, edgecolor=INK))
    _dimension(axes, 14 + 15j, 14 + 19.5j, "height", 0.4, "left")
    for x, name in ((5, "start"), (13, "end")):
        axes.text(x, 14.6, f"x = {name}", ha="center", va="top")
    axes.text(9, 17.2, "building", ha="center", va="center")
    for tip, name in ((-10.5 - 2.5j, " x, ux"), (-13.5 + 0.5j, " y, uy")):
        _arrow(axes, -13.5 - 2.5j, tip, "->", RED)
        axes.text(tip.real, tip.imag, name, color=RED, va="center")
    figure.savefig(path, dpi=120)


def thrust_and_moment(path: Path) -> None:
    wall = _solved(RING).wall(points=120)
    outward = (wall["x"] + 1j * wall["y"] - 3j) / 3
    figure = Figure(figsize=(7.5, 4.3), layout="constrained")
    titles = {
        "thrust": "Thrust, in kN/m\nCompression is negative",
        "moment": "Moment, in kNm/m\nPositive stretches the inner face",
    }
    for axes, (column, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        values = wall[column]
        tips = outward * (3 - 1.1 * values / abs(values).max())
        for foot, tip, value in zip(3 * outward, tips, values, strict=True):
            axes.plot([foot.real, tip.real], [foot.imag, tip.imag], color=RED if value > 0 else BLUE)
        axes.add_patch(Circle((0, 0), 3, fill=False, color=INK, linewidth=2, zorder=3))
        for place in (1.3j, 1.9, -1.3j):
            value = values[(outward / place).real.argmax()]
            label = f"{value:+.0f}".replace("-", "−")
            axes.text(
                place.real,
                place.imag,
                label,
                color=RED if value > 0 else BLUE,
                ha="center",
                va="center",
                size=12,
            )
        axes.set(title=title, xlim=(-4.3, 4.3), ylim=(-4.3, 4.3), aspect="equal")
        axes.set_axis_off()
    figure.savefig(path, dpi=120, bbox_inches="tight")


def hogging_and_sagging(path: Path) -> None:
    solved = _solved(STREET)
    surface = solved.surface()
    x, drop = surface["x"], 4 * surface["peck_uy"] / solved.peck.max_settlement
    figure, axes = _sheet((-24, 24), (-11.5, 8), height=3.2)
    axes.fill_between(x, drop, -12, color=_SOIL)
    axes.plot(x, drop, color=INK)
    axes.axhline(0, color=INK, linewidth=0.6, linestyle=":", zorder=0)
    for given, judged in zip(STREET["buildings"], solved.buildings, strict=True):
        along = np.linspace(given["start"], given["end"])
        base = np.interp(along, x, drop)
        axes.fill_between(along, base, base + 5, facecolor=_MASONRY, edgecolor=INK)
        face, rise = ("top", 5) if judged.bending == "hogging" else ("bottom", 0)
        axes.plot(along, base + rise, color=RED, linewidth=3)
        axes.text(
            along.mean(), base.mean() + 2.2, judged.bending.capitalize(), ha="center", va="center", size=12
        )
        axes.text(along.mean(), base.max() + 5.6, f"the {face} is stretched", color=RED, ha="center")
    width = 0.5 * BORE["axis_depth"]
    for side in (-width, width):
        axes.plot([side, side], [np.interp(side, x, drop), -7], "o:", color=BLUE, markevery=[0], linewidth=1)
    axes.plot([0, 0], [-4, -11.5], "-.", color=INK, linewidth=0.6)
    axes.text(0.5, -10.5, "the tunnel's centre line")
    axes.text(-8.3, -4.5, "point of inflection", color=BLUE, ha="right")
    _dimension(axes, -7j, width - 7j, "i = K·z0", 1j, "center")
    figure.savefig(path, dpi=120)


def _solved(analysis: dict[str, Any]) -> Any:
    return cavitymap.fit(**BORE, analysis=analysis).analysis


def _sheet(across: tuple[float, float], up: tuple[float, float], height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(7.5, height), layout="constrained")
    axes = figure.subplots()
    axes.set(xlim=across, ylim=up, aspect="equal")
    axes.set_axis_off()
    return figure, axes


def _arrow(axes: Axes, start: complex, end: complex, style: str, colour: str) -> None:
    look = {"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=look)


def _dimension(axes: Axes, start: complex, end: complex, name: str, shift: complex, align: str) -> None:
    _arrow(axes, start, end, "<->", INK)
    place = (start + end) / 2 + shift
    axes.text(place.real, place.imag, name, ha=align, va="center")
