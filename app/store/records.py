"""A row of the jobs table as callers see it."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from app.store.queue_classes import QueueClass
from cavitymap.models import Job

# These are the last parts of the routes in a job's `links`.
_JOB_ROUTES = ("request", "trace", "trace.csv", "trace.json")
_MAP_ROUTES = (
    *("answers", "correspondence", "transform", "coefficients.csv", "coefficients.json", "wall.csv"),
    *("wall.dxf", "grid.csv", "grid.dxf", "map.py", "map.m", "plot.svg", "plot.png", "report.pdf"),
)
_ELASTIC_ROUTES = ("field", "field/wall", "field/wall.csv")
_ANALYSIS_ROUTES = ("field/surface", "field/surface.csv", "analysis.svg", "analysis.png")


class JobRecord(Job):
    """A job, with the fields that the service needs but does not send.

    One that `is_stale` must be read again before it is sent: it has been waited for, or lacks its result.
    """

    queue_class: QueueClass = Field(exclude=True)
    release_level: int = Field(exclude=True)
    is_stale: bool = Field(default=False, exclude=True)


def record_of(row: Mapping[Any, Any]) -> JobRecord:
    job = JobRecord.model_validate(
        {**row, "group": row["group_name"], "queue_class": row["lane"], "links": {}}
    )
    path = f"/v1/jobs/{job.id}"
    job.links = {"self": path} | {route: f"{path}/{route}" for route in _routes(job)}
    return job


def record_without_result(row: Mapping[Any, Any]) -> JobRecord:
    return record_of({**row, "result": None, "is_stale": row["status"] == "succeeded"})


def _routes(job: Job) -> tuple[str, ...]:
    if job.result and (analysis := job.result.analysis):
        return _JOB_ROUTES + _MAP_ROUTES + (_ELASTIC_ROUTES if analysis.closure else ()) + _ANALYSIS_ROUTES
    if job.result:
        return _JOB_ROUTES + _MAP_ROUTES
    if job.refused:
        return ()
    return _JOB_ROUTES if job.ended else (*_JOB_ROUTES, "cancel")
