"""Independent swarms that fly side by side: one on each CPU thread, or one on each block of a GPU.

A swarm's best must be shared every few microseconds, which is too often to split one swarm over threads.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from solver.arrays import Reals
from solver.swarm import cpu_kernels
from solver.swarm.plan import SwarmPlan
from solver.swarm.state import Swarm
from solver.swarm.vectors import zero_rows


class Swarms(Protocol):
    """A set of swarms on one device. A member is a swarm's index in the set."""

    def advance(self, members: Sequence[int], start: int, stop: int) -> None:
        """Fly these swarms through batches `start` to `stop`."""

    def global_best(self, member: int) -> Reals:
        """A copy of the swarm's best particle, followed by its score."""

    def history(self, member: int, start: int, stop: int) -> Reals:
        """The best score after each of these iterations."""


class CpuSwarms:
    def __init__(self, plan: SwarmPlan, swarms: Sequence[Swarm]) -> None:
        self._plan, self._swarms = plan, swarms
        self._scratch = [zero_rows(3, 2 * plan.rows) for _ in swarms]

    def advance(self, members: Sequence[int], start: int, stop: int) -> None:
        def fly(member: int) -> None:
            swarm, scratch = self._swarms[member], self._scratch[member]
            cpu_kernels.fly(self._plan.goal, self._plan.rules, *swarm, scratch, start, stop)

        if len(members) == 1:
            fly(members[0])
        else:
            with ThreadPoolExecutor(len(members)) as pool:
                list(pool.map(fly, members))

    def global_best(self, member: int) -> Reals:
        return self._swarms[member].global_best.copy()

    def history(self, member: int, start: int, stop: int) -> Reals:
        return self._swarms[member].history[start:stop]
