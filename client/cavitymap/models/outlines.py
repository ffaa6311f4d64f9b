"""An outline as the service reads it, before there is a job."""

from pydantic import BaseModel, Field

from cavitymap.models.display import Brief
from cavitymap.models.points import Point
from cavitymap.models.requests import JobRequest
from cavitymap.models.results import Note


class ReadOutline(BaseModel):
    """What a file holds."""

    request: JobRequest = Field(description="Ready for `POST /v1/jobs`.")
    notes: list[Note] = Field(description="The reader's decisions and doubts.")


class OutlinePreview(Brief):
    """An outline as a job would read it, in the coordinates given."""

    points: list[Point] = Field(description="A closed polyline that follows arcs and splines.")
    ground_level: float
    size: float = Field(description="The larger side of the bounding box.")
    centroid: Point | None = Field(default=None, description="The centre of its area.")
    symmetric: bool
    notes: list[Note]
    dropped: list[int] = Field(
        default=[], description="The indices of the points that a scan's wall leaves out."
    )
    neighbours: list["OutlinePreview"] = Field(
        default=[], description="Each of `analysis.neighbours` in its place, if the body was a job's request."
    )
