"""The last steps for an outline of any format: which way is up, its scale and its unit."""

from dataclasses import replace
from typing import Any

import numpy as np

from app.formats.readers.messages import refusal, warning
from app.formats.readers.model import Fields, Reading
from cavitymap.models.messages import option, setting
from cavitymap.models.reading import ReadOptions
from solver import Note


def in_request_coordinates(reading: Reading, options: ReadOptions, fields: Fields) -> Reading:
    if isinstance(points := reading.request["profile"].get("points"), np.ndarray):
        reading = _with_profile(reading, {"points": points.tolist()})
    if options.y_down:
        level = option("profile.ground_level", cure=False)
        message = "y was read as a depth. In the result, and in " + level + ", y is minus that depth."
        reading = _stretched(reading, 1, -1, Note("y_flipped", message))
    if options.scale is None:
        return _with_its_unit(reading, fields)
    # The file's own unit says nothing of the lengths once they are scaled.
    note = Note("scaled", f"The outline's coordinates were multiplied by {options.scale:g}.")
    return _stretched(replace(reading, unit=None), options.scale, options.scale, note)


def _stretched(reading: Reading, across: float, up: float, note: Note) -> Reading:
    profile = dict(reading.request["profile"])
    try:
        profile["points"] = [[x * float(across), y * float(up)] for x, y in profile["points"]]
        if up < 0 and profile.get("bulges"):
            profile["bulges"] = [-bulge for bulge in profile["bulges"]]
    except (KeyError, TypeError, ValueError, OverflowError):
        raise refusal("bad_points", "profile.points must be a list of [x, y] pairs of numbers.") from None
    return _with_profile(reading, profile, note)


def _with_its_unit(reading: Reading, fields: Fields) -> Reading:
    unit, given = reading.unit, fields.get("unit")
    if unit and given and given != unit:
        message = f"The file gives lengths in {unit}, but " + option("profile.unit", cure=False)
        message += f" is {given}, which was used. If the file is right, " + setting("profile.unit", unit)
        return replace(reading, notes=(*reading.notes, warning("unit_differs", message + ".")))
    # Only an analysis needs the unit. Without one the request stays as stored idempotency keys know it.
    if not (unit and fields.get("analysis")):
        return reading
    return _with_profile(reading, {"unit": unit}, Note("unit", f"Lengths are in {unit}, as the file says."))


def _with_profile(reading: Reading, changes: dict[str, Any], *notes: Note) -> Reading:
    request = reading.request | {"profile": reading.request["profile"] | changes}
    return replace(reading, request=request, notes=(*reading.notes, *notes))
