"""Killing a Celery child that has frozen, so that the pool starts another.

Each child touches a file every second, on a thread that waits for nothing else. The parent counts the
seconds in which it did not. They are counted, not timed, as the whole machine may have been paused.
"""

import logging
import os
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

log = logging.getLogger(__name__)


class Watchdog:
    def __init__(self, folder: Path, frozen_seconds: float) -> None:
        self._folder = folder
        self._frozen_seconds = frozen_seconds

    def start_heartbeat(self) -> None:
        """In a child, once it has loaded the solver."""
        threading.Thread(target=self._heartbeat, daemon=True).start()

    def start_watching(self) -> None:
        """In the parent."""
        threading.Thread(target=self._watch, daemon=True).start()

    def _file(self, pid: int) -> Path:
        return self._folder / f"heartbeat-{pid}"

    def _heartbeat(self) -> None:
        while True:
            with suppress(OSError):
                self._file(os.getpid()).touch()
            time.sleep(1)

    def _watch(self) -> None:
        # For each child, the last touch seen and the seconds since.
        seen: dict[psutil.Process, tuple[int, int]] = {}
        while True:
            time.sleep(1)
            before, seen = seen, {}
            for child in psutil.Process().children():
                with suppress(OSError, psutil.Error):
                    touched = self._file(child.pid).stat().st_mtime_ns
                    last, silent = before.get(child, (0, 0))
                    seen[child] = touched, silent + 1 if touched == last else 0
                    if seen[child][1] > self._frozen_seconds:
                        log.warning("Worker process %d has stopped answering.", child.pid)
                        self._file(child.pid).unlink()
                        child.kill()
