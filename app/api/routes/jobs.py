"""Submitting, following and ending jobs."""

import logging
from functools import partial
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Query, Response

from app.api.access import Owner
from app.api.bodies import JsonBody, takes
from app.api.checks import check_batch, check_job
from app.api.dependencies import (
    CallersJob,
    RunningService,
    StoredJob,
    WaitSeconds,
    cursor_query,
    no_such_job,
)
from app.api.problems import Problem
from app.api.submit import Submit
from cavitymap.models import (
    BatchRequest,
    Job,
    JobList,
    JobRequest,
    TracePage,
    limits,
)

router = APIRouter(tags=["Jobs"])
log = logging.getLogger(__name__)

NotesFrom = Annotated[
    str | None,
    Query(description="The `id` of a job whose outline this is. The notes from reading its file are kept."),
]


@router.post(
    "/v1/jobs",
    summary="Fit an outline",
    status_code=202,
    openapi_extra=takes(JobRequest),
)
async def create_job(body: JsonBody, submit: Submit, notes_from: NotesFrom = None) -> Job:
    """Check an outline and queue its fit. Poll the `Location`, or send `Prefer: wait=10` for the result."""
    return await submit.one(partial(check_job, body), len(body), notes_from)


@router.post(
    "/v1/jobs/batch",
    summary="Fit many outlines",
    status_code=202,
    response_model=JobList,
    openapi_extra=takes(BatchRequest),
)
async def create_jobs(body: JsonBody, submit: Submit) -> Response:
    """Queue every job, or by default none if any is invalid. `Prefer: wait` waits for them all."""
    return await submit.several(partial(check_batch, body), len(body))


@router.get("/v1/jobs/{id}", summary="Get a job and its result", responses=Problem.responses(404))
async def get_job(job: CallersJob, wait: WaitSeconds, owner: Owner, service: RunningService) -> Job:
    """The job in any state, with its result once it has succeeded."""
    [job] = await service.wait([job], wait)
    if not job.is_stale:
        return job
    if (latest := await to_thread.run_sync(service.latest, owner, job.id)) is None:
        raise no_such_job()
    return latest


@router.get(
    "/v1/jobs/{id}/request",
    summary="Get what a job was asked",
    response_model=JobRequest,
    responses=Problem.responses(404, 409),
)
def get_request(stored: StoredJob) -> Response:
    """What was asked, with defaults filled in. Posting it repeats the job."""
    return Response(stored.request_json(), media_type="application/json")


@router.get("/v1/jobs/{id}/trace", summary="Follow a fit's steps", responses=Problem.responses(404))
def get_trace(
    job: CallersJob,
    service: RunningService,
    cursor: Annotated[str | None, cursor_query("^[0-9]{1,9}$")] = None,
    limit: Annotated[int, Query(ge=1, le=limits.MAX_TRACE_PAGE_SIZE)] = 1000,
) -> TracePage:
    """How the fit converged. It grows while the job runs, and starts afresh with each attempt."""
    entries = service.jobs.trace(job.id, int(cursor) if cursor else -1, limit + 1)
    last = str(entries[limit - 1]["iteration"]) if len(entries) > limit else None
    return TracePage.model_validate({"items": entries[:limit], "next": last})


@router.post("/v1/jobs/{id}/cancel", summary="Cancel a job", responses=Problem.responses(404))
async def cancel_job(job: CallersJob, owner: Owner, service: RunningService) -> Job:
    """Stop the job and keep its trace. One that has already ended is returned unchanged."""
    await to_thread.run_sync(service.lifecycle.cancel, job.id)
    service.waiters.release(job.id)
    if (latest := await to_thread.run_sync(service.latest, owner, job.id)) is None:
        raise no_such_job()
    log.info("job=%s is %s after a request to cancel it", job.id, latest.status)
    return latest


@router.delete("/v1/jobs/{id}", summary="Delete a job", status_code=204, responses=Problem.responses(404))
async def delete_job(job: CallersJob, service: RunningService) -> None:
    """Stop the job if it is running, and remove it with its request, result and trace."""
    await to_thread.run_sync(service.jobs.delete, job.id)
    service.waiters.release(job.id)
    log.info("job=%s deleted", job.id)
