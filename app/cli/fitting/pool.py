"""Fit on this computer: one section in this process, several in a process for each core."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from multiprocessing.connection import wait
from typing import TYPE_CHECKING

from app.cli.fitting.display import Display
from app.cli.fitting.fitters import Fitter, guarded
from app.cli.fitting.local import when_compiling
from app.cli.fitting.tasks import Task, TaskList
from app.runtime.cores import CORES

if TYPE_CHECKING:
    from app.cli.fitting.fitters import Answer, Work

# Windows cannot wait for more processes than this.
_MAX_PROCESSES = 61
# The user is told this soon that a process has begun to compile.
_POLL_SECONDS = 0.2
# A study's neighbouring jobs share a map, so a process takes up to this many at once.
_MOST_AT_ONCE = 40
_LOST = "The process that held this file died. If memory ran out, lower --workers."


def fit_here(tasks: TaskList, display: Display, workers: int | None) -> None:
    cores = workers or CORES
    waiting: deque[Work] = deque((task, None) for task in tasks.files)

    def take(task: Task, answer: Answer) -> None:
        if isinstance(answer, list):
            parts = tasks.split(task, (draft.labels() for draft in answer))
            # They go to the front, so that the sections of many files are not all held in memory.
            waiting.extendleft(zip(reversed(parts), reversed(answer), strict=True))
        else:
            display.finished(answer)

    # A reader or a fit can kill its process, so work is done in this one only if there is no other to lose.
    if len(waiting) == 1:
        work = waiting.pop()
        with when_compiling(display.compiling):
            take(work[0], guarded(work, display.progress, threads=cores))
    if waiting:
        _work_in_processes(waiting, min(cores, _MAX_PROCESSES), take, display)


def _work_in_processes(
    waiting: deque[Work], processes: int, take: Callable[[Task, Answer], None], display: Display
) -> None:
    """Until nothing waits or runs. `take` may add to what waits."""
    fitters: list[Fitter] = []
    most_at_once = _MOST_AT_ONCE

    def idle_fitter() -> Fitter:
        for each in [each for each in fitters if not (each.turn or each.is_alive)]:
            fitters.remove(each)
            each.end()
        if all(each.turn for each in fitters):
            fitters.append(Fitter())
        return next(each for each in fitters if not each.turn)

    try:
        while waiting or any(each.turn for each in fitters):
            while waiting and sum(bool(each.turn) for each in fitters) < processes:
                idle_fitter().begin(_next_turn(waiting, min(most_at_once, len(waiting) // (2 * processes))))
            ready = wait([each.pipe for each in fitters if each.turn], _POLL_SECONDS)
            if any(each.has_compiled for each in fitters):
                display.compiling()
            for fitter in [each for each in fitters if each.pipe in ready]:
                answers, turn, fitter.turn = fitter.answers(), fitter.turn, []
                if answers is None:
                    fitter.end()
                    fitters.remove(fitter)
                    # One job at a time will show which of several killed it.
                    lost = turn[0][0].outcome("error").with_error("worker_lost", _LOST)
                    answers, most_at_once = ([lost], most_at_once) if len(turn) == 1 else ([], 1)
                waiting.extendleft(reversed(turn[len(answers) :]))
                for (task, _), answer in zip(turn, answers, strict=False):
                    take(task, answer)
            display.progress(0)
    finally:
        for fitter in fitters:
            fitter.ask_to_end()
        for fitter in fitters:
            fitter.end()


def _next_turn(waiting: deque[Work], most: int) -> list[Work]:
    """One file to read, or the next few jobs of files that have been read."""
    turn = [waiting.popleft()]
    while turn[0][1] and len(turn) < most and waiting[0][1]:
        turn.append(waiting.popleft())
    return turn
