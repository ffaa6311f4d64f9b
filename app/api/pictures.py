"""What people look at: the picture of a fit, and an outline as it will be read."""

from dataclasses import asdict
from typing import Any, Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

import solver
from app.api.dependencies import Succeeded, SucceededJob
from app.api.problems import Problem
from app.formats.exports import content_disposition, download_name
from app.schemas import Note, Profile

router = APIRouter(tags=["Pictures"])

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}


class OutlinePreview(BaseModel):
    """An outline as a job would read it, in the coordinates given."""

    points: list[tuple[float, float]] = Field(description="A closed polyline that follows arcs and splines.")
    ground_level: float
    size: float = Field(description="The larger side of the bounding box.")
    symmetric: bool
    notes: list[Note]


def _answers(format: str) -> dict[str, Any]:
    success = {"description": "The picture.", "content": {_MEDIA_TYPES[format]: {}}}
    return {"response_class": Response, "responses": {200: success, **Problem.responses(404, 409)}}


def _picture(fit: Succeeded, format: Literal["svg", "png"]) -> Response:
    from app.pictures import draw_fit

    outline = solver.read_outline(**fit.request().profile.keywords())
    picture = draw_fit(fit.result.model_dump(), outline, list(fit.trace()), format, fit.job.name)
    disposition = content_disposition(download_name(fit.job.name, f"plot.{format}"))
    headers = {"Content-Disposition": disposition.replace("attachment", "inline", 1)}
    return Response(picture, headers=headers, media_type=_MEDIA_TYPES[format])


@router.get("/v1/jobs/{id}/plot.svg", **_answers("svg"))
def plot_svg(fit: SucceededJob) -> Response:
    """Outline, fitted wall and conformal grid to true scale, the error along the wall, and lg F."""
    return _picture(fit, "svg")


@router.get("/v1/jobs/{id}/plot.png", **_answers("png"))
def plot_png(fit: SucceededJob) -> Response:
    """The same picture at 150 dots an inch."""
    return _picture(fit, "png")


@router.post("/v1/outlines/preview")
def preview_outline(profile: Profile) -> OutlinePreview:
    """Check a `profile` and resolve its curve without making a job. Errors are those a job would get."""
    outline = solver.read_outline(**profile.keywords())
    return OutlinePreview(
        points=outline.polyline().tolist(),
        ground_level=outline.ground_level,
        size=outline.size,
        symmetric=outline.symmetric,
        notes=[Note(**asdict(note)) for note in outline.notes],
    )
