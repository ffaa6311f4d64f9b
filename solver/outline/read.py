"""Turn the `profile` fields of a request into an Outline, or say what is wrong with them."""

import re
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from solver.arrays import Flags, Indices, Points
from solver.chain import Chain
from solver.errors import InputError
from solver.outline.join import join_points
from solver.outline.listing import (
    LARGEST_COORDINATE,
    Listing,
    as_bulges,
    as_points,
    close_ring,
    spoken,
    xy,
)
from solver.outline.model import Outline
from solver.results import Note

# All over the cavity's size.
_DEFAULT_TOLERANCE = 1e-3
_SYMMETRY = 1e-6
_LEAST_COVER = 1e-4
_MOST_COVER = 1e6
_LEAST_AREA = 1e-9


class _Joined(NamedTuple):
    """A counter-clockwise curve, relative to `anchor`, and where it crosses itself if it does."""

    listing: Listing
    anchor: complex
    curve: Chain
    firsts: Indices
    corners: Flags
    crossing: complex | None


def read_outline(
    points: ArrayLike,
    *,
    bulges: ArrayLike | None = None,
    half: bool | None = None,
    join: str = "auto",
    ground_level: float | None = None,
    cover: float | None = None,
    scan: bool = False,
) -> Outline:
    """Check a profile and resolve it into a closed curve. Raises InputError."""
    if join not in ("auto", "smooth", "straight"):
        raise InputError("bad_join", 'join must be "auto", "smooth" or "straight".', ("profile", "join"))
    given = as_points(points)
    arcs = as_bulges(bulges, len(given))
    notes: list[Note] = []
    tolerance = 0.0
    if scan:
        listing, tolerance = _surveyed(given, bool(half or arcs.any()), notes)
        join = "straight"
    else:
        listing = close_ring(given, arcs, half, notes)
    joined = _untangled(listing, join, notes)
    listing, anchor, curve = joined.listing, joined.anchor, joined.curve

    size = max(curve.right - curve.left, curve.top - curve.bottom)
    mirrored = listing.mirrored
    middle = 0.0 if mirrored else (curve.left + curve.right) / 2
    axis = 0.0 if abs(anchor.real + middle) < 1e-14 * size else anchor.real + middle
    origin = complex(axis, _ground(joined, size, ground_level, cover))
    pieces = curve.pieces / size
    pieces[:, 0] += (anchor - origin) / size
    curve = Chain(pieces)
    symmetric = mirrored or _is_symmetric(curve)
    if symmetric and not mirrored:
        notes.append(Note("symmetric", f"Symmetric about x = {axis:.10g}, so the coefficients are real."))
    stations = curve.knots[joined.firsts]
    return Outline(
        curve=curve,
        points=(listing.ring[: listing.own] - origin) / size,
        stations=stations[: listing.own],
        corners=stations[joined.corners],
        invert=0.0 if mirrored else _invert(curve, symmetric),
        given=(given - origin) / size,
        kept=listing.kept,
        half=mirrored,
        symmetric=symmetric,
        size=size,
        origin=origin,
        default_tolerance=max(tolerance, _DEFAULT_TOLERANCE * size),
        notes=tuple(notes),
    )


def _surveyed(given: Points, shaped: bool, notes: list[Note]) -> tuple[Listing, float]:
    from solver.outline.scan import clean_scan

    if shaped:
        raise InputError(
            "bad_scan",
            "A scan is a whole section with no order, so it takes neither half nor bulges. Leave them out.",
            ("profile", "scan"),
        )
    survey = clean_scan(given)
    notes.extend(survey.notes)
    listing = close_ring(survey.outline, np.zeros(len(survey.outline)), False, [])
    return listing._replace(kept=survey.kept), survey.tolerance


def _join(listing: Listing, join: str) -> _Joined:
    ring, bulges = listing.ring, listing.bulges
    # Relative to one of its own points, an outline in grid coordinates loses no digits.
    anchor = complex(ring[0])
    pieces, firsts, corners = join_points(ring - anchor, bulges, join == "smooth", join == "straight")
    curve, nodes = Chain(pieces), np.ascontiguousarray(pieces[:, 0])
    size = max(curve.right - curve.left, curve.top - curve.bottom)
    area = np.vdot(nodes[:-1], nodes[1:]).imag / 2
    flat = abs(area) <= _LEAST_AREA * size**2
    if flat and np.abs((nodes * nodes[np.abs(nodes).argmax()].conjugate()).imag).max() <= 1e-6 * size**2:
        raise InputError(
            "zero_area",
            f"The outline encloses no area: its points lie on one line through {spoken(anchor)}. "
            "Check that x and y are the right two columns.",
            location=xy(anchor),
        )
    polygon = shapely.linearrings(nodes.view(np.float64).reshape(-1, 2))
    crossing = None
    if flat or not shapely.is_simple(polygon):
        found = re.search(r"\[(\S+) (\S+)\]", str(shapely.is_valid_reason(polygon)))
        crossing = anchor + (complex(float(found[1]), float(found[2])) if found else 0)
    elif area < 0 and not listing.mirrored:
        return _join(listing._replace(ring=ring[::-1].copy(), bulges=-np.roll(bulges[::-1], -1)), join)
    return _Joined(listing, anchor, curve, firsts, corners, crossing)


