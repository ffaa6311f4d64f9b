"""The picture along a drive: a strip for each quantity that its sections have, by chainage."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from app.pictures import style
from app.pictures.sheet import Panels, Sheet
from app.report.units import MOVEMENT_UNITS
from cavitymap.models.pictures import Format
from solver.arrays import Reals
from solver.wording import counted

Rows = Sequence[Mapping[str, Any]]

# In inches: one strip, and the labels of the axis that they share.
_STRIP_HEIGHT, _AXIS_HEIGHT = 1.3, 0.8
# More sections than this get smaller dots.
_MOST_DOTS = 150
# More lines than this would hide the curves.
_MOST_LINES = 30
_SIGNS = (
    "Tension is positive, for thrust too, and a positive moment stretches the inner face. Peaks of stress "
    "leave out sharp corners. Without volume loss, movement depends on the datum."
)


class _Strip(NamedTuple):
    """`series` gives the label of each column drawn. A `unit` of length is named by its kind."""

    title: str
    unit: str
    series: Mapping[str, str]
    downwards: bool = False


_COVER = _Strip("Cover", "length", {"cover": "Cover"}, downwards=True)
_STRIPS = (
    _COVER,
    _Strip("Fit error", "length", {"max_error": "Largest error", "tolerance": "Tolerance"}),
    _Strip("Peak hoop stress", "kPa", {"max_compression": "Compression", "max_tension": "Tension"}),
    _Strip(
        "Greatest settlement",
        "movement",
        {"max_settlement": "Elastic", "peck_max_settlement": "Peck"},
        downwards=True,
    ),
    _Strip("Greatest heave", "movement", {"max_heave": "Heave"}),
    _Strip("Extreme thrusts", "kN/m", {"min_thrust": "Least", "max_thrust": "Greatest"}),
    _Strip("Extreme moments", "kNm/m", {"min_moment": "Least", "max_moment": "Greatest"}),
)
_MARKS: dict[str, dict[str, Any]] = {
    "with a warning": {"color": style.WARNING, "marker": "^"},
    "over the tolerance": {"color": style.WARNING, "marker": "o"},
    "failed": {"color": style.WORST, "marker": "X"},
    "canceled": {"color": style.MUTED, "marker": "x"},
    "not finished": {"color": style.MUTED, "marker": "."},
}


def draw_drive(rows: Rows, format: Format, title: str | None = None) -> bytes:
    """The picture of a group's table, whose rows are those of `sections.json`."""
    by_chainage = any(row.get("chainage") is not None for row in rows)
    placed = [row for row in rows if row.get("chainage") is not None or not by_chainage]
    if by_chainage:
        placed.sort(key=lambda row: row["chainage"])
    along = _column(placed, "chainage") if by_chainage else np.arange(1.0, len(placed) + 1)
    strips = [strip for strip in _STRIPS if _columns_of(strip, placed)] or [_COVER]

    def draw(panels: Panels) -> None:
        for strip in strips:
            _draw_strip(panels[strip.title], strip, along, placed)
        _mark_problems(list(panels.values()), along, placed)
        last = panels[strips[-1].title]
        last.set_xlabel("Chainage" if by_chainage else "Section, in the order sent")
        last.xaxis.set_major_locator(MaxNLocator(10, steps=(1, 2, 5, 10), integer=not by_chainage))

    facts = _tally(rows, undrawn=len(rows) - len(placed))
    footnote = _SIGNS if any(strip.unit == "kPa" for strip in strips) else ""
    mosaic = {"mosaic": [[strip.title] for strip in strips], "sharex": True}
    height = _STRIP_HEIGHT * len(strips) + _AXIS_HEIGHT
    return Sheet("wide", title or "Along the drive", facts, mosaic, height, footnote).render(draw, format)


def _tally(rows: Rows, undrawn: int) -> list[str]:
    states = [_problem(row) for row in rows]
    facts = [counted(len(rows), "section")]
    facts += [f"{states.count(state):,} {state}" for state in _MARKS if state in states]
    if undrawn:
        facts.append(f"{undrawn:,} not drawn, for want of a chainage")
    return facts


def _column(rows: Rows, name: str) -> Reals:
    return np.array([row.get(name) for row in rows], dtype=float)


def _columns_of(strip: _Strip, rows: Rows) -> dict[str, Reals]:
    columns = {name: _column(rows, name) for name in strip.series}
    return {name: values for name, values in columns.items() if np.isfinite(values).any()}


def _problem(row: Mapping[str, Any]) -> str | None:
    if row["status"] != "succeeded":
        return row["status"] if row["status"] in _MARKS else "not finished"
    if not row["tolerance_met"]:
        return "over the tolerance"
    return "with a warning" if row.get("warnings") else None


def _unit_of(strip: _Strip, rows: Rows) -> tuple[str, float]:
    """The unit to name, and the factor to it. Only an analysis says what the unit of length is."""
    if strip.unit not in ("length", "movement"):
        return strip.unit, 1
    units = {row["unit"] for row in rows if row.get("unit")}
    if len(units) != 1:
        return "outline's unit", 1
    [unit] = units
    return MOVEMENT_UNITS[unit] if strip.unit == "movement" else (unit, 1)


def _draw_strip(axes: Axes, strip: _Strip, along: Reals, rows: Rows) -> None:
    unit, factor = _unit_of(strip, rows)
    marker = "o" if len(rows) <= _MOST_DOTS else "."
    for (name, values), colour in zip(_columns_of(strip, rows).items(), style.SERIES, strict=False):
        look: dict[str, Any] = {"color": colour, "lw": 1.2, "marker": marker, "ms": 3}
        if name == "tolerance":
            look = style.LIMIT_LINE | {"marker": "_"}
        axes.plot(along, factor * values, label=strip.series[name], gid=name, **look)
    low, high = axes.get_ylim()
    if strip.unit == "length" or low < 0 < high:
        axes.axhline(0, **style.ZERO_LINE)
    axes.set(title=strip.title, ylabel=unit)
    axes.margins(x=0.02, y=0.1)
    axes.yaxis.set_inverted(strip.downwards)
    axes.locator_params(axis="y", nbins=4)
    axes.grid(axis="y")
    if len(strip.series) > 1:
        axes.legend(**style.LEGEND_BY_THE_TITLE)


def _mark_problems(panels: Sequence[Axes], along: Reals, rows: Rows) -> None:
    """A mark along the top of the first strip, and a faint line down through them all."""
    states = np.array([_problem(row) or "" for row in rows], dtype=str)
    top, marks = panels[0], []
    for state, look in _MARKS.items():
        if not (places := along[states == state]).size:
            continue
        on_the_edge = look | {"transform": top.get_xaxis_transform(), "clip_on": False, "ls": "", "ms": 5}
        marks += top.plot(places, np.ones(len(places)), label=state.capitalize(), **on_the_edge)
        for axes in panels if len(places) <= _MOST_LINES else ():
            axes.vlines(places, 0, 1, look["color"], lw=0.8, alpha=0.3, transform=axes.get_xaxis_transform())
    if marks:
        top.legend(handles=marks, **style.LEGEND_BY_THE_TITLE | {"ncols": len(marks)})
