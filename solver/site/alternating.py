"""Schwarz's alternating method: each wall is solved in turn under the fields that the others induce.

The field that one opening induces is smooth on the other walls. So it is evaluated at a few *nodes* of each,
at equal steps of θ, and is interpolated between them. A *sweep* solves each wall once, and Anderson's
acceleration mixes the sweeps. That is equivalent to GMRES while every wall is linear, and it still serves
when a gap opens and closes. Of twins that are mirror images, the sweeps solve only the first.

An array named `induced` is indexed by the opening that induces the field, by the field's row, and by the
node.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from cavitymap.models.messages import offer
from solver.arrays import Points, Reals
from solver.complex_math import squared_length
from solver.elastic.opening import Opening
from solver.elastic.potentials import MappedPoints
from solver.elastic.wall_condition import WallCondition
from solver.elastic.wall_state import WallState
from solver.errors import SolverError
from solver.fourier import interpolated, modes_of, samples_of
from solver.jit import VECTOR_MATH, kernel
from solver.maps.series import Series
from solver.outline.rings import edge_lengths
from solver.site.anderson import AndersonMixer
from solver.site.free_field import FreeField

_FEWEST_NODES, _MOST_NODES = 128, 4096
# Nodes are no farther apart than this share of their distance from another wall.
_LONGEST_STEP = 0.5
# The sweeps end when they leave this share of the largest induced stress unbalanced.
_CONVERGED = 5e-5
# This share is enough to tell how many modes a ring needs.
_ROUGHLY = 0.01
# If they never get there, this share is still accepted, and counts as uncertainty.
_USABLE = 0.02
_MOST_SWEEPS = 80


@dataclass(frozen=True, eq=False)
class Incident:
    """The `IncidentField` at one wall: the free field, plus what the other openings induce at its nodes."""

    free_field: FreeField
    from_others: Points | None = None

    def stress(self, z: Points) -> Points:
        return self._rows(slice(0, 2), z)

    def two_g_u(self, z: Points) -> Points:
        return np.asarray(self._rows(slice(2, 3), z)[0])

    def _rows(self, rows: slice, z: Points) -> Points:
        free = self.free_field.on_wall(z)[rows]
        if self.from_others is None:
            return free
        return free + interpolated(self.from_others[rows], len(z))

    def mirrored(self) -> "Incident":
        """The field at a mirror image of the wall, if the free field is the same to either side."""
        return Incident(self.free_field, None if self.from_others is None else _mirrored(self.from_others))

    def pore_pressure(self, z: Points) -> Reals:
        return self.free_field.initial.pore_pressure(z)

    @property
    def interpolation_error(self) -> float:
        """Estimated in kPa, as the stress in the highest quarter of the modes that the nodes hold."""
        if self.from_others is None:
            return 0.0
        count, modes = self.from_others.shape[1], modes_of(self.from_others[:2])
        modes[:, : count * 3 // 8] = modes[:, count * 5 // 8 :] = 0
        return float(np.abs(samples_of(modes)).max())


class Equilibrium(NamedTuple):
    """The walls by their openings' numbers, what they induce, and the stress left unbalanced in kPa."""

    walls: dict[int, WallState]
    induced: Points
    residual: float


