"""What callers do with stored jobs: add, read, list and delete them."""

import re
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
import sqlalchemy as sa
from pydantic import Field
from sqlalchemy.exc import IntegrityError

from app.store.database import Database
from app.store.lanes import Lane, lane_of
from app.store.tables import jobs, payloads, traces
from cavitymap.models import Job, JobRequest, Status
from solver import Note
from solver.arrays import Reals

_ID = re.compile("[0-9a-f]{32}")
_CHUNK = 500
_LAST_NUMBER = 2**63 - 1
_BY_ID = sa.select(jobs).where(jobs.c.id == sa.bindparam("id"))


class KeyReusedError(Exception):
    """The idempotency key belongs to a different request."""


@dataclass(frozen=True)
class NewJob:
    """A request as it is stored. Its points are text already, since a million take a while to write."""

    name: str | None
    group: str | None
    metadata: dict[str, Any]
    lane: Lane
    request: str
    notes: list[dict[str, str]]

    @classmethod
    def of(cls, request: JobRequest, notes: Sequence[Note] = ()) -> Self:
        labels = request.name, request.group, request.metadata
        return cls(*labels, lane_of(request), request.model_dump_json(), [*map(asdict, notes)])


class JobRecord(Job):
    """A job with what the service knows of it and callers are not told."""

    lane: Lane = Field(exclude=True)


