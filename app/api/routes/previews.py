"""An outline as a job would read it, to look at before submitting."""

from functools import partial

import numpy as np
from fastapi import APIRouter, Response

import solver
from app.api.bodies import JsonBody, parse, takes
from app.api.intake import require_helper_if_costly
from app.api.offload import offload
from cavitymap.models import Note, OutlinePreview, Profile

router = APIRouter(tags=["Files"])


@router.post(
    "/v1/outlines/preview",
    summary="Preview an outline",
    response_model=OutlinePreview,
    openapi_extra=takes(Profile),
)
async def preview_outline(body: JsonBody) -> Response:
    """Check a `profile` and resolve its curve without making a job. Errors are those a job would get."""
    return Response(await offload(partial(_preview, body), len(body)), media_type="application/json")


def _preview(body: bytes) -> str:
    profile = parse(Profile, body)
    require_helper_if_costly([profile])
    outline = solver.read_outline(**profile.keywords())
    return OutlinePreview(
        points=outline.polyline().tolist(),
        ground_level=outline.ground_level,
        size=outline.size,
        centroid=outline.to_caller(outline.curve.centroid),
        symmetric=outline.symmetric,
        dropped=np.setdiff1d(np.arange(len(outline.given)), outline.kept).tolist() if profile.scan else [],
        notes=[Note(**note.to_dict()) for note in outline.notes],
    ).model_dump_json()
