"""The picture of a fit."""

from functools import partial
from typing import Annotated, Any

from anyio import to_thread
from fastapi import APIRouter, Query, Response

import solver
from app.api.dependencies import Succeeded, SucceededJob
from app.api.offload import offload
from app.api.problems import Problem
from app.formats.exports import content_disposition, download_name
from cavitymap.models import JobRequest
from cavitymap.models.pictures import Format, Layout

router = APIRouter(tags=["Pictures"])

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}

PanelLayout = Annotated[Layout, Query(description="`tall` stacks the panels, for a column or a phone.")]


def _answers(format: Format) -> dict[str, Any]:
    success = {"description": "The picture.", "content": {_MEDIA_TYPES[format]: {}}}
    return {"response_class": Response, "responses": {200: success, **Problem.responses(404, 409)}}


@router.get("/v1/jobs/{id}/plot.svg", **_answers("svg"))
async def plot_svg(fit: SucceededJob, layout: PanelLayout = "wide") -> Response:
    """Outline, fitted wall and conformal grid to true scale, the error along the wall, and lg F."""
    return await _picture(fit, "svg", layout)


@router.get("/v1/jobs/{id}/plot.png", **_answers("png"))
async def plot_png(fit: SucceededJob, layout: PanelLayout = "wide") -> Response:
    """The same picture as pixels."""
    return await _picture(fit, "png", layout)


async def _picture(fit: Succeeded, format: Format, layout: Layout) -> Response:
    request, trace = await to_thread.run_sync(lambda: (fit.request_json(), list(fit.trace())))
    draw = partial(_draw, request, fit.result.model_dump(), trace, format, layout)
    picture = await offload(draw, len(request), slow=True)
    disposition = content_disposition(download_name(fit.job.name, f"plot.{format}"))
    headers = {"Content-Disposition": disposition.replace("attachment", "inline", 1)}
    return Response(picture, headers=headers, media_type=_MEDIA_TYPES[format])


def _draw(
    request_json: bytes, result: dict[str, Any], trace: list[dict[str, Any]], format: Format, layout: Layout
) -> bytes:
    from app.pictures import draw_fit

    request = JobRequest.model_validate_json(request_json)
    outline = solver.read_outline(**request.profile.keywords())
    return draw_fit(result, outline, trace, format, request.name, layout)
