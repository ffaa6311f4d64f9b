"""A client for the service. Any call survives a lost answer or a restart without making a job twice.

with Client("http://127.0.0.1:8000") as client:
    job = client.wait(client.submit_file("horseshoe.csv", cover=12).id)
"""

import hashlib
import math
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Literal, Self, TypeVar
from urllib.parse import quote

from pydantic import BaseModel

from cavitymap.bodies import FilePath, form_body, json_body
from cavitymap.errors import ServiceError, Unreachable
from cavitymap.models import (
    Correspondence,
    Job,
    JobList,
    JobRequest,
    OutlinePreview,
    Profile,
    ReadOutline,
    Status,
    TraceEntry,
    Transformed,
    limits,
)
from cavitymap.models.batches import OnInvalid
from cavitymap.models.fields import MAX_FIELD_POINTS, GroundField, SurfaceField, WallField
from cavitymap.models.groups import GroupCounts, GroupSummary, SectionRow, SectionTable
from cavitymap.transport import Transport

__all__ = ["Client", "ServiceError", "Unreachable"]

# Called with the number of jobs that have ended, and the number in all.
Progress = Callable[[int, int], object]
_Columns = TypeVar("_Columns", bound=BaseModel)

# Shorter than the idle timeout of the usual proxies.
_LONG_POLL_SECONDS = 20
# The wait of one poll when a caller follows the progress.
_PROGRESS_SECONDS = 1
_SHORTEST_ROUND_SECONDS = 0.2
# Jobs end roughly in the order sent, so a round of polls stops after this many that have not.
_LOOK_AHEAD = 8
# The service checks every section of a batch before it answers.
_EXTRA_SECONDS_FOR_A_BATCH = 120


