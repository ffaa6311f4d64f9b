"""A graded mesh of curved triangles round a site's openings. It shares nothing with the solver."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree
from skfem import MeshTri1, MeshTri2

from tests.support.shapes import rows

# The fixed edge of the model, in sizes of the cavity.
FAR = 3000


class Section:
    """Vertices x + iy, counter-clockwise, each followed by a straight edge or an arc with its bulge."""

    def __init__(self, vertices, bulges=None):
        self.vertices = np.array(vertices, complex)
        self.bulges = np.zeros(len(vertices)) if bulges is None else np.array(bulges, float)
        self.sweeps = 4 * np.arctan(self.bulges)
        chords = np.roll(self.vertices, -1) - self.vertices
        self.lengths = np.abs(chords) / np.sinc(self.sweeps / 2 / np.pi)
        self.headings = chords / np.abs(chords) * np.exp(-0.5j * self.sweeps)
        self.starts = np.r_[0, self.lengths.cumsum()]
        turns = np.angle(self.headings / np.roll(self.headings * np.exp(1j * self.sweeps), 1))
        self.corners = self.vertices[np.abs(turns) > np.radians(10)]
        self.polygon = shapely.Polygon(rows(self.sampled(4000)))
        self.size = np.ptp(shapely.get_coordinates(self.polygon), axis=0).max()
        self.centroid = complex(*self.polygon.centroid.coords[0])

    @property
    def profile(self):
        return {"points": rows(self.vertices), "bulges": self.bulges, "join": "straight", "half": False}

    def moved(self, shift):
        return Section(self.vertices + shift, self.bulges)

    def at(self, stations):
        edge = np.clip(np.searchsorted(self.starts, stations, "right") - 1, 0, len(self.vertices) - 1)
        run = stations - self.starts[edge]
        half = self.sweeps[edge] * run / self.lengths[edge] / 2
        return self.vertices[edge] + self.headings[edge] * np.exp(1j * half) * run * np.sinc(half / np.pi)

    def sampled(self, count):
        """The vertices, and about `count` points between them."""
        parts = np.ceil(count * self.lengths / self.starts[-1]).astype(int)
        return self.at(np.interp(np.arange(parts.sum()), np.r_[0, parts.cumsum()], self.starts))

    def clear_of_corners(self, z):
        return np.abs(z[:, None] - self.corners).min(axis=1, initial=np.inf) > 0.03 * self.size


class Grading(NamedTuple):
    """Element sizes over the cavity's, on the wall and at a corner; their growth along it and from it."""

    wall: float
    corner: float
    growth: float
    spread: float


FINE = Grading(wall=0.012, corner=1e-4, growth=0.12, spread=0.16)


class Meshed(NamedTuple):
    """Each of `walls` has the nodes round an opening in order, vertices and midpoints by turns.

    `owners` has for each triangle the opening that it lies in, or −1.
    """

    mesh: MeshTri2
    walls: list
    owners: np.ndarray
    far: np.ndarray