class AlternatingMethod:
    """Solves the walls of one site together. `series` has each opening's map, in its working frame."""

    def __init__(self, openings: Sequence[Opening], series: Sequence[Series]) -> None:
        self._openings, self._series = openings, series
        nodes = [self._nodes_of(index) for index in range(len(openings))]
        self.node_counts = [len(each) for each in nodes]
        self._nodes = np.concatenate(nodes)
        self._slices = [slice(*ends) for ends in pairwise(np.cumsum([0, *self.node_counts]))]
        self._targets: dict[int, MappedPoints] = {}

    def nothing_induced(self) -> Points:
        return np.zeros((len(self._openings), 3, len(self._nodes)), np.complex128)

    def incident(self, index: int, free_field: FreeField, induced: Points) -> Incident:
        if not len(self._nodes):
            return Incident(free_field)
        from_others = induced[:, :, self._slices[index]].sum(axis=0)
        return Incident(free_field, from_others if from_others.any() else None)

    def solve(
        self,
        walls: Mapping[int, WallCondition],
        free_field: FreeField,
        start: Points,
        checkpoint: Callable[[], None],
        roughly: bool = False,
    ) -> Equilibrium:
        """Sweep over the `walls`. `start` is a guess at `induced`, such as that of the stage before."""
        if not len(self._nodes):
            checkpoint()
            alone = {index: WallState(wall, Incident(free_field)) for index, wall in walls.items()}
            return Equilibrium(alone, start, 0.0)
        mixer, are_mirrored = AndersonMixer(start), self._are_mirror_images(walls, free_field)
        swept = {0: walls[0]} if are_mirrored else walls
        last: Points | None = None
        states: dict[int, WallState] = {}
        # For each wall, this has the stress from the others under which it was last solved.
        solved_under: dict[int, Points] = {}
        guess, largest, tolerance = start, 0.0, _ROUGHLY if roughly else _CONVERGED

        def unbalanced(index: int) -> float:
            return _largest_change(induced, self._slices[index].start, solved_under[index])

        for _ in range(_MOST_SWEEPS):
            induced = guess.copy()
            for index, wall in swept.items():
                if last is not None and unbalanced(index) <= tolerance * largest / 2:
                    induced[index] = last[index]
                    continue
                checkpoint()
                solved_under[index] = self._stress_from_others(index, induced)
                states[index] = WallState(wall, self.incident(index, free_field, induced))
                self._induce(index, states[index], induced[index])
                if are_mirrored:
                    induced[1, :, self._slices[0]] = _mirrored(induced[0, :, self._slices[1]].copy())
            # A sweep over mirror images crosses the pillar once and not twice, and so shows half as much.
            residual = max(map(unbalanced, swept), default=0.0) * (2 if are_mirrored else 1)
            largest = np.abs(induced[:, :2]).max(initial=0)
            if residual <= tolerance * largest:
                break
            guess, last = mixer.next_guess(guess, induced), induced
        if not residual <= _USABLE * largest:
            raise _too_close()
        if are_mirrored:
            states[1] = WallState(walls[1], cast(Incident, states[0].incident).mirrored())
        return Equilibrium(states, induced, residual)

    def _are_mirror_images(self, walls: Mapping[int, WallCondition], free_field: FreeField) -> bool:
        """Whether the site is two like walls, side by side, that have only ever had like loads."""
        if not len(walls) == len(self._openings) == 2 or free_field.loads or free_field.shear_gradient:
            return False
        is_alike = _description_of(walls[0]) == _description_of(walls[1])
        return is_alike and walls[0].series.is_symmetric and self.node_counts[0] == self.node_counts[1]

    def _stress_from_others(self, index: int, induced: Points) -> Points:
        return np.asarray(induced[:, :2, self._slices[index]].sum(axis=0))

    def _induce(self, index: int, state: WallState, induced: Points) -> None:
        """Write one opening's field at the nodes of all the others into `induced`."""
        own, opening = self._slices[index], self._openings[index]
        if index not in self._targets:
            others = np.delete(self._nodes, own)
            zeta = opening.outline.to_map(self._series[index]).inverse(others)
            if np.isnan(zeta).any():
                raise _too_close()
            self._targets[index] = MappedPoints.at(self._series[index], zeta)
        field = state.potentials.in_ground(self._targets[index], opening.outline.size)
        induced[:, : own.start], induced[:, own.stop :] = field[:, : own.start], field[:, own.start :]

    def _nodes_of(self, index: int) -> Points:
        """A wall's nodes, in the caller's coordinates. An opening that is alone needs none."""
        opening, series, count = self._openings[index], self._series[index], _FEWEST_NODES
        others = [other for other in self._openings if other is not opening]
        while others:
            samples = max(count, series.sample_count(2))
            nodes = opening.to_caller(series.points(samples)[:: samples // count])
            steps = edge_lengths(nodes)
            # A thin cover crowds the nodes at the roof, and the floor must still have its share.
            is_even = steps.max() <= 8 * steps.sum() / _FEWEST_NODES
            is_fine = is_even and all(_keeps_from(each, nodes, steps / _LONGEST_STEP) for each in others)
            if is_fine or count == _MOST_NODES:
                return nodes
            count *= 2
        return np.zeros(0, np.complex128)


def _keeps_from(opening: Opening, points: Points, least: Reals) -> bool:
    """Whether each point is at least so far from the opening's outline, in the caller's unit."""
    curve, z, least = opening.outline.curve, opening.in_frame(points), least / opening.outline.size
    near = curve.beyond_its_box(z) < least
    return not near.any() or bool((curve.nearest(z[near])[1] >= least[near]).all())


def _description_of(wall: WallCondition) -> tuple[object, ...]:
    """All that decides a wall's solution, but for its place. Equal maps of a site share one `series`."""
    opening = wall.opening
    support = opening.lining, opening.volume_loss, opening.support_pressure
    return wall.series, opening.outline.size, opening.stage, wall.ring_order, *support


@kernel
def _mirrored(field: Points) -> Points:
    """Reflect a field at a symmetric wall's nodes in an upright line. The node at θ takes that at −θ."""
    image = np.empty(field.shape, np.complex128)
    for j in range(field.shape[1]):
        image[0, j], image[1, j] = field[0, -j].conjugate(), field[1, -j].conjugate()
        image[2, j] = -field[2, -j].conjugate()
    return image


@kernel(fastmath=VECTOR_MATH)
def _largest_change(induced: Points, first: int, before: Points) -> float:
    """How far the stress that is `induced` at one wall's nodes, from the `first`, is from what it was."""
    largest = 0.0
    for row in range(2):
        for j in range(before.shape[1]):
            change = -before[row, j]
            for field in induced:
                change += field[row, first + j]
            square = squared_length(change)
            largest = square if square > largest or np.isnan(square) else largest
    return float(np.sqrt(largest))


def _too_close() -> SolverError:
    return SolverError(
        "analysis_unresolved",
        "The stresses between the openings cannot be resolved: a pillar is too thin for the maps of its two "
        "walls. Move the openings apart, or fit the main one more closely." + offer("analysis.neighbours"),
    )
