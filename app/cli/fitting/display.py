"""What the user sees on stderr while the sections are fitted: a bar, and each problem as it comes."""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from app.cli.console import printable

if TYPE_CHECKING:
    from rich.progress import Progress

    from app.cli.fitting.outcomes import Outcome
    from app.cli.fitting.tasks import TaskList

# One wrong flag can refuse every section of a drive.
_TOLD_OF_A_KIND = 20
_DRAWING_SECONDS = 0.1


class Display:
    """Collects the outcomes as they come, by file and section."""

    def __init__(self, tasks: TaskList, bar: Progress | None) -> None:
        self.outcomes: dict[tuple[Path | None, int | None], Outcome] = {}
        self._tasks = tasks
        self._bar, self._next_drawing = bar, 0.0
        self._told_of_compiling = False
        self._troubles_told: list[object] = []
        self._errors: Counter[str] = Counter()

    def compiling(self) -> None:
        if not self._told_of_compiling:
            self._told_of_compiling = True
            warn("Compiling the solver for this computer. This happens once and can take a minute.")

    def progress(self, fraction: float) -> None:
        if self._bar and (now := time.monotonic()) >= self._next_drawing:
            total, self._next_drawing = self._tasks.count, now + _DRAWING_SECONDS
            self._bar.update(
                self._bar.task_ids[0],
                description="Fitting" if total == 1 else f"Fitting {total} sections",
                total=total,
                completed=len(self.outcomes) + fraction,
                refresh=True,
            )

    def finished(self, outcome: Outcome) -> None:
        self.outcomes[outcome.file, outcome.section] = outcome
        # Trouble that hits every file alike, such as a lost service, is told once.
        if outcome.error and outcome.error not in self._troubles_told:
            code = outcome.error["code"]
            if outcome.status == "error" and code != "worker_lost":
                self._troubles_told.append(outcome.error)
            self._errors[code] += 1
            if self._errors[code] <= _TOLD_OF_A_KIND:
                warn(f"{outcome.label}: {outcome.error['message']} [{code}]")
            elif self._errors[code] == _TOLD_OF_A_KIND + 1:
                warn(f"More sections end in {code}. Only the table and the JSON hold their messages.")
        self.progress(0)


@contextmanager
def display_for(tasks: TaskList) -> Iterator[Display]:
    if not sys.stderr.isatty():
        yield Display(tasks, None)
        return
    from rich.console import Console
    from rich.progress import Progress

    # Rich would redraw the bar from a thread, and a process with threads cannot safely fork.
    console = Console(stderr=True)
    with Progress(console=console, auto_refresh=False, transient=True, redirect_stdout=False) as bar:
        bar.add_task("Fitting", total=tasks.count)
        yield Display(tasks, bar)


def warn(message: str) -> None:
    print(printable(message, sys.stderr.encoding), file=sys.stderr, flush=True)
