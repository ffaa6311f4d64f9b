"""Waking Celery workers through Redis, and hearing from them when a job ends.

Both happen on threads of their own, so no request ever waits for the broker.
"""

import logging
import threading
from collections import Counter
from collections.abc import Callable
from typing import Any

import redis
from celery import Celery

from app.store.lanes import QUEUE_OF, Lane, Queue

TASK = "cavitymap.run_jobs"
QUEUE_NAMES: dict[Queue, str] = {"cpu": "cavitymap.cpu", "gpu": "cavitymap.gpu"}
ENDED_CHANNEL = "cavitymap.ended"

_TIMEOUTS: dict[str, Any] = {"socket_timeout": 1, "socket_connect_timeout": 1}
# One wake-up keeps a process busy until the queue is empty, so a few unread ones are enough.
_MOST_UNREAD = 16

log = logging.getLogger(__name__)


def connect(url: str) -> redis.Redis:
    return redis.Redis.from_url(url, retry=None, **_TIMEOUTS)


class Broker:
    ready = True
    problem: str | None = None

    def __init__(self, url: str, ended: Callable[[str], None]) -> None:
        self._ended = ended
        self._redis = connect(url)
        self._celery = Celery(broker=url, set_as_current=False)
        self._celery.conf.update(
            task_publish_retry=False, broker_transport_options=_TIMEOUTS | {"max_retries": 0}
        )
        self._wanted: Counter[Queue] = Counter()
        self._changed = threading.Condition()
        self._stopping = threading.Event()

    def start(self) -> None:
        for loop in (self._publish, self._listen):
            threading.Thread(target=loop, daemon=True).start()

    def wake(self, lane: Lane, jobs: int) -> None:
        with self._changed:
            self._wanted[QUEUE_OF[lane]] += jobs
            self._changed.notify()

    def stop(self) -> None:
        self._stopping.set()
        with self._changed:
            self._changed.notify()

    def _publish(self) -> None:
        reachable = True
        while not self._stopping.is_set():
            with self._changed:
                self._changed.wait_for(lambda: self._wanted or self._stopping.is_set())
                wanted, self._wanted = self._wanted, Counter()
            try:
                for queue, jobs in wanted.items():
                    unread: Any = self._redis.llen(QUEUE_NAMES[queue])
                    for _ in range(min(jobs, _MOST_UNREAD - unread)):
                        self._celery.send_task(TASK, queue=QUEUE_NAMES[queue], ignore_result=True)
                reachable = True
            except Exception as error:  # Kombu and redis-py share no base class. The sweeper asks again.
                if reachable:
                    log.warning("The broker is unreachable, so new jobs wait in the database: %s", error)
                reachable = False

    def _listen(self) -> None:
        while not self._stopping.is_set():
            try:
                client: Any = self._redis
                with client.pubsub(ignore_subscribe_messages=True) as channel:
                    channel.subscribe(ENDED_CHANNEL)
                    while not self._stopping.is_set():
                        if message := channel.get_message(timeout=1):
                            self._ended(message["data"].decode(errors="replace"))
            except (redis.RedisError, OSError):
                self._stopping.wait(1)
