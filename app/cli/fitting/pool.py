"""Fit files on this computer: one in this process, several in a process for each core."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from app.cli.fitting.outcomes import Outcome
from app.cores import CORES

# A new process imports this module before it can ignore Ctrl+C, so the import must be quick.
if TYPE_CHECKING:
    from ctypes import c_bool

    from app.cli.fitting.plan import Task
    from app.cli.fitting.report import Display

# Windows cannot wait for more processes than this.
_MAX_PROCESSES = 61

_stop: c_bool


def fit_here(tasks: Sequence[Task], workers: int | None, display: Display) -> None:
    cores = workers or CORES
    processes = min(cores, len(tasks), _MAX_PROCESSES)
    if processes > 1:
        _fit_in_processes(tasks, processes, display)
        return
    from app.cli.fitting.local import when_compiling

    when_compiling(display.compiling)
    for task in tasks:
        display.finished(_fit_guarded(task, display.progress, threads=cores))


def _fit_guarded(task: Task, on_progress: Callable[[float], None], threads: int = 1) -> Outcome:
    from app.cli.fitting.local import fit_file

    try:
        return fit_file(task, on_progress, threads)
    except Exception as error:
        return _crashed(task, "internal_error", f"A fault in cavitymap, not in the file: {error!r}")


def _crashed(task: Task, code: str, message: str) -> Outcome:
    return Outcome(task.file, task.default_name, "error").with_error(code, message)


def _fit_in_processes(tasks: Sequence[Task], processes: int, display: Display) -> None:
    import multiprocessing
    from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
    from concurrent.futures.process import BrokenProcessPool
    from ctypes import c_bool

    context = multiprocessing.get_context("spawn")
    # Flags without locks, which a killed process could leave held.
    compiling, stop = context.RawValue(c_bool), context.RawValue(c_bool)

    def new_pool() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, context, _start_process, (compiling, stop))

    # A pool of one for each core: a process that dies then costs only the file it held.
    pools = [new_pool() for _ in range(processes)]
    waiting = iter(tasks)
    running: dict[Future[Outcome], tuple[Task, int]] = {}

    def feed(slot: int) -> None:
        if task := next(waiting, None):
            try:
                future = pools[slot].submit(_fit_in_process, task)
            except BrokenProcessPool:
                pools[slot] = new_pool()
                future = pools[slot].submit(_fit_in_process, task)
            running[future] = (task, slot)

    try:
        for slot in range(processes):
            feed(slot)
        while running:
            done, _ = wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
            if compiling.value:
                display.compiling()
            for future in done:
                task, slot = running.pop(future)
                feed(slot)
                try:
                    display.finished(future.result())
                except BrokenProcessPool:
                    message = (
                        "The process that was fitting this file died. If memory ran out, lower --workers."
                    )
                    display.finished(_crashed(task, "worker_lost", message))
    finally:
        stop.value = True
        for pool in pools:
            pool.shutdown(cancel_futures=True)


def _start_process(compiling: c_bool, stop: c_bool) -> None:
    global _stop
    _stop = stop
    # Ctrl+C reaches every process of the console. The parent alone answers it, and sets `stop`.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    from app.cli.fitting.local import when_compiling

    when_compiling(lambda: setattr(compiling, "value", True))


def _die_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _fit_in_process(task: Task) -> Outcome:
    def halt_if_stopped(_: float) -> None:
        if _stop.value:
            raise KeyboardInterrupt

    return _fit_guarded(task, halt_if_stopped)
