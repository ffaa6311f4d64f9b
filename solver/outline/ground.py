"""Where the ground lies, from `ground_level` or `cover`, and whether the outline fits under it."""

import numpy as np

from cavitymap.models.messages import option
from solver.errors import InputError
from solver.maps.chain import Chain
from solver.outline.listing import LARGEST_COORDINATE, format_point, xy

# Over the cavity's size.
_LEAST_COVER = 1e-4
_MOST_COVER = 1e6

_COVER, _GROUND_LEVEL = option("profile.cover"), option("profile.ground_level")


def place_ground(
    curve: Chain, anchor: complex, size: float, ground_level: float | None, cover: float | None
) -> float:
    """The ground's y in the caller's coordinates. `curve` is relative to `anchor`."""
    crown, floor = anchor.imag + curve.top, anchor.imag + curve.bottom
    field = ("profile", "ground_level" if cover is None else "cover")
    if cover is not None and ground_level is not None:
        raise InputError(
            "ground_given_twice", "Give either " + _GROUND_LEVEL + " or " + _COVER + ", not both.", field
        )
    if not abs(cover or ground_level or 0) <= LARGEST_COORDINATE:
        raise InputError(
            "not_finite", option(".".join(field)) + " must be a finite number within ±1e15.", field
        )
    if cover is not None and cover <= 0:
        raise InputError(
            "bad_cover", _COVER + " is the depth of the crown below the ground: make it positive.", field
        )
    ground = float(ground_level or 0) if cover is None else crown + cover
    if _LEAST_COVER * size <= ground - crown <= _MOST_COVER * size:
        return ground

    highest = complex(_crown_x(curve, anchor, size), crown)
    cure = "give " + _COVER + ", the depth of the crown, or " + _GROUND_LEVEL + ", the y of the surface."
    if ground > crown:
        raise InputError(
            "touches_ground" if ground - crown < size else "too_much_cover",
            f"The crown at {format_point(highest)} is {ground - crown:.6g} below the ground, and the "
            f"cavity's size is {size:.6g}. Cover must be from {_LEAST_COVER:g} to {_MOST_COVER:g} times the "
            "size: check the units, and " + cure,
            field,
            xy(highest),
        )
    if floor >= ground:
        raise InputError(
            "above_ground",
            f"The whole outline lies above the ground at y = {ground:.10g}, up to {format_point(highest)}. "
            "y points up; for points in local coordinates, " + cure,
            location=xy(highest),
        )
    raise InputError(
        "touches_ground",
        f"The outline touches or rises above the ground at y = {ground:.10g}: it reaches "
        f"{format_point(highest)}. Lower it, or " + cure,
        location=xy(highest),
    )


def _crown_x(curve: Chain, anchor: complex, size: float) -> float:
    """The x of the highest point, rounded if that lies within an arc or a spline."""
    pieces = curve.pieces
    top = int(pieces[:, 0].imag.argmax())
    t = np.linspace(0, 1, 1001)[:, None]
    around = (t ** np.arange(4) @ pieces[[top - 1, top]].T).ravel()
    peak = around[around.imag.argmax()]
    if peak.imag <= pieces[top, 0].imag + 1e-12 * size:
        return float(anchor.real + pieces[top, 0].real)
    return round(float(anchor.real + peak.real), 3 - int(np.floor(np.log10(size)))) + 0.0
