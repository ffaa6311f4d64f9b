"""Stress and displacement at points that a caller names: which are on the ground, and their ζ."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from solver.arrays import Flags, Points, Reals
from solver.elastic.state import State
from solver.maps.mapping import Coefficients, ConformalMap
from solver.maps.wall import Wall

# Of the cavity's size: a point this far into the cavity or the air, as by rounding, is on the ground.
_WALL_SLACK, _SURFACE_SLACK = 2e-4, 1e-9
_MOST_VERTICES = 4000


class Stresses(NamedTuple):
    sxx: Reals
    syy: Reals
    sxy: Reals
    szz: Reals
    displacement: Points


class GroundField:
    """In the working frame. A point between the outline and the mapped wall is moved onto that wall."""

    def __init__(self, state: State) -> None:
        self._state, self._series = state, state.boundary.series
        series = self._series
        self._map = ConformalMap(series.alpha, series.c0, (series.x0, 0.0), series.b.view(Coefficients))

    def at(self, z: Points) -> Stresses:
        site, zeta = self._state.site, self._zeta(z)
        found = ~np.isnan(zeta)
        place, change = self._state.potentials.in_ground(zeta[found])
        horizontal, vertical = site.initial_stress(place)
        stresses, displacement = np.full((4, len(z)), np.nan), np.full(len(z), complex(np.nan, np.nan))
        stresses[:3, found] = horizontal + change.sxx, vertical + change.syy, change.sxy
        stresses[3, found] = site.out_of_plane(place, change.sxx + change.syy)
        displacement[found] = self._state.surface.displacement(change.movement)
        return Stresses(stresses[0], stresses[1], stresses[2], stresses[3], displacement)

    def _zeta(self, z: Points) -> Points:
        """NaN in the air, and clearly within the cavity."""
        below = z.imag <= _SURFACE_SLACK
        z = z.real + 1j * np.minimum(z.imag, 0)
        inside = shapely.contains_xy(self._mapped, z.real, z.imag)
        zeta = np.full(len(z), complex(np.nan, np.nan))
        zeta[below & ~inside] = self._map.inverse(z[below & ~inside])
        # The cavity is centred and of size 1, so nothing farther to the side can be on its wall.
        doubtful = np.flatnonzero(below & np.isnan(zeta) & (np.abs(z.real) < 1))
        if len(doubtful):
            on_wall = doubtful[~self._in_cavity(z[doubtful])]
            zeta[on_wall] = self._series.alpha * np.exp(1j * self._wall.locate(z[on_wall])[0])
        return zeta

    def _in_cavity(self, z: Points) -> Flags:
        return np.asarray(shapely.contains_xy(self._cavity, z.real, z.imag))

    @cached_property
    def _wall(self) -> Wall:
        return Wall(self._series)

    @cached_property
    def _mapped(self) -> shapely.Polygon:
        polygon = _polygon(self._state.z)
        shapely.prepare(polygon)
        return polygon

    @cached_property
    def _cavity(self) -> shapely.Geometry:
        """What is clearly inside both the outline and the mapped wall."""
        outline = self._state.site.outline
        drawn = _polygon(outline.curve.at(outline.salient(_WALL_SLACK / 4, _MOST_VERTICES)))
        scatter = float(outline.curve.nearest(outline.given[outline.kept])[1].max())
        # A fillet moves the wall away from the caller's corner, which is then in the ground or the cavity.
        slack = _WALL_SLACK + min(scatter, 2 * outline.default_tolerance / outline.size)
        mapped = self._mapped.simplify(_WALL_SLACK / 4, preserve_topology=False)
        cavity = drawn.buffer(-slack).intersection(mapped.buffer(-_WALL_SLACK))
        shapely.prepare(cavity)
        return cavity


def _polygon(ring: Points) -> shapely.Polygon:
    return shapely.Polygon(np.column_stack((ring.real, ring.imag)))
