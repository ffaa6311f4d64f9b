"""Finding jobs."""

from typing import Annotated

from fastapi import APIRouter, Query

from app.api.access import Owner
from app.api.dependencies import RunningService, cursor_query
from app.store.listing import JobFilter
from cavitymap.models import JobPage, Status, limits

router = APIRouter(tags=["Jobs"])

Label = Annotated[str | None, Query(pattern=limits.LABEL_PATTERN, description="Matches the whole text.")]
ToleranceMet = Annotated[bool | None, Query(description="Either value finds only jobs that succeeded.")]
HasWarnings = Annotated[
    bool | None, Query(description="Whether a result has a warning, of which a missed tolerance is one.")
]


@router.get("/v1/jobs", summary="List jobs")
def list_jobs(
    owner: Owner,
    service: RunningService,
    status: Status | None = None,
    group: Label = None,
    name: Label = None,
    tolerance_met: ToleranceMet = None,
    has_warnings: HasWarnings = None,
    cursor: Annotated[str | None, cursor_query("^[0-9]{1,18}$")] = None,
    limit: Annotated[int, Query(ge=1, le=limits.MAX_PAGE_SIZE)] = 50,
) -> JobPage:
    """Your jobs that pass every filter, newest first. Adding or deleting jobs does not shift the pages."""
    wanted = JobFilter(status, group, name, tolerance_met, has_warnings)
    jobs, before = service.jobs.page(owner, wanted, int(cursor) if cursor else None, limit)
    return JobPage(items=[*map(service.explained, jobs)], next=None if before is None else str(before))
