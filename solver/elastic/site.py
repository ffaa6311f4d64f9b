"""An analysis's inputs in the working frame: ground at y = 0, the cavity of size 1, stresses in kPa."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cavitymap.models.analysis import AnalysisOptions
from solver.arrays import Points, Reals
from solver.outline import Outline
from solver.outline.model import METRES

# The surface is reported this many depths or sizes to each side, and the default datum lies twice as far.
_TROUGH_REACH = 5


@dataclass(frozen=True, eq=False)
class Site:
    outline: Outline
    options: AnalysisOptions

    @property
    def unit(self) -> str:
        return self.outline.unit or "m"

    @property
    def metres(self) -> float:
        """The frame's unit of length."""
        return self.outline.size * METRES[self.unit]

    @property
    def kappa(self) -> float:
        return 3 - 4 * self.options.ground.poisson_ratio

    @property
    def twice_shear_modulus(self) -> float:
        return self.options.ground.youngs_modulus / (1 + self.options.ground.poisson_ratio)

    @property
    def centroid(self) -> complex:
        centroid = self.outline.curve.centroid
        return 1j * centroid.imag if self.outline.symmetric else centroid

    @property
    def least_width(self) -> float:
        curve = self.outline.curve
        return float(min(curve.right - curve.left, curve.top - curve.bottom))

    @property
    def reach(self) -> float:
        """How far to each side the surface is worth looking at."""
        return _TROUGH_REACH * max(-self.centroid.imag, 1.0)

    @cached_property
    def datum(self) -> float | None:
        """The distance at which the surface is held. Volume loss leaves no net force, and so needs none."""
        if self.options.volume_loss:
            return None
        if self.options.datum_distance:
            return self.options.datum_distance / self.outline.size
        # Round in metres, so that the unit changes no result.
        return float(f"{2 * self.reach * self.metres:.2g}") / self.metres

    def initial_stress(self, z: Points) -> tuple[Reals, Reals]:
        """σxx, which is also σzz, and σyy."""
        ground = self.options.ground
        vertical = ground.unit_weight * self.metres * np.minimum(z.imag, 0) - ground.surcharge
        return ground.k0 * vertical, vertical

    def out_of_plane(self, z: Points, change: Reals) -> Reals:
        """σzz, where digging has changed σxx + σyy by `change`."""
        return self.initial_stress(z)[0] + self.options.ground.poisson_ratio * change
