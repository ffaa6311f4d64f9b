"""What callers do with stored jobs: add, read, list and delete them."""

import re
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlalchemy.exc import IntegrityError

from app.schemas import Job, JobRequest, Status
from app.store.database import Database
from app.store.lanes import lane_of
from app.store.tables import jobs, payloads, traces
from solver import Note

_ID = re.compile("[0-9a-f]{32}")
_CHUNK = 500
_BY_ID = sa.select(jobs).where(jobs.c.id == sa.bindparam("id"))


class KeyReusedError(Exception):
    """The idempotency key belongs to a different request."""


class JobStore:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._insert = (
            sa.insert(jobs)
            .values(status="queued", attempts=0, claims=0, progress=0, created_at=database.now)
            .returning(jobs)
        )

    def add(
        self,
        owner: str,
        requests: Sequence[JobRequest],
        notes: Sequence[Note] = (),
        key: str | None = None,
        fingerprint: str | None = None,
    ) -> list[Job]:
        """Queue all the requests or none. If a concurrent repeat took the key first, return its jobs."""
        rows = [
            {
                "id": uuid.uuid4().hex,
                "owner": owner,
                "name": request.name,
                "group_name": request.group,
                "metadata": request.metadata,
                "lane": lane_of(request),
                "idempotency_key": key,
                "batch_position": position,
                "fingerprint": fingerprint,
            }
            for position, request in enumerate(requests)
        ]
        bodies = [
            {"job_id": row["id"], "request": request.model_dump_json(), "notes": [*map(asdict, notes)]}
            for row, request in zip(rows, requests, strict=True)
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

    def with_key(self, owner: str, key: str, fingerprint: str | None) -> list[Job]:
        query = sa.select(jobs).where(jobs.c.owner == owner, jobs.c.idempotency_key == key)
        rows = self._database.read(query.order_by(jobs.c.batch_position))
        if rows and rows[0].fingerprint != fingerprint:
            raise KeyReusedError
        return [_job(row) for row in rows]

    def get(self, owner: str, job_id: str) -> Job | None:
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

    def lane(self, job_id: str) -> Any:
        rows = self._database.read(sa.select(jobs.c.lane).where(jobs.c.id == job_id))
        return rows[0].lane if rows else None

    def page(
        self, owner: str, status: Status | None, group: str | None, before: int | None, limit: int
    ) -> tuple[list[Job], int | None]:
        """Jobs, newest first, and the `before` of the next page."""
        query = sa.select(jobs).where(jobs.c.owner == owner)
        if group is not None:
            query = query.where(jobs.c.group_name == group)
        if status is not None:
            # With a group, an expression keeps the planner off the status index, which is far longer.
            query = query.where((jobs.c.status if group is None else jobs.c.status + "") == status)
        if before is not None:
            query = query.where(jobs.c.number < before)
        rows = self._database.read(query.order_by(jobs.c.number.desc()).limit(limit + 1))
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

    def request(self, job_id: str) -> JobRequest | None:
        rows = self._database.read(sa.select(payloads.c.request).where(payloads.c.job_id == job_id))
        return JobRequest.model_validate_json(rows[0].request) if rows else None

    def correspondence(self, job_id: str) -> list[list[float]] | None:
        """θ and the residual of each input point."""
        rows = self._database.read(sa.select(payloads.c.correspondence).where(payloads.c.job_id == job_id))
        if not rows or rows[0].correspondence is None:
            return None
        return [half.tolist() for half in np.frombuffer(rows[0].correspondence, "<f8").reshape(2, -1)]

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


def _job(row: Any) -> Job:
    path = f"/v1/jobs/{row.id}"
    routes = ["request", "trace"]
    if row.status == "succeeded":
        routes += ["correspondence", "transform"]
    elif row.finished_at is None:
        routes.append("cancel")
    links = {"self": path} | {route: f"{path}/{route}" for route in routes}
    return Job.model_validate({**row._mapping, "group": row.group_name, "links": links})
