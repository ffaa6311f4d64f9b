"""Named parameters that routes share. Each one sees only the jobs of the caller's key."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, cast

from fastapi import Depends, Header, Path, Query, Request
from starlette.convertors import PathConvertor, register_url_convertor

import solver
from app.api.access import Owner
from app.api.problems import Problem
from app.api.site_solutions import SiteSolutions
from app.jobs.service import Service
from app.store.jobs import JobRecord
from cavitymap.models import Job, JobResult, limits

_WAIT = re.compile(r'(?:^|,)\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)', re.IGNORECASE)


class _AnyText(PathConvertor):
    regex = "(?s:.*)"


# Routes name a group as `{group:text}`, since `{group:path}` stops at a line break.
register_url_convertor("text", _AnyText())


async def _service(request: Request) -> Service:
    return cast(Service, request.app.state.service)


RunningService = Annotated[Service, Depends(_service)]
JobId = Annotated[str, Path(description="The job's `id`.")]
GroupName = Annotated[str, Path(pattern=limits.LABEL_PATTERN, description="The jobs' `group`.")]


def cursor_query(pattern: str, max_length: int | None = None) -> Any:
    return Query(pattern=pattern, max_length=max_length, description="The `next` of the page before.")


def no_such_job() -> Problem:
    return Problem(404, "job_not_found", "No job with this id belongs to this key. It may have been deleted.")


async def _wait_seconds(
    request: Request,
    prefer: Annotated[
        str | None,
        Header(
            description="`wait=N` holds the answer until the job ends, for at most N seconds "
            f"and never more than {limits.MAX_WAIT_SECONDS}.",
            examples=["wait=10"],
        ),
    ] = None,
) -> float:
    # `prefer` holds only the first of several headers.
    found = prefer is not None and _WAIT.search(",".join(request.headers.getlist("prefer")))
    return min(float(found[1]), limits.MAX_WAIT_SECONDS) if found else 0


WaitSeconds = Annotated[float, Depends(_wait_seconds)]


def _callers_job(id: JobId, owner: Owner, service: RunningService) -> JobRecord:
    if job := service.latest(owner, id):
        return job
    raise no_such_job()


CallersJob = Annotated[JobRecord, Depends(_callers_job)]


@dataclass(frozen=True)
class Stored:
    """A job in any state. The methods read the database, so call them from a plain `def` route."""

    job: Job
    _service: Service

    def request_json(self) -> bytes:
        if request := self._service.jobs.request_json(self.job.id):
            return request.encode()
        if self.job.status == "failed" and not self.job.attempts:
            detail = "This section was refused, so it has no request. Its error says what to mend."
            raise Problem(409, "job_refused", detail)
        raise no_such_job()

    def trace_to_draw(self) -> list[dict[str, Any]]:
        return self._service.jobs.thinned_trace(self.job.id, limits.MAX_TRACE_PAGE_SIZE)

    def trace_pages(self) -> Iterator[list[dict[str, Any]]]:
        after = -1
        while entries := self._service.jobs.trace(self.job.id, after, limits.MAX_TRACE_PAGE_SIZE):
            yield entries
            after = entries[-1]["iteration"]


@dataclass(frozen=True)
class Succeeded(Stored):
    result: JobResult
    map: solver.ConformalMap
    owner: str
    solutions: SiteSolutions


async def _stored_job(job: CallersJob, service: RunningService) -> Stored:
    return Stored(job, service)


async def _succeeded_job(
    job: CallersJob, service: RunningService, owner: Owner, request: Request
) -> Succeeded:
    if job.result is None:
        cure = "Submit it again to get one." if job.ended else "Poll it until it has succeeded."
        raise Problem(409, "job_not_succeeded", f"The job's status is {job.status}: it has no map. {cure}")
    fitted = solver.ConformalMap.from_dict(job.result.map.model_dump())
    return Succeeded(job, service, job.result, fitted, owner, request.app.state.solutions)


StoredJob = Annotated[Stored, Depends(_stored_job)]
SucceededJob = Annotated[Succeeded, Depends(_succeeded_job)]