class Client:
    """Safe to share between threads. `url` may end in the path under which the service is served.

    `timeout` bounds the wait for one answer. `retry_seconds` bounds how long a call keeps trying while
    the service is away or busy.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        key: str | None = None,
        *,
        timeout: float = 30,
        retry_seconds: float = 60,
    ) -> None:
        self._transport = Transport(url, key, timeout, retry_seconds)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._transport.close()

    def ping(self) -> None:
        """Raise unless the service answers."""
        self._transport.get("/health/live")

    # Submitting

    def submit(self, request: JobRequest | Mapping[str, Any], *, idempotency_key: str | None = None) -> Job:
        """Queue a request. Its points may be a NumPy array."""
        return Job.model_validate_json(
            self._transport.create("/v1/jobs", json_body(request), idempotency_key)
        )

    def submit_file(self, path: FilePath, *, idempotency_key: str | None = None, **fields: Any) -> Job:
        """Upload an outline. `fields` are the request's and the readers', such as `cover` and `sheet`."""
        answer = self._transport.create("/v1/jobs/upload", form_body(path, fields), idempotency_key)
        return Job.model_validate_json(answer)

    def submit_batch(
        self,
        requests: Iterable[JobRequest | Mapping[str, Any]],
        *,
        on_invalid: OnInvalid = "refuse",
        idempotency_key: str | None = None,
    ) -> list[Job]:
        """Queue all of the requests, or none. With `record`, a bad one becomes a failed job instead."""
        # An earlier service knows only the default, and refuses a field that says so.
        batch = {"jobs": list(requests)} | ({} if on_invalid == "refuse" else {"on_invalid": on_invalid})
        return self._create_several("/v1/jobs/batch", json_body(batch), idempotency_key)

    def submit_sections(
        self,
        paths: FilePath | Iterable[FilePath],
        *,
        on_invalid: OnInvalid = "refuse",
        idempotency_key: str | None = None,
        **fields: Any,
    ) -> list[Job]:
        """Upload one or more files as a batch, with a job for each section that they hold."""
        body = form_body(paths, fields | {"on_invalid": on_invalid})
        return self._create_several("/v1/jobs/upload/batch", body, idempotency_key)

    def fit_drive(
        self,
        paths: FilePath | Iterable[FilePath],
        *,
        group: str | None = None,
        coefficients: bool = False,
        progress: Progress | None = None,
        timeout: float | None = None,
        idempotency_key: str | None = None,
        **fields: Any,
    ) -> list[SectionRow]:
        """Upload the sections, wait for them, and return a row for each, the refused ones too."""
        key = idempotency_key or str(uuid.uuid4())
        # Made from the key, so that a repeat is the same request.
        group = group or f"drive-{hashlib.sha256(key.encode()).hexdigest()[:12]}"
        jobs = self.submit_sections(paths, on_invalid="record", idempotency_key=key, group=group, **fields)
        try:
            self.wait_group(group, timeout, progress=progress)
            rows = self.table(group, coefficients=coefficients)
        except Unreachable as error:
            error.idempotency_key = key
            raise
        ours = {job.id for job in jobs}
        return [row for row in rows if row.job in ours]

    def read_file(self, path: FilePath, **fields: Any) -> ReadOutline:
        """The request that a file holds, and the reader's notes. No job is made."""
        return ReadOutline.model_validate_json(
            self._transport.post("/v1/outlines/read", form_body(path, fields))
        )

    def preview(self, profile: Profile | Mapping[str, Any]) -> OutlinePreview:
        """The outline as a job would read it. No job is made."""
        return OutlinePreview.model_validate_json(
            self._transport.post("/v1/outlines/preview", json_body(profile))
        )

    # Following jobs

    def get(self, job_id: str, *, wait: int = 0) -> Job:
        """The job as it stands, after waiting up to `wait` seconds for it to end."""
        return Job.model_validate_json(self._transport.get(_job_path(job_id), wait=wait))

    def wait(self, job_id: str, timeout: float | None = None) -> Job:
        """The job once it has ended, however it ended. After `timeout` seconds, raises TimeoutError."""
        for seconds in _rounds(timeout, _LONG_POLL_SECONDS):
            if (job := self.get(job_id, wait=seconds)).ended:
                return job
        raise TimeoutError(f"Job {job_id} is still {job.status} after {timeout:g} s.")

    def wait_all(
        self, jobs: Iterable[Job | str], timeout: float | None = None, *, progress: Progress | None = None
    ) -> list[Job]:
        """The jobs, or those with these ids, in the order given once all have ended."""
        given = list(jobs)
        ids = [job if isinstance(job, str) else job.id for job in given]
        ended = {job.id: job for job in given if isinstance(job, Job) and job.ended}
        total = len(set(ids))
        report = _on_change(progress)
        report(len(ended), total)
        for seconds in _rounds(timeout, _PROGRESS_SECONDS):
            for job in self._newly_ended([each for each in dict.fromkeys(ids) if each not in ended], seconds):
                ended[job.id] = job
                report(len(ended), total)
            if len(ended) == total:
                return [ended[each] for each in ids]
        raise TimeoutError(
            f"{total - len(ended)} of {total} jobs have not been seen to end in {timeout:g} s."
        )

    def jobs(
        self,
        *,
        group: str | None = None,
        status: Status | None = None,
        name: str | None = None,
        tolerance_met: bool | None = None,
        has_warnings: bool | None = None,
        page_size: int = 100,
    ) -> Iterator[Job]:
        """Your jobs that pass every filter given, newest first. Pages are fetched as they are reached."""
        query = {"group": group, "status": status, "name": name, "limit": page_size}
        query |= {"tolerance_met": tolerance_met, "has_warnings": has_warnings}
        return map(Job.model_validate, self._transport.pages("/v1/jobs", query))

    def cancel(self, job_id: str) -> Job:
        """Stop a job. One that has already ended is returned as it is."""
        return Job.model_validate_json(self._transport.post(f"{_job_path(job_id)}/cancel"))

    def delete(self, job_id: str) -> None:
        """Stop a job, and remove it with its result."""
        self._transport.delete(_job_path(job_id))

    # What a job gives

    def request(self, job_id: str) -> JobRequest:
        """What was asked. Submitting it repeats the job."""
        return JobRequest.model_validate_json(self.download(job_id, "request"))

    def trace(self, job_id: str, *, page_size: int = 1000) -> Iterator[TraceEntry]:
        """The steps of the fit so far, oldest first."""
        entries = self._transport.pages(f"{_job_path(job_id)}/trace", {"limit": page_size})
        return map(TraceEntry.model_validate, entries)

    def correspondence(self, job_id: str) -> Correspondence:
        """Each input point's θ, and its distance from the fitted wall."""
        return Correspondence.model_validate_json(self.download(job_id, "correspondence"))

    def transform(
        self, job_id: str, points: Iterable[Any], direction: Literal["to_physical", "to_annulus"]
    ) -> Transformed:
        """Carry any number of points through the map. Each is a pair or a complex number."""
        path, most = f"{_job_path(job_id)}/transform", limits.MAX_TRANSFORM_POINTS
        return self._at_points(Transformed, path, points, most, direction=direction)

    def wall_field(self, job_id: str, points: int | None = None) -> WallField:
        """Stress, displacement and lining forces at evenly spaced points of the wall."""
        return WallField.model_validate_json(self.download(job_id, "field/wall", points=points))

    def surface_field(
        self,
        job_id: str,
        points: int | None = None,
        *,
        x_min: float | None = None,
        x_max: float | None = None,
    ) -> SurfaceField:
        """The movement of the ground surface: across the whole trough, or between both ends given."""
        answer = self.download(job_id, "field/surface", points=points, x_min=x_min, x_max=x_max)
        return SurfaceField.model_validate_json(answer)

    def field(self, job_id: str, points: Iterable[Any]) -> GroundField:
        """Stress and displacement at any number of (x, y) points, with None for those off the ground."""
        return self._at_points(GroundField, f"{_job_path(job_id)}/field", points, MAX_FIELD_POINTS)

    def download(self, job_id: str, export: str, **options: str | float | None) -> bytes:
        """An export by its route's name, such as `wall.dxf`, `field/wall.csv` or `analysis.png`."""
        return self._transport.get(f"{_job_path(job_id)}/{_export_path(export)}", options)

    # Groups

    def groups(self, *, page_size: int = 100) -> Iterator[GroupCounts]:
        """Your groups, each with its progress."""
        return map(GroupCounts.model_validate, self._transport.pages("/v1/groups", {"limit": page_size}))

    def get_group(self, group: str, *, wait: int = 0, latest: bool = False) -> GroupSummary:
        """The group's tally and its worst sections, after waiting up to `wait` seconds for it to be done."""
        return GroupSummary.model_validate_json(
            self._transport.get(_group_path(group), {"latest": latest}, wait)
        )

    def wait_group(
        self, group: str, timeout: float | None = None, *, progress: Progress | None = None
    ) -> GroupSummary:
        """The summary once every job has ended. After `timeout` seconds, raises TimeoutError."""
        report = _on_change(progress)
        for seconds in _rounds(timeout, _PROGRESS_SECONDS if progress else _LONG_POLL_SECONDS):
            summary = self.get_group(group, wait=seconds)
            left = summary.counts["queued"] + summary.counts["running"]
            report(summary.total - left, summary.total)
            if summary.done:
                return summary
        raise TimeoutError(f"Group {group!r} has {left} of {summary.total} jobs left after {timeout:g} s.")

    def table(self, group: str, *, coefficients: bool = False, latest: bool = False) -> list[SectionRow]:
        """A row for each section, by chainage. `latest` keeps only the newest job of each name."""
        answer = self.download_group(group, "sections.json", coefficients=coefficients, latest=latest)
        return SectionTable.model_validate_json(answer).items

    def download_group(
        self, group: str, export: str = "sections.csv", **options: str | float | None
    ) -> bytes:
        """`sections.csv`, `sections.xlsx`, `plot.png` or `plot.svg`."""
        return self._transport.get(f"{_group_path(group)}/{_export_path(export)}", options)

    def cancel_group(self, group: str) -> GroupSummary:
        """Stop every job of the group that has not ended."""
        return GroupSummary.model_validate_json(self._transport.post(f"{_group_path(group)}/cancel"))

    def delete_group(self, group: str) -> None:
        """Stop and remove every job of the group."""
        self._transport.delete(_group_path(group))

    def _create_several(self, path: str, body: Mapping[str, Any], idempotency_key: str | None) -> list[Job]:
        answer = self._transport.create(path, body, idempotency_key, _EXTRA_SECONDS_FOR_A_BATCH)
        return JobList.model_validate_json(answer).items

    def _newly_ended(self, ids: Iterable[str], wait: int) -> Iterator[Job]:
        """Waits only for the first job that has not ended."""
        unfinished = 0
        for job_id in ids:
            job = self.get(job_id, wait=0 if unfinished else wait)
            if job.ended:
                wait = 0
                yield job
            elif (unfinished := unfinished + 1) == _LOOK_AHEAD:
                return

    def _at_points(
        self, answer: type[_Columns], path: str, points: Iterable[Any], most: int, **fields: str
    ) -> _Columns:
        """Sends the points in parts that the route takes, and joins the columns that come back."""
        listed = points.tolist() if hasattr(points, "tolist") else list(points)
        listed = [complex(point) if isinstance(point, int | float) else point for point in listed]
        columns: dict[str, list[Any]] = {name: [] for name in answer.model_fields}
        for start in range(0, len(listed), most):
            body = json_body({"points": listed[start : start + most], **fields})
            for name, column in answer.model_validate_json(self._transport.post(path, body)):
                columns[name] += column
        return answer.model_construct(None, **columns)


