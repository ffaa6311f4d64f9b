"""`cavitymap worker`: Celery processes that take jobs from the database when Redis wakes them.

A message names no job, so losing one or getting it twice does no harm. The pool has one process more than
it has slots for long jobs, which leaves one always free for short fits.
"""

import logging
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import redis
from celery import Celery, signals
from filelock import BaseFileLock, FileLock, Timeout

from app.cores import CORES
from app.dispatch.broker import ENDED_CHANNEL, QUEUE_NAMES, TASK, connect
from app.kernels import load_kernels
from app.logs import configure_logging
from app.settings import Settings
from app.store import schema
from app.store.database import UNAVAILABLE, Database
from app.store.lanes import Lane, Queue
from worker.runner import Runner, process_name

_QUIET_SECONDS = 5

log = logging.getLogger("worker.celery")


class Pool:
    """Made in the parent. Each forked child then has its own copy, and shares only `folder`."""

    def __init__(self, broker_url: str, queue: Queue, slots: int, folder: Path) -> None:
        self._broker_url = broker_url
        self._queue = queue
        self._slots = slots
        self._folder = folder
        self._stop_file = folder / "stop"
        self._runner: Runner | None = None
        self._quiet_until = 0.0

    def start_child(self, **_: object) -> None:
        load_kernels()
        threads = max(1, CORES // self._slots)
        self._redis = connect(self._broker_url)
        # The system frees a file lock when its holder is killed.
        self._locks = [FileLock(self._folder / f"slot-{index}") for index in range(self._slots)]
        self._runner = Runner(process_name(), self._queue, threads, self._stop_file.exists)

    def stop_children(self, **_: object) -> None:
        self._stop_file.touch()

    def close_child(self, **_: object) -> None:
        if self._runner:
            self._runner.close()

    def run_one(self) -> bool:
        assert self._runner
        slot = self._free_slot()
        lanes: list[Lane] = ["gpu"] if self._queue == "gpu" else ["short", "long"] if slot else ["short"]
        try:
            if (claim := self._runner.claim(lanes)) is None:
                return False
            if slot and claim.lane == "short":
                slot.release()
            if self._runner.run(claim):
                self._announce_end(claim.job_id)
            return True
        finally:
            if slot:
                slot.release()

    def _free_slot(self) -> BaseFileLock | None:
        for lock in self._locks:
            with suppress(Timeout):
                lock.acquire(blocking=False)
                return lock
        return None

    def _announce_end(self, job_id: str) -> None:
        if time.monotonic() < self._quiet_until:
            return
        try:
            self._redis.publish(ENDED_CHANNEL, job_id)
        except (redis.RedisError, OSError):
            # Servers also look for ended jobs each second, so a silent broker need not slow every job.
            self._quiet_until = time.monotonic() + _QUIET_SECONDS


def _require_gpu() -> None:
    """Ask in another process, since touching CUDA before a fork breaks it in the child."""
    question = "import sys; from solver.swarm import gpu_problem; sys.exit(gpu_problem())"
    answer = subprocess.run([sys.executable, "-P", "-c", question], stderr=subprocess.PIPE, text=True)
    if answer.returncode:
        sys.exit(f"This machine cannot take GPU jobs. {answer.stderr.strip()}")


def _await_schema(settings: Settings) -> None:
    database = Database(settings.database_url)
    while True:
        try:
            if schema.is_current(database):
                database.engine.dispose()
                return
            log.warning("The database's schema is not this version's. Waiting for `cavitymap migrate`.")
        except UNAVAILABLE as error:
            log.warning("Waiting for the database: %s", str(error).partition("\n")[0])
        time.sleep(2)


def main(queue: Queue, slots: int) -> None:
    configure_logging()
    settings = Settings()
    assert settings.broker_url
    if queue == "gpu":
        _require_gpu()
    _await_schema(settings)
    celery = Celery("cavitymap", broker=settings.broker_url)
    celery.conf.update(
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        worker_disable_prefetch=True,
        worker_enable_prefetch_count_reduction=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
        worker_pool_start_method="fork",
        # A child compiles the solver before it reports for work.
        worker_proc_alive_timeout=1800,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 2, "socket_keepalive": True},
    )
    with tempfile.TemporaryDirectory(prefix="cavitymap-worker-") as folder:
        pool = Pool(settings.broker_url, queue, slots, Path(folder))

        def run_jobs() -> None:
            while pool.run_one():
                pass

        celery.task(name=TASK)(run_jobs)
        signals.setup_logging.connect(lambda **_: None, weak=False)
        signals.worker_process_init.connect(pool.start_child)
        signals.worker_shutting_down.connect(pool.stop_children)
        signals.worker_process_shutdown.connect(pool.close_child)
        processes = 1 if queue == "gpu" else slots + 1
        options = [f"--queues={QUEUE_NAMES[queue]}", f"--concurrency={processes}"]
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        celery.worker_main(["--quiet", "worker", *options, *alone])


if __name__ == "__main__":
    main("gpu" if sys.argv[1] == "gpu" else "cpu", int(sys.argv[2]))
