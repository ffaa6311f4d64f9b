"""Outlines given level by level: a width at each height, or the offsets of the two walls."""

import re

import numpy as np

from app.formats.readers.messages import warning
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.headers import Column
from cavitymap.models.messages import setting
from solver import Note
from solver.arrays import Reals

_HALVED = re.compile(r"/ ?2(?![0-9])|½")


def from_widths(values: Reals, column: Column, height: Column) -> tuple[Reals, list[Note]]:
    """People also head their x "width", so the signs of that are looked for first."""
    widths, heights = values.T
    rises = np.diff(heights)
    if widths.min() < 0:
        return values, [Note("widths", f"Read {column} as x, since it has both signs.")]
    if rises.min(initial=0) < 0 < rises.max(initial=0) or _has_a_floor_off_the_axis(values):
        message = (
            f"Read {column} as x, since the rows go round an outline. "
            "If it is the full width, give one row for each height, in order."
        )
        return values, [warning("widths", message)]
    halves = _is_half_width(column)
    if halves and widths[0] == widths[-1] == 0:
        return values, []
    if widths[0] == widths[-1] == 0 and column.place < height.place:
        message = (
            f"Read {column} as x in half a profile, since it comes first and starts and ends at 0. "
            "If it is the full width, put the heights in the first column."
        )
        return values, [warning("widths", message)]
    right = np.c_[widths if halves else widths / 2, heights]
    message = (
        f"Read a table of width by height: {column} is the {'half' if halves else 'full'} width, about x = 0."
    )
    note = Note("widths", message)
    if widths[0] == widths[-1] < widths.max() and not halves:
        cure = " If it is x in half a profile, " + setting("profile.half", True) + "."
        note = warning("widths", message + cure)
    return around(right * [-1, 1], right), [note]


def _is_half_width(column: Column) -> bool:
    """As in "Half width", "Width/2", "Width from CL" and "Width each side"."""
    measured = any(word in column.words for word in ("from", "each", "per", "one"))
    one_side = measured and column.says(vocabulary.ONE_SIDE)
    return one_side or column.says(vocabulary.HALF) or bool(_HALVED.search(column.header))


def _has_a_floor_off_the_axis(values: Reals) -> bool:
    widths, heights = values.T
    floor = widths[heights == heights.min()]
    return bool(floor.max() > floor.min() > 0)


def from_sides(values: Reals) -> tuple[Reals, list[Note]]:
    left, right = values[:, :2], values[:, 2:]
    message = "Joined the left wall and the right wall into one outline."
    # Distances from the axis grow together where the section widens, and coordinates move apart.
    apart = np.cov(left[:, 0], right[:, 0], bias=True)[0, 1] < 0 and (left[:, 0] <= right[:, 0]).all()
    if left[:, 0].min() >= 0 and not apart:
        left = left * [-1, 1]
        message += " The left offsets were read as distances to the left of x = 0."
    return around(left, right), [Note("sides", message)]


def around(left: Reals, right: Reals) -> Reals:
    """Along one wall and back along the other, with a point that they share listed once."""
    ring = np.concatenate((right, left[::-1])) + 0.0
    distinct: Reals = ring[(ring != np.roll(ring, 1, axis=0)).any(axis=1)]
    return distinct if len(distinct) else ring
