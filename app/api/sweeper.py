"""Once a second, does whatever a fault has left undone. Several servers may sweep at once."""

import asyncio
import logging
import time
from dataclasses import dataclass

from anyio import CapacityLimiter, to_thread

from app.api.admission import Admission
from app.api.waiters import Waiters
from app.dispatch import Dispatcher
from app.store.census import Census
from app.store.database import UNAVAILABLE
from app.store.jobs import JobStore
from app.store.lanes import Queue
from app.store.lifecycle import Lifecycle

_SECONDS = 1
# After an outage of the database, or once the computer has slept, workers get this long to renew leases.
_SWEEPS_OF_GRACE = 3

log = logging.getLogger(__name__)


@dataclass
class Sweeper:
    jobs: JobStore
    lifecycle: Lifecycle
    census: Census
    dispatcher: Dispatcher
    admission: Admission
    waiters: Waiters
    retention_days: float | None
    # The queues that had a live worker at the last sweep, or None before the first.
    served: set[Queue] | None = None

    async def run(self) -> None:
        sweeps, own_thread = 0, CapacityLimiter(1)
        while True:
            try:
                recover, awaited = sweeps >= _SWEEPS_OF_GRACE, self.waiters.awaited()
                for job_id in await to_thread.run_sync(self._sweep, awaited, recover, limiter=own_thread):
                    self.waiters.release(job_id)
                sweeps += 1
            except UNAVAILABLE:
                sweeps = 0
            except Exception:
                log.exception("The sweep failed")
            dozed = time.time()
            await asyncio.sleep(_SECONDS)
            if time.time() - dozed > _SWEEPS_OF_GRACE * _SECONDS:
                sweeps = 0

    def _sweep(self, awaited: list[str], recover: bool) -> set[str]:
        """Return the awaited jobs that ended unannounced: the broker was away, or another server did it."""
        if recover:
            self.lifecycle.recover()
        backlog = self.census.backlog("queued")
        self.admission.queued = sum(lane.jobs for lane in backlog.values())
        for lane, waiting in backlog.items():
            self.dispatcher.wake(lane, waiting.jobs)
        self.served = set(self.census.live_workers())
        if self.retention_days:
            self.jobs.delete_older_than(self.retention_days * 86_400)
        return set(awaited) - self.jobs.unfinished(awaited)