def _untangled(listing: Listing, join: str, notes: list[Note], reorder: bool = True) -> _Joined:
    """Join the points, falling back on straight edges or another order if the curve crosses itself."""
    joined = _join(listing, join)
    if joined.crossing is None:
        return joined
    straight = joined if join == "straight" else _join(listing, "straight")
    if straight.crossing is None:
        if join == "auto":
            near = spoken(joined.crossing)
            notes.append(
                Note("straightened", f"A spline would cross itself near {near}, so edges are straight.")
            )
            return straight
        raise InputError(
            "self_intersection",
            f"The smooth spline crosses itself near {spoken(joined.crossing)}. "
            'Add points there, or set join to "auto" or "straight".',
            ("profile", "join"),
            xy(joined.crossing),
        )
    if reorder and not (listing.mirrored or listing.bulges.any()):
        from solver.outline.ordering import recover_order

        first = np.sort(np.unique(listing.ring, return_index=True)[1])
        if (order := recover_order(listing.ring[first])) is not None:
            order = first[order]
            notes[:] = [note for note in notes if note.code != "closed"]
            notes.append(
                Note("reordered", "The points were not in order round the outline, and were put so.")
            )
            ordered = Listing(listing.ring[order], np.zeros(len(order)), np.sort(listing.kept[order]))
            return _untangled(ordered, join, notes, reorder=False)
    raise InputError(
        "self_intersection",
        f"The outline crosses or touches itself at {spoken(straight.crossing)}. List the points in order "
        "round the wall and remove any stray there; for an unordered, noisy survey set scan to true.",
        location=xy(straight.crossing),
    )


def _ground(joined: _Joined, size: float, ground_level: float | None, cover: float | None) -> float:
    """The ground's y in the caller's coordinates."""
    crown, floor = joined.anchor.imag + joined.curve.top, joined.anchor.imag + joined.curve.bottom
    field = ("profile", "ground_level" if cover is None else "cover")
    if cover is not None and ground_level is not None:
        raise InputError("ground_given_twice", "Give either ground_level or cover, not both.", field)
    if not abs(cover or ground_level or 0) <= LARGEST_COORDINATE:
        raise InputError("not_finite", f"{field[1]} must be a finite number within ±1e15.", field)
    if cover is not None and cover <= 0:
        raise InputError(
            "bad_cover", "cover is the depth of the crown below the ground: make it positive.", field
        )
    ground = float(ground_level or 0) if cover is None else crown + cover
    if _LEAST_COVER * size <= ground - crown <= _MOST_COVER * size:
        return ground

    highest = complex(_crown_x(joined, size), crown)
    cure = "give cover, the depth of the crown, or ground_level, the y of the surface"
    if ground > crown:
        raise InputError(
            "touches_ground" if ground - crown < size else "too_deep",
            f"The crown at {spoken(highest)} is {ground - crown:.6g} below the ground, and the cavity's size "
            f"is {size:.6g}. Cover must be from {_LEAST_COVER:g} to {_MOST_COVER:g} times the size: check "
            f"the units, and {cure}.",
            field,
            xy(highest),
        )
    if floor >= ground:
        raise InputError(
            "above_ground",
            f"The whole outline lies above the ground at y = {ground:.10g}, up to {spoken(highest)}. "
            f"y points up; for points in local coordinates, {cure}.",
            location=xy(highest),
        )
    raise InputError(
        "touches_ground",
        f"The outline touches or rises above the ground at y = {ground:.10g}: it reaches {spoken(highest)}. "
        f"Lower it, or {cure}.",
        location=xy(highest),
    )


def _crown_x(joined: _Joined, size: float) -> float:
    """The x of the highest point, rounded if that lies within an arc or a spline."""
    pieces = joined.curve.pieces
    top = int(pieces[:, 0].imag.argmax())
    t = np.linspace(0, 1, 1001)[:, None]
    around = (t ** np.arange(4) @ pieces[[top - 1, top]].T).ravel()
    peak = around[around.imag.argmax()]
    if peak.imag <= pieces[top, 0].imag + 1e-12 * size:
        return float(joined.anchor.real + pieces[top, 0].real)
    return round(float(joined.anchor.real + peak.real), 3 - int(np.floor(np.log10(size)))) + 0.0


def _is_symmetric(curve: Chain) -> bool:
    a, b, c, d = curve.pieces.T
    samples = np.concatenate((a, a + b / 2 + c / 4 + d / 8))
    # A few samples settle most asymmetric outlines, whose full search would be the slow one.
    return all(
        curve.nearest(-some.conj())[1].max() <= _SYMMETRY for some in (samples[:: len(a) // 8 + 1], samples)
    )


def _invert(curve: Chain, symmetric: bool) -> float:
    x, y = curve.pieces[:, 0].real, curve.pieces[:, 0].imag
    if not symmetric:
        return float(curve.knots[y.argmin()])
    following = np.roll(x, -1)
    piece = int(np.argmax((x <= 0) & (following > 0)))
    low, high = curve.knots[piece : piece + 2]
    stations = np.linspace(low, high, 65)
    return float(np.interp(0, curve.at(stations).real, stations))
