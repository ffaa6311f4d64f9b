"""Stress and displacement from a job's analysis."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import methodcaller
from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Depends, Query, Response

import solver
from app.api.bodies import JsonBody, parse, takes
from app.api.problems import Problem
from app.api.routes.analysed import AnalysedJob
from app.api.routes.downloads import Dialect, answers, download
from app.api.routes.site_parts import ChosenPart, SitePart, Stage
from app.formats import exports
from cavitymap.models.fields import MAX_FIELD_POINTS, FieldRequest, GroundField, SurfaceField, WallField
from solver.arrays import Reals
from solver.errors import InputError

router = APIRouter(tags=["Analysis"], responses=Problem.responses(404, 409))

Columns = Mapping[str, Reals]
Sampler = Callable[[solver.Analysis], Columns]

# Beyond any outline's coordinates, and far from overflowing when squared.
_FURTHEST = 1e15
_END: dict[str, Any] = {"ge": -_FURTHEST, "le": _FURTHEST, "allow_inf_nan": False}


async def _along_the_wall(
    part: ChosenPart,
    points: Annotated[int, Query(ge=1, le=MAX_FIELD_POINTS, description="How many, evenly spaced.")] = 360,
) -> Sampler:
    return methodcaller("wall", points, opening=part.opening or 0, stage=part.stage)


async def _along_the_surface(
    x_min: Annotated[
        float | None, Query(**_END, description="The first x. Give both ends or neither.")
    ] = None,
    x_max: Annotated[float | None, Query(**_END, description="The last x.")] = None,
    points: Annotated[int, Query(ge=2, le=MAX_FIELD_POINTS, description="How many.")] = 401,
    stage: Stage = None,
) -> Sampler:
    if x_min is None and x_max is None:
        return methodcaller("surface", points=points, stage=stage)
    if x_min is None or x_max is None:
        message = "Give both x_min and x_max, or neither for a range that covers the trough."
        raise InputError("missing", message, ("x_min" if x_min is None else "x_max",))
    if x_max <= x_min:
        raise InputError(
            "greater_than", f"x_max must be greater than x_min, which is {x_min:.10g}.", ("x_max",)
        )
    return partial(_between, x_min, x_max, points, stage)


Wall = Annotated[Sampler, Depends(_along_the_wall)]
Surface = Annotated[Sampler, Depends(_along_the_surface)]


@router.get("/v1/jobs/{id}/field/wall", summary="Get stresses along the wall", response_model=WallField)
async def get_wall_field(job: AnalysedJob, wall: Wall) -> Response:
    """Stress, displacement and any lining's forces round one opening. At a sharp corner stress is infinite,
    so a value near one says little."""
    return await _as_json(job, wall)


@router.get("/v1/jobs/{id}/field/wall.csv", summary="Download stresses along the wall", **answers("csv"))
async def wall_field_csv(
    job: AnalysedJob, wall: Wall, part: ChosenPart, dialect: Dialect = "comma"
) -> Response:
    """The columns of `field/wall`, with a row for each point."""
    return await _as_csv(job, wall, part.file_ending("field-wall", "csv"), dialect)


@router.get("/v1/jobs/{id}/field/surface", summary="Get the surface's movement", response_model=SurfaceField)
async def get_surface_field(job: AnalysedJob, surface: Surface) -> Response:
    """Displacement, slope and horizontal strain of the ground surface, and Peck's curve for a volume loss."""
    return await _as_json(job, surface)


@router.get("/v1/jobs/{id}/field/surface.csv", summary="Download the surface's movement", **answers("csv"))
async def surface_field_csv(
    job: AnalysedJob, surface: Surface, stage: Stage = None, dialect: Dialect = "comma"
) -> Response:
    """The columns of `field/surface`, with a row for each point."""
    return await _as_csv(job, surface, SitePart(stage=stage).file_ending("field-surface", "csv"), dialect)


@router.post(
    "/v1/jobs/{id}/field",
    summary="Get stresses at your own points",
    response_model=GroundField,
    openapi_extra=takes(FieldRequest),
)
async def evaluate_field(job: AnalysedJob, body: JsonBody, stage: Stage = None) -> Response:
    """Stress and displacement anywhere in the ground, which includes the surface and the outline's points."""
    return await _as_json(job, partial(_at_points, body, stage), len(body))


async def _as_json(job: AnalysedJob, sample: Sampler, size: int = 0) -> Response:
    content = await job.compute(partial(_written, sample, exports.field_json), size)
    return Response(content, media_type="application/json")


async def _as_csv(job: AnalysedJob, sample: Sampler, ending: str, dialect: exports.Dialect) -> Response:
    content = await job.compute(partial(_written, sample, partial(exports.field_csv, dialect=dialect)))
    return download(job.name, ending, content)


def _written(sample: Sampler, write: Callable[[Columns], bytes], analysis: solver.Analysis) -> bytes:
    return write(sample(analysis))


def _between(
    x_min: float, x_max: float, points: int, stage: int | None, analysis: solver.Analysis
) -> Columns:
    columns = analysis.surface(np.linspace(x_min, x_max, points), stage=stage)
    too_far = "The range ends too far from the cavity for any movement to be computed. Shorten it."
    if np.isnan(columns["uy"][0]):
        raise InputError("greater_than", too_far, ("x_min",))
    if np.isnan(columns["uy"][-1]):
        raise InputError("less_than", too_far, ("x_max",))
    return columns


def _at_points(body: bytes, stage: int | None, analysis: solver.Analysis) -> Columns:
    return analysis.field(np.array(parse(FieldRequest, body).points, float).reshape(-1, 2), stage=stage)
