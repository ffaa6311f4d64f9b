"""Jobs, and what can be read from them."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from cavitymap.models.display import Brief
from cavitymap.models.messages import Explained
from cavitymap.models.points import Point
from cavitymap.models.results import JobResult, Map

Status = Literal["queued", "running", "succeeded", "failed", "canceled"]


class JobError(Explained):
    """Why a job failed, or why its section was refused."""

    pointer: str | None = Field(
        default=None,
        exclude_if=lambda pointer: pointer is None,
        description="For a refused section, a JSON Pointer to the field of its request that is at fault.",
    )


class Job(BaseModel):
    """One fit, in any state."""

    id: str
    name: str | None
    group: str | None
    chainage: float | None = Field(default=None, description="The section's place along the drive.")
    metadata: dict[str, Any]
    status: Status = Field(description="`succeeded`, `failed` and `canceled` never change.")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    attempts: int = Field(description="How many times a worker has taken the job.")
    progress: float = Field(description="From 0 to 1.")
    waiting_for: str | None = Field(
        default=None, description="Set while the job is queued and no worker that could take it is alive."
    )
    links: dict[str, str] = Field(
        description="Paths of the routes that apply in the job's present state, with its exports and "
        "pictures. Each is named by its ending, such as `trace`, `wall.dxf` or `field/wall.csv`."
    )
    error: JobError | None
    result: JobResult | None

    @property
    def ended(self) -> bool:
        """Whether it has succeeded, failed or been canceled, and so will not change."""
        return self.status not in ("queued", "running")

    @property
    def refused(self) -> bool:
        """Whether this only records a section that a batch refused. `error` says why."""
        return self.status == "failed" and self.attempts == 0

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        outcome = f", {self.result!r}" if self.result else f", {self.error.code}" if self.error else ""
        return f"<Job {self.id}{name}: {self.status}{outcome}>"

    __str__ = __repr__

    def _repr_html_(self) -> str | None:
        return self.result._repr_html_() if self.result else None


class JobList(BaseModel):
    """The jobs of a batch, in the order sent."""

    items: list[Job]


class JobPage(BaseModel):
    """Jobs, newest first."""

    items: list[Job]
    next: str | None = Field(description="The `cursor` of the next page, or null on the last.")


class TraceEntry(BaseModel):
    """One step of a fit."""

    iteration: int = Field(description="Counts 0, 1, 2... over the whole fit.")
    stage: str
    lg_penalty: float | None = Field(description="lg F, or null where it is not finite.")
    seconds: float = Field(description="Since the fit began.")
    terms: int
    max_error: float | None
    snapshot: Map | None = Field(description="The best map so far, on occasional entries of a swarm.")


class TracePage(BaseModel):
    """Steps of the job's latest attempt, oldest first."""

    items: list[TraceEntry]
    next: str | None = Field(
        description="The `cursor` of the next page, or null when no more entries are stored yet. To follow "
        "a running job, pass the last `iteration` seen as the cursor."
    )


class Correspondence(Brief):
    """Where each input point lies on the fitted wall, in the order given."""

    theta: list[float | None] = Field(description="θ of the nearest wall point, whose ζ is α·exp(iθ).")
    residual: list[float | None] = Field(description="The distance to that wall point.")


class Transformed(Brief):
    """Points carried through the map, in the order given. Null stands for one outside its domain."""

    points: list[Point | None]
    derivative: list[Point | None] = Field(description="dz/dζ, in either direction.")
