"""The running service behind the routes: it admits jobs, holds waits, and sweeps up after faults."""

import asyncio
import hashlib
import json
import logging
import signal
import threading
from collections import Counter
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress

from anyio import CapacityLimiter, to_thread

import solver
from app.api.problems import Problem, field_error
from app.api.waiters import Waiters
from app.dispatch import Dispatcher
from app.dispatch.embedded import EmbeddedPool
from app.kernels import load_kernels
from app.schemas import Job, JobRequest
from app.settings import Settings
from app.store.census import Census
from app.store.database import UNAVAILABLE, Database
from app.store.jobs import JobStore, KeyReusedError
from app.store.lanes import QUEUE_OF, Queue, lane_of
from app.store.lifecycle import Lifecycle

_SWEEP_SECONDS = 1
_SWEEPS_OF_GRACE = 3
_LARGE_POINTS = 10_000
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
        self._warm = False
        self._unserved: set[Queue] = set()
        # As of the last sweep, plus what this server has accepted since.
        self._queued = 0
        self._admission = threading.Lock()
        # Submissions have threads of their own, so that they cannot crowd out polls, nor large ones small.
        self._small_checks = CapacityLimiter(4)
        self._large_checks = CapacityLimiter(2)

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

    async def submit(
        self,
        owner: str,
        requests: Sequence[JobRequest],
        notes: Sequence[solver.Note],
        key: str | None,
        batch: bool,
    ) -> list[Job]:
        large = sum(len(request.profile.points) for request in requests) > _LARGE_POINTS
        limiter = self._large_checks if large else self._small_checks
        try:
            return await to_thread.run_sync(self._admit, owner, requests, notes, key, batch, limiter=limiter)
        except KeyReusedError:
            detail = "This Idempotency-Key was used with a different request. Give each request its own key."
            raise Problem(422, "idempotency_key_reused", detail) from None

    async def wait(self, owner: str, jobs: list[Job], seconds: float) -> list[Job]:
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

    def explained(self, job: Job) -> Job:
        """Say why a queued job cannot start, if no worker could take it."""
        if job.status == "queued" and self._unserved and (lane := self.jobs.lane(job.id)):
            job.waiting_for = _WAITING_FOR[QUEUE_OF[lane]] if QUEUE_OF[lane] in self._unserved else None
        return job

    def _admit(
        self,
        owner: str,
        requests: Sequence[JobRequest],
        notes: Sequence[solver.Note],
        key: str | None,
        batch: bool,
    ) -> list[Job]:
        fingerprint = _fingerprint(requests) if key else None
        if key and (earlier := self.jobs.with_key(owner, key, fingerprint)):
            return [self.explained(job) for job in earlier]
        _check(requests, batch)
        self._reserve(len(requests))
        jobs = self.jobs.add(owner, requests, notes, key, fingerprint)
        lanes = [lane_of(request) for request in requests]
        for lane, count in Counter(lanes).items():
            self._dispatcher.wake(lane, count)
        for job, lane in zip(jobs, lanes, strict=False):
            log.info("job=%s queued", job.id)
            if job.status == "queued" and QUEUE_OF[lane] in self._unserved:
                job.waiting_for = _WAITING_FOR[QUEUE_OF[lane]]
        return jobs

    def _reserve(self, count: int) -> None:
        limit = self.settings.max_queued_jobs
        if count > limit:
            raise Problem(422, "batch_too_large", f"The queue holds at most {limit} jobs. Split the batch.")
        with self._admission:
            if self._queued + count > limit:
                self._queued = sum(lane.jobs for lane in self.census.backlog("queued").values())
            if self._queued + count > limit:
                detail = f"The queue's limit is {limit} jobs (CAVITYMAP_MAX_QUEUED_JOBS). Let some finish."
                raise Problem(429, "queue_full", detail, headers={"Retry-After": "5"})
            self._queued += count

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
            await asyncio.sleep(_SWEEP_SECONDS)

    def _sweep(self, awaited: list[str], recover: bool) -> None:
        if recover:
            self.lifecycle.recover()
        backlog = self.census.backlog("queued")
        self._queued = sum(lane.jobs for lane in backlog.values())
        for lane, waiting in backlog.items():
            self._dispatcher.wake(lane, waiting.jobs)
        # Ends that were not announced: the broker was away, or another server canceled the job.
        for job_id in set(awaited) - self.jobs.unfinished(awaited):
            self._job_ended(job_id)
        if self.settings.broker_url:
            self._unserved = set(_WAITING_FOR) - set(self.census.live_workers())
        if self.settings.retention_days:
            self.jobs.delete_older_than(self.settings.retention_days * 86_400)


def _fingerprint(requests: Sequence[JobRequest]) -> str:
    """Blind to spacing, key order and defaults, so that a client may serialise a repeat afresh."""
    digest = hashlib.sha256()
    for request in requests:
        digest.update(request.model_dump_json(exclude={"metadata"}, exclude_defaults=True).encode())
        digest.update(json.dumps(request.metadata, sort_keys=True).encode())
    return digest.hexdigest()


def _check(requests: Sequence[JobRequest], batch: bool) -> None:
    errors = []
    for index, request in enumerate(requests):
        try:
            solver.check_request(**request.keywords())
        except solver.InputError as error:
            if not batch:
                raise
            errors.append(field_error(error, "jobs", index))
    if errors:
        raise Problem.invalid(errors)
