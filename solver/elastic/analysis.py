"""An analysis as its caller sees it: the summary, and fields in the caller's coordinates."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PrivateAttr

from cavitymap.models.analysis import AnalysisOptions
from cavitymap.models.summary import AnalysisSummary
from solver.arrays import Points, Reals
from solver.elastic.field import GroundField
from solver.elastic.lining import Ring, converge_ring
from solver.elastic.site import Site
from solver.elastic.state import FINE, SUMMARY, State
from solver.elastic.strength import principal, strength_factor
from solver.elastic.summary import wall_strength_factor
from solver.elastic.surface import Peck
from solver.errors import InputError, SolverError
from solver.maps.mapping import ConformalMap

Columns = dict[str, Reals]

# In sizes of the cavity. Beyond this ζ is 1, to rounding.
_FARTHEST = 1e12


class _Solver:
    """Solves finely when a field is first asked for. Its arrays are too large to pickle."""

    def __init__(self, site: Site, fitted: ConformalMap, ring: Ring | None) -> None:
        self.site, self.map, self._ring = site, fitted, ring

    def __reduce__(self) -> tuple[type, tuple[Site, ConformalMap, Ring | None]]:
        return _Solver, (self.site, self.map, self._ring)

    @cached_property
    def state(self) -> State:
        site, series = self.site, self.site.outline.to_series(self.map)
        if site.options.lining and not self._ring:
            self._ring = converge_ring(site, series, site.options.lining).ring
        try:
            return State.solve(site, series, self._ring, FINE)
        except SolverError:
            # A wall with all but a cusp, or a very thin roof, still has the precision that gave its summary.
            return State.solve(site, series, self._ring, SUMMARY._replace(samples=FINE.samples))

    @cached_property
    def field(self) -> GroundField:
        return GroundField(self.state)


class Analysis(AnalysisSummary):
    """The summary's attributes, and fields as columns of equal length.

    Lengths are in the outline's unit, stresses in kPa, and the lining's forces in kN/m and kNm/m.
    """

    _solver: _Solver = PrivateAttr()

    @classmethod
    def _of(
        cls, summary: Mapping[str, Any], site: Site, fitted: ConformalMap, ring: Ring | None = None
    ) -> Self:
        analysis = cls.model_validate(summary)
        analysis._solver = _Solver(site, fitted, ring)
        return analysis

    @property
    def map(self) -> ConformalMap:
        return self._solver.map

    @property
    def options(self) -> AnalysisOptions:
        return self._solver.site.options

    @property
    def corners(self) -> Reals:
        """The sharp corners that the peaks leave out, as (x, y) rows."""
        corners = self._placed(self._solver.site.outline.sharp_corners)
        return np.column_stack((corners.real, corners.imag))

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump()

    def wall(self, points: int = 360) -> Columns:
        """At equal steps along the wall, counter-clockwise from θ = 0, which is near the invert."""
        state, strength = self._solver.state, self.options.ground.strength
        placed, moved = self._placed(state.z), state.displacement * state.site.outline.size
        columns = {"x": placed.real, "y": placed.imag, "hoop": state.hoop}
        columns |= {"normal": state.contact.real, "shear": state.contact.imag}
        columns |= {"ux": moved.real, "uy": moved.imag}
        if state.forces:
            columns |= state.forces._asdict()
        if strength:
            columns["strength_factor"] = wall_strength_factor(state, strength)
        stations = np.concatenate(([0], np.abs(np.roll(state.z, -1) - state.z).cumsum()))
        wanted = np.linspace(0, stations[-1], points, endpoint=False)
        return {name: np.interp(wanted, stations, np.append(each, each[0])) for name, each in columns.items()}

    def surface(self, x: ArrayLike | None = None, points: int = 401) -> Columns:
        """At `x`, or at equal steps across the trough."""
        site, outline = self._solver.site, self._solver.site.outline
        if x is None:
            offsets = np.linspace(-site.reach, site.reach, points) if points > 1 else np.zeros(points)
            x = outline.origin.real + (site.centroid.real + offsets) * outline.size
        x = np.array(x, np.float64).ravel()
        local = (x - outline.origin.real) / outline.size
        within = np.abs(local) < _FARTHEST
        _, moved, gradient = self._solver.state.surface.at(np.where(within, local, 0))
        moved = moved * outline.size
        columns = {"ux": moved.real, "uy": moved.imag, "slope": gradient.imag, "strain": gradient.real}
        if loss := self.options.volume_loss:
            columns["peck_uy"] = -Peck.of(site, loss).settlement(local - site.centroid.real) * outline.size
        return {"x": x} | {name: np.where(within, each, np.nan) for name, each in columns.items()}

    def field(self, points: ArrayLike) -> Columns:
        """At (x, y) rows, or complex points. NaN off the ground, and for a factor without a strength."""
        site, outline = self._solver.site, self._solver.site.outline
        with np.errstate(all="ignore"):
            z = (_as_complex(points) - outline.origin) / outline.size
            z[~(np.abs(z) < _FARTHEST)] = 1j
        sxx, syy, sxy, szz, moved = self._solver.field.at(z)
        s1, s3 = principal(sxx, syy, sxy)
        strength = site.options.ground.strength
        factor = strength_factor(strength, s1, s3, szz) if strength else np.full(len(z), np.nan)
        columns = {"sxx": sxx, "syy": syy, "sxy": sxy, "szz": szz, "s1": s1, "s3": s3}
        moved = moved * outline.size
        return columns | {"ux": moved.real, "uy": moved.imag, "strength_factor": factor}

    def _placed(self, z: Points) -> Points:
        outline = self._solver.site.outline
        return outline.origin + outline.size * z


def _as_complex(points: ArrayLike) -> Points:
    array = np.asarray(points)
    if array.dtype.kind == "c" or not array.size:
        return array.astype(np.complex128).ravel()
    if array.shape[-1:] != (2,):
        raise InputError("bad_points", "The points must be a list of [x, y] pairs of numbers.", ("points",))
    return np.array(array, np.float64, order="C").view(np.complex128).ravel()
