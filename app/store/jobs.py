"""What callers do with stored jobs: add, read, list and delete them."""

import re
import uuid
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import sqlalchemy as sa
from pydantic_core import from_json
from sqlalchemy.exc import IntegrityError

from app.store.database import Database
from app.store.deletion import delete_in_steps
from app.store.digests import of_request
from app.store.listing import DOCUMENTS, JobFilter, rows_newest_first
from app.store.outcomes import count_outcomes
from app.store.queue_classes import QueueClass, queue_class_of
from app.store.records import JobRecord, record_of, record_without_result
from app.store.release_level import release_level
from app.store.tables import chunks, digests, jobs, payloads, traces
from cavitymap.models import JobRequest, limits
from cavitymap.models.messages import to_wire
from solver import Note
from solver.arrays import Reals

__all__ = ["JobRecord", "JobStore", "KeyReusedError", "NewJob"]

_ID = re.compile("[0-9a-f]{32}")
# One pass looks at this many expired jobs.
_EXPIRED_AT_ONCE = 2000
_BY_ID = sa.select(jobs).where(jobs.c.id == sa.bindparam("id"))
_ALL_BUT_THE_RESULT = sa.select(*(column for column in jobs.c if column is not jobs.c.result))


class KeyReusedError(Exception):
    """The idempotency key belongs to a different request."""


@dataclass(frozen=True)
class NewJob:
    """A request in its stored form. It is JSON already, since a million points take a while to write."""

    name: str | None
    group: str | None
    metadata: dict[str, Any]
    queue_class: QueueClass
    request: str | None
    notes: list[dict[str, Any]]
    chainage: float | None = None
    error: dict[str, Any] | None = None
    digest: str | None = None

    @classmethod
    def of(cls, request: JobRequest, notes: Sequence[Note] = ()) -> Self:
        labels = request.name, request.group, request.metadata
        return cls(
            *labels,
            queue_class_of(request),
            request.model_dump_json(),
            [note.to_dict() for note in notes],
            request.chainage,
            digest=of_request(request) if request.group else None,
        )

    @classmethod
    def refused(
        cls,
        name: str | None,
        group: str | None,
        metadata: dict[str, Any],
        chainage: float | None,
        code: str,
        message: str,
    ) -> Self:
        """The record of a bad section: a job that has failed already, with no request and no attempt."""
        error = {"code": code} | to_wire(message)
        return cls(name, group, metadata, "short", None, [], chainage, error)


def _row_of(job: NewJob, batch_position: int) -> dict[str, Any]:
    """The INSERT's parameters for a job. `refused` is not a column, and only makes it set `finished_at`."""
    return {
        "id": uuid.uuid4().hex,
        "name": job.name,
        "group_name": job.group,
        "metadata": job.metadata,
        "chainage": job.chainage,
        "lane": job.queue_class,
        "status": "failed" if job.error else "queued",
        "error": job.error,
        "refused": job.error is not None,
        "batch_position": batch_position,
    }


