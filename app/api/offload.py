"""Keeps one caller's heavy work from delaying the others.

Parsing, validating and serialising hold the GIL from start to end, so a thread shields nobody from a large
body. Such work goes to helper processes, which start when first needed and stop with the server.
"""

import gc
import signal
import traceback
from collections.abc import Callable
from typing import TypeVar

from anyio import BrokenWorkerProcess, CapacityLimiter, to_process, to_thread

from app.api.problems import Problem

Answer = TypeVar("Answer")

# About 3,000 points, or a few milliseconds of parsing.
_LARGE_BYTES = 128 * 1024

# Each kind of work has its own queue, so that none waits behind a heavier kind.
_QUICK, _SLOW, _LARGE = CapacityLimiter(4), CapacityLimiter(2), CapacityLimiter(2)


async def offload(work: Callable[[], Answer], size: int, slow: bool = False) -> Answer:
    """Run `work`, which must pickle, on `size` bytes of input. `slow` work is long whatever its size."""
    large = size > _LARGE_BYTES
    if not (large or slow):
        return await to_thread.run_sync(work, limiter=_QUICK)
    try:
        return await to_process.run_sync(_run, work, cancellable=True, limiter=_LARGE if large else _SLOW)
    except BrokenWorkerProcess:
        detail = "The process that handled this request died. If it does again, send less data at once."
        raise Problem(503, "helper_lost", detail, headers={"Retry-After": "2"}) from None


def _run(work: Callable[[], Answer]) -> Answer:
    # Ctrl+C reaches every process of the console. The server stops its helpers itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The collector would sweep a million new lists again and again, and find nothing.
    gc.disable()
    try:
        return work()
    except Exception as error:
        # A traceback does not pickle, and a note does.
        error.add_note(traceback.format_exc())
        raise
    finally:
        gc.enable()
