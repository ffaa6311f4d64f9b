"""A row of the jobs table as callers see it."""

from typing import Any

from pydantic import Field

from app.store.queue_classes import QueueClass
from cavitymap.models import Job

# The endings of the routes that a job's `links` offer.
_OF_ANY_FIT = ("request", "trace", "trace.csv", "trace.json")
_OF_A_MAP = (
    *("answers", "correspondence", "transform", "coefficients.csv", "coefficients.json", "wall.csv"),
    *("wall.dxf", "grid.csv", "grid.dxf", "map.py", "map.m", "plot.svg", "plot.png", "report.pdf"),
)
_OF_AN_ANALYSIS = (
    *("field", "field/wall", "field/wall.csv", "field/surface", "field/surface.csv"),
    *("analysis.svg", "analysis.png"),
)


class JobRecord(Job):
    """A job with what the service knows of it and callers are not told."""

    queue_class: QueueClass = Field(exclude=True)
    release_level: int = Field(exclude=True)


def record_of(row: Any) -> JobRecord:
    job = JobRecord.model_validate(
        {**row._mapping, "group": row.group_name, "queue_class": row.lane, "links": {}}
    )
    path = f"/v1/jobs/{job.id}"
    job.links = {"self": path} | {route: f"{path}/{route}" for route in _routes(job)}
    return job


def _routes(job: Job) -> tuple[str, ...]:
    if job.result:
        return _OF_ANY_FIT + _OF_A_MAP + (_OF_AN_ANALYSIS if job.result.analysis else ())
    if job.refused:
        return ()
    return _OF_ANY_FIT if job.ended else (*_OF_ANY_FIT, "cancel")
