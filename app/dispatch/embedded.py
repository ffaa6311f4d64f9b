"""Worker processes that belong to the server, and stop with it.

A line on a child's standard input wakes it, and the end of that input stops it, even if the server was
killed. The child prints the id of each job that it ends, an empty line when it finds no more, and `PULSE`
every second.
"""

import logging
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from app.runtime.children import Child, Launcher, Program
from app.runtime.cores import CORES
from app.runtime.settings import Settings
from app.store.queue_classes import Lane

PULSE = "."

_GRACE_SECONDS = 10
_RESTART_SECONDS = 0.5

log = logging.getLogger(__name__)


@dataclass
class _Seat:
    lanes: tuple[Lane, ...]
    child: Child | None = None
    warm: bool = False
    idle: bool = False
    # A wake-up that finds everyone busy may come just after a child's last look at the queue.
    missed: bool = False
    # None until the child first speaks, since it may be compiling.
    silent_seconds: int | None = None


class EmbeddedPool:
    problem = None

    def __init__(
        self,
        settings: Settings,
        launcher: Launcher,
        workers: int,
        ended: Callable[[str], None],
        died: Callable[[str], None],
    ) -> None:
        """`ended` takes the id of a job, and `died` the name of a worker."""
        self._launcher = launcher
        self._ended = ended
        self._died = died
        self._seats = [_Seat(("short",)), *(_Seat(("short", "long", "gpu")) for _ in range(workers))]
        self._threads = max(1, CORES // workers)
        self._patience = settings.frozen_seconds
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        self._variables = {
            "CAVITYMAP_DATABASE_URL": settings.database_url,
            "CAVITYMAP_LEASE_SECONDS": str(settings.lease_seconds),
        }

    @property
    def ready(self) -> bool:
        return all(seat.warm for seat in self._seats)

    def start(self) -> None:
        for seat in self._seats:
            threading.Thread(target=self._keep_filled, args=(seat,), daemon=True).start()
        threading.Thread(target=self._kill_the_frozen, daemon=True).start()

    def wake(self, lane: Lane, jobs: int) -> None:
        with self._lock:
            able = [seat for seat in self._seats if lane in seat.lanes]
            idle = [seat for seat in able if seat.idle]
            if len(idle) < jobs:
                for seat in able:
                    seat.missed = True
            for seat in idle[:jobs]:
                self._nudge(seat)

    def stop(self) -> None:
        with self._lock:
            self._stopping.set()
            children = [seat.child for seat in self._seats if seat.child]
            for child in children:
                child.end_input()
        for child in children:
            child.kill_unless_it_ends(_GRACE_SECONDS)

    def _nudge(self, seat: _Seat) -> None:
        seat.idle = seat.missed = False
        assert seat.child
        with suppress(OSError, ValueError):  # The child has just died, or is being stopped.
            seat.child.send([b"\n"])

    def _keep_filled(self, seat: _Seat) -> None:
        while not self._stopping.is_set():
            name = uuid.uuid4().hex
            child = self._start(name, seat.lanes)
            self._listen(seat, child)
            exit_code = child.collect()
            self._died(name)
            # A SIGTERM to the whole process group may end the child before the server begins to stop.
            if not self._stopping.wait(_RESTART_SECONDS):
                log.warning("Worker process %d ended with code %d. Starting another.", child.pid, exit_code)

    def _kill_the_frozen(self) -> None:
        """A frozen child may hold SQLite's one write lock. Seconds are counted, as the computer may sleep."""
        while not self._stopping.wait(1):
            for seat in self._seats:
                with self._lock:
                    if seat.child and seat.silent_seconds is not None:
                        seat.silent_seconds += 1
                        if seat.silent_seconds > self._patience:
                            log.warning("Worker process %d has stopped answering.", seat.child.pid)
                            seat.child.kill()

    def _start(self, name: str, lanes: tuple[Lane, ...]) -> Child:
        arguments = [name, str(self._threads), *lanes]
        return self._launcher.start(Program("worker.embedded", arguments, "cavitymap-solve", self._variables))

    def _listen(self, seat: _Seat, child: Child) -> None:
        """Until the child ends."""
        with self._lock:
            seat.child = child
            if self._stopping.is_set():
                child.end_input()
        for line in child.output:
            self._heard(seat, line.decode().strip())
        with self._lock:
            seat.child, seat.idle, seat.silent_seconds = None, False, None

    def _heard(self, seat: _Seat, message: str) -> None:
        with self._lock:
            seat.warm, seat.silent_seconds = True, 0
            if not message:
                seat.idle = True
                if seat.missed:
                    self._nudge(seat)
        if message and message != PULSE:
            self._ended(message)
