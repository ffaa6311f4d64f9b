"""Waking workers. The database holds the queue, so a wake-up may be lost or repeated without harm."""

from typing import Protocol

from app.store.lanes import Lane


class Dispatcher(Protocol):
    @property
    def ready(self) -> bool: ...

    def start(self) -> None: ...

    def wake(self, lane: Lane, jobs: int) -> None:
        """Say that jobs are waiting. Never blocks and never fails."""

    def stop(self) -> None: ...