class JobStore:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._insert = (
            sa.insert(jobs)
            .values(status="queued", attempts=0, claims=0, progress=0, created_at=database.now)
            .returning(jobs)
        )

    def add(
        self, owner: str, new: Sequence[NewJob], key: str | None = None, fingerprint: str | None = None
    ) -> list[JobRecord]:
        """Queue all the jobs or none. If a concurrent repeat took the key first, return its jobs."""
        rows = [
            {
                "id": uuid.uuid4().hex,
                "owner": owner,
                "name": job.name,
                "group_name": job.group,
                "metadata": job.metadata,
                "lane": job.lane,
                "idempotency_key": key,
                "batch_position": position,
                "fingerprint": fingerprint,
            }
            for position, job in enumerate(new)
        ]
        bodies = [
            {"job_id": row["id"], "request": job.request, "notes": job.notes}
            for row, job in zip(rows, new, strict=True)
        ]
        try:
            with self._database.transaction() as connection:
                added = connection.execute(self._insert, rows).all()
                connection.execute(sa.insert(payloads), bodies)
        except IntegrityError:
            if key and (earlier := self.with_key(owner, key, fingerprint)):
                return earlier
            raise
        return [_job(row) for row in sorted(added, key=lambda row: row.batch_position)]

    def with_key(self, owner: str, key: str, fingerprint: str | None) -> list[JobRecord]:
        query = sa.select(jobs).where(jobs.c.owner == owner, jobs.c.idempotency_key == key)
        rows = self._database.read(query.order_by(jobs.c.batch_position))
        if rows and rows[0].fingerprint != fingerprint:
            raise KeyReusedError
        return [_job(row) for row in rows]

    def has_key(self, owner: str, key: str) -> bool:
        query = sa.select(jobs.c.number).where(jobs.c.owner == owner, jobs.c.idempotency_key == key)
        return bool(self._database.read(query.limit(1)))

    def get(self, owner: str, job_id: str) -> JobRecord | None:
        rows = self._database.read(_BY_ID, id=job_id) if _ID.fullmatch(job_id) else []
        return _job(rows[0]) if rows and rows[0].owner == owner else None

    def unfinished(self, job_ids: Sequence[str]) -> set[str]:
        query = sa.select(jobs.c.id, jobs.c.finished_at)
        return {
            row.id
            for start in range(0, len(job_ids), _CHUNK)
            for row in self._database.read(query.where(jobs.c.id.in_(job_ids[start : start + _CHUNK])))
            if row.finished_at is None
        }

    def page(
        self, owner: str, status: Status | None, group: str | None, before: int | None, limit: int
    ) -> tuple[list[JobRecord], int | None]:
        """Jobs, newest first, and the `before` of the next page."""
        if group is not None:
            query = self._walk(jobs.c.group_name, group, before).where(jobs.c.owner == owner)
            if status is not None:
                # An expression keeps the planner off the status index, which is far longer.
                query = query.where(jobs.c.status + "" == status)
        elif status is not None:
            query = self._walk(jobs.c.status, status, before).where(jobs.c.owner == owner)
        else:
            query = self._walk(jobs.c.owner, owner, before)
        rows = self._database.read(query.limit(limit + 1))
        return [_job(row) for row in rows[:limit]], rows[limit - 1].number if len(rows) > limit else None

    def in_group(self, owner: str, group: str) -> Iterator[Job]:
        """The group's jobs in the order submitted. No connection is held between chunks."""
        query = sa.select(jobs).where(jobs.c.owner == owner, jobs.c.group_name == group)
        query = query.order_by(jobs.c.number).limit(_CHUNK)
        after = 0
        while rows := self._database.read(query.where(jobs.c.number > after)):
            yield from map(_job, rows)
            after = rows[-1].number

    def count_group(self, owner: str, group: str) -> dict[Status, int]:
        members = sa.select((jobs.c.status + "").label("status"))
        found = members.where(jobs.c.owner == owner, jobs.c.group_name == group).subquery()
        return dict(self._database.read(sa.select(found.c.status, sa.func.count()).group_by(found.c.status)))

    def request_json(self, job_id: str) -> str | None:
        rows = self._database.read(sa.select(payloads.c.request).where(payloads.c.job_id == job_id))
        return rows[0].request if rows else None

    def correspondence(self, job_id: str) -> Reals | None:
        """Two rows: θ and the residual of each input point."""
        rows = self._database.read(sa.select(payloads.c.correspondence).where(payloads.c.job_id == job_id))
        if not rows or rows[0].correspondence is None:
            return None
        return np.frombuffer(rows[0].correspondence, "<f8").reshape(2, -1)

    def trace(self, job_id: str, after: int, limit: int) -> list[dict[str, Any]]:
        query = sa.select(traces.c.entry).where(traces.c.job_id == job_id, traces.c.iteration > after)
        return [row.entry for row in self._database.read(query.order_by(traces.c.iteration).limit(limit))]

    def delete(self, job_id: str) -> None:
        with self._database.transaction() as connection:
            connection.execute(sa.delete(jobs).where(jobs.c.id == job_id))

    def delete_older_than(self, seconds: float) -> None:
        """Remove one chunk of the jobs that ended that long ago, so that no other writer waits long."""
        expired = sa.select(jobs.c.number).where(jobs.c.finished_at < self._database.now - seconds)
        if numbers := [row.number for row in self._database.read(expired.limit(_CHUNK))]:
            with self._database.transaction() as connection:
                connection.execute(sa.delete(jobs).where(jobs.c.number.in_(numbers)))

    def _walk(self, column: sa.Column[str], value: str, before: int | None) -> sa.Select[Any]:
        """Jobs with this value, newest first, in the form that keeps the planner on the column's index."""
        before = _LAST_NUMBER if before is None else before
        if self._database.file:
            return (
                sa.select(jobs).where(column == value, jobs.c.number < before).order_by(jobs.c.number.desc())
            )
        # Given that, PostgreSQL may walk the primary key past a million other jobs. SQLite cannot seek this.
        start = sa.tuple_(column, jobs.c.number) < (value, before)
        return sa.select(jobs).where(column >= value, start).order_by(column.desc(), jobs.c.number.desc())


def _job(row: Any) -> JobRecord:
    path = f"/v1/jobs/{row.id}"
    routes = ["request", "trace"]
    if row.status == "succeeded":
        routes += ["correspondence", "transform"]
    elif row.finished_at is None:
        routes.append("cancel")
    links = {"self": path} | {route: f"{path}/{route}" for route in routes}
    return JobRecord.model_validate({**row._mapping, "group": row.group_name, "links": links})
