"""The closed curve through a listing's points, before it is placed under the ground."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Indices, Points, Reals
from solver.maps.chain import Chain
from solver.outline.join import NO_BREAKS, join_points
from solver.outline.listing import Listing
from solver.outline.rings import crossing_of


class Joined(NamedTuple):
    """A curve relative to `anchor`, one of its own points, so that grid coordinates lose no digits."""

    anchor: complex
    curve: Chain
    firsts: Indices  # the piece that leaves each vertex
    corners: Flags  # the vertices at which a spline is broken

    @property
    def size(self) -> float:
        return float(max(self.curve.right - self.curve.left, self.curve.top - self.curve.bottom))

    @property
    def vertices(self) -> Points:
        return np.asarray(self.curve.pieces[self.firsts, 0])

    @property
    def stations(self) -> Reals:
        return self.curve.knots[self.firsts]

    @property
    def kinks(self) -> Reals:
        """The angle by which the tangent jumps at each vertex."""
        before = self.curve.pieces[self.firsts - 1]
        arriving = before[:, 1] + 2 * before[:, 2] + 3 * before[:, 3]
        return np.asarray(np.abs(np.angle(self.curve.pieces[self.firsts, 1] * arriving.conj())))

    def crossing(self) -> complex | None:
        """Where the curve crosses or touches itself, in the caller's coordinates, if it does."""
        place = crossing_of(self.curve.pieces[:, 0])
        return None if place is None else self.anchor + place


def join_listing(listing: Listing, join: str, breaks: Indices = NO_BREAKS) -> Joined:
    anchor = complex(listing.ring[0])
    pieces, firsts, corners = join_points(
        listing.ring - anchor, listing.bulges, join == "smooth", join == "straight", breaks
    )
    return Joined(anchor, Chain(pieces), firsts, corners)
