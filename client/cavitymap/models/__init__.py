"""The wire contract, as Pydantic models."""

from cavitymap.models.jobs import (
    Correspondence,
    GroupSummary,
    Job,
    JobError,
    JobList,
    JobPage,
    Status,
    TraceEntry,
    TracePage,
    Transformed,
)
from cavitymap.models.outlines import OutlinePreview, ReadOutline
from cavitymap.models.problems import FieldError, ProblemDetails
from cavitymap.models.requests import BatchRequest, JobRequest, Profile, TransformRequest
from cavitymap.models.results import FitReport, JobResult, Map, Note

__all__ = [
    "BatchRequest",
    "Correspondence",
    "FieldError",
    "FitReport",
    "GroupSummary",
    "Job",
    "JobError",
    "JobList",
    "JobPage",
    "JobRequest",
    "JobResult",
    "Map",
    "Note",
    "OutlinePreview",
    "ProblemDetails",
    "Profile",
    "ReadOutline",
    "Status",
    "TraceEntry",
    "TracePage",
    "TransformRequest",
    "Transformed",
]
