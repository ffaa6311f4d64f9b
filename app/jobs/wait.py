"""Requests that hold `Prefer: wait`. Each costs one future, and no thread or connection."""

import asyncio
from collections import OrderedDict
from collections.abc import Sequence
from contextlib import suppress

_REMEMBERED = 4096


class Waiters:
    """Lives on the event loop. Other threads may call only `awaited` and `release_from_thread`."""

    def __init__(self) -> None:
        self._futures: dict[str, set[asyncio.Future[None]]] = {}
        # A quick job can end between the read that found it queued and the start of the wait.
        self._recent: OrderedDict[str, None] = OrderedDict()
        self._closed = False

    def start(self) -> None:
        self._loop = asyncio.get_running_loop()

    def awaited(self) -> list[str]:
        return list(self._futures)

    def release(self, job_id: str) -> None:
        """The job has ended or is gone."""
        self._recent[job_id] = None
        if len(self._recent) > _REMEMBERED:
            self._recent.popitem(last=False)
        for future in self._futures.pop(job_id, ()):
            future.set_result(None)

    def release_from_thread(self, job_id: str) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(self.release, job_id)

    def close(self) -> None:
        """Answer everyone now, since the server is stopping."""
        self._closed = True
        for job_id in self.awaited():
            self.release(job_id)

    async def wait(self, job_ids: Sequence[str], seconds: float) -> None:
        mine = {job_id: self._loop.create_future() for job_id in job_ids if job_id not in self._recent}
        if self._closed or not mine:
            return
        for job_id, future in mine.items():
            self._futures.setdefault(job_id, set()).add(future)
        try:
            await asyncio.wait(mine.values(), timeout=seconds)
        finally:
            for job_id, future in mine.items():
                others = self._futures.get(job_id, set())
                others.discard(future)
                if not others:
                    self._futures.pop(job_id, None)
