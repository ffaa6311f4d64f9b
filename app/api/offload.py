"""Keeps one caller's heavy work from delaying the others.

Parsing, validating and serialising hold the GIL from start to end, and a thread cannot be stopped. So a
thread takes only work that is sure to be short, and the rest goes to a helper process, under its limits and
for as long as the caller waits.
"""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

from anyio import CapacityLimiter, to_thread
from starlette.requests import ClientDisconnect
from starlette.types import Receive

from app.api.process_pool import ProcessPool

Answer = TypeVar("Answer")

# About 3,000 points, or a few milliseconds of parsing.
_LARGE_BYTES = 128 * 1024

# Each kind of work has its own queue, so that none waits behind a heavier kind.
_QUICK, _COSTLY, _SLOW, _LARGE = (CapacityLimiter(places) for places in (4, 2, 2, 2))

_caller: ContextVar[tuple[ProcessPool, Receive]] = ContextVar("caller")
_on_a_thread = ContextVar("on_a_thread", default=False)


class _TooCostlyForAThreadError(Exception):
    pass


@contextmanager
def offloading(helpers: ProcessPool, receive: Receive) -> Iterator[None]:
    """Tell `offload` where this request's work goes, and how to notice that its caller has left."""
    token = _caller.set((helpers, receive))
    try:
        yield
    finally:
        _caller.reset(token)


async def offload(work: Callable[[], Answer], size: int, slow: bool = False) -> Answer:
    """Run `work`, which must pickle, on `size` bytes of input. `slow` work is long whatever its size.

    The request's body must have been read, if it is wanted.
    """
    if size > _LARGE_BYTES:
        return await _in_a_helper(work, _LARGE)
    if slow:
        return await _in_a_helper(work, _SLOW)
    with suppress(_TooCostlyForAThreadError):
        return await to_thread.run_sync(_marked, work, limiter=_QUICK)
    return await _in_a_helper(work, _COSTLY)


def require_helper() -> None:
    """For offloaded work that finds a small input costly: on a thread, start it again in a helper."""
    if _on_a_thread.get():
        raise _TooCostlyForAThreadError


def _marked(work: Callable[[], Answer]) -> Answer:
    # Each call runs in its own copy of the context.
    _on_a_thread.set(True)
    return work()


async def _in_a_helper(work: Callable[[], Answer], queue: CapacityLimiter) -> Answer:
    helpers, receive = _caller.get()

    async def in_turn() -> Answer:
        async with queue:
            return await helpers.run(work)

    async def departure() -> None:
        while (await receive())["type"] != "http.disconnect":
            pass

    working, leaving = asyncio.create_task(in_turn()), asyncio.create_task(departure())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()
