"""The caller's list of points: checked, rid of repeats, and completed if it is half a profile."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Indices, Points, Reals
from solver.errors import InputError
from solver.results import Note

LARGEST_COORDINATE = 1e15
_SMALLEST_SPAN = 1e-15
_LARGEST_BULGE = 1e6
_SAME_POINT = 1e-10
_ON_AXIS = 1e-6
_MOST_LISTED = 6


class Listing(NamedTuple):
    """A closed ring in the caller's coordinates. If mirrored, it starts with the right half going up."""

    ring: Points
    bulges: Reals
    kept: Indices
    mirrored: bool = False


def xy(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)


def spoken(point: complex) -> str:
    return f"({point.real:.10g}, {point.imag:.10g})"


def listed(points: Points) -> str:
    """The first few points, for a message."""
    rest = len(points) - _MOST_LISTED
    return ", ".join(map(spoken, points[:_MOST_LISTED])) + (f" and {rest} more" if rest > 0 else "")


def as_points(points: ArrayLike) -> Points:
    try:
        array = np.asarray(points)
        if array.dtype.kind == "c" and array.ndim == 1:
            array = np.c_[array.real, array.imag]
        array = np.ascontiguousarray(array, np.float64) if array.dtype.kind in "fiuO" else np.empty(1)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(1)
    if array.size and (array.ndim != 2 or array.shape[1] != 2):
        raise InputError("bad_points", "The points must be a list of [x, y] pairs of numbers.")
    if len(array) < 2 or not array.size:
        raise too_few(array.size // 2)
    if not np.abs(array).max() <= LARGEST_COORDINATE:
        index = int(np.argmin((np.abs(array) <= LARGEST_COORDINATE).all(axis=1)))
        raise InputError(
            "not_finite",
            f"The point at index {index} is {array[index].tolist()}. Coordinates must be finite numbers "
            f"within ±{LARGEST_COORDINATE:g}: correct that point or remove it.",
            ("profile", "points", index),
        )
    return array.view(np.complex128)[:, 0]


def as_bulges(bulges: ArrayLike | None, count: int) -> Reals:
    if bulges is None:
        return np.zeros(count)
    try:
        array = np.array(bulges, np.float64)
    except (TypeError, ValueError):
        array = np.empty(0)
    if array.shape != (count,):
        raise InputError(
            "bad_bulges",
            f"There are {count} points but {array.size} bulges. Give one number a point, 0 for no arc.",
            ("profile", "bulges"),
        )
    if not np.abs(array).max() <= _LARGEST_BULGE:
        index = int(np.argmin(np.abs(array) <= _LARGEST_BULGE))
        raise InputError(
            "not_finite",
            f"The bulge at index {index} is {array[index]}. A bulge is the tangent of a quarter of the arc's "
            f"angle, within ±{_LARGEST_BULGE:g}: split a nearly full circle into two arcs.",
            ("profile", "bulges", index),
        )
    # Keeps the radius of an all but straight arc finite.
    return np.where((array != 0) & (np.abs(array) < 1e-30), 1e-30, array)


def too_few(count: int) -> InputError:
    return InputError(
        "too_few_points",
        f"The outline has {count} distinct point{'' if count == 1 else 's'}. "
        "Give at least 3, or 2 joined by arcs.",
    )


def close_ring(given: Points, bulges: Reals, half: bool | None, notes: list[Note]) -> Listing:
    span = float(np.abs(given - given[0]).max())
    if span < _SMALLEST_SPAN:
        raise too_few(1)
    # Of a run of repeats keep the last, whose bulge belongs to the edge that leaves them.
    distinct = np.empty(len(given), bool)
    distinct[:-1] = np.abs(given[1:] - given[:-1]) > _SAME_POINT * span
    closed = bool(abs(given[-1] - given[0]) <= _SAME_POINT * span)
    distinct[-1] = not closed
    kept = distinct.nonzero()[0]
    if repeats := len(given) - len(kept) - closed:
        notes.append(Note("duplicates_dropped", f"Dropped {repeats} point(s) that repeat their neighbour."))
    ring, bulges = given[kept], bulges[kept]
    if len(ring) < 3 and not (len(ring) == 2 and bulges.any()):
        raise too_few(len(ring))

    near = _ON_AXIS * span
    if half is None:
        ends_on_axis = max(abs(ring[0].real), abs(ring[-1].real)) <= near
        inner = ring.real[1:-1]
        half = bool(
            ends_on_axis and not closed and not bulges[-1] and ((inner > near).all() or (inner < -near).all())
        )
    if half:
        notes.append(
            Note("mirrored", "Read as half a profile and mirrored. Set half to false if it is whole.")
        )
        return _mirrored(ring, bulges, kept, near)
    if not closed:
        notes.append(Note("closed", "Closed the outline by joining the last point to the first."))
    return Listing(ring, bulges, kept)


def _mirrored(half: Points, bulges: Reals, kept: Indices, near: float) -> Listing:
    if abs(half[0].real - half[-1].real) > 2 * near:
        raise InputError(
            "bad_half",
            f"A half profile runs from the axis to the axis, but its ends {spoken(half[0])} and "
            f"{spoken(half[-1])} differ in x. Move them onto one vertical line, or set half to false.",
            ("profile", "half"),
            xy(half[-1]),
        )
    axis = 0.0 if abs(half[0].real) <= near else (half[0].real + half[-1].real) / 2
    half, bulges = half - axis, bulges[:-1]
    half.real[0] = half.real[-1] = 0
    if len(half) > 2:
        side = np.sign(half.real.sum())
        if (astray := half.real[1:-1] * side <= 0).any():
            index = int(astray.argmax()) + 1
            raise InputError(
                "bad_half",
                f"The point {spoken(half[index] + axis)} lies on or beyond the axis x = {axis:.10g}. "
                "Keep a half profile on one side between its ends, or set half to false.",
                ("profile", "points", int(kept[index])),
                xy(half[index] + axis),
            )
    else:
        side = np.sign(bulges[0] * (half[1] - half[0]).imag)
    if side < 0:
        half, bulges = -half.conj(), -bulges
    if half[0].imag > half[-1].imag:
        half, bulges = half[::-1], -bulges[::-1]
    ring = np.concatenate((half, -half[-2:0:-1].conj())) + axis
    return Listing(ring, np.concatenate((bulges, bulges[::-1])), kept, mirrored=True)