def _rounds(timeout: float | None, longest: int) -> Iterator[int]:
    """For each round of polling until the time is up, the seconds for which to ask the service to wait."""
    deadline = math.inf if timeout is None else time.monotonic() + timeout
    while True:
        asked = time.monotonic()
        yield int(max(0, min(longest, deadline - asked)))
        now = time.monotonic()
        if now >= deadline:
            return
        # An answer that was not held back must not turn this into a busy loop.
        time.sleep(max(0, min(asked + _SHORTEST_ROUND_SECONDS, deadline) - now))


def _on_change(progress: Progress | None) -> Callable[[int, int], None]:
    last = None

    def report(ended: int, total: int) -> None:
        nonlocal last
        if progress and last != (ended, total):
            last = (ended, total)
            progress(ended, total)

    return report


def _job_path(job_id: str) -> str:
    return f"/v1/jobs/{_segment(job_id)}"


def _group_path(group: str) -> str:
    return f"/v1/groups/{_segment(group)}"


def _export_path(export: str) -> str:
    # Escaping a segment of bare dots keeps the path under its job or group.
    return "/".join(quote(part, safe="") if part.strip(".") else _segment(part) for part in export.split("/"))


def _segment(text: str) -> str:
    # A segment of bare dots would be resolved away before it was sent.
    return quote(text, safe="").replace(".", "%2E")
