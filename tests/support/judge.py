"""A second opinion on a map, from its wire numbers and the defining formula alone."""

import numpy as np
import shapely


def evaluate(wire, zeta):
    b = np.array(wire["b"]["re"]) + 1j * np.array(wire["b"]["im"])
    b, alpha = np.r_[0, b], wire["alpha"]
    series = np.polyval(b[::-1], alpha * zeta) - np.polyval(b[::-1].conj(), alpha / zeta)
    return complex(*wire["origin"]) + 1j * wire["c0"] * (1 + zeta) / (1 - zeta) + 1j * series


def wall_ring(wire, count=20_000):
    z = evaluate(wire, wire["alpha"] * np.exp(2j * np.pi * np.arange(count) / count))
    return shapely.LinearRing(np.c_[z.real, z.imag])


def looks_conformal(wire):
    ring = wall_ring(wire)
    ground = evaluate(wire, np.exp(1j * np.linspace(0.01, 2 * np.pi - 0.01, 5000))).real
    below = ring.bounds[3] < wire["origin"][1]
    return bool(ring.is_simple and ring.is_ccw and below and (np.diff(ground) < 0).all())


def _farthest(source, target):
    corners = shapely.get_coordinates(target)
    edges = shapely.STRtree(shapely.linestrings(np.stack((corners[:-1], corners[1:]), axis=1)))
    points = shapely.points(shapely.get_coordinates(shapely.segmentize(source, source.length / 4000)))
    return edges.query_nearest(points, return_distance=True)[1].max()


def hausdorff(wire, polygon):
    wall, outline = wall_ring(wire, 6000), shapely.LinearRing(polygon)
    return max(_farthest(wall, outline), _farthest(outline, wall))
