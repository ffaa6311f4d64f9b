"""A job's answers in words, and its map as files for other programs."""

from collections.abc import Iterator
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse
from pydantic import AfterValidator

from app.api.dependencies import Stored, StoredJob, SucceededJob
from app.api.problems import Problem
from app.api.routes.downloads import Dialect, answers, download, labels
from app.api.routes.job_contents import export_in_a_helper, export_now, require_an_analysis
from app.api.routes.site_parts import ChosenPart, SitePart
from app.formats import exports
from app.formats.grid import DEFAULT_RAYS, DEFAULT_RINGS
from cavitymap.answers import Answers, answers_of

router = APIRouter(tags=["Exports"])

WallPoints = Annotated[
    int | None,
    Query(ge=3, le=100_000, description="Equal steps of θ. By default, points crowd where the wall bends."),
]
Rings = Annotated[int, Query(ge=1, le=100, description="Rings of constant |ζ| beyond the wall.")]
Rays = Annotated[int, Query(ge=1, le=720, description="Rays of constant θ.")]


def _callable_in_matlab(name: str | None) -> str | None:
    if name and exports.is_reserved(name, ".m"):
        raise ValueError(f"MATLAB or Octave reserves the name {name}: choose another, such as map_{name}.")
    return name


Function = Annotated[
    str | None,
    Query(pattern=exports.FUNCTION_NAME, description="Its name. By default, one made from the job's name."),
    AfterValidator(_callable_in_matlab),
]


def _file(stored: Stored, name: str, **options: Any) -> Response:
    return download(stored.job.name, name, export_now(stored, name, **options))


def _streamed(stored: Stored, name: str, parts: Iterator[bytes]) -> Response:
    return StreamingResponse(parts, **labels(exports.download_name(stored.job.name, name)))


async def _drawing(stored: Stored, name: str, **options: Any) -> Response:
    return download(stored.job.name, name, await export_in_a_helper(stored, name, **options))


@router.get(
    "/v1/jobs/{id}/answers", summary="Get the answers in words", responses=Problem.responses(404, 409)
)
def get_answers(fit: SucceededJob, part: ChosenPart) -> Answers:
    """The result as ordered, labelled and rounded answers, as the page and the command line show them.
    They cover the whole site, or with `opening` or `stage` only that opening at that time."""
    result = fit.result.model_dump()
    if part != SitePart():
        require_an_analysis(fit)
        part.check(result)
    return answers_of(result, part.opening, part.stage)


@router.get(
    "/v1/jobs/{id}/coefficients.csv", summary="Download the coefficients as CSV", **answers("csv", 409)
)
def coefficients_csv(fit: SucceededJob, dialect: Dialect = "comma") -> Response:
    """A row for each term, with the map's constants in every row."""
    return _file(fit, "coefficients.csv", dialect=dialect)


@router.get(
    "/v1/jobs/{id}/coefficients.json", summary="Download the coefficients as JSON", **answers("json", 409)
)
def coefficients_json(fit: SucceededJob) -> Response:
    """The result's `map` object, or its `deep_map` if it has one."""
    return _file(fit, "coefficients.json")


@router.get("/v1/jobs/{id}/trace.csv", summary="Download the trace as CSV", **answers("csv"))
def trace_csv(stored: StoredJob, dialect: Dialect = "comma") -> Response:
    """The trace so far, for a job in any state."""
    return _streamed(stored, "trace.csv", exports.trace_csv(stored.trace_pages(), dialect))


@router.get("/v1/jobs/{id}/trace.json", summary="Download the trace as JSON", **answers("json"))
def trace_json(stored: StoredJob) -> Response:
    """The trace so far, unpaged, with a swarm's snapshots."""
    return _streamed(stored, "trace.json", exports.trace_json(stored.trace_pages()))


@router.get("/v1/jobs/{id}/wall.csv", summary="Download the wall as CSV", **answers("csv", 409))
async def wall_csv(fit: SucceededJob, points: WallPoints = None, dialect: Dialect = "comma") -> Response:
    """The fitted wall, counter-clockwise from the invert."""
    return await _drawing(fit, "wall.csv", points=points, dialect=dialect)


@router.get("/v1/jobs/{id}/wall.dxf", summary="Download the wall as DXF", **answers("dxf", 409))
async def wall_dxf(fit: SucceededJob, points: WallPoints = None) -> Response:
    """The fitted wall as a closed polyline, under the ground line."""
    return await _drawing(fit, "wall.dxf", points=points)


@router.get("/v1/jobs/{id}/grid.csv", summary="Download the grid as CSV", **answers("csv", 409))
async def grid_csv(
    fit: SucceededJob, rings: Rings = DEFAULT_RINGS, rays: Rays = DEFAULT_RAYS, dialect: Dialect = "comma"
) -> Response:
    """The conformal grid round the cavity, with each point's place in the annulus."""
    return await _drawing(fit, "grid.csv", rings=rings, rays=rays, dialect=dialect)


@router.get("/v1/jobs/{id}/grid.dxf", summary="Download the grid as DXF", **answers("dxf", 409))
async def grid_dxf(fit: SucceededJob, rings: Rings = DEFAULT_RINGS, rays: Rays = DEFAULT_RAYS) -> Response:
    """The conformal grid, the wall and the ground, on layers of their own."""
    return await _drawing(fit, "grid.dxf", rings=rings, rays=rays)


@router.get("/v1/jobs/{id}/map.py", summary="Download the map for Python", **answers("py", 409))
def python_function(fit: SucceededJob) -> Response:
    """A Python module with no imports, whose `cavity_map(zeta)` returns z and dz/dζ."""
    filename = f"{exports.function_name(fit.job.name)}.py"
    return Response(export_now(fit, "map.py"), **labels(filename))


@router.get("/v1/jobs/{id}/map.m", summary="Download the map for MATLAB", **answers("m", 409))
def matlab_function(fit: SucceededJob, function: Function = None) -> Response:
    """A MATLAB and Octave function that returns z and dz/dζ."""
    function = function or exports.function_name(fit.job.name)
    return Response(export_now(fit, "map.m", function=function), **labels(f"{function}.m"))
