"""A group of jobs as one thing."""

from collections.abc import Iterator
from typing import Annotated, get_args

from fastapi import APIRouter, Depends, Response
from fastapi.responses import StreamingResponse

from app.api.access import Owner
from app.api.dependencies import GroupName, RunningService
from app.api.problems import Problem
from app.api.routes.exports import Dialect, _answers
from app.formats import exports
from cavitymap.models import GroupSummary, Job, Status

router = APIRouter(tags=["Groups"])


def no_such_group() -> Problem:
    return Problem(404, "group_not_found", "No job of this key is in that group. Check the group's name.")


def _group_jobs(group: GroupName, owner: Owner, service: RunningService) -> Iterator[Job]:
    """Return, not yield: FastAPI would take a generator function for a context manager."""
    if not service.jobs.count_group(owner, group):
        raise no_such_group()
    return service.jobs.in_group(owner, group)


GroupJobs = Annotated[Iterator[Job], Depends(_group_jobs)]


@router.get("/v1/groups/{group:text}/sections.csv", **_answers("csv"))
def sections_csv(group: GroupName, jobs: GroupJobs, dialect: Dialect = "comma") -> Response:
    """A row for each job of the group, in the order of submission, with its coefficients if it has any."""
    sections = (
        exports.Section(job=job.id, **job.model_dump(include={"name", "status", "result", "error"}))
        for job in jobs
    )
    headers = {
        "Content-Disposition": exports.content_disposition(exports.download_name(group, "sections.csv"))
    }
    return StreamingResponse(exports.sections_csv(sections, dialect), headers=headers, media_type="text/csv")


# A group's name may hold slashes, so the routes below it must come before this one.
@router.get("/v1/groups/{group:text}", responses=Problem.responses(404))
def get_group(group: GroupName, owner: Owner, service: RunningService) -> GroupSummary:
    """How many of a group's jobs are in each state."""
    if not (found := service.jobs.count_group(owner, group)):
        raise no_such_group()
    counts = {status: found.get(status, 0) for status in get_args(Status)}
    done = not (counts["queued"] or counts["running"])
    return GroupSummary(group=group, total=sum(counts.values()), counts=counts, done=done)
