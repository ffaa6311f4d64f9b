"""Polygons given as arrays of complex vertices: their measures, and whether they cross themselves."""

import math
import re

import numpy as np
import shapely

from solver.arrays import Points, Reals
from solver.jit import kernel

# Shapely's search is quadratic among long edges, so a shuffled list is settled by its first few.
_FIRST_FEW, _LONG_LIST = 64, 1024


def size_of(points: Points) -> float:
    """The larger side of the points' bounding box."""
    return float(max(points.real.max() - points.real.min(), points.imag.max() - points.imag.min()))


def quantile(values: Reals, share: float) -> float:
    """`np.quantile`, without the overhead that is most of its time on a thousand values."""
    ordered, place = np.sort(values), share * (len(values) - 1)
    low, high = ordered[math.floor(place)], ordered[math.ceil(place)]
    return float(low + place % 1 * (high - low))


def edge_lengths(ring: Points) -> Reals:
    """The length of the edge that arrives at each vertex."""
    return np.abs(ring - np.concatenate((ring[-1:], ring[:-1])))


def signed_area(ring: Points) -> float:
    """Positive if the polygon runs counter-clockwise."""
    return float(np.vdot(ring[:-1], ring[1:]).imag + (ring[-1].conjugate() * ring[0]).imag) / 2


def as_ring(ring: Points) -> shapely.LinearRing:
    made: shapely.LinearRing = shapely.linearrings(ring.real, ring.imag)  # type: ignore[assignment]
    return made


def is_simple(ring: Points) -> bool:
    return crossing_of(ring) is None


def crossing_of(ring: Points) -> complex | None:
    """A place where the polygon crosses or touches itself, if there is one."""
    if is_star_shaped(np.ascontiguousarray(ring)):
        return None
    if len(ring) > _LONG_LIST:
        start = shapely.LineString(np.column_stack((ring.real, ring.imag))[:_FIRST_FEW])
        if not start.is_simple:
            return _most_repeated_node(start)
    polygon = as_ring(ring)
    if polygon.is_simple:
        return None
    found = re.search(r"\[(\S+) (\S+)\]", str(shapely.is_valid_reason(polygon)))
    return complex(float(found[1]), float(found[2])) if found else complex(ring[0])


def _most_repeated_node(line: shapely.LineString) -> complex:
    """Noding a line that crosses itself gives it a vertex there, which is the most repeated."""
    vertices, counts = np.unique(shapely.get_coordinates(shapely.node(line)) @ (1, 1j), return_counts=True)
    return complex(vertices[counts.argmax()])


@kernel
def is_star_shaped(ring: Points) -> bool:
    """True if the polygon goes once round its mean and never turns back, as most outlines do."""
    centre = 0j
    for vertex in ring:
        centre += vertex * (1 / len(ring))
    least, greatest, crossings = np.inf, -np.inf, 0
    for j in range(len(ring)):
        before, after = ring[j - 1] - centre, ring[j] - centre
        sweep = (after * before.conjugate()).imag
        least, greatest = min(least, sweep), max(greatest, sweep)
        crossings += (before.imag > 0) != (after.imag > 0)
    return crossings == 2 and max(least, -greatest) > 1e-12 * abs((ring[0] - centre) * (ring[1] - centre))
