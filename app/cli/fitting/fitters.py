"""The processes that fit a run's sections, each with its own pipe, so that one which dies spoils no other."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from ctypes import c_bool
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

from app.runtime.garbage_collection import begin_start_up, end_start_up

# A new interpreter imports this module before it can ignore Ctrl+C, so the import must be quick.
if TYPE_CHECKING:
    from app.cli.fitting.outcomes import Outcome
    from app.cli.fitting.tasks import Task
    from app.intake import Draft

    # Work is a file to read, or one job of a file that has been read.
    Work = tuple[Task, Draft | None]
    Answer = Outcome | list[Draft]

# A process hands back the rest of its turn after this long, so that slow jobs are still shared out, and an
# interrupt loses little.
_TURN_SECONDS = 0.4
# A process ends when its pipe is closed, so a fork must not keep the copies that it inherits.
_PARENTS_ENDS: WeakSet[Connection] = WeakSet()


def guarded(work: Work, on_progress: Callable[[float], None], threads: int = 1) -> Answer:
    from app.cli.fitting.local import work_on

    try:
        return work_on(*work, on_progress, threads)
    except Exception as error:
        message = f"A fault in cavitymap, not in the file: {error!r}"
        return work[0].outcome("error").with_error("internal_error", message)


class Fitter:
    """One process, which is given a `turn` of work at a time."""

    def __init__(self) -> None:
        # A fork has the libraries already, which saves over a second. It is safe only without other threads,
        # and macOS's BLAS does not survive it.
        can_fork = sys.platform == "linux" and threading.active_count() == 1
        context: Any = multiprocessing.get_context("fork" if can_fork else "spawn")
        # These flags have no locks, since a killed process could leave one held.
        self._compiling, self._stop = context.RawValue(c_bool), context.RawValue(c_bool)
        self.pipe, theirs = context.Pipe()
        _PARENTS_ENDS.add(self.pipe)
        self.turn: list[Work] = []
        self._process = context.Process(target=_serve, args=(theirs, self._compiling, self._stop))
        # A collection writes to every object that it visits, after which its page is no longer shared.
        gc.freeze()
        with theirs, _interrupts_held():
            self._process.start()

    @property
    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    @property
    def has_compiled(self) -> bool:
        return bool(self._compiling.value)

    def begin(self, turn: list[Work]) -> None:
        self.turn = turn
        # If it has died, its answers will say so.
        with suppress(OSError):
            self.pipe.send(turn)

    def answers(self) -> list[Answer] | None:
        """To the first few of its turn, or None if the process has died."""
        try:
            return list(self.pipe.recv())
        except (EOFError, OSError):
            return None

    def ask_to_end(self) -> None:
        """A fit stops at its next step, but a file that is being written is finished."""
        self._stop.value = True
        self.pipe.close()

    def end(self) -> None:
        self.ask_to_end()
        self._process.join()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Python loses an interrupt that comes during a fork, so it must wait until afterwards."""
    if sys.platform != "linux":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection, compiling: c_bool, stop: c_bool) -> None:
    # Ctrl+C reaches every process of the console. The parent alone answers it, and sets `stop`.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for end in [*_PARENTS_ENDS]:
        end.close()
    # The parent's progress bar has taken over the stream.
    sys.stderr = sys.__stderr__
    begin_start_up()
    threading.Thread(target=_die_with_parent, daemon=True).start()
    from app.cli.fitting.local import when_compiling

    is_loaded = False
    with (
        when_compiling(lambda: setattr(compiling, "value", True)),
        suppress(EOFError, OSError, KeyboardInterrupt),
    ):
        while True:
            pipe.send(_work_through(pipe.recv(), stop))
            # The first turn has loaded the kernels.
            if not is_loaded:
                end_start_up()
                is_loaded = True
    # Python would otherwise sweep every object on its way out.
    os._exit(0)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work_through(turn: list[Work], stop: c_bool) -> list[Answer]:
    def halt_if_stopped(_: float) -> None:
        if stop.value:
            raise KeyboardInterrupt

    answers: list[Answer] = []
    end = time.monotonic() + _TURN_SECONDS
    for work in turn:
        answers.append(guarded(work, halt_if_stopped))
        if time.monotonic() > end:
            break
    return answers
