"""The running service behind the routes: it owns the parts, and starts and stops them."""

import logging
import signal
import threading
from collections.abc import AsyncIterator, Collection, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

from anyio import CapacityLimiter, to_thread

from app.dispatch import Dispatcher
from app.dispatch.embedded import EmbeddedPool
from app.jobs.admit import Admission
from app.jobs.submission import Submission
from app.jobs.sweep import Sweeper
from app.jobs.wait import Waiters
from app.runtime.children import Launcher
from app.runtime.garbage_collection import end_start_up
from app.runtime.kernels import load_kernels
from app.runtime.loops import Loops
from app.runtime.settings import Settings
from app.store.database import UNAVAILABLE, Database
from app.store.jobs import JobRecord, JobStore
from app.store.lifecycle import Lifecycle
from app.store.queue_classes import QUEUE_OF, Queue
from app.store.statistics import Statistics
from cavitymap.models.reading import READING_NOTES

_NO_WORKER: dict[Queue, str] = {
    "cpu": "No worker is running, or none can reach the broker. Start one with `cavitymap worker`.",
    "gpu": "No GPU worker is running. Start one with `cavitymap worker --gpu`, "
    'or submit the job again with device "cpu".',
}
_WORKERS_TOO_OLD = (
    "Every running worker is of an older release than the server that accepted this job. Upgrade the workers."
)

log = logging.getLogger(__name__)


class Service:
    def __init__(self, settings: Settings, workers: int, launcher: Launcher) -> None:
        self.settings = settings
        self.launcher = launcher
        self.database = Database(settings.database_url)
        self.jobs = JobStore(self.database)
        self.lifecycle = Lifecycle(self.database, settings.lease_seconds)
        self.statistics = Statistics(self.database)
        self.waiters = Waiters()
        self.loops = Loops(outages=UNAVAILABLE)
        self._dispatcher: Dispatcher
        ended = self.waiters.release_from_thread
        if settings.broker_url:
            from app.dispatch.broker import Broker

            self._dispatcher = Broker(settings.broker_url, self.loops, ended)
        else:
            self._dispatcher = EmbeddedPool(settings, launcher, self.loops, workers, ended, self._worker_died)
        self._admission = Admission(self.jobs, self.statistics, self._dispatcher, settings.max_queued_jobs)
        store = self.database, self.jobs, self.lifecycle, self.statistics
        self._sweeper = Sweeper(*store, self._dispatcher, self._admission, self.waiters, settings)
        self._warm = False
        # Submissions may wait for a lock in the database, and must not take the threads that polls need.
        self._writers = CapacityLimiter(4)

    @property
    def warm(self) -> bool:
        return self._warm and self._dispatcher.ready

    @property
    def broker_problem(self) -> str | None:
        return self._dispatcher.problem

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        self.waiters.start()
        threading.Thread(target=self._warm_up, daemon=True).start()
        self._sweeper.start(self.loops)
        try:
            yield
        finally:
            self.loops.stopping.set()
            await to_thread.run_sync(self._dispatcher.stop)
            self.database.engine.dispose()

    def share_the_queue_between(self, owners: Collection[str]) -> None:
        self._admission.share_between(owners)

    async def refuse_if_full(self, owner: str, key: str | None) -> None:
        if self._admission.seems_full(owner):
            await to_thread.run_sync(self._admission.refuse_if_full, owner, key, limiter=self._writers)

    async def submit(self, owner: str, submission: Submission, notes_from: str | None) -> list[JobRecord]:
        """The new jobs take over the reader's notes of the job `notes_from`, if it is still there."""
        if notes_from:
            notes = await to_thread.run_sync(self.jobs.reader_notes, owner, notes_from)
            # The new job's inputs may differ from those that a table gave the earlier one.
            notes = [note for note in notes if note["code"] not in READING_NOTES]
            submission = replace(submission, jobs=[replace(job, notes=notes) for job in submission.jobs])
        jobs = await to_thread.run_sync(self._admission.admit, owner, submission, limiter=self._writers)
        return [self.explained(job) for job in jobs]

    async def wait(self, jobs: Sequence[JobRecord], seconds: float) -> Sequence[JobRecord]:
        """Return once all have ended or the time is up. Those that were waited for are then stale."""
        pending = [job.id for job in jobs if not job.ended]
        if not (seconds and pending):
            return jobs
        await self.waiters.wait(pending, seconds)
        return [job if job.ended else job.model_copy(update={"is_stale": True}) for job in jobs]

    def latest(self, owner: str, job_id: str) -> JobRecord | None:
        """The job as callers see it now, or None if it is gone. It reads the database."""
        job = self.jobs.get(owner, job_id)
        return job and self.explained(job)

    def explained(self, job: JobRecord) -> JobRecord:
        """The job as callers see it: with links under the path prefix, and why it cannot start, if so."""
        if prefix := self.settings.root_path:
            job = job.model_copy(update={"links": {name: prefix + path for name, path in job.links.items()}})
        if job.status == "queued":
            job.waiting_for = self.broker_problem or self._lacking_worker(job)
        return job

    def _lacking_worker(self, job: JobRecord) -> str | None:
        queue = QUEUE_OF[job.queue_class]
        if (level := self._sweeper.worker_levels.get(queue)) is None:
            return _NO_WORKER[queue]
        return _WORKERS_TOO_OLD if level < job.release_level else None

    def _warm_up(self) -> None:
        try:
            load_kernels()
        except Exception:
            log.exception("The solver cannot be loaded, so the server is stopping")
            signal.raise_signal(signal.SIGTERM)
            return
        end_start_up()
        self._dispatcher.start()
        self._warm = True

    def _worker_died(self, worker: str) -> None:
        with suppress(*UNAVAILABLE):  # The lease will expire instead.
            self.lifecycle.recover(worker)
            self.statistics.unregister_worker(worker)
