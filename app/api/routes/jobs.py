"""Submitting, following and ending jobs."""

import logging
from functools import partial
from typing import Annotated, get_args

from anyio import to_thread
from fastapi import APIRouter, Query, Response

from app.api.access import Owner
from app.api.bodies import JsonBody, takes
from app.api.dependencies import (
    CallersJob,
    GroupName,
    RunningService,
    StoredJob,
    WaitSeconds,
    no_such_group,
    no_such_job,
)
from app.api.problems import Problem
from app.api.submissions import check_batch, check_job
from app.api.submitter import Submit
from cavitymap.models import (
    BatchRequest,
    GroupSummary,
    Job,
    JobList,
    JobPage,
    JobRequest,
    Status,
    TracePage,
    limits,
)

router = APIRouter(tags=["Jobs"])
log = logging.getLogger(__name__)

_CURSOR = "The `next` of the page before."


@router.post("/v1/jobs", status_code=202, responses=Problem.responses(429), openapi_extra=takes(JobRequest))
async def create_job(body: JsonBody, submit: Submit) -> Job:
    """Check an outline and queue its fit. Poll the `Location`, or send `Prefer: wait=10` for the result."""
    return await submit.one(partial(check_job, body), len(body))


@router.post(
    "/v1/jobs/batch", status_code=202, responses=Problem.responses(429), openapi_extra=takes(BatchRequest)
)
async def create_jobs(body: JsonBody, submit: Submit) -> JobList:
    """Queue every job, or none if any is invalid. `Prefer: wait` waits for them all."""
    return JobList(items=[*await submit.several(partial(check_batch, body), len(body))])


@router.get("/v1/jobs")
def list_jobs(
    owner: Owner,
    service: RunningService,
    status: Status | None = None,
    group: Annotated[str | None, Query(pattern=limits.LABEL_PATTERN)] = None,
    cursor: Annotated[str | None, Query(pattern="^[0-9]{1,18}$", description=_CURSOR)] = None,
    limit: Annotated[int, Query(ge=1, le=limits.MAX_PAGE_SIZE)] = 50,
) -> JobPage:
    """Your jobs, newest first. Jobs added or deleted meanwhile do not shift the pages."""
    jobs, before = service.jobs.page(owner, status, group, int(cursor) if cursor else None, limit)
    return JobPage(items=[*map(service.explained, jobs)], next=None if before is None else str(before))


@router.get("/v1/jobs/{id}", responses=Problem.responses(404))
async def get_job(job: CallersJob, wait: WaitSeconds, owner: Owner, service: RunningService) -> Job:
    """The job in any state, with its result once it has succeeded."""
    [latest] = await service.wait(owner, [job], wait)
    if latest is None:
        raise no_such_job()
    return latest


@router.get("/v1/jobs/{id}/request", response_model=JobRequest, responses=Problem.responses(404))
def get_request(stored: StoredJob) -> Response:
    """What was asked, with defaults filled in. Posting it repeats the job."""
    return Response(stored.request_json(), media_type="application/json")


@router.get("/v1/jobs/{id}/trace", responses=Problem.responses(404))
def get_trace(
    job: CallersJob,
    service: RunningService,
    cursor: Annotated[str | None, Query(pattern="^[0-9]{1,9}$", description=_CURSOR)] = None,
    limit: Annotated[int, Query(ge=1, le=limits.MAX_TRACE_PAGE_SIZE)] = 1000,
) -> TracePage:
    """How the fit converged. It grows while the job runs, and starts afresh with each attempt."""
    entries = service.jobs.trace(job.id, int(cursor) if cursor else -1, limit + 1)
    last = str(entries[limit - 1]["iteration"]) if len(entries) > limit else None
    return TracePage.model_validate({"items": entries[:limit], "next": last})


@router.post("/v1/jobs/{id}/cancel", responses=Problem.responses(404))
async def cancel_job(job: CallersJob, owner: Owner, service: RunningService) -> Job:
    """Stop the job and keep its trace. One that has already ended is returned unchanged."""
    await to_thread.run_sync(service.lifecycle.cancel, job.id)
    service.waiters.release(job.id)
    if (latest := await to_thread.run_sync(service.jobs.get, owner, job.id)) is None:
        raise no_such_job()
    log.info("job=%s is %s after a request to cancel it", job.id, latest.status)
    return latest


@router.delete("/v1/jobs/{id}", status_code=204, responses=Problem.responses(404))
async def delete_job(job: CallersJob, service: RunningService) -> None:
    """Stop the job if it is running, and remove it with its request, result and trace."""
    await to_thread.run_sync(service.jobs.delete, job.id)
    service.waiters.release(job.id)
    log.info("job=%s deleted", job.id)


@router.get("/v1/groups/{group:path}", responses=Problem.responses(404))
def get_group(group: GroupName, owner: Owner, service: RunningService) -> GroupSummary:
    """How many of a group's jobs are in each state."""
    if not (found := service.jobs.count_group(owner, group)):
        raise no_such_group()
    counts = {status: found.get(status, 0) for status in get_args(Status)}
    done = not (counts["queued"] or counts["running"])
    return GroupSummary(group=group, total=sum(counts.values()), counts=counts, done=done)
