"""The site through its stages. In each, openings are dug, their linings are placed, and its loads arrive.

A wall's answer depends on the past only through its own digging and lining. So a stage is found from the
last one that dug anything, and one that only adds loads need not be solved on the way to a later one.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Points
from solver.elastic.state import SUMMARY, WallState
from solver.elastic.wall import LAST_RING_ORDER, Discretisations, Wall
from solver.maps.series import Series
from solver.site.applied import Applied
from solver.site.exchange import Arrival, Exchange
from solver.site.layout import Site

# How much halving a ring's unknowns may change its forces, over their peaks. The error is a fraction of that.
RING_CONVERGED = 0.02
# Where rock points into the cavity a small change hardly falls, and more modes only cost time.
_STALLED, _SMALL_CHANGE = 0.7, 0.05
# A moment that shifts the thrust by less than this share of the thickness is none.
_NO_ECCENTRICITY = 1e-3
# A wall has this many samples for each of its nodes, so that all their modes are within its load's.
_SAMPLES_A_NODE = 4


@dataclass(frozen=True, eq=False)
class SiteState:
    applied: Applied
    walls: Mapping[int, WallState]  # of the openings that are dug, by their numbers
    sent: Points
    residual: float = 0.0  # of the exchange, in kPa


class Construction:
    def __init__(
        self, site: Site, maps: Sequence[Series], checkpoint: Callable[[], None] = lambda: None
    ) -> None:
        self.site, self.maps, self._checkpoint = site, maps, checkpoint
        self._exchange = Exchange(site.openings, maps)
        self._discretisations = {id(series): Discretisations(series) for series in maps}
        self._untouched = SiteState(site.applied(-1), {}, self._exchange.nothing_sent())
        self._after_digging: dict[int, SiteState] = {}
        # For each opening, what halving its ring changed before the ring was last refined.
        self._earlier_change: dict[tuple[int, int], float] = {}

    def after(self, stage: int) -> SiteState:
        """An earthquake has the number after the last stage's."""
        if stage == self.site.earthquake_stage:
            return self.shaken(1)
        dug = max((each.stage for each in self.site.openings if each.stage <= stage), default=None)
        if dug is not None and dug not in self._after_digging:
            self._after_digging[dug] = self._dig(dug)
        state = self._untouched if dug is None else self._after_digging[dug]
        return self._under(state, self.site.applied(stage))

    def shaken(self, sign: int) -> SiteState:
        last = max(each.stage for each in self.site.openings)
        return self._under(self.after(last), self.site.shaken(sign))

    def arrival(self, state: SiteState, index: int) -> Arrival:
        """At the wall of an opening, whether or not it is dug."""
        return self._exchange.arrival(index, state.applied, state.sent)

    def _under(self, state: SiteState, applied: Applied) -> SiteState:
        if applied == state.applied:
            return state
        return self._balance({index: each.wall for index, each in state.walls.items()}, applied, state.sent)

    def _dig(self, stage: int) -> SiteState:
        state = self.after(stage - 1)
        walls = {index: each.wall for index, each in state.walls.items()}
        new = [index for index, each in enumerate(self.site.openings) if each.stage == stage]
        for index in new:
            samples = max(SUMMARY.samples, _SAMPLES_A_NODE * self._exchange.node_counts[index])
            discretisations = self._discretisations[id(self.maps[index])]
            precision, arrival = SUMMARY._replace(samples=samples), self.arrival(state, index)
            walls[index] = Wall(self.site.openings[index], discretisations, precision, arrival)
        if lined := [index for index in new if self.site.openings[index].lining]:
            state = self._balance(walls, state.applied, state.sent)
            walls = {index: each.wall for index, each in state.walls.items()}
            for index in lined:
                walls[index] = walls[index].lined(state.walls[index].arriving)
        return self._balance(walls, self.site.applied(stage), state.sent)

    def _balance(self, walls: dict[int, Wall], applied: Applied, sent: Points) -> SiteState:
        """Each ring's modes are doubled until its forces converge. A thin ring in stiff ground needs most."""
        while True:
            states, sent, residual = self._exchange.balance(walls, applied, sent, self._checkpoint)
            coarse = [index for index, state in states.items() if self._needs_more_modes(index, state)]
            if not coarse:
                return SiteState(applied, states, sent, residual)
            walls = walls | {
                index: replace(walls[index], ring_order=2 * walls[index].ring_order) for index in coarse
            }

    def _needs_more_modes(self, index: int, state: WallState) -> bool:
        order, change = state.wall.ring_order, ring_change(state)
        before = self._earlier_change.get((index, order // 2), np.inf)
        if change <= RING_CONVERGED or order == LAST_RING_ORDER or _STALLED * before < change < _SMALL_CHANGE:
            return False
        self._earlier_change[index, order] = change
        return True


def ring_change(state: WallState) -> float:
    """The most that halving the ring's unknowns changes its thrust or its moment, over their peaks."""
    forces, opening = state.forces, state.opening
    if not (forces and opening.lining and (thrust := float(np.abs(forces.thrust).max()))):
        return 0.0
    coarser = state.with_half_the_ring.forces
    assert coarser
    no_moment = _NO_ECCENTRICITY * thrust * opening.lining.thickness * opening.metres / opening.outline.size
    moment = max(float(np.abs(forces.moment).max()), no_moment)
    changes = np.abs(forces.thrust - coarser.thrust) / thrust, np.abs(forces.moment - coarser.moment) / moment
    return float(np.max(changes))
