"""Downloads: a job's map as files for other programs, and a group as one table."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from app.api.dependencies import Stored, StoredJob, SucceededJob
from app.api.offload import offload
from app.api.problems import Problem
from app.formats import exports
from app.formats.grid import DEFAULT_RAYS, DEFAULT_RINGS

router = APIRouter(tags=["Exports"])

_MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "dxf": "image/vnd.dxf",
    "py": "text/plain",
    "m": "text/plain",
}

Dialect = Annotated[exports.Dialect, Query(description="`semicolon` also writes decimal commas.")]
WallPoints = Annotated[
    int | None,
    Query(ge=3, le=100_000, description="Equal steps of θ. By default, points crowd where the wall bends."),
]
Rings = Annotated[int, Query(ge=1, le=100, description="Rings of constant |ζ| beyond the wall.")]
Rays = Annotated[int, Query(ge=1, le=720, description="Rays of constant θ.")]
Function = Annotated[
    str | None,
    Query(pattern=exports.FUNCTION_NAME, description="Its name. By default, one made from the job's name."),
]


def _answers(suffix: str, *problems: int) -> dict[str, Any]:
    schema = {"type": "object" if suffix == "json" else "string"}
    success = {"description": "The file.", "content": {_MEDIA_TYPES[suffix]: {"schema": schema}}}
    return {"response_class": Response, "responses": {200: success, **Problem.responses(404, *problems)}}


def _file(filename: str, content: bytes) -> Response:
    headers = {"Content-Disposition": exports.content_disposition(filename)}
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[filename.rpartition(".")[2]])


def _file_of(stored: Stored, ending: str, content: bytes) -> Response:
    return _file(exports.download_name(stored.job.name, ending), content)


async def _drawing_of(stored: Stored, ending: str, draw: Callable[[], bytes]) -> Response:
    return _file_of(stored, ending, await offload(draw, 0, slow=True))


@router.get("/v1/jobs/{id}/coefficients.csv", **_answers("csv", 409))
def coefficients_csv(fit: SucceededJob, dialect: Dialect = "comma") -> Response:
    """A row for each term, with α, c0 and the origin in every row."""
    return _file_of(fit, "coefficients.csv", exports.coefficients_csv(fit.map.to_dict(), dialect))


@router.get("/v1/jobs/{id}/coefficients.json", **_answers("json", 409))
def coefficients_json(fit: SucceededJob) -> Response:
    """The result's `map` object."""
    return _file_of(fit, "coefficients.json", exports.coefficients_json(fit.map.to_dict()))


@router.get("/v1/jobs/{id}/trace.csv", **_answers("csv"))
def trace_csv(stored: StoredJob, dialect: Dialect = "comma") -> Response:
    """The trace so far, for a job in any state."""
    return _file_of(stored, "trace.csv", exports.trace_csv(stored.trace(), dialect))


@router.get("/v1/jobs/{id}/trace.json", **_answers("json"))
def trace_json(stored: StoredJob) -> Response:
    """The trace so far, unpaged, with a swarm's snapshots."""
    return _file_of(stored, "trace.json", exports.trace_json(stored.trace()))


@router.get("/v1/jobs/{id}/wall.csv", **_answers("csv", 409))
async def wall_csv(fit: SucceededJob, points: WallPoints = None, dialect: Dialect = "comma") -> Response:
    """The fitted wall, counter-clockwise from the invert."""
    return await _drawing_of(fit, "wall.csv", partial(exports.wall_csv, fit.map, points, dialect))


@router.get("/v1/jobs/{id}/wall.dxf", **_answers("dxf", 409))
async def wall_dxf(fit: SucceededJob, points: WallPoints = None) -> Response:
    """The fitted wall as a closed polyline, under the ground line."""
    return await _drawing_of(fit, "wall.dxf", partial(exports.wall_dxf, fit.map, points))


@router.get("/v1/jobs/{id}/grid.csv", **_answers("csv", 409))
async def grid_csv(
    fit: SucceededJob, rings: Rings = DEFAULT_RINGS, rays: Rays = DEFAULT_RAYS, dialect: Dialect = "comma"
) -> Response:
    """The conformal grid round the cavity, with each point's place in the annulus."""
    return await _drawing_of(fit, "grid.csv", partial(exports.grid_csv, fit.map, rings, rays, dialect))


@router.get("/v1/jobs/{id}/grid.dxf", **_answers("dxf", 409))
async def grid_dxf(fit: SucceededJob, rings: Rings = DEFAULT_RINGS, rays: Rays = DEFAULT_RAYS) -> Response:
    """The conformal grid, the wall and the ground, on layers of their own."""
    return await _drawing_of(fit, "grid.dxf", partial(exports.grid_dxf, fit.map, rings, rays))


@router.get("/v1/jobs/{id}/map.py", **_answers("py", 409))
def python_function(fit: SucceededJob) -> Response:
    """A Python module with no imports, whose `cavity_map(zeta)` returns z and dz/dζ."""
    filename = f"{exports.function_name(fit.job.name)}.py"
    return _file(filename, exports.python_function(fit.map.to_dict(), fit.job.name))


@router.get("/v1/jobs/{id}/map.m", **_answers("m", 409))
def matlab_function(fit: SucceededJob, function: Function = None) -> Response:
    """A MATLAB and Octave function that returns z and dz/dζ."""
    function = function or exports.function_name(fit.job.name)
    return _file(f"{function}.m", exports.matlab_function(fit.map.to_dict(), fit.job.name, function))
