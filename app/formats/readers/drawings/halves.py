"""Tell half a section from a whole one, and list it from axis to axis."""

from collections.abc import Iterator

import numpy as np

from app.formats.readers.drawings.candidates import Candidate
from app.formats.readers.drawings.strokes import GAP
from app.formats.readers.loops import Loop
from app.formats.readers.messages import warning
from app.formats.readers.model import Reading
from cavitymap.models.messages import setting
from solver import Note
from solver.outline import axis_of_seeming_half


def completed(chosen: Candidate, half: object) -> Reading:
    """The outline as a request. `half` is the caller's word on it, if there is one."""
    loop, near = chosen.loop, GAP * chosen.size
    if half is False:
        return loop.reading()
    if chosen.opening == "quarter":
        # The solver gives it a floor, and warns of that.
        message = "The outline runs from a crown to the foot of one wall"
        return _mirrored(loop, *([] if half else [_half_note(message, is_plain=False)]))
    halves = _possible_halves(chosen)
    undrawn = [one for one in halves if not _is_axis_drawn(one, chosen)]
    if half and halves:
        # The axis is the taller side, or of two alike the one that closes the list.
        side = max(undrawn or halves, key=lambda one: (_height(one) // near, one.points == loop.points))
        return _mirrored(_upright(side))
    if undrawn:
        side = _upright(undrawn[0])
        axis = round(side.points[0].real, 9) + 0.0
        how = "is open along" if chosen.kind == "open" else "is closed only by a centre line at"
        # As in a table, an open list from x = 0 to x = 0 is a half.
        is_plain = chosen.opening == "axis" and abs(axis) <= near
        return _mirrored(side, _half_note(f"The outline {how} x = {axis:.8g}", is_plain))
    return loop.reading(*seeming_half_notes(loop, half))


def seeming_half_notes(loop: Loop, half: object) -> Iterator[Note]:
    """A side drift looks like half a tunnel, so a closed half is read as it is drawn."""
    points = np.array(loop.points)
    if half is not None or len(set(loop.points)) < 2:
        return
    if (axis := axis_of_seeming_half(points, np.array(loop.bulges or [0.0] * len(points)))) is not None:
        message = (
            f"The outline looks like half a section, closed by its centre line at x = {axis:.8g}, and was "
            "read as it is drawn. To mirror it, "
            + setting("profile.half", True)
            + "; for a side drift, "
            + setting("profile.half", False)
            + "."
        )
        yield warning("looks_like_half", message)


def _half_note(reason: str, is_plain: bool) -> Note:
    message = f"{reason}, so it was taken for half a section. To confirm that, "
    message += setting("profile.half", True) + "."
    return Note("half_section", message, "info" if is_plain else "warning")


def _possible_halves(chosen: Candidate) -> list[Loop]:
    """The loop without its left side, and without its right, if that is upright and of most of its height."""
    left, bottom, right, top = chosen.polygon.bounds
    loop, sides = chosen.loop, []
    points = np.array(loop.points)
    steps = np.roll(points, -1) - points
    steep = (np.abs(steps.real) <= np.abs(steps.imag)) & (np.array(loop.bulges) == 0)
    for x in (left, right):
        on_axis = np.abs(points.real - x) <= GAP * chosen.size
        upright = steep & on_axis & np.roll(on_axis, -1)
        starts = (~upright & np.roll(upright, 1)).nonzero()[0]
        if len(starts) == 1:
            order = np.roll(np.arange(len(points)), -starts[0])[: (~upright).sum() + 1].tolist()
            sides.append(Loop(points[order].tolist(), [loop.bulges[number] for number in order], loop.label))
    return [side for side in sides if _height(side) >= (top - bottom) / 2]


def _height(side: Loop) -> float:
    return abs((side.points[0] - side.points[-1]).imag)


def _is_axis_drawn(side: Loop, chosen: Candidate) -> bool:
    """Whether a line of the wall, and not a centre line, joins the side's ends."""
    middle = (side.points[0] + side.points[-1]) / 2
    walls = {stroke for stroke in chosen.strokes if not (stroke.role == "centre" and stroke.is_straight)}
    if chosen.kind == "crossed":
        walls -= chosen.construction_lines
    edges = (edge for stroke in walls or chosen.strokes for edge in stroke.edges)
    return any(edge.distance(middle) <= 2 * GAP * chosen.size for edge in edges)


def _upright(side: Loop) -> Loop:
    """With both ends on one vertical."""
    first, *between, last = side.points
    if abs((first - last).real) <= 1e-6 * _height(side):
        return side
    axis = min(first.real, last.real, key=abs)
    return Loop([complex(axis, first.imag), *between, complex(axis, last.imag)], side.bulges, side.label)


def _mirrored(side: Loop, *notes: Note) -> Reading:
    return Reading({"profile": side.reading().request["profile"] | {"half": True}}, notes)
