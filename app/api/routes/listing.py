"""Finding jobs."""

from typing import Annotated

from fastapi import APIRouter, Query

from app.api.access import Owner
from app.api.dependencies import RunningService
from cavitymap.models import JobPage, Status, limits

router = APIRouter(tags=["Jobs"])

_CURSOR = "The `next` of the page before."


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
