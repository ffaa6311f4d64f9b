"""Each opening's answer arrives at the other walls, and they answer in turn, until nothing changes.

What one wall sends is smooth on the others, so it is found at a few nodes of each, at equal steps of θ, and
interpolated between them. The walls answer one after another. Anderson's mixing of those rounds is GMRES
while every wall is linear, and also serves when a gap opens and closes.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cavitymap.models.messages import offer
from solver.arrays import Points, Reals
from solver.elastic.boundary import interpolated, modes_of, samples_of
from solver.elastic.opening import Opening
from solver.elastic.potentials import MappedPoints
from solver.elastic.state import WallState
from solver.elastic.wall import Wall
from solver.errors import SolverError
from solver.maps.series import Series
from solver.site.applied import Applied

_FEWEST_NODES, _MOST_NODES = 128, 4096
# The longest step between nodes, over the distance to another wall.
_LONGEST_STEP = 0.5
# Over the largest stress that is exchanged: where the rounds end, and what may be left if they stall.
_CONVERGED, _USABLE = 5e-5, 0.02
_MOST_ROUNDS, _REMEMBERED_ROUNDS = 80, 20


@dataclass(frozen=True, eq=False)
class Arrival:
    """The applied fields, and the field of the other openings at one wall's nodes."""

    applied: Applied
    from_others: Points | None = None

    def stress(self, z: Points) -> Points:
        return self._rows(slice(0, 2), z)

    def movement(self, z: Points) -> Points:
        return np.asarray(self._rows(slice(2, 3), z)[0])

    def _rows(self, rows: slice, z: Points) -> Points:
        applied = self.applied.on_wall(z)[rows]
        if self.from_others is None:
            return applied
        return applied + interpolated(self.from_others[rows], len(z))

    def pore_pressure(self, z: Points) -> Reals:
        return self.applied.initial.pore_pressure(z)

    @property
    def interpolation_error(self) -> float:
        """In kPa: the stress in the highest quarter of the modes that the nodes hold."""
        if self.from_others is None:
            return 0.0
        count, modes = self.from_others.shape[1], modes_of(self.from_others[:2])
        modes[:, : count * 3 // 8] = modes[:, count * 5 // 8 :] = 0
        return float(np.abs(samples_of(modes)).max())


class Balance(NamedTuple):
    """The dug walls' answers to each other, by the opening's number."""

    states: dict[int, WallState]
    sent: Points  # by each opening, to the nodes of all
    residual: float  # in kPa, between what the walls last answered and what then arrived


class Exchange:
    def __init__(self, openings: Sequence[Opening], maps: Sequence[Series]) -> None:
        self._openings, self._maps = openings, maps
        nodes = [self._nodes_of(index) for index in range(len(openings))]
        self.node_counts = [len(each) for each in nodes]
        self._nodes = np.concatenate(nodes)
        self._slices = [slice(*ends) for ends in pairwise(np.cumsum([0, *self.node_counts]))]
        self._targets: dict[int, MappedPoints] = {}

    def nothing_sent(self) -> Points:
        return np.zeros((len(self._openings), 3, len(self._nodes)), np.complex128)

    def arrival(self, index: int, applied: Applied, sent: Points) -> Arrival:
        from_others = sent[:, :, self._slices[index]].sum(axis=0)
        return Arrival(applied, from_others if from_others.any() else None)

    def balance(
        self, walls: Mapping[int, Wall], applied: Applied, start: Points, checkpoint: Callable[[], None]
    ) -> Balance:
        """`start` is a guess at what is sent, such as the stage before."""
        guesses: list[Points] = []
        answers: list[Points] = []
        states: dict[int, WallState] = {}
        answered: dict[int, Points] = {}  # the stress that had arrived when each wall last answered
        guess, largest = start, 0.0

        def unanswered(index: int) -> float:
            return float(np.abs(self._stress_at(index, sent) - answered[index]).max(initial=0))

        for _ in range(_MOST_ROUNDS):
            sent = guess.copy()
            for index, wall in walls.items():
                if answers and unanswered(index) <= _CONVERGED * largest / 2:
                    sent[index] = answers[-1][index]
                    continue
                checkpoint()
                answered[index] = self._stress_at(index, sent)
                states[index] = WallState(wall, self.arrival(index, applied, sent))
                self._send(index, states[index], sent[index])
            residual, largest = max(map(unanswered, walls), default=0.0), np.abs(sent[:, :2]).max(initial=0)
            if residual <= _CONVERGED * largest:
                break
            guesses, answers = [*guesses[-_REMEMBERED_ROUNDS:], guess], [*answers[-_REMEMBERED_ROUNDS:], sent]
            guess = _mixed(guesses, answers)
        if not residual <= _USABLE * largest:
            raise _too_close()
        return Balance(states, sent, residual)

    def _stress_at(self, index: int, sent: Points) -> Points:
        return np.asarray(sent[:, :2, self._slices[index]].sum(axis=0))

    def _send(self, index: int, state: WallState, sent: Points) -> None:
        own, opening = self._slices[index], self._openings[index]
        if not len(self._nodes):
            return
        if index not in self._targets:
            others = np.delete(self._nodes, own)
            zeta = opening.outline.to_map(self._maps[index]).inverse(others)
            if np.isnan(zeta).any():
                raise _too_close()
            self._targets[index] = MappedPoints.at(self._maps[index], zeta)
        field = state.potentials.in_ground(self._targets[index], opening.outline.size)
        sent[:, : own.start], sent[:, own.stop :] = field[:, : own.start], field[:, own.start :]

    def _nodes_of(self, index: int) -> Points:
        """In the caller's coordinates. An opening that is alone needs none."""
        opening, count = self._openings[index], _FEWEST_NODES
        others = [other for other in self._openings if other is not opening]
        while others:
            nodes = opening.placed(self._maps[index].at(np.linspace(0, 2 * np.pi, count, endpoint=False)))
            steps = np.abs(np.roll(nodes, 1) - nodes)
            distances = [
                each.outline.curve.nearest(each.in_frame(nodes))[1] * each.outline.size for each in others
            ]
            # A thin cover crowds the nodes at the roof, and the floor must still have its share.
            longest = np.minimum(_LONGEST_STEP * np.min(distances, axis=0), 8 * steps.sum() / _FEWEST_NODES)
            if (steps <= longest).all() or count == _MOST_NODES:
                return nodes
            count *= 2
        return np.zeros(0, np.complex128)


def _mixed(guesses: list[Points], answers: list[Points]) -> Points:
    """The blend of the rounds' answers whose guesses, blended alike, would have missed by least."""
    if len(answers) == 1:
        return answers[0]
    misses = np.array(
        [(answer - guess)[:, :2].ravel() for guess, answer in zip(guesses, answers, strict=True)]
    )
    changes = (misses[-1] - misses[:-1]).view(np.float64)
    lengths = np.linalg.norm(changes, axis=1) + 1e-300
    changes /= lengths[:, None]
    weights = np.linalg.lstsq(changes @ changes.T, changes @ misses[-1].view(np.float64), 1e-13)[0] / lengths
    return np.tensordot(np.append(weights, 1 - weights.sum()), answers, 1)


def _too_close() -> SolverError:
    return SolverError(
        "analysis_unresolved",
        "The stresses between the openings cannot be resolved: a pillar is too thin for the maps of its two "
        "walls. Move the openings apart, or fit the main one more closely." + offer("analysis.neighbours"),
    )