class JobStore:
    """The stored jobs. A method that takes an `owner` sees only that owner's jobs."""

    def __init__(self, database: Database) -> None:
        self._database = database
        finished_at = sa.case((sa.bindparam("refused", type_=sa.Boolean), database.now))
        self._insert = (
            sa.insert(jobs)
            .values(attempts=0, claims=0, progress=0, created_at=database.now, finished_at=finished_at)
            .values(release_level=release_level())
            .returning(jobs)
        )

    def add(
        self,
        owner: str,
        new: Sequence[NewJob],
        key: str | None = None,
        fingerprint: str | None = None,
        stored: Mapping[int, JobRecord] | None = None,
    ) -> list[JobRecord]:
        """Store all the jobs or none, and return a record of each in their order.

        `stored` is what `with_key` found. Those jobs are not made again, nor those of a concurrent repeat.
        """
        records = dict(stored or {})
        missing = {position: job for position, job in enumerate(new) if position not in records}
        shared = {"owner": owner, "idempotency_key": key, "fingerprint": fingerprint}
        try:
            records |= self._insert_all(missing, shared) if missing else {}
        except IntegrityError:
            if key and (now := self.with_key(owner, key, fingerprint)).keys() - records.keys():
                return self.add(owner, new, key, fingerprint, now)
            raise
        return [records[position] for position in sorted(records)]

    def _insert_all(self, new: Mapping[int, NewJob], shared: dict[str, Any]) -> dict[int, JobRecord]:
        rows = [_row_of(job, position) | shared for position, job in new.items()]
        made = [(row["id"], job) for row, job in zip(rows, new.values(), strict=True)]
        side_tables: dict[sa.Table, list[dict[str, Any]]] = {
            payloads: [
                {"job_id": id, "request": job.request, "notes": job.notes} for id, job in made if job.request
            ],
            digests: [{"job_id": id, "request": job.digest} for id, job in made if job.digest],
        }
        with self._database.transaction() as connection:
            added = connection.execute(self._insert, rows).all()
            for table, its_rows in side_tables.items():
                if its_rows:
                    connection.execute(sa.insert(table), its_rows)
            count_outcomes(connection, [row for row in added if row.error])
        return {row.batch_position: record_of(row._mapping) for row in added}

    def with_key(self, owner: str, key: str, fingerprint: str | None) -> dict[int, JobRecord]:
        """The jobs under this idempotency key by their place in the batch, if the request is the same.

        Their results could be gigabytes, so none is read.
        """
        query = _ALL_BUT_THE_RESULT.where(jobs.c.owner == owner, jobs.c.idempotency_key == key)
        rows = self._database.read(query)
        if rows and rows[0].fingerprint != fingerprint:
            raise KeyReusedError
        return {row.batch_position: record_without_result(row._mapping) for row in rows}

    def has_key(self, owner: str, key: str) -> bool:
        query = sa.select(jobs.c.number).where(jobs.c.owner == owner, jobs.c.idempotency_key == key)
        return bool(self._database.read(query.limit(1)))

    def get(self, owner: str, job_id: str) -> JobRecord | None:
        rows = self._database.read(_BY_ID, id=job_id) if _ID.fullmatch(job_id) else []
        return record_of(rows[0]._mapping) if rows and rows[0].owner == owner else None

    def unfinished(self, job_ids: Sequence[str]) -> set[str]:
        query = sa.select(jobs.c.id, jobs.c.finished_at)
        return {
            row.id
            for some in chunks(job_ids)
            for row in self._database.read(query.where(jobs.c.id.in_(some)))
            if row.finished_at is None
        }

    def page(
        self, owner: str, wanted: JobFilter, before: int | None, limit: int
    ) -> tuple[list[JobRecord], int | None]:
        """Jobs, newest first, and the `before` of the next page. Large jobs make it shorter than `limit`."""
        records: list[JobRecord] = []
        size = 0
        for row in rows_newest_first(self._database, owner, wanted, before, limit + 1):
            size += sum(len(row[name] or "") for name in DOCUMENTS)
            if len(records) == limit or (records and size > limits.MAX_PAGE_BYTES):
                return records, before
            records.append(record_of({**row, **{name: from_json(row[name] or "null") for name in DOCUMENTS}}))
            before = row["number"]
        return records, None

    def request_json(self, job_id: str) -> str | None:
        rows = self._database.read(sa.select(payloads.c.request).where(payloads.c.job_id == job_id))
        return rows[0].request if rows else None

    def reader_notes(self, owner: str, job_id: str) -> list[dict[str, Any]]:
        """What was noted in reading the job's file, or nothing if the job is not this owner's."""
        query = sa.select(payloads.c.notes).join(jobs).where(jobs.c.id == job_id, jobs.c.owner == owner)
        rows = self._database.read(query) if _ID.fullmatch(job_id) else []
        return rows[0].notes if rows else []

    def correspondence(self, job_id: str) -> Reals | None:
        """Two rows: θ and the residual of each input point."""
        rows = self._database.read(sa.select(payloads.c.correspondence).where(payloads.c.job_id == job_id))
        if not rows or rows[0].correspondence is None:
            return None
        return np.frombuffer(rows[0].correspondence, "<f8").reshape(2, -1)

    def trace(self, job_id: str, after: int, limit: int) -> list[dict[str, Any]]:
        query = sa.select(traces.c.entry).where(traces.c.job_id == job_id, traces.c.iteration > after)
        return [row.entry for row in self._database.read(query.order_by(traces.c.iteration).limit(limit))]

    def thinned_trace(self, job_id: str, most: int) -> list[dict[str, Any]]:
        """The whole trace if it has at most so many entries, and otherwise about so many of them.

        They are evenly spaced, but the end is kept whole, since it holds a swarm's short polish.
        """
        own, iteration = traces.c.job_id == job_id, traces.c.iteration
        [(last,)] = self._database.read(sa.select(sa.func.coalesce(sa.func.max(iteration), 0)).where(own))
        kept = sa.or_(iteration % (last // most + 1) == 0, iteration > last - most // 10)
        query = sa.select(traces.c.entry).where(own, kept).order_by(iteration)
        return [row.entry for row in self._database.read(query)]

    def delete(self, job_id: str) -> None:
        rows = self._database.read(sa.select(jobs.c.number).where(jobs.c.id == job_id))
        self.delete_all([row.number for row in rows])

    def delete_all(self, numbers: Sequence[int]) -> list[str]:
        """Remove the jobs of these rows, and return their ids."""
        return [job_id for step in delete_in_steps(self._database, numbers) for job_id in step]

    def delete_older_than(self, seconds: float) -> Iterator[list[str]]:
        """Remove the oldest jobs that ended that long ago, a step at a time. The caller may stop early."""
        expired = sa.select(jobs.c.number).where(jobs.c.finished_at < self._database.now - seconds)
        rows = self._database.read(expired.order_by(jobs.c.finished_at).limit(_EXPIRED_AT_ONCE))
        return delete_in_steps(self._database, [row.number for row in rows])
