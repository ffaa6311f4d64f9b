"""A group of jobs, such as the sections of one drive: its summary and its table."""

from typing import Any

from pydantic import BaseModel, Field

from cavitymap.models.jobs import JobError, Status
from cavitymap.models.results import Map

# How many worst fits, and how many failures, a summary names.
NAMED_SECTIONS = 10


class NamedSection(BaseModel):
    """A section that a summary points to."""

    job: str = Field(description="The job's `id`.")
    name: str | None
    chainage: float | None


class WorstFit(NamedSection):
    """A fitted section, and how well it fits."""

    max_error: float
    tolerance: float
    tolerance_met: bool
    warnings: list[str] = Field(description="The messages of its warnings.")


class FailedSection(NamedSection):
    """A section that has no map."""

    refused: bool = Field(description="True if its input was refused, and false if its fit failed.")
    error: JobError


class GroupCounts(BaseModel):
    """A group's progress. A figure is null only from a service too old to count it."""

    group: str
    total: int
    counts: dict[Status, int] = Field(description="Jobs by status, with every status present.")
    done: bool = Field(description="True when no job is queued or running, however they ended.")
    tolerance_missed: int | None = Field(default=None, description="Jobs that succeeded outside tolerance.")
    with_warnings: int | None = Field(
        default=None, description="Jobs that succeeded with a warning. A missed tolerance is one."
    )
    refused: int | None = Field(default=None, description="Of the failed jobs, those refused as input.")
    links: dict[str, str] = Field(default_factory=dict, description="Paths of the group's own routes.")


class GroupSummary(GroupCounts):
    """A group's progress, and the sections to look at first."""

    worst: list[WorstFit] = Field(
        default_factory=list,
        description=f"Up to {NAMED_SECTIONS} fits: missed tolerances, then other warnings, then the rest, "
        "each by the ratio of error to tolerance.",
    )
    failures: list[FailedSection] = Field(
        default_factory=list, description=f"The first {NAMED_SECTIONS} sections that failed or were refused."
    )


class GroupPage(BaseModel):
    """Groups in order of name."""

    items: list[GroupCounts]
    next: str | None = Field(description="The `cursor` of the next page, or null on the last.")


class SectionRow(BaseModel):
    """A section in a group's table. Null stands for what it lacks, and lengths are in its own unit."""

    row: int = Field(description="Counts from 1.")
    name: str | None
    status: str
    terms: int | None
    symmetric: bool | None
    alpha: float | None
    c0: float | None
    x0: float | None
    y0: float | None
    conformal: bool | None
    tolerance_met: bool | None
    max_error: float | None
    rms_error: float | None
    tolerance: float | None
    lg_penalty: float | None
    seconds: float | None
    worst_x: float | None
    worst_y: float | None
    method: str | None
    seed: int | None
    notes: str | None = Field(description="Every note's message, with the warnings first.")
    error_code: str | None
    error_message: str | None
    file: str | None = Field(description="Set only by the command line.")
    job: str | None = Field(description="The job's `id`.")

    chainage: float | None
    cover: float | None = Field(description="The depth of the crown.")
    area: float | None = Field(description="The cavity's area.")
    warnings: list[str] = Field(description="The messages of its warnings.")
    warning_codes: list[str]
    metadata: dict[str, Any]

    unit: str | None = Field(description="Of the lengths. It and the figures after it need an analysis.")
    max_compression: float | None = Field(description="The lowest hoop stress, in kPa. It is negative.")
    max_compression_x: float | None
    max_compression_y: float | None
    max_tension: float | None = Field(description="The highest hoop stress, in kPa, if any is positive.")
    max_tension_x: float | None
    max_tension_y: float | None
    uncertainty: float | None = Field(description="Of hoop stress, in kPa.")
    sharp_corners: int | None
    closure_vertical: float | None
    closure_horizontal: float | None
    closure_area_percent: float | None
    max_settlement: float | None
    max_heave: float | None
    max_slope: float | None
    max_strain: float | None
    max_tensile_strain: float | None
    datum_distance: float | None
    peck_max_settlement: float | None
    peck_inflection_distance: float | None
    peck_max_slope: float | None
    min_thrust: float | None = Field(description="In kN/m. Compression is negative, so this is the heaviest.")
    max_thrust: float | None
    min_moment: float | None = Field(description="In kNm/m.")
    max_moment: float | None
    max_shear_force: float | None
    lowest_strength_factor: float | None
    overstressed_percent: float | None

    map: Map | None = Field(default=None, description="Left out with `coefficients=false`.")


class SectionTable(BaseModel):
    """A row for each section, by chainage. Those without one follow in the order of submission."""

    items: list[SectionRow]
