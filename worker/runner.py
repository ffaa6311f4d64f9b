"""What every worker process does, embedded or under Celery: take queued jobs and keep a heartbeat."""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from app import heartbeat
from app.settings import Settings
from app.store.census import Census
from app.store.database import UNAVAILABLE, Database
from app.store.lanes import Lane, Queue
from app.store.lifecycle import Claim, Lifecycle
from worker.job import Attempt

_REPORT_SECONDS = 0.25
_ANNOUNCE_SECONDS = 3
_ALIVE_SECONDS = 10

log = logging.getLogger(__name__)


def process_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}:{os.urandom(4).hex()}"


class Runner:
    def __init__(self, name: str, queue: Queue, threads: int, stopping: Callable[[], bool]) -> None:
        settings = Settings()
        database = Database(settings.database_url)
        self._lifecycle = Lifecycle(database, settings.lease_seconds)
        self._census = Census(database)
        self._name = name
        self._queue = queue
        self._threads = threads
        self._stopping = stopping
        self._attempt: Attempt | None = None
        with suppress(*UNAVAILABLE):
            self._census.withdraw(name)
            self._announce()
        threading.Thread(target=self._beat, daemon=True).start()

    def claim(self, lanes: Sequence[Lane]) -> Claim | None:
        # If the database is away, the sweeper wakes us again once it is back.
        with suppress(*UNAVAILABLE):
            return None if self._stopping() else self._lifecycle.claim(self._name, lanes)
        return None

    def run(self, claim: Claim) -> bool:
        """Return whether this process ended the job."""
        self._attempt = Attempt(self._lifecycle, claim, self._stopping)
        try:
            return self._attempt.run(self._threads if claim.lane == "long" else 1)
        finally:
            self._attempt = None

    def close(self) -> None:
        with suppress(*UNAVAILABLE):
            self._census.withdraw(self._name)

    def _announce(self) -> None:
        self._census.announce(self._name, self._queue, _ALIVE_SECONDS)
        heartbeat.beat()

    def _beat(self) -> None:
        announced = time.monotonic()
        while True:
            time.sleep(_REPORT_SECONDS)
            try:
                if attempt := self._attempt:
                    attempt.report()
                if time.monotonic() - announced > _ANNOUNCE_SECONDS and not self._stopping():
                    self._announce()
                    announced = time.monotonic()
            except UNAVAILABLE:
                continue
            except Exception:
                log.exception("The heartbeat failed")
