"""Who is working and what is waiting: the figures behind the sweeper, the queue limit and the metrics."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from app.store.database import Database
from app.store.queue_classes import Queue, QueueClass
from app.store.tables import jobs, outcomes, workers


@dataclass(frozen=True)
class Backlog:
    jobs: int
    oldest_seconds: float


class Statistics:
    def __init__(self, database: Database) -> None:
        self._database = database

    def announce(self, worker: str, queue: Queue, seconds: float) -> None:
        """Count a worker process as alive for that much longer."""
        now = self._database.now
        insert = self._database.upsert(workers).values(name=worker, queue=queue, alive_until=now + seconds)
        with self._database.transaction() as connection:
            connection.execute(
                insert.on_conflict_do_update(index_elements=["name"], set_={"alive_until": now + seconds})
            )

    def withdraw(self, worker: str) -> None:
        """Forget this worker, along with any that died without saying so."""
        gone = (workers.c.name == worker) | (workers.c.alive_until < self._database.now)
        with self._database.transaction() as connection:
            connection.execute(sa.delete(workers).where(gone))

    def live_workers(self) -> dict[Queue, int]:
        query = sa.select(workers.c.queue, sa.func.count()).where(workers.c.alive_until > self._database.now)
        return dict(self._database.read(query.group_by(workers.c.queue)))

    def backlog(self, status: str) -> dict[QueueClass, Backlog]:
        query = sa.select(jobs.c.lane, sa.func.count(), self._database.now - sa.func.min(jobs.c.created_at))
        rows = self._database.read(query.where(jobs.c.status == status).group_by(jobs.c.lane))
        return {queue_class: Backlog(count, age) for queue_class, count, age in rows}

    def outcomes(self) -> list[Any]:
        """Rows of status, duration bucket, number of jobs and their total seconds."""
        return self._database.read(sa.select(outcomes))
