"""Processes that do one task at a time, and are killed when it takes too long or too much memory.

The server watches them from outside. A limit set inside would surface as whatever error a library makes of
a failed allocation, and no Python code runs while a library holds the GIL.
"""

import asyncio
import faulthandler
import gc
import os
import pickle
import signal
import struct
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import psutil

from app.api.problems import Problem
from app.settings import Settings

Answer = TypeVar("Answer")

_LENGTH = struct.Struct("<Q")
_WATCH_SECONDS = 0.02
_START_SECONDS = 120
_IDLE_SECONDS = 300
# A helper whose server has died ends itself, this long after the deadline.
_ORPHAN_SECONDS = 5
_CURE = "Send or ask for less at once. From a file, remove whatever is not the outline."


class Helpers:
    """Starts processes when they are first needed, and reuses those that finished their task."""

    def __init__(self, settings: Settings) -> None:
        self._seconds = settings.helper_seconds
        self._megabytes = settings.helper_memory_mb
        self._idle: list[_Helper] = []

    async def run(self, work: Callable[[], Answer]) -> Answer:
        """Cancelling this kills the process."""
        helper = self._take_idle() or await _Helper.start(self._seconds + _ORPHAN_SECONDS)
        try:
            await asyncio.wait_for(helper.ready(), _START_SECONDS)
            answer, error = await self._watched(helper, work)
        except (asyncio.IncompleteReadError, ConnectionError, TimeoutError):
            helper.kill()
            raise self._lost(await helper.process.wait()) from None
        except BaseException:
            helper.kill()
            raise
        # What one task leaves behind must not count against the next.
        if helper.megabytes > self._megabytes / 2:
            helper.kill()
        else:
            self._idle.append(helper)
        if error:
            raise self._out_of_memory() if isinstance(error, MemoryError) else error
        return cast(Answer, answer)

    async def stop(self) -> None:
        while self._idle:
            helper = self._idle.pop()
            helper.kill()
            await helper.process.wait()

    def _take_idle(self) -> "_Helper | None":
        while len(self._idle) > 1 and time.monotonic() - self._idle[0].last_used > _IDLE_SECONDS:
            self._idle.pop(0).kill()
        self._idle = [helper for helper in self._idle if helper.process.returncode is None]
        return self._idle.pop() if self._idle else None

    async def _watched(self, helper: "_Helper", work: Callable[[], Any]) -> tuple[Any, Exception | None]:
        deadline = time.monotonic() + self._seconds
        task = asyncio.create_task(helper.do(work))
        try:
            while not (await asyncio.wait([task], timeout=_WATCH_SECONDS))[0]:
                if helper.megabytes > self._megabytes:
                    raise self._out_of_memory()
                if time.monotonic() > deadline:
                    limit = f"{self._seconds:g} s (CAVITYMAP_HELPER_SECONDS)"
                    raise Problem(422, "too_much_work", f"The request needs more than {limit}. {_CURE}")
            return task.result()
        finally:
            task.cancel()

    def _out_of_memory(self) -> Problem:
        limit = f"{self._megabytes} MB of memory (CAVITYMAP_HELPER_MEMORY_MB)"
        return Problem(413, "too_much_memory", f"The request needs more than {limit}. {_CURE}")

    def _lost(self, exit_code: int) -> Problem:
        # Rust and C++ libraries abort when the system refuses them an allocation.
        if exit_code == -signal.SIGABRT:
            return self._out_of_memory()
        detail = "The process that handled this request died. If it does again, send less data at once."
        return Problem(503, "helper_lost", detail, headers={"Retry-After": "2"})


class _Helper:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self.process = process
        self.last_used = 0.0

    @classmethod
    async def start(cls, most_seconds: float) -> "_Helper":
        # -P keeps a user's own `app.py` in the current folder from shadowing ours.
        command = [sys.executable, "-P", "-m", __name__, str(most_seconds)]
        paths = filter(None, [os.environ.get("PYTHONPATH"), str(Path(__file__).resolve().parents[2])])
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
        pipe = asyncio.subprocess.PIPE
        return cls(await asyncio.create_subprocess_exec(*command, stdin=pipe, stdout=pipe, env=environment))

    @property
    def megabytes(self) -> float:
        try:
            process = psutil.Process(self.process.pid)
            # On Windows a virtual environment's python.exe only launches the real one.
            family = [process, *process.children()] if sys.platform == "win32" else [process]
            return sum(member.memory_info().rss for member in family) / 2**20
        except psutil.Error:
            return 0

    async def ready(self) -> None:
        if not self.last_used:
            await self._receive()

    async def do(self, work: Callable[[], Any]) -> tuple[Any, Exception | None]:
        assert self.process.stdin
        self.process.stdin.writelines(_framed(work))
        await self.process.stdin.drain()
        answer, error = await self._receive()
        self.last_used = time.monotonic()
        return answer, error

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            self.process.kill()

    async def _receive(self) -> Any:
        assert self.process.stdout
        [length] = _LENGTH.unpack(await self.process.stdout.readexactly(_LENGTH.size))
        return pickle.loads(await self.process.stdout.readexactly(length))


def _framed(value: object) -> tuple[bytes, bytes]:
    data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(data)), data


def _serve(most_seconds: float) -> None:
    # Ctrl+C reaches every process of the console. The server stops its helpers itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tasks, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    # What libraries print about a caller's file belongs neither among the answers nor in the log.
    silence = os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    # Imported before the first deadline starts.
    import_module("app.api.factory")
    gc.freeze()
    # The collector would sweep a million new lists again and again, and find nothing.
    gc.disable()
    outcome = _framed(None)
    while True:
        answers.writelines(outcome)
        answers.flush()
        del outcome
        gc.collect()
        if not (header := tasks.read(_LENGTH.size)):
            return
        faulthandler.dump_traceback_later(most_seconds, exit=True)
        outcome = _attempt(tasks.read(*_LENGTH.unpack(header)))
        faulthandler.cancel_dump_traceback_later()


def _attempt(task: bytes) -> tuple[bytes, bytes]:
    try:
        return _framed((pickle.loads(task)(), None))
    except Exception as error:
        # A traceback does not pickle, and a note does.
        error.add_note(traceback.format_exc())
        return _framed((None, error))


if __name__ == "__main__":
    _serve(float(sys.argv[1]))
