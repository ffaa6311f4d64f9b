"""Processes that do one task at a time, and are killed when it takes too long or too much memory.

The server watches them from outside. A limit set inside would surface as whatever error a library makes of
a failed allocation, and no Python code runs while a library holds the GIL.
"""

import asyncio
import pickle
import signal
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar, cast

from app.api import pool_process
from app.api.problems import Problem
from app.runtime.children import Child, Launcher, Program
from app.runtime.settings import Settings

Answer = TypeVar("Answer")

_WATCH_SECONDS = 0.02
_START_SECONDS = 120
_IDLE_SECONDS = 300
# A helper whose server has died ends itself, this long after the deadline.
_ORPHAN_SECONDS = 5
_CURE = "Send or ask for less at once. From a file, remove whatever is not the outline."


class OverLimit(Problem):
    """A task took more time or memory than a helper has."""

    def __init__(self, status: int, code: str, limit: str, cure: str = _CURE) -> None:
        super().__init__(status, code, f"The request needs more than {limit}. {cure}")
        self.with_cure = partial(OverLimit, status, code, limit)


class ProcessPool:
    """Starts processes when they are first needed, and reuses those that finished their task."""

    def __init__(self, settings: Settings, launcher: Launcher) -> None:
        self._launcher = launcher
        self._seconds = settings.helper_seconds
        self._megabytes = settings.helper_memory_mb
        self._idle: list[_Helper] = []

    async def run(self, work: Callable[[], Answer]) -> Answer:
        """Cancelling this kills the process."""
        helper = self._take_idle() or _Helper(self._launcher, self._seconds + _ORPHAN_SECONDS)
        try:
            # A new interpreter takes seconds to import a task's modules, which is not the task's own work.
            await asyncio.wait_for(helper.load(work), _START_SECONDS)
            answer, error = await self._watched(helper)
        except (EOFError, OSError):  # It has died, or did not start in time.
            raise self._lost(await helper.kill()) from None
        except BaseException:
            helper.kill()
            raise
        # What one task leaves behind must not count against the next.
        if helper.child.megabytes > self._megabytes / 2:
            helper.kill()
        else:
            self._idle.append(helper)
        if error:
            raise self._out_of_memory() if isinstance(error, MemoryError) else error
        return cast(Answer, answer)

    async def stop(self) -> None:
        while self._idle:
            await self._idle.pop().kill()

    def _take_idle(self) -> "_Helper | None":
        while len(self._idle) > 1 and time.monotonic() - self._idle[0].last_used > _IDLE_SECONDS:
            self._idle.pop(0).kill()
        while self._idle and not self._idle[-1].child.alive:
            self._idle.pop().kill()
        return self._idle.pop() if self._idle else None

    async def _watched(self, helper: "_Helper") -> tuple[Any, Exception | None]:
        deadline = time.monotonic() + self._seconds
        task = asyncio.create_task(helper.outcome())
        try:
            while not (await asyncio.wait([task], timeout=_WATCH_SECONDS))[0]:
                if helper.child.megabytes > self._megabytes:
                    raise self._out_of_memory()
                if time.monotonic() > deadline:
                    limit = f"{self._seconds:g} s (CAVITYMAP_HELPER_SECONDS)"
                    raise OverLimit(422, "too_much_work", limit)
            return task.result()
        finally:
            task.cancel()

    def _out_of_memory(self) -> Problem:
        limit = f"{self._megabytes} MB of memory (CAVITYMAP_HELPER_MEMORY_MB)"
        return OverLimit(413, "too_much_memory", limit)

    def _lost(self, exit_code: int | None) -> Problem:
        # Rust and C++ libraries abort when the system refuses them an allocation.
        if exit_code == -signal.SIGABRT:
            return self._out_of_memory()
        detail = "The process that handled this request died. If it does again, send less data at once."
        return Problem(503, "helper_lost", detail, headers={"Retry-After": "2"})


class _Helper:
    """Each step with the process may block, so they run in order on a thread of its own."""

    def __init__(self, launcher: Launcher, most_seconds: float) -> None:
        self.last_used = 0.0
        self._thread = ThreadPoolExecutor(1)
        program = Program(pool_process.__name__, [str(most_seconds)], "cavitymap-help")
        self._starting = self._thread.submit(launcher.start, program)

    @property
    def child(self) -> Child:
        return self._starting.result()

    async def load(self, work: Callable[[], Any]) -> None:
        await asyncio.wrap_future(self._thread.submit(self._load, work))

    async def outcome(self) -> tuple[Any, Exception | None]:
        answer, error = await asyncio.wrap_future(self._thread.submit(self._receive))
        self.last_used = time.monotonic()
        return answer, error

    def kill(self) -> asyncio.Future[int | None]:
        """Kill it now, or as soon as it has started. The future gives the exit code."""
        self._starting.add_done_callback(lambda _: self.child.kill())
        exit_code = self._thread.submit(lambda: self.child.collect())
        self._thread.shutdown(wait=False)
        return asyncio.shield(asyncio.wrap_future(exit_code))

    def _load(self, work: Callable[[], Any]) -> None:
        self.child.send(pool_process.framed(work))
        self._receive()

    def _receive(self) -> Any:
        return pickle.loads(pool_process.read_frame(self.child.output))
