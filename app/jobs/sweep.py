"""Once a second, does whatever a fault has left undone. Several servers may sweep at once."""

import asyncio
import logging
import time
from dataclasses import dataclass, field
from typing import get_args

from anyio import CapacityLimiter, to_thread

from app.dispatch import Dispatcher
from app.jobs.admit import Admission
from app.jobs.wait import Waiters
from app.runtime.settings import Settings
from app.store.database import UNAVAILABLE
from app.store.jobs import JobStore
from app.store.lifecycle import Lifecycle
from app.store.queue_classes import Queue
from app.store.statistics import Statistics

_SECONDS = 1
# After an outage of the database, or once the computer has slept, workers get this long to renew leases.
_SWEEPS_OF_GRACE = 3
_SECONDS_A_DAY = 86_400

log = logging.getLogger(__name__)


@dataclass
class Sweeper:
    jobs: JobStore
    lifecycle: Lifecycle
    statistics: Statistics
    dispatcher: Dispatcher
    admission: Admission
    waiters: Waiters
    settings: Settings
    # The queues that had no live Celery worker at the last sweep.
    unserved: set[Queue] = field(default_factory=set)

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
            slept_at = time.time()
            await asyncio.sleep(_SECONDS)
            if time.time() - slept_at > _SWEEPS_OF_GRACE * _SECONDS:
                sweeps = 0

    def _sweep(self, awaited: list[str], recover: bool) -> set[str]:
        """Return the awaited jobs that ended unannounced: the broker was away, or another server did it."""
        if recover:
            self.lifecycle.recover()
        for queue_class, waiting in self.admission.recount().items():
            self.dispatcher.wake(queue_class, waiting.jobs)
        if self.settings.broker_url:
            self.unserved = set(get_args(Queue)) - set(self.statistics.live_workers())
        if self.settings.retention_days:
            self.jobs.delete_older_than(self.settings.retention_days * _SECONDS_A_DAY)
        return set(awaited) - self.jobs.unfinished(awaited)
