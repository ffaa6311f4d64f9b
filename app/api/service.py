"""The running service behind the routes: it starts its parts, holds waits, and sweeps up after faults."""

import asyncio
import logging
import signal
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from anyio import CapacityLimiter, to_thread

from app.api.admission import Admission
from app.api.submissions import Submission
from app.api.waiters import Waiters
from app.dispatch import Dispatcher
from app.dispatch.embedded import EmbeddedPool
from app.kernels import load_kernels
from app.settings import Settings
from app.store.census import Census
from app.store.database import UNAVAILABLE, Database
from app.store.jobs import JobRecord, JobStore
from app.store.lanes import QUEUE_OF, Queue
from app.store.lifecycle import Lifecycle

_SWEEP_SECONDS = 1
_SWEEPS_OF_GRACE = 3
_WAITING_FOR: dict[Queue, str] = {
    "cpu": "No worker is running. Start one with `cavitymap worker`.",
    "gpu": "No GPU worker is running. Start one with `cavitymap worker --gpu`, "
    'or submit the job again with device "cpu".',
}

log = logging.getLogger(__name__)


class Service:
    def __init__(self, settings: Settings, workers: int) -> None:
        self.settings = settings
        self.database = Database(settings.database_url)
        self.jobs = JobStore(self.database)
        self.lifecycle = Lifecycle(self.database, settings.lease_seconds)
        self.census = Census(self.database)
        self.waiters = Waiters()
        self._dispatcher: Dispatcher
        if settings.broker_url:
            from app.dispatch.broker import Broker

            self._dispatcher = Broker(settings.broker_url, self._job_ended)
        else:
            self._dispatcher = EmbeddedPool(settings, workers, self._job_ended, self._worker_died)
        self.admission = Admission(self.jobs, self.census, self._dispatcher, settings.max_queued_jobs)
        self._warm = False
        self._unserved: set[Queue] = set()
        # Submissions may wait for a lock in the database, and must not take the threads that polls need.
        self._writers = CapacityLimiter(4)

    @property
    def warm(self) -> bool:
        return self._warm and self._dispatcher.ready

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        self._loop = asyncio.get_running_loop()
        threading.Thread(target=self._warm_up, daemon=True).start()
        sweeper = asyncio.create_task(self._sweep_for_ever())
        try:
            yield
        finally:
            sweeper.cancel()
            await to_thread.run_sync(self._dispatcher.stop)
            self.database.engine.dispose()

    async def refuse_if_full(self, owner: str, key: str | None) -> None:
        if self.admission.seems_full:
            await to_thread.run_sync(self.admission.refuse_if_full, owner, key, limiter=self._writers)

    async def submit(self, owner: str, submission: Submission) -> list[JobRecord]:
        def admit() -> list[JobRecord]:
            return [self.explained(job) for job in self.admission.admit(owner, submission)]

        return await to_thread.run_sync(admit, limiter=self._writers)

    async def wait(self, owner: str, jobs: list[JobRecord], seconds: float) -> list[JobRecord]:
        """The jobs once all have ended or the time is up. One deleted meanwhile stays as last seen."""
        pending = [job.id for job in jobs if not job.ended]
        if not (seconds and pending):
            return jobs
        await self.waiters.wait(pending, seconds)
        try:
            return await to_thread.run_sync(
                lambda: [self.explained(self.jobs.get(owner, job.id) or job) for job in jobs]
            )
        except UNAVAILABLE:
            # The jobs are stored. A 503 would invite the caller to submit them again.
            return jobs

    def explained(self, job: JobRecord) -> JobRecord:
        """Say why a queued job cannot start, if no worker could take it."""
        if job.status == "queued" and QUEUE_OF[job.lane] in self._unserved:
            job.waiting_for = _WAITING_FOR[QUEUE_OF[job.lane]]
        return job

    def _warm_up(self) -> None:
        try:
            load_kernels()
        except Exception:
            log.exception("The solver cannot be loaded, so the server is stopping")
            signal.raise_signal(signal.SIGTERM)
            return
        self._dispatcher.start()
        self._warm = True

    def _job_ended(self, job_id: str) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(self.waiters.release, job_id)

    def _worker_died(self, worker: str) -> None:
        with suppress(*UNAVAILABLE):  # The lease will expire instead.
            self.lifecycle.recover(worker)
            self.census.withdraw(worker)

    async def _sweep_for_ever(self) -> None:
        sweeps = 0
        limiter = CapacityLimiter(1)
        while True:
            try:
                # After an outage of the database, live workers get a moment to renew their leases.
                recover = sweeps >= _SWEEPS_OF_GRACE
                await to_thread.run_sync(self._sweep, self.waiters.awaited(), recover, limiter=limiter)
                sweeps += 1
            except UNAVAILABLE:
                sweeps = 0
            except Exception:
                log.exception("The sweep failed")
            dozed = time.time()
            await asyncio.sleep(_SWEEP_SECONDS)
            # So they do after the computer has slept.
            if time.time() - dozed > _SWEEPS_OF_GRACE * _SWEEP_SECONDS:
                sweeps = 0

    def _sweep(self, awaited: list[str], recover: bool) -> None:
        if recover:
            self.lifecycle.recover()
        backlog = self.census.backlog("queued")
        self.admission.queued = sum(lane.jobs for lane in backlog.values())
        for lane, waiting in backlog.items():
            self._dispatcher.wake(lane, waiting.jobs)
        # Ends that were not announced: the broker was away, or another server canceled the job.
        for job_id in set(awaited) - self.jobs.unfinished(awaited):
            self._job_ended(job_id)
        if self.settings.broker_url:
            self._unserved = set(_WAITING_FOR) - set(self.census.live_workers())
        if self.settings.retention_days:
            self.jobs.delete_older_than(self.settings.retention_days * 86_400)
