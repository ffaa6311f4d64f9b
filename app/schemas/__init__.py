"""The wire contract, as Pydantic models."""

from app.schemas.jobs import (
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
from app.schemas.outlines import OutlinePreview, ReadOutline
from app.schemas.problems import FieldError, ProblemDetails
from app.schemas.requests import BatchRequest, JobRequest, Profile, TransformRequest
from app.schemas.results import FitReport, JobResult, Map, Note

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
