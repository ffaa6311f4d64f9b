"""The wire contract, as Pydantic models."""

from cavitymap.models.batches import BatchRequest
from cavitymap.models.fields import FieldRequest, GroundField, SurfaceField, WallField
from cavitymap.models.groups import (
    FailedSection,
    GroupCounts,
    GroupPage,
    GroupSummary,
    SectionRow,
    SectionTable,
    WorstFit,
)
from cavitymap.models.jobs import (
    Correspondence,
    Job,
    JobError,
    JobList,
    JobPage,
    Status,
    TraceEntry,
    TracePage,
    Transformed,
)
from cavitymap.models.messages import Cure, MessagePart
from cavitymap.models.outlines import OutlinePreview, ReadOutline
from cavitymap.models.problems import FieldError, ProblemDetails
from cavitymap.models.profile import Profile
from cavitymap.models.requests import JobRequest, TransformRequest
from cavitymap.models.results import FitReport, JobResult, Map, Note

__all__ = [
    "BatchRequest",
    "Correspondence",
    "Cure",
    "FailedSection",
    "FieldError",
    "FieldRequest",
    "FitReport",
    "GroundField",
    "GroupCounts",
    "GroupPage",
    "GroupSummary",
    "Job",
    "JobError",
    "JobList",
    "JobPage",
    "JobRequest",
    "JobResult",
    "Map",
    "MessagePart",
    "Note",
    "OutlinePreview",
    "ProblemDetails",
    "Profile",
    "ReadOutline",
    "SectionRow",
    "SectionTable",
    "Status",
    "SurfaceField",
    "TraceEntry",
    "TracePage",
    "TransformRequest",
    "Transformed",
    "WallField",
    "WorstFit",
]
