"""One opening and the condition on its wall. Its working frame has the ground at y = 0 and a size of 1."""

from dataclasses import dataclass
from typing import overload

import numpy as np

from cavitymap.models.analysis import Ground, Lining, VolumeLoss
from cavitymap.models.profile import METRES
from solver.arrays import Points
from solver.outline import Outline


@dataclass(frozen=True, eq=False)
class Opening:
    outline: Outline
    ground: Ground
    unit: str
    lining: Lining | None
    volume_loss: VolumeLoss | None
    support_pressure: float
    stage: int
    symmetric: bool  # the outline and all that ever arrives at it mirror about its axis

    @property
    def metres(self) -> float:
        """The frame's unit of length."""
        return self.outline.size * METRES[self.unit]

    @property
    def kappa(self) -> float:
        return 3 - 4 * self.ground.poisson_ratio

    @property
    def twice_shear_modulus(self) -> float:
        return self.ground.youngs_modulus / (1 + self.ground.poisson_ratio)

    @property
    def is_bare(self) -> bool:
        return not (self.lining or self.volume_loss)

    @property
    def centroid(self) -> complex:
        centroid = self.outline.curve.centroid
        return 1j * centroid.imag if self.outline.symmetric else centroid

    @property
    def least_width(self) -> float:
        curve = self.outline.curve
        return float(min(curve.right - curve.left, curve.top - curve.bottom))

    @property
    def ring_weight(self) -> float:
        """In kPa, which is kN/m for each metre of the wall."""
        return self.lining.unit_weight * self.lining.thickness * METRES[self.unit] if self.lining else 0.0

    @overload
    def placed(self, z: complex) -> complex: ...
    @overload
    def placed(self, z: Points) -> Points: ...
    def placed(self, z: Points | complex) -> Points | complex:
        """From the frame to the caller's coordinates."""
        return self.outline.origin + self.outline.size * z

    def in_frame(self, z: Points) -> Points:
        return np.asarray((z - self.outline.origin) / self.outline.size)