def mesh_ground(sections, grading=FINE, filled=(), marks=()):
    """The openings numbered in `filled` are meshed within too. The surface is refined at x = `marks`."""
    first = sections[0]
    stations = [
        _wall_stations(each, [other for other in sections if other is not each], grading) for each in sections
    ]
    walls = [section.at(along[:-1]) for section, along in zip(sections, stations, strict=True)]
    edges = np.concatenate([np.maximum(np.diff(along), np.roll(np.diff(along), 1)) for along in stations])
    on_walls = np.concatenate(walls)
    between = _ground_points(first, on_walls, edges, marks, grading)
    for index in set(range(len(sections))) - set(filled):
        between = between[~shapely.contains_xy(sections[index].polygon, between.real, between.imag)]
    points = np.r_[on_walls, between]
    triangles = _delaunay(points, first.centroid.real + 50j * first.size)
    centres, owners = points[triangles].mean(axis=1), np.full(len(triangles), -1)
    for index, wall in enumerate(walls):
        owners[shapely.contains_xy(shapely.Polygon(rows(wall)), centres.real, centres.imag)] = index
    kept = np.isin(owners, [-1, *filled])
    mesh = MeshTri2.from_mesh(
        MeshTri1(np.ascontiguousarray(rows(points).T), np.ascontiguousarray(triangles[kept].T))
    )

    count, places, rings = len(points), mesh.doflocs.copy(), []
    keys = mesh.facets[0].astype(np.int64) * count + mesh.facets[1]
    vertices = np.split(np.arange(len(on_walls)), np.cumsum([len(wall) for wall in walls[:-1]], dtype=int))
    for section, along, starts in zip(sections, stations, vertices, strict=True):
        ends = np.roll(starts, -1)
        wanted = np.minimum(starts, ends) * count + np.maximum(starts, ends)
        facets = np.searchsorted(keys, wanted)
        assert (keys[facets] == wanted).all(), "the triangles do not follow the wall"
        places[:, count + facets] = rows(section.at((along[:-1] + along[1:]) / 2)).T
        rings.append(np.c_[starts, count + facets].ravel())
    far = np.abs(places - [[first.centroid.real], [0]]).max(axis=0) > 0.999 * FAR * first.size
    return Meshed(replace(mesh, doflocs=places), rings, owners[kept], np.flatnonzero(far))


def _delaunay(points, pole):
    """Inversion keeps the triangulation, and brings eight decades of size within Qhull's digits."""
    triangles = Delaunay(rows(1 / (points - pole))).simplices
    first, second, third = points[triangles].T
    corner = (third - first) / (second - first)
    return triangles[corner.imag > 1e-6]


def _wall_stations(section, others, grading):
    """Short at corners, at the ends of tight arcs, under thin cover and beside a thin pillar."""
    largest, stations = grading.wall * section.size, []
    bends = np.abs(section.sweeps) / section.lengths
    on_arcs = np.minimum(largest, 3 * grading.wall / (bends + 1e-300))
    at_vertices = np.minimum(on_arcs, np.roll(on_arcs, 1)) / 3
    at_vertices[np.isin(section.vertices, section.corners)] = grading.corner * section.size
    ends = np.geomspace(1e-6, 0.5, 120)
    for start, length, on_arc in zip(section.starts, section.lengths, on_arcs, strict=False):
        along = start + length * np.r_[0, ends, 1 - ends[-2::-1], 1]
        z = section.at(along)
        sizes = (at_vertices + grading.growth * np.abs(z[:, None] - section.vertices)).min(axis=1)
        sizes = np.minimum(np.minimum(sizes, on_arc), -grading.growth * z.imag)
        for other in others:
            pillar = np.abs(z[:, None] - other.sampled(200)).min(axis=1)
            sizes = np.minimum(sizes, 2 * grading.growth * pillar)
        counts = np.r_[0, np.cumsum(2 * np.diff(along) / (sizes[1:] + sizes[:-1]))]
        stations += [
            *np.interp(np.linspace(0, counts[-1], int(counts[-1]) + 1, endpoint=False), counts, along)
        ]
    return np.r_[stations, section.starts[-1]]


def _ground_points(section, walls, edges, marks, grading):
    """The corners of a quadtree's cells, but for those that crowd a wall."""
    tree, side = KDTree(rows(walls)), FAR * section.size

    def near(z):
        distance, nearest = tree.query(rows(z))
        return distance, edges[nearest]

    cells, corners = np.array([-1 - 1j, -1j]), np.array([0, 1, 1j, 1 + 1j])
    width, found = 1.0, []
    while len(cells):
        found.append((cells[:, None] + width * corners).ravel())
        centres = section.centroid.real + side * (cells + width * (0.5 + 0.5j))
        distance, edge = near(centres)
        to_a_mark = np.abs(centres[:, None] - np.array(marks)).min(axis=1, initial=np.inf)
        wanted = np.minimum(
            edge + grading.spread * distance, grading.wall * section.size + 2 * grading.spread * to_a_mark
        )
        width /= 2
        cells = (cells[2 * width * side > 1.4 * wanted, None] + width * corners).ravel()
    points = section.centroid.real + side * np.unique(np.concatenate(found))
    distance, edge = near(points)
    return points[distance > 0.8 * edge]
