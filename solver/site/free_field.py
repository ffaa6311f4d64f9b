"""The free field: the stress and displacement that the ground would have with no opening in it.

It is the sum of the initial stress, the fields of the surface loads, and an earthquake's shear. Points are in
the caller's coordinates, and fields have the three rows that `solver.elastic.incident` describes.
"""

from dataclasses import dataclass, field

import numpy as np

from cavitymap.models.analysis import Ground, SurfaceLoad
from solver.arrays import Points, Reals
from solver.checks.uplift import WATER_UNIT_WEIGHT
from solver.fourier import interpolated

# The slope is infinite under a load's edge, so it is given as it is at this share of the load's width away.
_EDGE = 1e-6
# On a wall the loads' field is found at nodes, no farther apart than this share of their depth.
_FEWEST_NODES, _LONGEST_STEP = 512, 0.2


@dataclass(frozen=True)
class InitialStress:
    """The stress in kPa under the weight of ground, water and surcharge. K0 acts on effective stress."""

    ground: Ground
    ground_level: float
    water_level: float | None
    metres: float  # How many there are in the caller's unit of length.

    def pore_pressure(self, z: Points) -> Reals:
        if self.water_level is None:
            return np.zeros(z.shape)
        return WATER_UNIT_WEIGHT * self.metres * np.maximum(self.water_level - z.imag, 0)

    def at(self, z: Points) -> tuple[Reals, Reals]:
        """The total σxx, which is also σzz, and σyy."""
        ground, pore = self.ground, self.pore_pressure(z)
        flooded = 0.0 if self.water_level is None else max(self.water_level - self.ground_level, 0)
        on_top = ground.surcharge + WATER_UNIT_WEIGHT * self.metres * flooded
        vertical = ground.unit_weight * self.metres * np.minimum(z.imag - self.ground_level, 0) - on_top
        return ground.k0 * (vertical + pore) - pore, vertical

    def out_of_plane(self, z: Points, stress_sum: Reals) -> Reals:
        """σzz, where σxx + σyy has become `stress_sum`."""
        horizontal, vertical = self.at(z)
        return horizontal + self.ground.poisson_ratio * (stress_sum - horizontal - vertical)


@dataclass(frozen=True)
class FreeField:
    """The free field at one time, with the `loads` that have arrived by then."""

    initial: InitialStress
    loads: tuple[SurfaceLoad, ...] = ()
    shear_gradient: float = 0.0  # This is an earthquake's dσxy/dy.
    _on_walls: dict[int, tuple[Points, Points]] = field(default_factory=dict, compare=False, repr=False)

    def at(self, z: Points) -> Points:
        """The field's three rows at any points."""
        return self._initial_and_earthquake(z) + self._under_loads(z)

    def on_wall(self, z: Points) -> Points:
        """The same at a wall's samples. It is remembered, since every sweep over the walls asks for it."""
        if id(z) not in self._on_walls:
            total = self._initial_and_earthquake(z)
            if self.loads:
                total += interpolated(self._under_loads(self._nodes_among(z)), len(z))
            # Keeping the points keeps their id from being used again.
            self._on_walls[id(z)] = z, total
        return self._on_walls[id(z)][1]

    def on_surface(self, x: Reals) -> Points:
        """Two rows at points of the surface: 2G·u and 2G·du/dx."""
        total = np.zeros((2, len(x)), np.complex128)
        for load in self.loads:
            phi, _, movement = _load_field(load, x.astype(np.complex128), self._kappa)
            # Hooke's law gives the strain, in which the pressure itself has a share.
            pressure = -2 * phi.real
            total += movement, (1 + self._kappa) * phi + pressure
        return total

    def _initial_and_earthquake(self, z: Points) -> Points:
        horizontal, vertical = self.initial.at(z)
        total = np.zeros((3, len(z)), np.complex128)
        total[0], total[1] = (horizontal + vertical) / 4, vertical
        if self.shear_gradient:
            # The ground's own movement turns it and strains any lining, but is not reported.
            shear = self.shear_gradient * (z.imag - self.initial.ground_level)
            total[0] -= 1j * shear / (1 + self._kappa)
            total[1] -= 1j * shear
        return total

    def _under_loads(self, z: Points) -> Points:
        below = z.real + 1j * np.minimum(z.imag - self.initial.ground_level, 0)
        total = np.zeros((3, len(z)), np.complex128)
        for load in self.loads:
            total += _load_field(load, below, self._kappa)
        return total

    def _nodes_among(self, wall: Points) -> Points:
        """Choose so few samples that many loads cost little, but enough to follow the field of each."""
        stride = len(wall) // _FEWEST_NODES
        while stride > 1:
            nodes = wall[::stride]
            if (
                np.abs(np.roll(nodes, 1) - nodes) <= _LONGEST_STEP * (self.initial.ground_level - nodes.imag)
            ).all():
                return nodes
            stride //= 2
        return wall

    @property
    def _kappa(self) -> float:
        return 3 - 4 * self.initial.ground.poisson_ratio


def _load_field(load: SurfaceLoad, z: Points, kappa: float) -> Points:
    """The field of a strip load. With the surface at y = 0, Φ = i·p/2π·log((z − start)/(z − end))."""
    least = _EDGE * (load.end - load.start)
    # The points are mirrored into the upper half plane, so that the surface is on the proper side of the cut.
    arms = np.array([z.real - edge + 1j * np.abs(z.imag) for edge in (load.start, load.end)])
    arms[np.abs(arms) < least] = 1j * least
    arms, logs = arms.conj(), np.log(arms).conj()
    scale, height = 0.5j * load.pressure / np.pi, 2j * z.imag
    ratio, integral = logs[0] - logs[1], arms[0] * logs[0] - arms[1] * logs[1]
    phi, phi_slope = scale * ratio, scale * (1 / arms[0] - 1 / arms[1])
    vertical = phi - scale * ratio.conj() + height * phi_slope.conj()
    return np.array((phi, vertical, scale * (kappa * integral + integral.conj()) - height * phi.conj()))
