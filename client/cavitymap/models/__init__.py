"""The wire contract, as Pydantic models."""

from cavitymap.answers import Answer, Answers, Topic
from cavitymap.models.analysis import (
    AnalysisOptions,
    Earthquake,
    Ground,
    Lining,
    Neighbour,
    Strength,
    SurfaceLoad,
    VolumeLoss,
    Water,
)
from cavitymap.models.batches import BatchRequest, ReadBuildings, ReadCases
from cavitymap.models.checks import Building, Concrete, Fibres, Reinforcement
from cavitymap.models.extents import Extent
from cavitymap.models.fields import FieldRequest, GroundField, SurfaceField, WallField
from cavitymap.models.groups import (
    FailedSection,
    GroupCounts,
    GroupPage,
    GroupSummary,
    SectionRow,
    SectionTable,
    ShortTable,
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
from cavitymap.models.maps import DeepMap
from cavitymap.models.messages import Cure, MessagePart
from cavitymap.models.options import SolverOptions
from cavitymap.models.outlines import OutlinePreview, ReadOutline
from cavitymap.models.passing import Passing, PassingAt, Stretch, TriedValue
from cavitymap.models.problems import FieldError, ProblemDetails
from cavitymap.models.profile import Profile
from cavitymap.models.requests import JobRequest, TransformRequest
from cavitymap.models.results import FitReport, JobResult, Map, Note
from cavitymap.models.shape import Arc, Shape
from cavitymap.models.swarm import SwarmOptions

__all__ = [
    "AnalysisOptions",
    "Answer",
    "Answers",
    "Arc",
    "BatchRequest",
    "Building",
    "Concrete",
    "Correspondence",
    "Cure",
    "DeepMap",
    "Earthquake",
    "Extent",
    "FailedSection",
    "Fibres",
    "FieldError",
    "FieldRequest",
    "FitReport",
    "Ground",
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
    "Lining",
    "Map",
    "MessagePart",
    "Neighbour",
    "Note",
    "OutlinePreview",
    "Passing",
    "PassingAt",
    "ProblemDetails",
    "Profile",
    "ReadBuildings",
    "ReadCases",
    "ReadOutline",
    "Reinforcement",
    "SectionRow",
    "SectionTable",
    "Shape",
    "ShortTable",
    "SolverOptions",
    "Status",
    "Strength",
    "Stretch",
    "SurfaceField",
    "SurfaceLoad",
    "SwarmOptions",
    "Topic",
    "TraceEntry",
    "TracePage",
    "TransformRequest",
    "Transformed",
    "TriedValue",
    "VolumeLoss",
    "WallField",
    "Water",
    "WorstFit",
]
