"""A file's closed outlines, and the choice of one by `index`.

An edge is a straight line or an arc, as in DXF: its bulge is the tangent of a quarter of the angle that it
sweeps, anticlockwise.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from app.formats.readers.messages import MOST_LISTED, refusal
from app.formats.readers.model import Reading
from cavitymap.models.messages import offer, option
from solver import InputError, Note
from solver.arrays import Points, Reals

_SKETCH_POINTS = 200
_STEPS_AN_ARC = 16


def along_edges(starts: Points, ends: Points, bulges: Reals, shares: Reals) -> Points:
    """The points at these shares of the edges' lengths. With no centre in it, it holds for straight ones."""
    half_turn = 2 * np.arctan(bulges)
    stretch = shares * np.sinc(half_turn * shares / np.pi) / np.sinc(half_turn / np.pi)
    return np.asarray(starts + (ends - starts) * stretch * np.exp(1j * half_turn * (shares - 1)))


@dataclass(frozen=True)
class Loop:
    """A closed outline among a file's shapes, with straight edges or arcs."""

    points: list[complex]
    bulges: list[float]
    label: str
    # The drawing's layer, if it holds this outline and no other.
    layer: str | None = None

    @classmethod
    def of(cls, reading: Reading, label: str) -> "Loop":
        profile = reading.request["profile"]
        return cls([complex(x, y) for x, y in profile["points"]], profile.get("bulges") or [], label)

    def reading(self, *notes: Note) -> Reading:
        points = [[point.real, point.imag] for point in self.points]
        profile = {"points": points, "half": False, "join": "straight"}
        return Reading({"profile": profile | ({"bulges": self.bulges} if any(self.bulges) else {})}, notes)

    def sketch(self) -> list[list[float]]:
        """A closed polyline with few points, enough to recognise the outline by."""
        starts = np.array(self.points, complex)
        if any(self.bulges) and len(self.bulges) == len(starts) <= _SKETCH_POINTS:
            shares = np.arange(_STEPS_AN_ARC) / _STEPS_AN_ARC
            bulges = np.array(self.bulges)[:, None]
            along = along_edges(starts[:, None], np.roll(starts, -1)[:, None], bulges, shares)
            starts = along[(bulges != 0) | (shares == 0)]
        kept = starts[:: len(starts) // _SKETCH_POINTS + 1].tolist()
        return [[point.real, point.imag] for point in kept + kept[:1]]


class Choice(TypedDict):
    index: int
    label: str
    points: list[list[float]]
    layer: str | None


class SeveralOutlines(InputError):
    """A refusal of several outlines or sections where one is wanted. `choices` shows the first few."""

    choices: list[Choice]
    count: int

    @classmethod
    def among(cls, loops: Sequence[Loop], message: str) -> "SeveralOutlines":
        return cls("several_outlines", message, ("index",)).showing(loops, len(loops))

    def showing(self, loops: Sequence[Loop], count: int) -> "SeveralOutlines":
        self.count = count
        self.choices = [
            Choice(index=index, label=loop.label, points=loop.sketch(), layer=loop.layer)
            for index, loop in enumerate(loops[:MOST_LISTED], 1)
        ]
        return self


def listed(loops: Sequence[Loop]) -> str:
    """The first few, each with its number and extent, for a message."""
    lines = []
    for number, loop in enumerate(loops[:MOST_LISTED], 1):
        reached = [*loop.points, *(complex(x, y) for x, y in loop.sketch())]
        xs, ys = [point.real for point in reached], [point.imag for point in reached]
        extent = f"x {min(xs):.6g} to {max(xs):.6g}, y {min(ys):.6g} to {max(ys):.6g}"
        lines.append(f"{number}: {loop.label}, {len(loop.points)} points, {extent}")
    more = [f"and {len(loops) - MOST_LISTED} more"] if len(loops) > MOST_LISTED else []
    return "; ".join(lines + more)


def choose(loops: Sequence[Loop], index: int | None) -> Loop:
    """The loop that `index` names, or the only one."""
    if index is None and len(loops) > 1:
        message = f"The file holds {len(loops)} closed outlines. Choose one with " + option("index")
        raise SeveralOutlines.among(loops, message + f". {listed(loops)}.")
    if index is not None and index > len(loops):
        message = f"There is no outline {index}. Choose from {listed(loops)}." + offer("index")
        raise refusal("no_such_outline", message, "index")
    return loops[(index or 1) - 1]
